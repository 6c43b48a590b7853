//! An L-system's drawing, laid out in time: when each line or polygon grows, and how wide it is.

use std::collections::HashSet;

use glam::{DVec3, Vec3};

use super::{
    error::LSystemError,
    stroke::{Extent, Polygon, Stroke, Width},
};
use crate::Bounds;

/// The number of ages at which the bounds so far are kept.
const CHECKPOINTS: usize = 512;
/// A polygon takes this many times as long to grow as a line of its size.
const POLYGON_SLOWNESS: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GrowthStyle {
    /// One path, drawn from end to end.
    Traced,
    /// Grows along all branches at once, and tapers.
    Plant,
    /// Grows like a plant, but its branches meet again, as in a tiling, so nothing tapers.
    Lattice,
}

/// A straight run of strokes, or a polygon. There can be a million, so it is small.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    /// In a frame where the figure is centred and 1 across. A polygon grows from the first.
    pub ends: [Vec3; 2],
    /// How far growth has come at each end, from 0 to 1.
    pub ages: [f32; 2],
    /// The age of the farthest tip that it carries.
    pub last_age: f32,
    /// The share of the figure's length that it and its descendants make up.
    pub(super) load: f32,
    /// At each end, as shares of the trunk's.
    pub(super) widths: [f32; 2],
    /// The turtle's colour index.
    pub colour: f32,
    /// Its index in [`TurtleFigure::polygons`].
    pub polygon: Option<u32>,
}

impl Run {
    /// The age at which growth has come some share of the way along it.
    #[inline]
    pub fn age_at(&self, along: f32) -> f32 {
        self.ages[0] + (self.ages[1] - self.ages[0]) * along
    }
}

/// What decides the width of the widest line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trunk {
    /// All lines are alike.
    None,
    /// Widths follow from what each line carries.
    ByLoad,
    /// The system gives widths as shares of the first.
    Relative,
    /// The system gives widths in the model, of which the widest is this share of the figure's size.
    Absolute(f64),
}

#[derive(Debug, Clone)]
pub struct TurtleFigure {
    pub runs: Vec<Run>,
    pub growth_style: GrowthStyle,
    /// The corners of each, in the frame of the runs.
    pub polygons: Vec<Box<[Vec3]>>,
    pub trunk: Trunk,
    /// As seen along z.
    pub bounds: Bounds,
    pub center: DVec3,
    /// The longest side of the box round it.
    pub size: f64,
    /// The mean length of a stroke, in model units.
    pub stroke_length: f64,
    /// The length from root to farthest tip, in model units.
    pub path_length: f64,
    /// The lowest and highest colour index in use.
    pub colours: (f32, f32),
    /// The share of its lines' length that pruning has left.
    pub kept_length: f32,
    pub(super) grown_bounds: Vec<Bounds>,
}

impl TurtleFigure {
    /// `strokes` must give the same strokes each time.
    pub fn new<I: Iterator<Item = Stroke>>(
        strokes: impl Fn() -> I,
        polygons: &[Polygon],
    ) -> Result<Self, LSystemError> {
        let extent = Some(Extent::of(strokes(), polygons))
            .filter(|extent| extent.is_usable())
            .ok_or(LSystemError::NoExtent)?;
        let Extent { min, max, length } = extent;
        let center = min.midpoint(max);
        let size = extent.size();
        let in_frame = |point: DVec3| ((point - center) / size).as_vec3();
        let (trunk, share_of_trunk) = widths(strokes().filter(|stroke| stroke.polygon.is_none()), size);

        let mut runs = Vec::<Run>::new();
        let mut parents = Vec::new();
        let mut distances = Vec::new();
        for stroke in strokes() {
            let parent = stroke.parent.map(|parent| parent as usize);
            let mut start = parent.map_or(0.0, |parent| distances[parent]);
            let share = stroke.from.distance(stroke.to) / length;
            let mut duration = share;
            let ends = [stroke.from, stroke.to].map(in_frame);
            // A polygon that the turtle moved to, as in a tiling, waits as if growth had to get there.
            if stroke.polygon.is_some() {
                let base = parent.map_or(in_frame(DVec3::ZERO), |parent| runs[parent].ends[1]);
                start += f64::from(base.distance(ends[0])) * size / length;
                duration *= POLYGON_SLOWNESS;
            }
            distances.push(start + duration);
            let end = (start + duration) as f32;
            runs.push(Run {
                ends,
                ages: [start as f32, end],
                last_age: end,
                load: share as f32,
                widths: [share_of_trunk(stroke.width); 2],
                colour: stroke.colour,
                polygon: stroke.polygon,
            });
            parents.push(stroke.parent);
        }
        let longest = distances.into_iter().fold(0.0, f64::max);
        let stroke_count = runs.len();
        let children = gather_descendants(&mut runs, &parents);
        let growth_style = growth_style(&runs, longest, !polygons.is_empty());
        join_straight_runs(&mut runs, |index| {
            parents[index] == Some(index as u32 - 1) && children[index - 1] == 1
        });
        let mut figure = Self {
            colours: runs
                .iter()
                .fold((f32::MAX, f32::MIN), |(low, high), run| (low.min(run.colour), high.max(run.colour))),
            runs,
            growth_style,
            polygons: polygons
                .iter()
                .map(|polygon| polygon.corners.iter().copied().map(in_frame).collect())
                .collect(),
            trunk: if trunk == Trunk::None && growth_style == GrowthStyle::Plant {
                Trunk::ByLoad
            } else {
                trunk
            },
            bounds: Bounds { min: min.truncate(), max: max.truncate() },
            center,
            size,
            stroke_length: length / stroke_count as f64,
            path_length: longest * length,
            kept_length: 1.0,
            grown_bounds: Vec::new(),
        };
        figure.scale_ages(longest as f32);
        // A power for each end would be most of a frame's work.
        for index in (0..figure.runs.len()).filter(|_| figure.trunk == Trunk::ByLoad) {
            figure.runs[index].widths =
                [0.0, 1.0].map(|along| figure.width_by_load(&figure.runs[index], along));
        }
        Ok(figure)
    }

    /// A full-grown run's width, some share of the way along it, as a share of the trunk's.
    #[inline]
    pub fn width_at(&self, run: &Run, along: f32) -> f32 {
        match along {
            0.0 | 1.0 => run.widths[along as usize],
            _ if self.trunk == Trunk::ByLoad => self.width_by_load(run, along),
            _ => run.widths[0] + (run.widths[1] - run.widths[0]) * along,
        }
    }

    fn width_by_load(&self, run: &Run, along: f32) -> f32 {
        /// The width goes with this power of the load. At ½ the cross-sections would add up.
        const TAPER: f32 = 0.42;

        // Load is a share of all the runs' length, and age of the longest path's.
        let load_per_age = (self.path_length / self.stroke_length) as f32 / self.runs.len() as f32;
        let passed = (run.ages[1] - run.ages[0]) * along;
        (run.load - passed * load_per_age.min(run.load / (run.last_age - run.ages[0]))).max(0.0).powf(TAPER)
    }

    /// Makes the farthest tip's age 1, and notes the bounds on the way there.
    fn scale_ages(&mut self, oldest: f32) {
        let mut grown = vec![Bounds::EMPTY; CHECKPOINTS + 1];
        for index in 0..self.runs.len() {
            let run = &mut self.runs[index];
            run.ages = run.ages.map(|age| age / oldest);
            run.last_age /= oldest;
            let Run { ends, ages, polygon, .. } = *run;
            for &corner in polygon.iter().flat_map(|&polygon| &self.polygons[polygon as usize]) {
                let checkpoint = checkpoint(ages[0].into()) as usize;
                grown[checkpoint] = grown[checkpoint].including(self.in_model(corner).truncate());
            }
            for (end, age) in ends.into_iter().zip(ages) {
                let checkpoint = checkpoint(age.into()).floor() as usize;
                grown[checkpoint] = grown[checkpoint].including(self.in_model(end).truncate());
            }
            // A long run passes many checkpoints.
            let [first, last] = ages.map(|age| checkpoint(age.into()) as usize);
            for (passed, bounds) in (first..last).zip(&mut grown[first..]) {
                let age = ((passed + 1) as f32 / CHECKPOINTS as f32).powi(3);
                *bounds = bounds.including(
                    self.in_model(ends[0].lerp(ends[1], (age - ages[0]) / (ages[1] - ages[0]))).truncate(),
                );
            }
        }
        self.grown_bounds = (grown.into_iter())
            .scan(Bounds::EMPTY, |so_far, bounds| {
                *so_far = so_far.union(bounds);
                Some(*so_far)
            })
            .collect();
    }

    /// Whether it has stems that branch, unlike a curve, a tiling or a head of seeds.
    pub fn has_stems(&self) -> bool {
        self.growth_style == GrowthStyle::Plant && self.runs.iter().any(|run| run.polygon.is_none())
    }

    #[inline]
    pub fn in_model(&self, point: Vec3) -> DVec3 {
        self.center + point.as_dvec3() * self.size
    }

    /// Bounds that hold all that has grown by this age.
    pub fn bounds_at(&self, age: f64) -> Bounds {
        self.grown_bounds[checkpoint(age) as usize]
    }
}

/// Checkpoints crowd toward the start, where the bounds change fastest.
fn checkpoint(age: f64) -> f64 {
    age.clamp(0.0, 1.0).cbrt() * CHECKPOINTS as f64
}

/// The trunk that the widths of these lines make, and each width as a share of it.
fn widths(lines: impl Iterator<Item = Stroke>, size: f64) -> (Trunk, impl Fn(Width) -> f32) {
    let mut trunk = Trunk::None;
    let mut widest = 0f32;
    for line in lines {
        match line.width {
            Width::OfTrunk(_) if trunk == Trunk::None => trunk = Trunk::Relative,
            Width::InModel(width) if width > widest && width.is_finite() => {
                widest = width;
                trunk = Trunk::Absolute(f64::from(width) / size);
            }
            _ => {}
        }
    }
    let share = move |width| match width {
        Width::Auto => 1.0,
        Width::OfTrunk(share) => share,
        Width::InModel(width) => (width / widest).min(1.0),
    };
    (trunk, share)
}

/// Gives each run the load and the last age of its descendants, and narrows its end to its widest child.
/// Returns how many children each has.
fn gather_descendants(runs: &mut [Run], parents: &[Option<u32>]) -> Vec<u8> {
    let mut children = vec![0u8; runs.len()];
    let mut widest_child = vec![0f32; runs.len()];
    for (index, parent) in parents.iter().enumerate().rev() {
        let run = &mut runs[index];
        if widest_child[index] > 0.0 {
            run.widths[1] = run.widths[1].min(widest_child[index]);
        }
        let Run { load, last_age, widths, polygon, .. } = *run;
        if let Some(parent) = parent.map(|parent| parent as usize) {
            runs[parent].load += load;
            runs[parent].last_age = runs[parent].last_age.max(last_age);
            children[parent] = children[parent].saturating_add(1);
            widest_child[parent] = widest_child[parent].max(if polygon.is_none() { widths[0] } else { 0.0 });
        }
    }
    children
}

/// `longest` is the longest path's share of the whole length.
fn growth_style(runs: &[Run], longest: f64, has_polygons: bool) -> GrowthStyle {
    const TRACED_SHARE: f64 = 0.9;
    const SAMPLED_RUNS: usize = 20_000;
    const POSITION_STEPS: f32 = 1e5;
    /// Where fewer ends than this are distinct, branches meet again.
    const DISTINCT_ENDS_IN_TEN: usize = 7;

    if has_polygons {
        return GrowthStyle::Plant;
    }
    if longest > TRACED_SHARE {
        return GrowthStyle::Traced;
    }
    let sample = &runs[..runs.len().min(SAMPLED_RUNS)];
    let distinct: HashSet<_> =
        sample.iter().map(|run| (run.ends[1] * POSITION_STEPS).round().as_ivec3()).collect();
    if distinct.len() * 10 < sample.len() * DISTINCT_ENDS_IN_TEN {
        GrowthStyle::Lattice
    } else {
        GrowthStyle::Plant
    }
}

fn join_straight_runs(runs: &mut Vec<Run>, is_only_child_of_last: impl Fn(usize) -> bool) {
    const DIRECTION_TOLERANCE: f32 = 1e-3;

    let mut index = 0;
    runs.dedup_by(|next, run| {
        index += 1;
        let [along, onward] = [run.ends, next.ends].map(|[from, to]| (to - from).normalize_or_zero());
        let continues = is_only_child_of_last(index)
            && run.ends[1] == next.ends[0]
            && (run.colour, run.widths[0], run.polygon) == (next.colour, next.widths[0], next.polygon)
            && along.abs_diff_eq(onward, DIRECTION_TOLERANCE);
        if continues {
            run.ends[1] = next.ends[1];
            run.ages[1] = next.ages[1];
            run.widths[1] = next.widths[1];
        }
        continues
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsystem::fractint::tests::system;

    fn figure(axiom: &str, rules: &str, angle: f64, order: u32) -> Result<TurtleFigure, LSystemError> {
        let system = system(axiom, rules, angle);
        TurtleFigure::new(|| system.strokes(order), &[])
    }

    #[test]
    fn a_plant_grows_along_all_branches_and_its_trunk_carries_them() {
        let figure = figure("FF[+F]-FF", "", 90.0, 0).unwrap();
        assert_eq!(figure.growth_style, GrowthStyle::Plant);
        let runs: Vec<_> = figure
            .runs
            .iter()
            .map(|run| [run.ages[0], run.ages[1], run.load].map(|value| (value * 100.0).round()))
            .collect();
        assert_eq!(runs, [[0.0, 50.0, 100.0], [50.0, 75.0, 20.0], [50.0, 100.0, 40.0]]);
    }

    #[test]
    fn pruning_takes_the_lightest_twigs_first() {
        let figure = figure("FF[+F]-FF", "", 90.0, 0).unwrap();
        let ends = |count| {
            figure
                .pruned(count)
                .runs
                .iter()
                .map(|run| figure.in_model(run.ends[1]).round().y)
                .collect::<Vec<_>>()
        };
        assert_eq!([ends(3), ends(2), ends(1)], [vec![0.0, 1.0, -2.0], vec![0.0, -2.0], vec![0.0]]);
    }

    #[test]
    fn one_path_is_traced_and_a_figure_with_no_extent_is_refused() {
        assert_eq!(figure("F", "F=F+F--F+F", 60.0, 3).unwrap().growth_style, GrowthStyle::Traced);
        assert_eq!(figure("@0F", "", 60.0, 0).err(), Some(LSystemError::NoExtent));
    }
}
