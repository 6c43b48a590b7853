//! The cameras that show the stage.

use bevy::{
    camera::{ScalingMode, visibility::RenderLayers},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
};
use fiddlehead_draw::{Dimming, View};
use fiddlehead_maths::ease;

/// Marks a camera that shows the stage, at one world unit to the pixel. The show's layers lie below z = 2.
// The shaders smooth their own edges and do their own tone mapping.
#[derive(Component, Reflect, Debug, Default)]
#[reflect(Component, Default)]
#[require(Name::new("Stage camera"), Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled)]
#[warn(missing_docs)]
pub struct StageCamera;

/// Makes a stage camera take the ground as its own clear colour, and leaves `ClearColor` to the app.
#[derive(Component)]
pub struct OwnClearColour;

/// The colour behind the figure, blended during a cross-fade.
#[derive(Resource, Default)]
pub(super) struct Ground(pub LinearRgba);

/// The render layers that the show's pictures are on.
#[derive(Resource, Default, Deref)]
pub struct StageRenderLayers(pub RenderLayers);

/// A camera on another screen, whose shape may differ from the stage's.
#[derive(Component)]
#[require(StageCamera)]
pub struct MirrorCamera;

/// Makes a camera show just this part of the stage, in stage pixels.
#[derive(Component)]
pub struct StageRegion(pub Rect);

type CameraFit<'a> = (&'a mut Projection, Has<MirrorCamera>, Option<&'a StageRegion>);

/// Makes one world unit one stage pixel, whatever the window's scale factor. A mirror frames the
/// figure for its own screen instead.
pub(super) fn fit_cameras(view: Res<View>, mut cameras: Query<CameraFit, With<StageCamera>>) {
    /// A mirror is within the stage long before a shot is close.
    const MIRROR_HASTE: f64 = 2.5;

    let stage = view.size.as_vec2();
    for (mut projection, is_mirror, region) in &mut cameras {
        let Projection::Orthographic(projection) = &mut *projection else { continue };
        projection.viewport_origin =
            region.map_or(Vec2::splat(0.5), |region| -region.0.min / region.0.size());
        projection.scaling_mode = match (region, if is_mirror { view.room_for_figure() } else { Some(stage) })
        {
            (Some(region), _) => ScalingMode::Fixed { width: region.0.width(), height: region.0.height() },
            // In a shot the picture overflows the stage, whose edges must then be out of view.
            (None, Some(room)) if is_mirror && view.closeness() > 0.0 => {
                let shape = projection.area.size() / projection.area.height();
                let [whole, close] = [(room / shape).max_element(), (stage / shape).min_element()];
                let viewport_height = whole.lerp(close, ease(MIRROR_HASTE * view.closeness()) as f32);
                ScalingMode::FixedVertical { viewport_height }
            }
            (None, Some(room)) => ScalingMode::AutoMin { min_width: room.x, min_height: room.y },
            (None, None) => ScalingMode::AutoMax { max_width: stage.x, max_height: stage.y },
        };
    }
}

pub(super) fn clear_to_ground(
    ground: Res<Ground>,
    dimming: Res<Dimming>,
    mut cameras: Query<&mut Camera, With<OwnClearColour>>,
    mut clear_colour: ResMut<ClearColor>,
) {
    let colour = Color::from((ground.0 * dimming.0).with_alpha(ground.0.alpha));
    if cameras.is_empty() {
        clear_colour.0 = colour;
    }
    for mut camera in &mut cameras {
        camera.clear_color = colour.into();
    }
}
