//! What the compositor offers, and what it has said.

use std::{collections::HashMap, time::Instant};

use bevy::math::UVec2;
use smithay_client_toolkit::{
    delegate_layer, delegate_output, delegate_registry,
    output::{OutputHandler, OutputState},
    reexports::{
        client::{
            Connection, Dispatch, Proxy, QueueHandle, delegate_dispatch, delegate_noop,
            globals::GlobalList,
            protocol::{
                wl_callback::{self, WlCallback},
                wl_compositor::WlCompositor,
                wl_output::WlOutput,
                wl_region::WlRegion,
                wl_surface::WlSurface,
            },
        },
        protocols::wp::viewporter::client::{wp_viewport::WpViewport, wp_viewporter::WpViewporter},
    },
    registry::{ProvidesRegistryState, RegistryState},
    registry_handlers,
    shell::{
        WaylandSurface,
        wlr_layer::{LayerShell, LayerShellHandler, LayerSurface, LayerSurfaceConfigure},
    },
};

use super::toplevels::{Toplevel, ToplevelManager, Toplevels};
use crate::HostError;

/// How things stand between the compositor and one of our surfaces.
#[derive(Debug, Default)]
pub struct LayerStatus {
    /// In logical pixels, once the compositor has said.
    pub size: Option<UVec2>,
    /// The size for which the last frame was drawn.
    pub drawn_size: Option<UVec2>,
    pub last_frame: LastFrame,
    pub is_closed: bool,
}

#[derive(Debug, Default, Clone, Copy)]
pub enum LastFrame {
    #[default]
    Answered,
    /// An answer was asked for at this time, but the request may not have been committed.
    Asked(Instant),
    Unanswered,
}

pub struct State {
    registry: RegistryState,
    pub compositor: WlCompositor,
    pub layer_shell: LayerShell,
    /// It lets a surface have an output's own pixels at any scale.
    pub viewporter: Option<WpViewporter>,
    pub outputs: OutputState,
    pub toplevels: Toplevels,
    layers: HashMap<WlSurface, LayerStatus>,
}

impl State {
    pub fn bind(globals: &GlobalList, queue: &QueueHandle<Self>) -> Result<Self, HostError> {
        let layer_shell = LayerShell::bind(globals, queue).map_err(|_| HostError::NoLayerShell)?;
        // Outputs come first, because a window is said to be only on those that are bound.
        let outputs = OutputState::new(globals, queue);
        _ = globals.bind::<ToplevelManager, _, _>(queue, 1..=2, ());
        Ok(Self {
            registry: RegistryState::new(globals),
            compositor: globals.bind(queue, 1..=4, ()).map_err(HostError::desktop)?,
            layer_shell,
            viewporter: globals.bind(queue, 1..=1, ()).ok(),
            outputs,
            toplevels: Toplevels::default(),
            layers: HashMap::new(),
        })
    }

    pub fn status(&mut self, surface: &WlSurface) -> &mut LayerStatus {
        self.layers.retain(|surface, _| surface.is_alive());
        self.layers.entry(surface.clone()).or_default()
    }
}

impl LayerShellHandler for State {
    fn closed(&mut self, _: &Connection, _: &QueueHandle<Self>, layer: &LayerSurface) {
        self.status(layer.wl_surface()).is_closed = true;
    }

    fn configure(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        layer: &LayerSurface,
        wish: LayerSurfaceConfigure,
        _: u32,
    ) {
        self.status(layer.wl_surface()).size = Some(wish.new_size.into());
    }
}

impl Dispatch<WlCallback, WlSurface> for State {
    fn event(
        state: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        surface: &WlSurface,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        state.status(surface).last_frame = LastFrame::Answered;
    }
}

/// The outputs are read afresh after every wait.
impl OutputHandler for State {
    fn output_state(&mut self) -> &mut OutputState {
        &mut self.outputs
    }

    fn new_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}

    fn update_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}

    fn output_destroyed(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}
}

impl ProvidesRegistryState for State {
    fn registry(&mut self) -> &mut RegistryState {
        &mut self.registry
    }

    registry_handlers![OutputState];
}

impl AsMut<Toplevels> for State {
    fn as_mut(&mut self) -> &mut Toplevels {
        &mut self.toplevels
    }
}

delegate_layer!(State);
delegate_output!(State);
delegate_registry!(State);
delegate_dispatch!(State: [ToplevelManager: ()] => Toplevels);
delegate_dispatch!(State: [Toplevel: ()] => Toplevels);
delegate_noop!(State: WlCompositor);
delegate_noop!(State: WlRegion);
delegate_noop!(State: ignore WlSurface);
delegate_noop!(State: WpViewporter);
delegate_noop!(State: WpViewport);
