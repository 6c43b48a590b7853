//! Whether the screen is blanked or powered off, which neither X11 nor Windows tells a window unasked.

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
        use std::{thread, time::Duration};

        use x11rb::connection::Connection;

        const POLL_INTERVAL: Duration = Duration::from_millis(500);
        let blanking = Self::default();
        let is_wayland = crate::engine::display::is_wayland();
        let Some((connection, screen)) = (!is_wayland).then(|| x11rb::connect(None).ok()).flatten() else {
            return blanking;
        };
        let flag = blanking.0.clone();
        thread::spawn(move || {
            let root = connection.setup().roots[screen].root;
            loop {
                let is_blanked = is_x11_blanked(&connection, root);
                if flag.swap(is_blanked, Ordering::Relaxed) != is_blanked {
                    wake();
                }
                thread::sleep(POLL_INTERVAL);
            }
        });
        blanking
    }

    /// Windows calls back on a thread of its own, for as long as the process runs.
    #[cfg(windows)]
    #[expect(unsafe_code, reason = "Windows has no safe interface for this")]
    pub fn watch(wake: impl Fn() + Send + Sync + 'static) -> Self {
        use std::{ffi::c_void, ptr};

        use windows_sys::Win32::{
            System::{
                Power::{
                    DEVICE_NOTIFY_SUBSCRIBE_PARAMETERS, POWERBROADCAST_SETTING,
                    PowerSettingRegisterNotification,
                },
                SystemServices::GUID_SESSION_DISPLAY_STATUS,
            },
            UI::WindowsAndMessaging::{DEVICE_NOTIFY_CALLBACK, PBT_POWERSETTINGCHANGE},
        };

        /// The other states are on and dimmed.
        const DISPLAY_OFF: u8 = 0;
        type Listener = Box<dyn Fn(bool) + Send + Sync>;

        unsafe extern "system" fn notify(listener: *const c_void, kind: u32, setting: *const c_void) -> u32 {
            if kind == PBT_POWERSETTINGCHANGE && !setting.is_null() {
                // SAFETY: the listener is never freed, and this kind of event comes with the setting's new value.
                let (listener, setting) =
                    unsafe { (&*listener.cast::<Listener>(), &*setting.cast::<POWERBROADCAST_SETTING>()) };
                listener(setting.Data[0] == DISPLAY_OFF);
            }
            0
        }

        let blanking = Self::default();
        let flag = blanking.0.clone();
        let listener: Listener = Box::new(move |is_off| {
            flag.store(is_off, Ordering::Relaxed);
            wake();
        });
        let parameters = DEVICE_NOTIFY_SUBSCRIBE_PARAMETERS {
            Callback: Some(notify),
            Context: Box::into_raw(Box::new(listener)).cast(),
        };
        let recipient = Box::into_raw(Box::new(parameters));
        let mut registration = ptr::null_mut();
        // SAFETY: the parameters are never freed. If it fails, the screen counts as on.
        unsafe {
            PowerSettingRegisterNotification(
                &GUID_SESSION_DISPLAY_STATUS,
                DEVICE_NOTIFY_CALLBACK,
                recipient as _,
                &raw mut registration,
            )
        };
        blanking
    }

    #[cfg(target_os = "macos")]
    pub fn watch(_wake: impl Fn() + Send + 'static) -> Self {
        Self::default()
    }
}

#[cfg(all(unix, not(target_os = "macos")))]
pub fn is_x11_blanked(connection: &impl x11rb::connection::Connection, root: u32) -> bool {
    use x11rb::protocol::{
        dpms::{ConnectionExt as _, DPMSMode},
        screensaver::{ConnectionExt as _, Kind, State},
    };

    let saver = connection.screensaver_query_info(root).ok().and_then(|request| request.reply().ok());
    let power = connection.dpms_info().ok().and_then(|request| request.reply().ok());
    // An external screensaver is a program that draws, and may be our own host.
    saver.is_some_and(|saver| saver.state == u8::from(State::ON) && saver.kind != Kind::EXTERNAL)
        || power.is_some_and(|power| power.state && power.power_level != DPMSMode::ON)
}
