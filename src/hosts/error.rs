//! What can stop a host.

use std::{io, path::PathBuf};

use crate::{draw::gpu::link::GpuError, show::scene::settings::SettingError};

#[derive(Debug, thiserror::Error)]
pub enum HostError {
    #[error(
        "there is no display to open a window on ({0}). Run this in a desktop session, or make a picture without one: fiddlehead render fern -o fern.png"
    )]
    NoDisplay(String),
    #[error(
        "the window system could not be started ({0}). On Debian or Ubuntu: sudo apt install libxkbcommon-x11-0 libxcursor1 libxi6"
    )]
    NoWindowSystem(String),
    #[error(
        "no graphics adapter was found. Install a Vulkan driver; Mesa's needs no graphics card. On Debian or Ubuntu: sudo apt install mesa-vulkan-drivers libvulkan1"
    )]
    NoAdapter,
    #[error("the graphics adapter takes pictures of at most {0} pixels a side; choose a smaller --size")]
    TooLarge(u32),
    #[error("the graphics adapter failed: {0}. Updating its driver may help")]
    Graphics(String),
    #[error(
        "the graphics device was lost, as can happen on waking from sleep or when its driver resets. Start the show again"
    )]
    DeviceLost,
    #[error("the graphics adapter ran out of memory; choose a smaller --size")]
    OutOfGraphicsMemory,
    #[error("WGPU_ADAPTER_NAME is part of no adapter's name; there are: {0}")]
    NoSuchAdapter(String),
    #[error("the GPU renderer cannot run here: {0}. Use --renderer cpu, or update the driver")]
    GpuRenderer(#[from] GpuError),
    #[error(
        "there is no window {0:#x} to draw in; for a screensaver of its own, run `fiddlehead screensaver`"
    )]
    #[cfg(all(unix, not(target_os = "macos")))]
    NoHostWindow(u32),
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("interrupted; nothing was written")]
    Interrupted,
    /// The request itself cannot be met, whatever the machine.
    #[error("{0}")]
    Unsupported(String),
    #[error(transparent)]
    Setting(#[from] SettingError),
}
