//! The two materials, and their shaders compiled into the binary.

use std::path::PathBuf;

use bevy::{
    asset::{AssetPath, embedded_asset, embedded_path},
    mesh::MeshVertexBufferLayoutRef,
    prelude::*,
    render::render_resource::{
        AsBindGroup, BlendState, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    },
    shader::ShaderRef,
    sprite_render::{AlphaMode2d, Material2d, Material2dKey, Material2dPlugin},
};

pub fn plugin(app: &mut App) {
    embedded_asset!(app, "density.wgsl");
    embedded_asset!(app, "mesh.wgsl");
    app.add_plugins((
        Material2dPlugin::<DensityMaterial>::default(),
        Material2dPlugin::<MeshLayerMaterial>::default(),
    ));
}

/// Mirrors `Density` in `density.wgsl`.
#[derive(ShaderType, Debug, Clone, Copy, Default, PartialEq)]
pub struct DensityUniform {
    pub quad: Vec4,
    pub picture_area: Vec4,
    pub glow_area: Vec4,
    pub root_range: f32,
    pub contrast: f32,
    pub whitening: f32,
    pub glow: f32,
    pub opacity: f32,
    pub fade: f32,
}

#[derive(Asset, TypePath, AsBindGroup, Debug, Clone)]
pub struct DensityMaterial {
    #[uniform(0)]
    pub uniform: DensityUniform,
    #[texture(1)]
    #[sampler(2)]
    pub picture: Handle<Image>,
    #[texture(3)]
    pub glow: Handle<Image>,
}

#[derive(Asset, TypePath, AsBindGroup, Debug, Clone, Default)]
pub struct MeshLayerMaterial {
    /// The scene's own opacity, then the cross-fade's, padded to the size of a uniform.
    #[uniform(0)]
    pub opacity: Vec4,
}

fn embedded_shader(path: PathBuf) -> ShaderRef {
    AssetPath::from_path_buf(path).with_source("embedded").into()
}

/// Both shaders have their own vertex stage and give premultiplied colour, so that a glow can
/// add light without hiding what is behind it.
macro_rules! premultiplied_material {
    ($material:ty, $shader:literal) => {
        impl Material2d for $material {
            fn vertex_shader() -> ShaderRef {
                embedded_shader(embedded_path!($shader))
            }

            fn fragment_shader() -> ShaderRef {
                embedded_shader(embedded_path!($shader))
            }

            fn alpha_mode(&self) -> AlphaMode2d {
                AlphaMode2d::Blend
            }

            fn specialize(
                descriptor: &mut RenderPipelineDescriptor,
                _: &MeshVertexBufferLayoutRef,
                _: Material2dKey<Self>,
            ) -> Result<(), SpecializedMeshPipelineError> {
                descriptor.primitive.cull_mode = None;
                for target in
                    descriptor.fragment.iter_mut().flat_map(|fragment| &mut fragment.targets).flatten()
                {
                    target.blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
                }
                Ok(())
            }
        }
    };
}

premultiplied_material!(DensityMaterial, "density.wgsl");
premultiplied_material!(MeshLayerMaterial, "mesh.wgsl");
