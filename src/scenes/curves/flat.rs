//! Shows a plane curve at any stage of its growth.

use std::{f64::consts::TAU, sync::Arc};

use bevy::{math::DVec2, prelude::*};

use super::{BuildUp, CurveGrowth, LAST_DRAWN_LEVEL, level_drawing::LevelDrawing};
use crate::{
    draw::{
        curves::{CurveShapes, LimitCurves, PlaneCurve},
        display_list::DensityContent,
        marks::{
            pen::{Drawing, Pen},
            target::Nib,
        },
    },
    fractals::{
        curve::{Curve, Segment},
        geometry::{Bounds, ease},
        splitting::{Chord, Splitting},
    },
    show::stage::Stage,
};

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

fn drawing(curve: Arc<Curve>, roots: Arc<[Segment]>, level_drawing: LevelDrawing) -> Drawing {
    Arc::new(move |pen| {
        draw_circles(pen, &curve, level_drawing.levels);
        for &root in &*roots {
            pen.lift();
            level_drawing.draw(pen, &*curve, pen.lens.project_piece(root), |point| (point, 1.0));
        }
    })
}

/// `cache_key` must change whenever the curve or its growth does.
pub fn show(stage: &mut Stage, cache_key: f64, curve: Curve, build_up: BuildUp) {
    let curve = Arc::new(curve);
    let roots = stage.roots(&*curve, curve.first());
    let limit =
        CurveShapes::Plane(vec![PlaneCurve { curve: curve.clone(), roots: roots.clone(), inset: None }]);
    stage.flow_colours(build_up.flow(stage.time()));
    show_growth(
        stage,
        cache_key,
        build_up,
        |level_drawing| drawing(curve.clone(), roots.clone(), level_drawing),
        limit,
    );
}

/// Chooses between lines and the limit, or both while one gives way to the other.
pub fn show_growth(
    stage: &mut Stage,
    cache_key: f64,
    build_up: BuildUp,
    lines: impl Fn(LevelDrawing) -> Drawing,
    shapes: CurveShapes,
) {
    const DIMMED_FRONT: f64 = 0.25;
    /// Of the limit behind the first level, and behind the last.
    const PREVIEW_OPACITY: [f64; 2] = [0.15, 0.45];

    let limit = |front| DensityContent::Curves(LimitCurves { shapes, front });
    let growth = build_up.at(stage.time());
    let style = build_up.style;
    let list = stage.display_list();
    list.set_outline(lines(LevelDrawing::of_limit(style)));
    match growth {
        CurveGrowth::Levels(levels) if build_up.previews_limit() => {
            let drawing = lines(LevelDrawing { levels, style, front: 0.0 });
            list.set_outline(drawing.clone());
            list.set_mesh(cache_key, 1.0, drawing);
            list.set_density(cache_key, limit(1.0));
            list.dim_density(
                PREVIEW_OPACITY[0].lerp(PREVIEW_OPACITY[1], (levels / f64::from(LAST_DRAWN_LEVEL)).powi(2)),
            );
        }
        CurveGrowth::Levels(levels) => {
            let level_drawing = LevelDrawing { levels, style, front: 0.0 };
            list.draw(cache_key, level_drawing.marks(), lines(level_drawing));
        }
        CurveGrowth::Refining(front) => {
            list.set_mesh(
                cache_key,
                1.0,
                lines(LevelDrawing { levels: LAST_DRAWN_LEVEL.into(), style, front }),
            );
            if build_up.previews_limit() {
                list.set_density(cache_key, limit(1.0));
                list.dim_density(PREVIEW_OPACITY[1].lerp(1.0, front));
            } else {
                list.set_density(cache_key, limit(front));
                // With little of the limit painted yet, exposure would make that little glare.
                list.dim_density(ease(front / DIMMED_FRONT));
            }
        }
        CurveGrowth::Limit => list.set_density(cache_key, limit(1.0)),
    }
}
