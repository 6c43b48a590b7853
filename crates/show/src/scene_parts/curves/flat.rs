//! Shows a plane curve at any stage of its growth.

use std::{f64::consts::TAU, hash::Hash, sync::Arc};

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::{CurveShapes, Nib, Pen, PlaneCurve};
use fiddlehead_maths::{Bounds, Chord, Curve, Segment, Splitting, ease};

use super::{CurveGrowth, SHOT_POINTS, growing, level_drawing::LevelDrawing, tiling};
use crate::{BuildUp, Roots, Stage};

/// The first levels show the circles on which their new vertices lie.
const LEVELS_WITH_CIRCLES: f64 = 3.0;

pub fn bounds(curve: &Curve, build_up: BuildUp, time: f64) -> Bounds {
    const MARGIN: f64 = 0.01;

    let mut bounds = Bounds::around(build_up.sample_points(curve, time));
    if let CurveGrowth::Levels(levels) = build_up.at(time) {
        each_circle(curve, levels, |center, radius| {
            bounds = bounds.union(Bounds::around([center]).grown(radius))
        });
    }
    bounds.grown(MARGIN)
}

/// Calls `each` with the centre and radius of each construction circle that is showing.
fn each_circle(curve: &Curve, levels: f64, mut each: impl FnMut(DVec2, f64)) {
    if levels < LEVELS_WITH_CIRCLES && levels.fract() > 0.0 {
        curve.walk(
            curve.first(),
            levels as u32,
            1.0,
            |_| false,
            |segment, _| each(segment.at(0.5), segment.span().length() / 2.0),
        );
    }
}

fn draw_circles(pen: &mut Pen, curve: &Curve, levels: f64) {
    /// Shares of a level's time.
    const FADE_IN: f64 = 0.2;
    const FADE_OUT: f64 = 0.15;
    const OPACITY_ON_DARK: f32 = 0.3;
    const OPACITY_ON_LIGHT: f32 = 0.7;
    const SIDES: u32 = 128;
    const WIDTH: f64 = 1.1;

    let opacity = ease(levels.fract() / FADE_IN) * ease((1.0 - levels.fract()) / FADE_OUT);
    let colour = pen
        .palette
        .accent()
        .with_alpha(if pen.palette.is_dark() { OPACITY_ON_DARK } else { OPACITY_ON_LIGHT } * opacity as f32);
    each_circle(curve, levels, |center, radius| {
        pen.lift();
        for step in 0..=SIDES {
            let at = pen
                .lens
                .project(center + DVec2::from_angle(f64::from(step) * TAU / f64::from(SIDES)) * radius);
            pen.line_to(Nib { at, width: WIDTH * pen.lens.line_unit(), colour });
        }
    });
    pen.lift();
}

fn drawing(
    curve: Arc<Curve>,
    roots: Roots<Segment>,
    level_drawing: LevelDrawing,
) -> impl Fn(&mut Pen) + Send + Sync + 'static {
    move |pen| {
        draw_circles(pen, &curve, level_drawing.levels);
        for &root in &*roots {
            pen.lift();
            level_drawing.draw(pen, &*curve, pen.lens.project_piece(root), |point| (point, 1.0));
        }
    }
}

/// `key` must change whenever the curve does.
pub fn show(
    stage: &mut Stage,
    bounds: Bounds,
    key: impl Hash,
    mut curve_at: impl FnMut(f64) -> Curve,
    build_up: BuildUp,
) {
    let time = stage.time();
    stage.flow_colours(build_up.flow(time));
    let curve = Arc::new(curve_at(time));
    let points_at = |time| {
        let curve = curve_at(time);
        curve.sample(curve.first(), SHOT_POINTS)
    };
    let (stage, roots) = stage.framed(bounds).follow_shot(points_at).follow_dive(&*curve, [curve.first()]);
    let tiled = ease(stage.dive_doublings());
    let pieces = if tiled > 0.0 && curve.is_dragon() {
        tiling::tiles(&curve, &roots, stage.lens(), tiled).into()
    } else {
        roots.clone().into()
    };
    let limit = PlaneCurve { curve: curve.clone(), roots: pieces, inset: None };
    let level = |level_drawing| drawing(curve.clone(), roots.clone(), level_drawing);
    stage.draw(growing::figure(key, build_up, time, level, CurveShapes::Plane(vec![limit])));
}
