use proptest::prelude::*;

use super::{MapTable, Weights};
use crate::{
    formats::fractint::ifs,
    fractals::{
        ifs::{Map, tests::FERN},
        seeded,
    },
};

fn read(text: &str) -> (Vec<Map>, Vec<String>) {
    match MapTable::read(text, Weights::Auto) {
        Ok((MapTable::Plane(maps), warnings)) => (maps, warnings),
        other => panic!("{text}: {other:?}"),
    }
}

/// One line for each row, with its label before it.
fn printed(rows: &[Vec<f64>], label: impl Fn(usize) -> String, between: &str, after: &str) -> String {
    let cells = |row: &Vec<f64>| row.iter().map(f64::to_string).collect::<Vec<_>>().join(between);
    rows.iter().enumerate().map(|(index, row)| format!("{}{}{after}\n", label(index), cells(row))).collect()
}

fn transposed(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn none(_: usize) -> String {
    String::new()
}

fn coefficient(index: usize) -> String {
    format!("{} ", ["a", "b", "c", "d", "e", "f", "p"][index])
}

#[test]
fn the_fern_reads_the_same_however_it_is_printed() {
    let rows = FERN.map(Vec::from);
    let columns = transposed(&rows);
    for text in [
        format!(
            "w a b c d e f p Portion\n{}",
            printed(&rows, |map| format!("ƒ{}\t", map + 1), "\t", "\tLeft leaflet")
        )
        .replace('-', "−"),
        format!("| a | b | c | d | e | f | p |\n|---|---|\n{}", printed(&rows, |_| "| ".into(), " | ", " |")),
        printed(&rows, |map| format!("{} ", map + 1), " ", ""),
        printed(&rows, |_| "[".into(), ", ", "],"),
        format!("set 1 set 2 set 3 set 4\n{}", printed(&columns, coefficient, " ", "")),
        printed(&columns, none, " ", ""),
    ] {
        assert_eq!(read(&text), (FERN.map(Map::from_row).to_vec(), vec![]), "{text}");
        let in_a_file = ifs::read(&text, "fern").unwrap().remove(0).content;
        assert_eq!(in_a_file, Ok(MapTable::Plane(FERN.map(Map::from_row).to_vec())), "{text}");
    }
    let (unweighted, _) = read(&printed(&columns[..6], none, " ", ""));
    assert!(unweighted.iter().map(|map| map.affine).eq(FERN.map(|row| Map::from_row(row).affine)));
}

#[test]
fn a_shape_that_fits_both_ways_goes_by_its_labels_or_says_so() {
    let rows: Vec<_> = (0..7).map(|map| vec![0.3, 0.0, 0.0, 0.3, f64::from(map), 2.0]).collect();
    let (maps, warnings) = read(&printed(&rows, none, " ", ""));
    assert!(maps.len() == 7 && warnings.len() == 1 && warnings[0].contains("each row was read as one map"));
    assert_eq!(read(&printed(&rows, |map| format!("f{map} "), " ", "")), (maps, vec![]));
    assert_eq!(read(&printed(&rows, coefficient, " ", "")).0.len(), 6);
}

#[test]
fn weights_are_scaled_or_taken_as_running_sums() {
    let shares = |weights: &str, reading| {
        let rows: String = weights.split(' ').map(|weight| format!(".5 0 0 .5 0 0 {weight};")).collect();
        let (mut table, warnings) = MapTable::read(&rows, reading).unwrap();
        let percent: Vec<_> =
            table.probabilities().into_iter().map(|share| (*share * 100.0).round()).collect();
        (percent, !warnings.is_empty())
    };
    let fern = (vec![1.0, 85.0, 7.0, 7.0], false);
    for weights in ["1 85 7 7", ".01 .86 .93 1", "1 86 93 100", "1% 85% 7% 7%", ".01 .85 .07 .07"] {
        assert_eq!(shares(weights, Weights::Auto), fern, "{weights}");
    }
    for weights in ["1 1 1", "1/3 1/3 1/3", ".5 .5 .5"] {
        assert_eq!(shares(weights, Weights::Auto), (vec![33.0; 3], false), "{weights}");
    }
    assert_eq!(shares(".2 .2", Weights::Auto), (vec![20.0; 2], true));
    assert_eq!(shares("1 85 7 7", Weights::Fractint), fern);
    assert_eq!(shares(".01 .86 .93 1", Weights::Fractint), (vec![1.0, 86.0, 93.0, 100.0], true));
    assert_eq!(shares(".5 .5 .5", Weights::Fractint), (vec![50.0; 3], true));
}

#[test]
fn fractions_are_numbers_and_other_forms_are_refused_by_name() {
    assert_eq!(read("1/2 0 0 -1/4 0 0 1").0, [Map::from_row([0.5, 0.0, 0.0, -0.25, 0.0, 0.0, 1.0])]);
    for (text, told) in [
        ("f1 .5 0 0 .5 0 0 .5\nf2 .5 0 O .5 0 0 .5", "row 2: \"O\" is not a number"),
        (".5 0 0 .5 0 0 .5\n.5 0 0 .5 0 sqrt(3)/4 .5", "row 2: \"sqrt"),
        (".5 0 0 .5 0 0 .5\n.5 0 0 .5 0 1/0 .5", "row 2: \"1/0\" is not a number"),
        ("r s θ φ e f\n.5 .5 0 0 0 0\n.5 .5 45 45 1 0", "row 2: tables of scales and angles"),
        ("0,5 0 0 0,5 0 0 1", "row 1: \"0,5\" looks like a decimal comma"),
        (&"f .5 0 0 .5 0 0 .5\n".repeat(257), "more than 256 maps"),
    ] {
        let error = MapTable::read(text, Weights::Auto).unwrap_err();
        assert!(error.contains(told), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn labelled_rows_and_columns_give_the_same_maps(rows in prop::collection::vec(prop::collection::vec(-0.9..0.9f64, 6), 2..15)) {
        let expected: Vec<_> = rows.iter().map(|row| Map::from_row([row[0], row[1], row[2], row[3], row[4], row[5], 0.0]).affine).collect();
        for text in [printed(&rows, |map| format!("w{map}: "), " ", ""), printed(&transposed(&rows), coefficient, "\t", "")] {
            let (maps, warnings) = read(&text);
            prop_assert!(warnings.is_empty() && maps.iter().map(|map| map.affine).eq(expected.iter().copied()), "{}", text);
        }
    }
}
