//! Everything a viewer can ask for. Keys and the panel both speak through this one message.

use std::sync::Arc;

use bevy::prelude::*;

use super::{rng::Seed, scene::SceneId};
use crate::draw::palette::Palette;

#[derive(Message, Debug, Clone, PartialEq)]
pub enum ShowAction {
    ChooseScene(SceneId),
    /// Plays the programme's item at this place.
    ChooseItem(usize),
    NextScene,
    PreviousScene,
    Restart,
    NewSeed,
    SetSeed(Seed),
    NextPalette,
    /// `None` hands the choice back to the scenes.
    PinPalette(Option<Arc<Palette>>),
    /// Pins a setting of the current scene, or with `None` releases it.
    PinSetting(&'static str, Option<String>),
    ToggleTour,
    TogglePause,
    Step,
    Faster,
    Slower,
    SetSpeed(f64),
    ResetView,
    ToggleDive,
    CopyCommand,
    Save(SaveFormat),
    /// One of a scene's own keys, in lower case.
    SceneKey(char),
    TogglePanel,
    ToggleHelp,
    ToggleFullscreen,
    /// Closes whatever is open, or else quits.
    Dismiss,
    Quit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SaveFormat {
    Picture,
    Recipe,
}
