//! The scene's own settings in the panel, each with its label and its die.

use bevy_egui::egui::{self, Ui};
use fiddlehead_formats::{capitalised, printable};
use fiddlehead_show::{
    ActiveScene, AnySetting, SettingControl, SettingLabel, ShowAction, scene::settings::SettingRole,
};
use rand::seq::IndexedRandom;

use super::{Panel, controls};
use crate::{
    Icon,
    widgets::{IconButton, switch},
};

/// A scene that features none of its settings has so many of its first at the top.
const USUALLY_FEATURED: usize = 3;

/// One setting as it stands.
struct Shown<'a> {
    setting: &'a dyn AnySetting,
    /// What edits it, if it is not left to the scene.
    control: SettingControl,
    may_be_auto: bool,
    is_auto: bool,
    /// For `auto`, what the scene has made of it, or nothing.
    value: String,
}

impl Panel<'_> {
    /// Shows either the featured settings or the others.
    pub(super) fn settings(&mut self, ui: &mut Ui, active: &ActiveScene, are_featured: bool) {
        let scene = active.config.scene;
        let features_any = scene.settings().any(|setting| setting.label().is_featured);
        for (index, setting) in scene.settings().enumerate() {
            let label = setting.label();
            let is_given = active.config.settings.get(label.name).is_some_and(|value| value != label.default);
            let is_offered = label.role != SettingRole::Migration || is_given;
            if is_offered
                && are_featured == if features_any { label.is_featured } else { index < USUALLY_FEATURED }
            {
                ui.push_id((scene.id.0, label.name), |ui| self.setting(ui, active, setting));
            }
        }
    }

    fn shown<'a>(&self, active: &ActiveScene, setting: &'a dyn AnySetting) -> Shown<'a> {
        let SettingLabel { name, default, .. } = setting.label();
        let (mut control, mut may_be_auto) = (setting.control(), false);
        while let SettingControl::OrAuto(other) = control {
            (control, may_be_auto) = (*other, true);
        }
        // Lines that were refused stay in their editor, to be corrected.
        let refused = self.playback.refused.as_ref().filter(|refused| refused.setting == name);
        let kept =
            refused.filter(|_| matches!(control, SettingControl::Lines(_))).map(|refused| &*refused.value);
        let value = kept.or(active.config.settings.get(name)).unwrap_or(default);
        let is_auto = may_be_auto && value.eq_ignore_ascii_case("auto");
        let chosen = [&self.status.chosen, &active.chosen, &self.status.identity]
            .into_iter()
            .find_map(|all| all.get(name));
        // A figure of the viewer's own is none of the presets.
        let is_replaced = matches!(control, SettingControl::Choice(_))
            && active
                .overrides
                .iter()
                .any(|found| found.ignored == name && setting.label().yields_to.contains(&found.by));
        let value = if is_replaced {
            ""
        } else if is_auto {
            chosen.unwrap_or_default()
        } else {
            value
        }
        .to_owned();
        Shown { setting, control, may_be_auto, is_auto, value }
    }

    fn setting(&mut self, ui: &mut Ui, active: &ActiveScene, setting: &dyn AnySetting) {
        let label = setting.label();
        let name = label.name;
        let shown = self.shown(active, setting);
        let is_switch = matches!(&shown.control, SettingControl::Choice(words)
            if words.len() == 2 && words.contains(&"true") && words.contains(&"false"));
        let help = format!("{}.\nOn the command line it is {name}.", capitalised(label.help));

        ui.spacing_mut().item_spacing.y = 2.0;
        let mut edited = None;
        let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y + 4.0);
        ui.allocate_ui_with_layout(row, egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.set_min_height(row.y);
            ui.scope(|ui| self.side_buttons(ui, active, &shown));
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                if !is_switch {
                    ui.label(label.title()).on_hover_text(help);
                    return;
                }
                let is_on =
                    ["true", "on", "yes", "1"].iter().any(|word| shown.value.eq_ignore_ascii_case(word));
                edited = switch(ui, &label.title(), is_on)
                    .on_hover_text(help)
                    .clicked()
                    .then(|| (!is_on).to_string());
            });
        });
        if !is_switch {
            edited = controls::edit(ui, setting, &shown.control, &shown.value);
        }
        self.send_if(edited.is_some(), ShowAction::PinSetting(name, edited));

        let refused = self.playback.refused.as_ref().filter(|refused| refused.setting == name);
        let problem = self.status.problem.as_ref().filter(|problem| problem.setting == name);
        if let Some(error) =
            refused.map(|refused| refused.error.to_string()).or(problem.map(|problem| problem.text.clone()))
        {
            let cause = error.strip_prefix(&format!("{name}: ")).unwrap_or(&error);
            ui.colored_label(ui.visuals().error_fg_color, printable(cause));
        }
        for warning in active.warnings.iter().filter(|warning| warning.setting == name) {
            ui.colored_label(ui.visuals().warn_fg_color, printable(&warning.text));
        }
    }

    /// The die, and for a pinned setting a button that releases it.
    fn side_buttons(&mut self, ui: &mut Ui, active: &ActiveScene, shown: &Shown) {
        let SettingLabel { name, is_featured, .. } = shown.setting.label();
        ui.spacing_mut().item_spacing.x = 2.0;
        let others = other_values(shown);
        if shown.may_be_auto || is_featured && others.len() > 2 {
            let tooltip = if shown.is_auto { "Picked for you. Click to pick again." } else { "Pick for me" };
            if ui.add(IconButton::new(Icon::Die, tooltip).lit(shown.is_auto)).clicked() {
                let action = match others.choose(&mut **self.rng) {
                    _ if shown.may_be_auto && !shown.is_auto => {
                        ShowAction::PinSetting(name, Some("auto".into()))
                    }
                    Some(other) => ShowAction::PinSetting(name, Some(other.clone())),
                    None => ShowAction::SetSeed(self.rng.next_seed()),
                };
                self.actions.write(action);
            }
        }
        let pins = self.playback.playlist.pins.get(&active.config.scene.id);
        if pins.is_some_and(|pins| pins.get(name).is_some()) && !shown.is_auto {
            let release =
                IconButton::new(Icon::Undo, "You have set this, also for the tour. Click to release it.");
            self.send_if(ui.add(release).clicked(), ShowAction::PinSetting(name, None));
        }
    }
}

/// The values besides the present one, if they are few enough to be worth a roll of the die.
fn other_values(shown: &Shown) -> Vec<String> {
    const MAX_NUMBERS: u64 = 40;

    let mut values: Vec<String> = match &shown.control {
        SettingControl::Choice(words) => words.iter().map(|&word| word.into()).collect(),
        &SettingControl::Whole { min, max } if max.saturating_sub(min) <= MAX_NUMBERS => {
            (min.max(1)..=max).map(|number| number.to_string()).collect()
        }
        _ => Vec::new(),
    };
    values.retain(|value| !value.eq_ignore_ascii_case(&shown.value));
    values
}
