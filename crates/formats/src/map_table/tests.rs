use fiddlehead_maths::{Map, ifs::FERN};
use proptest::prelude::*;

use crate::{
    ColumnOrder, Format, MapTable, TableReader, TextReading, Weights, fractint::tests::damaged,
    recognise::format,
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
    }
    let (unweighted, _) = read(&printed(&columns[..6], none, " ", ""));
    assert!(unweighted.iter().map(|map| map.affine).eq(FERN.map(|row| Map::from_row(row).affine)));
}

/// Each row of the fern, with `A` to `F` and `P` in the pattern replaced by its numbers.
fn filled(pattern: &str) -> String {
    let fill = |(number, row): (usize, [f64; 7])| {
        let cell = |char| "ABCDEFP".find(char).map_or(String::from(char), |place| row[place].to_string());
        pattern.chars().map(cell).collect::<String>().replace('N', &number.to_string())
    };
    FERN.into_iter().enumerate().map(fill).collect()
}

/// Each text gives the fern, with one warning for each of its quotations.
fn assert_ferns(texts: &[(String, &[&str])]) {
    let is_wrong = |(text, quoted): &&(String, &[&str])| {
        let Ok((table, warnings)) = MapTable::read(text, Weights::Auto) else { return true };
        let are_quoted = warnings.len() == quoted.len()
            && warnings.iter().zip(*quoted).all(|(warning, quoted)| warning.contains(quoted));
        table != MapTable::Plane(FERN.map(Map::from_row).to_vec())
            || !are_quoted
            || !matches!(format(text, None), Some(Format::Table | Format::MapEntries))
    };
    let told = |(text, _): &(String, _)| {
        format!(
            "\n{text}\n{:?} {:?}\n",
            format(text, None),
            MapTable::read(text, Weights::Auto).map(|read| (read.0.to_string(), read.1))
        )
    };
    let wrong: String = texts.iter().filter(is_wrong).map(told).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn programs_and_spreadsheets_save_the_same_fern() {
    let with_commas = |text: String| text.replace('.', ",");
    let columns: String = ('a'..='f')
        .chain(['p'])
        .zip(transposed(&FERN.map(Vec::from)))
        .map(|(name, all)| format!("{name} = {all:?};\n"))
        .collect();
    assert_ferns(&[
        (format!("[{}]", filled(r#"{"a":A,"b":B,"c":C,"d":D,"e":E,"f":F,"p":P},"#)).replace(",]", "]"), &[]),
        (format!("{{\"name\": \"fern\", \"maps\": [{}]}}", filled("[A,B,C,D,E,F,P],")), &["name: fern"]),
        (
            format!(
                "const fern = [\n{}];",
                filled("  { p: P, tx: E, ty: F, a: A, b: B, c: C, d: D, name: 'leaf' }, // N\n")
            ),
            &[],
        ),
        (format!("[{}]", filled("{matrix: [[A, B], [C, D]], offset: [E, F], weight: P},\n")), &[]),
        (format!("maps = [\n{}]", filled("(np.array([[A, B, E], [C, D, F], [0, 0, 1]]), P),\n")), &[]),
        (
            format!(
                "static const float m[4][7] =\n{{\n{}}};",
                filled("  {Af, Bf, Cf, Df, Ef, Ff, Pf}, /* leaf */\n")
            ),
            &[],
        ),
        (
            format!(
                "double m[][6] = {{{}}};\ndouble prob[4] = {{{}}};",
                filled("{A,B,C,D,E,F},"),
                filled("P,")
            ),
            &[],
        ),
        (
            format!("m = np.array([{}], dtype=float)\nsteps = 5000", filled("[A, B, C, D, E, F, P],\n")),
            &["steps = 5000"],
        ),
        (format!("[{}]", filled("[ A  B  C  D  E  F  P ]\n")), &[]),
        (format!("M = [{}];", filled("A B C D E F P; ")), &[]),
        (columns, &[]),
        (
            format!(
                "m = np.array([{}])\nprobs = np.array([{}])",
                filled("[A, B, C, D, E, F],"),
                filled("P,")
            ),
            &[],
        ),
        (
            format!(
                "A = [{}]\nb = [{}]\np = [{}]",
                filled("[[A, B], [C, D]],"),
                filled("[E, F],"),
                filled("P,")
            ),
            &[],
        ),
        (filled("mN = np.array([[A, B], [C, D]])\ntN = np.array([E, F])\npN = P\n"), &[]),
        (format!("[{}]", filled("{matrix: [[A, B], [C, D]], offset: {x: E, y: F}, p: P},")), &[]),
        (
            format!(
                "{{{}}}",
                "ABCDEFP"
                    .chars()
                    .map(|name| format!("{}: {{{}}},", name.to_lowercase(), filled(&format!("N: {name},"))))
                    .collect::<String>()
            ),
            &[],
        ),
        (filled("A,B,C,D,E,F,P\n").replace(",0,", ",-,"), &[]),
        (format!("float m[] = {{\n{}}};", filled("A, B, C, D, E, F, P,\n")), &["float m[]"]),
        (format!("m = [{}]", filled("A, B, C, D, E, F, P, ")), &[]),
        (
            format!("```\n{}```\nThat was 1 fern.", filled("- a=A, b=B, c=C, d=D, e=E, f=F, p=P\n")),
            &["That was 1 fern."],
        ),
        (format!("; a comment\n{}", filled("A B C D E F P ; leaf N\n")), &[]),
        (filled("A B C D E F p = P\n"), &[]),
        (format!("fern {{\n{}}}", filled("A B C D E F P\n")), &[]),
        (with_commas(format!("sep=;\nThe fern;;;\n;;;\n{}", filled("A;B;C;D;E;F;P\n"))), &["The fern"]),
        (with_commas(filled("A\tB\tC\tD\tE\tF\tP\n")), &[]),
        (with_commas(filled("A B C D E F P\n")), &[]),
        (with_commas(filled(r#""A","B","C","D","E","F","P"|"#).replace('|', "\n")), &[]),
    ]);
}

#[test]
fn matlabs_matrices_and_tables_by_coordinate_give_their_maps() {
    let expected = read(".5 0 0 .5 0 0 .3\n.5 .1 -.1 .5 .5 0 .3\n.4 0 .2 .5 .25 .5 .4").0;
    for (text, notes) in [
        (
            "A1 = [.5 0; 0 .5];  b1 = [0; 0];\nA2 = [.5 .1; -.1 .5];  b2 = [.5; 0];\nA3 = [.4 0; .2 .5];  b3 = [.25; .5];\np = [.3 .3 .4];",
            0,
        ),
        (
            "p = [.3 .3 .4];\nx = [.5; .5];\nb3 = [.25 .5]';\nb2 = [.5; 0];\nA1 = [.5 0; 0 .5];\n% A2 = [1 0; 0 1];\nA2 = [.5, .1; -.1, .5];\nA3 = [.4 .2; 0 .5]';",
            1,
        ),
        (
            "A(:,:,1) = [.5 0\n 0 .5]; b(:,1) = [0; 0];\nA(:,:,2) = [.5 .1;\n -.1 .5]; b(:,2) = [.5; 0];\nA(:,:,3) = [.4 0; .2 .5]; b(:,3) = [.25; .5];\np = [.3, .3, .4];",
            0,
        ),
        ("3\n .3 .3 .4\n\n3 3\n .5 0 0\n .5 .1 .5\n .4 0 .25\n\n3 3\n 0 .5 0\n -.1 .5 0\n .2 .5 .5", 0),
        (".3 .3 .4\n.5 0 0\n.5 .1 .5\n.4 0 .25\n\n0 .5 0\n-.1 .5 0\n.2 .5 .5", 0),
    ] {
        let (maps, warnings) = read(text);
        assert_eq!(
            (&maps, warnings.len(), format(text, None)),
            (&expected, notes, Some(Format::Table)),
            "{text}: {warnings:?}"
        );
    }
}

#[test]
fn a_header_decides_the_order_whatever_it_is() {
    let table = |header: &str, row: &str| format!("{header}\n{}", filled(&format!("{row}\n")));
    assert_ferns(&[
        (table("p,f,e,d,c,b,a", "P,F,E,D,C,B,A"), &[]),
        (table("w a b e c d f", "P A B E C D F"), &[]),
        (table(",a,b,e,c,d,f,Probability", "N,A,B,E,C,D,F,P"), &[]),
        (table("name;a11;a12;b1;a21;a22;b2;Gewicht", "leaf;A;B;E;C;D;F;P"), &[]),
        (table("| m00 | m10 | m01 | m11 | m02 | m12 | p |\n|-|--|", "| A | C | B | D | E | F | P |"), &[]),
        (table("xx yx xy yy x0 y0 p", "A C B D E F P"), &[]),
        (table("# a b e c d f p", "A B E C D F P"), &[]),
        (table("a b e c d f", "A B E C D F P"), &[]),
        (table("a,b,colour,c,d,e,f,p", "A,B,7,C,D,E,F,P"), &["colour"]),
        (table("one two three four five six seven", "A B C D E F P"), &["one two"]),
    ]);
}

#[test]
fn the_other_order_is_pointed_out_and_can_be_chosen() {
    let text = filled("A B E C D F P\n");
    assert!(matches!(&read(&text).1[..], [only] if only.contains("columns=abecdf")));
    assert!(read(&filled("P A B C D E F;")).1[0].contains("columns=pabcdef"));
    for (text, order) in [
        (text, ColumnOrder::ShiftInRows),
        (filled("A C B D E F P;"), ColumnOrder::ByColumns),
        (filled("P A B C D E F;"), ColumnOrder::WeightFirst),
    ] {
        let chosen = TableReader::new(Weights::Auto).with_columns(order).read(&text);
        assert_eq!(chosen, Ok((MapTable::Plane(FERN.map(Map::from_row).to_vec()), vec![])));
    }
}

#[test]
fn a_number_in_parentheses_is_negative_with_a_warning_but_not_in_an_old_recipe() {
    let text = filled("A,B,C,D,E,F,P\n").replace("-0.04", "(0.04)");
    assert_ferns(&[
        (text.clone(), &["line 2: (0.04) is read as -0.04"]),
        (filled("A B C D E F P\n").replace('-', "- "), &[]),
    ]);
    let Ok((MapTable::Plane(maps), _)) =
        TableReader::new(Weights::Auto).with_reading(TextReading::Literal).read(&text)
    else {
        panic!()
    };
    assert_eq!(maps[1].affine.matrix2.x_axis.y, 0.04);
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
    assert_eq!(shares(".2 .2", Weights::Auto), (vec![50.0; 2], false));
    assert_eq!(shares("0 0", Weights::Auto), (vec![0.0; 2], true));
    assert_eq!(shares(".2 .2", Weights::Fractint), (vec![20.0; 2], false));
    assert_eq!(shares("1 85 7 7", Weights::Fractint), fern);
    assert_eq!(shares(".01 .86 .93 1", Weights::Fractint), (vec![1.0, 86.0, 93.0, 100.0], true));
    assert_eq!(shares(".5 .5 .5", Weights::Fractint), (vec![50.0; 3], true));
}

#[test]
fn fractions_are_numbers_and_other_forms_are_refused_by_name() {
    for text in ["½ 0 0 ½ 0 √3/4 1", "[[.5, 0, 0, .5, 0, math.sqrt(3) / 4, 1]]"] {
        assert_eq!(read(text).0, [Map::from_row([0.5, 0.0, 0.0, 0.5, 0.0, 3f64.sqrt() / 4.0, 1.0])]);
    }
    assert_eq!(read("1/2 0 0 -1/4 0 0 1").0, [Map::from_row([0.5, 0.0, 0.0, -0.25, 0.0, 0.0, 1.0])]);
    for (text, told) in [
        ("f1 .5 0 0 .5 0 0 .5\nf2 .5 0 O .5 0 0 .5", "line 2: \"O\" is not a number"),
        (".5 0 0 .5 0 0 .5\n.5 0 0 .5 0 sqrt(3)/4 .5", "line 2: \"sqrt"),
        (".5 0 0 .5 0 0 .5\n.5 0 0 .5 0 1/0 .5", "line 2: \"1/0\" is not a number"),
        ("r s θ φ e f\n.5 .5 0 0 0 0\n.5 .5 45 45 1 0", "line 2: tables of scales and angles"),
        (".5 0 0 .5 0 0 .5; .5 0 0 .5 0", "row 2: a map has 7 numbers, but this row has 5"),
        ("[[.5,0,0,.5,0,0],\n [.5,0,0,.5,1,x]]", "line 2: \"x\" is not a number"),
        (
            "m = [[.5,0,0,.5,0,0], [.5,0,0,.5,1,0]]\np = [.2, .3, .5]",
            "line 2: there are 3 weights for 2 maps",
        ),
        ("a b c d e f p\n.5 0 0 .5 0 0 .5 7 7\n.5 0 0 .5 1 0 .5 7 7", "line 1: the header"),
        ("b a d c foo bar\n.5 0 0 .5 0 0\n.5 0 0 .5 1 0", "line 1: the header"),
        ("x = 0.5x + 0.5\ny = 0.5y", "line 1: equations are not read"),
        ("A = [[.5,0],[0,.5]]\nB = [[.5,0],[0,.5]]\nC = [[.5,0],[0,.5]]", "is not a whole map"),
        (".5,,0,.5,0,0,.5\n.5,,0,.5,1,0,.5", "line 1: a cell is empty"),
        ("1,0,0,1,0,0,1\n1,0,0,1,#N/A,0,1", "line 2: \"#N/A\" is not a number"),
        (&format!("a = [{0}]\nb = [{0}]", filled("[A,B,C,D,E,F],")), "line 2: this is a second table"),
        (&format!("{0}\n{0}", filled("A B C D E F P\n")), "line 6: this is a second table"),
        ("1;.5;0;0;.5;;0;.5\n2;.5;0;0;.5;;1;.5", "line 1: a cell is empty"),
        ("scaleX,scaleY,rotX,rotY,moveX,moveY\n.5,.5,0,0,0,0\n.5,.5,0,0,1,0", "line 1: tables of scales"),
        ("axiom: F\nF → F+F", "this is an L-system"),
        (&"f .5 0 0 .5 0 0 .5\n".repeat(257), "more than 256 maps"),
    ] {
        let error = MapTable::read(text, Weights::Auto).unwrap_err();
        assert!(error.contains(told), "{error}");
    }
}

const SAVED: [&str; 4] = [
    include_str!("../../../../tests/fixtures/posted/clean-fern.ifs"),
    include_str!("../../../../tests/fixtures/posted/fern.json"),
    include_str!("../../../../tests/fixtures/posted/fern-numpy.ifs"),
    include_str!("../../../../tests/fixtures/posted/fern-spreadsheet.csv"),
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1_000))]

    #[test]
    fn an_unknown_labelled_line_changes_nothing_and_is_named(
        text in prop::sample::select(&SAVED[..]),
        added in "[A-Z][a-z]{1,5}q(: | = )([a-z]{3,8}|[0-9]\\.[0-9](,? [0-9]){0,7}|\\[1, 2, [4-9]\\])",
        place in any::<prop::sample::Index>(),
    ) {
        let mut lines: Vec<_> = text.lines().collect();
        let place = place.index(lines.len() + 1);
        lines.insert(place, &added);
        if let Ok((table, warnings)) = MapTable::read(&lines.join("\n"), Weights::Auto) {
            prop_assert_eq!(table, MapTable::Plane(FERN.map(Map::from_row).to_vec()));
            prop_assert!(warnings.iter().any(|warning| warning.contains(&format!("line {} is left out", place + 1))), "{:?}", warnings);
        }
    }

    #[test]
    fn a_damaged_table_is_read_within_the_limit_or_refused(text in prop::sample::select(&SAVED[..]).prop_flat_map(damaged)) {
        format(&text, None);
        prop_assert!(MapTable::read(&text, Weights::Auto).ok().is_none_or(|read| (1..=256).contains(&read.0.map_count())));
    }

    #[test]
    fn labelled_rows_and_columns_give_the_same_maps(rows in prop::collection::vec(prop::collection::vec(-0.9..0.9f64, 6), 2..15)) {
        let expected: Vec<_> = rows.iter().map(|row| Map::from_row([row[0], row[1], row[2], row[3], row[4], row[5], 0.0]).affine).collect();
        for text in [printed(&rows, |map| format!("w{map}: "), " ", ""), printed(&transposed(&rows), coefficient, "\t", "")] {
            let (maps, warnings) = read(&text);
            prop_assert!(warnings.iter().all(|warning| warning.contains("likelier")) && maps.iter().map(|map| map.affine).eq(expected.iter().copied()), "{}", text);
        }
    }
}
