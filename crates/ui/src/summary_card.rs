//! The card that shows what was read from a paste or a drop.

use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, RichText},
};
use fiddlehead_formats::{counted, printable};
use fiddlehead_show::{
    CurrentScene, FramePacing, FrameTime, Notices, Playback, SceneStatus, Summary, ValueForm,
};

use crate::{Overlays, style};

const MARGIN: f32 = 20.0;
const MAX_WIDTH: f32 = 430.0;
/// The card leaves the rest of the window's height to the caption.
const MAX_HEIGHT_SHARE: f32 = 0.55;
const MAX_LINES: usize = 40;
const MAX_LINE_LENGTH: usize = 300;

pub fn show(
    mut contexts: EguiContexts,
    mut overlays: ResMut<Overlays>,
    current_scene: Res<CurrentScene>,
    playback: Res<Playback>,
    status: Res<SceneStatus>,
    frame: Res<FrameTime>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    /// The card stays this long, and longer for each note.
    const SHOWN_FOR: Duration = Duration::from_secs(12);
    const TIME_PER_NOTE: Duration = Duration::from_secs(4);
    const MAX_TIMED_NOTES: usize = 6;

    let (Some(card), Some(active)) = (&mut overlays.summary, current_scene.active()) else { return Ok(()) };
    let origin = playback.item_index.and_then(|index| playback.playlist.items.get(index)?.origin.as_ref());
    let remarks = card.remarks.iter().chain(origin.iter().flat_map(|origin| &origin.warnings)).cloned();
    let summary =
        Summary::new(&active.config, &active.chosen.clone().under(&status.chosen), &active.warnings, remarks);
    let lifetime = SHOWN_FOR + TIME_PER_NOTE * summary.notes.len().min(MAX_TIMED_NOTES) as u32;
    // The frame of the paste may come after a long rest.
    let age = card.age.map_or(Duration::ZERO, |age| age + frame.passed);
    if summary.parts.is_empty() || age >= lifetime {
        overlays.summary = None;
        return Ok(());
    }
    notices.retain(|text| !summary.notes.iter().any(|note| text.ends_with(note)));

    let context = contexts.ctx_mut()?;
    let screen = context.content_rect().size();
    let area =
        egui::Area::new("summary".into()).anchor(Align2::LEFT_TOP, [MARGIN; 2]).order(egui::Order::Middle);
    let shown = area.show(context, |ui| {
        let card = style::card(context);
        let width = (screen.x - 2.0 * MARGIN - card.total_margin().sum().x).clamp(0.0, MAX_WIDTH);
        card.show(ui, |ui| contents(ui, &summary, egui::vec2(width, screen.y * MAX_HEIGHT_SHARE))).inner
    });
    let is_being_read = shown.response.contains_pointer()
        && context.input(|input| input.pointer.is_moving() || input.is_scrolling());
    card.age = Some(if is_being_read { Duration::ZERO } else { age });
    pacing.request_frame_in(lifetime - age);
    overlays.summary.take_if(|_| shown.inner);
    Ok(())
}

/// Returns whether the card was closed.
fn contents(ui: &mut egui::Ui, summary: &Summary, most: egui::Vec2) -> bool {
    ui.set_width(most.x);
    let heading = |ui: &mut egui::Ui| _ = ui.strong("What was read");
    let (_, is_closed) = egui::Sides::new().show(ui, heading, |ui| ui.button("Close").clicked());
    egui::ScrollArea::vertical().max_height(most.y).min_scrolled_height(most.y).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        ui.spacing_mut().interact_size.y = 16.0;
        for note in shortened(&summary.notes) {
            ui.colored_label(ui.visuals().warn_fg_color, note);
        }
        ui.add_space(4.0);
        for (name, form, lines) in summary.laid_out() {
            part(ui, name, form, &shortened(&lines).join("\n"));
        }
    });
    is_closed
}

fn part(ui: &mut egui::Ui, name: &str, form: ValueForm, value: &str) {
    const NAME_WIDTH: f32 = 62.0;
    const VALUE_SIZE: f32 = 13.5;

    let value = RichText::new(value).monospace().size(VALUE_SIZE);
    if form == ValueForm::Maps {
        // Wrapped rows would lose their columns.
        egui::ScrollArea::horizontal().show(ui, |ui| ui.add(egui::Label::new(value).extend()));
        return;
    }
    ui.horizontal_top(|ui| {
        let label = ui.weak(name);
        ui.add_space((NAME_WIDTH - label.rect.width()).max(0.0));
        ui.add(egui::Label::new(value).wrap());
    });
}

fn shortened(lines: &[String]) -> Vec<String> {
    let line = |line: &String| {
        let end = line.floor_char_boundary(MAX_LINE_LENGTH);
        printable(&line[..end].replace('\t', " ")) + if end < line.len() { "…" } else { "" }
    };
    let more = lines
        .len()
        .checked_sub(MAX_LINES + 1)
        .map(|more| format!("and {}", counted(more as u64 + 1, "more line")));
    lines.iter().take(MAX_LINES).map(line).chain(more).collect()
}
