//! Compiles the shaders of flames, on another thread where a viewer is waiting.

use std::collections::VecDeque;

use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool, block_on, futures::check_ready};

use super::kernel;
use crate::{
    GpuError,
    gpu::{errors::catching_errors, resources::compute_pipeline},
};

/// Those of a flame, of its morph and of the next flame.
const KEPT: usize = 3;

type Compiled = Result<wgpu::ComputePipeline, GpuError>;

enum Kernel {
    Compiling(Task<Compiled>),
    Ready(Compiled),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    Wait,
    DoNotWait,
}

/// Each with the text of its maps. The latest is the first.
#[derive(Default)]
pub struct Kernels(VecDeque<(String, Kernel)>);

impl Kernels {
    /// `None` while the shader for these maps is being compiled.
    pub fn get(&mut self, device: &wgpu::Device, maps: &str, patience: Patience) -> Option<Compiled> {
        let known = self.0.iter().position(|known| known.0 == maps).and_then(|index| self.0.remove(index));
        let (maps, kernel) = known.unwrap_or_else(|| {
            let (device, source) = (device.clone(), kernel::source(maps));
            let kernel = match patience {
                Patience::Wait => Kernel::Ready(compile(&device, &source)),
                Patience::DoNotWait => Kernel::Compiling(
                    AsyncComputeTaskPool::get_or_init(TaskPool::default)
                        .spawn(async move { compile(&device, &source) }),
                ),
            };
            (maps.into(), kernel)
        });
        let kernel = match kernel {
            Kernel::Compiling(task) if patience == Patience::Wait => Kernel::Ready(block_on(task)),
            Kernel::Compiling(mut task) => {
                check_ready(&mut task).map_or(Kernel::Compiling(task), Kernel::Ready)
            }
            ready @ Kernel::Ready(_) => ready,
        };
        let compiled = if let Kernel::Ready(compiled) = &kernel { Some(compiled.clone()) } else { None };
        self.0.truncate(KEPT - 1);
        self.0.push_front((maps, kernel));
        compiled
    }
}

fn compile(device: &wgpu::Device, source: &str) -> Compiled {
    let compile = || {
        let source = wgpu::ShaderSource::Wgsl(source.into());
        compute_pipeline(
            device,
            &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
            "play",
        )
    };
    catching_errors(device, compile).map_err(GpuError::Pipeline)
}
