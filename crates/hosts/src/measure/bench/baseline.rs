//! The reference for frame times: one window-sized texture, replaced in every frame.

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use fiddlehead_draw::View;
use fiddlehead_show::{AddScene, Scene, SceneId, SettingError, Setup, Timeline};

pub fn plugin(app: &mut App) {
    app.add_scene::<Baseline, _>(repaint).add_systems(OnEnter(SceneId(Baseline::NAME)), spawn);
}

#[derive(Component)]
pub struct Baseline;

impl Scene for Baseline {
    const NAME: &'static str = "baseline";
    const TITLE: &'static str = "";
    const RULE: &'static str = "";

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self)
    }

    fn timeline(&self) -> Timeline {
        Timeline::moving(0.0, 10.0)
    }
}

fn spawn(mut commands: Commands, view: Res<View>, mut images: ResMut<Assets<Image>>) {
    let size = Extent3d { width: view.size.x, height: view.size.y, depth_or_array_layers: 1 };
    let image = Image::new_fill(
        size,
        TextureDimension::D2,
        &[0; 4],
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    );
    commands.spawn((
        Name::new("Baseline texture"),
        Sprite::from_image(images.add(image)),
        DespawnOnExit(SceneId(Baseline::NAME)),
    ));
}

fn repaint(sprite: Single<&Sprite>, mut images: ResMut<Assets<Image>>, mut grey: Local<u8>) {
    *grey = (*grey + 1) % 32;
    if let Some(bytes) = images.get_mut(&sprite.image).and_then(|image| image.into_inner().data.as_mut()) {
        bytes.as_chunks_mut().0.fill([*grey, *grey, *grey, u8::MAX]);
    }
}
