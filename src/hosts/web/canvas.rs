//! The page's canvas as Bevy's primary window.

use std::ptr::NonNull;

use bevy::{
    prelude::*,
    window::{PrimaryWindow, RawHandleWrapper, WindowResolution, WindowWrapper},
};
use serde::Deserialize;
use wgpu::rwh::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WebOffscreenCanvasWindowHandle,
    WindowHandle,
};

use crate::platform::page::CANVAS;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct CanvasSize {
    /// In physical pixels.
    width: u32,
    height: u32,
    scale: f32,
}

impl CanvasSize {
    pub fn resolution(self) -> WindowResolution {
        let mut resolution = WindowResolution::new(self.width, self.height);
        resolution.set_scale_factor(self.scale);
        resolution
    }
}

pub fn window(size: CanvasSize) -> Window {
    // With the default, `bevy_egui` would look for the page's document.
    Window { resolution: size.resolution(), prevent_default_event_handling: false, ..default() }
}

pub fn attach(world: &mut World) -> Result<(), Box<dyn std::error::Error>> {
    let window = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world)?;
    world
        .entity_mut(window)
        .insert(RawHandleWrapper::new(&WindowWrapper::new(Canvas)).map_err(|error| error.to_string())?);
    Ok(())
}

struct Canvas;

impl HasWindowHandle for Canvas {
    #[expect(unsafe_code, reason = "a window handle can be made in no other way")]
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let handle = CANVAS.with(|canvas| WebOffscreenCanvasWindowHandle::new(NonNull::from(canvas).cast()));
        // SAFETY: it points to the `JsValue` of an `OffscreenCanvas`, which stays in place for as long as the only thread.
        Ok(unsafe { WindowHandle::borrow_raw(handle.into()) })
    }
}

impl HasDisplayHandle for Canvas {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Ok(DisplayHandle::web())
    }
}
