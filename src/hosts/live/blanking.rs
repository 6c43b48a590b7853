//! Whether the screen is blanked or powered off, which X11 tells no window.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use bevy::prelude::*;

#[derive(Resource, Clone, Default)]
pub struct Blanking(Arc<AtomicBool>);

impl Blanking {
    pub fn is_blanked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Watches on a thread of its own, which calls `wake` at each change.
    #[cfg(all(unix, not(target_os = "macos")))]
    pub fn watch(wake: impl Fn() + Send + 'static) -> Self {
        use std::{env, thread, time::Duration};

        use x11rb::{
            connection::Connection,
            protocol::{
                dpms::{ConnectionExt as _, DPMSMode},
                screensaver::{ConnectionExt as _, Kind, State},
            },
        };

        const POLL_INTERVAL: Duration = Duration::from_millis(500);
        let blanking = Self::default();
        let is_wayland = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .iter()
            .any(|name| env::var_os(name).is_some_and(|value| !value.is_empty()));
        let Some((connection, screen)) = (!is_wayland).then(|| x11rb::connect(None).ok()).flatten() else {
            return blanking;
        };
        let flag = blanking.0.clone();
        thread::spawn(move || {
            let root = connection.setup().roots[screen].root;
            loop {
                let saver =
                    connection.screensaver_query_info(root).ok().and_then(|request| request.reply().ok());
                let power = connection.dpms_info().ok().and_then(|request| request.reply().ok());
                // An external screensaver is a program that draws, and may be our own host.
                let is_blanked = saver
                    .is_some_and(|saver| saver.state == u8::from(State::ON) && saver.kind != Kind::EXTERNAL)
                    || power.is_some_and(|power| power.state && power.power_level != DPMSMode::ON);
                if flag.swap(is_blanked, Ordering::Relaxed) != is_blanked {
                    wake();
                }
                thread::sleep(POLL_INTERVAL);
            }
        });
        blanking
    }

    #[cfg(not(all(unix, not(target_os = "macos"))))]
    pub fn watch(_wake: impl Fn() + Send + 'static) -> Self {
        Self::default()
    }
}
