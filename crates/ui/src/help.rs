//! The overlay that lists the keys.

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, RichText},
};
use fiddlehead_show::{
    InputOptions, SceneRegistry,
    input::keys::{KEY_HELP, PLAY_KEY_HELP, scene_action},
};

use crate::{Overlays, style};

/// Narrower windows put the lists one above the other.
const SIDE_BY_SIDE: f32 = 960.0;

pub fn show(
    mut contexts: EguiContexts,
    overlays: Res<Overlays>,
    registry: Res<SceneRegistry>,
    input: Res<InputOptions>,
) -> Result {
    const HEIGHT_AROUND_LISTS: f32 = 150.0;

    if !overlays.help {
        return Ok(());
    }
    let context = contexts.ctx_mut()?;
    let screen = context.content_rect().size();
    let scenes =
        registry.iter().filter_map(|scene| Some((scene.key?.to_uppercase().to_string(), scene.title)));
    let closing = if input.quitting { ("Esc, Q", "close, quit") } else { ("Esc", "close") };
    let is_free = |key: &&str| key.parse().ok().and_then(|letter| scene_action(letter, &registry)).is_none();
    let without_taken_keys = |&(keys, meaning): &(&str, &'static str)| {
        let free = keys.split(", ").filter(is_free).collect::<Vec<_>>().join(", ");
        (!free.is_empty()).then_some((free, meaning))
    };
    let keys = KEY_HELP.iter().chain([&closing]).filter_map(without_taken_keys);
    egui::Area::new("help".into())
        .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
        .order(egui::Order::Foreground)
        .show(context, |ui| {
            style::card(context).inner_margin(26).show(ui, |ui| {
                ui.label(RichText::new("Fiddlehead").size(30.0).strong());
                ui.weak("Fractals that build themselves");
                let height = screen.y - HEIGHT_AROUND_LISTS;
                egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                    let direction = if screen.x < SIDE_BY_SIDE {
                        egui::Layout::top_down
                    } else {
                        egui::Layout::left_to_right
                    };
                    ui.with_layout(direction(egui::Align::Min), |ui| {
                        ui.vertical(|ui| {
                            list(ui, "Scenes", scenes);
                            for scene in registry.iter().filter(|scene| !scene.scene_keys.is_empty()) {
                                list(
                                    ui,
                                    &format!("In {}", scene.title),
                                    scene.scene_keys.iter().map(|&(key, meaning)| (key.into(), meaning)),
                                );
                            }
                        });
                        ui.add_space(28.0);
                        list(ui, "Playing", PLAY_KEY_HELP.iter().filter_map(without_taken_keys));
                        ui.add_space(28.0);
                        list(ui, "Watching", keys);
                    });
                });
            });
        });
    Ok(())
}

fn list(ui: &mut egui::Ui, title: &str, rows: impl Iterator<Item = (String, &'static str)>) {
    ui.vertical(|ui| {
        style::section(ui, title);
        egui::Grid::new(title).min_col_width(14.0).min_row_height(18.0).spacing([18.0, 6.0]).show(ui, |ui| {
            for (key, meaning) in rows {
                ui.strong(key);
                ui.weak(meaning);
                ui.end_row();
            }
        });
    });
}
