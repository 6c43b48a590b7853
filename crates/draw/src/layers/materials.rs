//! The materials of the two layers, and their shaders compiled into the binary.

use bevy::{
    asset::{load_internal_asset, uuid_handle},
    mesh::MeshVertexBufferLayoutRef,
    prelude::*,
    render::render_resource::{
        AsBindGroup, BlendState, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    },
    shader::ShaderRef,
    sprite_render::{AlphaMode2d, Material2d, Material2dKey, Material2dPlugin},
};

const DENSITY_SHADER: Handle<Shader> = uuid_handle!("4b4f3e0e-6703-4318-ac0d-bbd872c8332b");
const MESH_SHADER: Handle<Shader> = uuid_handle!("cab28461-5aea-4d46-9acc-c7972f76a1d0");

pub fn plugin(app: &mut App) {
    // An app with no renderer has no shaders.
    if app.world().contains_resource::<Assets<Shader>>() {
        load_internal_asset!(app, DENSITY_SHADER, "../../assets/shaders/density.wgsl", Shader::from_wgsl);
        load_internal_asset!(app, MESH_SHADER, "../../assets/shaders/mesh.wgsl", Shader::from_wgsl);
    }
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
    pub placing: Vec4,
}

/// Mirrors `MeshLayer` in `mesh.wgsl`.
#[derive(ShaderType, Debug, Clone, Copy, Default, PartialEq)]
pub struct MeshUniform {
    pub opacity: f32,
    pub fade: f32,
    pub placing: Vec4,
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
    #[uniform(0)]
    pub uniform: MeshUniform,
}

/// Our shaders give premultiplied colour, so that a glow can add light without hiding what is behind it.
pub(super) fn premultiply(descriptor: &mut RenderPipelineDescriptor) {
    descriptor.primitive.cull_mode = None;
    for target in descriptor.fragment.iter_mut().flat_map(|fragment| &mut fragment.targets).flatten() {
        target.blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    }
}

/// For a shader with a vertex stage of its own.
macro_rules! premultiplied_material {
    ($material:ty, $shader:expr) => {
        impl Material2d for $material {
            fn vertex_shader() -> ShaderRef {
                $shader.into()
            }

            fn fragment_shader() -> ShaderRef {
                $shader.into()
            }

            fn alpha_mode(&self) -> AlphaMode2d {
                AlphaMode2d::Blend
            }

            fn specialize(
                descriptor: &mut RenderPipelineDescriptor,
                _: &MeshVertexBufferLayoutRef,
                _: Material2dKey<Self>,
            ) -> Result<(), SpecializedMeshPipelineError> {
                premultiply(descriptor);
                Ok(())
            }
        }
    };
}

premultiplied_material!(DensityMaterial, DENSITY_SHADER);
premultiplied_material!(MeshLayerMaterial, MESH_SHADER);
