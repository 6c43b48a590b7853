//! Shows the stage in an image.

use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    prelude::*,
    render::render_resource::TextureFormat,
};
use fiddlehead_draw::{View, clamp_size};
use fiddlehead_show::{OwnClearColour, ShowSystems, StageCamera, StageRenderLayers};

/// The image that the show draws into, if
/// [`ShowPlugin::drawing_into_image`](crate::plugin::ShowPlugin::drawing_into_image) was used. It exists from `Startup` on.
///
/// Resize the image to resize the stage.
#[derive(Resource, Reflect, Debug, Clone)]
#[reflect(Resource)]
#[warn(missing_docs)]
pub struct ShowImage(Handle<Image>);

#[warn(missing_docs)]
impl ShowImage {
    /// The render layer that the show's camera sees. The app's own cameras do not see it by default.
    pub const RENDER_LAYER: usize = 31;

    /// The handle to put in a sprite or a material.
    pub fn handle(&self) -> Handle<Image> {
        self.0.clone()
    }
}

pub fn add(app: &mut App, size: UVec2) {
    let size = clamp_size(size);
    let image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
    let image = app.world_mut().resource_mut::<Assets<Image>>().add(image);
    app.insert_resource(ShowImage(image))
        .register_type::<ShowImage>()
        .insert_resource(StageRenderLayers(RenderLayers::layer(ShowImage::RENDER_LAYER)))
        .add_systems(PreUpdate, follow_image.in_set(ShowSystems::Tick))
        // Not in `Startup`: an app's own `bevy_egui` attaches itself to the first camera that it finds.
        .add_systems(Update, spawn_camera.run_if(run_once).before(ShowSystems::Render));
}

fn spawn_camera(mut commands: Commands, image: Res<ShowImage>, layers: Res<StageRenderLayers>) {
    commands.spawn((
        StageCamera,
        OwnClearColour,
        // Before the cameras that look at the image.
        Camera { order: -1, ..default() },
        RenderTarget::from(image.handle()),
        layers.0.clone(),
    ));
}

fn follow_image(image: Res<ShowImage>, images: Res<Assets<Image>>, mut view: ResMut<View>) {
    if let Some(image) = images.get(&image.0) {
        view.size = image.size().max(UVec2::ONE);
    }
}
