//! The show: which scene plays, on which clock, and what the viewer's input does.

pub mod action;
pub mod catalogue;
pub mod clock;
pub mod cue;
pub mod descent;
pub mod director;
pub mod keys;
pub mod kinds;
pub mod manner;
pub mod moment;
pub mod notice;
pub mod opening;
pub mod pacing;
pub mod pointer;
pub mod present;
pub mod programme;
pub mod rng;
pub mod scene;
pub mod settings;
pub mod stage;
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
    Direct,
    /// A newly prepared scene is spawned, and the display list is cleared.
    SetUp,
    /// The current scene's own systems.
    Perform,
    /// What is on the display list goes to the renderer.
    Present,
}

pub fn plugin(app: &mut App) {
    use ShowSystems::{Direct, Input, Perform, Present, SetUp, Tick};
    app.configure_sets(PreUpdate, (Tick, Input, Direct).chain().after(InputSystems))
        .configure_sets(Update, (SetUp, Perform, Present).chain())
        .add_message::<action::Action>()
        .init_resource::<catalogue::Catalogue>()
        .init_resource::<manner::Manner>()
        .add_plugins((
            crate::draw::plugin,
            clock::plugin,
            pacing::plugin,
            notice::plugin,
            keys::plugin,
            pointer::plugin,
            director::plugin,
            stage::plugin,
            present::plugin,
        ));
}
