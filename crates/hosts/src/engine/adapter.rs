//! Chooses the graphics adapter, before Bevy would panic over there being none.

use std::env;

use bevy::{
    prelude::*,
    render::settings::{MemoryHints, WgpuSettings},
    tasks::block_on,
};
use fiddlehead_draw::{Quality, gpu::errors::catching_errors, textures::TEXTURE_MARGIN};

use super::monitor_cards::{PciId, cards_with_monitors, replacement};
use crate::{HostError, error::BackendFailures};

/// The order in which backends are tried.
const BACKENDS: [wgpu::Backend; 4] =
    [wgpu::Backend::Metal, wgpu::Backend::Dx12, wgpu::Backend::Vulkan, wgpu::Backend::Gl];

fn settings() -> WgpuSettings {
    WgpuSettings {
        // The show is no reason to wake a laptop's graphics card.
        power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::LowPower),
        memory_hints: MemoryHints::MemoryUsage,
        ..default()
    }
}

/// A driver may offer an adapter that gives no device, or compiles no shader. Bevy would panic over either.
fn try_out(adapter: &wgpu::Adapter) -> Result<(), String> {
    let wanted = wgpu::DeviceDescriptor {
        required_limits: adapter.limits(),
        memory_hints: MemoryHints::MemoryUsage,
        ..default()
    };
    let (device, _queue) = block_on(adapter.request_device(&wanted)).map_err(|error| error.to_string())?;
    catching_errors(&device, || {
        let source = wgpu::ShaderSource::Wgsl("@compute @workgroup_size(1) fn main() {}".into());
        _ = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            entry_point: None,
            compilation_options: default(),
            cache: None,
        });
    })
}

pub struct Adapter {
    info: wgpu::AdapterInfo,
    largest_side: u32,
    /// Keeps the driver loaded, so that Bevy's own search is quick.
    _instance: wgpu::Instance,
}

impl Adapter {
    pub fn for_files() -> Result<Self, HostError> {
        let is_users_choice = wgpu::PowerPreference::from_env().is_some();
        Self::find(&if is_users_choice { Vec::new() } else { cards_with_monitors() })
    }

    /// It is the same adapter, so that `check` and `bench` speak for a window too.
    pub fn for_window() -> Result<Self, HostError> {
        super::display::check()?;
        Self::for_files()
    }

    /// Takes the first backend that works.
    fn find(with_monitors: &[PciId]) -> Result<Self, HostError> {
        let allowed = settings().backends.unwrap_or_default() & wgpu::Instance::enabled_backend_features();
        let mut failures = BackendFailures::default();
        let mut unknown_name = None;
        for backend in BACKENDS.into_iter().filter(|&backend| allowed.contains(backend.into())) {
            match Self::on_backend(backend.into(), with_monitors) {
                Ok(adapter) => return Ok(adapter),
                Err(HostError::Graphics(cause)) => failures.0.push((backend, cause)),
                Err(error @ HostError::NoSuchAdapter(_)) => unknown_name = Some(error),
                Err(_) => {}
            }
        }
        Err(unknown_name.unwrap_or(HostError::NoAdapter(failures)))
    }

    fn on_backend(backends: wgpu::Backends, with_monitors: &[PciId]) -> Result<Self, HostError> {
        let settings = settings();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends,
            flags: settings.instance_flags,
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let options =
            wgpu::RequestAdapterOptions { power_preference: settings.power_preference, ..default() };
        let preferred =
            block_on(instance.request_adapter(&options)).map_err(|_| HostError::NoAdapter(default()))?;
        let all = block_on(instance.enumerate_adapters(backends));
        let infos: Vec<_> = all.iter().map(wgpu::Adapter::get_info).collect();
        let index = match env::var("WGPU_ADAPTER_NAME") {
            Ok(name) => {
                let named =
                    infos.iter().position(|info| info.name.to_lowercase().contains(&name.to_lowercase()));
                let names = || infos.iter().map(|info| &*info.name).collect::<Vec<_>>().join(", ");
                Some(named.ok_or_else(|| HostError::NoSuchAdapter(names()))?)
            }
            Err(_) => {
                let ids: Vec<_> = infos.iter().map(PciId::of).collect();
                replacement(PciId::of(&preferred.get_info()), &ids, with_monitors)
            }
        };
        let adapter = index.map_or(&preferred, |index| &all[index]);
        try_out(adapter).map_err(HostError::Graphics)?;
        Ok(Self {
            info: adapter.get_info(),
            largest_side: adapter.limits().max_texture_dimension_2d - TEXTURE_MARGIN,
            _instance: instance,
        })
    }

    /// The settings with which Bevy finds the same adapter.
    pub fn settings(&self) -> WgpuSettings {
        /// A software driver's blocks are the process's own memory, and one small texture keeps a whole block.
        const SMALL_BLOCKS: MemoryHints =
            MemoryHints::Manual { suballocated_device_memory_block_size: 8 << 20..16 << 20 };

        WgpuSettings {
            memory_hints: if self.is_software() { SMALL_BLOCKS } else { MemoryHints::MemoryUsage },
            adapter_name: Some(self.info.name.clone()),
            backends: Some(self.info.backend.into()),
            ..settings()
        }
    }

    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    pub fn quality(&self) -> Quality {
        Quality::for_adapter(self.info.device_type)
    }

    pub fn check_size(&self, size: UVec2) -> Result<(), HostError> {
        if size.max_element() > self.largest_side {
            Err(HostError::TooLarge(self.largest_side))
        } else {
            Ok(())
        }
    }
}
