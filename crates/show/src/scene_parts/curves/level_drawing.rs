//! Draws one level of a curve as lines or dots.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::{Nib, Pen, kinds::curves::revealed};
use fiddlehead_maths::{Chord, Disc, Splitting, ease};

use crate::CurveStyle;

/// Segments shorter than this many pixels are not split further.
const FINEST: f64 = 0.8;
/// The same for the limit in a vector file, where each one costs bytes and plotter time.
const FINEST_OUTLINE: f64 = 3.0;
const OUTLINE_LEVELS: f64 = 400.0;

#[derive(Debug, Clone, Copy)]
pub struct LevelDrawing {
    /// A fraction is a level whose new vertices are still rising from their segments.
    pub levels: f64,
    pub style: CurveStyle,
    /// The share of the path along which the limit has taken over.
    pub front: f64,
    /// Whether the first levels have wide lines, and their new vertices glint.
    pub is_bold: bool,
}

impl LevelDrawing {
    /// The limit curve as one line.
    pub fn of_limit(style: CurveStyle) -> Self {
        Self { levels: OUTLINE_LEVELS, style, front: 0.0, is_bold: false }
    }

    pub fn marks(self) -> u64 {
        1 << self.levels.ceil() as u32
    }

    /// `root` is in pixels. `project` gives a point's place on the stage and its light.
    pub fn draw<S: Splitting>(
        self,
        pen: &mut Pen,
        rule: &S,
        root: S::Chord,
        project: impl Fn(<S::Chord as Chord>::Point) -> (DVec2, f32),
    ) {
        const MAX_OUTLINE_SEGMENTS: f64 = 2e5;
        /// The mean length of the final segments, as a share of the longest.
        const MEAN_FINAL_LENGTH: f64 = 0.8;
        /// Marks grow with this power of a segment's length. The maxima are in line units, and the minimum in pixels.
        const SIZE_EXPONENT: f64 = 0.42;
        const WIDTH_PER_SIZE: f64 = 0.52;
        const MAX_WIDTH: f64 = 5.0;
        const MIN_SIZE: f64 = 0.4;
        const RADIUS_PER_SIZE: f64 = 0.62;
        const MAX_RADIUS: f64 = 7.0;
        const MAX_REACH: f64 = 8.0;
        /// How much wider the first level's bold lines are. That and the glints are gone by this level.
        const BOLDNESS: f64 = 1.4;
        const BOLD_LEVELS: f64 = 8.0;
        const GLINT_RADIUS: f64 = 30.0;
        const TONE_STEP: f32 = 0.04;

        let lens = pen.lens;
        let palette = pen.palette;
        // Slowly shrinking angles would otherwise make millions of slivers.
        let finest = if self.levels < OUTLINE_LEVELS {
            FINEST
        } else {
            rule.grain_for(lens.unzoomed_scale().powi(2), MAX_OUTLINE_SEGMENTS).max(FINEST_OUTLINE)
        };
        let typical = (root.length_squared().sqrt() * 0.5f64.powf(self.levels / 2.0))
            .max(finest.min(FINEST_OUTLINE) * MEAN_FINAL_LENGTH);
        let size = (typical / lens.line_unit()).powf(SIZE_EXPONENT) * lens.line_unit();
        let boldness = if self.is_bold { (1.0 - self.levels / BOLD_LEVELS).max(0.0) } else { 0.0 };
        let width = (WIDTH_PER_SIZE * size).min(MAX_WIDTH * lens.line_unit()).max(MIN_SIZE)
            * (1.0 + BOLDNESS * boldness);
        let mut fresh = Vec::new();
        let radius = (RADIUS_PER_SIZE * size).min(MAX_RADIUS * lens.line_unit()).max(MIN_SIZE);
        let mut last = None::<(DVec2, f32)>;
        let mut mark = |point, tone: f32| {
            let (at, light) = project(point);
            // A long line passes through the palette, where a mix of its ends' colours would be grey.
            if let Some((from, from_tone)) = last.replace((at, tone)).filter(|_| self.is_bold) {
                let steps =
                    if self.style == CurveStyle::Lines { ((tone - from_tone) / TONE_STEP) as u16 } else { 0 };
                for share in (1..steps).map(|step| f32::from(step) / f32::from(steps)) {
                    let colour = palette.ground().mix(&palette.at(from_tone.lerp(tone, share)), light);
                    pen.line_to(Nib { at: from.lerp(at, share.into()), width, colour });
                }
            }
            let colour =
                palette.ground().mix(&palette.at(tone), light).with_alpha(1.0 - revealed(self.front, tone));
            match self.style {
                CurveStyle::Lines => pen.line_to(Nib { at, width, colour }),
                CurveStyle::Dots => pen.disc(at, radius, colour),
            }
        };

        let per_unit_squared = lens.unzoomed_scale().powi(-2);
        let spread = |chord: &S::Chord| (chord.length_squared() * per_unit_squared).min(1.0) as f32;
        let whole_levels = self.levels.floor() as u32;
        let rise = ease(self.levels.fract());
        // A split lengthens the path by at most √2, which bounds how far the rest can stray.
        let reach = 2.0f64.powf(self.levels / 2.0).min(MAX_REACH);
        let is_final = |chord: &S::Chord| {
            let is_unseen = || {
                !lens.window().meets(Disc {
                    center: project(chord.start()).0,
                    radius: chord.length_squared().sqrt() * reach + radius,
                })
            };
            chord.length_squared() < finest * finest
                || self.levels >= OUTLINE_LEVELS && rule.stays_straight(chord)
                || lens.zoom > 1.0 && is_unseen()
        };
        rule.walk(root, whole_levels, per_unit_squared, is_final, |chord, level| {
            let start_tone = chord.tone() - spread(chord) / 2.0;
            mark(chord.start(), start_tone);
            if rise > 0.0 && level == whole_levels && chord.length_squared() > 0.0 {
                let [first, _] = rule.split(chord, per_unit_squared);
                let share = first.length_squared() / chord.length_squared();
                let foot = chord.at(share);
                let (vertex, tone) =
                    (foot + (first.at(1.0) - foot) * rise, start_tone + spread(chord) * share as f32);
                mark(vertex, tone);
                fresh.extend((boldness > 0.0).then_some((vertex, tone)));
            }
        });
        mark(root.at(1.0), root.tone() + spread(&root) / 2.0);
        let brightness = (std::f64::consts::PI * self.levels.fract()).sin();
        for (vertex, tone) in fresh {
            let radius = GLINT_RADIUS * boldness.powf(1.5) * lens.line_unit();
            pen.glint(project(vertex).0, radius, palette.at(tone), brightness);
        }
    }
}
