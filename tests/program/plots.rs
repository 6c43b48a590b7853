//! `--plot`, read back by vpype.

use crate::sandbox::Sandbox;

const MM_PER_PIXEL: f64 = 25.4 / 96.0;

/// What `vpype stat` prints.
struct Statistics(String);

impl Statistics {
    fn of(sandbox: &Sandbox, arguments: &str) -> Self {
        sandbox.run(&format!("render {arguments} --seed 1 -o plot.svg"));
        Self(sandbox.run_tool("vpype", "read plot.svg stat"))
    }

    /// The numbers on the last line with this label, which is the one for all layers.
    fn numbers(&self, label: &str) -> Vec<f64> {
        let line = self.0.lines().filter_map(|line| line.trim().strip_prefix(label)).next_back().unwrap();
        line.split([' ', ',', '(', ')', ':']).filter_map(|word| word.parse().ok()).collect()
    }

    fn millimetres(&self, label: &str) -> Vec<f64> {
        self.numbers(label).iter().map(|pixels| (pixels * MM_PER_PIXEL * 10.0).round() / 10.0).collect()
    }
}

#[test]
fn a_curve_is_one_stroke_inside_the_margins() {
    let sandbox = Sandbox::new();
    let plot = Statistics::of(&sandbox, "hilbert --set order=4 --plot a4");
    assert_eq!(plot.millimetres("Current page size"), [210.0, 297.0]);
    assert_eq!(plot.millimetres("Bounds"), [15.0, 58.5, 195.0, 238.5]);
    assert_eq!([plot.numbers("Layer count"), plot.numbers("Path count")], [[1.0], [1.0]]);
    // 255 steps on a grid of 16 by 16 points.
    assert_eq!(plot.millimetres("Length"), [255.0 * 180.0 / 15.0]);
    let svg = sandbox.read("plot.svg");
    assert!(!svg.contains("<rect") && svg.matches("fill=").eq(["fill="]) && svg.contains("fill=\"none\""));

    // After eight folds the ends lie on a level line, since (1 + i)⁸ is real.
    let wide = Statistics::of(&sandbox, "dragon --set order=8 --plot letter");
    assert_eq!(
        (wide.millimetres("Current page size"), wide.numbers("Path count")),
        (vec![279.4, 215.9], vec![1.0])
    );
}

#[test]
fn a_carpet_is_its_border_and_its_holes() {
    let plot = Statistics::of(&Sandbox::new(), "carpet --set depth=3 --plot 300x300mm");
    assert_eq!(plot.numbers("Path count"), [1.0 + 1.0 + 8.0 + 64.0]);
    assert_eq!(plot.millimetres("Length"), [4.0 * (270.0 + 90.0 + 8.0 * 30.0 + 64.0 * 10.0)]);
}

#[test]
fn pens_share_the_same_ink_in_a_layer_each() {
    let sandbox = Sandbox::new();
    let [one, four] = [1, 4].map(|pens| Statistics::of(&sandbox, &format!("gosper --plot a3 --pens {pens}")));
    assert_eq!(four.numbers("Layer count"), [4.0]);
    assert_eq!(sandbox.read("plot.svg").matches("inkscape:groupmode=\"layer\"").count(), 4);
    assert!((four.millimetres("Length")[0] - one.millimetres("Length")[0]).abs() < 1.0);
    let remarks = sandbox.remarks("render gosper --plot a3 --pens 4 --palette ffffff-000000 -o plot.svg");
    assert!(remarks.contains("colours for only 1 pen"), "{remarks}");
}

#[test]
fn the_pen_travels_no_farther_over_a_tree_than_with_vpype() {
    let sandbox = Sandbox::new();
    let ours = Statistics::of(&sandbox, "cherry --plot a4").millimetres("Pen-up length")[0];
    for commands in ["linemerge linesort", "splitall linemerge linesort"] {
        let theirs = Statistics(sandbox.run_tool("vpype", &format!("read plot.svg {commands} stat")));
        assert!(ours <= 1.1 * theirs.millimetres("Pen-up length")[0], "{ours} {}", theirs.0);
    }
}

#[test]
fn what_cannot_be_plotted_is_refused_and_the_earlier_file_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("plot.svg", "earlier");
    for (arguments, told) in [
        ("fern --plot a4 -o plot.svg", "no strokes"),
        ("koch --plot a4 --zoom 100 --center 1000,0 -o plot.svg", "no strokes"),
        ("tour --plot a4 -o plot.svg", "name one scene"),
        ("koch --plot a4 -o plot.png", "writes an .svg"),
        ("koch --plot b4 -o plot.svg", "a4, a3"),
        ("koch --plot a4 --pens 0 -o plot.svg", "1..=16"),
        ("koch --pens 2 -o plot.svg", "--plot"),
    ] {
        assert!(sandbox.refuse(&format!("render {arguments}"), 2).contains(told), "{arguments}");
    }
    assert_eq!((sandbox.files(""), sandbox.read("plot.svg")), (vec!["plot.svg".into()], "earlier".into()));
}
