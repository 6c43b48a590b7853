//! flam3 itself judges its own variations, in `formats::flame`. These are the others, at points worked out on paper.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI};

use glam::DVec2;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Variation;
use crate::flame::{
    genome::{FlameMap, VariationPlace, WeightedVariation},
    program::{BATCH, Program, Registers},
};

fn used(name: &str, weight: f64, parameters: &[f64]) -> WeightedVariation {
    let mut used = WeightedVariation::new(Variation::named(name).unwrap(), weight);
    used.parameters[..parameters.len()].copy_from_slice(parameters);
    used
}

/// Many images of one point.
fn images(variations: Vec<WeightedVariation>, point: [f64; 2]) -> Vec<DVec2> {
    let program = Program::of(&FlameMap { variations, ..FlameMap::default() });
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let batch = |_| {
        let mut points = point.map(|coordinate| [coordinate; BATCH]);
        program.run(&mut points, BATCH, &mut Registers::default(), rng);
        (0..BATCH).map(move |index| DVec2::new(points[0][index], points[1][index]))
    };
    (0..100).flat_map(batch).collect()
}

#[test]
fn each_extra_variation_has_its_known_images() {
    for (name, parameters, point, expected) in [
        ("hemisphere", &[][..], [2.0, 2.0], &[[2.0 / 3.0; 2]][..]),
        ("spherical3D", &[], [0.0, 2.0], &[[0.0, 0.5]]),
        ("julia3D", &[], [-4.0, 0.0], &[[0.0, 2.0], [0.0, -2.0]]),
        ("julia3Dz", &[2.0], [9.0, 0.0], &[[3.0, 0.0], [-3.0, 0.0]]),
        ("curl3D", &[1.0, 1.0, 1.0], [1.0, 0.0], &[[2.0 / 6.0, -1.0 / 6.0]]),
        ("epispiral", &[2.0, 0.0, 3.0], [0.0, 5.0], &[[0.0, -4.0]]),
        ("glynnia", &[], [3.0, 4.0], &[[2.0, -1.0], [0.4, 0.2]]),
        ("crop", &[], [3.0, 0.5], &[[1.0, 0.5]]),
        ("crop", &[-1.0, -1.0, 1.0, 1.0, 0.0, 1.0], [3.0, 0.5], &[[0.0, 0.0]]),
        // A point on a bubble's rim stays on it, and one in a corner is outside.
        (
            "bwraps",
            &[2.0, 0.0, 1.0, 0.0, FRAC_PI_4],
            [2.0 - 1e-9, 1.0],
            &[[1.0 + FRAC_1_SQRT_2, 1.0 - FRAC_1_SQRT_2]],
        ),
        ("bwraps", &[2.0], [0.1, 0.1], &[[0.1, 0.1]]),
        ("log", &[2.0], [8.0, 0.0], &[[3.0, 0.0]]),
    ] {
        let images = images(vec![used(name, 1.0, parameters)], point);
        let is_near = |image: &DVec2, expected: &[f64; 2]| image.abs_diff_eq((*expected).into(), 1e-6);
        assert!(
            images.iter().all(|image| expected.iter().any(|known| is_near(image, known))),
            "{name}: {}",
            images[0]
        );
        assert!(expected.iter().all(|known| images.iter().any(|image| is_near(image, known))), "{name}");
    }
}

#[test]
fn each_extra_blur_has_its_known_mean_and_spread() {
    // The mean point, and the mean square of the distance from it.
    for (name, parameters, mean, spread) in [
        ("blur_circle", &[][..], [0.0, 0.0], 0.5),
        ("sineblur", &[], [0.0, 0.0], 0.5 - 2.0 / (PI * PI)),
        ("blur3D", &[], [0.0, 0.0], 1.0 / 6.0),
        ("blur_linear", &[2.0, PI / 2.0], [1.0, 1.0], 1.0 / 3.0),
        ("blur_zoom", &[2.0, 1.0, 1.0], [1.0, 1.0], 1.0 / 3.0),
    ] {
        let images = images(vec![used(name, 1.0, parameters)], [1.0, 0.0]);
        let found = images.iter().sum::<DVec2>() / images.len() as f64;
        let found_spread =
            images.iter().map(|image| image.distance_squared(found)).sum::<f64>() / images.len() as f64;
        assert!(
            found.abs_diff_eq(mean.into(), 0.02) && (found_spread / spread - 1.0).abs() < 0.05,
            "{name}: {found}, {found_spread}"
        );
    }
}

#[test]
fn variations_before_and_after_the_sum_take_the_last_result() {
    let placed = |place, name, weight| WeightedVariation { place, ..used(name, weight, &[]) };
    let [before, after] =
        [placed(VariationPlace::Before, "linear", 2.0), placed(VariationPlace::After, "spherical", 1.0)];
    let image = |variations| images(variations, [1.0, 0.0])[0].x;
    assert!(
        (image(vec![after, used("linear", 1.0, &[]), before.clone(), used("spherical", 4.0, &[])]) - 0.25)
            .abs()
            < 1e-9
    );
    assert_eq!([image(vec![before]), image(vec![])], [2.0, 0.0]);
    assert!((0.9..1.1).contains(&image(vec![placed(VariationPlace::Before, "blur", 0.1)])));
}
