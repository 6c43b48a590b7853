//! The colour of a square that is evenly lit, against each program's formulas.

use std::f64::consts::LOG10_2;

use glam::DVec3;

use super::{APOPHYSIS, FRACTORIUM, JWILDFIRE, paint, true_flame};

const COLOUR: DVec3 = DVec3::new(0.8, 0.4, 0.2);

/// Rows of 16 pixels. The square has the density 1, and fills the middle 8 by 8.
fn picture(attributes: &str, maps: &str) -> Vec<DVec3> {
    let flame = true_flame(&format!(
        "<flame size='16 16' scale='8' quality='20000' gamma='1' brightness='0.8' estimator_radius='0' {attributes}>{maps}
        <color index='0' rgb='204 102 51'/><color index='127' rgb='0 255 0'/><color index='254' rgb='0 0 255'/></flame>"
    ));
    paint(&flame)
        .into_iter()
        .map(|[red, green, blue, _]| DVec3::new(red.into(), green.into(), blue.into()))
        .collect()
}

const SQUARE: &str = "<xform weight='1' square='1' color='0' symmetry='-1'/>";

/// `expected` runs from 0 to 1.
fn assert_middle(attributes: &str, maps: &str, expected: DVec3) {
    let pixels = picture(attributes, maps);
    let found = (6..10).flat_map(|row| &pixels[16 * row..][6..10]).sum::<DVec3>() / 16.0;
    let expected = (256.0 * expected - 0.5).clamp(DVec3::ZERO, DVec3::splat(255.0));
    assert!(found.abs_diff_eq(expected, 1.3), "{attributes} {maps}: {found} is not {expected}");
}

#[test]
fn each_program_has_its_own_light() {
    let plain = 0.8 * 2f64.ln();
    let usual = 1.6 * LOG10_2;
    let jwildfire = |attributes: &str| format!("{JWILDFIRE} {attributes}");
    let coloured = |light: f64| COLOUR * light * 199.2 / 220.0;
    let (low, high) = (coloured(usual).z, coloured(usual).x);
    for (attributes, expected) in [
        (APOPHYSIS.into(), COLOUR * plain * 268.0 / 256.0),
        (FRACTORIUM.into(), COLOUR * plain),
        (jwildfire(""), coloured(usual)),
        (jwildfire("oversample='2' contrast='1.5'"), coloured(4.8 * (4f64 / 3.0).log10())),
        (
            jwildfire("white_level='199.2' balancing_green='2' filter_kernel='GAUSSIAN'"),
            COLOUR.with_y(0.8) * usual,
        ),
        (jwildfire("background='0 0 1'"), coloured(usual) + DVec3::Z * (1.0 - usual)),
        (
            jwildfire("background='0 0 1' fg_opacity='0'"),
            coloured(usual) + DVec3::Z * (1.0 - usual * (1.0 + 3f64.atan() / 1.25)),
        ),
        (jwildfire("saturation='0'"), DVec3::splat((low + high) / 2.0)),
        (jwildfire("saturation='2'"), DVec3::new(1.0, 1.0 / 3.0, 0.0) * (low + high)),
        // A pixel has 80,000 samples.
        (
            jwildfire("low_density_brightness='1e6' contrast='0.01'"),
            coloured(0.016 * 101f64.log10() + 0.0625),
        ),
    ] {
        assert_middle(&attributes, SQUARE, expected);
    }
}

#[test]
fn jwildfires_maps_colour_by_their_type() {
    let then = |attributes| format!("{SQUARE}<finalxform linear='1' {attributes}/>");
    for (maps, colour) in [
        (then("color='1' symmetry='-1'"), COLOUR),
        (then("color='1' symmetry='0' color_type='DIFFUSION'"), DVec3::Y),
        (then("symmetry='0.5' color_type='CYCLIC'"), DVec3::Y),
        (then("symmetry='0' color_type='TARGET' targetcolor='0 1 1'"), DVec3::new(0.4, 0.7, 0.6)),
        (then("color='1' symmetry='0' color_type='TARGETG'"), DVec3::new(0.4, 0.2, 0.6)),
        (then("color='0.25' symmetry='1' color_type='DISTANCE' post='1 0 0 1 0.125 0'"), DVec3::Y),
    ] {
        assert_middle(&format!("{JWILDFIRE} white_level='199.2'"), &maps, colour * 1.6 * LOG10_2);
    }
}

#[test]
fn curves_come_after_the_background_in_fractorium_and_before_it_in_apophysis() {
    let light = 0.8 * 2f64.ln();
    // Both halves of the hill bend by -12, so it rises by 3t - 4t³.
    let hill = |t: f64| 3.0 * t - 4.0 * t.powi(3);
    let halved = (COLOUR * light + DVec3::Z * (1.0 - light)) / 2.0;
    let curves = "overall_curve='1 0.5 0 0' red_curve='0 0 0.5 1 1 0'";
    assert_middle(
        &format!("{FRACTORIUM} background='0 0 1' {curves}"),
        SQUARE,
        halved.with_x(hill(halved.x)),
    );

    let light = light * 268.0 / 256.0;
    let (straight, untouched) = ("0 0 1 0 0.33333 1 0 0.66667 1 0 1 1", "0 0 1 0 0 1 1 1 1 1 1 1");
    let curves = format!("curves='{straight} {untouched} {straight} 0 0 1 0 0 1 0 0 1 0 0 1'");
    let [red, green, _] = (COLOUR * light).to_array();
    assert_middle(
        &format!("{APOPHYSIS} background='0 0 1' {curves}"),
        SQUARE,
        DVec3::new(red * red * (3.0 - 2.0 * red), green, 1.0 - light),
    );
}

#[test]
fn a_gradient_runs_between_the_corners_and_the_centre() {
    let corners = "background_ul='1 0 0' background_ur='0 1 0' background_cc='0 0 1'";
    let at = |kind, index: usize| {
        picture(&format!("{JWILDFIRE} {corners} background_type='{kind}'"), "<xform weight='1' opacity='0'/>")
            [index]
    };
    // The middle of this pixel is 4.5 from the left and 2.5 from the top.
    let [right, down] = [4.5 / 16.0, 2.5 / 16.0];
    assert_eq!(at("GRADIENT_2X2", 36), (256.0 * (1.0 - down) * DVec3::new(1.0 - right, right, 0.0)).floor());
    assert_eq!(at("GRADIENT_2X2_C", 36).z, 256.0 * 4.0 * right * down);
    assert_eq!(at("SINGLE_COLOR", 36), DVec3::ZERO);
}

#[test]
fn jwildfires_filter_is_round() {
    let dot = "<xform weight='1' color='0' symmetry='-1' post='1 0 0 1 0.06 0.06'/>";
    let pixels = picture(
        &format!("{JWILDFIRE} filter='2' filter_kernel='GAUSSIAN' antialias_amount='0' brightness='2'"),
        dot,
    );
    // The filter is 6 cells wide, so a cell at the distance d has the weight exp(-d²/2).
    let share = |right: usize, down: usize| pixels[16 * (8 + down) + 8 + right].x / pixels[16 * 8 + 8].x;
    assert!((share(1, 0) - (-0.5f64).exp()).abs() < 0.01 && (share(1, 1) - (-1f64).exp()).abs() < 0.01);
}
