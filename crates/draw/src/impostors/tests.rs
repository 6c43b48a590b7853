//! Pictures of impostors against samples that are far finer than any renderer's.

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Attractor, Bounds, Chord, Curve, Ifs, Map, Reverse, Splitting};
use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Impostors;
use crate::{
    ChaosGame, CloudShape, CurveShapes, Fidelity, Lens, LimitCurves, Palette, PlaneCloud, PlaneCurve,
    PointCloud, cpu, kinds::summed::Summed,
};

const SIDE: usize = 160;

fn lens_on(bounds: Bounds) -> Lens {
    let size = DVec2::splat(SIDE as f64);
    Lens::fitting(bounds, size * 0.8, size)
}

fn curves(degrees: &[f64]) -> (Arc<Curve>, LimitCurves) {
    let curve = Arc::new(Curve::of(degrees, Reverse::None));
    let plane = PlaneCurve { roots: [curve.root()].into(), curve: curve.clone(), inset: None };
    (curve, LimitCurves { shapes: CurveShapes::Plane(vec![plane]), front: 1.0 })
}

fn endless_cloud(attractor: Arc<Attractor>) -> (PointCloud, Lens) {
    let lens = lens_on(attractor.bounds());
    let plane = PlaneCloud { roots: [attractor.root()].into(), attractor, is_moving: true };
    let game = ChaosGame { rng: ChaCha8Rng::seed_from_u64(1), count: u64::MAX, final_count: u64::MAX };
    (PointCloud::new(CloudShape::Plane(plane), game), lens)
}

fn attractor(rows: &[[f64; 7]]) -> Option<Arc<Attractor>> {
    let maps: Vec<_> = rows.iter().copied().map(Map::from_row).collect();
    Attractor::find(Ifs::new(&maps).ok()?).ok().map(Arc::new)
}

/// The mass in each pixel.
struct Masses(Vec<f64>);

impl Masses {
    fn drawn(content: impl Summed, lens: Lens) -> Self {
        let pixels = cpu::reference(&content, lens, Palette::built_in()[0].clone(), Fidelity::Draft);
        Self(pixels.iter().map(|pixel| pixel.w.into()).collect())
    }

    fn empty() -> Self {
        Self(vec![0.0; SIDE * SIDE])
    }

    fn add(&mut self, at: DVec2, mass: f64) {
        let at = at * DVec2::new(1.0, -1.0) + (SIDE as f64 - 1.0) / 2.0;
        for step in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
            let pixel = at.floor() + step;
            if pixel.min_element() >= 0.0 && pixel.max_element() < SIDE as f64 {
                self.0[pixel.y as usize * SIDE + pixel.x as usize] +=
                    mass * (1.0 - (at - pixel).abs()).element_product();
            }
        }
    }

    /// The share of the mass that would have to move to make one into the other.
    fn misplaced(&self, other: &Self) -> f64 {
        let totals = [self, other].map(|masses| masses.0.iter().sum::<f64>());
        self.0.iter().zip(&other.0).map(|(a, b)| (a / totals[0] - b / totals[1]).abs()).sum::<f64>() / 2.0
    }
}

#[test]
fn curves_have_their_mass_where_it_belongs_however_slowly_they_shrink() {
    let long: Vec<_> = (0..128).map(|index| f64::from(index * 37 % 13) * 10.0 - 55.0).collect();
    for degrees in [
        &[30.0, -30.0, -60.0, 60.0][..],
        &[45.0],
        &[75.0, -15.0, 60.0, -45.0, 30.0],
        &[45.0, 85.0],
        &[45.0, 88.0],
        &[2.0],
        &[89.9, -45.0],
        &long,
    ] {
        let (curve, limit) = curves(degrees);
        let lens = lens_on(Bounds::around(curve.sample(curve.first(), 200_000.0)));
        let mut exact = Masses::empty();
        let is_fine = |chord: &fiddlehead_maths::curve::Segment| chord.length_squared() < 0.2 * 0.2;
        curve.walk(lens.project_piece(curve.root()), u32::MAX, 0.0, is_fine, |chord, _| {
            exact.add(chord.at(0.5), chord.length_squared())
        });

        assert!(
            Impostors::default().of_curves(&limit, lens, &Palette::built_in()[0]).is_some(),
            "{degrees:?}"
        );
        let misplaced = Masses::drawn(limit, lens).misplaced(&exact);
        assert!(misplaced < 0.05, "{degrees:?}: {misplaced}");
    }
}

#[test]
fn squashed_and_flattened_pieces_have_their_mass_where_it_belongs() {
    let fern = fiddlehead_maths::ifs::FERN;
    let sheared = [
        [0.6, 0.3, 0.0, 0.2, 0.0, 0.0, 0.3],
        [0.1, -0.5, 0.2, 0.5, 1.0, 0.2, 0.4],
        [-0.5, 0.0, 0.3, 0.1, 0.4, 1.0, 0.3],
    ];
    let flattened = [[0.5, 0.2, 0.25, 0.1, 0.0, 0.0, 0.3], [0.6, -0.5, 0.5, 0.6, 1.0, 0.0, 0.7]];
    for rows in [&fern[..], &sheared, &flattened] {
        let attractor = attractor(rows).unwrap();
        let (cloud, lens) = endless_cloud(attractor.clone());
        let mut exact = Masses::empty();
        attractor.ifs().play(&cloud.rng, 100..4_000_000, |point, _| exact.add(lens.project(point), 1.0));

        assert!(Impostors::default().of_cloud(&cloud, lens, &Palette::built_in()[0]).is_some(), "{rows:?}");
        let misplaced = Masses::drawn(cloud, lens).misplaced(&exact);
        assert!(misplaced < 0.07, "{rows:?}: {misplaced}");
    }
}

#[test]
fn a_figure_that_stays_is_painted_only_until_it_has_every_size() {
    let (curve, limit) = curves(&[30.0, -30.0, -60.0, 60.0]);
    let whole = lens_on(Bounds::around(curve.vertices(12)));
    let mut impostors = Impostors::default();
    let mut zoom_in = || -> u64 {
        let lenses = (0..40).map(|step| Lens { scale: whole.scale * 1.02f64.powi(step), ..whole });
        lenses
            .map(|lens| impostors.of_curves(&limit, lens, &Palette::built_in()[0]).unwrap().painted_samples)
            .sum()
    };
    let painted = [(); 3].map(|()| zoom_in());
    assert!(painted[0] > 0 && painted[2] == 0, "{painted:?}");
}

#[test]
fn maps_that_barely_shrink_are_left_to_samples() {
    let rows = [[0.97, 0.1, -0.1, 0.97, 1.0, 0.0, 0.5], [0.97, -0.2, 0.2, 0.97, -1.0, 0.0, 0.5]];
    let (cloud, lens) = endless_cloud(attractor(&rows).unwrap());
    assert!(Impostors::default().of_cloud(&cloud, lens, &Palette::built_in()[0]).is_none());
    assert!(Masses::drawn(cloud, lens).0.iter().any(|&mass| mass > 0.0));
}

fn assert_shows_something(masses: &Masses) {
    assert!(
        masses.0.iter().all(|mass| mass.is_finite() && *mass >= 0.0)
            && masses.0.iter().any(|&mass| mass > 0.3)
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn any_list_gives_a_picture(
        degrees in prop::collection::vec(prop_oneof![-90.0..90.0, -1.0..1.0, -1e-6..1e-6, 89.0..91.0, Just(0.0), Just(90.0)], 1..6),
    ) {
        let lens = lens_on(Bounds::around([DVec2::new(-1.0, -1.5), DVec2::new(2.0, 1.5)]));
        assert_shows_something(&Masses::drawn(curves(&degrees).1, lens));
    }

    #[test]
    fn any_maps_give_a_picture(rows in prop::collection::vec(prop::array::uniform7(prop_oneof![4 => -0.7..0.7, 1 => Just(0.0)]), 2..5)) {
        let rows: Vec<_> = rows.iter().map(|&[a, b, c, d, e, f, _]| [a, b, c, d, e, f, 1.0 / rows.len() as f64]).collect();
        if let Some((cloud, lens)) = attractor(&rows).map(endless_cloud) {
            assert_shows_something(&Masses::drawn(cloud, lens));
        }
    }
}
