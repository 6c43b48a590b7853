//! Opens and closes what is in front of the picture.

use std::time::Duration;

use bevy::prelude::*;

use super::scene_screens::{Closable, CloseSceneScreen, SceneScreens};
use crate::show::action::ShowAction;

/// What is open in front of the show.
#[derive(Resource, Debug, Default)]
pub struct Overlays {
    pub help: bool,
    pub panel: bool,
    pub summary: Option<SummaryCard>,
}

/// The card that shows what was read from a paste or a drop.
#[derive(Debug, Default)]
pub struct SummaryCard {
    /// What was assumed in opening it.
    pub remarks: Vec<String>,
    /// `None` until it has been drawn.
    pub age: Option<Duration>,
}

pub fn handle_actions(
    mut commands: Commands,
    mut actions: MessageReader<ShowAction>,
    mut overlays: ResMut<Overlays>,
    screens: Res<SceneScreens>,
) {
    for action in actions.read() {
        match action {
            ShowAction::ToggleHelp => overlays.help = !overlays.help,
            ShowAction::TogglePanel => overlays.panel = !overlays.panel,
            ShowAction::Dismiss => match screens.closable {
                Some(Closable::Dialog) => _ = commands.write_message(CloseSceneScreen),
                _ if overlays.help => overlays.help = false,
                _ if overlays.summary.is_some() => overlays.summary = None,
                _ if overlays.panel => overlays.panel = false,
                Some(Closable::Page) => _ = commands.write_message(CloseSceneScreen),
                None => _ = commands.write_message(ShowAction::Quit),
            },
            _ => {}
        }
    }
}
