//! Opens and closes what is in front of the picture, and says which of it has the keyboard.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_show::{InputClaims, KeyFocus, Playback, ShowAction, ShownRule, UiRequest};

use crate::{
    SceneScreens,
    scene_screens::{Closable, CloseSceneScreen},
};

/// What is open in front of the show, besides the rule.
#[derive(Resource, Debug, Default)]
pub struct Overlays {
    pub help: bool,
    pub panel: bool,
    pub gallery: bool,
    pub summary: Option<SummaryCard>,
    /// The points at the bottom of the window that the time bar takes when it shows.
    pub bar_height: f32,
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
    mut requests: MessageWriter<UiRequest>,
    mut overlays: ResMut<Overlays>,
    mut rule: ResMut<ShownRule>,
    mut claims: ResMut<InputClaims>,
    screens: Res<SceneScreens>,
    playback: Res<Playback>,
) {
    // The tour's close shots and transitions would leave the rule behind.
    rule.is_wanted &= !playback.is_touring;
    let focus = &mut claims.focus;
    for action in actions.read() {
        match action {
            ShowAction::ToggleHelp => overlays.help = !overlays.help,
            ShowAction::TogglePanel => overlays.panel = !overlays.panel,
            ShowAction::ToggleGallery => (overlays.gallery, overlays.help) = (!overlays.gallery, false),
            ShowAction::ToggleRule => {
                rule.is_wanted = !rule.is_wanted;
                overlays.summary.take_if(|_| rule.is_wanted);
                requests.write_batch(rule.is_wanted.then_some(UiRequest::KeepWhole));
            }
            ShowAction::MoveFocus => {
                *focus = match *focus {
                    KeyFocus::Show if rule.is_wanted => KeyFocus::Rule,
                    KeyFocus::Show => KeyFocus::Panel,
                    KeyFocus::Rule if overlays.panel => KeyFocus::Panel,
                    _ => KeyFocus::Show,
                };
                overlays.panel |= *focus == KeyFocus::Panel;
            }
            ShowAction::Dismiss => match screens.closable {
                _ if overlays.gallery => overlays.gallery = false,
                Some(Closable::Dialog) => _ = commands.write_message(CloseSceneScreen),
                _ if overlays.help => overlays.help = false,
                _ if *focus != KeyFocus::Show => *focus = KeyFocus::Show,
                _ if overlays.summary.is_some() => overlays.summary = None,
                _ if overlays.panel => overlays.panel = false,
                _ if rule.is_wanted => rule.is_wanted = false,
                Some(Closable::Page) => _ = commands.write_message(CloseSceneScreen),
                None => _ = commands.write_message(ShowAction::Quit),
            },
            _ => {}
        }
    }
    *focus = match *focus {
        _ if overlays.gallery => KeyFocus::Gallery,
        KeyFocus::Rule if rule.is_wanted => KeyFocus::Rule,
        KeyFocus::Panel if overlays.panel => KeyFocus::Panel,
        _ => KeyFocus::Show,
    };
}
