//! The GPU renderer's shaders, compiled.
//!
//! Bevy's pipeline cache ends the app when a driver refuses a shader. Here that must be an error
//! that the show survives, so these go to wgpu directly.

use bevy::prelude::*;

use crate::draw::{
    gpu::{channel::GpuError, errors::catching_errors, resources::compute_pipeline},
    marks::pen_target::Overlap,
    textures::{GLOW_FORMAT, PICTURE_FORMAT},
};

macro_rules! source {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../../../assets/shaders/", $name, ".wgsl"))),+).into()
    };
}

/// Mirrors `Quad` in `impostors.wgsl`.
const QUAD_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: 112,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4, 4 => Float32x4, 5 => Float32x4, 6 => Float32x4],
};

/// The WGSL of each module.
#[derive(Resource, Debug, Clone)]
pub struct ShaderSources {
    pub marks: String,
    pub impostors: String,
    pub subdivide: String,
    pub chaos: String,
    pub resolve: String,
    pub glow: String,
    pub flame_picture: String,
}

impl Default for ShaderSources {
    fn default() -> Self {
        Self {
            marks: source!("marks"),
            impostors: source!("impostors"),
            subdivide: source!("accumulate", "subdivide"),
            chaos: source!("accumulate", "chaos"),
            resolve: source!("resolve"),
            glow: source!("glow"),
            flame_picture: source!("flame_picture"),
        }
    }
}

pub struct Pipelines {
    added_marks: wgpu::RenderPipeline,
    covering_marks: wgpu::RenderPipeline,
    pub impostors: wgpu::RenderPipeline,
    pub subdivide: wgpu::ComputePipeline,
    pub chaos: wgpu::ComputePipeline,
    pub count_weights: wgpu::ComputePipeline,
    pub expose: wgpu::ComputePipeline,
    pub write_picture: wgpu::ComputePipeline,
    pub fade_flame: wgpu::ComputePipeline,
    pub spread_flame: wgpu::ComputePipeline,
    pub finish_flame: wgpu::ComputePipeline,
    pub gather_glow: wgpu::RenderPipeline,
    pub blur_rows: wgpu::RenderPipeline,
    pub blur_columns: wgpu::RenderPipeline,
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
        let compute =
            |module: &wgpu::ShaderModule, entry_point| compute_pipeline(device, module, entry_point);
        let compile = || {
            let resolve = module(&sources.resolve);
            let marks = module(&sources.marks);
            let glow = module(&sources.glow);
            let flame = module(&sources.flame_picture);
            Self {
                added_marks: Raster::blended(&marks, "added", Overlap::Add).pipeline(device),
                covering_marks: Raster::blended(&marks, "covering", Overlap::Cover).pipeline(device),
                impostors: Raster {
                    instances: &[QUAD_LAYOUT],
                    topology: wgpu::PrimitiveTopology::TriangleStrip,
                    ..Raster::blended(&module(&sources.impostors), "fragment", Overlap::Add)
                }
                .pipeline(device),
                subdivide: compute(&module(&sources.subdivide), "subdivide"),
                chaos: compute(&module(&sources.chaos), "play"),
                count_weights: compute(&resolve, "count_weights"),
                expose: compute(&resolve, "expose"),
                write_picture: compute(&resolve, "write_picture"),
                fade_flame: compute(&flame, "fade"),
                spread_flame: compute(&flame, "spread"),
                finish_flame: compute(&flame, "finish"),
                gather_glow: Raster::new(&glow, "gather", PICTURE_FORMAT).pipeline(device),
                blur_rows: Raster::new(&glow, "blur_rows", PICTURE_FORMAT).pipeline(device),
                blur_columns: Raster::new(&glow, "blur_columns", GLOW_FORMAT).pipeline(device),
            }
        };
        catching_errors(device, compile).map_err(GpuError::Pipeline)
    }
}

/// What differs between the pipelines that draw triangles.
struct Raster<'a> {
    module: &'a wgpu::ShaderModule,
    fragment: &'a str,
    target: wgpu::ColorTargetState,
    instances: &'a [wgpu::VertexBufferLayout<'a>],
    topology: wgpu::PrimitiveTopology,
}

impl<'a> Raster<'a> {
    fn new(module: &'a wgpu::ShaderModule, fragment: &'a str, format: wgpu::TextureFormat) -> Self {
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

    fn pipeline(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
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

#[cfg(test)]
mod tests {
    use naga::{
        Expression, Statement,
        back::{hlsl, msl, spv},
        valid::{Capabilities, ValidationFlags, Validator},
    };

    use super::*;
    use crate::draw::gpu::flame::{
        kernel::{self, MapCode},
        tests::with_every_variation,
    };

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
        let ShaderSources { marks, impostors, subdivide, chaos, resolve, glow, flame_picture } = default();
        let density = material(source!("density"));
        let [mesh, flight] = [source!("mesh"), source!("flight")].map(|source: String| material(&source));
        let flame = kernel::source(&MapCode::of(&with_every_variation()).unwrap().text);
        for source in
            [marks, impostors, subdivide, chaos, resolve, glow, flame_picture, flame, density, mesh, flight]
        {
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

    /// Where a loop's `break if` reads a value of the loop's body, naga computes that value again too late.
    #[test]
    fn no_break_if_reads_a_let_of_its_loops_body() {
        fn check(block: &naga::Block, expressions: &naga::Arena<Expression>) -> usize {
            let check_loop = |body: &naga::Block, break_if: &Option<_>| {
                let mut open = Vec::from_iter(*break_if);
                while let Some(handle) = open.pop() {
                    let is_own = |statement: &Statement| matches!(statement, Statement::Emit(range) if range.clone().any(|own| own == handle));
                    assert!(!body.iter().any(is_own), "{:?}", expressions[handle]);
                    match expressions[handle] {
                        Expression::Binary { left, right, .. } => open.extend([left, right]),
                        Expression::Unary { expr, .. } => open.push(expr),
                        Expression::Math { arg, arg1, .. } => {
                            open.extend([Some(arg), arg1].into_iter().flatten())
                        }
                        _ => {}
                    }
                }
                usize::from(break_if.is_some()) + check(body, expressions)
            };
            let count = |statement: &Statement| match statement {
                Statement::Loop { body, break_if, .. } => check_loop(body, break_if),
                Statement::Block(inner) => check(inner, expressions),
                Statement::If { accept, reject, .. } => {
                    check(accept, expressions) + check(reject, expressions)
                }
                _ => 0,
            };
            block.iter().map(count).sum()
        }

        let ShaderSources { marks, impostors, subdivide, chaos, resolve, glow, flame_picture } = default();
        for source in [marks, impostors, subdivide, chaos, resolve, glow, flame_picture] {
            let module = naga::front::wgsl::parse_str(&source).unwrap();
            let functions = module
                .functions
                .iter()
                .map(|(_, function)| function)
                .chain(module.entry_points.iter().map(|entry| &entry.function));
            let checked: usize = functions.map(|function| check(&function.body, &function.expressions)).sum();
            assert_eq!(
                checked,
                source.lines().filter(|line| line.trim_start().starts_with("break if")).count()
            );
        }
    }
}
