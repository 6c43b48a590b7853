//! Opens the window again, on what it showed, after the graphics device has been lost.

use std::{
    io::{self, Seek},
    thread,
    time::Instant,
};

use fiddlehead_show::shared_file;

use crate::{
    HostError, Launch, engine,
    live::handover::{self, Handover},
};

/// In a process that takes another's place, gives the driver its time, and takes the shape of the other's window.
pub fn take_over(launch: &mut Launch) {
    let Some(handover) = handover::received() else { return };
    thread::sleep(handover.wait().unwrap_or_default());
    if handover.resume_point.is_some() {
        (launch.size, launch.is_fullscreen) = (handover.window_size(), handover.window_size.is_none());
    }
    launch.notices.warn("The graphics device was lost, so the show has started again.");
}

/// Runs this command again in this process's place, unless that has been tried too often.
pub fn start_again(mut handover: Handover, started: Instant) -> ! {
    handover.count_failure(started.elapsed());
    shared_file::flush_all();
    if handover.wait().is_some() && replace_process(&handover).is_ok() {
        engine::exit_now(0)
    }
    engine::fail_now(&HostError::DeviceLost)
}

fn replace_process(handover: &Handover) -> io::Result<()> {
    let mut input = tempfile::tempfile()?;
    handover.write(&mut input)?;
    input.rewind()?;
    let mut command = handover::command();
    command.stdin(input);
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    command.spawn().map(drop)
}
