//! Whether the machine runs on its battery.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use bevy::prelude::*;

const POLL_INTERVAL: Duration = Duration::from_secs(3);

#[derive(Resource, Clone, Default)]
pub struct Battery(Arc<AtomicBool>);

impl Battery {
    /// Watches on a thread of its own, because a laptop's firmware can be slow to answer.
    pub fn watch() -> Self {
        let battery = Self(Arc::new(is_on_battery().into()));
        let flag = battery.0.clone();
        thread::spawn(move || {
            loop {
                thread::sleep(POLL_INTERVAL);
                flag.store(is_on_battery(), Ordering::Relaxed);
            }
        });
        battery
    }

    pub fn is_in_use(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    #[cfg(test)]
    pub fn fixed(is_in_use: bool) -> Self {
        Self(Arc::new(is_in_use.into()))
    }
}

#[cfg(not(windows))]
fn is_on_battery() -> bool {
    let folder = std::env::var_os("FIDDLEHEAD_POWER_SUPPLIES").unwrap_or("/sys/class/power_supply".into());
    is_discharging(folder.as_ref())
}

/// `supplies` has a folder for each battery and charger, as Linux lays them out.
#[cfg(not(windows))]
fn is_discharging(supplies: &std::path::Path) -> bool {
    use std::fs;

    let says = |supply: &fs::DirEntry, name: &str, word: &str| {
        fs::read_to_string(supply.path().join(name)).is_ok_and(|text| text.trim() == word)
    };
    // A mouse or a headset has a battery too, whose scope is its device.
    let own =
        fs::read_dir(supplies).into_iter().flatten().flatten().filter(|at| !says(at, "scope", "Device"));
    let (batteries, chargers): (Vec<_>, Vec<_>) = own.partition(|supply| says(supply, "type", "Battery"));
    !chargers.iter().any(|charger| says(charger, "online", "1"))
        && batteries.iter().any(|battery| says(battery, "status", "Discharging"))
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "Windows has no safe interface for this")]
fn is_on_battery() -> bool {
    use windows_sys::Win32::System::Power::{GetSystemPowerStatus, SYSTEM_POWER_STATUS};

    const UNPLUGGED: u8 = 0;
    // SAFETY: the status holds only numbers, and outlives the call that fills it.
    unsafe {
        let mut status: SYSTEM_POWER_STATUS = std::mem::zeroed();
        GetSystemPowerStatus(&raw mut status) != 0 && status.ACLineStatus == UNPLUGGED
    }
}

#[cfg(test)]
#[cfg(not(windows))]
mod tests {
    use std::fs;

    use super::*;

    fn with_supplies(supplies: &[&str]) -> bool {
        let folder = tempfile::TempDir::new().unwrap();
        for (number, files) in supplies.iter().enumerate() {
            let supply = folder.path().join(number.to_string());
            fs::create_dir(&supply).unwrap();
            for (name, word) in files.split(' ').map(|file| file.split_once('=').unwrap()) {
                fs::write(supply.join(name), format!("{word}\n")).unwrap();
            }
        }
        is_discharging(folder.path())
    }

    #[test]
    fn only_the_machines_own_battery_counts_and_only_with_no_charger() {
        let discharging = "type=Battery status=Discharging";
        assert!(with_supplies(&["type=Mains online=0", discharging]));
        assert!(with_supplies(&["type=Battery status=Unknown", discharging]), "one of two batteries");
        assert!(!with_supplies(&[]), "a desktop computer");
        assert!(!with_supplies(&["type=Battery scope=Device status=Discharging"]), "its mouse");
        assert!(!with_supplies(&["type=Mains online=0", "type=USB online=1", discharging]), "a weak charger");
        assert!(!with_supplies(&["type=Battery status=Full"]));
    }
}
