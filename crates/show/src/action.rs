//! Everything that a viewer can ask for. Keys, the panel and a host app all send this one message.
#![warn(missing_docs)]

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead_draw::Palette;

use crate::{SceneId, Seed};

/// A message that controls the show. The show's own keys and panel send it too, so an app can also read it.
///
/// A request that cannot be met, such as for an unknown scene, changes nothing and shows a notice. With no
/// UI, the notice is logged.
///
/// ```
/// use bevy::prelude::*;
/// use fiddlehead::prelude::*;
///
/// fn show_a_hexaflake(mut actions: MessageWriter<ShowAction>) {
///     actions.write(ShowAction::ChooseScene(SceneId("flake")));
///     actions.write(ShowAction::PinSetting("sides", Some("6".into())));
/// }
/// ```
#[derive(Message, Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum ShowAction {
    /// Starts a scene, and stops the tour.
    ChooseScene(SceneId),
    /// Starts the playlist's item with this index, and stops the tour. The playlist is the scenes in the
    /// order of registration, or the entries of an open file.
    ChooseItem(usize),
    /// Goes on to the next figure: one that [`PreviousScene`](Self::PreviousScene) has left, or else the tour's next,
    /// or with no tour the next item. A tour goes on.
    NextScene,
    /// Goes back to the figure that was shown before, as it was left. If there is none and no tour, it starts the
    /// previous item.
    PreviousScene,
    /// Starts the scene again.
    Restart,
    /// Starts the scene again with a fresh seed and fresh values for its settings.
    NewSeed,
    /// Changes the seed, and keeps the time.
    SetSeed(Seed),
    /// Pins the next built-in palette.
    NextPalette,
    /// Pins a palette for all scenes. `None` lets each choose.
    PinPalette(Option<Arc<Palette>>),
    /// Pins a setting of the current scene to a value as `--set` takes it, and stops the tour. `None`
    /// releases the setting.
    PinSetting(&'static str, Option<String>),
    /// Takes back the last change of a setting, the seed, the palette, the scene or a star. While the viewer votes in
    /// `evolve`, it takes back the last vote.
    Undo,
    /// Makes the last change that was taken back again.
    Redo,
    /// Gives the picture a star, or takes its star away.
    ToggleStar,
    /// Keeps the figure out of the tour from now on, or lets it in again.
    ToggleHidden,
    /// Starts or stops the tour.
    SetTouring(bool),
    /// Starts the tour if it is stopped, and the reverse.
    ToggleTour,
    /// Stops or starts the show clock.
    SetPaused(bool),
    /// Stops the show clock if it is running, and the reverse.
    TogglePause,
    /// Pauses, and advances the clock by 0.2 s.
    Step,
    /// Puts the clock at so many seconds after the start of the scene.
    Seek(f64),
    /// Winds the clock on by so many seconds, or back if they are negative.
    Wind(f64),
    /// Raises the clock's speed by one step.
    Faster,
    /// Lowers the clock's speed by one step.
    Slower,
    /// Sets the clock's speed, which is clamped to between 0.125 and 8.
    SetSpeed(f64),
    /// Undoes any zoom, pan, orbit or dive.
    ResetView,
    /// Starts or ends the endless zoom.
    ToggleDive,
    /// Copies the command that opens this picture to the clipboard, or on the program's web page the link. It needs the UI.
    CopyCommand,
    /// Opens the system, table, list of angles, palette, link or recipe on the clipboard. Only the program's own window
    /// and web page act on this.
    Paste,
    /// Asks for a file to open. Only the program's web page acts on this.
    PickFile,
    /// Saves the picture in the user's pictures folder.
    Save(SaveFormat),
    /// One of a scene's own keys, in lower case.
    SceneKey(char),
    /// Opens or closes the settings panel.
    TogglePanel,
    /// Opens or closes the gallery of figures.
    ToggleGallery,
    /// Draws the figure's rule over it and stops the tour, or hides the rule. It needs the UI.
    ToggleRule,
    /// Gives the keyboard to the rule, then to the panel, and then back to the show.
    MoveFocus,
    /// Opens or closes the list of keys.
    ToggleHelp,
    /// Only the program's own window and web page act on this. An app with `ShowPlugin` may.
    ToggleFullscreen,
    /// Closes whatever is open, or else quits.
    Dismiss,
    /// Ends the app, unless `ShowPlugin::without_quitting` was used.
    Quit,
}

/// What [`ShowAction::Save`] writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SaveFormat {
    /// A PNG that carries its recipe.
    Picture,
    /// The recipe alone, as TOML.
    Recipe,
    /// The flame on the stage, as a `.flam3`.
    Flame,
}
