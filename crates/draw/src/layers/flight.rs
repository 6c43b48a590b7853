//! The entity that shows a flight of points.

use bevy::{
    asset::{load_internal_asset, uuid_handle},
    camera::visibility::NoFrustumCulling,
    ecs::system::SystemParam,
    mesh::MeshVertexBufferLayoutRef,
    prelude::*,
    render::render_resource::{
        AsBindGroup, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError,
    },
    shader::ShaderRef,
    sprite_render::{AlphaMode2d, Material2d, Material2dKey, Material2dPlugin},
};

use super::materials::premultiply;
use crate::{
    Dimming,
    transition::flight::{COLOURS, ENDS},
};

const FLIGHT_SHADER: Handle<Shader> = uuid_handle!("0d0c6f0b-52f4-4f43-9a7e-5b1f3c8e2a61");

pub(super) fn plugin(app: &mut App) {
    if app.world().contains_resource::<Assets<Shader>>() {
        load_internal_asset!(app, FLIGHT_SHADER, "../../assets/shaders/flight.wgsl", Shader::from_wgsl);
    }
    app.add_plugins(Material2dPlugin::<FlightMaterial>::default());
}

/// Mirrors `Flight` in `flight.wgsl`.
#[derive(ShaderType, Debug, Clone, Default)]
struct FlightUniform {
    progress: f32,
    opacity: f32,
    short_side: f32,
    swirl: f32,
    tint: Vec4,
}

#[derive(Asset, TypePath, AsBindGroup, Debug, Clone, Default)]
pub struct FlightMaterial {
    #[uniform(0)]
    uniform: FlightUniform,
}

impl Material2d for FlightMaterial {
    fn vertex_shader() -> ShaderRef {
        FLIGHT_SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        FLIGHT_SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode2d {
        AlphaMode2d::Blend
    }

    fn specialize(
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        _: Material2dKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let attributes = [(Mesh::ATTRIBUTE_POSITION, 0), (ENDS, 1), (COLOURS, 2)];
        let attributes = attributes.map(|(attribute, location)| attribute.at_shader_location(location));
        descriptor.vertex.buffers = vec![layout.0.get_layout(&attributes)?];
        premultiply(descriptor);
        Ok(())
    }
}

/// How a flight stands in one frame. All but the last are from 0 to 1.
#[derive(Debug, Clone, Copy)]
pub struct FlightState {
    pub progress: f32,
    pub opacity: f32,
    /// How far the points stray from the straight way.
    pub swirl: f32,
    /// Of the stage, in pixels.
    pub short_side: f32,
}

/// Its assets are freed with the last entity that holds them.
pub struct FlightLayer(Handle<FlightMaterial>);

#[derive(SystemParam)]
pub struct FlightAssets<'w> {
    materials: ResMut<'w, Assets<FlightMaterial>>,
    dimming: Res<'w, Dimming>,
}

impl FlightAssets<'_> {
    /// Also returns what shows it on an entity.
    pub fn create(&mut self, mesh: Handle<Mesh>) -> (FlightLayer, impl Bundle + use<>) {
        let material = self.materials.add(FlightMaterial::default());
        (FlightLayer(material.clone()), (Mesh2d(mesh), MeshMaterial2d(material), NoFrustumCulling))
    }

    pub fn update(
        &mut self,
        layer: &FlightLayer,
        FlightState { progress, opacity, swirl, short_side }: FlightState,
    ) {
        if let Some(mut material) = self.materials.get_mut(&layer.0) {
            let tint = Vec3::splat(self.dimming.0).extend(1.0);
            material.uniform = FlightUniform { progress, opacity, short_side, swirl, tint };
        }
    }
}
