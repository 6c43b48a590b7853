//! A scene whose rule can be dragged. Press I, and pull the tip of the tree's first branch.
//!
//! ```sh
//! cargo run --release --example dragged_rule -- tree
//! ```

use std::process::ExitCode;

use bevy::prelude::*;
use fiddlehead::{BuildStep, HandleKind, Rule, RuleEdit, RulePart, Scene, prelude::*};

const ANGLE: Setting<Number> =
    Setting::new("angle", Number(-180.0..=180.0), "35", "degrees by which each branch leans").featured();
const RATIO: Setting<Number> =
    Setting::new("ratio", Number(0.1..=MAX_RATIO), "0.7", "a branch's length against its parent's")
        .labelled("Length")
        .featured();
const MAX_RATIO: f64 = 0.8;
/// Each takes a second to grow.
const LEVELS: u32 = 11;

fn main() -> ExitCode {
    fiddlehead::run_with(|app| _ = app.add_scene::<BinaryTree, _>(draw))
}

#[derive(Component, Clone, Copy)]
struct BinaryTree {
    /// What turns and shortens a parent into its left branch, and into its right.
    turns: [DVec2; 2],
}

impl Scene for BinaryTree {
    const NAME: &'static str = "tree";
    const TITLE: &'static str = "Binary tree";
    const RULE: &'static str = "End every branch in two shorter ones.";
    const SETTINGS: &'static [&'static dyn AnySetting] = &[&ANGLE, &RATIO];

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let (angle, ratio) = (setup.get(&ANGLE)?, setup.get(&RATIO)?);
        Ok(Self { turns: [angle, -angle].map(|degrees| direction(degrees) * ratio) })
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(LEVELS.into())
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        (1..=LEVELS).map(|level| BuildStep::new(level.into(), format!("level {level}"))).collect()
    }
}

impl BinaryTree {
    /// The foot and the span of a branch, and of all that have grown from it after so many levels.
    fn branches(self, foot: DVec2, span: DVec2, levels: f64) -> Vec<(DVec2, DVec2)> {
        let mut branches = vec![(foot, span * levels.min(1.0))];
        for turn in self.turns.into_iter().filter(|_| levels > 1.0) {
            branches.extend(self.branches(foot + span, turn.rotate(span), levels - 1.0));
        }
        branches
    }

    /// The trunk goes from the origin to `DVec2::Y`.
    fn rule(self) -> Rule {
        let [left, right] = self.turns.map(|turn| {
            let span = turn.rotate(DVec2::Y);
            let points = move || {
                let along = |(foot, span): (DVec2, DVec2)| {
                    (0..(span.length() * 200.0) as u32)
                        .map(move |step| foot + span.normalize() * f64::from(step) / 200.0)
                };
                self.branches(DVec2::Y, span, f64::from(LEVELS - 1)).into_iter().flat_map(along).collect()
            };
            RulePart::new("This branch is a smaller copy of the tree.", 0.8)
                .with_line([DVec2::Y, DVec2::Y + span])
                .making(points)
        });
        let left = left.with_handle(HandleKind::Turn, DVec2::Y + self.turns[0].rotate(DVec2::Y), |to| {
            let span = to - DVec2::Y;
            if !(0.1..=MAX_RATIO).contains(&span.length()) {
                return Err("A branch has to be shorter than its parent, and cannot vanish.".into());
            }
            let degrees = DVec2::Y.angle_to(span).to_degrees();
            Ok(RuleEdit::set(&ANGLE, degrees.round()).and(&RATIO, format!("{:.3}", span.length())))
        });
        Rule::new([left, right]).with_note("Drag the disc to turn and stretch the branches.")
    }
}

fn draw(tree: Single<&BinaryTree>, mut stage: Stage) {
    let (tree, levels) = (**tree, stage.time().min(LEVELS.into()));
    stage.offer_rule(|| tree.rule());

    let tips =
        tree.branches(DVec2::ZERO, DVec2::Y, LEVELS.into()).into_iter().map(|(foot, span)| foot + span);
    let figure = Figure::marks(levels.to_bits(), Blend::Add, move |pen| {
        for (foot, span) in tree.branches(DVec2::ZERO, DVec2::Y, levels) {
            let width = (1.0 + 6.0 * span.length()) * pen.lens.line_unit();
            let colour = pen.palette.at(1.0 - span.length().sqrt() as f32);
            pen.lift();
            [foot, foot + span]
                .into_iter()
                .for_each(|end| pen.line_to(Nib { at: pen.lens.project(end), width, colour }));
        }
    });
    stage.framed(Bounds::around(tips.chain([DVec2::ZERO]))).draw(figure);
}
