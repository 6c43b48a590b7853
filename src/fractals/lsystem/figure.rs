//! An L-system's drawing, laid out in time: when each line grows, and how much it carries.

use std::collections::HashSet;

use glam::{DVec2, Vec2};

use super::{LSystem, error::LSystemError};
use crate::fractals::geometry::Bounds;

/// The number of ages at which the bounds so far are kept.
const CHECKPOINTS: usize = 512;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GrowthStyle {
    /// One path, drawn from end to end.
    Traced,
    /// Grows along all branches at once, and tapers.
    Plant,
    /// Grows like a plant, but its branches meet again, as in a tiling, so nothing tapers.
    Lattice,
}

/// A straight run of strokes. There can be a million, so it is small.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    /// In a frame where the figure is centred and 1 across.
    pub ends: [Vec2; 2],
    /// How far growth has come at each end, from 0 to 1.
    pub ages: [f32; 2],
    /// The age of the farthest tip that it carries.
    pub last_age: f32,
    /// The share of the figure's length that it and its descendants make up.
    pub load: f32,
    /// The turtle's colour index.
    pub colour: u8,
}

#[derive(Debug, Clone)]
pub struct Figure {
    pub runs: Vec<Run>,
    pub growth_style: GrowthStyle,
    pub bounds: Bounds,
    /// The mean length of a stroke, in model units.
    pub stroke_length: f64,
    /// The length from root to farthest tip, in model units.
    pub path_length: f64,
    /// The lowest and highest colour index in use.
    pub colours: (u8, u8),
    grown_bounds: Vec<Bounds>,
}

impl Figure {
    pub fn grow(system: &LSystem, order: u32) -> Result<Self, LSystemError> {
        system.check(order)?;
        let (bounds, length) = system.measure(order);
        let center = bounds.center();
        let size = bounds.size().max_element();
        if !super::has_extent((bounds, length)) {
            return Err(LSystemError::NoExtent);
        }

        let strokes = system.size(order).map_or(0, |size| size.segments as usize);
        let mut runs = Vec::<Run>::with_capacity(strokes);
        let mut parents = Vec::with_capacity(strokes);
        let mut distances = Vec::with_capacity(strokes);
        for stroke in system.strokes(order) {
            let start = stroke.parent.map_or(0.0, |parent| distances[parent as usize]);
            let share = stroke.from.distance(stroke.to) / length;
            distances.push(start + share);
            let ends = [stroke.from, stroke.to].map(|end| ((end - center) / size).as_vec2());
            let end = (start + share) as f32;
            runs.push(Run {
                ends,
                ages: [start as f32, end],
                last_age: end,
                load: share as f32,
                colour: stroke.colour,
            });
            parents.push(stroke.parent);
        }
        let longest = distances.into_iter().fold(0.0, f64::max);
        let mut children = vec![0u8; strokes];
        for (index, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = parent.map(|parent| parent as usize) {
                runs[parent].load += runs[index].load;
                runs[parent].last_age = runs[parent].last_age.max(runs[index].last_age);
                children[parent] = children[parent].saturating_add(1);
            }
        }
        let growth_style = growth_style(&runs, longest);
        join_straight_runs(&mut runs, |index| {
            parents[index] == Some(index as u32 - 1) && children[index - 1] == 1
        });

        let mut figure = Self {
            colours: runs
                .iter()
                .fold((u8::MAX, 0), |(low, high), run| (low.min(run.colour), high.max(run.colour))),
            runs,
            growth_style,
            bounds,
            stroke_length: length / strokes as f64,
            path_length: longest * length,
            grown_bounds: Vec::new(),
        };
        figure.scale_ages(longest as f32);
        Ok(figure)
    }

    /// Makes the farthest tip's age 1, and notes the bounds on the way there.
    fn scale_ages(&mut self, oldest: f32) {
        let mut grown = vec![Bounds::EMPTY; CHECKPOINTS + 1];
        for index in 0..self.runs.len() {
            let run = &mut self.runs[index];
            run.ages = run.ages.map(|age| age / oldest);
            run.last_age /= oldest;
            let Run { ends, ages, .. } = *run;
            for (end, age) in ends.into_iter().zip(ages) {
                let checkpoint = checkpoint(age.into()).floor() as usize;
                grown[checkpoint] = grown[checkpoint].including(self.in_model(end));
            }
            // A long run passes many checkpoints.
            let [first, last] = ages.map(|age| checkpoint(age.into()) as usize);
            for (passed, bounds) in (first..last).zip(&mut grown[first..]) {
                let age = ((passed + 1) as f32 / CHECKPOINTS as f32).powi(3);
                *bounds = bounds
                    .including(self.in_model(ends[0].lerp(ends[1], (age - ages[0]) / (ages[1] - ages[0]))));
            }
        }
        self.grown_bounds = (grown.into_iter())
            .scan(Bounds::EMPTY, |so_far, bounds| {
                *so_far = so_far.union(bounds);
                Some(*so_far)
            })
            .collect();
    }

    pub fn in_model(&self, end: Vec2) -> DVec2 {
        self.bounds.center() + end.as_dvec2() * self.bounds.size().max_element()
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

/// `longest` is the longest path's share of the whole length.
fn growth_style(runs: &[Run], longest: f64) -> GrowthStyle {
    const TRACED_SHARE: f64 = 0.9;
    const SAMPLED_RUNS: usize = 20_000;
    const POSITION_STEPS: f32 = 1e5;
    /// Where fewer ends than this are distinct, branches meet again.
    const DISTINCT_ENDS_IN_TEN: usize = 7;

    if longest > TRACED_SHARE {
        return GrowthStyle::Traced;
    }
    let sample = &runs[..runs.len().min(SAMPLED_RUNS)];
    let distinct: HashSet<_> =
        sample.iter().map(|run| (run.ends[1] * POSITION_STEPS).round().as_ivec2()).collect();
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
            && run.colour == next.colour
            && along.abs_diff_eq(onward, DIRECTION_TOLERANCE);
        if continues {
            run.ends[1] = next.ends[1];
            run.ages[1] = next.ages[1];
        }
        continues
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractals::lsystem::tests::system;

    #[test]
    fn a_plant_grows_along_all_branches_and_its_trunk_carries_them() {
        let figure = Figure::grow(&system("FF[+F]-FF", "", 90.0), 0).unwrap();
        assert_eq!(figure.growth_style, GrowthStyle::Plant);
        let runs: Vec<_> = figure
            .runs
            .iter()
            .map(|run| [run.ages[0], run.ages[1], run.load].map(|value| (value * 100.0).round()))
            .collect();
        assert_eq!(runs, [[0.0, 50.0, 100.0], [50.0, 75.0, 20.0], [50.0, 100.0, 40.0]]);
    }

    #[test]
    fn one_path_is_traced_and_a_figure_with_no_extent_is_refused() {
        assert_eq!(
            Figure::grow(&system("F", "F=F+F--F+F", 60.0), 3).unwrap().growth_style,
            GrowthStyle::Traced
        );
        assert_eq!(Figure::grow(&system("@0F", "", 60.0), 0).err(), Some(LSystemError::NoExtent));
    }
}
