//! The rule of the dragon: two copies of the dragon before it, at a right angle.

use bevy::{math::DVec2, prelude::Single};
use fiddlehead::{Rule, RulePart, Stage, dragon};

use super::{fold::Fold, pinwheel::Pinwheel};

pub fn offer(scene: Single<(&Fold, &Pinwheel)>, mut stage: Stage) {
    let (&fold, Pinwheel(copies)) = *scene;
    stage.offer_rule(|| halves(fold, copies.first().map_or(DVec2::X, |copy| copy.turn)));
}

/// `turn` is how the dragon is turned on the stage.
fn halves(fold: Fold, turn: DVec2) -> Rule {
    const NOTE: &str = "Each fold adds a copy of the whole strip, which swings about its end until it stands at a right angle.";
    /// Of each segment, so that a long one is lit all along.
    const POINTS: usize = 1 << 16;

    let Some(earlier) = fold.order.checked_sub(1) else {
        return Rule::new([RulePart::new("The strip, before any fold.", 0.5).with_line([DVec2::ZERO, turn])])
            .with_note(NOTE);
    };
    let hinge = turn.rotate(dragon::end(earlier));
    let end = turn.rotate(fold.swing()(dragon::end(fold.order)));
    let points_of = move |half: usize| {
        let skipped = fold.order.saturating_sub(POINTS.ilog2());
        let vertices: Vec<_> = fold.vertices(skipped).map(|vertex| turn.rotate(vertex)).collect();
        let middle = vertices.len() / 2;
        let each = (POINTS / middle).max(1);
        let along =
            |&[from, to]: &[DVec2; 2]| (0..each).map(move |step| from.lerp(to, step as f64 / each as f64));
        vertices[half * middle..=(half + 1) * middle].array_windows().flat_map(along).collect()
    };
    Rule::new([
        RulePart::new("The dragon of one fold less.", 0.3)
            .with_guide([DVec2::ZERO, end])
            .with_line([DVec2::ZERO, hinge])
            .making(move || points_of(0)),
        RulePart::new("Its copy, which has swung about the end.", 0.9)
            .with_line([hinge, end])
            .with_label(hinge, format!("{:.0}°", 90.0 * fold.openness))
            .making(move || points_of(1)),
    ])
    .with_note(NOTE)
}
