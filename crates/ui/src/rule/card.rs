//! The rule's words: the labels of its parts, and a card that says what it means.

use bevy::{math::DVec2, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, RichText, Ui},
};
use fiddlehead_formats::printable;
use fiddlehead_show::{CurrentScene, InputClaims, KeyFocus, Playback, ShownRule};

use super::{
    RuleState,
    layout::{MARGIN, RuleLayout},
};
use crate::{WebPage, style, web_page::BUTTON_CORNER};

const WIDTH: f32 = 290.0;

pub fn show(
    mut contexts: EguiContexts,
    shown: Res<ShownRule>,
    mut state: ResMut<RuleState>,
    claims: Res<InputClaims>,
    playback: Res<Playback>,
    current_scene: Res<CurrentScene>,
    page: Option<Res<WebPage>>,
) -> Result {
    let Some(active) =
        current_scene.active().filter(|_| shown.is_wanted && claims.focus != KeyFocus::Gallery)
    else {
        return Ok(());
    };
    let context = contexts.ctx_mut()?;
    let screen = context.content_rect();
    let layout = state.layout.as_ref();
    layout.into_iter().for_each(|layout| labels(context, layout, &state));

    let is_upright = screen.height() > screen.width();
    let inset = layout.and_then(|layout| {
        layout
            .inset
            .map(|inset| egui::Rect::from_two_pos(layout.in_egui(inset.min), layout.in_egui(inset.max)))
    });
    let corner = match inset {
        Some(inset) if is_upright => inset.right_top() + egui::Vec2::X * MARGIN / 2.0,
        Some(inset) => inset.left_bottom() + egui::Vec2::Y * MARGIN / 2.0,
        None => screen.min + egui::Vec2::splat(MARGIN),
    };
    let taken = if page.is_some() { BUTTON_CORNER / context.zoom_factor() } else { MARGIN };
    let room = screen.right() - taken - corner.x;
    let card = style::card(context).inner_margin(egui::Margin::symmetric(14, 10));
    let width = if is_upright { room } else { room.min(WIDTH) } - card.total_margin().sum().x;
    let has_keys = page.is_none_or(|page| !page.is_touch);

    let area = egui::Area::new("rule".into()).fixed_pos(corner).interactable(false).constrain(false);
    let card = area.show(context, |ui| {
        card.show(ui, |ui| {
            ui.set_width(width.max(0.0));
            ui.spacing_mut().item_spacing.y = 5.0;
            let Some(layout) = layout else {
                ui.label(active.config.scene.rule);
                ui.weak("There is no drawing of the rule here.");
                return;
            };
            formula(
                ui,
                &layout.rule.formula,
                if is_upright || screen.height() < 2.0 * WIDTH { 3 } else { 7 },
            );
            let lit =
                state.lit.filter(|_| !state.is_dragged()).map(|part| &layout.rule.parts[part].description);
            ui.label(printable(lit.unwrap_or(&layout.rule.note)));
            if let Some(limit) =
                state.limit.clone().or(playback.refused_rule.as_ref().map(ToString::to_string))
            {
                ui.colored_label(ui.visuals().warn_fg_color, printable(&limit));
            }
            if has_keys {
                ui.label(RichText::new(key_hint(layout, claims.focus)).small().weak());
            }
        });
    });
    let corner = card.response.rect.max;
    state.card_corner = Vec2::new(corner.x, corner.y.max(state.card_corner.y));
    Ok(())
}

fn key_hint(layout: &RuleLayout, focus: KeyFocus) -> &'static str {
    match (focus, layout.grips.first().map(|grip| grip.handle.is_some())) {
        (KeyFocus::Rule, Some(true)) => {
            "Tab picks a handle, and the arrows move it. Esc gives the keys back."
        }
        (KeyFocus::Rule, Some(false)) => {
            "The arrows pick a cell, and Space clicks it. Esc gives the keys back."
        }
        (KeyFocus::Rule, None) => "Tab picks a part. Esc gives the keys back.",
        (_, Some(_)) => "I hides this  ·  K for keys  ·  Ctrl+Z undoes",
        (_, None) => "I hides this  ·  K for keys",
    }
}

/// Long lines wrap, and what does not fit in so many rows is left out.
fn formula(ui: &mut Ui, lines: &[String], max_rows: usize) {
    const MAX_LENGTH: usize = 300;

    if lines.is_empty() {
        return;
    }
    let line = |line: &String| printable(&line[..line.floor_char_boundary(MAX_LENGTH)]);
    let text = lines.iter().take(max_rows + 1).map(line).collect::<Vec<_>>().join("\n");
    let (font, colour) = (egui::FontId::monospace(12.5), ui.visuals().hyperlink_color);
    let mut job = egui::text::LayoutJob::simple(text, font, colour, ui.available_width());
    (job.wrap.max_rows, job.wrap.break_anywhere) = (max_rows, true);
    ui.label(ui.painter().layout_job(job));
}

/// Each stands beside its point, where it covers no handle and no earlier label if that can be helped.
fn labels(context: &egui::Context, layout: &RuleLayout, state: &RuleState) {
    const PLACES: [[f32; 2]; 4] = [[1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    const GAP: egui::Vec2 = egui::vec2(9.0, 5.0);

    let painter = context.layer_painter(egui::LayerId::background());
    let visuals = &context.global_style().visuals;
    let around = |at: DVec2| egui::Rect::from_center_size(layout.in_egui(at), egui::Vec2::splat(14.0));
    let mut taken: Vec<_> =
        layout.grips.iter().filter(|grip| grip.is_shown).map(|grip| around(grip.at)).collect();
    for (index, part) in layout.rule.parts.iter().enumerate() {
        let is_shown = !layout.is_crowded || index == state.last_lit || part.handles.len() == 1;
        let Some((at, text)) = part.label.as_ref().filter(|_| is_shown) else { continue };
        let (point, text) = (layout.in_egui(layout.lens.project(*at)), printable(text));
        let size = style::tag_size(&painter, text.clone());
        let places = PLACES.map(|way| {
            egui::Rect::from_center_size(point + egui::Vec2::from(way) * (size / 2.0 + GAP), size)
        });
        let is_free = |place: &&egui::Rect| {
            context.content_rect().contains_rect(**place)
                && taken.iter().all(|other| !other.intersects(**place))
        };
        let place = *places.iter().find(is_free).unwrap_or(&places[0]);
        style::tag(&painter, visuals, place.center(), text);
        taken.push(place);
    }
}
