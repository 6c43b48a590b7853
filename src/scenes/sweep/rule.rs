//! The rule of the sweep: its first two bends, of which the first can be dragged.

use bevy::prelude::*;
use fiddlehead::{Rule, RuleEdit, Stage, show::scene_parts::curves::rule};

use super::{FIRST, Sweep, TurningAngle};

pub(super) fn offer(scene: Single<(&Sweep, &TurningAngle)>, mut stage: Stage) {
    let ((Sweep { angles, .. }, &TurningAngle(angle)), time) = (*scene, stage.time());
    stage.offer_rule(|| {
        let edit = |_, first| RuleEdit::set(&FIRST, first);
        Rule::new(rule::flat_parts(angles.curve_at(time), &[angles.first, angle], 1, edit)).with_note(
            "Each segment is bent to a point on its circle, by two angles in turn. Drag the disc to change the first. \
             Time changes the second.",
        )
    });
}
