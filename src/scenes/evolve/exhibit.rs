//! Several monsters on the canvas at once, each in a cell of its own.

use std::collections::BTreeMap;

use bevy::math::DVec2;

use crate::{
    draw::{canvas::Canvas, easel::Painting, lens::Lens, plate::Tone},
    fractals::{
        curve::Curve,
        geometry::Bounds,
        splitting::{Chord, Splitting},
    },
    scenes::curves::limit,
};

/// The share of its cell that a monster may fill.
const FILL: f64 = 0.92;

pub struct Exhibit {
    pub curve: Curve,
    pub bounds: Bounds,
    /// In the coordinates that the scene frames.
    pub cell: Bounds,
    pub light: f32,
}

impl Exhibit {
    pub const TONE: Tone = limit::TONE;

    pub fn new(curve: Curve, cell: Bounds) -> Self {
        Self { bounds: Bounds::around(curve.sample(curve.first(), 3_000.0)), curve, cell, light: 1.0 }
    }

    /// All share one exposure, so weigh a curve that is spread thin more, or it would look the duller.
    fn weight(&self) -> f32 {
        const CELLS: f64 = 16.0;
        let (cell, mut masses) = (self.bounds.size().max_element() / CELLS, BTreeMap::new());
        self.curve.refine(self.curve.first(), self.curve.grain_for(1.0, 600.0), 1.0, |piece| {
            *masses.entry((piece.at(0.5) / cell).floor().as_ivec2().to_array()).or_insert(0.0) +=
                piece.length_squared();
        });
        (cell * cell / masses.values().map(|mass| mass * mass).sum::<f64>()) as f32
    }

    pub fn paint(&self, canvas: &mut Canvas) {
        let (size, middle) =
            (self.cell.size() * canvas.lens.scale(), canvas.lens.project(self.cell.center()));
        // The cell's own lens, so that a monster has its whole palette however small it is shown.
        let mut lens = Lens::fitting(self.bounds, size * FILL, canvas.lens.size);
        lens.center -= middle / lens.scale();
        let brush = limit::Brush { lens, pixels: size.element_product(), front: 1.0, weight: self.weight() };
        limit::paint_flat(canvas, brush, &self.curve, &[self.curve.first()], self.light);
    }
}

pub fn painting(pose: f64, exhibits: Vec<Exhibit>) -> Painting {
    Painting::new(pose, Exhibit::TONE, move |canvas| {
        exhibits.iter().for_each(|exhibit| exhibit.paint(canvas))
    })
}

/// Cuts an area into the grid, of about `count` cells, that suits figures a little wider than tall.
pub fn cells(area: Bounds, count: usize) -> Vec<Bounds> {
    let cell_size = |columns: usize| area.size() / DVec2::new(columns as f64, count.div_ceil(columns) as f64);
    let room = |columns: &usize| (cell_size(*columns) / DVec2::new(1.3, 1.0)).min_element();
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
