//! The display that the environment names, and whether a window can be opened on it.

use std::{env, ffi::OsString, path::PathBuf};

use fiddlehead_platform::folders;

use crate::HostError;

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

#[cfg(all(unix, not(target_os = "macos")))]
pub fn is_wayland() -> bool {
    variable("WAYLAND_DISPLAY").or_else(|| variable("WAYLAND_SOCKET")).is_some()
}

/// A file by which the shows of one kind on this display know of each other.
pub fn lock_path(kind: &str) -> Option<PathBuf> {
    let display = variable("WAYLAND_DISPLAY").or_else(|| variable("DISPLAY")).unwrap_or_default();
    let display = display.to_string_lossy();
    // X11's first screen may be named or not.
    let display =
        display.trim_end_matches(".0").replace(|character: char| !character.is_ascii_alphanumeric(), "");
    Some(folders::runtime()?.join(format!("fiddlehead-{kind}-{display}.lock")))
}

/// Winit would panic where this fails.
#[cfg(all(unix, not(target_os = "macos")))]
pub fn check() -> Result<(), HostError> {
    use std::os::unix::net::UnixStream;

    if variable("WAYLAND_SOCKET").is_some() {
        return Ok(());
    }
    // Winit takes Wayland whenever it is named, and does not fall back on X11.
    if let Some(name) = variable("WAYLAND_DISPLAY") {
        let socket = PathBuf::from(variable("XDG_RUNTIME_DIR").unwrap_or_default()).join(name);
        let refuse = |error| {
            HostError::NoDisplay(format!(
                "WAYLAND_DISPLAY leads to {}: {error}; unset it to use X11",
                socket.display()
            ))
        };
        return UnixStream::connect(&socket).map(drop).map_err(refuse);
    }
    let name = variable("DISPLAY")
        .ok_or_else(|| HostError::NoDisplay("neither DISPLAY nor WAYLAND_DISPLAY is set".into()))?;
    let (connection, _) = x11rb::connect(None)
        .map_err(|error| HostError::NoDisplay(format!("DISPLAY is {}: {error}", name.display())))?;
    // An X server resets when its last client leaves, and would turn winit away meanwhile.
    std::mem::forget(connection);
    Ok(())
}

#[cfg(not(all(unix, not(target_os = "macos"))))]
pub fn check() -> Result<(), HostError> {
    Ok(())
}
