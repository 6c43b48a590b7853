#[cfg(unix)]
mod against_flam3;
#[cfg(unix)]
mod against_flam3_genome;

use fiddlehead_maths::flame::{
    Flame, FlamePicture, FlameShot, VariationPlace, Vectors, picture::sample_cost,
};
use proptest::prelude::*;

use super::{entries, read, write};
use crate::fractint::tests::damaged;

const PACK: &str = include_str!("../../../../../tests/fixtures/samples.flame");

fn paint(flame: &Flame) -> Vec<[u8; 4]> {
    FlamePicture::painted(flame, FlameShot::of(flame, 1))
}

fn with_map(attributes: &str, map: &str) -> String {
    format!("<flame {attributes}>\n<xform weight='1' {map}/>\n<color index='0' rgb='9 9 9'/></flame>")
}

#[test]
fn a_picture_is_the_same_whatever_the_vectors_the_order_and_the_bands() {
    let flame = Flame { quality: 400.0, ..read(PACK).unwrap().flame };
    let expected = paint(&flame);
    for vectors in Vectors::available() {
        let shot = FlameShot::of(&flame, 1);
        let (picture, samples) = (FlamePicture::new(&flame, shot, vectors), shot.samples);
        assert!(picture.group_count() > 1);
        for count in [7, samples / 3, samples] {
            (0..picture.group_count()).rev().for_each(|group| picture.play(group, count));
        }
        assert!(
            [0..13, 13..shot.size.y].map(picture.developer(f64::INFINITY)).concat() == expected,
            "{vectors:?}"
        );
    }
}

#[test]
fn a_pack_lists_its_flames_and_a_broken_one_spoils_no_other() {
    let found = entries(PACK).unwrap();
    let names: Vec<_> = found.iter().map(|entry| (&*entry.name, entry.content.is_ok())).collect();
    assert_eq!(names, [("Embers & <smoke>", true), ("Broken", false), ("Foreign", true)]);
    let first = found[0].content.as_ref().unwrap();
    assert!(!first.contains("<edit") && read(first).unwrap().flame == read(PACK).unwrap().flame);
    assert_eq!(read(first).unwrap().artist.as_deref(), Some("Ann"));
    assert!(
        read(found[2].content.as_ref().unwrap()).unwrap().warnings[0]
            .starts_with("it needs blur_heart, crackle,")
    );
}

#[test]
fn other_programs_attributes_mean_what_they_mean_there() {
    let map = "linear3D='1' flatten='1' post_curl='1' post_curl_c2='3' julian#1#='2' julian#1#_power='5' \
               julian#1#_fx_priority='-1' Mobius='1' Mobius_Im_B='4' opacity='0.5'";
    let file =
        read(&with_map("version='JWildfire V7' cam_zoom='2' scale='10' angle='-3.1416'", map)).unwrap();
    let used = file.flame.maps[0]
        .variations
        .iter()
        .map(|used| (used.variation.name, used.place, &used.parameters[..]));
    let expected = [
        ("linear", VariationPlace::Sum, &[][..]),
        ("curl", VariationPlace::After, &[1.0, 3.0]),
        ("julian", VariationPlace::Before, &[5.0, 1.0]),
        ("mobius", VariationPlace::Sum, &[1.0, 0.0, 0.0, 4.0, 0.0, 0.0, 1.0, 0.0]),
    ];
    assert!(used.eq(expected) && file.warnings.is_empty());
    let Flame { camera, estimator, maps, .. } = file.flame;
    assert_eq!((camera.scale, camera.degrees.round(), estimator.radius), (20.0, 180.0, 0.0));
    assert!((maps[0].visibility() - 0.5).abs() < 1e-9);
    for (attributes, told) in [
        ("cam_pitch='1'", "from above"),
        ("palette='15'", "one of our palettes"),
        ("post_symmetry_type='POINT'", "post symmetry"),
    ] {
        assert!(read(&with_map(attributes, "linear='1'")).unwrap().warnings[0].contains(told));
    }
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    for (text, told) in [
        (with_map("size='1e9 5'", ""), "line 1: size is 1e9, but must be from 1 to 65536"),
        (with_map("quality='1e12'", ""), "line 1: quality is 1e12"),
        (with_map("", "coefs='1 0 nan 1 0 0'"), "line 2: coefs has \"nan\""),
        (with_map("", "coefs='1 0 0'"), "line 2: coefs needs 6 numbers"),
        (with_map("", "chaos='0'"), "line 1: its xaos lets no map follow map 1"),
        (with_map("", "linear=1"), "line 2: the tag <xform> has something that is not"),
        (with_map("", "").replace("</flame>", ""), "line 1: this <flame> is never closed"),
        (with_map("", &"/><xform ".repeat(128)), "line 2: the flame has more than 128 maps"),
        (format!("<!DOCTYPE a [<!ENTITY b 'c'>]>{}", with_map("", "")), "line 1: it defines entities"),
    ] {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.starts_with(told), "{error}");
    }
    let cost = |map| sample_cost(&read(&with_map("", map)).unwrap().flame);
    assert!(cost("linear='2'").is_err() && cost("mobius='1'").is_err() && cost("linear='0.5'").is_ok());
}

#[test]
fn a_written_flame_reads_back_whole_and_names_what_flam3_lacks() {
    let text = "<flame size='30 20' center='0.1 1e-30' zoom='1' filter_shape='mitchell' palette_mode='linear'>
        <xform weight='2' animate='0' chaos='1 0.5' julian='1' julian#1#='2' julian#1#_power='5' post_curl='1' log='1'
            log_base='3'><motion motion_frequency='2' motion_function='sin' coefs='0 0 0 0 1 2' swirl='0.5'/></xform>
        <xform weight='1' hemisphere='1'/><finalxform bubble='1' opacity='0.5'/><color index='0' rgb='255 0 51'/></flame>";
    let flame = read(text).unwrap().flame;
    let written = write(&flame, "<b> & \"c\"", Some("Zoë's"));
    let file = read(&written.text).unwrap();
    assert_eq!((file.name.as_deref(), file.artist.as_deref()), (Some("<b> & \"c\""), Some("Zoë's")));
    assert_eq!(write(&file.flame, "<b> & \"c\"", Some("Zoë's")).text, written.text);
    assert_eq!((&file.flame.final_map, file.flame.camera), (&flame.final_map, flame.camera));
    assert_eq!(file.flame.turned(0.1).maps, flame.turned(0.1).maps);
    assert!(written.foreign.iter().eq(["hemisphere", "julian#1#", "log_base", "post_curl"]));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn a_damaged_pack_is_painted_or_refused(text in damaged(PACK)) {
        for text in entries(&text).into_iter().flatten().filter_map(|entry| entry.content.ok()) {
            let mut flame = Flame { quality: 2.0, ..read(&text).unwrap().flame };
            (flame.camera.size, flame.camera.zoom) = ([12, 9].into(), 0.0);
            prop_assert_eq!(paint(&flame).len(), 108);
        }
    }
}
