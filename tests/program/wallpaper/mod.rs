//! The wallpaper on two monitors: under Openbox on Xvfb, under headless sway, and under KWin.

mod commands;
mod kwin;
mod openbox;
mod sway;
mod troubles;
mod wayland;
mod x11;

use std::{thread, time::Duration};

use crate::{
    desktop::{Running, wait_until},
    sandbox::Picture,
};

/// A bright figure that never stands still.
const MOVING: &str =
    "wallpaper monster3d --set preset=ram --set motion=true --at 30 --no-calm --brightness 100";
/// The desktop's own background.
const OLD_BACKGROUND: [u8; 3] = [0x80, 0x40, 0x20];
/// The width and height of each monitor. They stand side by side.
const MONITORS: [(usize, usize); 2] = [(400, 300), (320, 300)];

fn shows_old_background(picture: &Picture) -> bool {
    picture.pixels.iter().filter(|&&pixel| pixel == OLD_BACKGROUND).count() > picture.pixels.len() / 2
}

fn shows_figure(picture: &Picture) -> bool {
    !shows_old_background(picture) && picture.lit_share() > 0.01
}

fn wait_for_motion(what: &str, look: impl Fn() -> Picture) {
    wait_until(what, || shows_figure(&look()));
    for _ in 0..4 {
        let before = look();
        wait_until(what, || look() != before);
    }
}

fn wait_for_stillness(what: &str, look: impl Fn() -> Picture) {
    wait_until(what, || {
        let before = look();
        thread::sleep(Duration::from_secs(2));
        look() == before
    });
}

impl Running {
    /// A tick is a hundredth of a second, so this is 3% of a core.
    fn wait_for_rest(&self) {
        wait_until("a rest", || self.ticks_in_two_seconds() <= 6);
    }
}
