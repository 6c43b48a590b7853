//! Which layer keeps the wallpaper in view.
//!
//! The order within a layer is the compositor's choice, so another background on the lowest one may cover ours.

use std::{
    env, fs,
    os::unix::ffi::OsStrExt,
    time::{Duration, Instant},
};

use smithay_client_toolkit::shell::wlr_layer::Layer;

/// The names of the processes of programs that paint a background.
const BACKGROUND_PROGRAMS: [&str; 7] =
    ["swaybg", "hyprpaper", "swww-daemon", "awww-daemon", "wpaperd", "wbg", "mpvpaper"];
/// At login they may start after us.
const SEARCH_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Background,
    /// Panels may be on this layer too, so the surface keeps clear of them.
    AboveAnother,
    /// KWin keeps the lowest layer with Plasma's desktop, which a click raises.
    AbovePlasma,
}

impl Level {
    /// With the exclusive zone. Neither zone takes any room from windows.
    pub fn layer(self) -> (Layer, i32) {
        const WHOLE_OUTPUT: i32 = -1;
        const BETWEEN_PANELS: i32 = 0;

        match self {
            Self::Background => (Layer::Background, WHOLE_OUTPUT),
            Self::AboveAnother => (Layer::Bottom, BETWEEN_PANELS),
            Self::AbovePlasma => (Layer::Bottom, WHOLE_OUTPUT),
        }
    }
}

/// When it last looked for another background, and whether there was one.
#[derive(Default)]
pub struct BackgroundSearch(Option<(Instant, bool)>);

impl BackgroundSearch {
    pub fn finds_any(&mut self) -> bool {
        self.0.take_if(|(searched, _)| searched.elapsed() >= SEARCH_INTERVAL);
        self.0.get_or_insert_with(|| (Instant::now(), is_background_running())).1
    }
}

/// Only a program with our own runtime folder can be on our desktop.
fn is_background_running() -> bool {
    let ours = [b"XDG_RUNTIME_DIR=", env::var_os("XDG_RUNTIME_DIR").unwrap_or_default().as_bytes()].concat();
    fs::read_dir("/proc").into_iter().flatten().flatten().any(|process| {
        let name = fs::read(process.path().join("comm")).unwrap_or_default();
        BACKGROUND_PROGRAMS.iter().any(|program| program.as_bytes() == name.trim_ascii_end())
            && fs::read(process.path().join("environ"))
                .is_ok_and(|all| all.split(|&byte| byte == 0).any(|variable| variable == ours))
    })
}
