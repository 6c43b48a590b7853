//! A window that stays under all others, and that neither the user nor a task bar can reach.

use std::{num::NonZeroU32, ptr::NonNull, sync::Arc};

use bevy::prelude::*;
use wgpu::rwh::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WindowHandle, XcbDisplayHandle,
    XcbWindowHandle,
};
use x11rb::{
    COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT,
    connection::Connection,
    errors::{ConnectionError, ReplyOrIdError},
    properties::{WmHints, WmSizeHints, WmSizeHintsSpecification},
    protocol::{
        shape::{ConnectionExt as _, SK, SO},
        xproto::{
            AtomEnum, BackingStore, ClipOrdering, ConfigureWindowAux, ConnectionExt, CreateWindowAux,
            EventMask, PropMode, StackMode, WindowClass,
        },
    },
    wrapper::ConnectionExt as _,
};

use super::server::{EVERY_WORKSPACE, Server};
use crate::wallpaper::desktop::APP_ID;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WindowKind {
    /// The window manager keeps it at the bottom.
    Desktop,
    /// It bypasses a window manager that knows no desktop windows, and would tile it.
    Unmanaged,
}

impl WindowKind {
    pub fn for_window_manager(server: &Server) -> Self {
        let Server { root, atoms, .. } = *server;
        // What a window manager has said stays on the root after it has ended, but its own window goes.
        let own_window = |of| server.number(of, atoms._NET_SUPPORTING_WM_CHECK);
        let is_running = own_window(root).and_then(own_window).is_some();
        if is_running
            && server.numbers(root, atoms._NET_SUPPORTED).contains(&atoms._NET_WM_WINDOW_TYPE_DESKTOP)
        {
            Self::Desktop
        } else {
            Self::Unmanaged
        }
    }
}

pub struct DesktopWindow {
    server: Arc<Server>,
    pub id: u32,
    pub area: IRect,
    pub kind: WindowKind,
}

impl DesktopWindow {
    pub fn open(server: Arc<Server>, area: IRect, kind: WindowKind) -> Result<Self, ReplyOrIdError> {
        let connection = &server.connection;
        let id = connection.generate_id()?;
        let attributes = CreateWindowAux::new()
            .background_pixel(connection.setup().roots[server.screen].black_pixel)
            // The server then keeps the picture while windows move over it.
            .backing_store(BackingStore::WHEN_MAPPED)
            .override_redirect(u32::from(kind == WindowKind::Unmanaged))
            .event_mask(EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY);
        let (corner, size) = (area.min.as_i16vec2(), area.size().as_u16vec2());
        let class = WindowClass::INPUT_OUTPUT;
        connection
            .create_window(
                COPY_DEPTH_FROM_PARENT,
                id,
                server.root,
                corner.x,
                corner.y,
                size.x,
                size.y,
                0,
                class,
                COPY_FROM_PARENT,
                &attributes,
            )?
            .check()?;
        let window = Self { server, id, area, kind };
        window.set_hints()?;
        refuse_input(&window.server, id);
        window.restack(StackMode::BELOW);
        window.server.connection.map_window(id)?.check()?;
        Ok(window)
    }

    /// It never asks for fullscreen, for which a desktop would hide its panel.
    fn set_hints(&self) -> Result<(), ConnectionError> {
        const NEVER_BYPASS: u32 = 2;

        let Server { connection, atoms, .. } = &*self.server;
        let states = [
            atoms._NET_WM_STATE_STICKY,
            atoms._NET_WM_STATE_BELOW,
            atoms._NET_WM_STATE_SKIP_TASKBAR,
            atoms._NET_WM_STATE_SKIP_PAGER,
        ];
        for (name, kind, values) in [
            (atoms._NET_WM_WINDOW_TYPE, AtomEnum::ATOM, &[atoms._NET_WM_WINDOW_TYPE_DESKTOP][..]),
            (atoms._NET_WM_STATE, AtomEnum::ATOM, &states),
            (atoms._NET_WM_DESKTOP, AtomEnum::CARDINAL, &[EVERY_WORKSPACE]),
            (atoms._NET_WM_BYPASS_COMPOSITOR, AtomEnum::CARDINAL, &[NEVER_BYPASS]),
            // A time of zero declines the focus that a new window gets.
            (atoms._NET_WM_USER_TIME, AtomEnum::CARDINAL, &[0]),
        ] {
            connection.change_property32(PropMode::REPLACE, self.id, name, kind, values)?;
        }
        let class = format!("{APP_ID}\0{APP_ID}\0");
        for (name, text) in [(AtomEnum::WM_NAME, "Fiddlehead wallpaper"), (AtomEnum::WM_CLASS, &class)] {
            connection.change_property8(
                PropMode::REPLACE,
                self.id,
                name,
                AtomEnum::STRING,
                text.as_bytes(),
            )?;
        }
        WmHints { input: Some(false), ..default() }.set(connection, self.id)?;
        let (corner, size) = (self.area.min, self.area.size());
        let place = WmSizeHints {
            position: Some((WmSizeHintsSpecification::UserSpecified, corner.x, corner.y)),
            min_size: Some(size.into()),
            max_size: Some(size.into()),
            ..default()
        };
        place.set_normal_hints(connection, self.id).map(drop)
    }

    /// A window manager moves it only among the desktop windows.
    pub fn restack(&self, to: StackMode) {
        _ = self.server.connection.configure_window(self.id, &ConfigureWindowAux::new().stack_mode(to));
        _ = self.server.connection.flush();
    }
}

/// Lets clicks through to whatever is beneath.
pub fn refuse_input(server: &Server, window: u32) {
    _ = server.connection.shape_rectangles(SO::SET, SK::INPUT, ClipOrdering::UNSORTED, window, 0, 0, &[]);
    _ = server.connection.flush();
}

impl Drop for DesktopWindow {
    fn drop(&mut self) {
        _ = self.server.connection.destroy_window(self.id);
        _ = self.server.connection.flush();
    }
}

impl HasWindowHandle for DesktopWindow {
    #[expect(unsafe_code, reason = "a window handle can be made in no other way")]
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let handle = XcbWindowHandle::new(NonZeroU32::new(self.id).ok_or(HandleError::Unavailable)?);
        // SAFETY: the window lasts until `self` is dropped.
        Ok(unsafe { WindowHandle::borrow_raw(handle.into()) })
    }
}

impl HasDisplayHandle for DesktopWindow {
    #[expect(unsafe_code, reason = "a display handle can be made in no other way")]
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        let connection = NonNull::new(self.server.connection.get_raw_xcb_connection());
        let handle = XcbDisplayHandle::new(connection, self.server.screen as i32);
        // SAFETY: `self` keeps the connection open.
        Ok(unsafe { DisplayHandle::borrow_raw(handle.into()) })
    }
}
