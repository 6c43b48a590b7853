//! Whatever a flame has is understood, is known not to matter, or is named.

use fiddlehead_maths::flame::{Flame, Variation, picture::sample_cost};
use proptest::prelude::*;

use super::{
    APOPHYSIS, FRACTORIUM, IN_SPACE, JWILDFIRE, LATE_FRACTORIUM, PACK, entries, paint, read, true_flame,
    with_map,
};
use crate::{Original, flame::save, fractint::tests::damaged};

const DIALECTS: [&str; 4] = ["", APOPHYSIS, FRACTORIUM, JWILDFIRE];

fn shortfall(text: &str) -> String {
    read(text).unwrap().account.shortfall().unwrap_or_default()
}

#[test]
fn an_unknown_attribute_is_named_wherever_it_stands() {
    let strangers = [
        "zzz",
        "post_zzz",
        "pre_zzz",
        "color_zzz",
        "weight_zzz",
        "cam_zzz",
        "mod_zzz",
        "julian_zzz",
        "blur_zzz",
        "two words",
    ];
    for dialect in DIALECTS {
        let text = format!(
            "<flame size='9 9' {dialect}><xform weight='1' color='0' julian='1' julian_power='2' julian_dist='1' post='1 0 0 1 0 0'>
            <motion motion_frequency='1' weight='1'/></xform><finalxform blur='1' linear='1'/><symmetry kind='2'/>
            <color index='0' rgb='1 2 3'/><colors count='1' data='00102030'/><palette count='1'>102030</palette></flame>"
        );
        true_flame(&text);
        let places = text.match_indices("' ").chain(text.match_indices("'/")).chain(text.match_indices("'>"));
        for ((at, _), name) in places.flat_map(|place| strangers.map(|name| (place, name))) {
            let changed = format!("{} {name}='0.5'{}", &text[..=at], &text[at + 1..]);
            assert_eq!(shortfall(&changed), format!("it needs {name}, which Fiddlehead lacks"), "{changed}");
        }
        assert!(shortfall(&text.replace("<symmetry", "<shading/><symmetry")).contains("<shading>"));
    }
}

#[test]
fn a_case_that_we_lack_is_named() {
    const CROP: &str =
        "crop='1' crop_left='0' crop_top='0' crop_right='1' crop_bottom='1' crop_scatter_area='0'";

    for (dialect, attributes, map, named) in [
        ("", "", "post_mirror_wf='1' post_mirror_wf_xaxis='1' post='1 0 0 1 0 0'", "post_mirror_wf"),
        ("", "", "splits='1' splits_lshear='0'", "splits_lshear"),
        ("", "", "waves2='0' waves2_wf='1' waves2_wf_dampx='1'", "waves2_wf"),
        ("", "", "juni='1'", "juni"),
        ("", "palette='9000'", "", "flam3's palette 9000"),
        ("", "filter_shape='star'", "", "filter_shape=star"),
        (APOPHYSIS, "", "pre_curl='1'", "pre_curl"),
        (APOPHYSIS, "", "pre_bwraps='0.5'", "pre_bwraps"),
        (APOPHYSIS, "", "blur_zoom='1' blur_zoom_y='2'", "blur_zoom_y=2"),
        (APOPHYSIS, "", "post_falloff2='1'", "post_falloff2"),
        (FRACTORIUM, "logscale_k2='3'", "", "logscale_k2=3"),
        (FRACTORIUM, "", "post_smartcrop='1'", "post_smartcrop_static=1"),
        (FRACTORIUM, "", "falloff3='1' falloff3_alpha='1'", "falloff3_alpha=1"),
        (LATE_FRACTORIUM, "", "escher='1'", "escher"),
        (JWILDFIRE, "", "dc_linear='0.0' dc_linear_angle='0.9'", "dc_linear"),
        (JWILDFIRE, "", "flatten='0'", "flatten with the weight 0"),
        (JWILDFIRE, "", "julia3D='1'", "JWildfire's default for julia3D_power"),
        (JWILDFIRE, "", "mod_hue='0.1'", "mod_hue=0.1"),
        (JWILDFIRE, "", "wfield_type='PERLIN_NOISE' wfield_input='AFFINE'", "wfield_type=PERLIN_NOISE"),
        (JWILDFIRE, "", "pre_blur='1' pre_blur_fx_priority='1'", "pre_blur_fx_priority"),
        (JWILDFIRE, "", &format!("{CROP} crop_zero='1'"), "crop_zero=1"),
        (JWILDFIRE, "", &format!("{CROP} crop_zero='0' linear='1'"), "crop beside other variations"),
        (JWILDFIRE, "post_symmetry_type='POINT' post_symmetry_order='3'", "", "post_symmetry_type=POINT"),
        (JWILDFIRE, "cam_dof='1' cam_dof_shape='HEART'", "", "cam_dof_shape=HEART"),
        (JWILDFIRE, "filter_kernel='LANCZOS3'", "", "filter_kernel=LANCZOS3"),
        (JWILDFIRE, "camRollCurve_enabled='true' camRollCurve_x0='0'", "", "the motion curve camRollCurve"),
    ] {
        let text = with_map(&format!("{dialect} {attributes}"), map);
        assert_eq!(shortfall(&text), format!("it needs {named}, which Fiddlehead lacks"));
    }
    let layer = "<layer weight='1.0' visible='1'><xform weight='1' linear='0.5'/></layer>";
    assert_eq!(shortfall(&format!("<jwf-flame {JWILDFIRE}>{layer}</jwf-flame>")), "");
    assert!(
        shortfall(&format!("<jwf-flame {JWILDFIRE}>{layer}{layer}</jwf-flame>"))
            .contains("more than one layer")
    );
}

#[test]
fn what_cannot_change_the_picture_does_not() {
    for (dialect, attributes, map) in [
        (
            "",
            "flam3h_hsv='1 1 1' logscale_k2='0' contrast='3' hue='0.5'",
            "hexes='0' hexes_power='2' julian_power='3' Re_A='1'",
        ),
        (
            FRACTORIUM,
            "fuse='30' rand_range='1' red_curve='0 0 1 1 0.5 0.5' cam_zpos='2'",
            "animate_origin='1' flatten='1' zcone='2'",
        ),
        (
            JWILDFIRE,
            "cam_dof_shape='HEART' mixer_mode='OFF' zoom='2'",
            "pre_blur='1' pre_blur_fx_priority='0' mod_hue='0.0'",
        ),
        (JWILDFIRE, "", "julian='0' julian_power='2' julian_power_enabled='false' julian_power_y0='1'"),
    ] {
        let [with, without] = [(attributes, map), ("", "")].map(|(attributes, map)| {
            true_flame(&with_map(&format!("{dialect} {attributes}"), &format!("linear='0.5' {map}")))
        });
        assert!(with == without, "{attributes} {map}");
    }
}

#[test]
fn a_mistake_gets_its_line_and_cause() {
    for (text, told) in [
        (with_map("size='1e9 5'", ""), "line 1: size is 1e9, but must be from 1 to 65536"),
        (with_map("quality='1e12'", ""), "line 1: quality is 1e12"),
        (with_map("red_curve='0 0 0 1'", ""), "line 1: red_curve needs two or more pairs"),
        (with_map("", "coefs='1 0 nan 1 0 0'"), "line 2: in map 1, coefs has \"nan\""),
        (with_map("", "coefs='1 0 0'"), "line 2: in map 1, coefs needs 6 numbers"),
        (with_map("", "coefs='1 0 0 0.\n5 0 0'"), "line 2: in map 1, coefs needs 6 numbers, but has 7"),
        (with_map("", "/><palette count='3'>102030</palette><edit"), "line 2: in <palette>, count is 3"),
        (with_map("", "chaos='0'"), "line 1: its xaos lets no map follow map 1"),
        (with_map("", "linear=1"), "line 2: the tag <xform> has something that is not"),
        (with_map("", "/>\nxform coefs='1 0 0 1 0 0'"), "line 2: \"xform coefs"),
        (with_map("", "> linear='1'"), "line 2: \"linear='1'/>\" stands outside any tag"),
        (with_map("", "").replace("</flame>", ""), "line 1: this <flame> is never closed"),
        (with_map("", &"/><xform ".repeat(128)), "line 2: the flame has more than 128 maps"),
        (format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{}", with_map("", "")), "line 1: it defines entities"),
    ] {
        let error = read(&text).map_or_else(|error| error, |file| file.account.mistake.unwrap()).to_string();
        assert!(error.starts_with(told), "{error}");
    }
    let cost = |map| sample_cost(&read(&with_map("", map)).unwrap().flame);
    assert!(cost("linear='2'").is_err() && cost("mobius='1'").is_err() && cost("linear='0.5'").is_ok());
    // Its orbits escape in the end, but they draw rings before that.
    assert!(cost("GlynnSim3='1' coefs='1.2 0.9 -0.9 1.2 1 0'").is_ok());
}

#[test]
fn a_previews_quality_is_raised() {
    for (attributes, expected) in [
        ("", 200.0),
        ("quality='5'", 200.0),
        ("quality='40' version='FLAM3-LNX-v3.1.1'", 40.0),
        ("quality='50' version='Fr0st 1.0 beta'", 200.0),
        ("quality='50' version='Apophysis 7x'", 200.0),
        ("quality='1000' version='EMBER-WIN-1.0.0.19'", 1_000.0),
        ("quality='150' oversample='2' cam_zoom='1'", 300.0),
    ] {
        assert_eq!(true_flame(&with_map(attributes, "")).quality, expected, "{attributes}");
    }
}

/// It is painted, turned, blended and saved within a small picture.
fn exercise(text: &str) -> Result<(), TestCaseError> {
    for text in entries(text).into_iter().flatten().filter_map(|entry| entry.content.ok()) {
        let mut flame = Flame { quality: 2.0, ..read(&text).unwrap().flame };
        (flame.camera.size, flame.camera.zoom) = ([12, 9].into(), 0.0);
        prop_assert_eq!(paint(&flame).len(), 108);
        prop_assert_eq!(paint(&flame.morphed(&flame.turned(0.3), 0.4)).len(), 108);
        let original = Original { text: text.into(), is_blended: false };
        prop_assert!(read(&save(&flame, "", None, Some(&original)).text).is_ok());
    }
    Ok(())
}

fn extreme_number() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&[
        "0", "1", "-1", "2", "0.5", "4", "8", "16", "1e-300", "-1e-9", "1e6", "1e15", "-1e15", "1e300",
    ])
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn a_damaged_pack_is_painted_or_refused(text in damaged(PACK), in_space in damaged(IN_SPACE)) {
        exercise(&text)?;
        exercise(&in_space)?;
    }

    #[test]
    fn any_numbers_are_painted_or_refused(
        dialect in prop::sample::select(&DIALECTS),
        variation in prop::sample::select(Variation::all_forms().collect::<Vec<_>>()),
        prefix in prop::sample::select(&["", "pre_", "post_"]),
        names in prop::sample::subsequence(&[
            "oversample", "filter", "contrast", "white_level", "saturation", "fg_opacity", "antialias_amount",
            "antialias_radius", "low_density_brightness", "cam_pitch", "cam_persp", "cam_dof", "cam_zpos", "blur_curve",
        ], 0..5),
        numbers in prop::collection::vec(extreme_number(), 40),
    ) {
        let header: String = names.iter().zip(numbers.iter().rev()).map(|(name, number)| format!(" {name}='{number}'")).collect();
        let name = format!("{prefix}{}", variation.name);
        let parameters = variation.parameters.iter().zip(&numbers[1..]).map(|(known, number)| format!(" {name}_{}='{number}'", known.0));
        exercise(&with_map(&format!("{dialect}{header}"), &format!("linear='0.5' {name}='{}'{}", numbers[0], parameters.collect::<String>())))?;
    }
}
