use std::collections::BTreeSet;

use glam::{DVec2, IVec2};
use proptest::prelude::*;

use super::*;

const RED: Rgb = [200, 0, 0];

fn segments_along(points: &[(f64, f64)], colour: Rgb, kind: SegmentKind) -> Vec<Segment> {
    points
        .array_windows()
        .map(|ends: &[_; 2]| Segment { ends: ends.map(DVec2::from), colour, kind })
        .collect()
}

fn lines(paths: &[&[(f64, f64)]]) -> Vec<Segment> {
    paths.iter().flat_map(|points| segments_along(points, RED, SegmentKind::Line)).collect()
}

/// The strokes of one pen, in the segments' own units.
fn strokes_of(segments: &[Segment]) -> Vec<Stroke> {
    let graph = Graph::of(segments).unwrap();
    order::for_little_travel(strokes::join(&graph.points, &graph.edges))
}

fn ink(strokes: &[Stroke]) -> f64 {
    strokes.iter().flat_map(|stroke| stroke.array_windows()).map(|[a, b]| a.distance(*b)).sum()
}

#[test]
fn segments_that_overlap_in_part_or_nearly_touch_become_one_line() {
    let strokes = strokes_of(&lines(&[
        &[(0.0, 0.0), (3.0, 3.0)],
        &[(5.0, 5.0), (2.0, 2.0)],
        &[(1.0, 1.0), (4.0, 4.0)],
        &[(5.006, 5.0), (9.0, 5.0)],
    ]));
    assert_eq!(strokes, [[(0.0, 0.0), (5.0, 5.0), (9.0, 5.0)].map(DVec2::from)]);
}

#[test]
fn abutting_areas_keep_only_their_outline() {
    let square = |x, side| {
        let corners = [(x, 0.0), (x + side, 0.0), (x + side, side), (x, side), (x, 0.0)];
        segments_along(&corners, RED, SegmentKind::Border)
    };
    let strokes = strokes_of(&[square(0.0, 2.0), square(2.0, 1.0)].concat());
    assert_eq!((strokes.len(), ink(&strokes)), (1, 10.0));
}

#[test]
fn the_pen_does_not_come_back_for_a_stroke_that_it_has_passed() {
    // Nearest first from the corner takes the stroke at y = 0 and all to its right before the one at y = 9.
    let mut paths: Vec<_> =
        (0..6).map(|step| f64::from(2 * step)).map(|x| [(x, 0.0), (x + 1.0, 0.0)]).collect();
    paths.push([(0.0, 9.0), (0.0, 10.0)]);
    let strokes = strokes_of(&lines(&paths.iter().map(|path| &path[..]).collect::<Vec<_>>()));
    let travel: f64 = strokes.array_windows().map(|[a, b]| a[1].distance(b[0])).sum();
    assert_eq!(travel, 9.0 + 5.0);
}

#[test]
fn similar_colours_share_a_pen_and_the_lightest_comes_first() {
    let colours = [[0, 0, 90], [250, 220, 0], [0, 0, 120], [230, 220, 40]];
    let plot = |pens| {
        let row = |(y, colour)| {
            segments_along(&[(0.0, f64::from(y)), (3.0, f64::from(y))], colour, SegmentKind::Line)
        };
        Plot::new(Segments((0..).zip(colours).flat_map(row).collect()), "a4".parse().unwrap(), pens).unwrap()
    };
    let [yellow, blue] = &plot(2).layers[..] else { panic!("two pens") };
    assert!(yellow.colour[0] >= 230 && (90..=120).contains(&blue.colour[2]));
    assert_eq!([yellow.strokes.len(), blue.strokes.len(), plot(16).layers.len()], [2, 2, 4]);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    /// By Euler, a connected figure takes one stroke for each two odd points, and at least one.
    #[test]
    fn a_walk_on_a_grid_is_drawn_once_in_the_fewest_strokes(
        moves in prop::collection::vec((prop::sample::select(&[IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y][..]), 1..4), 1..80)
    ) {
        let mut corners = vec![IVec2::ZERO];
        corners.extend(moves.iter().scan(IVec2::ZERO, |at, &(way, steps)| { *at += way * steps; Some(*at) }));
        // A unit edge is named by twice its middle.
        let unit_edges = |corners: &[IVec2]| -> Vec<[i32; 2]> {
            let steps = |&[a, b]: &[IVec2; 2]| {
                (0..(b - a).abs().element_sum()).map(move |step| (2 * a + (b - a).signum() * (2 * step + 1)).into())
            };
            corners.array_windows().flat_map(steps).collect()
        };
        let expected: BTreeSet<_> = unit_edges(&corners).into_iter().collect();
        let is_odd = |point: &&[i32; 2]| {
            let ways = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
            ways.iter().filter(|&&way| expected.contains(&(2 * IVec2::from(**point) + way).to_array())).count() % 2 == 1
        };
        let odd_points = corners.iter().map(|corner| corner.to_array()).collect::<BTreeSet<_>>().iter().filter(is_odd).count();

        let path: Vec<_> = corners.iter().map(|corner| corner.as_dvec2().into()).collect();
        let strokes = strokes_of(&lines(&[&path]));
        let on_grid = |stroke: &Stroke| stroke.iter().map(|point| point.as_ivec2()).collect::<Vec<_>>();
        let mut drawn: Vec<_> = strokes.iter().flat_map(|stroke| unit_edges(&on_grid(stroke))).collect();
        drawn.sort_unstable();
        prop_assert_eq!(drawn, Vec::from_iter(expected.iter().copied()));
        prop_assert_eq!(strokes.len(), (odd_points / 2).max(1));
    }
}
