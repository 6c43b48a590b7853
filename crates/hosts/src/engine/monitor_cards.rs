//! Which graphics cards have a monitor plugged in.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PciId {
    vendor: u32,
    device: u32,
}

impl PciId {
    pub fn of(info: &wgpu::AdapterInfo) -> Self {
        Self { vendor: info.vendor, device: info.device }
    }
}

/// Empty if that is not known, as on macOS.
#[cfg(not(windows))]
pub fn cards_with_monitors() -> Vec<PciId> {
    listed_by_linux("/sys/class/drm".as_ref())
}

/// A laptop's own screen counts as its integrated graphics' monitor, even if it has a card.
#[cfg(windows)]
#[expect(unsafe_code, reason = "DXGI has no safe interface")]
pub fn cards_with_monitors() -> Vec<PciId> {
    use windows::Win32::Graphics::Dxgi::{CreateDXGIFactory1, IDXGIFactory1};

    // SAFETY: these calls take only numbers, and return objects that count their own references.
    unsafe {
        let Ok(factory) = CreateDXGIFactory1::<IDXGIFactory1>() else { return Vec::new() };
        (0..)
            .map_while(|index| factory.EnumAdapters1(index).ok())
            .filter(|adapter| adapter.EnumOutputs(0).is_ok())
            .filter_map(|adapter| adapter.GetDesc1().ok())
            .map(|card| PciId { vendor: card.VendorId, device: card.DeviceId })
            .collect()
    }
}

/// `drm` is the folder of graphics cards and their connectors.
#[cfg(not(windows))]
fn listed_by_linux(drm: &std::path::Path) -> Vec<PciId> {
    use std::fs;

    let card = |connector: fs::DirEntry| {
        fs::read_to_string(connector.path().join("status"))
            .ok()
            .filter(|status| status.trim() == "connected")?;
        let device = drm.join(connector.file_name().to_str()?.split_once('-')?.0).join("device");
        let id = |name| {
            u32::from_str_radix(fs::read_to_string(device.join(name)).ok()?.trim().strip_prefix("0x")?, 16)
                .ok()
        };
        Some(PciId { vendor: id("vendor")?, device: id("device")? })
    };
    fs::read_dir(drm).into_iter().flatten().flatten().filter_map(card).collect()
}

/// The index in `all` of an adapter to take instead of the preferred one, which drives no monitor
/// and so may give a black window, or leave the card that does idle.
pub fn replacement(preferred: PciId, all: &[PciId], with_monitors: &[PciId]) -> Option<usize> {
    all.iter().position(|id| with_monitors.contains(id)).filter(|_| !with_monitors.contains(&preferred))
}

#[cfg(test)]
#[cfg(not(windows))]
mod tests {
    use std::fs;

    use super::*;

    const INTEGRATED: PciId = PciId { vendor: 0x8086, device: 0x4680 };
    const CARD: PciId = PciId { vendor: 0x10de, device: 0x2684 };

    #[test]
    fn integrated_graphics_are_taken_unless_only_another_card_drives_a_monitor() {
        let drm = tempfile::TempDir::new().unwrap();
        let write = |name: &str, text: &str| {
            fs::create_dir_all(drm.path().join(name).parent().unwrap()).unwrap();
            fs::write(drm.path().join(name), format!("{text}\n")).unwrap();
        };
        let chosen = || replacement(INTEGRATED, &[INTEGRATED, CARD], &listed_by_linux(drm.path()));
        for (card, vendor, device) in [("card0", "0x8086", "0x4680"), ("card1", "0x10de", "0x2684")] {
            write(&format!("{card}/device/vendor"), vendor);
            write(&format!("{card}/device/device"), device);
        }
        write("card0-HDMI-A-1/status", "disconnected");
        assert_eq!(chosen(), None, "no monitor is known");
        write("card1-DP-1/status", "connected");
        assert_eq!(chosen(), Some(1), "a desktop");
        write("card0-eDP-1/status", "connected");
        assert_eq!(chosen(), None, "a laptop with a second monitor");
    }
}
