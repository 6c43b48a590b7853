//! Draws the rule's lines, on a mesh layer of their own.

use std::f64::consts::FRAC_PI_2;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::{Appearance, LayerAssets, Layers, Lens, Nib, Palette, Pen};
use fiddlehead_maths::Bounds;
use fiddlehead_show::{CurrentScene, StageRenderLayers, rule::RuleLine};

use super::{OfRule, RuleState, layout::RuleLayout};

/// Its mesh then lies between the veil and the handles.
const DEPTH: f32 = 1.8 - Layers::MESH_DEPTH;

/// All that decides the lines, so that they are drawn again only when they change.
#[derive(Component, PartialEq, Default)]
pub(super) struct DrawnLines {
    lens: Option<(Lens, f64)>,
    lines: Vec<(RuleLine, LinearRgba, bool)>,
}

pub(super) fn draw(
    mut commands: Commands,
    state: Res<RuleState>,
    current_scene: Res<CurrentScene>,
    render_layers: Res<StageRenderLayers>,
    drawn: Option<Single<(&Layers, &mut DrawnLines)>>,
    mut assets: LayerAssets,
) {
    let Some(palette) = current_scene.active().map(|active| &active.config.palette) else { return };
    let wanted = state.layout.as_ref().map_or_else(DrawnLines::default, |layout| {
        let mut lines = Vec::new();
        for (index, part) in layout.rule.parts.iter().enumerate() {
            let is_lit = state.lit == Some(index);
            lines.extend(part.lines.iter().map(|line| (line.clone(), colour(palette, part.tone), is_lit)));
        }
        lines.sort_by_key(|(line, _, is_lit)| (*is_lit, !line.is_guide));
        DrawnLines { lens: Some((layout.lens, layout.unit)), lines }
    });
    if drawn.as_ref().is_some_and(|drawn| *drawn.1 == wanted) {
        return;
    }
    let layers = drawn.as_ref().map_or_else(|| assets.create(), |drawn| drawn.0.clone());
    assets.set_appearance(&layers, Appearance::faded(state.layout.is_some().into()), 1.0);
    if let Some(layout) = &state.layout {
        assets.draw_on_mesh(&layers, layout.lens, palette, |pen| paint(pen, layout, &wanted));
    }
    match drawn {
        Some(mut drawn) => *drawn.1 = wanted,
        None => {
            _ = commands.spawn((
                Name::new("Rule's lines"),
                OfRule,
                wanted,
                layers.shown_at(DEPTH, &render_layers),
            ))
        }
    }
}

/// Lighter than the figure's own colour there, so that it shows against that.
fn colour(palette: &Palette, tone: f32) -> LinearRgba {
    Srgba::from(palette.at(tone)).mix(&palette.accent().into(), 0.35).into()
}

fn paint(pen: &mut Pen, layout: &RuleLayout, drawn: &DrawnLines) {
    /// In egui's points: a guide, a line, and what a lit line and the dark edge of each add.
    const WIDTHS: [f64; 2] = [1.1, 2.0];
    const LIT_WIDENING: f64 = 1.6;
    const EDGE: f64 = 2.4;
    const SHARP_COSINE: f64 = 0.8;

    if let Some(card) = layout.inset {
        let (ground, text) = (Srgba::from(pen.palette.ground()), Srgba::from(pen.palette.accent()));
        rounded_card(pen, card, 12.0 * layout.unit, ground.mix(&text, 0.14).into());
        rounded_card(pen, card.grown(-layout.unit), 11.0 * layout.unit, ground.mix(&text, 0.045).into());
    }
    let stroke = |pen: &mut Pen, line: &RuleLine, width: f64, colour: LinearRgba| {
        let lens = pen.lens;
        let nib = |point| Nib { at: lens.project(point), width: width * layout.unit, colour };
        let mut heading = DVec2::ZERO;
        for &[from, to] in line.points.array_windows() {
            // A sharp corner would pinch the line, so two round ends meet there.
            if std::mem::replace(&mut heading, (to - from).normalize_or_zero()).dot(heading) < SHARP_COSINE {
                pen.lift();
                pen.line_to(nib(from));
            }
            pen.line_to(nib(to));
        }
        pen.lift();
    };
    let width = |line: &RuleLine, is_lit: bool| {
        WIDTHS[usize::from(!line.is_guide)] * if is_lit { LIT_WIDENING } else { 1.0 }
    };
    // All the edges come first, or each would cut the lines that it crosses.
    for (line, _, is_lit) in drawn.lines.iter().filter(|_| layout.inset.is_none()) {
        let edge = pen.palette.ground().with_alpha(if line.is_guide { 0.45 } else { 0.85 });
        stroke(pen, line, width(line, *is_lit) + EDGE, edge);
    }
    for (line, colour, is_lit) in &drawn.lines {
        let colour = if *is_lit { colour.mix(&pen.palette.accent(), 0.5) } else { *colour };
        stroke(
            pen,
            line,
            width(line, *is_lit),
            colour.with_alpha(if line.is_guide && !is_lit { 0.4 } else { 1.0 }),
        );
    }
}

fn rounded_card(pen: &mut Pen, card: Bounds, radius: f64, colour: LinearRgba) {
    const STEPS: u32 = 8;

    let arc = |(quarter, center): (u32, DVec2)| {
        (0..=STEPS).map(move |step| {
            let angle = FRAC_PI_2 * (f64::from(quarter) + f64::from(step) / f64::from(STEPS));
            (center + DVec2::from_angle(angle) * radius, colour)
        })
    };
    pen.polygon(&(2..).zip(card.grown(-radius).corners()).flat_map(arc).collect::<Vec<_>>());
}
