//! The figure of a curve as it grows: a level, the limit, or both while one gives way to the other.

use std::hash::Hash;

use bevy::prelude::*;
use fiddlehead_draw::{Blend, CurveShapes, LimitCurves, Pen};
use fiddlehead_maths::ease;

use super::{CurveGrowth, LAST_DRAWN_LEVEL, level_drawing::LevelDrawing};
use crate::{BuildUp, Figure, Opening};

/// `curve_key` must change whenever the curve does. `level` gives the drawing of one of its levels.
pub fn figure<D: Fn(&mut Pen) + Send + Sync + 'static>(
    curve_key: impl Hash,
    build_up: BuildUp,
    time: f64,
    level: impl Fn(LevelDrawing) -> D,
    shapes: CurveShapes,
) -> Figure {
    const DIMMED_FRONT: f64 = 0.25;
    /// Of the limit behind the first level, and behind the last.
    const PREVIEW_OPACITY: [f64; 2] = [0.15, 0.45];

    let growth = build_up.at(time);
    let key = (&curve_key, growth);
    let style = build_up.style;
    let is_bold = build_up.opening == Opening::Plain;
    let limit = |front| {
        Figure::new(key, LimitCurves { shapes, front }).with_outline(level(LevelDrawing::of_limit(style)))
    };
    match growth {
        CurveGrowth::Levels(levels) => {
            let drawing = LevelDrawing { levels, style, front: 0.0, is_bold };
            if !build_up.previews_limit() {
                return Figure::marks(key, Blend::cover_if_few(drawing.marks()), level(drawing));
            }
            let progress = (levels / f64::from(LAST_DRAWN_LEVEL)).powi(2);
            limit(1.0)
                .with_opacity(PREVIEW_OPACITY[0].lerp(PREVIEW_OPACITY[1], progress))
                .with_overlay(key, 1.0, level(drawing))
                .with_outline(level(drawing))
        }
        CurveGrowth::Refining(front) => {
            let limit = if build_up.previews_limit() {
                limit(1.0).with_opacity(PREVIEW_OPACITY[1].lerp(1.0, front))
            } else {
                // With little of the limit painted yet, exposure would make that little glare.
                limit(front).with_opacity(ease(front / DIMMED_FRONT))
            };
            limit.with_overlay(
                key,
                1.0,
                level(LevelDrawing { levels: LAST_DRAWN_LEVEL.into(), style, front, is_bold }),
            )
        }
        CurveGrowth::Limit => limit(1.0),
    }
}
