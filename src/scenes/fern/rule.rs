//! The rule of a system: each map as the frame into which it takes the whole figure.

use std::sync::Arc;

use bevy::{
    math::{DAffine2, DAffine3, DMat2, DVec3},
    prelude::Single,
};
use fiddlehead::{
    Affine, Attractor, Bounds, Ifs, Map, MapFrame, MapTable, Perspective, Rule, RuleEdit, RulePart, Stage,
    TintedIfs,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    Fern,
    living::{Living, ShownSystem},
    settings::{COLUMNS, MAPS, READING, TONES, WEIGHTS},
};

/// A map that stretched some length by more than this would barely settle, or not at all.
const MAX_STRETCH: f64 = 0.98;

pub(super) fn offer(fern: Single<&Fern>, living: Option<Single<&mut Living>>, mut stage: Stage) {
    let Some(system) = stage.wants_rule().then(|| fern.system.tinted()).flatten() else { return };
    let shown = living
        .map_or(ShownSystem { system, bends: Vec::new() }, |mut living| living.shown_system(stage.time()));
    let bounds = stage.framed_bounds();
    stage.offer_rule(|| in_plane(shown, bounds));
}

/// The settings of a system whose maps are written out.
fn own_system(system: &TintedIfs) -> RuleEdit {
    let [maps, tones] = written(system);
    RuleEdit::set(&MAPS, maps)
        .and(&TONES, tones)
        .and(&WEIGHTS, "auto")
        .and(&COLUMNS, "auto")
        .and(&READING, "auto")
}

fn in_plane(shown: ShownSystem, framed: Bounds) -> Rule {
    /// A figure that is a line still has frames.
    const MIN_ASPECT: f64 = 0.1;

    let least = Bounds::around([framed.center()]).grown(framed.size().max_element() * MIN_ASPECT / 2.0);
    let bounds = framed.union(least);
    let shown = Arc::new(shown);
    let shares = shares(shown.system.maps());
    let part = |(index, map): (usize, &Map)| {
        let frame = MapFrame { bounds, map: map.affine };
        let part = frame.outline(numbered(index, shares[index], shown.system.tones()[index]));
        let (for_points, for_edits) = (shown.clone(), shown.clone());
        let part = part.with_label(frame.map.transform_point2(bounds.center()), (index + 1).to_string());
        let part =
            part.making(move || for_points.system.ifs().map_or(Vec::new(), |ifs| image(&ifs, frame.map)));
        frame.add_handles(part, move |map| Ok(own_system(&for_edits.with_map(index, map)?)))
    };
    Rule::new(shown.system.maps().iter().enumerate().map(part)).with_note(
        "Each map shrinks the whole figure into one frame. Drag a square to move a frame, a disc to turn and scale \
         it, or a diamond to stretch it.",
    )
}

/// The maps of a system in space, as boxes. `sample` are points of its figure.
pub fn in_space(maps: &[Map<DAffine3>], sample: &[DVec3], perspective: Perspective) -> Rule {
    /// A way along all twelve edges, by corners whose bits say which side they are on.
    const EDGES: [u8; 16] = [0, 1, 3, 2, 0, 4, 5, 1, 5, 7, 3, 7, 6, 2, 6, 4];

    let (low, high) =
        sample.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &point| (low.min(point), high.max(point)));
    let corner = |bits: u8| DVec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), high, low);
    let (shares, all) = (shares(maps), Arc::<[_]>::from(maps));
    let part = |(index, &Map { affine, .. }): (usize, &Map<_>)| {
        let seen = move |point| perspective.flatten(Affine::apply(&affine, point));
        let all = all.clone();
        let points = move || {
            let points = Ifs::new(&all).map_or(Vec::new(), |ifs| image(&ifs, affine));
            points.into_iter().map(|point| perspective.flatten(point)).collect()
        };
        numbered(index, shares[index], index as f32 / (maps.len() - 1).max(1) as f32)
            .with_line(EDGES.map(corner).map(seen))
            .with_label(seen(low.midpoint(high)), (index + 1).to_string())
            .making(points)
    };
    Rule::new(maps.iter().enumerate().map(part)).with_note("Each map shrinks the whole figure into one box.")
}

fn numbered(index: usize, share: f64, tone: f32) -> RulePart {
    RulePart::new(
        format!("Map {} is picked {:.0} times in 100, and makes the lit part.", index + 1, share * 100.0),
        tone,
    )
}

/// Points of the copy of the figure that one map makes.
fn image<A: Affine>(ifs: &Ifs<A>, map: A) -> Vec<A::Point> {
    let mut points = Vec::new();
    ifs.play(&ChaCha8Rng::seed_from_u64(0), 300..150_000, |point, _| points.push(map.apply(point)));
    points
}

/// How often the game really picks each map: the last takes whatever the others leave.
fn shares<A>(maps: &[Map<A>]) -> Vec<f64> {
    let (mut sum, mut taken) = (0.0, 0.0);
    let share = |(index, map): (usize, &Map<A>)| {
        sum += map.probability;
        let reach = if index + 1 == maps.len() { 1.0 } else { f64::clamp(sum, taken, 1.0) };
        reach - std::mem::replace(&mut taken, reach)
    };
    maps.iter().enumerate().map(share).collect()
}

/// The most by which a matrix lengthens anything: its larger singular value.
fn stretch(DMat2 { x_axis, y_axis }: DMat2) -> f64 {
    ((x_axis - y_axis.perp()).length() + (x_axis + y_axis.perp()).length()) / 2.0
}

/// To six digits, so that links and recipes stay short.
fn rounded(number: f64) -> f64 {
    format!("{number:.5e}").parse::<f64>().unwrap_or(number) + 0.0
}

impl ShownSystem {
    /// The system, without the wind, in which a map is replaced. That map is picked more often if its frame grows.
    fn with_map(&self, index: usize, affine: DAffine2) -> Result<TintedIfs, String> {
        /// A map with no area still needs its points.
        const MIN_AREA: f64 = 0.01;

        let mut maps = self.system.maps().to_vec();
        let before = std::mem::replace(&mut maps[index].affine, affine);
        if stretch(affine.matrix2) > MAX_STRETCH.max(stretch(before.matrix2) * (1.0 + 1e-9)) {
            return Err(
                "A map has to shrink the figure, or the points would fly off and never settle.".into()
            );
        }
        let area = |affine: DAffine2| affine.matrix2.determinant().abs().max(MIN_AREA);
        let mut weights = shares(&maps);
        weights[index] *= area(affine) / area(before);
        let total: f64 = weights.iter().sum();
        maps.iter_mut().zip(weights).for_each(|(map, weight)| map.probability = weight / total);

        let system =
            TintedIfs::new(&maps, self.system.tones()).bent(|index| -self.bends.get(index).unwrap_or(&0.0));
        let ifs = system.ifs().map_err(|error| error.to_string())?;
        Attractor::find_roughly(ifs).map_err(|error| format!("That would leave no figure: {error}."))?;
        Ok(system)
    }
}

/// The values of the settings `maps` and `tones` for a system.
pub fn written(system: &TintedIfs) -> [String; 2] {
    let short = |map: &Map| Map {
        affine: DAffine2::from_cols_array(&map.affine.to_cols_array().map(rounded)),
        probability: rounded(map.probability),
    };
    let tones: Vec<_> = system.tones().iter().map(|tone| ((tone * 1e3).round() / 1e3).to_string()).collect();
    [MapTable::Plane(system.maps().iter().map(short).collect()).to_string(), tones.join(",")]
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec2;

    use super::*;

    fn halves() -> ShownSystem {
        let maps = [0.0, 0.5].map(|x| Map::from_row([0.5, 0.0, 0.0, 0.5, x, 0.0, 0.5]));
        ShownSystem { system: TintedIfs::new(&maps, &[]), bends: Vec::new() }
    }

    #[test]
    fn a_map_that_does_not_shrink_every_length_is_refused() {
        // A shear keeps areas and has no eigenvalue above 0.8, yet lengthens a diagonal by a fifth.
        let shear = DAffine2::from_cols_array(&[0.8, 0.0, 0.7, 0.8, 0.0, 0.0]);
        assert!(halves().with_map(0, shear).unwrap_err().contains("has to shrink"));
        assert!(halves().with_map(0, DAffine2::from_scale(DVec2::splat(0.97))).is_ok());
    }

    #[test]
    fn a_frame_of_a_quarter_of_the_area_is_picked_a_quarter_as_often() {
        let system = halves().with_map(0, DAffine2::from_scale(DVec2::splat(0.25))).unwrap();
        assert_eq!(written(&system), ["0.25 0.0 0.0 0.25 0.0 0.0 0.2; 0.5 0.0 0.0 0.5 0.5 0.0 0.8", "0,1"]);
    }
}
