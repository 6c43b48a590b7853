//! Hands the display list to a renderer, and says which layers have changed.

use bevy::prelude::*;

use super::{
    cpu::CpuRenderer,
    mesh::MeshBuilder,
    pen::Pen,
    request::{PictureKey, RenderRequest, RenderStats},
    textures::DensityTextures,
};

#[derive(Resource, Default)]
pub struct Renderer {
    cpu: CpuRenderer,
    has_density: bool,
    meshed: Option<PictureKey>,
}

impl Renderer {
    /// Whether the full picture is showing.
    pub fn is_finished(&self) -> bool {
        !self.has_density || self.cpu.is_finished()
    }

    /// The mesh layer's triangles, if they have to change.
    pub(super) fn mesh(&mut self, request: &RenderRequest) -> Option<Mesh> {
        let key = request.mesh_key();
        if std::mem::replace(&mut self.meshed, key) == key {
            return None;
        }
        let mut builder = MeshBuilder::new();
        if let Some(layer) = &request.list.mesh {
            (layer.drawing)(&mut Pen::new(request.lens, request.palette, &mut builder));
        }
        Some(builder.into_mesh())
    }

    /// The density layer's textures, if they have to change.
    pub(super) fn density(
        &mut self,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<DensityTextures> {
        let had_density = std::mem::replace(&mut self.has_density, request.list.density.is_some());
        let Some(layer) = &request.list.density else {
            self.cpu.forget();
            return had_density.then(DensityTextures::blank);
        };
        self.cpu.render(layer, request, stats)
    }
}
