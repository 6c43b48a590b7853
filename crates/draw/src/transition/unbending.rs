//! A curve that unbends to a straight line, and bends into another.
//!
//! Each point becomes the mean of ever more of its neighbours along the path. So the finest bends go first.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Disc, ease};

use super::StagedFigure;
use crate::{Corner, Nib, Pen, PenTarget};

/// Into which each path is cut.
const PIECES: usize = 4_096;
/// Of the small picture whose lines are followed.
const SHORT_SIDE: f64 = 200.0;

/// The two paths, in short sides from the middle of the stage.
pub struct Unbending([Vec<PathPoint>; 2]);

#[derive(Debug, Clone, Copy)]
struct PathPoint {
    at: DVec2,
    colour: LinearRgba,
}

/// Takes down a drawing's lines as one path.
#[derive(Default)]
struct PathRecorder(Vec<Nib>);

impl PenTarget for PathRecorder {
    fn line(&mut self, from: Nib, to: Nib, joined: bool) {
        self.0.extend((!joined).then_some(from));
        self.0.push(to);
    }

    fn disc(&mut self, _: Disc, _: LinearRgba) {}

    fn polygon(&mut self, _: &[Corner]) {}
}

/// The points lie evenly along it.
fn path_of(figure: &StagedFigure) -> Option<Vec<PathPoint>> {
    let mut recorder = PathRecorder::default();
    let palette = figure.list.palette(&figure.palette);
    figure.list.outline.as_ref()?(&mut Pen::new(figure.lens_with(SHORT_SIDE), &palette, &mut recorder));
    let lines = || recorder.0.array_windows().map(|&[from, to]| (from, to, from.at.distance(to.at)));
    let step =
        Some(lines().map(|line| line.2).sum::<f64>() / PIECES as f64).filter(|step| step.is_normal())?;
    let point = |nib: Nib| PathPoint { at: nib.at / SHORT_SIDE, colour: nib.colour.with_alpha(1.0) };
    let mut points = Vec::with_capacity(PIECES + 1);
    let mut passed = 0.0;
    for (from, to, length) in lines() {
        while points.len() < PIECES && points.len() as f64 * step < passed + length {
            points.push(point(from.toward(to, (points.len() as f64 * step - passed) / length)));
        }
        passed += length;
    }
    points.resize(PIECES + 1, point(*recorder.0.last()?));
    Some(points)
}

impl Unbending {
    /// `None` unless both figures have lines.
    pub fn between(figures: &[StagedFigure; 2]) -> Option<Self> {
        let mut paths = [path_of(&figures[0])?, path_of(&figures[1])?];
        // The straight line runs from left to right.
        paths.iter_mut().filter(|path| path[0].at.x > path[PIECES].at.x).for_each(|path| path.reverse());
        Some(Self(paths))
    }

    /// `progress` runs from 0 to 1, and at ½ the line is straight.
    pub fn draw(&self, pen: &mut Pen, progress: f64) {
        /// The share of the stage's width that the straight line takes.
        const LINE_LENGTH: f64 = 0.8;
        /// In line units.
        const WIDTHS: [f64; 2] = [1.3, 9.0];
        /// The share of the way in which the colours change.
        const RECOLOURING: f64 = 0.4;
        /// Fewer points do for a smoother curve: one for this many that are averaged.
        const REACH_PER_POINT: f64 = 6.0;
        const MAX_STRIDE: usize = 16;

        let lens = pen.lens;
        let straightness = 1.0 - (2.0 * progress - 1.0).abs();
        let path = &self.0[usize::from(progress > 0.5)];
        let reach = (PIECES as f64 / 3.0).powf(ease(0.15 + 0.85 * straightness) * 1.06 - 0.06) - 1.0;
        let bends = bends(path, reach.max(0.0));
        let levelled = ease(2.0 * straightness - 1.0);
        let half_line = DVec2::X * LINE_LENGTH * lens.size.x / lens.short_side() / 2.0;
        let ends = [path[0].at.lerp(-half_line, levelled), path[PIECES].at.lerp(half_line, levelled)];
        let bent = 1.0 - ease(4.0 * straightness - 3.0);
        let width = WIDTHS[0] * (WIDTHS[1] / WIDTHS[0]).powf(ease(straightness * 1.3)) * lens.line_unit();
        let recoloured = ease((progress - 0.5) / RECOLOURING + 0.5) as f32;
        let stride = (1 << ((reach / REACH_PER_POINT).max(1.0) as usize).ilog2()).min(MAX_STRIDE);
        for index in (0..=PIECES).step_by(stride) {
            let at = ends[0].lerp(ends[1], index as f64 / PIECES as f64) + bends[index] * bent;
            let colour = self.0[0][index].colour.mix(&self.0[1][index].colour, recoloured);
            pen.line_to(Nib { at: at * lens.short_side(), width, colour });
        }
    }
}

/// How far each point lies from the straight line between the ends, averaged over about `reach` points either way.
fn bends(path: &[PathPoint], reach: f64) -> Vec<DVec2> {
    let on_line = |index: usize| path[0].at.lerp(path[PIECES].at, index as f64 / PIECES as f64);
    let bends = path.iter().enumerate().map(|(index, point)| point.at - on_line(index)).collect();
    // Three plain means in a row are nearly a Gaussian one.
    (0..3).fold(bends, |bends: Vec<_>, _| averaged(&bends, reach))
}

/// Beyond its ends the list is mirrored and negated, so they stay at 0. `reach` is less than its length.
fn averaged(values: &[DVec2], reach: f64) -> Vec<DVec2> {
    let last = values.len() as isize - 1;
    let at = |index: isize| match index {
        ..0 => -values[-index as usize],
        _ if index > last => -values[(2 * last - index) as usize],
        _ => values[index as usize],
    };
    let whole = reach as isize;
    let mut sum: DVec2 = (-whole - 1..whole).map(at).sum();
    let mean = |index: isize| {
        sum += at(index + whole) - at(index - whole - 1);
        (sum + (at(index - whole - 1) + at(index + whole + 1)) * reach.fract()) / (2.0 * reach + 1.0)
    };
    (0..=last).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use fiddlehead_maths::Bounds;

    use super::*;
    use crate::{DisplayList, Lens, Palette};

    fn zigzag(corners: &'static [[f64; 2]]) -> StagedFigure {
        let drawing = move |pen: &mut Pen| {
            for &corner in corners {
                pen.line_to(Nib {
                    at: pen.lens.project(corner.into()),
                    width: 1.0,
                    colour: LinearRgba::WHITE,
                });
            }
        };
        let size = DVec2::new(400.0, 200.0);
        StagedFigure {
            list: DisplayList { outline: Some(std::sync::Arc::new(drawing)), ..default() },
            lens: Lens::fitting(Bounds::centred(size), size, size),
            palette: Palette::built_in()[0].clone(),
        }
    }

    #[test]
    fn a_curve_becomes_a_level_line_and_then_the_other_curve_with_no_jump() {
        let figures = [
            zigzag(&[[-90.0, 0.0], [0.0, 80.0], [90.0, 0.0]]),
            zigzag(&[[60.0, 10.0], [0.0, -70.0], [-60.0, 10.0]]),
        ];
        let unbending = Unbending::between(&figures).unwrap();
        let middle_at = |progress: f64| {
            let mut recorder = PathRecorder::default();
            unbending.draw(&mut Pen::new(figures[0].lens, &figures[0].palette, &mut recorder), progress);
            assert!(progress != 0.5 || recorder.0.iter().all(|nib| nib.at.y.abs() < 1e-9));
            recorder.0[recorder.0.len() / 2].at
        };
        let way: Vec<_> = (0..=200).map(|step| middle_at(f64::from(step) / 200.0)).collect();
        assert!(way[0].abs_diff_eq(DVec2::Y * 80.0, 0.1) && way[200].abs_diff_eq(DVec2::NEG_Y * 70.0, 0.1));
        assert!(way.array_windows().all(|[a, b]| a.distance(*b) < 5.0));
    }
}
