//! A limit set as states that are each made of smaller copies of states, in `f32`.

use std::collections::HashMap;

use bevy::math::{Affine3A, DAffine3, Mat3A, Vec3A};
use fiddlehead_maths::{Branch, spirals};

use crate::limit_set::Rule;

/// A state is measured from the parts of it that are this much smaller.
const MEASURED_SHRINK: f32 = 1.0 / 8.0;
/// The most splits for measuring a state, or for listing its samples.
pub const MAX_SPLITS: usize = 60_000;

/// The work ran over its limit. Such a figure is drawn from samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooCostly;

/// A copy of one state, somewhere in a larger one or on the stage.
#[derive(Debug, Clone, Copy)]
pub struct Part {
    pub map: Affine3A,
    pub state: usize,
    pub mass: f32,
    /// A tone of the state is `tone + tone_scale * that` here.
    pub tone: f32,
    pub tone_scale: f32,
}

impl Part {
    pub fn whole(state: usize) -> Self {
        Self { map: Affine3A::IDENTITY, state, mass: 1.0, tone: 0.0, tone_scale: 1.0 }
    }

    /// A child of this part, in the coordinates that this part is in.
    #[inline]
    pub fn place(&self, child: &Self) -> Self {
        Self {
            map: self.map * child.map,
            state: child.state,
            mass: self.mass * child.mass,
            tone: self.tone + self.tone_scale * child.tone,
            tone_scale: self.tone_scale * child.tone_scale,
        }
    }

    /// About the most by which its map stretches a length.
    #[inline]
    pub fn stretch(&self) -> f32 {
        let Mat3A { x_axis, y_axis, z_axis } = self.map.matrix3;
        x_axis.length_squared().max(y_axis.length_squared()).max(z_axis.length_squared()).sqrt()
    }
}

/// A state's coordinates count from its centre of mass, where one sample stands for it best.
#[derive(Debug, Clone, Default)]
pub struct State {
    pub children: Vec<Part>,
    /// How far it reaches from its centre of mass.
    pub radius: f32,
    /// How far its tones reach from 0.
    pub tone_reach: f32,
    /// The mean of `p * transpose(p)` over its points.
    pub spread: Mat3A,
    /// The centre of mass, in the coordinates of the branches that the system was made from.
    centre_of_mass: Vec3A,
}

#[derive(Debug)]
pub struct System {
    pub states: Vec<State>,
    /// Our number for each of the figure's own states.
    numbers: HashMap<usize, usize>,
}

impl System {
    /// The states that can be reached from state 0.
    pub fn new(rule: &Rule) -> Result<Self, TooCostly> {
        let (mut states, numbers) = rule.states();
        if !matches!(rule, Rule::Maps(_)) {
            spirals::regroup(&mut states);
        }
        let child = |&Branch { map, tone, tone_scale, share, state }: &Branch| Part {
            map: map.as_affine3a(),
            state,
            mass: share as f32,
            tone,
            tone_scale,
        };
        let state = |branches: &Vec<Branch>| State {
            children: branches.iter().map(child).collect(),
            ..State::default()
        };
        let mut system = Self { states: states.iter().map(state).collect(), numbers };
        for state in 0..system.states.len() {
            system.measure(state)?;
        }
        let centres: Vec<_> = system.states.iter().map(|state| state.centre_of_mass).collect();
        for state in &mut system.states {
            for Part { map, state: child, .. } in &mut state.children {
                map.translation += map.matrix3 * centres[*child] - state.centre_of_mass;
            }
        }
        Ok(system)
    }

    fn measure(&mut self, state: usize) -> Result<(), TooCostly> {
        let mut parts = Vec::new();
        self.descend(Part::whole(state), &mut { MAX_SPLITS }, |part| {
            let is_small = part.stretch() <= MEASURED_SHRINK;
            parts.extend(is_small.then_some(*part));
            !is_small
        })?;
        let centre_of_mass: Vec3A = parts.iter().map(|part| part.map.translation * part.mass).sum();
        let offsets = || parts.iter().map(|part| part.map.translation - centre_of_mass);
        let outer = |offset: Vec3A| Mat3A::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
        let farthest = offsets().map(Vec3A::length_squared).fold(0.0, f32::max).sqrt();
        self.states[state] = State {
            radius: farthest / (1.0 - MEASURED_SHRINK),
            tone_reach: parts.iter().map(|part| part.tone.abs()).fold(0.0, f32::max),
            spread: offsets().map(outer).sum::<Mat3A>() / parts.len().max(1) as f32,
            centre_of_mass,
            children: std::mem::take(&mut self.states[state].children),
        };
        Ok(())
    }

    /// The figure's own states, without those that regroup its spirals.
    pub fn own_states(&self) -> usize {
        self.numbers.len()
    }

    /// A piece in one of the figure's own states, whose `map` takes the coordinates of the branches.
    pub fn part(&self, state: usize, map: DAffine3) -> Part {
        let state = self.numbers[&state];
        let centred = map * DAffine3::from_translation(self.states[state].centre_of_mass.as_dvec3());
        Part { map: centred.as_affine3a(), ..Part::whole(state) }
    }

    /// Visits parts in the order of the path, and the children of each for which `visit` returns true.
    #[inline]
    pub fn descend(
        &self,
        root: Part,
        splits_left: &mut usize,
        mut visit: impl FnMut(&Part) -> bool,
    ) -> Result<(), TooCostly> {
        let mut open = Vec::new();
        let mut part = root;
        loop {
            let children = if visit(&part) { &self.states[part.state].children[..] } else { &[] };
            if let [first, later @ ..] = children {
                *splits_left = splits_left.checked_sub(later.len().max(1)).ok_or(TooCostly)?;
                open.extend(later.iter().rev().map(|child| part.place(child)));
                part = part.place(first);
            } else if let Some(next) = open.pop() {
                part = next;
            } else {
                break;
            }
        }
        Ok(())
    }
}
