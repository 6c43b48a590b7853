//! Finds out whether a window can be opened, before winit would panic over it.

use crate::hosts::error::HostError;

#[cfg(all(unix, not(target_os = "macos")))]
pub fn check() -> Result<(), HostError> {
    use std::{env, os::unix::net::UnixStream, path::PathBuf};

    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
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
