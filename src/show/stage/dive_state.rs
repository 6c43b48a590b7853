//! Keeps a dive from frame to frame, and points the view along it.

use std::{any::Any, sync::Arc};

use bevy::prelude::*;

use crate::{
    draw::camera::{
        lens::Lens,
        view::{DiveCamera, View},
    },
    fractals::{
        dive::Dive,
        path_hash::PathHash,
        tree::{Piece, Tree},
    },
    show::rng::Seed,
};

const SECONDS_PER_DOUBLING: f64 = 2.0;
/// The dive gathers speed over about this many seconds.
const RUN_UP: f64 = 1.5;

/// What a dive follows from. If any of it changes, the dive is computed again from its start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct DiveInputs {
    /// Counts the scenes that have been prepared.
    pub generation: u64,
    pub seed: Seed,
    pub start: f64,
    pub lens: Lens,
}

#[derive(Resource, Default)]
pub(super) struct DiveState(Option<(DiveInputs, Box<dyn Any + Send + Sync>)>);

impl DiveState {
    /// The pieces in view `seconds` into the dive. Points the view at them.
    pub fn advance_to<T: Tree>(
        &mut self,
        inputs: DiveInputs,
        seconds: f64,
        view: &mut View,
        tree: &T,
        roots: impl Fn() -> Vec<T::Piece>,
    ) -> Option<Arc<[T::Piece]>> {
        let steps = (seconds + RUN_UP * (-seconds / RUN_UP).exp_m1()).max(0.0) / SECONDS_PER_DOUBLING;
        let previous = self
            .0
            .take()
            .filter(|(previous, _)| *previous == inputs)
            .and_then(|(_, dive)| dive.downcast::<Dive<T::Piece>>().ok());
        let start_from = |lens: Lens| {
            let pieces = roots().into_iter().map(|root| root.magnified(lens.center, lens.zoom));
            Dive::start(tree, pieces, lens.size / lens.unzoomed_scale(), PathHash(inputs.seed.0))
                .map(Box::new)
        };
        // A viewer who has zoomed into emptiness dives from the whole figure.
        let mut dive = previous
            .filter(|dive| dive.step <= steps as u64)
            .or_else(|| start_from(inputs.lens))
            .or_else(|| start_from(view.dive_default_lens()))?;
        while dive.step < steps as u64 {
            dive.advance(tree);
        }
        let (center, zoom) = dive.camera(steps.fract());
        view.follow_dive(DiveCamera {
            center,
            zoom,
            step: dive.step,
            doublings: steps + inputs.lens.zoom.log2(),
        });
        let pieces = dive.pieces.clone();
        self.0 = Some((inputs, dive));
        Some(pieces)
    }
}
