//! The attractor of a system: where it lies, and in the plane its parts as a tree.
#![warn(missing_docs)]

use std::sync::OnceLock;

use glam::{DAffine2, DAffine3, DMat2, DVec2, DVec3};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::{
    Affine, Bounds, Disc, Ifs, Piece, Tree,
    graph::{AnchoredSystem, lifted},
};

/// Points played to find an attractor's extent.
const SAMPLE_POINTS: u64 = 30_000;
const ROUGH_SAMPLE_POINTS: u64 = 4_000;
/// The first points may still be on their way to the attractor.
const SETTLING: u64 = 300;
/// An orbit that gets this far from the origin is not coming back.
const ESCAPE: f64 = 1e12;
const MIN_RELATIVE_SIZE: f64 = 1e-9;
const MIN_TONE_RANGE: f64 = 0.05;

/// Why a system has no figure to draw.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoAttractor {
    /// The maps do not shrink on average.
    #[error("its orbit escapes to infinity; the maps must shrink on average")]
    Escapes,
    /// All the maps have the same fixed point.
    #[error("its orbit collapses to a single point; it needs two maps with different fixed points")]
    Collapses,
}

/// A sample of a system's attractor, the same on every run.
fn sample_points<A: Affine>(ifs: &Ifs<A>, count: u64) -> Vec<(A::Point, f32)> {
    /// Such a map comes within 10⁻⁷ of its fixed point in 32 steps.
    const FAST_CONTRACTION: f64 = 0.57;

    let mut points = Vec::with_capacity(count as usize);
    let rng = ChaCha8Rng::seed_from_u64(0);
    ifs.play(&rng, SETTLING..count, |point, tone| points.push((point, tone)));
    // A map's fixed point is on the attractor, but so rarely visited that it could be left out of frame.
    let start = points[0];
    for step in ifs.steps.iter().filter(|step| step.share > 0.0 && step.affine.scale() < FAST_CONTRACTION) {
        points.push(((0..32).fold(start.0, |point, _| step.affine.apply(point)), start.1));
    }
    points
}

/// The interval that holds the values, less any far strays, which would leave the figure tiny.
fn extent(values: impl Iterator<Item = f64>) -> Result<(f64, f64), NoAttractor> {
    const VALUES_PER_OUTLIER: usize = 200;
    /// How far beyond the rest an outlier is still framed, as a share of their range.
    const OUTLIER_REACH: f64 = 0.4;

    let mut values: Vec<f64> = values.collect();
    if !values.iter().all(|value| value.abs() < ESCAPE) {
        return Err(NoAttractor::Escapes);
    }
    let outliers = values.len() / VALUES_PER_OUTLIER;
    let last = values.len() - 1;
    let mut ranked = |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    let low = ranked(outliers);
    let high = ranked(last - outliers);
    let reach = (high - low) * OUTLIER_REACH;
    Ok((ranked(0).max(low - reach), ranked(last).min(high + reach)))
}

/// The figure that an [`Ifs`] in the plane converges to.
///
/// ```
/// use fiddlehead::{Attractor, Ifs, Map};
///
/// let corners = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.5)];
/// let maps = corners.map(|(x, y)| Map::from_row([0.5, 0.0, 0.0, 0.5, x, y, 1.0 / 3.0]));
/// let triangle = Attractor::find(Ifs::new(&maps)?)?;
/// assert_eq!(triangle.bounds().size().round().to_array(), [1.0, 1.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Attractor {
    #[doc(hidden)]
    pub ifs: Ifs,
    #[doc(hidden)]
    pub system: AnchoredSystem,
    #[doc(hidden)]
    pub bounds: Bounds,
    sample: OnceLock<Vec<(DVec2, f32)>>,
    disc: Disc,
    /// The middle and the width of the range of tones that the points really take.
    tones: (f32, f32),
}

impl Attractor {
    /// The whole figure, in model coordinates.
    pub fn root(&self) -> AttractorPart {
        AttractorPart { affine: DAffine2::IDENTITY, log_share: 0.0, tone: 0.5 }
    }

    /// Measures the attractor, from a sample that is the same on every run.
    ///
    /// # Errors
    /// If the orbit escapes or collapses.
    pub fn find(ifs: Ifs) -> Result<Self, NoAttractor> {
        Self::measure(ifs, SAMPLE_POINTS)
    }

    /// The same from a smaller sample, which is quick enough for a system that changes in every frame.
    ///
    /// # Errors
    /// If the orbit escapes or collapses.
    pub fn find_roughly(ifs: Ifs) -> Result<Self, NoAttractor> {
        Self::measure(ifs, ROUGH_SAMPLE_POINTS)
    }

    fn measure(ifs: Ifs, count: u64) -> Result<Self, NoAttractor> {
        const SPARE_RADIUS: f64 = 1.15;

        let points = sample_points(&ifs, count);
        let (left, right) = extent(points.iter().map(|(point, _)| point.x))?;
        let (bottom, top) = extent(points.iter().map(|(point, _)| point.y))?;
        let bounds = Bounds { min: DVec2::new(left, bottom), max: DVec2::new(right, top) };
        let center = bounds.center();
        if bounds.size().length() < MIN_RELATIVE_SIZE * (1.0 + center.length()) {
            return Err(NoAttractor::Collapses);
        }
        let farthest = points.iter().map(|(point, _)| point.distance(center)).fold(0.0, f64::max);
        let (low, high) = extent(points.iter().map(|&(_, tone)| f64::from(tone)))?;
        let middle_tone = f64::midpoint(low, high) as f32;
        let in_space: Vec<_> = points.iter().map(|(point, _)| point.extend(0.0)).collect();
        Ok(Self {
            system: AnchoredSystem::new(ifs.branches(lifted), &in_space, middle_tone),
            ifs,
            bounds,
            sample: OnceLock::new(),
            // The survey misses the rarest points.
            disc: Disc { center, radius: farthest * SPARE_RADIUS },
            tones: (middle_tone, (high - low).max(MIN_TONE_RANGE) as f32),
        })
    }

    /// The system whose attractor this is.
    pub fn ifs(&self) -> &Ifs {
        &self.ifs
    }

    /// Points of the attractor, with their tones.
    pub fn sample(&self) -> &[(DVec2, f32)] {
        self.sample.get_or_init(|| sample_points(&self.ifs, SAMPLE_POINTS))
    }

    /// The box that holds the figure, less any far outliers.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Stretches a tone from [`Ifs::play`], so that those of the whole figure span the palette.
    pub fn spread_tone(&self, tone: f32) -> f32 {
        self.shading(&self.root(), 1.0)(tone)
    }

    /// The position in the palette of a point of `part` that the chaos game gave `tone`.
    pub fn shading(&self, part: &AttractorPart, unit: f64) -> impl Fn(f32) -> f32 + use<> {
        let (middle, width) = self.tones;
        let spread = part.spread(unit) / width;
        let base = part.tone - middle * spread;
        move |tone| base + tone * spread
    }
}

/// The figure that an [`Ifs`] in space converges to.
#[derive(Debug, Clone)]
pub struct SpaceAttractor {
    #[doc(hidden)]
    pub ifs: Ifs<DAffine3>,
    #[doc(hidden)]
    pub system: AnchoredSystem,
    /// Enough of its points to frame it by.
    pub sample: Vec<DVec3>,
    /// The lowest and highest tone that points take.
    tones: (f64, f64),
}

impl SpaceAttractor {
    /// Measures the attractor, from a sample that is the same on every run.
    ///
    /// # Errors
    /// If the orbit escapes or collapses.
    pub fn find(ifs: Ifs<DAffine3>) -> Result<Self, NoAttractor> {
        const THINNING: usize = 12;
        let points = sample_points(&ifs, SAMPLE_POINTS);
        let along = |axis: usize| extent(points.iter().map(|(point, _)| point[axis]));
        let [x, y, z] = [along(0)?, along(1)?, along(2)?];
        let low = DVec3::new(x.0, y.0, z.0);
        let high = DVec3::new(x.1, y.1, z.1);
        if low.distance(high) < MIN_RELATIVE_SIZE * (1.0 + low.length()) {
            return Err(NoAttractor::Collapses);
        }
        let sample = points.iter().rev().step_by(THINNING).map(|(point, _)| point.clamp(low, high)).collect();
        let tones = extent(points.iter().map(|&(_, tone)| tone.into()))?;
        let all: Vec<_> = points.iter().map(|&(point, _)| point).collect();
        let system =
            AnchoredSystem::new(ifs.branches(|map| map), &all, f64::midpoint(tones.0, tones.1) as f32);
        Ok(Self { ifs, system, sample, tones })
    }

    /// The system whose attractor this is.
    pub fn ifs(&self) -> &Ifs<DAffine3> {
        &self.ifs
    }

    /// A few thousand of its points, enough to frame it by.
    pub fn sample(&self) -> &[DVec3] {
        &self.sample
    }

    /// The position in the palette of a point that the chaos game gave `tone`.
    pub fn shading(&self) -> impl Fn(f32) -> f32 + use<> {
        let (low, high) = self.tones;
        let spread = (high - low).max(MIN_TONE_RANGE).recip() as f32;
        move |tone| (tone - low as f32) * spread
    }
}

/// The image of the whole attractor under a chain of maps.
#[derive(Debug, Clone, Copy)]
pub struct AttractorPart {
    #[doc(hidden)]
    pub affine: DAffine2,
    /// The logarithm of the share of all points that fall in this part.
    pub log_share: f64,
    tone: f32,
}

impl AttractorPart {
    /// A copy of a whole attractor, moved by `map`. Its points lie `density` times as thick as the original's,
    /// and its colours centre on `tone`.
    pub fn copy(map: DAffine2, density: f64, tone: f32) -> Self {
        let share = density * map.matrix2.determinant().abs();
        Self { affine: map, log_share: share.max(f64::MIN_POSITIVE).ln(), tone }
    }

    /// The map that takes the whole attractor to this part.
    pub fn map(&self) -> DAffine2 {
        self.affine
    }

    /// The greatest and least factors by which the part's map stretches a length.
    pub fn stretches(&self) -> (f64, f64) {
        let DMat2 { x_axis, y_axis } = self.affine.matrix2;
        let turning = (x_axis - y_axis.perp()).length();
        let mirroring = (x_axis + y_axis.perp()).length();
        (f64::midpoint(turning, mirroring), (turning - mirroring).abs() / 2.0)
    }

    fn spread(&self, unit: f64) -> f32 {
        (self.affine.scale() / unit).min(1.0) as f32
    }
}

impl Piece for AttractorPart {
    fn magnified(mut self, about: DVec2, factor: f64) -> Self {
        self.affine.translation = (self.affine.translation - about) * factor;
        self.affine.matrix2 *= factor;
        self
    }
}

impl Tree for Attractor {
    type Piece = AttractorPart;

    fn disc(&self, part: &AttractorPart) -> Disc {
        Disc { center: part.affine.apply(self.disc.center), radius: self.disc.radius * part.stretches().0 }
    }

    /// A part is an ellipse, often a thin one, so look for a gap across it as well as along the axes.
    fn meets(&self, part: &AttractorPart, window: Bounds) -> bool {
        let matrix = part.affine.matrix2;
        let offset = part.affine.apply(self.disc.center) - window.center();
        [DVec2::X, DVec2::Y, matrix.x_axis.perp(), matrix.y_axis.perp()].into_iter().all(|axis| {
            let reach = self.disc.radius * (matrix.transpose() * axis).length();
            offset.dot(axis).abs() <= reach + window.size().dot(axis.abs()) / 2.0
        })
    }

    /// Maps that stretch unevenly would, over many levels, draw every part out into a line.
    fn dive_weight(&self, part: &AttractorPart) -> f64 {
        let (most, least) = part.stretches();
        (least / most.max(f64::MIN_POSITIVE)).powi(2)
    }

    fn children(&self, part: &AttractorPart, unit: f64, mut each: impl FnMut(AttractorPart)) {
        let shade = self.shading(part, unit);
        for step in self.ifs.steps.iter().filter(|step| step.share > 0.0) {
            each(AttractorPart {
                affine: part.affine * step.affine,
                log_share: part.log_share + step.share.ln(),
                tone: shade(self.tones.0 * step.keep + step.add).rem_euclid(2.0),
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Map, ifs::FERN};

    fn find(rows: &[[f64; 7]]) -> Result<Attractor, NoAttractor> {
        let maps: Vec<_> = rows.iter().copied().map(Map::from_row).collect();
        Attractor::find(Ifs::new(&maps).unwrap())
    }

    #[test]
    fn the_fern_is_framed_whole() {
        let Bounds { min, max } = find(&FERN).unwrap().bounds;
        assert!(min.abs_diff_eq(DVec2::new(-2.182, 0.0), 0.08));
        assert!(max.abs_diff_eq(DVec2::new(2.656, 9.999), 0.08));
    }

    #[test]
    fn systems_with_nothing_to_show_are_told_apart() {
        assert_eq!(find(&[[1.5, 0.0, 0.0, 1.5, 1.0, 0.0, 1.0]]).err(), Some(NoAttractor::Escapes));
        assert_eq!(find(&[[0.5, 0.0, 0.0, 0.5, 1.0, 0.0, 1.0]]).err(), Some(NoAttractor::Collapses));
    }
}
