//! The show: which scene plays, on which clock, and what the viewer's input does.

pub mod action;
pub mod clock;
pub mod config;
pub mod dive_state;
pub mod keys;
pub mod kinds;
pub mod notice;
pub mod pacing;
pub mod playback;
pub mod playlist;
pub mod pointer;
pub mod preferences;
pub mod present;
pub mod registry;
pub mod rng;
pub mod scene;
pub mod settings;
pub mod snapshot;
pub mod stage;
pub mod start_config;
mod tour;

use bevy::{input::InputSystems, prelude::*};

/// The order of a frame. The first three run before Bevy switches states, so that a key press
/// and its new scene's first picture fall in the same frame.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShowSystems {
    /// The clocks advance.
    Tick,
    /// Keys and pointer become actions.
    Input,
    /// Actions and the tour choose what plays.
    Control,
    /// A newly prepared scene is spawned, and the display list is cleared.
    Spawn,
    /// The current scene's own systems.
    Draw,
    /// What is on the display list goes to the renderer.
    Render,
}

pub fn plugin(app: &mut App) {
    use ShowSystems::{Control, Draw, Input, Render, Spawn, Tick};
    app.configure_sets(PreUpdate, (Tick, Input, Control).chain().after(InputSystems))
        .configure_sets(Update, (Spawn, Draw, Render).chain())
        .add_message::<action::ShowAction>()
        .init_resource::<registry::SceneRegistry>()
        .init_resource::<preferences::ActivePreferences>()
        .add_plugins((
            crate::draw::plugin,
            clock::plugin,
            pacing::plugin,
            notice::plugin,
            keys::plugin,
            pointer::plugin,
            playback::plugin,
            stage::plugin,
            present::plugin,
        ));
}
