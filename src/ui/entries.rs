//! The searchable list of an open file's entries.

use bevy_egui::egui::{self, Ui};

use super::style;
use crate::{formats::text::printable, show::playback::state::Playback};

const ROW_HEIGHT: f32 = 22.0;
const LIST_HEIGHT: f32 = 150.0;

/// Shows nothing unless a file of entries is open. Returns the index of an entry that was clicked.
pub fn show(ui: &mut Ui, playback: &Playback, search: &mut String) -> Option<usize> {
    let items = &playback.playlist.items;
    let file = &items.first()?.origin.as_ref()?.file;
    style::section(ui, &printable(&file.file_name()?.to_string_lossy()));
    let hint = format!("Search {} entries", items.len());
    ui.add(
        egui::TextEdit::singleline(search)
            .hint_text(hint)
            .desired_width(f32::INFINITY)
            .margin(egui::vec2(7.0, 4.0)),
    );

    let wanted = search.trim().to_lowercase();
    let name = |index: usize| items[index].title.as_deref().unwrap_or_default();
    let found: Vec<_> = (0..items.len())
        .filter(|&index| wanted.is_empty() || name(index).to_lowercase().contains(&wanted))
        .collect();
    let mut clicked = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().button_padding.y = 1.0;
        egui::ScrollArea::vertical()
            .id_salt("entries")
            .max_height(LIST_HEIGHT)
            .auto_shrink([false, true])
            .show_rows(ui, ROW_HEIGHT, found.len(), |ui, rows| {
                for &index in &found[rows] {
                    let text = egui::RichText::new(printable(name(index)));
                    let text = if items[index].parse_error().is_some() {
                        text.color(ui.visuals().warn_fg_color)
                    } else {
                        text
                    };
                    if ui
                        .add(egui::Button::selectable(playback.item_index == Some(index), text).truncate())
                        .clicked()
                    {
                        clicked = Some(index);
                    }
                }
            });
    });
    clicked
}
