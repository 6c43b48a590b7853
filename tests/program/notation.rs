//! L-systems and tables of maps as they are published, and the presets written in the book's notation.

use std::collections::HashSet;

use fiddlehead::glam::{DVec2, DVec3};
use serde_json::Value;

use crate::sandbox::{Sandbox, parse_table, succeed};

struct Drawing {
    segments: Vec<Vec<f64>>,
    warnings: String,
}

impl Drawing {
    /// `settings` has ` | ` between its items.
    fn of(target: &str, settings: &str, sandbox: &Sandbox) -> Self {
        let mut command = sandbox.command(&format!("render {target} -o table.csv"));
        if !target.contains("--seed") {
            command.args(["--seed", "1"]);
        }
        for setting in settings.split(" | ").filter(|setting| !setting.is_empty()) {
            command.args(["--set", setting]);
        }
        let output = command.output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{settings}: {warnings}");
        Self { segments: parse_table(&sandbox.read("table.csv")).1, warnings }
    }

    fn garden(settings: &str) -> Self {
        Self::of("garden", settings, &Sandbox::new())
    }

    /// The count, and the sides of the box round it to three decimals, longest first.
    fn shape(&self) -> (usize, Vec<f64>) {
        let axes = self.segments[0].len() / 2;
        let side = |axis: usize| {
            let values = || self.segments.iter().flat_map(|row| [row[axis], row[axis + axes]]);
            ((values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)) * 1e3).round() / 1e3
        };
        let mut sides: Vec<_> = (0..axes).map(side).collect();
        sides.sort_by(|a, b| b.total_cmp(a));
        (self.segments.len(), sides)
    }
}

#[test]
fn published_systems_have_their_known_shapes_and_no_warning() {
    for (settings, count, sides) in [
        ("axiom=F | rules=F=FfF; f=fff | order=2", 4, &[9.0, 0.0][..]),
        ("axiom=A | rules=A→ABA, B→BBB | order=3 | draw=A | move=B", 8, &[27.0, 0.0]),
        ("axiom=A | rules=A→F(1)[+(30)A][-(30)A] | order=4", 15, &[4.732, 3.732]),
        ("axiom=A | rules=A=F[&A]////[&A]////[&A] | angle=30 | order=3", 13, &[2.741, 2.366, 2.099]),
        ("axiom=F>F>F<F | rules= | scale=2 | order=0", 4, &[9.0, 0.0]),
        ("axiom=Fl | rules=Fl→Fl+Fr+; Fr→-Fl-Fr | order=4", 16, &[5.0, 3.0]),
    ] {
        let drawing = Drawing::garden(settings);
        assert_eq!((drawing.shape(), &*drawing.warnings), ((count, sides.to_vec()), ""), "{settings}");
    }
    assert_eq!(Drawing::garden("rules=S=F[+S][-S]FS; F=FF | order=4").segments.len(), 130);
    let [bare, enclosed] = ["X → F[+X]-X, F → FF", "(X → F[+X]-X), (F → FF)"]
        .map(|rules| Drawing::garden(&format!("rules={rules} | order=3")).segments);
    assert!(bare.len() == 12 && bare == enclosed);
}

#[test]
fn a_system_of_nothing_but_an_axiom_needs_no_rules() {
    assert_eq!(Drawing::garden("axiom=F>F>F<F | scale=2 | order=0").shape(), (4, vec![9.0, 0.0]));
}

#[test]
fn where_the_notations_differ_fractints_stays_and_a_warning_names_the_other() {
    for (settings, difference, in_the_book) in [
        ("axiom=F | rules=F→F+G-F, G→GG | angle=120 | order=3", "G moves", 20),
        ("axiom=M | rules=M→F[+M]MF | order=2", "M moves", 6),
        ("axiom=D | rules=D→F[+D]-D | order=2", "D draws", 3),
    ] {
        let auto = Drawing::garden(settings);
        let warning = &auto.warnings;
        assert!(
            warning.lines().count() == 1 && warning.contains(difference) && warning.contains("notation=book"),
            "{warning}"
        );
        let [fractint, book] =
            ["fractint", "book"].map(|name| Drawing::garden(&format!("{settings} | notation={name}")));
        assert!(auto.segments == fractint.segments && auto.segments != book.segments, "{settings}");
        assert_eq!((book.segments.len(), &*book.warnings, &*fractint.warnings), (in_the_book, "", ""));
    }
}

#[test]
fn a_stochastic_plant_follows_the_seed() {
    let sandbox = Sandbox::new();
    let count = |seed| {
        let settings = "axiom=F | rules=F→F[+F]F : .5; F→F[-F] : .5 | order=3";
        Drawing::of(&format!("garden --seed {seed}"), settings, &sandbox).segments.len()
    };
    let counts: HashSet<_> = (1..=8).map(count).collect();
    assert!(counts.len() > 2 && counts.iter().all(|count| (8..=27).contains(count)), "{counts:?}");
}

#[test]
fn a_fractint_entry_takes_arrows_and_lists_its_degrees() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.l", "One {\nAngle 6\nAxiom F\nF → F+F--F+F\n}\nTwo {\nAngle 60\nAxiom F\nF -> F+F--F+F\n}");
    assert_eq!(Drawing::of("a.l --entry one", "order=2", &sandbox).shape(), (16, vec![9.0, 2.598]));
    assert_eq!(Drawing::of("a.l --entry two", "order=2", &sandbox).segments.len(), 16);
    assert_eq!(sandbox.run("list a.l"), "One  60°\nTwo  6°\n");
    assert_eq!(serde_json::from_str::<Value>(&sandbox.run("list a.l --json")).unwrap()[1]["degrees"], 6.0);
}

#[test]
fn a_file_may_hold_one_system_as_it_is_printed() {
    let sandbox = Sandbox::new();
    sandbox.write("triangle.l", "start : F−G−G\nrules : (F → F−G+F+G−F), (G → GG)\nangle : 120°\n");
    // 3^(n+1) sides of length 1, in a triangle 2^n wide.
    assert_eq!(Drawing::of("triangle.l", "order=2", &sandbox).shape(), (27, vec![4.0, 3.464]));
    sandbox.write("leaf.l", "axiom: F{f+f+f}\n\nF → F~F\n");
    assert!(sandbox.refuse("render leaf.l -o a.csv", 1).contains("leaf.l:3: leaf: column 6: '~'"));
}

#[test]
fn running_sums_make_a_whole_fern_but_in_a_fractint_entry_only_a_warning() {
    const ROWS: &str = "0 0 0 .16 0 0 .01\n.85 .04 -.04 .85 0 1.6 .86\n.2 -.26 .23 .22 0 1.6 .93\n-.15 .28 .26 .24 0 .44 1\n";
    let sandbox = Sandbox::new();
    sandbox.write("bare.ifs", ROWS);
    sandbox.write("entry.ifs", format!("fern {{\n{ROWS}}}"));
    sandbox.write(
        "old.toml",
        format!("version = 1\nscene = 'fern'\n[settings]\nmaps = '{}'", ROWS.replace('\n', ";")),
    );
    // Only the fourth map reaches the lowest leaflet on the right.
    for (target, settings, is_whole) in [
        ("fern", &*format!("maps={ROWS}"), true),
        ("bare.ifs", "", true),
        ("entry.ifs", "", false),
        ("old.toml", "", false),
    ] {
        let Drawing { segments: points, warnings } = Drawing::of(target, settings, &sandbox);
        assert_eq!(points.iter().any(|point| point[0] > 2.0 && point[1] < 3.0), is_whole, "{target}");
        assert_eq!(warnings.contains("running sums"), !is_whole, "{target}: {warnings}");
    }
}

#[test]
fn an_old_recipe_keeps_its_reading_and_one_of_version_3_opens_whole() {
    let sandbox = Sandbox::new();
    for (settings, count) in [
        ("rules = 'S=F[+S][-S]FS; F=FF'\norder = 4", 16),
        ("axiom = 'F'\nrules = 'F=FfF; f=fff'\norder = 2", 36),
    ] {
        sandbox.write("old.toml", format!("version = 1\nscene = 'garden'\n[settings]\n{settings}"));
        assert_eq!(Drawing::of("old.toml", "", &sandbox).shape(), (count, vec![count as f64, 0.0]));
        // Saved again, it is of version 3, and still the same.
        sandbox.run("render old.toml --size 64x36 -o again.png");
        assert_eq!(Drawing::of("again.png", "", &sandbox).segments.len(), count);
    }
    sandbox.write("new.toml", include_str!("../fixtures/recipe-v3.toml"));
    assert_eq!(Drawing::of("new.toml", "", &sandbox).shape(), (13, vec![2.741, 2.366, 2.099]));
}

#[test]
fn an_explosion_is_refused_within_a_cap_on_memory() {
    let sandbox = Sandbox::new();
    let capped = "ulimit -d 600000; exec \"$0\" render garden --set \"$1\" --set order=200 -o a.csv";
    for rules in [
        "axiom: A(1,2,3)\nA(a,b,c) → F(a)A(a,b,c)[A(b,c,a)]A(c,a,b)",
        "axiom: AA\nignore: Ff+\nA < A → FAA+fA",
    ] {
        let output = sandbox
            .tool("sh")
            .args(["-c", capped, crate::sandbox::PROGRAM, &format!("rules={rules}")])
            .output();
        assert!(crate::sandbox::refusal(&output.unwrap(), 2).contains("order 200 is too large"));
    }
}

#[test]
fn the_hilbert_cube_visits_every_cell_once() {
    let drawing = Drawing::garden("preset=cube");
    let cells: HashSet<_> = drawing
        .segments
        .iter()
        .flat_map(|row| row.chunks(3))
        .map(|end| DVec3::from_slice(end).round().as_ivec3())
        .collect();
    assert_eq!((drawing.shape(), cells.len()), ((511, vec![7.0; 3]), 512));
}

#[test]
fn the_penrose_tiling_has_two_rhombs_in_the_golden_ratio() {
    let corners = |edges: &[Vec<f64>]| std::array::from_fn(|corner| DVec2::from_slice(&edges[corner]));
    let rhombs: Vec<[DVec2; 4]> = Drawing::garden("preset=penrose").segments.chunks(4).map(corners).collect();
    let with_angle = |degrees: f64| {
        let has_it =
            |[a, b, _, d]: &&[DVec2; 4]| ((b - a).angle_to(d - a).abs().to_degrees() - degrees).abs() < 1e-6;
        rhombs.iter().filter(has_it).count()
    };
    let [thin, thick] = [36.0, 108.0].map(with_angle);
    assert!(
        thin + thick == rhombs.len() && (thick as f64 / thin as f64 - 1.618).abs() < 0.01,
        "{thin}, {thick}"
    );
    // Two thin rhombs side by side are the closest that tiles of side 1 come.
    let centers: Vec<_> = rhombs.iter().map(|[a, _, c, _]| a.midpoint(*c)).collect();
    let is_apart = |(index, a): (usize, &DVec2)| centers[..index].iter().all(|b| a.distance(*b) > 0.58);
    assert!(centers.iter().enumerate().all(is_apart));
}

#[test]
fn plants_differ_with_the_seed_and_draw_on_both_renderers_and_as_svg() {
    let sandbox = Sandbox::new();
    for preset in ["beech", "willow", "spruce", "bush", "campion", "sunflower", "cherry --set jitter=true"] {
        let [first, second] =
            [1, 2].map(|seed| sandbox.table(&format!("garden --set preset={preset} --seed {seed}")).1);
        assert!(first != second, "{preset}");
    }
    for preset in ["beech", "willow", "penrose"] {
        let arguments = format!("garden --set preset={preset} --seed 1 --size 320x240");
        let [cpu, gpu] =
            ["cpu", "gpu"].map(|name| sandbox.picture(&format!("{arguments} --renderer {name}")));
        assert!(cpu.lit_share() > 0.1 && cpu.difference(&gpu) < 0.02, "{preset}: {}", cpu.difference(&gpu));
        sandbox.run(&format!("render {arguments} -o a.svg"));
        succeed(sandbox.tool("rsvg-convert").args(["a.svg", "-o", "a.png"]));
        let share = crate::sandbox::Picture::read(&sandbox.path("a.png")).lit_share() / cpu.lit_share();
        // An .svg has no glow, which lights the gaps between leaves.
        assert!((0.6..1.3).contains(&share), "{preset}: {share}");
    }
}

#[test]
fn the_benchmark_expands_a_million_modules() {
    let report: Value = serde_json::from_str(&Sandbox::new().run("bench --rewriting --json")).unwrap();
    assert!(report["modules"][1].as_u64().unwrap() >= 1_000_000 && report["ratio"].as_f64().unwrap() > 0.0);
}
