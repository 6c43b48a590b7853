//! Function systems in the plane as values that can be bent and blended.
#![warn(missing_docs)]

use glam::{DAffine2, DMat2, DVec2};

use crate::{Affine, Ifs, Map, MapCountError};

/// The maps of a system in the plane, each with its tone.
///
/// ```
/// use fiddlehead::{Map, TintedIfs};
///
/// let halves = |shift: f64| {
///     let maps = [0.0, shift].map(|x| Map::from_row([0.5, 0.0, 0.0, 0.5, x, 0.0, 0.5]));
///     TintedIfs::new(&maps, &[0.0, 1.0])
/// };
/// assert_eq!(halves(1.0).morphed(&halves(3.0), 0.5), halves(2.0));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct TintedIfs {
    maps: Vec<Map>,
    tones: Vec<f32>,
}

impl TintedIfs {
    /// Maps that `tones` has none for are spread evenly over the palette.
    pub fn new(maps: &[Map], tones: &[f32]) -> Self {
        let even = |index: usize| index as f32 / maps.len().saturating_sub(1).max(1) as f32;
        let tones = (0..maps.len()).map(|index| tones.get(index).copied().unwrap_or(even(index)));
        Self { maps: maps.to_vec(), tones: tones.collect() }
    }

    /// Its maps.
    pub fn maps(&self) -> &[Map] {
        &self.maps
    }

    /// The tone of each map.
    pub fn tones(&self) -> &[f32] {
        &self.tones
    }

    /// The system, ready to play.
    ///
    /// # Errors
    /// If there are no maps, or more than 256.
    pub fn ifs(&self) -> Result<Ifs, MapCountError> {
        Ok(Ifs::new(&self.maps)?.with_tones(&self.tones))
    }

    /// Its maps in the order of their tones, so that tones which are spread evenly give much the same colours.
    pub fn maps_by_tone(&self) -> Vec<Map> {
        let mut pairs: Vec<_> = self.maps.iter().zip(&self.tones).collect();
        pairs.sort_by(|a, b| a.1.total_cmp(b.1));
        pairs.into_iter().map(|pair| *pair.0).collect()
    }

    /// The same maps with the likeliest first, so that a morph pairs like with like.
    #[must_use]
    pub fn sorted(self) -> Self {
        let mut pairs: Vec<_> = self.maps.into_iter().zip(self.tones).collect();
        pairs.sort_by(|a, b| b.0.probability.total_cmp(&a.0.probability));
        let (maps, tones) = pairs.into_iter().unzip();
        Self { maps, tones }
    }

    /// The system whose attractor is `factor` times as large.
    #[must_use]
    pub fn scaled(mut self, factor: f64) -> Self {
        self.maps.iter_mut().for_each(|map| map.affine.translation *= factor);
        self
    }

    /// Turns each map, given its index, so that the figure bends by about so many radians. A map that barely
    /// shrinks is applied many times over, and so is turned less. One that draws a stem is not turned, or the
    /// stem would break.
    #[must_use]
    pub fn bent(mut self, radians: impl Fn(usize) -> f64) -> Self {
        const MIN_SCALE: f64 = 1e-9;
        /// The area that a map keeps, against that of a similarity, from which it is turned in full.
        const FULL_BREADTH: f64 = 0.5;

        for (index, map) in self.maps.iter_mut().enumerate() {
            let scale = map.affine.scale().max(MIN_SCALE);
            let breadth = (map.affine.matrix2.determinant().abs() / (scale * scale * FULL_BREADTH)).min(1.0);
            let turn = radians(index) * (1.0 - scale).max(0.0) * breadth;
            map.affine.matrix2 = DMat2::from_angle(turn) * map.affine.matrix2;
        }
        self
    }

    /// The system `progress` of the way to another, from 0 to 1. Maps are paired in order, and the shorter
    /// list repeats some of its own. If the maps of both shrink, so do all on the way.
    #[must_use]
    pub fn morphed(&self, to: &Self, progress: f64) -> Self {
        let count = self.maps.len().max(to.maps.len());
        let pairs = self.repeated_to(count).zip(to.repeated_to(count));
        let blend = |((from, from_tone), (to, to_tone)): ((Map, f32), (Map, f32))| {
            let matrix = blend_matrices(from.affine.matrix2, to.affine.matrix2, progress);
            let shift = from.affine.translation.lerp(to.affine.translation, progress);
            let map = Map {
                affine: DAffine2::from_mat2_translation(matrix, shift),
                probability: from.probability + (to.probability - from.probability) * progress,
            };
            (map, from_tone + (to_tone - from_tone) * progress as f32)
        };
        let (maps, tones) = pairs.map(blend).unzip();
        Self { maps, tones }
    }

    /// Copies of a map follow one another and share its probability, so the orbit stays the same. The first
    /// map is repeated only if it is alone.
    fn repeated_to(&self, count: usize) -> impl Iterator<Item = (Map, f32)> {
        let last = self.maps.len().saturating_sub(1);
        let source = move |index: usize| (index * last).div_ceil((count - 1).max(1));
        (0..count).filter_map(move |index| {
            let Map { affine, probability } = *self.maps.get(source(index))?;
            let copies = (0..count).filter(|&other| source(other) == source(index)).count();
            Some((Map { affine, probability: probability / copies as f64 }, self.tones[source(index)]))
        })
    }
}

/// A matrix is z → αz + βz̄, with a turning part α and a mirroring part β. Blending the length and the angle of
/// each turns a map, where blending its entries would shrink it to a point on the way.
fn blend_matrices(from: DMat2, to: DMat2, progress: f64) -> DMat2 {
    let parts = |DMat2 { x_axis, y_axis }| [(x_axis - y_axis.perp()) / 2.0, (x_axis + y_axis.perp()) / 2.0];
    let blend = |from: DVec2, to: DVec2| {
        let length = from.length() + (to.length() - from.length()) * progress;
        let start = from.try_normalize().or(to.try_normalize()).unwrap_or(DVec2::X);
        let angle = to.try_normalize().map_or(0.0, |end| start.perp_dot(end).atan2(start.dot(end)));
        DVec2::from_angle(angle * progress).rotate(start) * length
    };
    let [turning, mirroring] = [0, 1].map(|part| blend(parts(from)[part], parts(to)[part]));
    DMat2::from_cols(turning + mirroring, (turning - mirroring).perp())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::ifs::FERN;

    fn orbit(system: &TintedIfs) -> Vec<DVec2> {
        let mut points = Vec::new();
        system.ifs().unwrap().play(&ChaCha8Rng::seed_from_u64(1), 0..500, |point, _| points.push(point));
        points
    }

    #[test]
    fn a_morph_begins_and_ends_on_the_orbits_of_its_two_systems() {
        let fern = TintedIfs::new(&FERN.map(Map::from_row), &[]).sorted();
        let rows = [[0.6, -0.6, 0.6, 0.6, 0.0, 0.0, 0.75], [-0.3, 0.0, 0.0, 0.3, 1.0, 0.0, 0.25]];
        let spiral = TintedIfs::new(&rows.map(Map::from_row), &[]);
        for (progress, end) in [(0.0, &fern), (1.0, &spiral)] {
            let morphed = orbit(&fern.morphed(&spiral, progress));
            assert!(morphed.iter().zip(orbit(end)).all(|(a, b)| a.abs_diff_eq(b, 1e-9)));
        }
    }

    #[test]
    fn bending_a_fern_turns_its_tip_and_leaves_its_stem() {
        let fern = TintedIfs::new(&FERN.map(Map::from_row), &[]);
        let bent = fern.clone().bent(|_| 0.1);
        assert!(bent.maps[0] == fern.maps[0] && bent.maps[1] != fern.maps[1]);
    }

    #[test]
    fn a_map_turns_on_its_way_and_keeps_its_size() {
        let [from, to] = [-1.2, 1.6].map(|angle| DMat2::from_angle(angle) * 0.9);
        assert!(blend_matrices(from, to, 0.5).abs_diff_eq(DMat2::from_angle(0.2) * 0.9, 1e-12));
    }
}
