//! The rule of a carpet: the cells of its first cut, each of which a click keeps or cuts out.

use bevy::{
    math::{DVec2, UVec2},
    prelude::Single,
};
use fiddlehead::{Bounds, Rule, RuleEdit, RulePart, Stage, carpet::Pattern};

use super::{mask::Mask, settings::MASK, sheet::Sheet};

pub fn offer(sheet: Single<&Sheet>, mut stage: Stage) {
    stage.offer_rule(|| cells(**sheet));
}

fn cells(sheet: Sheet) -> Rule {
    const TONE: f32 = 0.9;

    let pattern = sheet.pattern;
    let keeps = |cell: UVec2| pattern.kept().any(|kept| kept == cell);
    let part = |cell: UVec2| {
        let square = sheet.cell(&Sheet::ROOT, cell, 1.0);
        let corners =
            Bounds::centred(DVec2::splat(square.side)).corners().map(|corner| corner + square.center);
        let toggled = Pattern::new(pattern.grid(), |other| keeps(other) != (other == cell))
            .map(|pattern| RuleEdit::set(&MASK, Mask::write(pattern)))
            .ok_or_else(|| "A carpet has to keep at least two cells, and cut out at least one.".into());
        let part = if keeps(cell) {
            RulePart::new("This cell stays, and becomes a small copy of the whole carpet.", TONE)
                .with_area(corners)
        } else {
            RulePart::new("This cell is cut out, here and in every smaller copy.", TONE)
                .with_area(corners)
                .faint()
        };
        part.with_click(toggled)
    };
    let grid = pattern.grid();
    let from_top = (0..grid * grid).map(|index| UVec2::new(index % grid, grid - 1 - index / grid));
    Rule::new(from_top.map(part)).with_note(
        "Each cell that stays is cut just as the whole square was. Click a cell to keep it or cut it out.",
    )
}
