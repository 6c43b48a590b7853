//! The connection to the X server, and the questions that the wallpaper asks it.
//!
//! Another program's window may go at any moment, so a question that fails has an empty answer.

use bevy::prelude::*;
use x11rb::{
    connection::Connection,
    protocol::{
        randr::ConnectionExt as _,
        xproto::{Atom, AtomEnum, ConnectionExt, GetPropertyReply, MapState},
    },
    resource_manager,
    xcb_ffi::XCBConnection,
};

use crate::{HostError, live::span::MonitorArea, wallpaper::desktop::Monitor};

/// The depth of a window that has an alpha channel.
pub const ALPHA_DEPTH: u8 = 32;
/// The number of the workspace of a window that is on all of them.
pub const EVERY_WORKSPACE: u32 = u32::MAX;
const USUAL_DPI: f32 = 96.0;

x11rb::atom_manager! {
    pub Atoms: AtomsCookie {
        _NET_CLIENT_LIST_STACKING,
        _NET_CURRENT_DESKTOP,
        _NET_SHOWING_DESKTOP,
        _NET_SUPPORTED,
        _NET_SUPPORTING_WM_CHECK,
        _NET_WM_BYPASS_COMPOSITOR,
        _NET_WM_DESKTOP,
        _NET_WM_STATE,
        _NET_WM_STATE_BELOW,
        _NET_WM_STATE_FULLSCREEN,
        _NET_WM_STATE_HIDDEN,
        _NET_WM_STATE_MAXIMIZED_HORZ,
        _NET_WM_STATE_MAXIMIZED_VERT,
        _NET_WM_STATE_SHADED,
        _NET_WM_STATE_SKIP_PAGER,
        _NET_WM_STATE_SKIP_TASKBAR,
        _NET_WM_STATE_STICKY,
        _NET_WM_USER_TIME,
        _NET_WM_WINDOW_TYPE,
        _NET_WM_WINDOW_TYPE_DESKTOP,
    }
}

pub struct Server {
    /// It goes through `libxcb`, because the graphics driver has to share it.
    pub connection: XCBConnection,
    pub screen: usize,
    pub root: u32,
    pub atoms: Atoms,
    scale_factor: f32,
}

#[derive(Debug, Clone, Copy)]
pub struct WindowPlace {
    /// On the root window.
    pub area: IRect,
    pub depth: u8,
}

impl WindowPlace {
    pub fn share_of(self, monitor: IRect) -> f32 {
        let pixels = |area: IRect| area.size().as_vec2().element_product();
        pixels(self.area.intersect(monitor)) / pixels(monitor)
    }
}

impl Server {
    pub fn connect() -> Result<Self, HostError> {
        x11rb::xcb_ffi::load_libxcb().map_err(|error| HostError::NoWindowSystem(error.to_string()))?;
        let (connection, screen) = XCBConnection::connect(None).map_err(HostError::desktop)?;
        let atoms =
            Atoms::new(&connection).map_err(HostError::desktop)?.reply().map_err(HostError::desktop)?;
        let dpi = resource_manager::new_from_resource_manager(&connection)
            .ok()
            .and_then(|resources| resources?.get_value::<f32>("Xft.dpi", "").ok()?);
        let scale_factor =
            dpi.filter(|dpi| dpi.is_finite()).map_or(1.0, |dpi| (dpi / USUAL_DPI).clamp(1.0, 4.0));
        Ok(Self { root: connection.setup().roots[screen].root, connection, screen, atoms, scale_factor })
    }

    /// A server that names none has one as large as its screen.
    pub fn monitors(&self) -> Vec<Monitor> {
        let monitor = |id, area: IRect, is_primary| Monitor {
            id,
            name: self.atom_name(id),
            place: MonitorArea {
                area: area.as_rect(),
                units_per_logical: self.scale_factor,
                scale_factor: self.scale_factor,
            },
            pixels: area.size().as_uvec2(),
            is_primary,
        };
        let listed =
            self.connection.randr_get_monitors(self.root, true).ok().and_then(|request| request.reply().ok());
        let mut monitors: Vec<_> = listed
            .iter()
            .flat_map(|listed| &listed.monitors)
            .filter(|info| info.width > 0 && info.height > 0)
            .map(|info| monitor(info.name, area(info.x, info.y, info.width, info.height), info.primary))
            .collect();
        if monitors.is_empty() {
            monitors.extend(self.place(self.root).map(|screen| monitor(0, screen.area, true)));
        }
        monitors
    }

    fn atom_name(&self, atom: Atom) -> String {
        let reply = self.connection.get_atom_name(atom).ok().and_then(|request| request.reply().ok());
        reply.map(|reply| String::from_utf8_lossy(&reply.name).into()).unwrap_or_default()
    }

    fn property(&self, window: u32, name: Atom) -> Option<GetPropertyReply> {
        /// In units of four bytes.
        const LONGEST: u32 = 1 << 16;

        self.connection.get_property(false, window, name, AtomEnum::ANY, 0, LONGEST).ok()?.reply().ok()
    }

    /// A property that lists numbers, atoms or windows.
    pub fn numbers(&self, window: u32, name: Atom) -> Vec<u32> {
        self.property(window, name).and_then(|reply| Some(reply.value32()?.collect())).unwrap_or_default()
    }

    pub fn number(&self, window: u32, name: Atom) -> Option<u32> {
        self.numbers(window, name).first().copied()
    }

    /// The name of a window's program.
    pub fn program(&self, window: u32) -> String {
        let class =
            self.property(window, AtomEnum::WM_CLASS.into()).map(|reply| reply.value).unwrap_or_default();
        String::from_utf8_lossy(class.split(|&byte| byte == 0).next().unwrap_or_default()).into()
    }

    pub fn is_viewable(&self, window: u32) -> bool {
        let attributes =
            self.connection.get_window_attributes(window).ok().and_then(|request| request.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state == MapState::VIEWABLE)
    }

    pub fn place(&self, window: u32) -> Option<WindowPlace> {
        let geometry = self.connection.get_geometry(window).ok()?.reply().ok()?;
        let corner = self.connection.translate_coordinates(window, self.root, 0, 0).ok()?.reply().ok()?;
        Some(WindowPlace {
            area: area(corner.dst_x, corner.dst_y, geometry.width, geometry.height),
            depth: geometry.depth,
        })
    }

    /// The child of the root that holds a window: itself, or a window manager's frame.
    pub fn top_level(&self, mut window: u32) -> Option<u32> {
        loop {
            match self.connection.query_tree(window).ok()?.reply().ok()?.parent {
                parent if parent == self.root => return Some(window),
                parent => window = parent,
            }
        }
    }

    /// Without a compositor, no window is see-through.
    pub fn has_compositor(&self) -> bool {
        let owner = || {
            let name = format!("_NET_WM_CM_S{}", self.screen);
            let selection = self.connection.intern_atom(false, name.as_bytes()).ok()?.reply().ok()?.atom;
            Some(self.connection.get_selection_owner(selection).ok()?.reply().ok()?.owner)
        };
        owner().is_some_and(|owner| owner != x11rb::NONE)
    }
}

fn area(left: i16, top: i16, width: u16, height: u16) -> IRect {
    let corner = IVec2::new(left.into(), top.into());
    IRect::from_corners(corner, corner + IVec2::new(width.into(), height.into()))
}
