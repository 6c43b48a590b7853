//! The steps that a flame's points go through, without those that cannot change the picture.
//!
//! Every formula is written for a point in space that has a colour of its own. Most flames use neither, and so pay
//! nothing for them.

use super::{
    formula::{CHANNELS, Carried, Channel, Formula, Operand, Step, Tailoring},
    genome::{Flame, FlameMap},
    map_formula, space_camera,
};

/// For each channel, whether it is needed.
type Needed = [bool; CHANNELS];

/// Steps, and the channels that they change.
#[derive(Debug, Clone, Default)]
pub struct Routine {
    pub steps: Vec<Step>,
    pub results: Vec<(Channel, Operand)>,
}

impl Routine {
    fn record(
        tailoring: Tailoring,
        write: impl for<'a> FnOnce(&'a Formula, Carried<'a>) -> Carried<'a>,
    ) -> Self {
        let formula = Formula::new(tailoring);
        let input = formula.input();
        let [before, after] = [input, write(&formula, input)].map(Carried::operands);
        let changed = Channel::ALL
            .into_iter()
            .zip(after)
            .filter(|&(channel, operand)| operand != before[channel as usize]);
        Self { results: changed.collect(), steps: formula.into_steps() }
    }

    /// All that a map does to a point, once the colour has moved toward the map's own.
    pub fn of_map(map: &FlameMap, tailoring: Tailoring) -> Self {
        Self::record(tailoring, |formula, input| map_formula::apply(map, formula, input))
    }

    /// What it makes of one point, the slow way, if `chance` gives the random numbers and the palette is black.
    pub fn image_of(&self, mut point: [f64; CHANNELS], mut chance: impl FnMut() -> f64) -> [f64; CHANNELS] {
        let value = |values: &[f64], operand| match operand {
            Operand::Number(number) => number,
            Operand::Step(step) => values[step],
        };
        let mut values = Vec::new();
        for &step in &self.steps {
            let of = |operand| value(&values, operand);
            values.push(match step {
                Step::Input(channel) => point[channel as usize],
                Step::Random => chance(),
                Step::Palette(..) => 0.0,
                Step::Unary(function, x) => function.of(of(x)),
                Step::Binary(function, [a, b]) => function.of(of(a), of(b)),
                Step::Select([test, yes, no]) => of(if of(test) == 0.0 { no } else { yes }),
                Step::Row([x, y], [a, b, c]) => a * of(x) + b * of(y) + c,
            });
        }
        self.results.iter().for_each(|&(channel, operand)| point[channel as usize] = value(&values, operand));
        point
    }

    /// For each step, whether one of those results depends on it.
    fn used_steps(&self, needed: Needed) -> Vec<bool> {
        let mut is_used = vec![false; self.steps.len()];
        let results = self.results.iter().filter(|result| needed[result.0 as usize]);
        results.for_each(|result| indices(&[result.1]).for_each(|index| is_used[index] = true));
        for (index, mut step) in self.steps.iter().copied().enumerate().rev() {
            if is_used[index] {
                indices(step.operands()).for_each(|index| is_used[index] = true);
            }
        }
        is_used
    }

    /// Those channels, and the ones from which this makes them.
    fn with_sources(&self, mut needed: Needed) -> Needed {
        for (step, is_used) in self.steps.iter().zip(self.used_steps(needed)) {
            if let Step::Input(channel) = *step {
                needed[channel as usize] |= is_used;
            }
        }
        needed
    }

    fn keep(&mut self, needed: Needed) {
        let is_used = self.used_steps(needed);
        let mut new_indices = Vec::new();
        for (mut step, is_used) in std::mem::take(&mut self.steps).into_iter().zip(is_used) {
            rename(step.operands(), &new_indices);
            new_indices.push(self.steps.len());
            self.steps.extend(is_used.then_some(step));
        }
        self.results.retain(|result| needed[result.0 as usize]);
        self.results.iter_mut().for_each(|result| rename(std::slice::from_mut(&mut result.1), &new_indices));
    }
}

pub(super) fn indices(operands: &[Operand]) -> impl Iterator<Item = usize> {
    operands.iter().filter_map(|operand| if let Operand::Step(index) = *operand { Some(index) } else { None })
}

pub(super) fn rename(operands: &mut [Operand], new_indices: &[usize]) {
    for operand in operands {
        if let Operand::Step(index) = operand {
            *index = new_indices[*index];
        }
    }
}

#[derive(Debug, Clone)]
pub struct Routines {
    pub maps: Vec<Routine>,
    pub final_map: Option<Routine>,
    /// From the result of the final map to the place that is plotted.
    pub view: Routine,
    needed: Needed,
}

impl Routines {
    /// `pixel` is the length of one in the flame's plane.
    pub fn of(flame: &Flame, pixel: f64, tailoring: Tailoring) -> Self {
        let mut maps: Vec<_> = flame.maps.iter().map(|map| Routine::of_map(map, tailoring)).collect();
        let mut final_map = flame.final_map.as_ref().map(|map| Routine::of_map(map, tailoring));
        let mut view = Routine::record(tailoring, |formula, input| {
            let plane = space_camera::seen(flame, pixel, formula, input.point);
            Carried { point: plane.at(input.point.height), ..input }
        });
        let has_rgb = flame.has_own_point_colours();
        let mut needed = [true, true, false, true, has_rgb, has_rgb, has_rgb];
        for routine in [&mut view].into_iter().chain(&mut final_map) {
            routine.keep(needed);
            needed = routine.with_sources(needed);
        }
        // What one map reads, every map has to give.
        loop {
            let before = needed;
            needed = maps.iter().fold(needed, |needed, map| map.with_sources(needed));
            if needed == before {
                break;
            }
        }
        maps.iter_mut().for_each(|map| map.keep(needed));
        Self { maps, final_map, view, needed }
    }

    /// Whether it can change the picture.
    pub fn needs(&self, channel: Channel) -> bool {
        self.needed[channel as usize]
    }
}
