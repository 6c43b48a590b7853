//! The page's canvas as Bevy's primary window.

use std::ptr::NonNull;

use bevy::{
    prelude::*,
    window::{PrimaryWindow, RawHandleWrapper, WindowResolution, WindowWrapper},
};
use fiddlehead_platform::page::CANVAS;
use serde::Deserialize;
use wgpu::rwh::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WebOffscreenCanvasWindowHandle,
    WindowHandle,
};

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct CanvasSize {
    /// In physical pixels.
    width: u32,
    height: u32,
    scale: f32,
    /// As in `WebPage`.
    pub insets: [f32; 4],
}

/// The most pixels that the device takes along a side.
#[derive(Resource, Debug, Clone, Copy)]
pub struct LargestSide(pub u32);

impl CanvasSize {
    /// A canvas that is too large gets fewer pixels, and the browser enlarges it.
    pub fn resolution(self, LargestSide(largest): LargestSide) -> WindowResolution {
        let size = UVec2::new(self.width, self.height).as_vec2();
        let kept = (largest as f32 / size.max_element()).min(1.0);
        let mut resolution = WindowResolution::from((size * kept).as_uvec2().max(UVec2::ONE));
        resolution.set_scale_factor(self.scale * kept);
        resolution
    }
}

pub fn window(resolution: WindowResolution) -> Window {
    // With the default, `bevy_egui` would look for the page's document.
    Window { resolution, prevent_default_event_handling: false, ..default() }
}

pub fn handle() -> Result<RawHandleWrapper, String> {
    RawHandleWrapper::new(&WindowWrapper::new(Canvas)).map_err(|error| error.to_string())
}

pub fn attach(world: &mut World) -> Result<(), Box<dyn std::error::Error>> {
    let window = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world)?;
    world.entity_mut(window).insert(handle()?);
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
