//! Frees the textures of the density layer once their images have been replaced or removed.
//!
//! Bevy only drops them, which in a browser frees nothing until the garbage collector runs.

use bevy::{
    platform::collections::HashMap,
    prelude::*,
    render::{
        Render, RenderSystems, render_asset::RenderAssets, render_resource::Texture, texture::GpuImage,
    },
};

/// By then no material is still bound to it.
const FRAMES_UNTIL_FREED: u32 = 3;

/// For the render app.
pub fn plugin(app: &mut App) {
    app.init_resource::<DrawnImages>().add_systems(Render, free_old_textures.in_set(RenderSystems::Cleanup));
}

#[derive(Resource, Default)]
pub struct DrawnImages {
    in_use: HashMap<AssetId<Image>, Texture>,
    /// With the frames since each was last in use.
    retired: Vec<(Texture, u32)>,
}

impl DrawnImages {
    /// The texture of an image that is about to be drawn in.
    pub fn get<'a>(
        &mut self,
        id: AssetId<Image>,
        images: &'a RenderAssets<GpuImage>,
    ) -> Option<&'a GpuImage> {
        let image = images.get(id)?;
        let before = self.in_use.insert(id, image.texture.clone());
        self.retired
            .extend(before.filter(|before| before.id() != image.texture.id()).map(|before| (before, 0)));
        Some(image)
    }
}

fn free_old_textures(mut drawn: ResMut<DrawnImages>, images: Res<RenderAssets<GpuImage>>) {
    let DrawnImages { in_use, retired } = &mut *drawn;
    let gone = in_use
        .extract_if(|&id, texture| images.get(id).is_none_or(|image| image.texture.id() != texture.id()));
    retired.extend(gone.map(|(_, texture)| (texture, 0)));
    retired.iter_mut().for_each(|(_, frames)| *frames += 1);
    retired
        .extract_if(.., |(_, frames)| *frames > FRAMES_UNTIL_FREED)
        .for_each(|(texture, _)| texture.destroy());
}
