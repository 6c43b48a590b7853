//! Finds the places at which a close view of a figure is full of structure.
//!
//! Points of the figure are dropped on a grid. A view scores by its *fill*, the share of it that has some of the
//! figure nearby, and by its *detail*, which is high where lit and empty cells mix.

use glam::{DVec2, IVec2};

use crate::{Bounds, PathHash};

/// Cells along the longer side of the figure.
const GRID: i32 = 112;
/// The magnifications that are tried, against a view that just holds the figure.
const ZOOMS: [f64; 6] = [1.35, 1.7, 2.15, 2.7, 3.4, 4.3];
/// "Nearby" is within a square, of which so many fit along the view's shorter side.
const BLOCKS: f64 = 9.0;

/// What a close view looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// As much of the figure as possible, from about one place.
    Body,
    /// The boundary, along which the view moves.
    Edge,
}

/// The way of a close view.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CloseUp {
    /// The control points of a Bézier curve that its centre follows.
    pub centers: [DVec2; 4],
    /// The view's height, in the figure's units.
    pub height: f64,
}

impl CloseUp {
    /// `figures` has points of the figure at four times on the way, and `aspect` is the view's width over its height.
    /// `depth` is the share of the magnifications that may be used. `None` if the figure has no extent.
    pub fn find(
        figures: &[Vec<DVec2>; 4],
        subject: Subject,
        aspect: f64,
        depth: f64,
        hash: PathHash,
    ) -> Option<Self> {
        /// Of two views that are as good, the wider is taken.
        const ZOOM_COST: f64 = 0.14;
        const SIDE_PREFERENCE: f64 = 0.12;

        let bounds = Bounds::around(figures.iter().flatten().copied());
        let cell = Some(bounds.size().max_element() / f64::from(GRID))
            .filter(|cell| cell.is_normal() && *cell > 0.0)?;
        let lit = figures.each_ref().map(|points| Sums::of_points(points, bounds, cell));
        let whole_height = bounds.size().y.max(bounds.size().x / aspect);
        let view_at = |zoom: f64| DVec2::new(aspect, 1.0) * whole_height / zoom / cell;

        // The seed chooses among places that are about as good.
        let side = DVec2::from_angle(std::f64::consts::TAU * f64::from(hash.fraction()));
        let middle = bounds.size() / cell / 2.0;
        let tried = &ZOOMS[..((ZOOMS.len() as f64 * depth).ceil() as usize).clamp(1, ZOOMS.len())];
        // The widest view leaves no room to glide in.
        let firsts =
            tried.iter().skip(usize::from(subject == Subject::Edge && tried.len() > 1)).map(|&zoom| {
                let preference = |at: DVec2| 1.0 + SIDE_PREFERENCE * side.dot(at - middle) / f64::from(GRID);
                let (at, score) = best_place(&lit[0], view_at(zoom), subject, preference);
                (zoom, at, score / zoom.powf(ZOOM_COST))
            });
        let (zoom, first, _) = firsts.max_by(|a, b| a.2.total_cmp(&b.2))?;

        let view = view_at(zoom);
        let stride = view.min_element() * if subject == Subject::Edge { 0.3 } else { 0.09 };
        let mut places = [first; 4];
        for index in 1..places.len() {
            let last = places[index - 1];
            let heading = (last - places[index.max(2) - 2]).normalize_or_zero();
            let preference = |at: DVec2| {
                let step = at - last;
                (1.1 + heading.dot(step.normalize_or_zero())).powi(2)
                    / (1.0 + (2.0 * step.length() / stride - 2.0).powi(2))
            };
            places[index] = best_place(&lit[index], view, subject, preference).0;
        }
        Some(Self { centers: places.map(|at| bounds.min + at * cell), height: whole_height / zoom })
    }

    /// A view of the lower part of a figure, which moves past it from one side to the other.
    pub fn past_foot(bounds: Bounds, aspect: f64, hash: PathHash) -> Self {
        /// Shares of the figure's height.
        const HEIGHT: f64 = 0.66;
        const BELOW_FOOT: f64 = 0.01;
        const TRAVEL: f64 = 0.75;

        let tall = bounds.size().y;
        let height = HEIGHT * tall.min(bounds.size().max_element() * 1.5 / aspect.max(1.0));
        let middle = DVec2::new(bounds.center().x, bounds.min.y - BELOW_FOOT * tall + height / 2.0);
        let travel = TRAVEL * tall * aspect.min(1.0) * if hash.fraction() < 0.5 { 1.0 } else { -1.0 };
        Self { centers: [-3.0, -1.0, 1.0, 3.0].map(|step| middle + DVec2::X * travel * step / 6.0), height }
    }

    /// The centre of the view, a share of the way along.
    pub fn center(&self, along: f64) -> DVec2 {
        let [a, b, c, d] = self.centers;
        let [first, second, third] = [a.lerp(b, along), b.lerp(c, along), c.lerp(d, along)];
        first.lerp(second, along).lerp(second.lerp(third, along), along)
    }
}

/// The best centre for a view of this size, in cells, and its score. `preference` weighs each centre.
fn best_place(lit: &Sums, view: DVec2, subject: Subject, preference: impl Fn(DVec2) -> f64) -> (DVec2, f64) {
    let block = DVec2::splat(view.min_element() / BLOCKS).max(DVec2::splat(2.0));
    let shares: Vec<_> = lit.centers().map(|at| lit.mean(at, block)).collect();
    let fill = Sums::new(lit.size, shares.iter().map(|&share| f64::from(share > 0.0)));
    let detail = Sums::new(lit.size, shares.iter().map(|share| 4.0 * share * (1.0 - share)));
    let least_detail = if subject == Subject::Edge { 0.15 } else { 2.0 };
    let score = |at| fill.mean(at, view).powi(2) * (least_detail + detail.mean(at, view)) * preference(at);
    lit.centers().map(|at| (at, score(at))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// For each corner of a grid, the sum of the cells below it and to its left. Any box's sum follows from four.
struct Sums {
    size: IVec2,
    sums: Vec<f64>,
}

impl Sums {
    /// The values run row by row.
    fn new(size: IVec2, mut values: impl Iterator<Item = f64>) -> Self {
        let stride = size.x as usize + 1;
        let mut sums = vec![0.0; stride * (size.y as usize + 1)];
        for row in 1..=size.y as usize {
            let mut in_row = 0.0;
            for (index, value) in (row * stride + 1..(row + 1) * stride).zip(&mut values) {
                in_row += value;
                sums[index] = sums[index - stride] + in_row;
            }
        }
        Self { size, sums }
    }

    /// A cell is 1 if it has a point.
    fn of_points(points: &[DVec2], bounds: Bounds, cell: f64) -> Self {
        let size = (bounds.size() / cell).as_ivec2() + 1;
        let mut cells = vec![0.0; size.element_product() as usize];
        for point in points {
            let at = ((*point - bounds.min) / cell).as_ivec2().clamp(IVec2::ZERO, size - 1);
            cells[(at.y * size.x + at.x) as usize] = 1.0;
        }
        Self::new(size, cells.into_iter())
    }

    fn centers(&self) -> impl Iterator<Item = DVec2> + use<> {
        let size = self.size;
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| IVec2::new(x, y).as_dvec2() + 0.5))
    }

    /// Over a box, in which all that lies beyond the grid is 0.
    #[inline]
    fn mean(&self, center: DVec2, size: DVec2) -> f64 {
        let size = size.as_ivec2().max(IVec2::ONE);
        let start = center.as_ivec2() - size / 2;
        let [low, high] = [start, start + size].map(|corner| corner.clamp(IVec2::ZERO, self.size));
        let at = |x: i32, y: i32| self.sums[(y * (self.size.x + 1) + x) as usize];
        (at(high.x, high.y) - at(low.x, high.y) - at(high.x, low.y) + at(low.x, low.y))
            / size.as_dvec2().element_product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A ring from radius 0.4 to 1, as points.
    fn ring() -> Vec<DVec2> {
        let all = (-150..150).flat_map(|x| (-150..150).map(move |y| IVec2::new(x, y).as_dvec2() / 150.0));
        all.filter(|point| (0.4..1.0).contains(&point.length())).collect()
    }

    #[test]
    fn a_close_view_of_any_shape_keeps_to_the_figure_and_not_to_its_hole() {
        for (seed, aspect) in [16.0 / 9.0, 1.0, 9.0 / 19.5, 32.0 / 9.0].into_iter().enumerate() {
            let figures = [(); 4].map(|()| ring());
            let found = CloseUp::find(&figures, Subject::Body, aspect, 1.0, PathHash(seed as u64)).unwrap();
            for along in [0.0, 0.5, 1.0] {
                let view = DVec2::new(aspect, 1.0) * found.height;
                let probes =
                    (0..100).map(|probe| (IVec2::new(probe % 10, probe / 10).as_dvec2() - 4.5) / 10.0);
                let on_ring =
                    |probe: &DVec2| (0.4..1.0).contains(&(found.center(along) + *probe * view).length());
                assert!(probes.filter(on_ring).count() >= 65, "{aspect}: {found:?}");
            }
        }
    }

    #[test]
    fn a_glide_moves_on_and_a_figure_with_no_extent_has_no_close_view() {
        let found = CloseUp::find(&[(); 4].map(|()| ring()), Subject::Edge, 1.5, 1.0, PathHash(1)).unwrap();
        assert!(found.center(0.0).distance(found.center(1.0)) > 0.5 * found.height);
        for points in [vec![], vec![DVec2::ONE]] {
            assert_eq!(
                CloseUp::find(&[(); 4].map(|()| points.clone()), Subject::Body, 1.0, 1.0, PathHash(1)),
                None
            );
        }
    }
}
