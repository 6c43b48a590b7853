//! flam3 itself judges its own variations, in `formats::flame`. These are the others, at points worked out on paper.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, PI};

use glam::DVec2;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Variation;
use crate::flame::{
    formula::{CHANNELS, Tailoring},
    genome::{Flame, FlameMap, VariationPlace, WeightedVariation},
    program::{BATCH, Program, Registers},
    routine::Routine,
};

fn used(name: &str, weight: f64, parameters: &[f64]) -> WeightedVariation {
    let mut used = WeightedVariation::new(Variation::named(name).unwrap(), weight);
    used.parameters[..parameters.len()].copy_from_slice(parameters);
    used
}

/// Many images of one point.
fn images(variations: Vec<WeightedVariation>, point: [f64; 2]) -> Vec<DVec2> {
    let program = Program::of(Routine::of_map(
        &FlameMap { variations, ..FlameMap::default() },
        Tailoring::ToTheseNumbers,
    ));
    let palette = Flame::default().palette;
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let batch = |_| {
        let mut points = [[0.0; BATCH]; CHANNELS];
        (points[0], points[1]) = ([point[0]; BATCH], [point[1]; BATCH]);
        program.run(&mut points, BATCH, &palette, &mut Registers::default(), rng);
        (0..BATCH).map(move |index| DVec2::new(points[0][index], points[1][index]))
    };
    (0..100).flat_map(batch).collect()
}

#[test]
fn each_extra_variation_has_its_known_images() {
    const ROOT: f64 = 0.577_350_269;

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
        ("twoface", &[], [2.0, 0.0], &[[0.5, 0.0]]),
        ("twoface", &[], [-2.0, 1.0], &[[-2.0, 1.0]]),
        ("unpolar", &[], [PI / 2.0, PI.ln()], &[[0.5, 0.0]]),
        // With 4 and 6, the origin goes to 1/√3 and its turns by right angles.
        ("hypertile2", &[4.0, 6.0], [0.0; 2], &[[ROOT, 0.0], [0.0, ROOT], [-ROOT, 0.0], [0.0, -ROOT]]),
        ("GlynnSim3", &[], [0.0, 2.0], &[[0.0, 2.0], [0.0, 0.5]]),
        ("boarders2", &[], [1.2, 0.1], &[[1.1, 0.05], [1.35, 0.175]]),
        ("tile_hlp", &[2.0], [3.0, 1.0], &[[3.0, 1.0], [1.0, 1.0]]),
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
        ("blur_square", &[], [0.0, 0.0], 2.0 / 3.0),
        // A jump is at least n with the chance exp(½ - n), and the sum of (2n - 1) times that is 2.077.
        ("tile_log", &[], [1.0, 0.0], 2.077),
        // At the distance 1 with the scatter 50, each coordinate moves evenly by up to ½.
        ("falloff2", &[50.0], [1.0, 0.0], 1.0 / 6.0),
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
    assert_eq!([image(vec![before]), image(vec![])], [0.0; 2]);
    assert!(
        (0.9..1.1)
            .contains(&image(vec![placed(VariationPlace::Before, "blur", 0.1), used("linear", 1.0, &[])]))
    );
}

#[test]
fn crackle_shrinks_each_cell_toward_its_site_and_noise_moves_only_the_sites() {
    let sites = |distortion| {
        let images = images(vec![used("crackle", 1.0, &[1.0, 1.0, distortion, 0.0])], [0.0; 2]);
        let mut sites: Vec<_> =
            images.iter().map(|image| (image * 1e3).round().as_ivec2().to_array()).collect();
        sites.sort_unstable();
        sites.dedup();
        sites
    };
    assert!(sites(0.0).iter().flatten().all(|coordinate| coordinate % 500 == 0) && sites(0.0).len() == 21);
    assert!(
        sites(1.0).iter().flatten().filter(|coordinate| *coordinate % 500 == 0).count() < 3
            && sites(1.0).len() < 30
    );
    // With the power 0, every point lands on the border of its cell.
    for image in images(vec![used("crackle", 1.0, &[2.0, 0.0])], [0.0; 2]) {
        assert!(((image - image.round()).abs().max_element() - 0.5).abs() < 1e-9, "{image}");
    }
}
