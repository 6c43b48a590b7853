//! The wallpaper on Wayland: a layer-shell surface on each output.
//!
//! A compositor says when it wants a surface's next frame, and says nothing while the surface is hidden or its output
//! is off. So a surface counts as seen once its last frame has been answered.

mod level;
mod state;
mod surface;
mod toplevels;

use std::time::Duration;

use bevy::{prelude::*, window::PresentMode};
use smithay_client_toolkit::{
    output::OutputInfo,
    reexports::{
        calloop::EventLoop,
        calloop_wayland_source::WaylandSource,
        client::{Connection, QueueHandle, globals::registry_queue_init, protocol::wl_output::Transform},
    },
};

use self::{
    level::{BackgroundSearch, Level},
    state::State,
    surface::BackgroundSurface,
};
use super::desktop::{Desktop, Monitor, SurfaceState};
use crate::{HostError, engine::exit_now, live::span::MonitorArea};

pub struct WaylandDesktop {
    state: State,
    event_loop: EventLoop<'static, State>,
    queue: QueueHandle<State>,
    connection: Connection,
    is_plasma: bool,
    other_backgrounds: BackgroundSearch,
}

impl WaylandDesktop {
    pub fn connect(may_hide_icons: bool) -> Result<Self, HostError> {
        let connection = Connection::connect_to_env().map_err(HostError::desktop)?;
        let (globals, mut events) = registry_queue_init(&connection).map_err(HostError::desktop)?;
        let is_plasma = globals
            .contents()
            .with_list(|all| all.iter().any(|global| global.interface == "org_kde_plasma_shell"));
        if is_plasma && !may_hide_icons {
            return Err(HostError::WouldHideIcons("KDE Plasma".into()));
        }
        let queue = events.handle();
        let mut state = State::bind(&globals, &queue)?;
        events.roundtrip(&mut state).map_err(HostError::desktop)?;
        let event_loop = EventLoop::try_new().map_err(HostError::desktop)?;
        WaylandSource::new(connection.clone(), events)
            .insert(event_loop.handle())
            .map_err(HostError::desktop)?;
        Ok(Self { state, event_loop, queue, connection, is_plasma, other_backgrounds: default() })
    }

    fn level(&mut self) -> Level {
        match () {
            () if self.is_plasma => Level::AbovePlasma,
            // It takes a viewport to fit between panels.
            () if self.state.viewporter.is_some() && self.other_backgrounds.finds_any() => {
                Level::AboveAnother
            }
            () => Level::Background,
        }
    }

    /// `None` until the output has a size.
    fn monitor(&self, output: &OutputInfo) -> Option<Monitor> {
        let mode = IVec2::from(output.modes.iter().find(|mode| mode.current)?.dimensions);
        let is_on_its_side = matches!(
            output.transform,
            Transform::_90 | Transform::_270 | Transform::Flipped90 | Transform::Flipped270
        );
        let physical = if is_on_its_side { mode.yx() } else { mode };
        let logical = output.logical_size.map_or(physical / output.scale_factor.max(1), IVec2::from);
        let pixels = if self.state.viewporter.is_some() { physical } else { logical };
        let corner = IVec2::from(output.logical_position.unwrap_or(output.location));
        (logical.min(pixels).min_element() > 0).then(|| Monitor {
            id: output.id,
            name: output.name.clone().unwrap_or_default(),
            place: MonitorArea {
                area: IRect::from_corners(corner, corner + logical).as_rect(),
                units_per_logical: 1.0,
                scale_factor: pixels.x as f32 / logical.x as f32,
            },
            pixels: pixels.as_uvec2(),
            is_primary: false,
        })
    }
}

impl Desktop for WaylandDesktop {
    type Surface = BackgroundSurface;

    /// With vsync the driver would wait for a hidden surface, and hold up the others. Wayland never tears anyway.
    const PRESENT_MODE: PresentMode = PresentMode::Mailbox;

    fn wait(&mut self, longest: Duration) -> Result<(), HostError> {
        if self.event_loop.dispatch(longest, &mut self.state).is_ok() {
            return Ok(());
        }
        Err(self.connection.protocol_error().map_or_else(|| exit_now(0), HostError::desktop))
    }

    fn monitors(&self) -> Vec<Monitor> {
        let outputs = &self.state.outputs;
        outputs.outputs().filter_map(|output| self.monitor(&outputs.info(&output)?)).collect()
    }

    fn open(&mut self, monitor: &Monitor) -> Result<Self::Surface, HostError> {
        let level = self.level();
        let outputs = &self.state.outputs;
        let output =
            outputs.outputs().find(|output| outputs.info(output).is_some_and(|info| info.id == monitor.id));
        let output = output.ok_or_else(|| HostError::desktop("a monitor has no output"))?;
        Ok(BackgroundSurface::open(
            &self.connection,
            &self.state,
            &self.queue,
            output,
            monitor.clone(),
            level,
        ))
    }

    fn state(&mut self, surface: &Self::Surface) -> SurfaceState {
        match surface.state(&mut self.state) {
            SurfaceState::Seen if self.state.toplevels.cover(&surface.output) => SurfaceState::Hidden,
            SurfaceState::Seen if surface.level != self.level() => SurfaceState::Closed,
            state => state,
        }
    }

    fn before_frame(&mut self, surface: &Self::Surface) {
        surface.prepare_frame(&mut self.state, &self.queue);
    }
}
