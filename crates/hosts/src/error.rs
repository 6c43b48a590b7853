//! What can stop a host.

use std::{fmt, io, path::PathBuf};

use fiddlehead_draw::GpuError;
use fiddlehead_show::SettingError;

const HOW_TO_GET_AN_ADAPTER: &str = if cfg!(target_os = "linux") {
    "Install a Vulkan driver; Mesa's needs no graphics card. On Debian or Ubuntu: sudo apt install mesa-vulkan-drivers libvulkan1"
} else {
    "Install or update the graphics driver"
};

/// Each backend that had an adapter, and why that could not be used.
#[derive(Debug, Default)]
pub struct BackendFailures(pub Vec<(wgpu::Backend, String)>);

impl fmt::Display for BackendFailures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let causes: Vec<_> = self.0.iter().map(|(backend, cause)| format!("{backend}: {cause}")).collect();
        if causes.is_empty() { Ok(()) } else { write!(f, " that works ({})", causes.join("; ")) }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum HostError {
    #[error(
        "there is no display to open a window on ({0}). Run this in a desktop session, or make a picture without one: fiddlehead render fern -o fern.png"
    )]
    #[cfg(all(unix, not(target_os = "macos")))]
    NoDisplay(String),
    #[error(
        "the window system could not be started ({0}). On Debian or Ubuntu: sudo apt install libxkbcommon-x11-0 libxcursor1 libxi6"
    )]
    NoWindowSystem(String),
    #[error("no graphics adapter was found{0}. {HOW_TO_GET_AN_ADAPTER}")]
    NoAdapter(BackendFailures),
    #[error("the graphics adapter takes pictures of at most {0} pixels a side; choose a smaller --size")]
    TooLarge(u32),
    #[error("the graphics adapter failed: {0}. Updating its driver may help")]
    Graphics(String),
    #[error(
        "the graphics device was lost, as can happen on waking from sleep or when its driver resets. Start the show again"
    )]
    DeviceLost,
    #[error("the wallpaper has failed several times in a row; `fiddlehead check` may say why")]
    #[cfg(all(unix, not(target_os = "macos")))]
    KeepsFailing,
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
    #[error(
        "this desktop lets no program draw under the windows, because it has no layer shell. GNOME is one such. Here you can use `fiddlehead screensaver`, or make a picture for the desktop's own background: fiddlehead render fern --size 4k -o fern.png"
    )]
    #[cfg(all(unix, not(target_os = "macos")))]
    NoLayerShell,
    #[error(
        "{0} draws the desktop's icons and background in one window, so the wallpaper would hide the icons. Add --over-icons to play over them, or use `fiddlehead screensaver`"
    )]
    #[cfg(all(unix, not(target_os = "macos")))]
    WouldHideIcons(String),
    #[error("the desktop gave the wallpaper no place ({0}). `fiddlehead screensaver` may work instead")]
    #[cfg(all(unix, not(target_os = "macos")))]
    Desktop(String),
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

#[cfg(all(unix, not(target_os = "macos")))]
impl HostError {
    pub fn desktop(cause: impl ToString) -> Self {
        Self::Desktop(cause.to_string())
    }
}
