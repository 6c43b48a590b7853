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
    scenes::evolve::voting::{VotingRequest, VotingState},
    show::{action::ShowAction, systems::ShowSystems},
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
        .add_systems(PreUpdate, handle_actions.after(ShowSystems::Input))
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
                input::claim_input,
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

fn handle_actions(
    mut actions: MessageReader<ShowAction>,
    mut overlays: ResMut<Overlays>,
    mut voting: Option<ResMut<VotingState>>,
    mut requests: MessageWriter<VotingRequest>,
    mut exit: MessageWriter<AppExit>,
) {
    for action in actions.read() {
        match action {
            ShowAction::ToggleHelp => overlays.help = !overlays.help,
            ShowAction::TogglePanel => overlays.panel = !overlays.panel,
            ShowAction::Dismiss if voting.as_ref().is_some_and(|voting| voting.confirmation.is_some()) => {
                _ = requests.write(VotingRequest::Answer(false))
            }
            ShowAction::Dismiss if overlays.help => overlays.help = false,
            ShowAction::Dismiss if overlays.panel => overlays.panel = false,
            ShowAction::Dismiss if voting.as_mut().is_some_and(|voting| evolve::step_back(voting)) => {}
            ShowAction::Dismiss | ShowAction::Quit => _ = exit.write(AppExit::Success),
            _ => {}
        }
    }
}
