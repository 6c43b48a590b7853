//! Joins edges into as few strokes as there can be.
//!
//! A stroke has to end at each point where an odd number of edges meet. So all those points are linked to one
//! extra point, Hierholzer's method finds a round trip over every edge, and the links are cut out again.

use glam::DVec2;

use super::{Stroke, graph::Edge};

pub fn join(points: &[DVec2], edges: &[Edge]) -> Vec<Stroke> {
    let hub = points.len();
    let mut walker = Walker { points, unused: vec![Vec::new(); hub + 1] };
    edges.iter().for_each(|edge| walker.link(edge.ends));
    for point in 0..hub {
        if walker.unused[point].len() % 2 == 1 {
            walker.link([point, hub]);
        }
    }
    let mut strokes = Vec::new();
    // What the hub does not reach are closed figures.
    for start in std::iter::once(hub).chain(0..hub) {
        let trip = walker.round_trip(start);
        let runs = trip.split(|&point| point == hub).filter(|run| run.len() > 1);
        strokes.extend(runs.map(|run| corners(run.iter().map(|&point| points[point]))));
    }
    strokes
}

struct Walker<'a> {
    /// The hub comes after these.
    points: &'a [DVec2],
    /// For each point, the far ends of its edges that have not been walked.
    unused: Vec<Vec<usize>>,
}

impl Walker<'_> {
    fn link(&mut self, [a, b]: [usize; 2]) {
        self.unused[a].push(b);
        self.unused[b].push(a);
    }

    fn round_trip(&mut self, start: usize) -> Vec<usize> {
        let mut trip = Vec::new();
        let mut open = vec![start];
        while let Some(&here) = open.last() {
            match self.step(open.iter().nth_back(1).copied(), here) {
                Some(next) => open.push(next),
                None => trip.extend(open.pop()),
            }
        }
        trip
    }

    /// Takes the edge that turns least, so that a trunk stays one stroke and a crossing is drawn as one.
    fn step(&mut self, before: Option<usize>, here: usize) -> Option<usize> {
        let hub = self.points.len();
        if here == hub {
            // The hub's list is too long to search, so links that were walked toward it are skipped only now.
            while let Some(next) = self.unused[hub].pop() {
                if self.remove(next, hub) {
                    return Some(next);
                }
            }
            return None;
        }
        let direction = |point: usize| Some((*self.points.get(point)? - self.points[here]).normalize());
        let back = before.and_then(direction).unwrap_or_default();
        let turn = |&point: &usize| direction(point).map_or(f64::INFINITY, |direction| direction.dot(back));
        let next = self.unused[here].iter().copied().min_by(|a, b| turn(a).total_cmp(&turn(b)))?;
        self.remove(here, next);
        if next != hub {
            self.remove(next, here);
        }
        Some(next)
    }

    /// Returns whether the edge was unused.
    fn remove(&mut self, from: usize, to: usize) -> bool {
        let place = self.unused[from].iter().position(|&end| end == to);
        place.map(|place| self.unused[from].swap_remove(place)).is_some()
    }
}

/// Leaves out the points at which a stroke runs straight on.
fn corners(points: impl Iterator<Item = DVec2>) -> Stroke {
    /// In radians.
    const LEAST_TURN: f64 = 1e-6;

    let mut stroke = Stroke::new();
    for point in points {
        if let [.., before, last] = stroke[..]
            && (last - before).normalize().distance((point - last).normalize()) < LEAST_TURN
        {
            stroke.pop();
        }
        stroke.push(point);
    }
    stroke
}
