//! The two materials, and their shaders compiled into the binary.

use bevy::{
    asset::uuid_handle,
    mesh::MeshVertexBufferLayoutRef,
    prelude::*,
    render::render_resource::{
        AsBindGroup, BlendState, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    },
    shader::{Shader, ShaderRef},
    sprite_render::{AlphaMode2d, Material2d, Material2dKey, Material2dPlugin},
};

const DENSITY_SHADER: Handle<Shader> = uuid_handle!("5f0c1a52-7d0e-4b55-9f3b-2a6f1d1ddc01");
const MESH_SHADER: Handle<Shader> = uuid_handle!("5f0c1a52-7d0e-4b55-9f3b-2a6f1d1ddc02");

pub fn plugin(app: &mut App) {
    app.add_plugins((
        Material2dPlugin::<DensityMaterial>::default(),
        Material2dPlugin::<MeshLayerMaterial>::default(),
    ));
    // An app with no renderer has no shaders.
    if let Some(mut shaders) = app.world_mut().get_resource_mut::<Assets<Shader>>() {
        for (handle, source, name) in [
            (DENSITY_SHADER, include_str!("../../../assets/shaders/density.wgsl"), "fiddlehead/density.wgsl"),
            (MESH_SHADER, include_str!("../../../assets/shaders/mesh.wgsl"), "fiddlehead/mesh.wgsl"),
        ] {
            shaders.insert(&handle, Shader::from_wgsl(source, name)).expect("a UUID handle is always valid");
        }
    }
}

/// Mirrors `Density` in `density.wgsl`.
#[derive(ShaderType, Debug, Clone, Copy, Default, PartialEq)]
pub struct DensityUniform {
    pub quad: Vec4,
    pub picture_area: Vec4,
    pub glow_area: Vec4,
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

/// Both shaders have their own vertex stage and give premultiplied colour, so that a glow can
/// add light without hiding what is behind it.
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

premultiplied_material!(DensityMaterial, DENSITY_SHADER);
premultiplied_material!(MeshLayerMaterial, MESH_SHADER);
