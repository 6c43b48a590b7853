//! A surface that lies under the windows of one output, and takes no input.

use std::{ptr::NonNull, time::Instant};

use bevy::math::UVec2;
use smithay_client_toolkit::{
    reexports::{
        client::{Connection, Proxy, QueueHandle, protocol::wl_output::WlOutput},
        protocols::wp::viewporter::client::wp_viewport::WpViewport,
    },
    shell::{
        WaylandSurface,
        wlr_layer::{Anchor, KeyboardInteractivity, LayerSurface},
    },
};
use wgpu::rwh::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WaylandDisplayHandle, WaylandWindowHandle,
    WindowHandle,
};

use super::{
    level::Level,
    state::{LastFrame, State},
};
use crate::wallpaper::desktop::{APP_ID, Monitor, POLL_INTERVAL, SurfaceState};

pub struct BackgroundSurface {
    layer: LayerSurface,
    viewport: Option<WpViewport>,
    pub output: WlOutput,
    pub level: Level,
    monitor: Monitor,
    connection: Connection,
}

impl BackgroundSurface {
    pub fn open(
        connection: &Connection,
        state: &State,
        queue: &QueueHandle<State>,
        output: WlOutput,
        monitor: Monitor,
        level: Level,
    ) -> Self {
        let surface = state.compositor.create_surface(queue, ());
        let nowhere = state.compositor.create_region(queue, ());
        surface.set_input_region(Some(&nowhere));
        nowhere.destroy();
        let viewport =
            state.viewporter.as_ref().map(|viewporter| viewporter.get_viewport(&surface, queue, ()));

        let (layer, zone) = level.layer();
        let layer =
            state.layer_shell.create_layer_surface(queue, surface, layer, Some(APP_ID), Some(&output));
        layer.set_anchor(Anchor::all());
        layer.set_exclusive_zone(zone);
        layer.set_keyboard_interactivity(KeyboardInteractivity::None);
        layer.commit();
        Self { layer, viewport, output, level, monitor, connection: connection.clone() }
    }

    pub fn state(&self, state: &mut State) -> SurfaceState {
        let status = state.status(self.layer.wl_surface());
        match status.last_frame {
            _ if status.is_closed => SurfaceState::Closed,
            _ if status.size.is_none() => SurfaceState::Hidden,
            LastFrame::Answered if status.size != status.drawn_size => SurfaceState::Damaged,
            LastFrame::Answered => SurfaceState::Seen,
            // Bevy presents nothing while its shaders load, and the answer would then never come.
            LastFrame::Asked(time) if time.elapsed() >= POLL_INTERVAL => {
                self.layer.commit();
                status.last_frame = LastFrame::Unanswered;
                SurfaceState::Hidden
            }
            LastFrame::Asked(_) | LastFrame::Unanswered => SurfaceState::Hidden,
        }
    }

    /// These requests go to the compositor with the frame that the driver presents next.
    pub fn prepare_frame(&self, state: &mut State, queue: &QueueHandle<State>) {
        let surface = self.layer.wl_surface();
        let status = state.status(surface);
        if let Some(size) = status.size.filter(|_| status.size != status.drawn_size) {
            self.show_middle(size);
        }
        surface.frame(queue, surface.clone());
        (status.drawn_size, status.last_frame) = (status.size, LastFrame::Asked(Instant::now()));
    }

    /// A frame always has the whole output's pixels. A smaller surface shows the middle of it, unscaled.
    fn show_middle(&self, logical_size: UVec2) {
        let Some(viewport) = &self.viewport else { return };
        let Monitor { pixels, place, .. } = self.monitor;
        // A compositor says zero to leave the choice to us.
        let logical_size =
            if logical_size.min_element() == 0 { place.area.size() } else { logical_size.as_vec2() };
        let shown = (logical_size / place.area.size() * pixels.as_vec2())
            .round()
            .as_uvec2()
            .clamp(UVec2::ONE, pixels);
        let corner = (pixels - shown) / 2;
        viewport.set_source(corner.x.into(), corner.y.into(), shown.x.into(), shown.y.into());
        viewport.set_destination(logical_size.x as i32, logical_size.y as i32);
    }
}

impl Drop for BackgroundSurface {
    fn drop(&mut self) {
        self.viewport.iter().for_each(WpViewport::destroy);
    }
}

impl HasWindowHandle for BackgroundSurface {
    #[expect(unsafe_code, reason = "a window handle can be made in no other way")]
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let surface = NonNull::new(self.layer.wl_surface().id().as_ptr()).ok_or(HandleError::Unavailable)?;
        // SAFETY: the surface lasts until `self` is dropped.
        Ok(unsafe { WindowHandle::borrow_raw(WaylandWindowHandle::new(surface.cast()).into()) })
    }
}

impl HasDisplayHandle for BackgroundSurface {
    #[expect(unsafe_code, reason = "a display handle can be made in no other way")]
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        let display =
            NonNull::new(self.connection.backend().display_ptr()).ok_or(HandleError::Unavailable)?;
        // SAFETY: `self` keeps the connection open.
        Ok(unsafe { DisplayHandle::borrow_raw(WaylandDisplayHandle::new(display.cast()).into()) })
    }
}
