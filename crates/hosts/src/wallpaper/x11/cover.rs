//! Which monitors are covered by a window.

use x11rb::protocol::xproto::{ConnectionExt, MapState, WindowClass};

use super::{
    server::{ALPHA_DEPTH, EVERY_WORKSPACE, Server, WindowPlace},
    window::DesktopWindow,
};

/// A maximised window belongs to the monitor that it has most of.
const MAXIMISED_SHARE: f32 = 0.5;
/// Any other may leave room for a bar.
const UNMANAGED_SHARE: f32 = 0.9;

pub struct Covers<'a> {
    server: &'a Server,
    /// The fullscreen and maximised windows that are showing.
    maximised: Vec<WindowPlace>,
    /// The root's children from the bottom up, with the places of the opaque ones that no window manager reports.
    /// Those are screen lockers, screensavers, and the tiles of i3.
    stack: Vec<(u32, Option<WindowPlace>)>,
}

impl<'a> Covers<'a> {
    /// `clients` are the window manager's windows.
    pub fn find(server: &'a Server, clients: &[u32]) -> Self {
        // Some window managers leave windows mapped while they show the desktop, or another workspace.
        let shows_desktop = server.number(server.root, server.atoms._NET_SHOWING_DESKTOP) == Some(1);
        let workspace = server.number(server.root, server.atoms._NET_CURRENT_DESKTOP);
        let is_on_workspace = |window| {
            let own = server.number(window, server.atoms._NET_WM_DESKTOP);
            own.zip(workspace).is_none_or(|(own, workspace)| own == workspace || own == EVERY_WORKSPACE)
        };
        let is_covering = |&window: &u32| {
            !shows_desktop
                && is_maximised(server, window)
                && is_on_workspace(window)
                && server.is_viewable(window)
        };
        let maximised = clients.iter().copied().filter(is_covering).filter_map(|window| server.place(window));
        Self { server, maximised: maximised.collect(), stack: stack(server).unwrap_or_default() }
    }

    pub fn hide(&self, ours: &DesktopWindow) -> bool {
        let top_level = self.server.top_level(ours.id);
        let above = self.stack.iter().skip_while(|&&(window, _)| Some(window) != top_level).skip(1);
        !self.server.is_viewable(ours.id)
            || self.maximised.iter().any(|place| place.share_of(ours.area) > MAXIMISED_SHARE)
            || above.filter_map(|&(_, place)| place).any(|place| place.share_of(ours.area) > UNMANAGED_SHARE)
    }
}

fn is_maximised(server: &Server, window: u32) -> bool {
    let atoms = &server.atoms;
    let states = server.numbers(window, atoms._NET_WM_STATE);
    let is = |state| states.contains(&state);
    let fills = is(atoms._NET_WM_STATE_FULLSCREEN)
        || is(atoms._NET_WM_STATE_MAXIMIZED_HORZ) && is(atoms._NET_WM_STATE_MAXIMIZED_VERT);
    fills && !is(atoms._NET_WM_STATE_HIDDEN) && !is(atoms._NET_WM_STATE_SHADED)
}

fn stack(server: &Server) -> Option<Vec<(u32, Option<WindowPlace>)>> {
    let connection = &server.connection;
    let children = connection.query_tree(server.root).ok()?.reply().ok()?.children;
    // There may be hundreds, so all are asked about before any answer is awaited.
    let requests: Vec<_> = children.iter().map(|&child| connection.get_window_attributes(child)).collect();
    let places = children.iter().zip(requests).map(|(&child, request)| {
        let attributes = request.ok()?.reply().ok()?;
        let is_showing =
            attributes.map_state == MapState::VIEWABLE && attributes.class == WindowClass::INPUT_OUTPUT;
        let place = (is_showing && attributes.override_redirect).then(|| server.place(child))?;
        place.filter(|place| place.depth != ALPHA_DEPTH)
    });
    Some(children.iter().copied().zip(places).collect())
}
