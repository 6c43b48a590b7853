//! `fiddlehead remote`: steers a running screensaver or wallpaper, which takes no keys of its own.

#[cfg(unix)]
mod socket;

use std::io;

use async_channel::{Receiver, Sender};
use bevy::prelude::*;
use fiddlehead_formats::Keyword;
use fiddlehead_show::{Keeper, ShelfId, ShowAction, ShowClock, ShowSystems, ShowingSource};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RemoteCommand {
    Next,
    Previous,
    Star,
    Hide,
    Pause,
}

impl Keyword for RemoteCommand {
    const ALL: &[(&str, Self)] = &[
        ("next", Self::Next),
        ("previous", Self::Previous),
        ("star", Self::Star),
        ("hide", Self::Hide),
        ("pause", Self::Pause),
    ];
}

/// A screensaver hides the wallpaper, so it comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Listener {
    Screensaver,
    Wallpaper,
}

/// A command, and where its answer goes.
type Call = (RemoteCommand, Sender<String>);

#[derive(Resource)]
pub struct Remote {
    calls: Receiver<Call>,
    /// The one that this frame carries out.
    current: Option<Call>,
}

impl Remote {
    pub fn is_waiting(&self) -> bool {
        !self.calls.is_empty()
    }
}

/// Gives a command to each of this user's screensavers, or if there is none to each wallpaper. Returns their answers.
pub fn send(command: RemoteCommand) -> io::Result<Vec<String>> {
    #[cfg(unix)]
    return socket::send(command);
    #[cfg(not(unix))]
    Err(io::Error::other(format!(
        "`remote {}` needs Linux or macOS; use `screensaver --keys`",
        command.word()
    )))
}

/// `wake` is called from another thread when a command has come. A show that cannot listen plays all the same.
pub fn listen(app: &mut App, listener: Listener, wake: impl Fn() + Send + 'static) {
    let (sender, calls) = async_channel::unbounded();
    let pass_on = move |call: Call| {
        _ = sender.try_send(call);
        wake();
    };
    #[cfg(unix)]
    if let Err(error) = socket::listen(listener, pass_on) {
        warn!("`fiddlehead remote` cannot reach this show: {error}.");
    }
    #[cfg(not(unix))]
    drop((listener, pass_on));
    app.insert_resource(Remote { calls, current: None })
        .add_systems(PreUpdate, take_call.in_set(ShowSystems::Tick))
        .add_systems(Update, answer.after(ShowSystems::Render));
}

fn take_call(mut remote: ResMut<Remote>, mut actions: MessageWriter<ShowAction>) {
    remote.current = remote.calls.try_recv().ok();
    actions.write_batch(remote.current.as_ref().and_then(|(command, _)| match command {
        RemoteCommand::Next => Some(ShowAction::NextScene),
        RemoteCommand::Previous => Some(ShowAction::PreviousScene),
        RemoteCommand::Pause => Some(ShowAction::TogglePause),
        RemoteCommand::Star | RemoteCommand::Hide => None,
    }));
}

/// A wallpaper gives no sign of its stars, so a second `star` or `hide` does not take the first back.
fn answer(mut remote: ResMut<Remote>, source: ShowingSource, clock: Res<ShowClock>, mut keeper: Keeper) {
    let Some(((command, answer), showing)) = remote.current.take().zip(source.foremost()) else { return };
    let name = &showing.named.name;
    let text = match command {
        RemoteCommand::Star if showing.is_on(&keeper.shelves[ShelfId::Stars]) => {
            format!("{name} has a star already")
        }
        RemoteCommand::Hide if keeper.is_hidden(&showing.named) => format!("{name} is hidden already"),
        RemoteCommand::Star => keeper.toggle_star(&showing),
        RemoteCommand::Hide => keeper.toggle_hidden_and_leave(&source, &showing),
        RemoteCommand::Pause if clock.is_paused => format!("Paused on {name}"),
        RemoteCommand::Next | RemoteCommand::Previous | RemoteCommand::Pause => format!("Playing {name}"),
    };
    _ = answer.try_send(text);
    keeper.pacing.request_frame();
}
