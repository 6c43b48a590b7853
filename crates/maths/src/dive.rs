//! Steers a camera that zooms for ever toward detail.
//!
//! The dive is a series of steps, each of which doubles the zoom. After a step, the pieces in view
//! are moved into fresh coordinates, those that have grown huge are replaced by their children,
//! and those out of sight are dropped. So no number ever gets large or small, and nothing piles up.

use std::{f64::consts::LN_2, sync::Arc};

use glam::{DVec2, IVec2};

use crate::{Bounds, PathHash, Piece, Tree};

/// Pieces with a radius of more than this many views are split after a step. By then they have no
/// part of their own left in the picture, so the split does not show.
const HUGE: f64 = 12.0;
const MAX_PIECES: usize = 600;
/// The look ahead is a grid of this many cells a side, each this share of the view's shorter side.
const PROBE_CELLS: i32 = 26;
const PROBE_CELL: f64 = 0.02;
/// Cells on each side of a candidate that count toward its detail.
const NEIGHBOURHOOD: i32 = 4;
const MAX_PROBED: usize = 16_000;
/// Pieces in a cell at which its score is halved.
const TOLERATED_OVERLAP: f64 = 12.0;
/// How much harder than "hold it still" the camera steers toward its target.
const STEERING: f64 = 1.6;

pub struct Dive<P> {
    /// In this step's coordinates: the view starts centred on the origin, at the size `view`.
    pub pieces: Arc<[P]>,
    pub step: u64,
    view: DVec2,
    /// The points of the view that stand still at the start and at the end of the step.
    pivots: [DVec2; 2],
    target: DVec2,
    hash: PathHash,
}

impl<P: Piece> Dive<P> {
    /// `pieces` are centred on the view, and `view` is its size in model units before any zoom.
    /// `None` if there is nothing in view to dive into.
    pub fn start(
        tree: &impl Tree<Piece = P>,
        pieces: impl IntoIterator<Item = P>,
        view: DVec2,
        hash: PathHash,
    ) -> Option<Self> {
        let mut dive =
            Self { pieces: Arc::new([]), step: 0, view, pivots: [DVec2::ZERO; 2], target: DVec2::ZERO, hash };
        dive.keep(tree, pieces);
        dive.aim(tree).then_some(dive)
    }

    /// The centre and the zoom of the view, a share of the way through the step.
    ///
    /// The pivot moves evenly, so the path has no corner where steps meet.
    pub fn camera(&self, through: f64) -> (DVec2, f64) {
        let [from, to] = self.pivots;
        let (held, drifted) = pivot_weights(through);
        (from * held + (to - from) * drifted, through.exp2())
    }

    pub fn advance(&mut self, tree: &impl Tree<Piece = P>) {
        let (center, zoom) = self.camera(1.0);
        let pieces = self.pieces.clone();
        self.target = (self.target - center) * zoom;
        self.pivots[0] = self.pivots[1];
        self.step += 1;
        self.keep(tree, pieces.iter().map(|piece| piece.magnified(center, zoom)));
        self.aim(tree);
    }

    fn keep(&mut self, tree: &impl Tree<Piece = P>, pieces: impl IntoIterator<Item = P>) {
        const STEPS_BEFORE_PRUNING: u64 = 8;

        // The camera may swing a little beyond where the step starts.
        let window = Bounds::centred(self.view).grown(0.5 * self.view.min_element());
        let mut pieces = tree.visible_pieces(pieces, window, 1.0, HUGE * self.view.min_element(), usize::MAX);
        if pieces.len() > MAX_PIECES && self.step > STEPS_BEFORE_PRUNING {
            let remoteness = |piece: &P| tree.disc(piece).center.length() / tree.disc(piece).radius;
            pieces.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
            pieces.truncate(MAX_PIECES);
        }
        self.pieces = pieces.into();
    }

    /// Moves the target to the most detailed place near it, and steers for that. Returns whether there was any.
    fn aim(&mut self, tree: &impl Tree<Piece = P>) -> bool {
        let side = self.view.min_element();
        // If nothing is near, look wider.
        let found = [1.0, 2.0, 5.0]
            .into_iter()
            .find_map(|widening| self.most_detailed(tree, side * PROBE_CELL * widening));
        self.target = found.unwrap_or(self.target);
        let (held, drifted) = pivot_weights(1.0);
        self.pivots[1] = (self.target - self.pivots[0] * (held - drifted)) / (drifted + 0.5 / STEERING);
        found.is_some()
    }

    /// Detail is the length of the boundary between lit and empty cells. Flat fill has none.
    fn most_detailed(&self, tree: &impl Tree<Piece = P>, cell: f64) -> Option<DVec2> {
        const PIECE_RADIUS_IN_CELLS: f64 = 0.75;
        const SCORE_JITTER: f64 = 0.25;
        /// These keep a score above 0 where all is flat, and stop rewarding more fill or emptiness than is needed.
        const BASE_BOUNDARY: f64 = 0.1;
        const ENOUGH_FILL: f64 = 0.5;
        const FULL_FILL: f64 = 1.02;
        const ENOUGH_EMPTINESS: f64 = 0.45;
        const DETOUR_COST: f64 = 2.5;

        let half = f64::from(PROBE_CELLS) * cell / 2.0;
        let window = Bounds::around([self.target]).grown(half);
        let small = tree.visible_pieces(
            self.pieces.iter().copied(),
            window,
            1.0,
            cell * PIECE_RADIUS_IN_CELLS,
            MAX_PROBED,
        );
        let index = |at: IVec2| (at.y * PROBE_CELLS + at.x) as usize;
        // For each cell, a place in it and the dive weight of the piece there.
        let mut cells = vec![None::<(DVec2, f64)>; index(IVec2::new(0, PROBE_CELLS))];
        let mut piece_counts = vec![0u32; cells.len()];
        for (center, dive_weight) in small
            .iter()
            .map(|piece| (tree.disc(piece).center, tree.dive_weight(piece)))
            .filter(|(center, _)| window.contains(*center))
        {
            let at = index(((center - window.min) / cell).as_ivec2().min(IVec2::splat(PROBE_CELLS - 1)));
            piece_counts[at] += 1;
            let slot = &mut cells[at];
            *slot = slot.filter(|best| best.1 >= dive_weight).or(Some((center, dive_weight)));
        }

        let is_lit = |at: IVec2| cells[index(at)].is_some();
        let square =
            |reach: i32| (-reach..reach).flat_map(move |y| (-reach..reach).map(move |x| IVec2::new(x, y)));
        let score = |at: IVec2| {
            let (center, dive_weight) = cells[index(at)]?;
            let around = || square(NEIGHBOURHOOD).map(|step| at + step);
            let boundary = around()
                .flat_map(|near| [IVec2::X, IVec2::Y].map(|step| is_lit(near) != is_lit(near + step)))
                .filter(|&differs| differs)
                .count();
            let fill = around().filter(|&near| is_lit(near)).count() as f64 / around().count() as f64;
            // Where pieces lie on one another, each level has more of them, until all is a blur.
            let overlap = f64::from(around().map(|near| piece_counts[index(near)]).sum::<u32>())
                / (fill * around().count() as f64);
            let detour = center.distance_squared(self.target) / (half * half)
                + center.length_squared() / self.view.min_element().powi(2);
            let chance =
                1.0 + SCORE_JITTER * f64::from(self.hash.child(self.step).child(index(at) as u64).fraction());
            Some((
                center,
                (boundary as f64 + BASE_BOUNDARY)
                    * fill.min(ENOUGH_FILL)
                    * (FULL_FILL - fill).min(ENOUGH_EMPTINESS)
                    * dive_weight
                    * chance
                    / (1.0 + DETOUR_COST * detour)
                    / (1.0 + overlap / TOLERATED_OVERLAP),
            ))
        };
        let candidates =
            square(PROBE_CELLS / 2 - NEIGHBOURHOOD).filter_map(|step| score(step + PROBE_CELLS / 2));
        candidates.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(center, _)| center)
    }
}

/// How far the view's centre has gone toward a pivot that stays, and toward one that drifts from 0 to 1.
fn pivot_weights(through: f64) -> (f64, f64) {
    let shrunk = (-through).exp2();
    (1.0 - shrunk, (1.0 - shrunk) / LN_2 - through * shrunk)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::{
        Attractor, Curve, Flake, Highlights, Ifs, Invader, InvaderTree, Map, NestedInvader, Splitting,
        carpet::Carpet, ifs::FERN,
    };

    /// Dives 10,000 levels, looking at the view on a grid of 32 by 18 as it goes.
    fn dive_deep<T: Tree>(tree: &T, root: T::Piece, center: DVec2, height: f64, least_lit: usize) {
        let view = DVec2::new(16.0 / 9.0, 1.0) * height;
        let mut dive = Dive::start(tree, [root.magnified(center, 1.0)], view, PathHash(1)).unwrap();
        while dive.step < 10_000 {
            dive.advance(tree);
            assert!(
                dive.pieces.len() <= MAX_PIECES && dive.target.length() < height * 0.6,
                "leg {}",
                dive.step
            );
            if dive.step % 40 == 0 {
                let small = tree.visible_pieces(
                    dive.pieces.iter().copied(),
                    Bounds::centred(view),
                    1.0,
                    height / 40.0,
                    200_000,
                );
                let centers = small
                    .iter()
                    .map(|piece| tree.disc(piece).center)
                    .filter(|&center| Bounds::centred(view).contains(center));
                let lit: HashSet<_> =
                    centers.map(|center| (center / height * 18.0).floor().as_ivec2()).collect();
                assert!(
                    (least_lit..=32 * 18 - 4).contains(&lit.len()),
                    "leg {}: {} cells are lit",
                    dive.step,
                    lit.len()
                );
            }
        }
    }

    #[test]
    fn curves_never_run_out_or_fill_the_view() {
        for angles in ["45,-45", "30,-30,-60,60"] {
            let curve = Curve::new(&angles.parse().unwrap());
            dive_deep(&curve, curve.first(), DVec2::new(0.5, 0.2), 1.3, 40);
        }
    }

    #[test]
    fn the_fern_never_runs_out() {
        let fern = Attractor::find(Ifs::new(&FERN.map(Map::from_row)).unwrap()).unwrap();
        dive_deep(&fern, fern.root(), fern.bounds.center(), 11.0, 30);
    }

    #[test]
    fn carpets_flakes_and_invaders_never_run_out() {
        dive_deep(&Carpet, Carpet.root(), DVec2::splat(0.5), 1.1, 100);
        let flake = Flake::new(5);
        dive_deep(&flake, flake.root(), DVec2::ZERO, 3.5, 60);
        let nested = NestedInvader::outermost(
            Invader::from_id(11_173, Highlights::Off).unwrap(),
            PathHash(2),
            DVec2::ZERO,
            1.0,
            0.5,
        );
        dive_deep(&InvaderTree::new(Highlights::Off, 1.0), nested, DVec2::ZERO, 5.5, 20);
    }

    #[test]
    fn the_camera_has_no_corner_at_a_rebase() {
        let mut dive =
            Dive::start(&Carpet, [Carpet.root().magnified(DVec2::splat(0.5), 1.0)], DVec2::ONE, PathHash(1))
                .unwrap();
        for _ in 0..50 {
            let on_screen_speed = |dive: &Dive<_>, at: f64| {
                (dive.camera(at + 1e-6).0 - dive.camera(at).0) * dive.camera(at).1 / 1e-6
            };
            let leaving = on_screen_speed(&dive, 1.0);
            dive.advance(&Carpet);
            assert!(on_screen_speed(&dive, 0.0).abs_diff_eq(leaving, 1e-4));
        }
    }
}
