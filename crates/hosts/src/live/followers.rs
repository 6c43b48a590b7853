//! Processes that draw for the one that the user started, which starts each again if it dies.
//!
//! An app has only one show, so `--monitors each` takes a *follower* for each monitor. A follower ends when its standard
//! input closes, which it does however the first process ends.

use std::{
    io::{self, BufRead, BufReader, Write},
    ops::Range,
    process::{ChildStdin, ExitStatus, Stdio},
    sync::{Arc, Mutex, PoisonError, Weak},
    thread::{self, JoinHandle},
    time::Instant,
};

use bevy::prelude::*;
use fiddlehead_formats::MonitorChoice;
use fiddlehead_show::{FigureShare, Seed};

use super::handover::{self, Handover};
use crate::{
    Launch,
    engine::{exit_now, say},
};

/// The number of this process, if it is a follower.
pub fn own_index() -> Option<usize> {
    handover::received()?.place.as_ref().map(|&(_, index)| index)
}

/// In a follower, takes a seed of its own and the first process's monitors, and ends with that process.
pub fn follow(launch: &mut Launch) {
    let Some((choice, index)) = handover::received().and_then(|handover| handover.place.clone()) else {
        return;
    };
    launch.start_config.seed = Seed(launch.start_config.seed.0.wrapping_add(index as u64));
    launch.preferences.values.monitors = Some(choice);
    thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        exit_now(0)
    });
}

/// Takes this process's monitor from a list that all of them sort alike.
pub fn own_monitor<T>(monitors: Vec<T>) -> (Option<T>, FigureShare) {
    let index = own_index().unwrap_or(0);
    let share = FigureShare { index, count: monitors.len().max(index + 1) };
    (monitors.into_iter().nth(index), share)
}

/// Gives the first process the handover for the follower that takes this one's place.
pub fn leave(handover: &Handover) {
    _ = writeln!(io::stdout(), "{}", serde_json::json!(handover));
}

/// What it means when a follower ends with no error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GoodEnding {
    /// As when a screensaver has had input.
    EndsAll,
    IsFailure,
}

/// A follower's standard input. Dropping it ends the follower.
type Lifeline = Mutex<Option<ChildStdin>>;

#[derive(Resource)]
pub struct Followers {
    choice: MonitorChoice,
    good_ending: GoodEnding,
    /// Each with the thread that keeps it running.
    running: Vec<(Arc<Lifeline>, JoinHandle<()>)>,
}

impl Followers {
    pub fn new(choice: MonitorChoice, good_ending: GoodEnding) -> Self {
        Self { choice, good_ending, running: Vec::new() }
    }

    /// Keeps a follower for each of these numbers, of which the first never changes.
    pub fn keep(&mut self, indices: Range<usize>) {
        self.running.truncate(indices.len());
        for index in indices.skip(self.running.len()) {
            let lifeline = Arc::default();
            let (wanted, good_ending) = (Arc::downgrade(&lifeline), self.good_ending);
            let handover = Handover { place: Some((self.choice.clone(), index)), ..default() };
            self.running
                .push((lifeline, thread::spawn(move || keep_running(handover, &wanted, good_ending))));
        }
    }
}

#[cfg(all(unix, not(target_os = "macos")))]
impl Followers {
    pub fn have_all_failed(&self) -> bool {
        self.running.iter().all(|(_, keeper)| keeper.is_finished())
    }

    /// Gives them a moment to save and to leave the screen.
    pub fn end(self) {
        use std::time::Duration;

        const PATIENCE: Duration = Duration::from_secs(3);

        let keepers: Vec<_> = self.running.into_iter().map(|(_, keeper)| keeper).collect();
        let started = Instant::now();
        while !keepers.iter().all(JoinHandle::is_finished) && started.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(10));
        }
    }
}

fn keep_running(mut handover: Handover, lifeline: &Weak<Lifeline>, good_ending: GoodEnding) {
    while let Some(wait) = handover.wait() {
        thread::sleep(wait);
        let started = Instant::now();
        match run(&mut handover, lifeline) {
            _ if lifeline.strong_count() == 0 => return,
            Ok(status) if status.success() && good_ending == GoodEnding::EndsAll => exit_now(0),
            Ok(status) => say(format!("warning: a process that draws has ended ({status})")),
            Err(error) => say(format!("warning: cannot start a process to draw: {error}")),
        }
        handover.count_failure(started.elapsed());
    }
    say("warning: it has failed too often to be started again");
}

/// Runs one follower to its end, and takes any handover that it leaves.
fn run(handover: &mut Handover, lifeline: &Weak<Lifeline>) -> io::Result<ExitStatus> {
    let lifeline = lifeline.upgrade().ok_or(io::ErrorKind::Interrupted)?;
    let mut follower = handover::command().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    // If this fails the follower has ended, and its status says so.
    _ = follower.stdin.as_mut().map(|input| handover.write(input));
    *lifeline.lock().unwrap_or_else(PoisonError::into_inner) = follower.stdin.take();
    drop(lifeline);

    for line in follower.stdout.take().into_iter().flat_map(|out| BufReader::new(out).split(b'\n')).flatten()
    {
        match serde_json::from_slice(&line) {
            Ok(next @ Handover { place: Some(_), .. }) => *handover = next,
            _ => _ = io::stdout().write_all(&[&line[..], b"\n"].concat()),
        }
    }
    let status = follower.wait()?;
    // After a crash, the resume point is an old one, or is itself the cause.
    handover.resume_point.take_if(|_| status.code() != Some(1));
    Ok(status)
}
