//! Fades the picture into the ground where a mirror sees past the stage.
//!
//! A monitor of another shape frames the figure for itself, so an edge of the stage may be in its view. Whatever
//! crosses that edge would be cut off there.

use bevy::{
    asset::RenderAssetUsages,
    camera::{
        CameraUpdateSystems,
        visibility::{RenderLayers, VisibilitySystems},
    },
    mesh::PrimitiveTopology,
    prelude::*,
    sprite_render::AlphaMode2d,
};
use fiddlehead_draw::View;
use fiddlehead_show::MirrorCamera;

/// In short sides. It is within the margin round a whole figure.
const FADE_WIDTH: f32 = 0.04;
/// In pixels. With less than this in view beyond it, an edge needs no fade.
const LEAST_OVERSHOOT: f32 = 1.0;
/// Above all of the show's layers.
const DEPTH: f32 = 2.0;

pub fn plugin(app: &mut App) {
    // A monitor that joins a still picture may get only one frame, so the fades must not wait for the next.
    let place_fades = place_fades
        .after(CameraUpdateSystems)
        .before(TransformSystems::Propagate)
        .before(VisibilitySystems::VisibilityPropagate);
    app.init_resource::<FadeAssets>()
        .register_required_components::<MirrorCamera, RenderLayers>()
        .add_observer(spawn_fades)
        .add_systems(PostUpdate, place_fades);
}

/// A strip of the ground's colour along one edge of the stage. Only its parent, a mirror, sees it.
#[derive(Component)]
struct EdgeFade {
    outward: Vec2,
}

#[derive(Resource)]
struct FadeAssets {
    mesh: Handle<Mesh>,
    material: Handle<ColorMaterial>,
}

impl FromWorld for FadeAssets {
    fn from_world(world: &mut World) -> Self {
        let material = ColorMaterial { alpha_mode: AlphaMode2d::Blend, ..default() };
        Self { mesh: world.add_asset(strip()), material: world.add_asset(material) }
    }
}

/// It is clear at x = −1, and opaque from x = 0 to far beyond any screen.
fn strip() -> Mesh {
    const FAR: f32 = 20_000.0;

    let columns = [-1.0, -0.75, -0.5, -0.25, 0.0, FAR];
    let corners: Vec<_> = columns.into_iter().flat_map(|x| [[x, FAR, 0.0], [x, -FAR, 0.0]]).collect();
    // Blending is in linear light, so the eye sees a square as an even fade.
    let colour = |&[x, ..]: &[f32; 3]| [1.0, 1.0, 1.0, 1.0 - x.min(0.0).powi(2)];
    Mesh::new(PrimitiveTopology::TriangleStrip, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, corners.iter().map(colour).collect::<Vec<_>>())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, corners)
}

fn spawn_fades(mirror: On<Add, MirrorCamera>, assets: Res<FadeAssets>, mut commands: Commands) {
    let strip = (Mesh2d(assets.mesh.clone()), MeshMaterial2d(assets.material.clone()), RenderLayers::none());
    for outward in [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y] {
        commands.spawn((Name::new("Edge fade"), EdgeFade { outward }, ChildOf(mirror.entity), strip.clone()));
    }
}

fn place_fades(
    view: Res<View>,
    ground: Res<ClearColor>,
    assets: Res<FadeAssets>,
    mut materials: ResMut<Assets<ColorMaterial>>,
    mut mirrors: Query<(&Projection, &Children, &mut RenderLayers), With<MirrorCamera>>,
    mut fades: Query<(&EdgeFade, &mut Transform, &mut Visibility, &mut RenderLayers), Without<MirrorCamera>>,
) {
    if let Some(mut material) = materials.get_mut(&assets.material).filter(|old| old.color != ground.0) {
        material.color = ground.0;
    }
    let stage = view.size.as_vec2();
    for (own_layer, (projection, children, mut seen_layers)) in (1..).zip(&mut mirrors) {
        let Projection::Orthographic(OrthographicProjection { area, .. }) = projection else { continue };
        seen_layers.set_if_neq(RenderLayers::default().with(own_layer));
        for child in children {
            let Ok((&EdgeFade { outward }, mut transform, mut visibility, mut layers)) =
                fades.get_mut(*child)
            else {
                continue;
            };
            let edge = outward * stage / 2.0;
            let overshoot = area.min.dot(outward).max(area.max.dot(outward)) - edge.length();
            // It narrows as the edge leaves the view, so that it never vanishes at once.
            let width =
                overshoot.clamp(LEAST_OVERSHOOT, (FADE_WIDTH * stage.min_element()).max(LEAST_OVERSHOOT));
            transform.set_if_neq(Transform {
                translation: edge.extend(DEPTH),
                rotation: Quat::from_rotation_z(outward.to_angle()),
                scale: Vec3::new(width, 1.0, 1.0),
            });
            visibility.set_if_neq(if overshoot > LEAST_OVERSHOOT {
                Visibility::Visible
            } else {
                Visibility::Hidden
            });
            layers.set_if_neq(RenderLayers::layer(own_layer));
        }
    }
}
