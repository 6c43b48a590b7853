//! Several curves on the stage at once, each in a cell of a grid.

use std::sync::Arc;

use bevy::math::DVec2;
use fiddlehead::{
    Bounds, Curve,
    draw::{CurveShapes, LimitCurves, PlaneCurve, kinds::curves::Inset},
    maths::{Chord, Splitting},
};

pub struct GridCurve {
    pub measured_curve: MeasuredCurve,
    pub bounds: Bounds,
    /// In the coordinates that the scene frames.
    pub cell: Bounds,
    pub light: f32,
    /// How much it counts where it lies over another, from 0 to 1.
    pub presence: f32,
}

/// A curve, with what has been measured of it.
#[derive(Clone)]
pub struct MeasuredCurve {
    curve: Arc<Curve>,
    /// The middle and the mass of each piece of a coarse cut.
    pieces: Arc<[(DVec2, f64)]>,
}

impl MeasuredCurve {
    pub fn new(curve: Curve) -> Self {
        const MEASURED_PIECES: f64 = 600.0;

        let mut pieces = Vec::with_capacity(1_024);
        curve.refine(curve.first(), curve.grain_for(1.0, MEASURED_PIECES), 1.0, |piece| {
            pieces.push((piece.at(0.5), piece.length_squared()));
        });
        Self { curve: Arc::new(curve), pieces: pieces.into() }
    }
}

impl GridCurve {
    pub fn new(curve: Curve, cell: Bounds) -> Self {
        const BOUNDS_POINTS: f64 = 3_000.0;

        Self {
            bounds: Bounds::around(curve.sample(curve.first(), BOUNDS_POINTS)),
            measured_curve: MeasuredCurve::new(curve),
            cell,
            light: 1.0,
            presence: 1.0,
        }
    }

    /// All share one exposure, so weigh a curve that is spread thin more, or it would look the duller.
    fn weight(&self) -> f32 {
        const CELLS: usize = 16;
        /// The bounds are from a sample, so the curve may stray this many cells beyond them.
        const SPARE: usize = 4;
        const SIDE: usize = CELLS + 2 * SPARE;
        let cell = self.bounds.size().max_element() / CELLS as f64;
        let corner = (self.bounds.min / cell).floor() - SPARE as f64;
        let mut masses = [0.0; SIDE * SIDE];
        for &(middle, mass) in &*self.measured_curve.pieces {
            let at = (middle / cell - corner).as_usizevec2();
            masses[at.y.min(SIDE - 1) * SIDE + at.x.min(SIDE - 1)] += mass;
        }
        (cell * cell / masses.iter().map(|mass| mass * mass).sum::<f64>()) as f32
    }

    fn into_curve(self) -> PlaneCurve {
        let inset = Inset {
            bounds: self.bounds,
            cell: self.cell,
            weight: self.weight() * self.presence,
            light: self.light,
        };
        let curve = self.measured_curve.curve;
        PlaneCurve { roots: [curve.first()].into(), curve, inset: Some(inset) }
    }
}

pub fn limits(grid_curves: impl IntoIterator<Item = GridCurve>) -> LimitCurves {
    let shapes = CurveShapes::Plane(grid_curves.into_iter().map(GridCurve::into_curve).collect());
    LimitCurves { shapes, front: 1.0 }
}

/// Cuts an area into the grid, of about `count` cells, that suits figures a little wider than tall.
pub fn cells(area: Bounds, count: usize) -> Vec<Bounds> {
    const FIGURE_ASPECT: f64 = 1.3;

    let cell_size = |columns: usize| area.size() / DVec2::new(columns as f64, count.div_ceil(columns) as f64);
    let room = |columns: &usize| (cell_size(*columns) / DVec2::new(FIGURE_ASPECT, 1.0)).min_element();
    let columns = (1..=count)
        .filter(|&columns| count.is_multiple_of(columns))
        .max_by(|a, b| room(a).total_cmp(&room(b)))
        .unwrap_or(1);
    let size = cell_size(columns);
    let cell = |index: usize| {
        let min = DVec2::new(
            area.min.x + (index % columns) as f64 * size.x,
            area.max.y - (index / columns + 1) as f64 * size.y,
        );
        Bounds { min, max: min + size }
    };
    (0..count).map(cell).collect()
}
