use fiddlehead_maths::{Attractor, Ifs, Map, lsystem::Rules};
use glam::{DVec2, DVec3};
use proptest::prelude::*;

use super::{ifs, lsystem, map};
use crate::{MapTable, ParseError, Weights, decode};

const IFS: &str = include_str!("../../../../tests/fixtures/samples.ifs");
const L: &str = include_str!("../../../../tests/fixtures/samples.l");
const MAP: &str = include_str!("../../../../tests/fixtures/sample.map");

fn one_ifs(text: &str) -> Result<MapTable, String> {
    ifs::read(text).unwrap().remove(0).content.map_err(|parse_error| parse_error.to_string())
}

fn read_map(text: &str) -> Result<Vec<[u8; 3]>, ParseError> {
    map::read(text, &mut Default::default())
}

fn flat(text: &str) -> Vec<Map> {
    let Ok(MapTable::Plane(maps)) = one_ifs(text) else { panic!("{text} is not flat") };
    maps
}

#[test]
fn entries_are_found_among_comments_and_a_broken_one_spoils_no_other() {
    let entries = ifs::read(IFS).unwrap();
    let found: Vec<_> = entries
        .iter()
        .map(|entry| {
            (
                entry.name.as_str(),
                entry.line,
                entry.content.as_ref().err().map(|parse_error| parse_error.line),
            )
        })
        .collect();
    assert_eq!(
        found,
        [
            ("Two words", 5, None),
            ("Unclosed", 10, Some(10)),
            ("Pyramid", 12, None),
            ("Typo", 19, Some(21)),
            ("Runaway", 23, None)
        ]
    );
    let Ok(MapTable::Space(pyramid)) = &entries[2].content else { panic!() };
    assert_eq!(pyramid[3].affine.transform_point3(DVec3::ONE), DVec3::new(0.75, 1.25, 0.75));
}

#[test]
fn a_row_means_ax_plus_by_plus_e_however_it_is_spelled() {
    for text in [
        "a{1 2 3 4 .5 -6e-1 1}",
        "a {Made in 2004\n1 2 3 4 .5 -.6 1}",
        "a {\n1 2 3\n4 .5 −.6\n1.0}",
        "a (3D) {\n1 2 3 4 0.5 -.6 1\n}",
        "a { 1, 2, 3, 4, .5, -.6, 1",
    ] {
        assert_eq!(
            flat(text)[0].affine.transform_point2(DVec2::new(10.0, 100.0)),
            DVec2::new(210.5, 429.4),
            "{text}"
        );
    }
}

#[test]
fn line_structure_tells_seven_rows_of_six_from_six_rows_of_seven() {
    assert_eq!(flat(&format!("a {{\n{}}}", ".5 0 0 .5 0 0 .1\n".repeat(6))).len(), 6);
    let weighed = flat(&format!("a {{\n0 0 0 .5 0 0\n{}}}", ".5 0 0 .5 0 0\n".repeat(6)));
    assert_eq!(
        (weighed.len(), weighed[0].probability, weighed[1].probability),
        (7, 0.01 / 1.51, 0.25 / 1.51)
    );
}

#[test]
fn mistakes_in_maps_name_their_line_and_cause() {
    for (text, told) in [
        ("a {\n0,5 0 0 0,5 0 0 1\n}", "line 2: \"0,5\" looks like a decimal comma"),
        ("a {\n1 0 0 1 0 0 1\n1 0 0 1 0\n}", "line 3: a map has 7 numbers, but this row has 5"),
        ("a {\n1 0 0 1 0 0 NaN }", "line 2: \"NaN\" is not a number"),
        ("\na { }", "line 2: the entry has no maps"),
        (&format!("a {{\n{}}}", "1 0 0 1 0 0 1\n".repeat(257)), "line 1: there are more than 256 maps"),
    ] {
        assert!(one_ifs(text).unwrap_err().starts_with(told), "{:?}", one_ifs(text));
    }
}

#[test]
fn definitions_survive_being_written_as_settings() {
    for maps in ifs::read(IFS).unwrap().into_iter().filter_map(|entry| entry.content.ok()) {
        assert_eq!(MapTable::read(&maps.to_string(), Weights::Fractint), Ok((maps, Vec::new())));
    }
    let awkward =
        lsystem::read("a {\nangle 4\naxiom ,\n,=F=:->2\n==F\n:=,\n}").unwrap().remove(0).content.unwrap();
    assert_eq!(Rules::parse(&awkward.rules.to_string()).as_ref(), Ok(&awkward.rules));
    assert_eq!(awkward.system().unwrap().size(2).unwrap().segments, 2);
}

#[test]
fn l_systems_read_with_all_their_quirks() {
    let read: Vec<_> = (lsystem::read(L).unwrap().into_iter())
        .map(|entry| {
            entry.content.map_or_else(
                |parse_error| parse_error.to_string(),
                |system| format!("{} {} {}", system.angle, system.axiom, system.rules),
            )
        })
        .collect();
    assert_eq!(
        read,
        [
            "60 F--F--F F=F+F--F+F",
            "90 FX F=; X=X+YF+; Y=-FX-Y",
            "line 18: the entry has no Axiom line",
            "45 X X=XX"
        ]
    );
    assert_eq!(lsystem::read("a {\nAngle six\naxiom F+F\n}").unwrap().remove(0).content.unwrap_err().line, 2);
    let comma = lsystem::read("a {\nangle 4\naxiom F\nF=@0,5FF\n}").unwrap().remove(0).content.unwrap_err();
    assert!(comma.line == 4 && comma.cause.contains("decimal comma"));
}

#[test]
fn palettes_skip_titles_and_footers_and_wrap_their_values() {
    assert_eq!(read_map(MAP), Ok(vec![[0, 0, 16], [255, 80, 0], [4, 200, 255], [255, 255, 255]]));
    assert_eq!(read_map(&"1 2 3\n".repeat(356)).unwrap().len(), 256);
    assert_eq!(read_map("0 0 0\n0,5 1,0 0,2\n").unwrap_err().line, 2);
    assert!(
        read_map(" Start Length Name\n 0001:0000 02854H MAIN_TEXT\n")
            .unwrap_err()
            .cause
            .contains("not a palette")
    );
}

/// A sample with bytes overwritten, stretches cut out and stretches repeated.
pub fn damaged(sample: &'static str) -> impl Strategy<Value = String> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"{}[];=@\n\t ,.-+9eF\""[..])];
    prop::collection::vec((any::<prop::sample::Index>(), 0..3u8, byte, 1..30usize), 1..12).prop_map(
        move |harms| {
            let mut bytes = sample.as_bytes().to_vec();
            for (at, kind, byte, length) in harms {
                let start = at.index(bytes.len());
                let stretch = start..(start + length).min(bytes.len() - 1).max(start);
                match kind {
                    0 => bytes[start] = byte,
                    1 => _ = bytes.drain(stretch),
                    _ => _ = bytes.splice(start..start, bytes[stretch].repeat(length)),
                }
            }
            decode::text(&bytes)
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]

    #[test]
    fn damaged_maps_load_or_are_refused_at_a_real_line(text in damaged(IFS)) {
        for entry in ifs::read(&text).unwrap() {
            match entry.content {
                Ok(MapTable::Plane(maps)) => prop_assert!(Attractor::find(Ifs::new(&maps).unwrap()).ok().is_none_or(|found| found.bounds.size().is_finite())),
                Ok(MapTable::Space(maps)) => prop_assert!(Ifs::new(&maps).is_ok()),
                Err(parse_error) => prop_assert!((1..=text.lines().count()).contains(&parse_error.line)),
            }
        }
    }

    #[test]
    fn damaged_l_systems_draw_what_was_counted_or_are_refused(text in damaged(L)) {
        for entry in lsystem::read(&text).unwrap() {
            match entry.content.map(|definition| definition.system()) {
                Ok(Ok(system)) => prop_assert!(system.size(2).is_none_or(|size| size.segments == system.strokes(2).count() as u64)),
                Ok(Err(_)) => {}
                Err(parse_error) => prop_assert!((1..=text.lines().count()).contains(&parse_error.line)),
            }
        }
    }

    #[test]
    fn damaged_palettes_have_a_usable_size_or_are_refused(text in damaged(MAP)) {
        prop_assert!(read_map(&text).ok().is_none_or(|colours| (2..=256).contains(&colours.len())));
    }
}
