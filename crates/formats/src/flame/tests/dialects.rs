//! Where each program sends the point (0.3, 0.4) at the height 0.25.

use std::f64::consts::{FRAC_PI_2, PI};

use fiddlehead_maths::flame::{Channel, Routine, Routines, Tailoring};
use glam::{DVec2, DVec3};

use super::{APOPHYSIS, FRACTORIUM, JWILDFIRE, LATE_FRACTORIUM, true_flame, with_map};

const POINT: [f64; 7] = [0.3, 0.4, 0.25, 0.5, 0.0, 0.0, 0.0];

/// Every random number is ¾.
fn assert_image(attributes: &str, map: &str, expected: [f64; 3]) {
    let flame = true_flame(&with_map(&format!("{attributes} cam_pitch='1'"), map));
    let image = DVec3::from_slice(
        &Routine::of_map(&flame.maps[0], Tailoring::ToTheseNumbers).image_of(POINT, || 0.75),
    );
    assert!(image.abs_diff_eq(expected.into(), 1e-5), "{attributes} {map}: {image}");
}

/// JWildfire's `synth` with these parameters, and the usual ones for the rest.
fn synth(given: &str) -> String {
    let wave = |wave| {
        format!(
            "synth_{wave}='0' synth_{wave}_type='0' synth_{wave}_skew='0' synth_{wave}_frq='1' synth_{wave}_phs='0' synth_{wave}_layer='0' "
        )
    };
    let waves = ["b", "c", "d", "e", "f"].map(wave).concat();
    format!("synth='0.7' synth_a='1' synth_power='-2' synth_mix='1' synth_smooth='0' {waves}{given}")
}

#[test]
fn the_programs_own_check_values_hold() {
    let curl = |name| format!("{name}='0.7' {name}_cx='0.2' {name}_cy='0.3' {name}_cz='0.4'");
    for (dialect, map, expected) in [
        (JWILDFIRE, "bubble='0.7'", [0.19765, 0.26353, 0.61765]),
        (FRACTORIUM, "bubble='0.7'", [0.19765, 0.26353, 22.4]),
        (FRACTORIUM, &curl("curl3D"), [0.21676, 0.18313, 0.22424]),
        (JWILDFIRE, &format!("linear3D='1' {}", curl("post_curl3D")), [0.31238, 0.42314, 0.30670]),
        (FRACTORIUM, "julia3D='0.7' julia3D_power='-1'", [0.672, -0.896, 0.56]),
        (FRACTORIUM, "csch='0.7'", [1.04126, 1.46238, 0.0]),
        (FRACTORIUM, "gnarly='0.7'", [0.42536, 0.21281, 0.0]),
        (
            FRACTORIUM,
            "bTransform='0.7' bTransform_rotate='0.5' bTransform_move='0.2' bTransform_split='0.1'",
            [0.27873, 0.09472, 0.0],
        ),
        (
            FRACTORIUM,
            "linear3D='1' post_smartcrop='0.7' post_smartcrop_power='5' post_smartcrop_radius='0.3'
            post_smartcrop_roundstr='0.3' post_smartcrop_offset='0.1' post_smartcrop_static='2'",
            [0.17504, 0.23339, 0.175],
        ),
        (
            JWILDFIRE,
            &synth("synth_mode='1' synth_b='0.5' synth_b_type='4' synth_b_frq='3' synth_b_skew='0.3'"),
            [0.14554, 0.19405, 0.0],
        ),
        (
            JWILDFIRE,
            "linear3D='1' yzCoefs='0.9 0.2 -0.4 0.7 0.1 0.2' zxCoefs='0.5 0.3 -0.1 0.8 0.3 0.4'",
            [0.4245, 0.36, 0.894],
        ),
    ] {
        assert_image(dialect, map, expected);
    }
}

#[test]
fn each_program_has_its_own_forms() {
    let sine = |x: f64, y: f64| [x.sin() * y.cosh(), x.cos() * y.sinh(), 0.0];
    for (dialect, map, expected) in [
        // 1 + z is 1.3 + 0.4i, and z over that is (0.55 + 0.4i)/1.85.
        (APOPHYSIS, "linear='1' post_curl='2' post_curl_c1='0.5'", [0.55 / 1.85, 0.4 / 1.85, 0.25]),
        (FRACTORIUM, "linear='1' post_curl='2'", [1.1 / 1.85, 0.8 / 1.85, 0.25]),
        ("", "lazysusan='2' lazysusan_x='1'", [-0.4, 0.8, 0.5]),
        (FRACTORIUM, "lazysusan='2' lazysusan_x='1'", [0.6, 0.8, 0.5]),
        (FRACTORIUM, "stripes='1'", [0.15, 0.4, 0.0]),
        ("version='EMBER-WIN-1.0.0.15'", "sin='1'", sine(0.3, 0.4)),
        (FRACTORIUM, "sin='1'", sine(0.15 * PI, 0.2 * PI)),
        ("version='EMBER-LNX-23.23.8.1'", "cross='0.07'", [0.3, 0.4, 0.0175]),
        (LATE_FRACTORIUM, "cross='0.07'", [-0.3, -0.4, 0.0175]),
        (FRACTORIUM, "fan2='1'", [0.3, 0.4, 0.25]),
        (APOPHYSIS, "fan2='1'", [0.4, 0.3, 0.25]),
        (APOPHYSIS, "Epispiral='1' Epispiral_holes='-1'", [0.6, 0.8, 0.0]),
        (APOPHYSIS, "logn='1' logn_base='2'", [-1.0, 4f64.atan2(3.0), 0.25]),
        (APOPHYSIS, "juni='0.4' juni_power='1'", [0.12, 0.16, 0.1]),
        (JWILDFIRE, "rings='7'", [0.4, 0.3, 0.0]),
        (
            JWILDFIRE,
            "splits='1' splits_x='1' splits_y='0' splits_ushear='2' splits_rshear='3' splits_lshear='9'",
            [3.3, 3.4, 0.0],
        ),
        (JWILDFIRE, "rectangles='1'", [0.6, 0.6, 0.0]),
        (JWILDFIRE, &synth("synth_mode='4'"), [0.7 / 3.0, -0.07, 0.0]),
        // The bell is 1 in the others, and the direction is three quarters of a turn.
        (APOPHYSIS, "pre_blur='1' linear='1'", [0.3, -0.6, 0.25]),
        (JWILDFIRE, "pre_blur='1' linear3D='1'", [0.3, -1.1, 0.25]),
        (FRACTORIUM, "pre_blur='1'", [0.3, -0.35, 0.5]),
        (JWILDFIRE, "linear='1' linear#1#='2' linear#1#_fx_priority='1'", [0.9, 1.2, 0.0]),
        // The distance is √0.3125, which the scatter makes a spread of 1.
        (
            FRACTORIUM,
            "falloff2='1' falloff2_mindist='0' falloff2_scatter='44.72136' falloff2_mul_z='2'",
            [0.55, 0.65, 0.75],
        ),
        (APOPHYSIS, "falloff2='1' falloff2_mindist='0' falloff2_scatter='44.72136'", [1.05, 1.15, 0.25]),
    ] {
        assert_image(dialect, map, expected);
    }
}

#[test]
fn each_program_has_its_own_heights() {
    let preserving = format!("{JWILDFIRE} preserve_z='1'");
    for (dialect, map, expected) in [
        (JWILDFIRE, "linear='2'", [0.6, 0.8, 0.0]),
        (&preserving, "bent='2'", [0.6, 0.8, 0.5]),
        (APOPHYSIS, "bent='2'", [0.6, 0.8, 0.0]),
        ("version='Apophysis 2.09'", "linear='2' zscale='1'", [0.6, 0.8, 0.0]),
        ("version='Apophysis 2.09'", "linear='2' zcone='1'", [0.6, 0.8, 1.0]),
        (APOPHYSIS, "pre_spherical='2' linear='1'", [2.4, 3.2, 0.5]),
        (JWILDFIRE, "pre_spherical='2' linear3D='1'", [2.4, 3.2, 0.25]),
        (APOPHYSIS, "pre_spherical='2'", [0.0; 3]),
        (FRACTORIUM, "pre_spherical='2'", [2.4, 3.2, 0.5]),
        (APOPHYSIS, "linear='1' pre_rotate_x='1'", [0.3, 0.25, -0.4]),
        (APOPHYSIS, "linear='1' post_rotate_y='1'", [-0.25, 0.4, 0.3]),
        (FRACTORIUM, "linear='1' post_rotate_z='1'", [0.4, -0.3, 0.25]),
        (APOPHYSIS, "linear='1' pre_zscale='2'", [0.3, 0.4, 0.5]),
        (FRACTORIUM, "linear='1' pre_zscale='2'", [0.0, 0.0, 0.5]),
        (APOPHYSIS, "linear='1' post_ztranslate='2' flatten='0.1'", [0.3, 0.4, 2.0]),
        (JWILDFIRE, "linear='1' post_ztranslate='2' flatten='0.1'", [0.3, 0.4, 0.0]),
    ] {
        assert_image(dialect, map, expected);
    }
}

#[test]
fn a_flame_carries_only_what_can_be_seen() {
    let needs = |attributes, map, channel| {
        Routines::of(&true_flame(&with_map(attributes, map)), 1.0, Tailoring::ToAnyNumbers).needs(channel)
    };
    assert!(!needs("", "bubble='1' ztranslate='1' hemisphere='1'", Channel::Height));
    assert!(
        needs("", "spherical3D='1'", Channel::Height)
            && needs("cam_persp='1'", "bubble='1'", Channel::Height)
    );
    assert!(
        !needs(JWILDFIRE, "color_type='CYCLIC'", Channel::Red)
            && needs(JWILDFIRE, "color_type='TARGETG'", Channel::Red)
    );
}

#[test]
fn the_camera_turns_tilts_blurs_and_divides() {
    let seen = |attributes: &str| {
        let mut flame = true_flame(&with_map(&format!("{attributes} scale='1' size='80 80'"), "linear='1'"));
        flame.jitter.chance = 0.0;
        let point = Routines::of(&flame, 1.0, Tailoring::ToTheseNumbers).view.image_of(POINT, || 0.75);
        flame.camera.to_pixels().transform_point2(DVec2::from_slice(&point))
    };
    for (dialect, attributes, expected) in [
        (APOPHYSIS, &*format!("cam_yaw='{FRAC_PI_2}'"), [0.4, -0.3]),
        (APOPHYSIS, &format!("cam_pitch='{FRAC_PI_2}' cam_zpos='0.05' cam_perspective='1.25'"), [0.6, -0.4]),
        (APOPHYSIS, "cam_persp='8'", [-0.3, -0.4]),
        (APOPHYSIS, "cam_dof='16'", [0.3, 0.1]),
        (FRACTORIUM, "cam_dof='16' blur_curve='0.005'", [0.3, 0.25]),
        (JWILDFIRE, "cam_dof='16'", [0.3, 0.4]),
        (JWILDFIRE, "cam_dof='16' cam_zpos='0.75'", [0.3, -0.2]),
        (JWILDFIRE, &format!("cam_roll='{FRAC_PI_2}'"), [0.25, 0.4]),
        (JWILDFIRE, "rotate='90' center='1 0'", [-0.4, -0.7]),
        (JWILDFIRE, "rotate='90' center='1 0' cam_persp='2'", [-1.8, 0.6]),
    ] {
        let seen = seen(&format!("{dialect} {attributes}"));
        assert!(seen.abs_diff_eq(expected.into(), 1e-6), "{dialect} {attributes}: {seen}");
    }
    assert!(seen(&format!("{JWILDFIRE} cam_persp='8'")).length() > 1e9);
}

#[test]
fn other_attributes_mean_what_they_mean_in_their_program() {
    let flame = true_flame(&with_map(
        &format!("{JWILDFIRE} cam_zoom='2' scale='10' angle='-3.1416'"),
        "opacity='0.5'",
    ));
    assert_eq!((flame.camera.scale, flame.camera.degrees.round()), (20.0, 180.0));
    assert!((flame.maps[0].visibility() - 0.5).abs() < 1e-9);
    assert!(true_flame(&with_map("version='JWildfire V2 (November)'", "")).filter.is_round());
    let estimator = |dialect| true_flame(&with_map(dialect, "")).estimator.is_on();
    assert_eq!(["", FRACTORIUM, APOPHYSIS, JWILDFIRE].map(estimator), [true, true, false, false]);
    let has_final = |enabled| {
        true_flame(&with_map(APOPHYSIS, &format!("/><finalxform enabled='{enabled}'"))).final_map.is_some()
    };
    assert_eq!([0, 1].map(has_final), [false, true]);
    let stuck = true_flame(&with_map(FRACTORIUM, "/><xform weight='1' chaos='0 0'"));
    assert!(stuck.weights_after(&stuck.maps[1].xaos).eq([1.0, 0.0]));
}
