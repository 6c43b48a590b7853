//! Orders and turns strokes so that the pen travels little between them.
//!
//! Stroke `n` has the ends `2n` and `2n + 1`. A route lists all ends in the order in which the pen reaches them,
//! so the pen is lifted after each odd place.

use glam::DVec2;
use rstar::RTree;

use super::{
    Stroke,
    graph::{IndexedPoint, spatial_index},
};

pub fn for_little_travel(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let ends: Vec<_> = strokes.iter().flat_map(|stroke| [stroke[0], stroke[stroke.len() - 1]]).collect();
    let index = spatial_index(&ends);
    let mut route = nearest_first(&ends, index.clone());
    uncross(&mut route, &ends, &index);
    let stroke_from = |end: usize| {
        let mut stroke = std::mem::take(&mut strokes[end / 2]);
        if end % 2 == 1 {
            stroke.reverse();
        }
        stroke
    };
    route.into_iter().step_by(2).map(stroke_from).collect()
}

/// From the paper's corner, always on to the nearest stroke that is left.
fn nearest_first(ends: &[DVec2], mut left: RTree<IndexedPoint>) -> Vec<usize> {
    let mut route = Vec::with_capacity(ends.len());
    let mut pen = DVec2::ZERO;
    while let Some(nearest) = left.pop_nearest_neighbor(pen.into()) {
        let far_end = nearest.data ^ 1;
        pen = ends[far_end];
        left.remove(&IndexedPoint::new(pen.into(), far_end));
        route.extend([nearest.data, far_end]);
    }
    route
}

/// Croes's 2-opt: reverses a stretch of the route wherever that shortens the two jumps at its ends.
fn uncross(route: &mut [usize], ends: &[DVec2], index: &RTree<IndexedPoint>) {
    const NEIGHBOURS: usize = 10;
    const MAX_PASSES: u32 = 6;
    /// Keeps the work linear in the number of strokes.
    const LONGEST_STRETCH: usize = 20_000;
    const MIN_GAIN: f64 = 1e-6;

    let neighbours_of = |&end: &DVec2| -> Vec<_> {
        index.nearest_neighbor_iter(end.into()).take(NEIGHBOURS).map(|neighbour| neighbour.data).collect()
    };
    let neighbours: Vec<_> = ends.iter().map(neighbours_of).collect();
    let mut places = vec![0; route.len()];
    route.iter().enumerate().for_each(|(place, &end)| places[end] = place);

    for _ in 0..MAX_PASSES {
        let mut has_improved = false;
        for (end, &neighbour) in
            (0..).zip(&neighbours).flat_map(|(end, near)| near.iter().map(move |n| (end, n)))
        {
            let [a, b] = [places[end], places[neighbour]];
            // A reversal can join only two ends where the pen lifts, or two where it lands.
            if a == b || a % 2 != b % 2 || a.abs_diff(b) > LONGEST_STRETCH {
                continue;
            }
            let stretch = a.min(b) + a % 2..a.max(b) + a % 2;
            let [first, last] = [stretch.start, stretch.end - 1].map(|place| ends[route[place]]);
            let saving = |outside: Option<&usize>, old: DVec2, new: DVec2| {
                outside.map_or(0.0, |&outside| ends[outside].distance(old) - ends[outside].distance(new))
            };
            if saving(route[..stretch.start].last(), first, last)
                + saving(route.get(stretch.end), last, first)
                > MIN_GAIN
            {
                route[stretch.clone()].reverse();
                stretch.for_each(|place| places[route[place]] = place);
                has_improved = true;
            }
        }
        if !has_improved {
            return;
        }
    }
}
