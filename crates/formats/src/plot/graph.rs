//! Finds where segments touch, and drops what is doubled.

use foldhash::HashMap;
use glam::{DVec2, IVec2};
use rstar::{AABB, Envelope, RTree, SelectionFunction, primitives::GeomWithData};

use super::{MAX_SEGMENTS, PlotError, Segment, SegmentKind};
use crate::Rgb;

/// Points within this many millimetres of each other, or of a segment, touch.
const TOLERANCE: f64 = 0.01;

/// A point with its index.
pub type IndexedPoint = GeomWithData<[f64; 2], usize>;

pub fn spatial_index(points: &[DVec2]) -> RTree<IndexedPoint> {
    RTree::bulk_load(points.iter().zip(0..).map(|(&at, index)| IndexedPoint::new(at.into(), index)).collect())
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    /// Indices of points.
    pub ends: [usize; 2],
    pub colour: Rgb,
}

/// No two edges overlap, and no point lies in the middle of an edge.
pub struct Graph {
    pub points: Vec<DVec2>,
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn of(segments: &[Segment]) -> Result<Self, PlotError> {
        let mut points = Points::default();
        let mut whole = EdgeCounts::default();
        for &Segment { ends, colour, kind } in segments {
            let count =
                Count { is_line: kind == SegmentKind::Line, borders: (kind == SegmentKind::Border).into() };
            whole.add(Edge { ends: ends.map(|end| points.index_of(end)), colour }, count);
        }
        let points = points.list;

        // Cut at every point on them, segments that overlap in part have equal pieces.
        let index = spatial_index(&points);
        let mut pieces = EdgeCounts::default();
        let mut piece_count = 0;
        let mut cuts = Vec::new();
        for (edge, count) in whole.drawn() {
            let [from, to] = edge.ends.map(|end| points[end]);
            let along = |point: usize| (points[point] - from).dot(to - from) / from.distance_squared(to);
            cuts.clear();
            cuts.extend(
                index.locate_with_selection_function(NearSegment { from, to }).map(|point| point.data),
            );
            cuts.retain(|&point| (0.0..=1.0).contains(&along(point)) && !edge.ends.contains(&point));
            cuts.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
            cuts.insert(0, edge.ends[0]);
            cuts.push(edge.ends[1]);
            cuts.array_windows().for_each(|&ends| pieces.add(Edge { ends, ..edge }, count));
            piece_count += cuts.len() - 1;
            if piece_count > 2 * MAX_SEGMENTS {
                return Err(PlotError::TooManySegments);
            }
        }
        Ok(Self { points, edges: pieces.drawn().map(|(edge, _)| edge).collect() })
    }

    pub fn length(&self, edge: Edge) -> f64 {
        self.points[edge.ends[0]].distance(self.points[edge.ends[1]])
    }
}

/// Gives points that touch one index.
#[derive(Default)]
struct Points {
    list: Vec<DVec2>,
    by_cell: HashMap<IVec2, usize>,
}

impl Points {
    fn index_of(&mut self, point: DVec2) -> usize {
        let cell = (point / TOLERANCE).round().as_ivec2();
        let in_neighbouring_cell = || {
            let cells = (-1..=1).flat_map(|x| (-1..=1).map(move |y| cell + IVec2::new(x, y)));
            cells
                .filter_map(|cell| self.by_cell.get(&cell))
                .find(|&&index| self.list[index].distance(point) <= TOLERANCE)
        };
        self.by_cell.get(&cell).or_else(in_neighbouring_cell).copied().unwrap_or_else(|| {
            self.by_cell.insert(cell, self.list.len());
            self.list.push(point);
            self.list.len() - 1
        })
    }
}

/// What has been drawn along an edge.
#[derive(Clone, Copy, Default)]
struct Count {
    is_line: bool,
    /// Borders that run the edge's way, less those that run against it.
    borders: i32,
}

/// Each edge once, in the order of first drawing, with the colour of the last.
#[derive(Default)]
struct EdgeCounts {
    list: Vec<(Edge, Count)>,
    by_ends: HashMap<[usize; 2], usize>,
}

impl EdgeCounts {
    fn add(&mut self, edge: Edge, count: Count) {
        let [from, to] = edge.ends;
        if from == to {
            return;
        }
        let index = *self.by_ends.entry([from.min(to), from.max(to)]).or_insert_with(|| {
            self.list.push((edge, Count::default()));
            self.list.len() - 1
        });
        let (kept, total) = &mut self.list[index];
        kept.colour = edge.colour;
        total.is_line |= count.is_line;
        total.borders += if kept.ends == edge.ends { count.borders } else { -count.borders };
    }

    fn drawn(self) -> impl Iterator<Item = (Edge, Count)> {
        self.list.into_iter().filter(|(_, count)| count.is_line || count.borders != 0)
    }
}

/// Selects the points that touch a segment.
struct NearSegment {
    from: DVec2,
    to: DVec2,
}

impl NearSegment {
    fn distance(&self, point: DVec2) -> f64 {
        let span = self.to - self.from;
        let along = ((point - self.from).dot(span) / span.length_squared()).clamp(0.0, 1.0);
        point.distance(self.from + span * along)
    }
}

impl SelectionFunction<IndexedPoint> for NearSegment {
    fn should_unpack_parent(&self, area: &AABB<[f64; 2]>) -> bool {
        let center = DVec2::from(area.center());
        self.distance(center) <= center.distance(area.upper().into()) + TOLERANCE
    }

    fn should_unpack_leaf(&self, point: &IndexedPoint) -> bool {
        self.distance((*point.geom()).into()) <= TOLERANCE
    }
}
