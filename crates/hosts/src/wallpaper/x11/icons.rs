//! Other programs' desktop windows, which hold the desktop's icons or widgets.
//!
//! The wallpaper goes beneath one that is small or see-through. One that paints the background too would hide the
//! wallpaper, so that could only go above it, and hide the icons.

use x11rb::protocol::xproto::{ConnectionExt, ImageFormat, StackMode};

use super::{
    server::{ALPHA_DEPTH, Server, WindowPlace},
    window::DesktopWindow,
};
use crate::wallpaper::desktop::{APP_ID, Monitor};

/// A window with more of a monitor than this is no widget.
const BACKGROUND_SHARE: f32 = 0.5;

struct Layer {
    window: u32,
    /// `None` for the wallpaper's own.
    place: Option<WindowPlace>,
    is_background: bool,
}

/// All desktop windows, from the bottom up.
pub struct DesktopLayers(Vec<Layer>);

impl DesktopLayers {
    pub fn find(server: &Server, clients: &[u32], monitors: &[Monitor]) -> Self {
        let atoms = &server.atoms;
        let is_desktop = |&window: &u32| {
            server.numbers(window, atoms._NET_WM_WINDOW_TYPE).contains(&atoms._NET_WM_WINDOW_TYPE_DESKTOP)
        };
        let is_large = |place: WindowPlace| {
            monitors.iter().any(|monitor| place.share_of(monitor.place.area.as_irect()) > BACKGROUND_SHARE)
        };
        let layer = |window| {
            let place = server.place(window).filter(|_| server.program(window) != APP_ID);
            let is_background =
                place.is_some_and(|place| is_large(place) && !is_see_through(server, window, place));
            Layer { window, place, is_background }
        };
        Self(clients.iter().copied().filter(is_desktop).map(layer).collect())
    }

    /// The program that paints the background in a window, if any does.
    pub fn opaque_program(&self, server: &Server) -> Option<String> {
        let name = server.program(self.0.iter().find(|layer| layer.is_background)?.window);
        Some(if name.is_empty() { "this desktop".into() } else { name })
    }

    /// Where a window of ours has to go, if it is out of place: above any background on its monitor, or else beneath
    /// everything there.
    pub fn needed_move(&self, ours: &DesktopWindow) -> Option<StackMode> {
        let position = self.0.iter().position(|layer| layer.window == ours.id)?;
        let overlaps = |layer: &&Layer| layer.place.is_some_and(|place| place.share_of(ours.area) > 0.0);
        let [beneath, above] = [&self.0[..position], &self.0[position..]]
            .map(|layers| layers.iter().filter(overlaps).collect::<Vec<_>>());
        if above.iter().any(|layer| layer.is_background) {
            Some(StackMode::ABOVE)
        } else if !beneath.is_empty() && !beneath.iter().any(|layer| layer.is_background) {
            Some(StackMode::BELOW)
        } else {
            None
        }
    }
}

/// Toolkits give opaque windows an alpha channel too, so it looks at a row of pixels.
fn is_see_through(server: &Server, window: u32, place: WindowPlace) -> bool {
    let row = || {
        let size = place.area.size();
        let request = server.connection.get_image(
            ImageFormat::Z_PIXMAP,
            window,
            0,
            (size.y / 2) as i16,
            size.x as u16,
            1,
            !0,
        );
        Some(request.ok()?.reply().ok()?.data)
    };
    let has_clear_pixel = |row: Vec<u8>| row.chunks_exact(4).any(|pixel| pixel[3] < u8::MAX);
    place.depth == ALPHA_DEPTH && server.has_compositor() && row().is_none_or(has_clear_pixel)
}
