use fiddlehead_maths::{
    PathHash,
    lsystem::{Letters, Source, system::LSystem},
};
use proptest::prelude::*;

use super::read;
use crate::{Format, TextReading, recognise::format};

const WEED: &str = "X 20 4 X→F[+X]F[-X]+X F→FF";
const SNOWFLAKE: &str = "F++F++F 60 3 F→F-F++F-F";

/// The axiom, the angle, the order and the rules, with `?` for what is not given; and the notes.
fn understood(text: &str) -> Result<(String, Vec<String>), String> {
    let read = read(text, TextReading::Auto, "").map_err(|error| error.to_string())?;
    let options = &read.source.options;
    let values = [
        options.axiom.as_deref().map(Letters::text),
        options.angle.map(|angle| angle.to_string()),
        options.order.map(|order| order.to_string()),
    ];
    let rules = read.source.rule_lines().into_iter().map(|rule| rule.replace(" = ", "→"));
    let parts = values.into_iter().map(|value| value.unwrap_or("?".into())).chain(rules);
    Ok((parts.map(|part| part.replace(' ', "")).collect::<Vec<_>>().join(" "), read.notes))
}

/// Each text gives the system, with one note for each of its quotations.
fn assert_reads(system: &str, texts: &[(&str, &[&str])]) {
    let is_wrong = |(text, quoted): &&(&str, &[&str])| {
        let are_quoted = |notes: &[String]| {
            notes.len() == quoted.len()
                && notes.iter().zip(*quoted).all(|(note, quoted)| note.contains(quoted))
        };
        !understood(text).is_ok_and(|(found, notes)| found == system && are_quoted(&notes))
            || format(text, None) != Some(Format::System)
    };
    let wrong: String = texts
        .iter()
        .filter(is_wrong)
        .map(|(text, _)| format!("\n{text}\n{:?} {:?}\n", format(text, None), understood(text)))
        .collect();
    assert!(wrong.is_empty(), "not {system}:\n{wrong}");
}

fn lengths(text: &str) -> Result<Vec<f64>, String> {
    let source = read(text, TextReading::Auto, "").map_err(|error| error.to_string())?.source;
    let system = LSystem::read(&source, source.options.clone(), None).map_err(|error| error.to_string())?;
    let mut lengths = Vec::new();
    let round = |length: f64| (length * 1e6).round() / 1e6;
    system.each_segment(source.options.order.unwrap_or(0), PathHash(1), |[from, to]| {
        lengths.push(round(from.distance(to)))
    });
    Ok(lengths)
}

#[test]
fn labels_are_known_in_many_languages() {
    let labels = [
        ["Variablen", "Startwort", "Drehwinkel", "Anzahl der Iterationen", "Regeln"],
        ["Variables", "Axiome", "Angle de rotation", "Nombre d'itérations", "Règles"],
        ["Constantes", "Inicio", "Ángulo", "Número de iteraciones", "Reglas"],
        ["Variáveis", "Axioma", "Ângulo", "Iterações", "Regras"],
        ["Variabili", "Assioma", "Angolo", "Iterazioni", "Regole di produzione"],
        ["Zmienne", "Aksjomat", "Kąt", "Liczba iteracji", "Reguły"],
        ["Переменные", "Аксиома", "Угол поворота", "Число итераций", "Правила"],
        ["変数", "初期状態", "角度", "反復回数", "規則"],
        ["变量", "公理", "角度", "迭代次数", "规则"],
        ["변수", "공리", "각도", "반복", "규칙"],
        ["المتغيرات", "البداية", "الزاوية", "التكرارات", "القواعد"],
        ["Alphabet", "Initial string", "Turning angle (degrees)", "No. of iterations", "Rewrite rules"],
    ];
    for [alphabet, axiom, angle, order, rules] in labels {
        for sign in [" : ", "：", " = "] {
            let text = format!(
                "{alphabet}{sign}X, F\n{axiom}{sign}X\n{rules}{sign}(X → F[+X]F[−X]+X), (F → FF)\n{angle}{sign}20°\n{order}{sign}4"
            );
            assert_reads(WEED, &[(&text, &[])]);
        }
    }
}

#[test]
fn where_a_label_is_unknown_the_form_of_its_value_decides() {
    assert_reads(
        SNOWFLAKE,
        &[
            (
                "Dechrau: F++F++F\nOngl: 60°\nn = 3\nRheol: F → F-F++F-F",
                &["as the axiom", "as the angle", "as a rule"],
            ),
            ("Newidynnau: F\nDechrau: F++F++F\n60°\nn = 3\nF → F-F++F-F", &["Newidynnau", "as the axiom"]),
            (
                "V = {F}\nS = {+, -}\nω = F++F++F\nP = {(F → F-F++F-F)}\nδ = 60°, n = 3",
                &["V = {F}", "S = {+, -}"],
            ),
            (
                "seed: F++F++F\nturn: 60\ndepth: 3\nF → F-F++F-F",
                &["as the axiom", "as the angle", "as the order"],
            ),
            (
                "start: F++F++F\nn = 3\nF → F-F++F-F\nHere + means \"turn left 60°\", and − means \"turn right 60°\".",
                &["Here + means", "60° is taken"],
            ),
        ],
    );
}

#[test]
fn markup_lists_and_sentences_do_not_change_a_system() {
    assert_reads(
        SNOWFLAKE,
        &[
            ("```text\nAxiom: F++F++F\nAngle: 60\nOrder: 3\nF -> F-F++F-F\n```", &[]),
            (
                "Try this one, it's nice:\n\n```\nAxiom: F++F++F\nAngle: 60\nn = 3\nF -> F-F++F-F\n```\nHave fun!",
                &["Try this one, it's nice:", "Have fun!"],
            ),
            (
                "## Koch\n- **Axiom:** `F++F++F`\n- **Angle**: 60°\n- *Iterations:* 3\n- **Rules:**\n  - `F` → `F-F++F-F`",
                &[],
            ),
            ("1. Axiom: F++F++F\n2) Angle: 60 degrees.\n(3) n = 3\n4. F → F-F++F-F", &[]),
            ("> * Axiom F++F++F\n> * Angle 60\n> * Order 3\n> * Rule F → F-F++F-F", &[]),
            ("| Axiom | F++F++F |\n|---|---|\n| Angle | 60 |\n| Order | 3 |\n| Rule | F → F-F++F-F |", &[]),
            ("Аксиома — F++F++F\nУгол поворота — 60 градусов\nIterations - 3\nRule - F → F-F++F-F", &[]),
            ("<p><b>Axiom:</b> F++F++F<br>Angle: *60°*<br>\nn = ۳<br/>\nF → F-F++F-F</p>", &[]),
            (
                "| Axiom | Rules | Angle | Order |\n|--|--|--|--|\n| F++F++F | F → F-F++F-F | 1/6 turn | 3 |",
                &[],
            ),
            (
                "\"\"\"\nrules = {'F': 'FF'}\n\"\"\"\naxiom = 'F++F++F'\nangle: float = 60\nn = 3\nrules = {'F': 'F-F' + '++F-F'}",
                &[],
            ),
            ("axiom <- \"F++F++F\"\nangle <- 60\nn <- 3\nrule = \"F-F++F-F\";", &["taken as a rule"]),
            ("Axiom:\nF++F++F\nAngle\n60\nIterations:\n3\nRules:\nF → F-F++F-F", &[]),
            ("Axiom: F++F++F  Angle: 60  n = 3\nRule 1: F=F-F++F-F", &[]),
            ("$\\omega$: $F++F++F$\n$\\delta = 60^\\circ$, n = 3\n$F \\rightarrow F-F++F-F$", &[]),
            ("Axiome : w = F++F++F\nAngle : δ = 60°\nn = 3\nF -&gt; F-F++F-F", &[]),
            ("The axiom is F++F++F.\nThe angle is 60°.\nn = 3\nThe rule is F → F-F++F-F", &[]),
            ("(b) n = 3, δ = 60°\nF++F++F\nF → F-F++F-F", &[]),
            ("f\nn=3, δ=60°\nF++F++F\nF → F-F++F-F\nd", &["f", "d"]),
            ("KOCH CURVE\n---\nF++F++F\nF → F-F++\n  F-F\nθ = 60°\nN = 3\nOK", &["KOCH CURVE", "---", "OK"]),
            (
                "axiom: F++F++F\nangle: 60\nn = 3\nF → F-F++F-F each side grows a bump",
                &["each side grows a bump"],
            ),
            (
                "axiom: F++F++F (a triangle)\nangle: 60° (π/3)\nn = 3 or more\nF → F-F++F-F (the bump)",
                &["(a triangle)", "or more", "(the bump)"],
            ),
            (
                "axiom: F++F++F\nangle: 60\nn = 3\nF → F-F++F-F\nF: move forward\n+ → turn left\nF = draw a line",
                &["move forward", "turn left", "draw a line"],
            ),
            (
                "axiom: F++F++F\nangle: 60\nn = 3\nF → F-F++F-F\nFor a line, use F → FF.\nn = 0 : F++F++F",
                &["For a line", "n = 0"],
            ),
            (
                "axiom: F++F++F\nangle: 60\nn = 3\nF → F-F++F-F\nDiese Kurve füllt nichts\nこの曲線は雪片です",
                &["Diese Kurve", "この曲線"],
            ),
            ("variables: F, constants: +, -, start: F++F++F, angle: 60, n = 3, rules: F → F-F++F-F", &[]),
        ],
    );
}

#[test]
fn every_common_arrow_and_dash_is_read() {
    for arrow in [
        "→", "->", "-->", "--->", "=>", "==>", "⇒", "⟹", "⟼", "➔", "➡️", "–>", "—>", "−>", "::=", ":=", "=",
        ":", "|->",
    ] {
        for dash in ["-", "−", "–", "—", "‐", "‑", "－"] {
            let text = format!("axiom: F++F++F\nangle: 60\nn = 3\nF {arrow} F{dash}F++F{dash}F");
            assert_reads(SNOWFLAKE, &[(&text, &[])]);
        }
    }
    assert_reads("F 60 ? F→F-F-F", &[("axiom: F\nangle: 60\nF → F-F—F", &["long dash"])]);
    assert_reads("A ? ? A→F'A", &[("axiom: A\nA → F‘A", &[])]);
}

#[test]
fn two_slashes_are_rolls_wherever_they_could_be() {
    assert_reads(
        WEED,
        &[
            (
                "# A weed\naxiom: X # the tip\nangle: 20 // degrees\nn = 4 // 5\nX → F[+X]F[-X]+X#fork\nF → FF // 成长",
                &[],
            ),
            (
                "// A weed\n// F → FFF\naxiom: X\nangle: 20\nn = 4\nX=F[+X]F[-X]+X /* fork */\nF=FF // GROWTH",
                &[],
            ),
            ("axiom: X\nangle: 20\nn = 4\nX → F[+X]F[-X]+X ; a fork\nF → FF # FFF", &["a fork", "# FFF"]),
        ],
    );
    assert_reads(
        "A ? ? A→F//[&A]//A//",
        &[("axiom: A\nA → F // [&A]\n  // A //", &[]), ("axiom: A\nA → F//[&A]//A// // a spiral", &[])],
    );
    assert_reads(
        "plant ? ? plant→F//[--leaf]plant leaf→{f+f}",
        &[("ω : plant\np1 : plant → F // [ − − leaf ] plant\np2 : leaf → { f + f }", &[])],
    );
    assert_reads("X 9 ? X→F[#+X]", &[("axiom: X\nangle: 9\nX → F [ # + X ]", &[])]);
}

#[test]
fn programs_literals_are_read() {
    assert_reads(
        WEED,
        &[
            (
                "{\"axiom\":\"X\",\"angle\":20,\"iterations\":4,\"rules\":{\"X\":\"F[+X]F[\\u2212X]+X\",\"F\":\"FF\"}}",
                &[],
            ),
            (
                "{\n \"name\": \"A weed\",\n \"axiom\": \"X\",\n \"angle\": 20,\n \"n\": 4,\n \"rules\": [\"X=F[+X]F[-X]+X\", \"F -> FF\"]\n}",
                &["A weed"],
            ),
            (
                "const weed = new LSystem({\n  axiom: 'X', // tip\n  angle: Math.PI / 9,\n  iterations: 4,\n  productions: { X: 'F[+X]F[-X]+X', F: 'FF', },\n});",
                &[],
            ),
            (
                "import math\nAXIOM = 'X'\nRULES = {\n  'X': 'F[+X]F[-X]+X',  # fork\n  'F': 'FF',\n}\nANGLE = math.radians(20)\nN = 4\nlength = 5",
                &["import math", "length = 5"],
            ),
            ("axiom = \"X\"; rules = [(\"X\", \"F[+X]F[-X]+X\"), (\"F\", \"FF\")]; angle = 20; n = 4", &[]),
            (
                "var axiom = \"X\";\nvar angle = radians(20);\nlet n = 4;\nrules[0] = {\n a: \"X\",\n b: \"F[+X]F[-X]+X\"\n}\nrules[1] = {a: \"F\", b: \"FF\"};",
                &[],
            ),
            (
                "String axiom = \"X\";\nfloat angle = 20 * PI / 180;\nint n = 4;\nrules[\"X\"] = \"F[+X]F[-X]+X\";\nrules.put('F', \"FF\");",
                &[],
            ),
            ("s = LSystem(axiom=\"X\", rules=dict(X=\"F[+X]F[-X]+X\", F=\"FF\"), angle=20, order=4)", &[]),
            ("axiom: X\nangle: 20\nn: 4\nrules:\n  X: \"F[+X]F[-X]+X\"\n  F: FF", &[]),
            ("axiom = X\nangle = 20\nn = 4\nrules = {X → F[+X]F[-X]+X,\n F → FF}", &[]),
        ],
    );
    assert_reads(WEED, &[("X, n = 4, 20°\nRules: X → F[+X]F[-X]+X and F → FF", &[])]);
    assert_reads(
        "F ? ? F→FF:0.3 F→F:0.7",
        &[
            ("axiom: F\nF → FF (30%)\nF → F (p = 0.7)", &[]),
            ("{'axiom': 'F', 'rules': {'F': {'FF': 0.3, 'F': 0.7}}}", &[]),
            (
                "{'axiom': 'F', 'rules': [{'symbol': 'F', 'odds': 0.3, 'chars': 'FF'}, {'from': 'F', 'to': 'F', 'p': 0.7}]}",
                &[],
            ),
        ],
    );
    assert_reads("F ? ? F→FF|F", &[("axiom: F\nF → FF | F", &["turns the turtle round"])]);
    assert_reads("a ? ? a→ab b→a", &[("axiom = 'a'\nrules = {'a': 'ab', 'b': 'a'}", &[])]);
    assert_reads(
        "0 ? ? 1→11 0→1[0]0",
        &[
            ("axiom = '0'\nrules = {'1': '11', '0': '1[0]0'}", &[]),
            ("axiom : 0\nrules : (1 → 11), (0 → 1[0]0)", &[]),
        ],
    );
    assert_reads(
        "F ? ? F→FF:0.3 F→F\\F:0.7",
        &[("axiom = 'F'\nrules = {'F': [('FF', 0.3), ('F\\\\F', 0.7)]}", &[])],
    );
}

#[test]
fn an_angle_may_be_an_expression_or_have_a_unit() {
    for angle in [
        "2π/6",
        "2 π / 6",
        "π/3 rad",
        "360/6",
        "PI/3",
        "(2*np.pi)/6",
        "TWO_PI/6",
        "60 Grad",
        "60,0°",
        "±60°",
        "60 градусов",
        "60.0f",
    ] {
        assert_reads(SNOWFLAKE, &[(&format!("axiom: F++F++F\nangle: {angle}\nn = 3\nF → F-F++F-F"), &[])]);
    }
    assert_reads(
        SNOWFLAKE,
        &[("#define TURN 60\nk = 3\naxiom: F++F++F\nangle: TURN\nn = k\nF → F-F++F-F", &[])],
    );
    assert_reads("F 22.5 ? F→F+F", &[("axiom: F\nangle: 22,5°\nF → F+F", &[])]);
    assert_reads("F 0.5 ? F→F+F", &[("axiom: F\nangle: 0.5\nF → F+F", &["if it is radians"])]);
    assert_reads(
        "F 6 ? F→F+F",
        &[("Angle 6\nAxiom F\nF=F+F", &["360/6 = 60°"]), ("angle: 6°\naxiom: F\nF=F+F", &[])],
    );
}

#[test]
fn latexs_brackets_go_and_a_turtles_rolls_stay() {
    assert_reads(
        "F 60 ? F→F[+F]F",
        &[
            ("Axiom: \\( F \\)\nRule: \\( F \\rightarrow F[+F]F \\)\nAngle: \\( 60^\\circ \\)", &[]),
            ("Axiom: F\nRule: \\[ F \\to F[+F]F \\]\nAngle: 60", &[]),
            ("Axiom: F\n\\[\nF \\to F[+F]F\n\\]\nAngle: 60", &[]),
        ],
    );
    assert_reads("F ? ? F→F\\(30)F\\[F\\]", &[("axiom: F\nF -> F\\(30)F\\[F\\]", &[])]);
}

#[test]
fn a_legend_gives_the_angle_and_its_direction() {
    let with =
        |legend: &str| understood(&format!("A -> B-A-B\nB -> A+B+A\nStart symbol = A\n{legend}")).unwrap();
    for (legend, angle, notes) in [
        ("+ = left 60\n- = right 60", "60", 0),
        ("+ : turn right by 22.5 degrees\n- : turn left by 22.5 degrees", "-22.5", 0),
        ("+ = left 60\n- = right 30", "?", 2),
        ("angle: 45\n+ = left 60", "45", 1),
        ("+ = left 1 unit angle", "?", 1),
        ("We use turns of 60 degrees.\n- the picture on the left shows order 4", "60", 3),
    ] {
        let (system, found) = with(legend);
        assert_eq!((system.split(' ').nth(1), found.len()), (Some(angle), notes), "{legend}: {found:?}");
    }
}

#[test]
fn later_phases_apply_only_when_they_should() {
    // Were A → F a rule of growth, or applied before it, no A would be left to grow.
    let growth = "Axiom: A(1)\nderivation length: 2\nA(s) --> A(s)A(s+1)\n";
    for rules in [
        "homomorphism\nA(s) --> F(s)\nendlsystem",
        "interpretation:\nA(s):\n  produce ;(2)_(0.1)F(s)",
        "interpretation:\nmaximum depth: 2\nA(s) --> B(s)\nB(s) --> F(s**1)",
    ] {
        assert_eq!(lengths(&format!("{growth}{rules}")), Ok(vec![1.0, 2.0, 2.0, 3.0]), "{rules}");
    }
    assert_eq!(lengths(&format!("{growth}homomorphism\nA(s) --> B(s)F\nB(s) --> F(5)")), Ok(vec![1.0; 4]));
    let halved =
        "Axiom: F(1)\nn = 2\nF(s) --> F(s*3)\ndecomposition\nmaximum depth: 9\nF(s) : s > 2 --> F(s/2)F(s/2)";
    assert_eq!(lengths(halved), Ok(vec![1.125; 8]));
    assert_eq!(lengths("n = 1\nR = 2\nQ = R*2\nAxiom: A\nA --> F(Q)B\nB --> *"), Ok(vec![4.0]));
}

#[test]
fn houdinis_quote_scales_the_step() {
    assert_eq!(lengths("Premise: A\nA=F\"(0.5)A\nGenerations: 3"), Ok(vec![1.0, 0.5, 0.25]));
    assert_eq!(
        lengths("Premise: A\nRule 1: A=F\"\"A\nGenerations: 2\nStep Size Scale: 0.5"),
        Ok(vec![1.0, 0.25])
    );
    for text in ["A=F\"+A", "Premise: A\nA = F\"+A"] {
        assert!(lengths(text).unwrap_err().contains("\" changes the step by the scale, and none is given"));
    }
}

#[test]
fn a_refusal_points_at_its_cause() {
    for (text, told) in [
        ("axiom: F\naxiom: F+F\nF → FF", "line 2, column 8: this is a second axiom"),
        ("axiom: F\nF → FF\naxiom: F\nF → F+F", "line 3, column 8: this is a second axiom"),
        ("rules = {'F': 'FF'}\nrules = {'F': 'F+F'}", "line 2, column 1: this is given a second time"),
        ("Foo: F+F\nBar: F-F\nF → FF", "line 2, column 1: this and an earlier line could both be the axiom"),
        ("axiom: F\nangle: 20-25\nF → F+F", "line 2, column 8: expected degrees"),
        ("axiom: F\nangle: 60\nF F+F", "line 3, column 1: \"F F+F\" is not a rule"),
        ("axiom: F\nF → F+F; +F", "line 2, column 10: \"+F\" is not a rule"),
        ("axiom: F\nFF → F", "line 2, column 1: a rule rewrites one symbol"),
        ("Axiom: A(1)\nA(s):\n  if s > 1:\n    produce F", "line 4, column 5: L-Py's rules"),
        ("#define LEAF [+F]\nF → F", "line 1, column 1: #define takes a name and a number"),
        ("rules = {\n 'F': 'F(2)~F'\n}", "line 2, column 12: '~'"),
        ("F → FF : 0,5", "decimal comma"),
        (&"F → F\n".repeat(2_501), "line 2501, column 1: a text can have at most 5000"),
    ] {
        let error = lengths(text).err().unwrap_or_default();
        assert!(error.contains(told), "{text}: {error}");
    }
}

#[test]
fn what_the_program_writes_for_fractints_rules_is_taken_as_it_stands() {
    let text = "#=F//AB#CD; *=`F`; -=F**F; N=3; X=DRAW";
    let read = read(text, TextReading::Auto, "").unwrap();
    assert_eq!((read.source.plain_rules.unwrap().to_string(), read.notes), (text.into(), vec![]));
}

const GOOD_TEXTS: [&str; 9] = [
    include_str!("../../../../tests/fixtures/posted/clean-weed.l"),
    include_str!("../../../../tests/fixtures/posted/weed-russian.l"),
    include_str!("../../../../tests/fixtures/posted/weed-comments.l"),
    include_str!("../../../../tests/fixtures/posted/weed-figure-letter.l"),
    include_str!("../../../../tests/fixtures/posted/weed-python.l"),
    include_str!("../../../../tests/fixtures/posted/weed-colons.l"),
    include_str!("../../../../tests/fixtures/posted/snowflake-bullets.l"),
    include_str!("../../../../tests/fixtures/posted/snowflake-sixths.l"),
    include_str!("../../../../tests/fixtures/posted/coil-houdini.l"),
];

/// No word that we know has a q or a ж in it.
fn unknown_line() -> impl Strategy<Value = String> {
    let label = "[A-Za-z][a-z]{0,5}[qж][a-z]{0,3}( [a-z]{2,6})?";
    let value = "[0-9]{1,3}(\\.5)?°?|[FXG+-]{1,6}|F\\[\\+X\\]|[a-z]{1,8}( [a-z]{1,6}){0,3}|[0-9], [0-9]|\"[a-zF]{1,5}\"|F → FFF|#[0-9a-f]{6}|\\([0-9], [0-9]\\)|π/[2-9]";
    (label, prop::sample::select(&[": ", " = ", " : ", "="][..]), value)
        .prop_map(|(label, sign, value)| label + sign + &value)
}

const PIECES: [&str; 48] = [
    "F",
    "X",
    "f",
    "A(s)",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "`",
    "**",
    "#",
    "//",
    "/*",
    ":",
    "=",
    "→",
    "-->",
    ";",
    ",",
    ".",
    "\n",
    "\n",
    " ",
    " ",
    "|",
    " | ",
    "- ",
    "1. ",
    "•",
    "°",
    "π",
    "0",
    "1.5",
    "axiom",
    "angle",
    "rules",
    "n",
    "word",
    "語",
    "#define ",
    "produce ",
    "homomorphism",
    "maximum depth",
    "\\",
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(10_000))]

    #[test]
    fn an_unknown_labelled_line_changes_nothing_and_is_named(
        text in prop::sample::select(&GOOD_TEXTS[..]),
        added in unknown_line(),
        place in any::<prop::sample::Index>(),
    ) {
        let mut lines: Vec<_> = text.lines().collect();
        let place = place.index(lines.len() + 1);
        lines.insert(place, &added);
        if let Ok((system, notes)) = understood(&lines.join("\n")) {
            prop_assert_eq!(system, understood(text).unwrap().0);
            let is_named = |note: &String| note.contains(&format!("line {} is left out", place + 1));
            prop_assert!(notes.iter().any(is_named), "{:?}", notes);
        }
    }

    #[test]
    fn a_mutated_text_is_read_or_refused_at_a_line_within_it(
        text in prop::sample::select(&GOOD_TEXTS[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, prop::collection::vec(prop::sample::select(&PIECES[..]), 0..6)), 1..5),
    ) {
        let mut chars: Vec<_> = text.chars().collect();
        for (at, length, pieces) in edits {
            let start = at.index(chars.len() + 1);
            chars.splice(start..(start + length).min(chars.len()), pieces.concat().chars());
        }
        let text: String = chars.into_iter().collect();
        format(&text, None);
        for message in understood(&text).map_or_else(|error| vec![error], |read| read.1) {
            let line = message.split_once("line ").and_then(|(_, rest)| rest.split([' ', ',', ':']).next()?.parse().ok());
            prop_assert!((1..=text.split('\n').count()).contains(&line.unwrap_or(1)), "{}", message);
        }
    }
}

#[test]
fn every_preset_reads_the_same_as_a_posted_text() {
    let presets: toml::Table = include_str!("../../../../assets/presets/garden.toml").parse().unwrap();
    for preset in presets["preset"].as_array().unwrap() {
        let [literal, posted] = [TextReading::Literal, TextReading::Auto]
            .map(|reading| read(preset["rules"].as_str().unwrap(), reading, "").unwrap());
        // Constants are written as their values.
        let strings = |source: &Source| {
            source
                .rule_lines()
                .into_iter()
                .filter(|line| !line.contains(" = ") || source.plain_rules.is_some())
                .collect::<Vec<_>>()
        };
        assert_eq!((strings(&posted.source), posted.notes), (strings(&literal.source), vec![]));
    }
}
