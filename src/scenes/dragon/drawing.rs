//! Draws the dragon as one line with rounded corners.
//!
//! Only the sub-dragons that meet the stage are followed. Where there are many, each short one is a
//! copy of one of two stamps: a small dragon, and the same reversed.

use std::{hash::Hash, sync::Arc};

use bevy::prelude::*;
use fiddlehead::{
    ColourRamp, Opening, Palette, Placement, Stamp, StampShape,
    dragon::{self, SubDragon},
    prelude::*,
    shaded,
};

use super::{fold::Fold, pinwheel::DragonCopy};

/// Below segments of this many pixels, a lower order looks the same.
const FINEST: f64 = 1.3;
/// A stamp's ends are at most this many pixels apart, at 720p.
const STAMP_SPAN: f64 = 48.0;
/// Dragons of a lower order are drawn without stamps.
const FIRST_STAMPED_ORDER: u32 = 11;
/// Enough for the finest wave of light along the path.
const RAMP_STEPS: u16 = 2_048;

/// Points in a rounded corner, given the pixels in a segment.
pub fn points_per_corner(segment: f64) -> u32 {
    match segment {
        ..3.0 => 1,
        ..12.0 => 2,
        ..32.0 => 4,
        ..120.0 => 8,
        _ => 16,
    }
}

/// How the line looks when its segments have some length on the stage.
#[derive(Clone, Copy)]
struct LineStyle {
    width: f64,
    points_per_corner: u32,
    /// The share of a segment that a corner takes from each side.
    rounding: f64,
    /// From 0 to 1: how far neighbouring lines have merged, and how much the light varies.
    merging: f64,
    relief: f64,
    light: f32,
}

impl LineStyle {
    fn new(fold: Fold, lens: Lens, segment: f64, light: f32, opening: Opening) -> Self {
        /// Lines have merged at segments of this many pixels, and are apart at twice that.
        const MERGED_SEGMENT: f64 = 2.6;
        /// Widths are shares of a segment, and add up. Segments count as fine from `FINE_SEGMENT` pixels down.
        const BASE_WIDTH: f64 = 0.22;
        const FINE_WIDTH: f64 = 0.14;
        const FINE_SEGMENT: f64 = 30.0;
        const FINE_RANGE: f64 = 22.0;
        const MERGED_WIDTH: f64 = 0.24;
        /// The cap on the width, in line units, grows with the root of a segment's length.
        const BASE_CAP: f64 = 3.0;
        const CAP_GROWTH: f64 = 0.35;
        const MAX_WIDTH: f64 = 11.0;
        /// Corners are sharp up to `SHARP_SEGMENT` pixels. A bevel cuts deeper than a curve, so it takes less.
        const MAX_ROUNDING: f64 = 0.42;
        const SHARP_SEGMENT: f64 = 3.0;
        const ROUNDING_RANGE: f64 = 6.0;
        const BEVEL_SHARE: f64 = 0.72;
        const RELIEF_FROM_ORDER: f64 = 8.0;
        const RELIEF_ORDERS: f64 = 6.0;
        /// In a plain opening, the cap is this much higher from segments of so many line units on.
        const BOLDNESS: f64 = 0.9;
        const BOLD_SEGMENT: f64 = 110.0;

        let unit = lens.line_unit();
        let points = points_per_corner(segment);
        // Fine lines thicken until they meet, where gaps would only shimmer.
        let merging = 1.0 - ease((segment - MERGED_SEGMENT) / MERGED_SEGMENT);
        let boldness =
            if opening == Opening::Plain { BOLDNESS * ease(segment / unit / BOLD_SEGMENT) } else { 0.0 };
        Self {
            width: (segment
                * (BASE_WIDTH
                    + FINE_WIDTH * ease((FINE_SEGMENT - segment) / FINE_RANGE)
                    + MERGED_WIDTH * merging))
                .min(
                    unit * (BASE_CAP + (segment / unit).sqrt() * CAP_GROWTH).min(MAX_WIDTH)
                        * (1.0 + boldness),
                ),
            points_per_corner: points,
            rounding: MAX_ROUNDING
                * ease((segment - SHARP_SEGMENT) / ROUNDING_RANGE)
                * if points == 2 { BEVEL_SHARE } else { 1.0 },
            merging,
            relief: ease((fold.progress() - RELIEF_FROM_ORDER) / RELIEF_ORDERS),
            light,
        }
    }

    fn colour(self, palette: &Palette, tone: f64) -> LinearRgba {
        const SLOW_SHADE: f64 = 0.3;
        const SLOW_WAVES: f64 = 16.0;
        const FAST_SHADE: f64 = 0.22;
        const FAST_WAVES: f64 = 128.0;
        const MERGED_OVERDRAW: f32 = 4.0;

        // Light that rises and falls along the path picks out the smaller dragons within.
        let wave = |count: f64| ((tone * count).fract() * 2.0 - 1.0).abs();
        let shade = self.relief * (SLOW_SHADE * wave(SLOW_WAVES) + FAST_SHADE * wave(FAST_WAVES));
        // Covering merged lines more than once flattens the beat between them and the pixels.
        (shaded(palette.at(tone as f32), (1.0 - shade as f32) * self.light)
            + palette.ground() * (1.0 - self.light))
            .with_alpha(1.0 + MERGED_OVERDRAW * self.merging.powi(4) as f32)
    }

    /// The points of the corner at `vertex`, each with its distance from there along the path, in segments.
    fn corner(self, [before, vertex, after]: [DVec2; 3]) -> impl Iterator<Item = (DVec2, f64)> {
        let enter = vertex.lerp(before, self.rounding);
        let leave = vertex.lerp(after, self.rounding);
        (0..self.points_per_corner).map(move |point| {
            let share = f64::from(point) / f64::from((self.points_per_corner - 1).max(1));
            let at = enter.lerp(vertex, share).lerp(vertex.lerp(leave, share), share);
            (at, (2.0 * share - 1.0) * self.rounding)
        })
    }
}

/// A sub-dragon that is not followed any further, from the origin along x.
struct StampedPart {
    /// The vertices next to its two ends.
    second: DVec2,
    last_but_one: DVec2,
    /// Its inner corners, if it has any. Tones run from 0 to 1 over it.
    stamp: Option<Arc<Stamp>>,
}

impl StampedPart {
    fn new(sub_dragon: SubDragon, style: LineStyle, palette: &Palette) -> Self {
        let vertices = sub_dragon.vertices();
        let segments = vertices.len() - 1;
        let corner = |(index, &vertices): (usize, &[DVec2; 3])| {
            style
                .corner(vertices)
                .map(move |(at, beyond)| (at, ((index as f64 + 1.0 + beyond) / segments as f64) as f32))
        };
        let stamp = (segments > 1).then(|| Stamp {
            shape: StampShape::Path { width: style.width },
            points: vertices.array_windows().enumerate().flat_map(corner).collect(),
            ramp: ColourRamp::sampled(RAMP_STEPS, |tone| style.colour(palette, tone.into())),
        });
        Self { second: vertices[1], last_but_one: vertices[segments - 1], stamp: stamp.map(Arc::new) }
    }
}

/// How a dragon is drawn at its size on the stage.
struct Line {
    /// The folds that can be seen, and those within a stamp.
    order: u32,
    leaf_order: u32,
    style: LineStyle,
    /// Forwards and reversed.
    leaves: [StampedPart; 2],
}

impl Fold {
    /// The curve of this many folds, whose ends are those of the whole, with the place of each part on the path.
    fn sub_dragons(self, order: u32) -> Vec<(SubDragon, f64)> {
        let whole = SubDragon { from: DVec2::ZERO, to: dragon::end(self.order), order, is_reversed: false };
        if order == 0 {
            return vec![(whole, 0.0)];
        }
        let [first, second] = whole.halves();
        vec![(SubDragon { to: self.swing()(second.to), ..second }, 0.5), (first, 0.0)]
    }

    /// The copies have one size and one light, so they share their stamps.
    pub(super) fn draw(self, pen: &mut Pen, copies: &[DragonCopy], opening: Opening) {
        let Some(&copy) = copies.first() else { return };
        let lens = pen.lens;
        let palette = pen.palette;
        let scale = lens.scale() * copy.turn.length();
        let skipped = ((2.0 * (FINEST / scale).log2()).ceil() as u32).min(self.order.saturating_sub(1));
        let order = self.order - skipped;
        let segment = scale * dragon::end(skipped).length();
        let style = LineStyle::new(self, lens, segment, copy.light, opening);
        if self.order == 0 && opening == Opening::Plain && copies.len() == 1 {
            return self.draw_strip(pen, style);
        }
        let leaf_order = if order < FIRST_STAMPED_ORDER {
            0
        } else {
            ((2.0 * (STAMP_SPAN * lens.line_unit() / segment).log2()) as u32).min(order - 1)
        };
        let leaves = [false, true].map(|is_reversed| {
            let to = DVec2::X * segment * dragon::end(leaf_order).length();
            StampedPart::new(
                SubDragon { from: DVec2::ZERO, to, order: leaf_order, is_reversed },
                style,
                palette,
            )
        });
        let line = Line { order, leaf_order, style, leaves };
        copies.iter().for_each(|&copy| self.draw_copy(pen, &line, copy));
    }

    /// What lies under the line in a brisk opening: the preview, and the line once more for its glow.
    pub(super) fn with_preview(
        self,
        key: impl Hash,
        (finer, faint): (Self, DragonCopy),
        opening: Opening,
    ) -> Figure {
        Figure::marks(key, Blend::Add, move |pen| {
            finer.draw(pen, &[faint], opening);
            self.draw(pen, &[DragonCopy::PLAIN], opening);
        })
    }

    /// The strip before any fold. It passes through the palette, where a mix of its ends' colours would be grey.
    fn draw_strip(self, pen: &mut Pen, style: LineStyle) {
        const STEPS: u32 = 24;

        for along in (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS)) {
            let colour = style.colour(pen.palette, self.tone(along));
            pen.line_to(Nib { at: pen.lens.project(dragon::end(0) * along), width: style.width, colour });
        }
        pen.lift();
    }

    /// While one of the first folds opens, the end that swings catches the light.
    pub(super) fn draw_glint(self, pen: &mut Pen) {
        /// In line units.
        const RADIUS: f64 = 60.0;
        const LAST_FOLD: f64 = 11.0;

        let radius = RADIUS * pen.lens.line_unit() * (1.0 - self.progress() / LAST_FOLD).max(0.0);
        let brightness = 4.0 * self.openness * (1.0 - self.openness);
        let end = pen.lens.project(self.swing()(dragon::end(self.order)));
        pen.glint(end, radius, pen.palette.at(self.tone(1.0) as f32), brightness);
    }

    fn draw_copy(self, pen: &mut Pen, line: &Line, copy: DragonCopy) {
        let Line { order, leaf_order, style, ref leaves } = *line;
        let lens = pen.lens;
        let palette = pen.palette;
        // The share of the path that a sub-dragon of some order takes.
        let share = |part: u32| 0.5f64.powi((order - part) as i32);
        let tone_at = |along| copy.first_tone + copy.tone_range * self.tone(along);
        let nib = |at, along| Nib { at, width: style.width, colour: style.colour(palette, tone_at(along)) };

        // The last segment that was drawn, and where on the path it ends.
        let mut last = None::<([DVec2; 2], f64)>;
        let end_line = |pen: &mut Pen, last: Option<([DVec2; 2], f64)>| {
            last.into_iter().for_each(|([_, end], along)| pen.line_to(nib(end, along)));
            pen.lift();
        };
        let mut open = self.sub_dragons(order);
        for (part, _) in &mut open {
            [part.from, part.to] = [part.from, part.to].map(|end| copy.turn.rotate(end));
        }
        while let Some((sub_dragon, along)) = open.pop() {
            let Disc { center, radius } = sub_dragon.disc();
            if !pen.sees(Disc { center: lens.project(center), radius: radius * lens.scale() }) {
                end_line(pen, last.take());
            } else if sub_dragon.order > leaf_order {
                let [first, second] = sub_dragon.halves();
                open.extend([(second, along + share(second.order)), (first, along)]);
            } else {
                let leaf = &leaves[usize::from(sub_dragon.is_reversed)];
                let at = lens.project(sub_dragon.from);
                let turn = (sub_dragon.to - sub_dragon.from).normalize();
                let end = along + share(leaf_order);
                match last {
                    Some(([before, _], _)) => {
                        for (point, beyond) in style.corner([before, at, at + turn.rotate(leaf.second)]) {
                            pen.line_to(nib(point, along + beyond * share(0)));
                        }
                    }
                    None => pen.line_to(nib(at, along)),
                }
                if let Some(stamp) = &leaf.stamp {
                    let tone = tone_at(along);
                    let tone_scale = tone_at(end) - tone;
                    pen.stamp(
                        stamp,
                        Placement { at, turn, tone: tone as f32, tone_scale: tone_scale as f32 },
                    );
                }
                last = Some(([at + turn.rotate(leaf.last_but_one), lens.project(sub_dragon.to)], end));
            }
        }
        end_line(pen, last);
    }
}
