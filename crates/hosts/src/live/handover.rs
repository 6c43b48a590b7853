//! What a process tells another that runs its command again. It is one line of JSON on the other's standard input,
//! followed by the bytes of the inputs.

use std::{
    env,
    ffi::OsString,
    io::{self, Read},
    path::PathBuf,
    process::Command,
    sync::{LazyLock, OnceLock},
    time::Duration,
};

use bevy::math::UVec2;
use fiddlehead_formats::MonitorChoice;
use serde::{Deserialize, Serialize};

use super::resume::ResumePoint;

/// Tells a process that it has a handover to read.
const VARIABLE: &str = "FIDDLEHEAD_HANDOVER";
/// The wait before each try, after failures in a row.
const WAITS: [Duration; 4] =
    [Duration::from_secs(2), Duration::from_secs(4), Duration::from_secs(8), Duration::from_secs(16)];
/// A show that has played this long begins a new count of failures.
const SOUND_AFTER: Duration = Duration::from_secs(60);

/// The path of an input with its bytes, as they were when the user started the show.
pub type InputCopy = (OsString, Vec<u8>);

static INPUTS: OnceLock<Vec<InputCopy>> = OnceLock::new();
/// As it was at the start. After an update of the program, the system no longer says.
static PROGRAM: OnceLock<io::Result<PathBuf>> = OnceLock::new();
static RECEIVED: LazyLock<Option<(Handover, Vec<InputCopy>)>> = LazyLock::new(|| {
    env::var_os(VARIABLE)?;
    let line = io::stdin().lines().next()?.ok()?;
    let (handover, lengths): (_, Vec<(OsString, u64)>) = serde_json::from_str(&line).ok()?;
    let read = |(path, length)| {
        let mut bytes = Vec::new();
        io::stdin().take(length).read_to_end(&mut bytes).ok().map(|_| (path, bytes))
    };
    Some((handover, lengths.into_iter().filter_map(read).collect()))
});

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Handover {
    /// For a follower: the monitors that all of them use, and its own number.
    pub place: Option<(MonitorChoice, usize)>,
    pub resume_point: Option<ResumePoint>,
    /// Of a window that is not fullscreen.
    pub window_size: Option<[u32; 2]>,
    pub was_on_gpu: bool,
    pub failures: usize,
}

pub fn received() -> Option<&'static Handover> {
    RECEIVED.as_ref().map(|(handover, _)| handover)
}

/// Lets any later process do without the files, and without the standard input that this one has used up.
pub fn prepare(inputs: impl FnOnce() -> Vec<InputCopy>) {
    PROGRAM.get_or_init(env::current_exe);
    if RECEIVED.is_none() {
        INPUTS.get_or_init(inputs);
    }
}

pub fn inputs() -> &'static [InputCopy] {
    RECEIVED.as_ref().map(|(_, inputs)| inputs).or(INPUTS.get()).map_or(&[], Vec::as_slice)
}

/// This process's own command, which expects a handover.
pub fn command() -> Command {
    let program = PROGRAM.get().and_then(|found| found.as_deref().ok()).filter(|program| program.exists());
    // On Linux, this runs even a program that has been deleted.
    let mut command = Command::new(program.unwrap_or("/proc/self/exe".as_ref()));
    command.args(env::args_os().skip(1)).env(VARIABLE, "1");
    command
}

impl Handover {
    pub fn write(&self, mut out: impl io::Write) -> io::Result<()> {
        let lengths: Vec<_> = inputs().iter().map(|(path, bytes)| (path, bytes.len())).collect();
        writeln!(out, "{}", serde_json::to_string(&(self, lengths))?)?;
        inputs().iter().try_for_each(|(_, bytes)| out.write_all(bytes))
    }

    pub fn window_size(&self) -> Option<UVec2> {
        self.window_size.map(UVec2::from)
    }

    /// Counts the failure of a show that had played this long.
    pub fn count_failure(&mut self, played: Duration) {
        self.failures = if played < SOUND_AFTER { self.failures + 1 } else { 1 };
    }

    pub fn is_last_try(&self) -> bool {
        self.failures >= WAITS.len()
    }

    /// The wait before the next try. `None` once there have been enough.
    pub fn wait(&self) -> Option<Duration> {
        self.failures.checked_sub(1).map_or(Some(Duration::ZERO), |index| WAITS.get(index).copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_in_a_row_wait_longer_and_end_the_tries_but_one_after_every_suspend_never_does() {
        let waits = |played| {
            let mut handover = Handover::default();
            [(); 5].map(|()| {
                handover.count_failure(Duration::from_secs(played));
                handover.wait().map(|wait| wait.as_secs())
            })
        };
        assert_eq!(waits(1), [Some(2), Some(4), Some(8), Some(16), None]);
        assert_eq!(waits(3_600), [Some(2); 5]);
    }
}
