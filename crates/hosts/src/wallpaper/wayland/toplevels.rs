//! Other programs' windows, where the compositor lists them.
//!
//! A maximised window leaves the wallpaper showing behind a panel, so the compositor may go on asking for frames. The
//! list does not say which workspace a window is on. Only the active window is surely in view, so only that one counts.

use std::collections::HashMap;

use smithay_client_toolkit::reexports::{
    client::{Connection, Dispatch, QueueHandle, event_created_child, protocol::wl_output::WlOutput},
    protocols_wlr::foreign_toplevel::v1::client::{
        zwlr_foreign_toplevel_handle_v1::{self as handle, State},
        zwlr_foreign_toplevel_manager_v1 as manager,
    },
};

pub type ToplevelManager = manager::ZwlrForeignToplevelManagerV1;
pub type Toplevel = handle::ZwlrForeignToplevelHandleV1;

#[derive(Default)]
struct Placement {
    outputs: Vec<WlOutput>,
    is_covering: bool,
}

#[derive(Default)]
pub struct Toplevels(HashMap<Toplevel, Placement>);

impl Toplevels {
    /// A window whose border reaches another output is said to be on both, and then covers neither.
    pub fn cover(&self, output: &WlOutput) -> bool {
        self.0.values().any(|window| window.is_covering && window.outputs == std::slice::from_ref(output))
    }
}

fn is_covering(states: &[u8]) -> bool {
    let is = |state: State| states.as_chunks().0.contains(&(state as u32).to_ne_bytes());
    is(State::Activated) && (is(State::Maximized) || is(State::Fullscreen)) && !is(State::Minimized)
}

impl<D: Dispatch<ToplevelManager, ()> + Dispatch<Toplevel, ()> + 'static> Dispatch<ToplevelManager, (), D>
    for Toplevels
{
    fn event(_: &mut D, _: &ToplevelManager, _: manager::Event, (): &(), _: &Connection, _: &QueueHandle<D>) {
    }

    event_created_child!(D, ToplevelManager, [manager::EVT_TOPLEVEL_OPCODE => (Toplevel, ())]);
}

impl<D: Dispatch<Toplevel, ()> + AsMut<Self>> Dispatch<Toplevel, (), D> for Toplevels {
    fn event(
        state: &mut D,
        toplevel: &Toplevel,
        event: handle::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<D>,
    ) {
        let Self(windows) = state.as_mut();
        let window = windows.entry(toplevel.clone()).or_default();
        match event {
            handle::Event::OutputEnter { output } => window.outputs.push(output),
            handle::Event::OutputLeave { output } => window.outputs.retain(|other| *other != output),
            handle::Event::State { state } => window.is_covering = is_covering(&state),
            handle::Event::Closed => {
                windows.remove(toplevel);
                toplevel.destroy();
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_active_window_covers_and_only_if_it_fills_its_output() {
        // The protocol's numbers.
        let [maximised, minimised, active, fullscreen] = [0u32, 1, 2, 3];
        let covers = |states: &[u32]| is_covering(bytemuck::cast_slice(states));
        assert!(covers(&[maximised, active]) && covers(&[active, fullscreen]));
        assert!(!covers(&[active]) && !covers(&[fullscreen]) && !covers(&[maximised, minimised, active]));
    }
}
