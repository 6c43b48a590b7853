//! The GPU renderer's shaders, compiled.
//!
//! Bevy's pipeline cache ends the app when a driver refuses a shader. Here that must be an error
//! that the show survives, so these go to wgpu directly.

use bevy::prelude::*;

use crate::{
    GpuError, Overlap, ShaderSupport,
    gpu::{errors::catching_errors, resources::compute_pipeline},
    textures::{GLOW_FORMAT, PICTURE_FORMAT},
};

macro_rules! source {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/shaders/", $name, ".wgsl"))),+).into()
    };
}

#[cfg(test)]
mod tests;

/// The bits of four floats.
pub const READBACK_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

/// Mirrors `Quad` in `impostors.wgsl`.
const QUAD_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: 112,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4, 6 => Float32x4],
};

/// The WGSL of each module.
#[derive(Resource, Debug, Clone)]
pub struct ShaderSources {
    /// It lacks the functions that read its arrays.
    pub marks: String,
    pub impostors: String,
    pub subdivide: String,
    pub chaos: String,
    pub resolve: String,
    pub glow: String,
    pub flame_picture: String,
    pub readback: String,
}

impl Default for ShaderSources {
    fn default() -> Self {
        Self {
            marks: source!("marks"),
            impostors: source!("impostors"),
            subdivide: source!("accumulate", "subdivide"),
            chaos: source!("accumulate", "chaos"),
            resolve: source!("resolve"),
            glow: source!("whole_target", "glow"),
            flame_picture: source!("flame_picture"),
            readback: source!("whole_target", "readback"),
        }
    }
}

impl ShaderSources {
    fn marks_for(&self, support: ShaderSupport) -> String {
        let arrays: &str = match support {
            ShaderSupport::Compute => source!("marks_in_buffers"),
            ShaderSupport::RasterOnly => source!("marks_in_texture"),
        };
        [&self.marks, arrays].concat()
    }
}

pub struct Pipelines {
    added_marks: wgpu::RenderPipeline,
    covering_marks: wgpu::RenderPipeline,
    pub impostors: wgpu::RenderPipeline,
    pub gather_glow: wgpu::RenderPipeline,
    pub blur_rows: wgpu::RenderPipeline,
    pub blur_columns: wgpu::RenderPipeline,
    pub readback: wgpu::RenderPipeline,
    compute: Option<ComputePipelines>,
}

pub struct ComputePipelines {
    pub subdivide: wgpu::ComputePipeline,
    pub chaos: wgpu::ComputePipeline,
    pub count_weights: wgpu::ComputePipeline,
    pub expose: wgpu::ComputePipeline,
    pub write_picture: wgpu::ComputePipeline,
    pub fade_flame: wgpu::ComputePipeline,
    pub spread_flame: wgpu::ComputePipeline,
    pub finish_flame: wgpu::ComputePipeline,
}

pub fn module(device: &wgpu::Device, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
}

impl Pipelines {
    pub fn marks(&self, overlap: Overlap) -> &wgpu::RenderPipeline {
        match overlap {
            Overlap::Add => &self.added_marks,
            Overlap::Cover => &self.covering_marks,
        }
    }

    pub fn compute(&self) -> &ComputePipelines {
        self.compute.as_ref().expect("a device without compute shaders is given no job that needs them")
    }

    pub fn compile(
        device: &wgpu::Device,
        support: ShaderSupport,
        sources: &ShaderSources,
    ) -> Result<Self, GpuError> {
        let compile = || {
            let marks = module(device, &sources.marks_for(support));
            let glow = module(device, &sources.glow);
            Self {
                added_marks: Raster::blended(&marks, "added", Overlap::Add).pipeline(device),
                covering_marks: Raster::blended(&marks, "covering", Overlap::Cover).pipeline(device),
                impostors: Raster {
                    instances: &[QUAD_LAYOUT],
                    topology: wgpu::PrimitiveTopology::TriangleStrip,
                    ..Raster::blended(&module(device, &sources.impostors), "fragment", Overlap::Add)
                }
                .pipeline(device),
                gather_glow: Raster::new(&glow, "gather", PICTURE_FORMAT).pipeline(device),
                blur_rows: Raster::new(&glow, "blur_rows", PICTURE_FORMAT).pipeline(device),
                blur_columns: Raster::new(&glow, "blur_columns", GLOW_FORMAT).pipeline(device),
                readback: Raster::new(&module(device, &sources.readback), "copy_bits", READBACK_FORMAT)
                    .pipeline(device),
                compute: (support == ShaderSupport::Compute)
                    .then(|| ComputePipelines::compile(device, sources)),
            }
        };
        catching_errors(device, compile).map_err(GpuError::Pipeline)
    }
}

impl ComputePipelines {
    fn compile(device: &wgpu::Device, sources: &ShaderSources) -> Self {
        let [subdivide, chaos, resolve, flame] =
            [&sources.subdivide, &sources.chaos, &sources.resolve, &sources.flame_picture]
                .map(|source| module(device, source));
        Self {
            subdivide: compute_pipeline(device, &subdivide, "subdivide"),
            chaos: compute_pipeline(device, &chaos, "play"),
            count_weights: compute_pipeline(device, &resolve, "count_weights"),
            expose: compute_pipeline(device, &resolve, "expose"),
            write_picture: compute_pipeline(device, &resolve, "write_picture"),
            fade_flame: compute_pipeline(device, &flame, "fade"),
            spread_flame: compute_pipeline(device, &flame, "spread"),
            finish_flame: compute_pipeline(device, &flame, "finish"),
        }
    }
}

/// What differs between the pipelines that draw triangles.
pub struct Raster<'a> {
    module: &'a wgpu::ShaderModule,
    fragment: &'a str,
    target: wgpu::ColorTargetState,
    instances: &'a [wgpu::VertexBufferLayout<'a>],
    topology: wgpu::PrimitiveTopology,
}

impl<'a> Raster<'a> {
    pub fn new(module: &'a wgpu::ShaderModule, fragment: &'a str, format: wgpu::TextureFormat) -> Self {
        Self { module, fragment, target: format.into(), instances: &[], topology: default() }
    }

    /// One that blends into the picture texture.
    fn blended(module: &'a wgpu::ShaderModule, fragment: &'a str, overlap: Overlap) -> Self {
        let dst_factor = match overlap {
            Overlap::Add => wgpu::BlendFactor::One,
            Overlap::Cover => wgpu::BlendFactor::OneMinusSrcAlpha,
        };
        let blend = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor,
            operation: wgpu::BlendOperation::Add,
        };
        let mut raster = Self::new(module, fragment, PICTURE_FORMAT);
        raster.target.blend = Some(wgpu::BlendState { color: blend, alpha: blend });
        raster
    }

    pub fn pipeline(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let Self { module, fragment, target, instances, topology } = self;
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: default(),
                buffers: instances,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: default(),
                targets: &[Some(target)],
            }),
            primitive: wgpu::PrimitiveState { topology, ..default() },
            depth_stencil: None,
            multisample: default(),
            multiview_mask: None,
            cache: None,
        })
    }
}
