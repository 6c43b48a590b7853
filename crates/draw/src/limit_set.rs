//! Curves and attractors in one form: a rule, and its largest pieces in view.

use std::{collections::HashMap, sync::Arc};

use bevy::math::{DAffine3, DVec3};
use fiddlehead_maths::{Branch, Curve, SpaceCurve, Splitting};

use crate::Lighting;

/// What decides how the pieces of a figure split.
#[derive(Clone)]
pub enum Rule {
    PlaneCurve(Arc<Curve>),
    SpaceCurve(Arc<SpaceCurve>),
    Maps(Vec<Branch>),
}

impl Rule {
    fn branches(&self, state: usize) -> Vec<Branch> {
        match self {
            Self::PlaneCurve(curve) => curve.branches(state),
            Self::SpaceCurve(curve) => curve.branches(state),
            Self::Maps(branches) => branches.clone(),
        }
    }

    /// See [`reachable_states`].
    pub fn states(&self) -> (Vec<Vec<Branch>>, HashMap<usize, usize>) {
        reachable_states(|state| self.branches(state))
    }

    pub fn splits_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::PlaneCurve(own), Self::PlaneCurve(other)) => own.splits_like(other),
            (Self::SpaceCurve(own), Self::SpaceCurve(other)) => Arc::ptr_eq(own, other),
            (Self::Maps(own), Self::Maps(other)) => own == other,
            _ => false,
        }
    }
}

/// The branches of each state that can be reached from state 0, numbered afresh, and the new number of each.
pub fn reachable_states(
    branches_of: impl Fn(usize) -> Vec<Branch>,
) -> (Vec<Vec<Branch>>, HashMap<usize, usize>) {
    let mut numbers = HashMap::from([(0, 0)]);
    let mut found = vec![0];
    let mut states = Vec::new();
    while let Some(&state) = found.get(states.len()) {
        let mut branches = branches_of(state);
        for Branch { state, .. } in &mut branches {
            *state = *numbers.entry(*state).or_insert_with(|| {
                found.push(*state);
                found.len() - 1
            });
        }
        states.push(branches);
    }
    (states, numbers)
}

/// A piece in view.
#[derive(Debug, Clone, Copy)]
pub struct PlacedPiece {
    /// From the coordinates of the rule's branches to homogeneous stage pixels: the place is xy / z.
    pub map: DAffine3,
    pub state: usize,
    /// Its weight beside that of the other pieces in the picture.
    pub mass: f64,
    /// A tone of the branches is `tone + tone_scale * that` in the palette.
    pub tone: f32,
    pub tone_scale: f32,
}

pub struct PlacedFigure {
    pub rule: Rule,
    pub pieces: Vec<PlacedPiece>,
    /// How the light falls with distance.
    pub lighting: Lighting,
    /// Its colours fade to the ground as this falls from 1 to 0.
    pub light: f32,
    /// Pixels for a model unit.
    pub scale: f64,
    /// The pixels that are its own to fill.
    pub pixels: f64,
}

/// From flat stage pixels to homogeneous ones.
pub const FLAT: DAffine3 = DAffine3 { translation: DVec3::Z, ..DAffine3::IDENTITY };
