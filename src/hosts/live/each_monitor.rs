//! `--monitors each`: one process for each monitor, since an app has only one show.
//!
//! The process that the user started takes the first monitor, and runs its own command again for each of the others.
//! Such a *follower* ends when its standard input closes, which it does however the first process ends. If a follower
//! ends by itself, as a screensaver does on input, the first process ends with the same status.

use std::{
    env, io,
    path::{Path, PathBuf},
    process::{ChildStdin, Command, Stdio},
    sync::Arc,
    thread,
};

use bevy::prelude::*;

use super::launch::Launch;
use crate::{
    hosts::engine::exit_now,
    show::{playback::tour::share::FigureShare, rng::Seed},
};

/// Tells a follower the number of its monitor.
const INDEX_VARIABLE: &str = "FIDDLEHEAD_MONITOR";

fn own_index() -> usize {
    env::var(INDEX_VARIABLE).ok().and_then(|text| text.parse().ok()).unwrap_or(0)
}

pub fn is_follower() -> bool {
    own_index() > 0
}

#[derive(Resource)]
pub struct EachMonitor {
    index: usize,
    /// As it was at the start. After an update of the program, the system no longer says.
    program: PathBuf,
    /// `None` for one that could not be started.
    followers: Vec<Option<Arc<ChildStdin>>>,
}

impl EachMonitor {
    /// Gives a follower a seed of its own, and makes it end with the first process.
    pub fn start(launch: &mut Launch) -> Self {
        let index = own_index();
        if index > 0 {
            launch.start_config.seed = Seed(launch.start_config.seed.0.wrapping_add(index as u64));
            thread::spawn(|| {
                _ = io::copy(&mut io::stdin(), &mut io::sink());
                exit_now(0)
            });
        }
        Self { index, program: env::current_exe().unwrap_or_default(), followers: Vec::new() }
    }

    /// Takes this process's monitor from a list that all of them sort alike, and keeps a follower for every other.
    pub fn take<T>(&mut self, monitors: Vec<T>) -> (Option<T>, FigureShare) {
        let share = FigureShare { index: self.index, count: monitors.len().max(self.index + 1) };
        if self.index == 0 {
            self.followers.truncate(share.count - 1);
            for index in self.followers.len() + 1..share.count {
                let follower = start_follower(&self.program, index)
                    .inspect_err(|error| warn!("Cannot start the show on monitor {}: {error}.", index + 1));
                self.followers.push(follower.ok());
            }
        }
        (monitors.into_iter().nth(self.index), share)
    }
}

/// Dropping what it returns ends the follower.
fn start_follower(program: &Path, index: usize) -> io::Result<Arc<ChildStdin>> {
    let mut command = Command::new(program);
    command.args(env::args_os().skip(1)).env(INDEX_VARIABLE, index.to_string()).stdin(Stdio::piped());
    let mut follower = command.spawn()?;
    let input = Arc::new(follower.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?);
    let wanted = Arc::downgrade(&input);
    thread::spawn(move || {
        let status = follower.wait().ok().and_then(|status| status.code());
        if wanted.strong_count() > 0 {
            exit_now(status.unwrap_or(1));
        }
    });
    Ok(input)
}
