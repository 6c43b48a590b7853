//! The few calls to Windows that winit does not make for us.

#![expect(unsafe_code, reason = "Windows has no safe interface for these")]

use std::ptr;

use bevy::{
    math::{IVec2, UVec2},
    window::RawHandleWrapper,
};
use fiddlehead_formats::{Picture, saver_contract::WindowId};
use windows_sys::{
    Win32::{
        Foundation::{HWND, RECT},
        Graphics::Gdi::*,
        UI::WindowsAndMessaging::*,
    },
    w,
};
use winit::raw_window_handle::RawWindowHandle;

/// A handle is only a number. Windows checks it in every call, so one that is stale or made up does no harm.
#[derive(Debug, Clone, Copy)]
pub struct Win32Window(HWND);

impl From<WindowId> for Win32Window {
    fn from(WindowId(id): WindowId) -> Self {
        Self(id as HWND)
    }
}

impl Win32Window {
    pub fn of(handle: &RawHandleWrapper) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = handle.get_window_handle() else { return None };
        Some(Self(handle.hwnd.get()))
    }

    /// `None` once the window has gone.
    pub fn client_size(self) -> Option<UVec2> {
        let mut area = RECT { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: `area` outlives the call.
        let exists = unsafe { GetClientRect(self.0, &raw mut area) } != 0;
        exists.then(|| IVec2::new(area.right, area.bottom).as_uvec2())
    }

    /// It is disabled, so that it takes neither the focus nor any input.
    pub fn new_child(self) -> Self {
        let style = WS_CHILD | WS_VISIBLE | WS_DISABLED;
        // SAFETY: both texts end in a zero, and the last pointer may be null.
        Self(unsafe {
            CreateWindowExW(0, w!("STATIC"), w!(""), style, 0, 0, 1, 1, self.0, 0, 0, ptr::null())
        })
    }

    /// Gives the window this size, and stretches the picture over it.
    pub fn paint(self, picture: &Picture, size: UVec2) {
        let [from, to] = [picture.size, size].map(|size| size.as_ivec2());
        let pixels: Vec<_> = picture
            .pixels
            .iter()
            .map(|&[red, green, blue]| u32::from_le_bytes([blue, green, red, 0]))
            .collect();
        // SAFETY: the header is plain numbers, for which zeros mean no compression and no palette.
        let mut format: BITMAPINFO = unsafe { std::mem::zeroed() };
        // A negative height puts the top row first.
        format.bmiHeader = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: from.x,
            biHeight: -from.y,
            biPlanes: 1,
            biBitCount: 32,
            ..format.bmiHeader
        };
        // SAFETY: `pixels` has the size and format that the header states, and both outlive the calls.
        unsafe {
            SetWindowPos(self.0, HWND_TOP, 0, 0, to.x, to.y, SWP_NOACTIVATE | SWP_NOZORDER);
            let context = GetDC(self.0);
            let bits = pixels.as_ptr().cast();
            StretchDIBits(
                context,
                0,
                0,
                to.x,
                to.y,
                0,
                0,
                from.x,
                from.y,
                bits,
                &raw const format,
                DIB_RGB_COLORS,
                SRCCOPY,
            );
            ReleaseDC(self.0, context);
        }
    }

    pub fn set_owner(self, owner: Self) {
        // SAFETY: it takes only handles. For a window that is no child, this field is its owner.
        unsafe { SetWindowLongPtrW(self.0, GWLP_HWNDPARENT, owner.0 as _) };
    }
}

/// Answers whatever has been sent to this thread's windows.
pub fn handle_messages() {
    // SAFETY: a message is plain numbers, and outlives the calls.
    unsafe {
        let mut message: MSG = std::mem::zeroed();
        while PeekMessageW(&raw mut message, 0, 0, 0, PM_REMOVE) != 0 {
            DispatchMessageW(&raw const message);
        }
    }
}

/// For a program that has no console.
pub fn show_error(text: &str) {
    let [text, title] = [text, "Fiddlehead"].map(|text| text.encode_utf16().chain([0]).collect::<Vec<_>>());
    // SAFETY: both texts end in a zero, and outlive the call.
    unsafe { MessageBoxW(0, text.as_ptr(), title.as_ptr(), MB_OK | MB_ICONERROR) };
}

/// Windows reads these two from the registry only when the user signs in.
pub fn apply_to_session(is_active: bool, idle_seconds: u32) {
    for (setting, value) in
        [(SPI_SETSCREENSAVETIMEOUT, idle_seconds), (SPI_SETSCREENSAVEACTIVE, is_active.into())]
    {
        // SAFETY: these two settings take no pointer.
        unsafe { SystemParametersInfoW(setting, value, ptr::null_mut(), SPIF_SENDCHANGE) };
    }
}
