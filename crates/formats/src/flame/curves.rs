//! The colour curves of Fractorium and Apophysis.

use fiddlehead_maths::flame::{Dialect, grading::Curves};

use super::{ANY, account::Attributes};

const NAMES: [&str; 4] = ["overall_curve", "red_curve", "green_curve", "blue_curve"];
const STRAIGHT: [[f64; 2]; 2] = [[0.0; 2], [1.0; 2]];
/// Four points of Apophysis, each with x, y and a weight.
const UNTOUCHED: [f64; 12] = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];

/// `None` if they change nothing.
pub fn read(attributes: &mut Attributes, dialect: Dialect) -> Option<Curves> {
    let splines = NAMES.map(|name| points(attributes, name));
    if splines.iter().any(Option::is_some) {
        attributes.take("curves");
        let splines = splines.map(|points| points.unwrap_or(STRAIGHT.into()));
        let is_straight = |points: &Vec<[f64; 2]>| {
            points.iter().all(|[x, y]| x == y) && [points[0], points[points.len() - 1]] == STRAIGHT
        };
        return (!splines.iter().all(is_straight))
            .then(|| Curves::new(true, |index, value| spline(&splines[index], value)));
    }
    let numbers: [_; 4 * UNTOUCHED.len()] = attributes.array("curves", ANY)?;
    let curves = numbers.as_chunks().0;
    if curves == [UNTOUCHED; 4] {
        return None;
    }
    if dialect != Dialect::Apophysis {
        attributes.need("curves");
        return None;
    }
    Some(Curves::new(false, |index, value| bezier(&curves[index], value)))
}

/// Two or more, from left to right.
fn points(attributes: &mut Attributes, name: &str) -> Option<Vec<[f64; 2]>> {
    let numbers = attributes.numbers(name, ANY)?;
    let mut points = numbers.as_chunks().0.to_vec();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if numbers.len() % 2 == 1 || points.len() < 2 || points.array_windows().any(|[a, b]| a[0] == b[0]) {
        attributes.mistake(&format!("{name} needs two or more pairs of numbers, each with another x"));
        return Some(STRAIGHT.into());
    }
    Some(points)
}

/// Fractorium's is not the natural spline: the bend at each point depends only on its neighbours.
fn spline(points: &[[f64; 2]], x: f64) -> f64 {
    let last = points.len() - 1;
    let width = |piece: usize| points[piece + 1][0] - points[piece][0];
    let slope = |piece: usize| (points[piece + 1][1] - points[piece][1]) / width(piece);
    let bend = |point: usize| {
        if point == 0 || point == last {
            0.0
        } else {
            3.0 * (slope(point) - slope(point - 1)) / (width(point) + width(point - 1))
        }
    };
    let x = x.clamp(points[0][0], points[last][0]);
    let piece = points.partition_point(|point| point[0] <= x).clamp(1, last) - 1;
    let (t, width, left, right) = (x - points[piece][0], width(piece), bend(piece), bend(piece + 1));
    points[piece][1]
        + t * (slope(piece) - width * (2.0 * left + right) / 6.0
            + t * (left / 2.0 + t * (right - left) / (6.0 * width)))
}

fn bezier(numbers: &[f64; 12], u: f64) -> f64 {
    let shares = [(1.0 - u).powi(3), 3.0 * u * (1.0 - u).powi(2), 3.0 * u * u * (1.0 - u), u.powi(3)];
    let terms = shares
        .iter()
        .zip(numbers.as_chunks().0)
        .map(|(share, [_, y, weight])| (share * weight * y, share * weight));
    let (sum, weight) = terms.fold((0.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
    if weight == 0.0 { 0.0 } else { sum / weight }
}
