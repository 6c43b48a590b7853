//! What a turtle draws.

use glam::DVec3;

use crate::direction;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Width {
    /// The system says nothing of widths.
    Auto,
    /// A share of the width that the turtle started with.
    OfTrunk(f32),
    InModel(f32),
}

impl Width {
    pub fn times(self, factor: f32) -> Self {
        match self {
            Self::Auto => self,
            Self::OfTrunk(share) => Self::OfTrunk(share * factor),
            Self::InModel(width) => Self::InModel(width * factor),
        }
    }
}

/// A line, or a polygon that reaches from where it was opened to its farthest corner.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stroke {
    pub from: DVec3,
    pub to: DVec3,
    /// The number of the stroke that this one grows from.
    pub parent: Option<u32>,
    /// The turtle's colour index.
    pub colour: f32,
    pub width: Width,
    /// Its index in [`Strokes::polygons`].
    pub polygon: Option<u32>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Polygon {
    /// At least three.
    pub corners: Box<[DVec3]>,
    /// Its edges are strokes of their own.
    pub is_outlined: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Strokes {
    /// In the order in which the turtle finished them.
    pub all: Vec<Stroke>,
    pub polygons: Vec<Polygon>,
    /// If they are traced: for each, a number for the symbol of an early word that it descends from. They never fall.
    pub origins: Vec<u32>,
}

impl Strokes {
    /// Leaves out one that has fewer than three corners, as a leaf has before it grows.
    pub fn add_polygon(&mut self, start: Stroke, mut corners: Vec<DVec3>, is_outlined: bool) {
        /// Corners this close, as a share of the polygon's size, are one.
        const SAME_CORNER: f64 = 1e-9;

        let distance = |corner: &DVec3| corner.distance(start.from);
        let to =
            corners.iter().copied().max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(start.from);
        let is_same = |a: DVec3, b: DVec3| a.distance(b) <= SAME_CORNER * distance(&to);
        corners.dedup_by(|a, b| is_same(*a, *b));
        if corners.len() > 1 && is_same(corners[0], corners[corners.len() - 1]) {
            corners.pop();
        }
        if corners.len() >= 3 {
            self.all.push(Stroke { to, polygon: Some(self.polygons.len() as u32), ..start });
            self.polygons.push(Polygon { corners: corners.into(), is_outlined });
        }
    }

    pub fn turn_about_z(&mut self, degrees: f64) {
        let turn = direction(degrees);
        let ends = self.all.iter_mut().flat_map(|stroke| [&mut stroke.from, &mut stroke.to]);
        for point in ends.chain(self.polygons.iter_mut().flat_map(|polygon| &mut polygon.corners)) {
            *point = turn.rotate(point.truncate()).extend(point.z);
        }
    }

    pub fn extent(&self) -> Extent {
        Extent::of(self.all.iter().copied(), &self.polygons)
    }

    /// The lines, and the edges of the polygons that have none round them.
    pub fn segments(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let lines =
            self.all.iter().filter(|stroke| stroke.polygon.is_none()).map(|stroke| [stroke.from, stroke.to]);
        let edges = self.polygons.iter().filter(|polygon| !polygon.is_outlined).flat_map(
            |Polygon { corners, .. }| {
                corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
            },
        );
        lines.chain(edges)
    }
}

/// The box round a drawing, and the length of all its strokes.
#[derive(Debug, Clone, Copy)]
pub struct Extent {
    pub min: DVec3,
    pub max: DVec3,
    pub length: f64,
}

impl Extent {
    pub fn of(strokes: impl Iterator<Item = Stroke>, polygons: &[Polygon]) -> Self {
        let mut extent = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY, length: 0.0 };
        for Stroke { from, to, .. } in strokes {
            extent.include(from);
            extent.include(to);
            extent.length += from.distance(to);
        }
        polygons.iter().flat_map(|polygon| &polygon.corners).for_each(|&corner| extent.include(corner));
        extent
    }

    fn include(&mut self, point: DVec3) {
        self.min = self.min.min(point);
        self.max = self.max.max(point);
    }

    /// The longest side.
    pub fn size(self) -> f64 {
        (self.max - self.min).max_element()
    }

    /// Whether it is neither a point nor beyond what can be computed with.
    pub fn is_usable(self) -> bool {
        const USABLE: std::ops::Range<f64> = 1e-100..1e100;
        USABLE.contains(&self.length) && self.size() > USABLE.start && (self.max - self.min).is_finite()
    }
}
