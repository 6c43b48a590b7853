//! The part of the panel that edits and saves the settings file.

use std::path::PathBuf;

use bevy_egui::egui::{self, Ui};
use fiddlehead_draw::Palette;
use fiddlehead_formats::{
    Keyword, MonitorMode, Preferences, capitalised,
    palette::{hex, split_entry},
    preferences::{FPS_RANGE, SECONDS_RANGE},
};
use fiddlehead_show::{ActivePreferences, SavingJobs, SceneRegistry};

use crate::{
    GestureTask, Icon, NeedsGesture, WebPage,
    widgets::{IconButton, switch},
};

pub fn show(
    ui: &mut Ui,
    preferences: &mut ActivePreferences,
    registry: &SceneRegistry,
    jobs: &mut SavingJobs,
    page: Option<&WebPage>,
) {
    edit(ui, preferences, registry, page);
    if let Some(file) = &preferences.file
        && ui.button("Save these and the palette").on_hover_text(file.display().to_string()).clicked()
    {
        let (values, file) = (preferences.values.clone(), file.clone());
        let scenes = registry.iter().map(|scene| scene.id.0).collect();
        jobs.start(async move || save(values, file, scenes).await);
    }
}

pub fn edit(
    ui: &mut Ui,
    preferences: &mut ActivePreferences,
    registry: &SceneRegistry,
    page: Option<&WebPage>,
) {
    ui.weak("Scenes in the tour");
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        let names = || registry.iter().map(|scene| scene.id.0);
        for name in names() {
            if ui.selectable_label(preferences.tours(name), name).clicked() {
                let wanted: Vec<_> = names()
                    .filter(|&other| preferences.tours(other) != (other == name))
                    .map(String::from)
                    .collect();
                if !wanted.is_empty() {
                    preferences.values.scenes = (wanted.len() < registry.len()).then_some(wanted);
                }
            }
        }
    });
    let (starred, captions, calm) =
        (preferences.tours_stars(), preferences.shows_captions(), preferences.is_calm());
    let values = &mut preferences.values;
    optional(ui, "Seconds on each", &mut values.seconds, 30.0, SECONDS_RANGE);
    optional(ui, "Frames a second", &mut values.fps, 30, FPS_RANGE);
    for (label, help, is_on, value) in [
        ("Only starred figures", "Those with a star in the gallery", starred, &mut values.starred),
        ("Captions", "The name of each figure", captions, &mut values.captions),
        ("Calm motion", "Slower, with no dives", calm, &mut values.calm),
    ] {
        if switch(ui, label, is_on).on_hover_text(help).clicked() {
            *value = Some(!is_on);
        }
    }
    if page.is_none() {
        let takes_keys = values.keys.unwrap_or(false);
        if switch(ui, "Keys steer the screensaver", takes_keys)
            .on_hover_text("Left, Right, * and X do not end it")
            .clicked()
        {
            values.keys = Some(!takes_keys);
        }
        ui.horizontal(|ui| {
            ui.label("Monitors");
            for &(word, mode) in MonitorMode::ALL {
                if ui
                    .selectable_label(
                        values.monitors.clone().unwrap_or_default().mode == mode,
                        capitalised(word),
                    )
                    .clicked()
                {
                    values.monitors.get_or_insert_default().mode = mode;
                }
            }
        });
    }
}

/// Gives a notice, or else a warning.
pub async fn save(values: Preferences, file: PathBuf, scenes: Vec<&str>) -> Result<String, String> {
    let is_palette = |name: &str| {
        name.eq_ignore_ascii_case("auto")
            || Palette::named(name).is_some()
            || hex::read_typed(name).is_ok()
            || split_entry(name.as_ref()).0.is_file()
    };
    match values.save(&file, &scenes, |name| if is_palette(name) { Ok(()) } else { Err(String::new()) }).await
    {
        Ok(None) => Ok(format!("Saved in {}", file.display())),
        Ok(Some(aside)) => {
            Err(format!("Saved. The earlier file had a mistake, and is kept as {}.", aside.display()))
        }
        Err(error) => Err(format!("Cannot save {}: {error}", file.display())),
    }
}

/// A number that can be left to the program.
fn optional<T: egui::emath::Numeric>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    usual: T,
    range: std::ops::RangeInclusive<T>,
) {
    ui.horizontal(|ui| {
        ui.label(label);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if ui.add(IconButton::new(Icon::Die, "Pick for me").lit(value.is_none())).clicked() {
                *value = value.xor(Some(usual));
            }
            match value {
                Some(value) => {
                    ui.add(
                        egui::DragValue::new(value).range(range).max_decimals(0).update_while_editing(false),
                    )
                    .needs_gesture(GestureTask::Type);
                }
                None => *value = ui.button("Choose").clicked().then_some(usual),
            }
        });
    });
}
