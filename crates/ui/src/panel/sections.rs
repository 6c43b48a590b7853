//! The parts of the panel, from the top.

use bevy_egui::egui::{self, RichText, Ui};
use fiddlehead_draw::FlameCloud;
use fiddlehead_formats::printable;
use fiddlehead_show::{ActiveScene, KeyFocus, SaveFormat, ShowAction, UiRequest, time::clock::SPEED_RANGE};

use super::{Panel, controls};
use crate::{
    GestureTask, Icon, NeedsGesture, palettes, preferences, style,
    widgets::{IconButton, switch},
};

impl Panel<'_> {
    /// It stays in place while the rest scrolls.
    pub(super) fn heading(&mut self, ui: &mut Ui, active: &ActiveScene) {
        let config = &active.config;
        let title = printable(self.status.title_of(config));
        let history = &self.playback.history;
        let buttons = [
            (Icon::Close, "Close (Tab)", true, ShowAction::TogglePanel),
            (Icon::Redo, "Redo (Ctrl+Shift+Z)", history.can_redo(), ShowAction::Redo),
            (Icon::Undo, "Undo (Ctrl+Z)", history.can_undo() || self.status.takes_undo, ShowAction::Undo),
        ];
        let side = ui.spacing().interact_size.y + 8.0;
        let layout = egui::Layout::right_to_left(egui::Align::Center);
        ui.allocate_ui_with_layout(egui::vec2(ui.available_width(), side), layout, |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for (icon, tooltip, is_enabled, action) in buttons {
                self.send_if(
                    ui.add_enabled(is_enabled, IconButton::new(icon, tooltip).large(side)).clicked(),
                    action,
                );
            }
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.add(egui::Label::new(RichText::new(title).size(19.0).strong()).truncate());
            });
        });
    }

    pub(super) fn gallery_button(&mut self, ui: &mut Ui) -> egui::Response {
        let row = ui.horizontal(|ui| {
            let can_fill_screen = self.page.as_ref().is_some_and(|page| page.can_fill_screen);
            let count = if can_fill_screen { 3.0 } else { 2.0 };
            let gap = ui.spacing().item_spacing.x;
            let size = [(ui.available_width() + gap) / count - gap, ui.spacing().interact_size.y + 6.0];
            let gallery = ui.add_sized(size, egui::Button::new("Gallery"));
            self.send_if(gallery.clicked(), ShowAction::ToggleGallery);
            self.send_if(ui.add_sized(size, egui::Button::new("The rule")).clicked(), ShowAction::ToggleRule);
            if can_fill_screen {
                let button = ui.add_sized(size, egui::Button::new("Full screen"));
                let is_clicked = button.needs_gesture(GestureTask::ToggleFullscreen).clicked();
                self.send_if(is_clicked, ShowAction::ToggleFullscreen);
            }
            gallery
        });
        row.inner
    }

    pub(super) fn sections(&mut self, ui: &mut Ui, active: &ActiveScene) {
        self.settings(ui, active, true);
        let is_pinned = self.playback.playlist.palette.is_some();
        self.actions.write_batch(palettes::show(ui, &active.config.palette, is_pinned));
        self.save_buttons(ui);
        ui.add_space(4.0);
        style::fold(ui, "More settings", |ui| self.settings(ui, active, false));
        style::fold(ui, "Playing", |ui| self.playing(ui, active));
        style::fold(ui, if self.page.is_some() { "Tour" } else { "Tour and screensaver" }, |ui| {
            let mut edited = self.preferences.clone();
            preferences::show(ui, &mut edited, &self.registry, &mut self.jobs, self.page.as_deref());
            if edited.values != self.preferences.values {
                self.requests.write(UiRequest::SetPreferences(edited.values));
            }
        });
        if self.page.as_ref().is_none_or(|page| !page.is_touch) {
            let hint = match self.claims.focus {
                KeyFocus::Panel => "Tab moves on  ·  Space presses  ·  Esc leaves",
                _ => "K gives this panel the keys.",
            };
            ui.label(RichText::new(hint).small().weak());
        }
    }

    fn save_buttons(&mut self, ui: &mut Ui) {
        style::section(ui, "Keep this");
        ui.horizontal_wrapped(|ui| {
            self.send_if(ui.button("Picture").clicked(), ShowAction::Save(SaveFormat::Picture));
            self.send_if(ui.button("Recipe").clicked(), ShowAction::Save(SaveFormat::Recipe));
            let has_flame = self.display_list.figure::<FlameCloud>().is_some();
            self.send_if(has_flame && ui.button("Flame file").clicked(), ShowAction::Save(SaveFormat::Flame));
            let copy = if self.page.is_some() { "Copy link" } else { "Copy command" };
            self.send_if(ui.button(copy).needs_gesture(GestureTask::Copy).clicked(), ShowAction::CopyCommand);
            self.send_if(
                self.page.is_some() && ui.button("Open…").needs_gesture(GestureTask::PickFile).clicked(),
                ShowAction::PickFile,
            );
        });
    }

    fn playing(&mut self, ui: &mut Ui, active: &ActiveScene) {
        const NUMBER_WIDTH: f32 = 70.0;

        self.send_if(switch(ui, "Tour", self.playback.is_touring).clicked(), ShowAction::ToggleTour);
        ui.horizontal(|ui| {
            let toggle = if self.clock.is_paused { "Play" } else { "Pause" };
            self.send_if(ui.button(toggle).clicked(), ShowAction::TogglePause);
            self.send_if(ui.button("Restart").clicked(), ShowAction::Restart);
            let dive =
                ui.add_enabled(active.timeline.dives_from.is_some(), egui::Button::new("Endless zoom"));
            self.send_if(dive.clicked(), ShowAction::ToggleDive);
        });
        let hide = ui.button("Never again").on_hover_text("Keeps this figure out of the tour (X)");
        self.send_if(hide.clicked(), ShowAction::ToggleHidden);
        ui.horizontal(|ui| {
            ui.label("Speed");
            ui.spacing_mut().slider_width = ui.available_width() - NUMBER_WIDTH;
            let mut speed = self.clock.speed;
            let slider = egui::Slider::new(&mut speed, SPEED_RANGE)
                .logarithmic(true)
                .clamping(egui::SliderClamping::Edits);
            self.send_if(
                controls::add_slider(ui, slider.suffix("×").max_decimals(2)).changed(),
                ShowAction::SetSpeed(speed),
            );
        });
        ui.horizontal(|ui| {
            ui.label("Seed").on_hover_text("The number from which all random choices follow");
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.send_if(
                    ui.add(IconButton::new(Icon::Die, "Pick for me (N)")).clicked(),
                    ShowAction::NewSeed,
                );
                match controls::text_field(ui, "seed", &active.config.seed.to_string())
                    .map(|text| text.parse())
                {
                    Some(Ok(seed)) => self.send_if(true, ShowAction::SetSeed(seed)),
                    Some(Err(error)) => self.notices.warn(error),
                    None => {}
                }
            });
        });
        ui.label(RichText::new(format!("Renderer: {}", self.renderer.describe())).small().weak());
    }
}
