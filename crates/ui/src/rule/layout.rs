//! Where a rule lies on the stage, and what of it is at a point.

use bevy::{math::DVec2, prelude::*};
use bevy_egui::{EguiContexts, egui};
use fiddlehead_draw::{Lens, View};
use fiddlehead_maths::Bounds;
use fiddlehead_show::{HandleKind, InputClaims, KeyFocus, Rule, RulePart, ShownRule};

use super::RuleState;
use crate::Overlays;

/// In egui's points, like all the sizes here.
pub const MARGIN: f32 = 14.0;
/// With more parts than this, only one shows its handles and its label at a time.
const MAX_UNCROWDED: usize = 17;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GripShape {
    Handle(HandleKind),
    /// The middle of an area that can be clicked.
    Cell,
}

/// Something that the viewer can take hold of.
#[derive(Debug, Clone, Copy)]
pub struct Grip {
    pub part: usize,
    /// Its index among the part's handles.
    pub handle: Option<usize>,
    pub shape: GripShape,
    /// In stage pixels. A handle that would be out of view is at the nearest place where it shows.
    pub at: DVec2,
    pub is_shown: bool,
}

pub struct RuleLayout {
    pub rule: Rule,
    /// For its lines and handles.
    pub lens: Lens,
    /// Stage pixels for each of egui's points.
    pub unit: f64,
    /// The card that a small drawing is on, in stage pixels.
    pub inset: Option<Bounds>,
    pub grips: Vec<Grip>,
    pub is_crowded: bool,
}

pub(super) fn place(
    mut contexts: EguiContexts,
    shown: Res<ShownRule>,
    view: Res<View>,
    overlays: Res<Overlays>,
    claims: Res<InputClaims>,
    mut state: ResMut<RuleState>,
) -> Result {
    let context = contexts.ctx_mut()?;
    let unit = f64::from(context.pixels_per_point());
    let (middle, unhidden) = (context.viewport_rect().center(), context.content_rect());
    let on_stage = |at: egui::Pos2| DVec2::new((at.x - middle.x).into(), (middle.y - at.y).into()) * unit;
    let room = Bounds::around([unhidden.min, unhidden.max].map(on_stage));
    let state = &mut *state;
    state.layout = shown
        .rule
        .clone()
        .filter(|_| claims.focus != KeyFocus::Gallery)
        .map(|rule| RuleLayout::new(rule, &view, room, unit, overlays.bar_height, state));
    state.lit = state.layout.as_ref().and_then(|layout| {
        state.key_grip = state.key_grip.min(layout.key_stops().saturating_sub(1));
        match &state.drag {
            Some(drag) => Some(drag.part).filter(|&part| part < layout.rule.parts.len()),
            None if claims.focus == KeyFocus::Rule => layout.part_of_key_stop(state.key_grip),
            None => layout.part_at(state.pointer?),
        }
    });
    state.last_lit = state.lit.unwrap_or(state.last_lit);
    Ok(())
}

impl RuleLayout {
    fn new(rule: Rule, view: &View, room: Bounds, unit: f64, bar_height: f32, state: &RuleState) -> Self {
        let size = view.size.as_dvec2();
        let margin = f64::from(MARGIN) * unit;
        let mut reachable = room;
        reachable.max.x = room.max.x.min(size.x * (0.5 - view.panel_share));
        reachable.min.y = (room.min.y + f64::from(bar_height) * unit).max(size.y * (view.sheet_share - 0.5));
        let reachable = reachable.grown(-margin);
        let card_corner = (state.card_corner.as_dvec2() * unit + margin - size / 2.0) * DVec2::new(1.0, -1.0);
        let within_reach = |at: DVec2| {
            let at = at.max(reachable.min).min(reachable.max);
            let under_card = (card_corner - at) * DVec2::new(1.0, -1.0);
            match under_card {
                _ if under_card.min_element() <= 0.0 => at,
                DVec2 { x, y } if x < y && card_corner.x <= reachable.max.x => at.with_x(card_corner.x),
                _ => at.with_y(card_corner.y),
            }
        };

        let (lens, inset) =
            if rule.is_inset { inset_lens(&rule, size, room, unit) } else { (view.lens(), None) };
        let is_crowded = rule.parts.len() > MAX_UNCROWDED;
        let mut grips = Vec::new();
        for (index, part) in rule.parts.iter().enumerate() {
            grips.extend(part.handles.iter().enumerate().map(|(number, handle)| Grip {
                part: index,
                handle: Some(number),
                shape: GripShape::Handle(handle.kind),
                at: within_reach(lens.project(handle.at)),
                is_shown: !is_crowded || index == state.last_lit || part.handles.len() == 1,
            }));
            let middle = lens.project(Bounds::around(part.area.iter().copied()).center());
            let cell = Grip { part: index, handle: None, shape: GripShape::Cell, at: middle, is_shown: true };
            grips.extend(part.click.as_ref().map(|_| cell));
        }
        grips.retain(|grip| grip.at.is_finite());
        Self { rule, lens, unit, inset, grips, is_crowded }
    }

    /// Tab stops at each grip, and then at each part that has none.
    pub fn key_stops(&self) -> usize {
        self.grips.len() + self.parts_without_grips().count()
    }

    fn parts_without_grips(&self) -> impl Iterator<Item = usize> {
        (0..self.rule.parts.len()).filter(|&part| self.grips.iter().all(|grip| grip.part != part))
    }

    fn part_of_key_stop(&self, stop: usize) -> Option<usize> {
        self.grips.iter().map(|grip| grip.part).chain(self.parts_without_grips()).nth(stop)
    }

    pub fn in_model(&self, at: DVec2) -> DVec2 {
        self.lens.center + at / self.lens.scale
    }

    pub fn in_egui(&self, at: DVec2) -> egui::Pos2 {
        ((self.lens.size / 2.0 + at * DVec2::new(1.0, -1.0)) / self.unit).as_vec2().to_array().into()
    }

    /// The nearest handle within so many points.
    pub fn handle_near(&self, at: DVec2, reach: f64) -> Option<Grip> {
        let handles = self.grips.iter().filter(|grip| grip.handle.is_some() && grip.is_shown);
        handles
            .filter(|grip| grip.at.distance(at) <= reach * self.unit)
            .min_by(|a, b| a.at.distance(at).total_cmp(&b.at.distance(at)))
            .copied()
    }

    /// A handle's part comes first, then that of a line, and then the smallest area. A line that is the edge of an area
    /// counts only from outside all areas.
    pub fn part_at(&self, at: DVec2) -> Option<usize> {
        const REACH: f64 = 16.0;
        /// A frame may be no wider than its line.
        const THIN_REACH: f64 = 5.0;

        let point = self.in_model(at);
        let in_points = |length: f64| length * self.lens.scale / self.unit;
        let parts = || self.rule.parts.iter().enumerate();
        let nearest = |reach: f64, is_thin_only: bool| {
            let is_thin = |part: &RulePart| in_points(in_points(area(&part.area))) < REACH * REACH;
            let distances = parts()
                .filter(|(_, part)| !is_thin_only || is_thin(part))
                .map(|(index, part)| (index, in_points(distance_to_lines(part, point))));
            distances
                .filter(|(_, distance)| *distance <= reach)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|found| found.0)
        };
        let smallest_around = || {
            let around = parts().filter(|(_, part)| is_inside(&part.area, point));
            around.min_by(|a, b| area(&a.1.area).total_cmp(&area(&b.1.area))).map(|found| found.0)
        };
        (self.handle_near(at, REACH).map(|grip| grip.part))
            .or_else(|| nearest(THIN_REACH, true))
            .or_else(smallest_around)
            .or_else(|| nearest(REACH, false))
    }
}

/// A lens that puts a small drawing on a card in the top left corner, and that card.
fn inset_lens(rule: &Rule, size: DVec2, room: Bounds, unit: f64) -> (Lens, Option<Bounds>) {
    const MAX_SIDE: f64 = 290.0;
    const MAX_SHARE: f64 = 0.4;

    let side = (MAX_SIDE * unit).min(MAX_SHARE * size.min_element());
    let middle =
        DVec2::new(room.min.x, room.max.y) + (f64::from(MARGIN) * unit + side / 2.0) * DVec2::new(1.0, -1.0);
    let points = rule.parts.iter().flat_map(|part| &part.lines).flat_map(|line| line.points.iter().copied());
    let mut lens = Lens::fitting(Bounds::around(points), DVec2::splat(0.82 * side), size);
    lens.center -= middle / lens.scale;
    (lens, Some(Bounds::around([middle]).grown(side / 2.0)))
}

fn edges(corners: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

fn area(corners: &[DVec2]) -> f64 {
    edges(corners).map(|(from, to)| from.perp_dot(to)).sum::<f64>().abs() / 2.0
}

pub fn is_inside(corners: &[DVec2], point: DVec2) -> bool {
    let crosses = |&(from, to): &(DVec2, DVec2)| {
        (from.y > point.y) != (to.y > point.y)
            && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
    };
    edges(corners).filter(crosses).count() % 2 == 1
}

fn distance_to_lines(part: &RulePart, point: DVec2) -> f64 {
    let distance = |&[from, to]: &[DVec2; 2]| {
        let along = ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0);
        from.lerp(to, along).distance(point)
    };
    let lines = part.lines.iter().filter(|line| !line.is_guide);
    lines.flat_map(|line| line.points.array_windows().map(distance)).fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use fiddlehead_draw::Framing;
    use fiddlehead_show::{Number, RuleEdit, Setting};

    use super::*;

    #[test]
    fn the_pointer_picks_a_handle_then_the_smallest_area_and_a_handle_stays_within_reach() {
        const ANY: Setting<Number> = Setting::new("any", Number(0.0..=1.0), "0", "");
        let square = |side| RulePart::new("", 0.0).with_area(Bounds::centred(DVec2::splat(side)).corners());
        let edit = |_| Ok(RuleEdit::set(&ANY, 0));
        let large = square(1.0).with_handle(HandleKind::Move, DVec2::X * 0.1, edit).with_handle(
            HandleKind::Turn,
            DVec2::Y * 9.0,
            edit,
        );
        let mut view = View::new(UVec2::splat(1000), default());
        view.frame(Bounds::centred(DVec2::ONE), Framing::Tight);
        let layout = RuleLayout::new(
            Rule::new([large, square(0.5)]),
            &view,
            Bounds::centred(view.size.as_dvec2()),
            1.0,
            0.0,
            &default(),
        );

        let parts = [0.0, 105.0, 200.0, 400.0, 510.0, 600.0].map(|x| layout.part_at(DVec2::X * x));
        assert_eq!(parts, [Some(1), Some(0), Some(1), Some(0), Some(0), None]);
        assert_eq!(layout.grips[1].at, DVec2::Y * (500.0 - f64::from(MARGIN)));
    }
}
