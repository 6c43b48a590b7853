//! The process that the user starts. It draws nothing, so it outlasts whatever happens to the graphics driver.

use fiddlehead_formats::{MonitorChoice, MonitorMode};

use super::{
    desktop::{Desktop, POLL_INTERVAL},
    instance::Instance,
};
use crate::{
    HostError,
    engine::say,
    live::followers::{Followers, GoodEnding},
};

pub fn run(mut desktop: impl Desktop, choice: &MonitorChoice) -> Result<(), HostError> {
    let monitors = desktop.monitors();
    let names: Vec<_> = monitors.iter().map(|monitor| &*monitor.name).collect();
    choice.absentees(&names).inspect(|warning| say(format!("warning: {warning}")));
    // Only now, so that a wallpaper with no desktop, no adapter or bad arguments leaves the running one alone.
    let instance = Instance::replace_others();
    let mut followers = Followers::new(choice.clone(), GoodEnding::IsFailure);

    while !instance.as_ref().is_some_and(Instance::is_replaced) {
        let count = if choice.mode == MonitorMode::Each { desktop.chosen_monitors(choice).len() } else { 1 };
        followers.keep(0..count.max(1));
        if followers.have_all_failed() {
            return Err(HostError::KeepsFailing);
        }
        desktop.wait(POLL_INTERVAL)?;
    }
    followers.end();
    Ok(())
}
