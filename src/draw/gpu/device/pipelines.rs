//! The GPU renderer's shaders, compiled.
//!
//! Bevy's pipeline cache ends the app when a driver refuses a shader. Here that must be an error
//! that the show survives, so these go to wgpu directly.

use bevy::prelude::*;

use super::errors::catching_errors;
use crate::draw::{gpu::link::GpuError, marks::target::Overlap, textures::PICTURE_FORMAT};

macro_rules! source {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../../../assets/shaders/", $name, ".wgsl"))),+).into()
    };
}

/// The WGSL of each module.
#[derive(Resource, Debug, Clone)]
pub struct ShaderSources {
    pub marks: String,
    pub subdivide: String,
    pub chaos: String,
    pub resolve: String,
    pub glow: String,
}

impl Default for ShaderSources {
    fn default() -> Self {
        Self {
            marks: source!("marks"),
            subdivide: source!("accumulate", "subdivide"),
            chaos: source!("accumulate", "chaos"),
            resolve: source!("resolve"),
            glow: source!("glow"),
        }
    }
}

pub struct Pipelines {
    added_marks: wgpu::RenderPipeline,
    covering_marks: wgpu::RenderPipeline,
    pub subdivide: wgpu::ComputePipeline,
    pub chaos: wgpu::ComputePipeline,
    pub count_weights: wgpu::ComputePipeline,
    pub expose: wgpu::ComputePipeline,
    pub write_picture: wgpu::ComputePipeline,
    pub gather_glow: wgpu::ComputePipeline,
    pub blur_rows: wgpu::ComputePipeline,
    pub blur_columns: wgpu::ComputePipeline,
}

impl Pipelines {
    pub fn marks(&self, overlap: Overlap) -> &wgpu::RenderPipeline {
        match overlap {
            Overlap::Add => &self.added_marks,
            Overlap::Cover => &self.covering_marks,
        }
    }

    pub fn compile(device: &wgpu::Device, sources: &ShaderSources) -> Result<Self, GpuError> {
        let module = |source: &str| {
            let source = wgpu::ShaderSource::Wgsl(source.into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
        };
        let compute = |module: &wgpu::ShaderModule, entry_point: &str| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry_point),
                layout: None,
                module,
                entry_point: Some(entry_point),
                // The shaders clear it with all their threads, where wgpu may use one.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..default()
                },
                cache: None,
            })
        };
        let compile = || {
            let resolve = module(&sources.resolve);
            let marks = module(&sources.marks);
            let glow = module(&sources.glow);
            Self {
                added_marks: marks_pipeline(device, &marks, Overlap::Add),
                covering_marks: marks_pipeline(device, &marks, Overlap::Cover),
                subdivide: compute(&module(&sources.subdivide), "subdivide"),
                chaos: compute(&module(&sources.chaos), "play"),
                count_weights: compute(&resolve, "count_weights"),
                expose: compute(&resolve, "expose"),
                write_picture: compute(&resolve, "write_picture"),
                gather_glow: compute(&glow, "gather"),
                blur_rows: compute(&glow, "blur_rows"),
                blur_columns: compute(&glow, "blur_columns"),
            }
        };
        catching_errors(device, compile).map_err(GpuError::Pipeline)
    }
}

fn marks_pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    overlap: Overlap,
) -> wgpu::RenderPipeline {
    let (entry_point, dst_factor) = match overlap {
        Overlap::Add => ("added", wgpu::BlendFactor::One),
        Overlap::Cover => ("covering", wgpu::BlendFactor::OneMinusSrcAlpha),
    };
    let blend = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::One,
        dst_factor,
        operation: wgpu::BlendOperation::Add,
    };
    let target = wgpu::ColorTargetState {
        format: PICTURE_FORMAT,
        blend: Some(wgpu::BlendState { color: blend, alpha: blend }),
        write_mask: wgpu::ColorWrites::ALL,
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("marks"),
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: default(), buffers: &[] },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry_point),
            compilation_options: default(),
            targets: &[Some(target)],
        }),
        primitive: default(),
        depth_stencil: None,
        multisample: default(),
        multiview_mask: None,
        cache: None,
    })
}

#[cfg(test)]
mod tests {
    use naga::{
        back::{hlsl, msl, spv},
        valid::{Capabilities, ValidationFlags, Validator},
    };

    use super::*;

    /// Stands in for what Bevy's preprocessor gives a material.
    fn material(source: &str) -> String {
        let view =
            "struct View { clip_from_world: mat4x4<f32> } @group(0) @binding(0) var<uniform> view: View;";
        source
            .replace("#import bevy_sprite::mesh2d_view_bindings::view", view)
            .replace("#{MATERIAL_BIND_GROUP}", "2")
    }

    #[test]
    fn every_shader_is_core_webgpu_and_translates_to_spir_v_hlsl_and_msl() {
        let ShaderSources { marks, subdivide, chaos, resolve, glow } = default();
        let density = material(include_str!("../../layers/density.wgsl"));
        let mesh = material(include_str!("../../layers/mesh.wgsl"));
        for source in [marks, subdivide, chaos, resolve, glow, density, mesh] {
            let module = naga::front::wgsl::parse_str(&source).unwrap();
            let info =
                Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
            assert!(!spv::write_vec(&module, &info, &default(), None).unwrap().is_empty());

            let mut text = String::new();
            let options = hlsl::Options::default();
            let pipeline = default();
            let written =
                hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
            assert!(written.entry_point_names.iter().all(Result::is_ok));

            let options = msl::Options { lang_version: (2, 2), ..default() };
            let (_, written) = msl::write_string(&module, &info, &options, &default()).unwrap();
            assert!(written.entry_point_names.iter().all(Result::is_ok));
        }
    }
}
