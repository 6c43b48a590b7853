//! Draws the rule's handles as `bevy_prototype_lyon` shapes.
//!
//! A `Shape` has hard edges unless the camera multisamples, which would slow every frame. So each handle is a few
//! copies of its outline, a fraction of a pixel apart. The more of them cover a pixel's middle, the more opaque it is.

use std::f32::consts::{FRAC_PI_4, TAU};

use bevy::{camera::visibility::RenderLayers, prelude::*};
use bevy_prototype_lyon::prelude::{Shape, ShapeBuilder, ShapeBuilderBase, shapes};
use fiddlehead_show::{CurrentScene, HandleKind, InputClaims, KeyFocus, StageRenderLayers};

use super::{OfRule, RuleState, layout::GripShape};

const DEPTH: f32 = 1.85;
/// The shades that a pixel on an edge can take.
const COPIES: u8 = 6;

/// All that decides a handle's shapes.
#[derive(Component, Clone, Copy, PartialEq)]
pub(super) struct HandleLook {
    shape: GripShape,
    /// Stage pixels for each of egui's points.
    unit: f32,
    body: LinearRgba,
    rim: LinearRgba,
}

pub(super) fn draw(
    mut commands: Commands,
    state: Res<RuleState>,
    claims: Res<InputClaims>,
    current_scene: Res<CurrentScene>,
    render_layers: Res<StageRenderLayers>,
    mut handles: Query<(Entity, &HandleLook, &mut Transform)>,
) {
    const LIT_SCALE: f32 = 1.2;
    const KEYED_SCALE: f32 = 1.5;

    let mut spare: Vec<_> = handles.iter_mut().collect();
    if let Some((layout, active)) = state.layout.as_ref().zip(current_scene.active()) {
        let palette = &active.config.palette;
        for (index, grip) in layout.grips.iter().enumerate().filter(|(_, grip)| grip.is_shown) {
            let look = HandleLook {
                shape: grip.shape,
                unit: layout.unit as f32,
                body: palette.accent(),
                rim: palette.ground(),
            };
            let scale = match () {
                () if claims.focus == KeyFocus::Rule && index == state.key_grip => KEYED_SCALE,
                () if state.lit == Some(grip.part) => LIT_SCALE,
                () => 1.0,
            };
            let depth = DEPTH + 0.1 * index as f32 / layout.grips.len() as f32;
            let place = Transform::from_translation(grip.at.as_vec2().extend(depth))
                .with_scale(Vec2::splat(scale).extend(1.0));
            match spare.iter().position(|(_, own, _)| **own == look) {
                Some(found) => _ = spare.remove(found).2.set_if_neq(place),
                None => look.spawn(&mut commands, place, &render_layers),
            }
        }
    }
    spare.into_iter().for_each(|(entity, ..)| commands.entity(entity).despawn());
}

impl HandleLook {
    fn spawn(self, commands: &mut Commands, place: Transform, render_layers: &RenderLayers) {
        /// In egui's points.
        const RIM: f32 = 2.0;
        const DEPTH_STEP: f32 = 1e-5;

        let mut handle =
            commands.spawn((Name::new("Rule's handle"), OfRule, self, place, Visibility::Visible));
        let shapes = self.smooth(RIM * self.unit, self.rim).chain(self.smooth(0.0, self.body));
        for (shape, number) in shapes.zip(0u8..) {
            handle.with_child((
                shape,
                render_layers.clone(),
                Transform::from_xyz(0.0, 0.0, DEPTH_STEP * f32::from(number)),
            ));
        }
    }

    /// The copies of its outline, grown by so many pixels. A pixel under k of n copies is covered by k / n.
    fn smooth(self, growth: f32, colour: LinearRgba) -> impl Iterator<Item = Shape> {
        (0..COPIES).map(move |copy| {
            let outline = self.outline(growth + 0.5 - (f32::from(copy) + 0.5) / f32::from(COPIES));
            ShapeBuilder::with(&outline).fill(colour.with_alpha(f32::from(COPIES - copy).recip())).build()
        })
    }

    /// Each shape is a square with round corners, which may be turned.
    fn outline(self, growth: f32) -> shapes::Polygon {
        const STEPS: u8 = 8;

        let (half_side, radius, turn) = match self.shape {
            GripShape::Handle(HandleKind::Turn) => (0.0, 7.0, 0.0),
            GripShape::Handle(HandleKind::Stretch) => (3.2, 1.0, FRAC_PI_4),
            GripShape::Handle(_) => (4.0, 2.0, 0.0),
            GripShape::Cell => (0.0, 3.5, 0.0),
        };
        let point = |index: u8| {
            let quarter = f32::from(index / (STEPS + 1)) * TAU / 4.0 + turn;
            let along = f32::from(index % (STEPS + 1)) / f32::from(STEPS) * TAU / 4.0;
            Vec2::from_angle(quarter).rotate(Vec2::splat(half_side * self.unit))
                + Vec2::from_angle(quarter + along) * (radius * self.unit + growth)
        };
        shapes::Polygon { points: (0..4 * (STEPS + 1)).map(point).collect(), closed: true }
    }
}
