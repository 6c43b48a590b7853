//! The rule of a flake: the children of its first polygon.

use std::{f64::consts::TAU, ops::RangeInclusive};

use bevy::math::DVec2;
use fiddlehead::{
    HandleKind, Rule, RuleEdit, RulePart, Tree,
    maths::{Flake, FlakeNode},
};

/// `edit` gives the settings for a number of sides.
pub fn children(flake: &Flake, allowed_sides: RangeInclusive<u32>, edit: fn(u32) -> RuleEdit) -> Rule {
    const TONE: f32 = 0.85;

    let root = flake.root();
    let corners = |node: &FlakeNode| -> Vec<_> {
        flake.arms.iter().map(|&arm| node.center + node.turn.rotate(arm) * flake.disc(node).radius).collect()
    };
    let mut parts = Vec::new();
    flake.children(&root, 1.0, |child| {
        let description =
            format!("This child is a copy of the whole flake at {:.1}% of its size.", 100.0 * flake.ratio);
        parts.push(
            RulePart::new(description, TONE)
                .with_area(corners(&child))
                .with_guide([root.center, child.center]),
        );
    });
    let [first, second] = [0, 1].map(|index| root.turn.rotate(flake.arms[index]));
    let drag = move |to: DVec2| {
        // Just past the first arm still counts as too near to it.
        let sides = (TAU / first.angle_to(to).abs()).round() as u32;
        allowed_sides.contains(&sides).then(|| edit(sides)).ok_or_else(|| {
            format!("A flake has from {} to {} corners.", allowed_sides.start(), allowed_sides.end())
        })
    };
    let at = second * root.arm;
    parts[1] = parts[1]
        .clone()
        .with_handle(HandleKind::Turn, at, drag)
        .with_label(at, format!("{} corners", flake.arms.len()));
    Rule::new(parts).with_note(
        "A smaller copy goes to each corner, and does the same in turn. Drag the disc round the middle for more or fewer corners.",
    )
}
