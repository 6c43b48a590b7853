use glam::DVec3;
use proptest::prelude::*;

use super::{
    error::LSystemError,
    figure::Trunk,
    notation::Notation,
    source::Source,
    system::{Grown, LSystem},
};
use crate::PathHash;

fn read(text: &str, notation: Option<Notation>) -> Result<LSystem, LSystemError> {
    let source = Source::parse(text)?;
    LSystem::read(&source, source.options.clone(), notation)
}

fn grow(text: &str) -> Result<Grown, LSystemError> {
    read(text, Some(Notation::Book))?.grow(PathHash(1))
}

fn segments(system: &LSystem, seed: u64) -> Vec<[DVec3; 2]> {
    let mut segments = Vec::new();
    system.each_segment(system.options.order.unwrap_or(0), PathHash(seed), |ends| segments.push(ends));
    segments
}

/// Where each line of a system in the book's notation ends, to three decimals.
fn ends(text: &str) -> Vec<[f64; 3]> {
    let system = read(text, Some(Notation::Book)).unwrap_or_else(|error| panic!("{text}: {error}"));
    segments(&system, 1).iter().map(|[_, to]| ((to * 1e3).round() / 1e3).to_array()).collect()
}

fn lengths(text: &str) -> Vec<f64> {
    segments(&read(text, None).unwrap(), 1).iter().map(|[from, to]| from.distance(*to).round()).collect()
}

#[test]
fn one_plant_reads_the_same_however_it_is_printed() {
    let expected = ends("axiom: F[+F[+X]-X]-F[+X]-X; angle: 25");
    let plant = "order: 2\nX → F[+X]-X";
    for text in [
        "variables : X F\nconstants : + − [ ]\nstart : X\nrules : (X → F[+X]−X), (F → F)\nangle : 25°\nn = 2",
        "n=2, δ=25°\nX\nX→F[+X]-X",
        "A small weed\nω : X\np1 : X --> F[+X]-X\nangle = 25 degrees\niterations: 2",
        "axiom = X\r\nX => F [ + X ]\r\n   - X\r\nangle = 25\r\norder = 2\r\n",
        "#define a 25\n/* one rule */\nw: X\nX -> F[+(a)X]-(a)X\nderivation length: 2",
        &format!("angle 25\n{plant}\nHere F means draw forward, and X does nothing."),
    ] {
        assert_eq!(ends(text), expected, "{text}");
    }
}

#[test]
fn the_turtle_turns_pitches_and_rolls_by_the_right_hand_rule() {
    // It starts along x, with y to its left and z above it.
    assert_eq!(ends("axiom: F+F-F|F"), [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [2.0, 1.0, 0.0], [1.0, 1.0, 0.0]]);
    assert_eq!(ends("axiom: [&F][^F]"), [[0.0, 0.0, -1.0], [0.0, 0.0, 1.0]]);
    assert_eq!(ends("axiom: [/+F][\\+F]"), [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]);
    assert_eq!(ends("axiom: f(2)+(30)G(2)"), [[3.732, 1.0, 0.0]]);
    // Level again after any roll, a turn keeps the height.
    assert_eq!(ends("axiom: &/(37)$+F; heading: 90")[0][1], 0.0);
}

#[test]
fn tropism_bends_each_step_by_its_torque() {
    // At a right angle to it, a strength of 0.5 bends by half a radian.
    assert_eq!(ends("axiom: FF; heading: 0; tropism: 0.5")[1], [1.878, -0.479, 0.0]);
    assert_eq!(ends("FF\nX → X\nT = (0, -1, 0)\ne = 0.5\nheading: 0")[1], [1.878, -0.479, 0.0]);
}

#[test]
fn conditions_parameters_and_constants_choose_and_compute() {
    let fibonacci = "axiom: A(1,1); order: 9; limit = 10\nA(a,b) : a < limit → F(a)A(b,a+b)";
    assert_eq!(lengths(fibonacci), [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]);
    assert_eq!(lengths("axiom: F[F%F[F]F]F(3); order: 1\nX(s) → X(s)"), [1.0, 1.0, 3.0]);
}

#[test]
fn a_context_looks_along_the_branch() {
    let lengths = |rule: &str, axiom: &str| lengths(&format!("axiom: {axiom}; order: 1\nignore: +\n{rule}"));
    assert_eq!(lengths("B < A > C → F(2)\nA → F", "B[X]+A[Y]C A BAX"), [2.0, 1.0, 1.0]);
    // A branch's first module follows the one that bears it, but its last has nothing after it.
    assert_eq!(lengths("B < A → F(2)\nA → F", "B[A][XA]"), [2.0, 1.0]);
    assert_eq!(lengths("A > C → F(2)\nA → F", "[A]C"), [1.0]);
    assert_eq!(lengths("B(x) < A(y) > C(z) : x < y → F(x+y+z)", "B(1)A(2)C(4) B(3)A(2)C(4)"), [7.0]);
}

#[test]
fn weights_decide_how_often_a_rule_is_chosen() {
    let many = "X".repeat(4_000);
    for (rules, share) in [
        ("X → F : 0.2; X → f : 0.8", 0.2),
        ("X (0.2) → F; X (0.8) → f", 0.2),
        ("X → F (0.2)\nX → f (0.8)", 0.2),
        ("X → F : 3; X → f : 1", 0.75),
        ("X → F; X → f", 0.5),
    ] {
        let system = read(&format!("axiom: {many}; order: 1\n{rules}"), Some(Notation::Book)).unwrap();
        let [first, again, other] = [1, 1, 2].map(|seed| segments(&system, seed));
        assert!((first.len() as f64 / 4_000.0 - share).abs() < 0.03, "{rules}");
        assert!(first == again && first != other, "{rules}");
    }
}

#[test]
fn polygons_and_widths_reach_the_figure() {
    let corners = |axiom: &str| -> Vec<usize> {
        grow(&format!("axiom: {axiom}; order: 0"))
            .unwrap()
            .figure
            .polygons
            .iter()
            .map(|all| all.len())
            .collect()
    };
    assert_eq!(corners("{f+f+f+f}{F+F}"), [4, 3]);
    assert_eq!(corners("{.[f.][+ff{f+f}.]}"), [3, 3]);
    let figure = grow("axiom: !(0.2)F+!(0.1)F(2)+!F; order: 0").unwrap().figure;
    let widths: Vec<_> = figure.runs.iter().map(|run| (figure.width_at(run, 0.0) * 100.0).round()).collect();
    assert_eq!(widths, [100.0, 50.0, 35.0]);
    assert!(matches!(figure.trunk, Trunk::Absolute(share) if (share - 0.1).abs() < 1e-6));
}

#[test]
fn auto_takes_the_book_only_where_the_text_needs_it() {
    for text in [
        "F → F(2)",
        "F → FF : 0.5",
        "A < F → FF",
        "F → F&F",
        "F → {F+F+F}",
        "F=Ff; f=ff",
        "Fl → Fl+Fl",
        "F=F>F\nscale: 2",
    ] {
        assert_eq!(read(text, None).unwrap().notation(), Notation::Book, "{text}");
    }
    for text in ["F=F+F", "f=f+f", "X=F[@.5X]<1D\\10"] {
        let system = read(text, None).unwrap();
        assert_eq!((system.notation(), system.warnings), (Notation::Fractint, vec![]), "{text}");
    }
    assert_eq!(read("F=F&F; &=+", None).unwrap().notation(), Notation::Fractint);
}

#[test]
fn what_is_not_supported_is_refused_by_name_and_place() {
    for (text, told) in [
        ("F → F~L", "line 1, column 6: '~' (a predefined surface)"),
        ("axiom: F\nF → F?P(1)", "line 2, column 6: '?' (a query)"),
        ("F → @O F", "line 1, column 5: '@'"),
        ("F → F#F", "line 1, column 6: '#'"),
        ("F → F2", "line 1, column 6: a number belongs in parentheses"),
        ("F → F[+F", "line 1, column 6: this [ is never closed"),
        ("F → F(1", "line 1, column 6: this ( is never closed"),
        ("A > [B] → F", "line 1, column 5: brackets are not supported in a context"),
        ("AB → F", "line 1, column 1: a rule rewrites one symbol"),
        ("axiom: A\nA(s) → F(s)", "line 1, column 8: A has 0 parameters here, but its rule takes 1"),
        ("F → F>F", "line 1, column 6: > changes the step by the scale, and none is given"),
        ("F → FF : 0,5", "decimal comma"),
        ("#include <leaf>\nF → FF", "line 1, column 1: #include is not supported"),
    ] {
        let error = grow(text).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(error.contains(told), "{text}: {error}");
    }
}

#[test]
fn every_limit_ends_in_a_refusal() {
    let error = |text: &str| grow(text).err().unwrap();
    // 10^6 modules fit, and 10^7 do not.
    assert_eq!(error("axiom: FX; order: 200\nX → XXXXXXXXXX"), LSystemError::TooManyModules(200, 7));
    assert!(matches!(error("axiom: F; order: 21\nF → FF"), LSystemError::TooManyModules(21, _)));
    let nested = format!("axiom: X; order: 200\nX → {}FX{}", "[".repeat(100), "]".repeat(100));
    assert_eq!(error(&nested), LSystemError::TooDeep);
    assert!(matches!(error("axiom: A(3); order: 9\nA(s) → F(1/s)A(s-1)"), LSystemError::DividesByZero(_)));
    assert!(matches!(error("axiom: A(9); order: 20\nA(s) → FA(s^s)"), LSystemError::NotFinite(_)));
    assert_eq!(error("axiom: A(1)\nA(s) : s < 0 → F"), LSystemError::NeverDraws);
    assert_eq!(error("axiom: F(0)"), LSystemError::NoExtent);
    assert_eq!(error("axiom: F{f+f"), LSystemError::UnmatchedBrace);
}

const PIECES: [&str; 40] = [
    "F", "f", "A", "Fl", "(", ")", "[", "]", "{", "}", ".", "+", "-", "&", "/", "$", "%", "!", "'", "<", ">",
    ":", "→", "->", "=", ";", ",", "\n", " ", "s", "0", "1.5", "*", "^", "axiom:", "angle ", "#define ",
    "p1:", "/*", "A(s)",
];

/// A successor with matching brackets, in which X has a rule.
fn successor() -> impl Strategy<Value = String> {
    "[FX+-]{1,4}"
        .prop_recursive(2, 8, 2, |inner| (inner.clone(), inner).prop_map(|(a, b)| format!("{a}[{b}]")))
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(600))]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..14)) {
        for text in [pieces.concat(), format!("axiom: A(1)\nA(s) → F{}", pieces.concat())] {
            match read(&format!("{text}\norder: 3"), None).and_then(|system| system.grow(PathHash(1))) {
                Ok(grown) => prop_assert!(grown.figure.size > 0.0 && grown.figure.size.is_finite()),
                Err(LSystemError::Syntax { position, .. }) => {
                    let line = text.split('\n').chain(["order: 3"]).nth(position.line as usize - 1);
                    prop_assert!(line.is_some_and(|line| line.chars().count() >= position.column as usize));
                }
                Err(_) => {}
            }
        }
    }

    #[test]
    fn every_spelling_of_a_plain_system_draws_the_rewritten_string(
        x in successor(),
        f in successor(),
        arrow in prop::sample::select(&["→", " -> ", " --> ", " => ", "="][..]),
        between in prop::sample::select(&["\n", "; ", ", ", "\r\n\r\np2: "][..]),
    ) {
        let rewrite = |text: String, _| text.chars().map(|c| match c { 'X' => x.clone(), 'F' => f.clone(), _ => c.into() }).collect();
        let written = (0..2).fold("FX".to_owned(), rewrite);
        let text = format!("start: FX\nangle: 36\nn = 2\nX{arrow}{x}{between}F{arrow}{f}");
        prop_assume!(written.contains('F'));
        prop_assert_eq!(ends(&text), ends(&format!("axiom: {written}; angle: 36")));
        let auto = read(&text, None).unwrap();
        prop_assert!(auto.warnings.is_empty() && segments(&auto, 1).len() == written.matches('F').count());
    }
}
