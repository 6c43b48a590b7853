//! Everything in front of the picture: caption, help, settings panel and notices.

mod caption;
mod clipboard;
mod controls;
mod entries;
mod evolve;
mod help;
mod input;
mod panel;
mod preferences;
mod style;

use bevy::prelude::*;
use bevy_egui::{EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass};

use crate::{
    scenes::evolve::voting::{Booth, Request},
    show::{ShowSystems, action::ShowAction},
};

pub fn plugin(app: &mut App) {
    if !app.is_plugin_added::<EguiPlugin>() {
        app.add_plugins(EguiPlugin { bindless_mode_array_size: None });
    }
    app.world_mut().resource_mut::<EguiGlobalSettings>().enable_ime = false;
    app.init_resource::<Overlays>()
        .init_resource::<Captions>()
        .init_resource::<clipboard::Clipboard>()
        .add_plugins(input::plugin)
        .add_systems(PreUpdate, obey.after(ShowSystems::Input))
        .add_systems(
            EguiPrimaryContextPass,
            (
                style::apply,
                caption::show,
                evolve::show,
                caption::show_notices,
                panel::show,
                panel::copy_command,
                help::show,
                input::claim,
            )
                .chain(),
        );
}

/// What is open in front of the show.
#[derive(Resource, Debug, Default)]
pub struct Overlays {
    pub help: bool,
    pub panel: bool,
}

/// How much the show says about itself.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Captions {
    #[default]
    WithHints,
    /// For a screensaver: no hints, soon gone, and never twice in one place.
    Brief,
    Off,
}

fn obey(
    mut actions: MessageReader<ShowAction>,
    mut overlays: ResMut<Overlays>,
    mut booth: Option<ResMut<Booth>>,
    mut requests: MessageWriter<Request>,
    mut exit: MessageWriter<AppExit>,
) {
    for action in actions.read() {
        match action {
            ShowAction::ToggleHelp => overlays.help = !overlays.help,
            ShowAction::TogglePanel => overlays.panel = !overlays.panel,
            ShowAction::Dismiss if booth.as_ref().is_some_and(|booth| booth.question.is_some()) => {
                _ = requests.write(Request::Answer(false))
            }
            ShowAction::Dismiss if overlays.help => overlays.help = false,
            ShowAction::Dismiss if overlays.panel => overlays.panel = false,
            ShowAction::Dismiss if booth.as_mut().is_some_and(|booth| evolve::step_back(booth)) => {}
            ShowAction::Dismiss | ShowAction::Quit => _ = exit.write(AppExit::Success),
            _ => {}
        }
    }
}
