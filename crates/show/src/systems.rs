//! The system sets that order a frame.

use bevy::{input::InputSystems, prelude::*};

pub fn plugin(app: &mut App) {
    use ShowSystems::{Control, Draw, Input, Render, Spawn, Tick};
    app.configure_sets(PreUpdate, (Tick, Input, Control).chain().after(InputSystems))
        .configure_sets(Update, (Spawn, Draw, Render).chain());
}

/// The order of a frame.
///
/// The first three sets are in `PreUpdate`, before Bevy switches states, so that a key press and its new
/// scene's first picture fall in the same frame. The others are in `Update`.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[warn(missing_docs)]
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
