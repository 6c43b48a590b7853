//! Keeps a dive from frame to frame, and points the view along it.

use std::{any::Any, ops::Deref, sync::Arc};

use bevy::prelude::*;
use fiddlehead_draw::{Lens, View, camera::view::DiveCamera};
use fiddlehead_maths::{PathHash, Piece, Tree, dive::Dive};

use crate::Seed;

const SECONDS_PER_DOUBLING: f64 = 2.0;
/// The dive gathers speed over about this many seconds.
const RUN_UP: f64 = 1.5;

/// The pieces of a figure that a scene has to draw, from [`FramedStage::follow_dive`](crate::stage::steps::FramedStage::follow_dive).
/// Use it as a slice.
#[derive(Debug, Clone)]
#[warn(missing_docs)]
pub struct Roots<P> {
    pieces: Arc<[P]>,
    are_of_a_dive: bool,
}

#[warn(missing_docs)]
impl<P> Roots<P> {
    pub(super) fn of_whole_figure(pieces: Vec<P>) -> Self {
        Self { pieces: pieces.into(), are_of_a_dive: false }
    }

    pub(super) fn are_of_a_dive(&self) -> bool {
        self.are_of_a_dive
    }
}

impl<P> Deref for Roots<P> {
    type Target = [P];

    fn deref(&self) -> &[P] {
        &self.pieces
    }
}

impl<P> From<Roots<P>> for Arc<[P]> {
    fn from(roots: Roots<P>) -> Self {
        roots.pieces
    }
}

/// A dive that is under way.
#[derive(Debug, Clone, Copy)]
pub(super) struct DiveProgress {
    /// Counts the scenes that have been prepared.
    pub generation: u64,
    pub seed: Seed,
    /// The show time at which it began, and the seconds since.
    pub start: f64,
    pub seconds: f64,
}

/// What a dive follows from. If any of it changes, the dive is computed again from its start.
#[derive(Debug, Clone, Copy, PartialEq)]
struct DiveInputs {
    generation: u64,
    seed: Seed,
    start: f64,
    lens: Lens,
}

#[derive(Resource, Default)]
pub(super) struct DiveState(Option<(DiveInputs, Box<dyn Any + Send + Sync>)>);

impl DiveState {
    /// The pieces that are in view by now. Points the view at them.
    pub fn advance_to<T: Tree>(
        &mut self,
        DiveProgress { generation, seed, start, seconds }: DiveProgress,
        view: &mut View,
        tree: &T,
        roots: impl Fn() -> Vec<T::Piece>,
    ) -> Option<Roots<T::Piece>> {
        view.viewpoint.dive_stage = Some(view.layout_size());
        let inputs = DiveInputs { generation, seed, start, lens: view.dive_start() };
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
        Some(Roots { pieces, are_of_a_dive: true })
    }
}
