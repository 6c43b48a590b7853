//! One wallpaper for each display.
//!
//! A file holds the random token of the wallpaper that started last, and any other ends when it reads that. So none
//! has to be found or signalled. Each also holds a shared lock on the file, which tells whether any is running.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    path::PathBuf,
    thread,
    time::{Duration, Instant},
};

use fiddlehead_platform::folders;

use crate::engine::display;

/// No wallpaper has this token.
const NOBODY: u64 = 0;
const STOP_TIMEOUT: Duration = Duration::from_secs(10);
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Instance {
    path: PathBuf,
    token: u64,
    _lock: File,
}

impl Instance {
    /// `None` if the file cannot be written. The wallpaper then plays all the same.
    pub fn replace_others() -> Option<Self> {
        let path = display::lock_path("wallpaper")?;
        let token = rand::random_range(NOBODY + 1..u64::MAX);
        let mut file = folders::open_lock_file(&path).ok()?;
        file.lock_shared().and_then(|()| file.write_all(&token.to_le_bytes())).ok()?;
        Some(Self { path, token, _lock: file })
    }

    pub fn is_replaced(&self) -> bool {
        fs::read(&self.path).is_ok_and(|bytes| !bytes.starts_with(&self.token.to_le_bytes()))
    }
}

/// Ends this display's wallpaper, and returns whether there was one.
pub fn stop() -> io::Result<bool> {
    let Some(path) = display::lock_path("wallpaper").filter(|path| path.exists()) else { return Ok(false) };
    let mut file = folders::open_lock_file(&path)?;
    let is_running = |file: &File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    if !is_running(&file) {
        return Ok(false);
    }
    file.write_all(&NOBODY.to_le_bytes())?;
    let started = Instant::now();
    while is_running(&file) {
        if started.elapsed() > STOP_TIMEOUT {
            return Err(io::Error::other(
                "it does not answer. If it is suspended, resume it, and it will end",
            ));
        }
        thread::sleep(STOP_POLL_INTERVAL);
    }
    Ok(true)
}
