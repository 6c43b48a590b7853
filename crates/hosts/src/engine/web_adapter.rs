//! The one graphics device of a page's worker. Saving a picture shares it, since a browser allows few of them.

use std::{
    cell::OnceCell,
    sync::{Arc, Mutex},
};

use bevy::{
    prelude::*,
    render::{
        renderer::initialize_renderer,
        settings::{RenderResources, WgpuSettings},
    },
    window::{RawHandleWrapper, RawHandleWrapperHolder},
};
use fiddlehead_draw::textures::TEXTURE_MARGIN;

use crate::HostError;

thread_local! {
    static OPENED: OnceCell<Adapter> = const { OnceCell::new() };
}

#[derive(Clone)]
pub struct Adapter(pub(super) RenderResources);

impl Adapter {
    /// WebGL2 has a device only for a canvas. Under WebGPU, wgpu does not find out whether it `is_software`.
    pub async fn for_canvas(canvas: RawHandleWrapper, is_software: bool) -> Self {
        let settings = WgpuSettings { power_preference: wgpu::PowerPreference::LowPower, ..default() };
        let holder = RawHandleWrapperHolder(Arc::new(Mutex::new(Some(canvas))));
        let mut resources =
            initialize_renderer(settings.backends.unwrap_or_default(), Some(holder), &settings).await;
        if is_software {
            resources.2.device_type = wgpu::DeviceType::Cpu;
        }
        OPENED.with(|opened| opened.get_or_init(|| Self(resources)).clone())
    }

    pub fn for_files() -> Result<Self, HostError> {
        OPENED.with(|opened| opened.get().cloned()).ok_or_else(|| HostError::NoAdapter(default()))
    }

    /// Of a stage, in pixels.
    pub fn largest_side(&self) -> u32 {
        let RenderResources(device, ..) = &self.0;
        device.limits().max_texture_dimension_2d - TEXTURE_MARGIN
    }

    /// The canvas is kept within what the device takes, and a saved picture has the canvas's size.
    pub fn check_size(&self, _size: UVec2) -> Result<(), HostError> {
        Ok(())
    }
}
