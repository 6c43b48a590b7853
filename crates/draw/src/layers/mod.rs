//! The two entities that show a scene: the density layer, and the mesh layer above it.

pub mod flight;
mod materials;

use bevy::{
    asset::RenderAssetUsages,
    camera::visibility::{NoFrustumCulling, RenderLayers},
    ecs::system::SystemParam,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::render_resource::TextureFormat,
};

use self::materials::{DensityMaterial, DensityUniform, MeshLayerMaterial, MeshUniform};
use crate::{
    BrightnessCurve, DensityTextures, GpuChannel, JobQueue, Lens, Needs, Palette, Pen, PictureEncoding,
    RenderRequest, RenderStats, Renderer, StageTexture, Texels,
    gpu::job::QueuedJob,
    marks::mesh::MeshBuilder,
    textures::{GLOW_FORMAT, PICTURE_FORMAT, Uploads},
};

/// The strength of the halo on a dark ground.
const GLOW: f32 = 0.19;
/// How soon the densest parts turn white on a dark ground.
const WHITENING: f32 = 0.7;

pub fn plugin(app: &mut App) {
    app.init_resource::<Dimming>().add_plugins((materials::plugin, flight::plugin)).add_systems(
        Startup,
        |mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>| {
            commands
                .insert_resource(SlabReservation { _mesh: meshes.add(MeshBuilder::default().into_mesh()) });
        },
    );
}

/// Bevy frees a slab of mesh memory with its last mesh. Without this one, replacing the mesh layer
/// would free and make a slab in every frame.
#[derive(Resource)]
struct SlabReservation {
    _mesh: Handle<Mesh>,
}

/// The share of its light that everything on the stage keeps.
#[derive(Resource, Debug, Clone, Copy)]
pub struct Dimming(pub f32);

impl Default for Dimming {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Dimming {
    /// For a picture that is to look this bright, from 0 to 1.
    pub fn to_apparent(brightness: f32) -> Self {
        Self(Srgba::gamma_function(brightness))
    }
}

/// What a transition does to a picture.
#[derive(Debug, Clone, Copy)]
pub struct Appearance {
    pub opacity: f32,
    /// About the middle of the stage.
    pub scale: f32,
    pub iris: Option<Iris>,
}

impl Appearance {
    pub fn faded(opacity: f32) -> Self {
        Self { opacity, scale: 1.0, iris: None }
    }
}

/// Hides all within a circle round the middle of the stage, or all beyond it. The radii are in short sides, and the
/// picture fades between them.
#[derive(Debug, Clone, Copy)]
pub struct Iris {
    pub hidden_at: f32,
    pub shown_at: f32,
}

/// The assets behind a scene's picture. They are freed with the last entity that holds them.
#[derive(Component, Clone)]
pub struct Layers {
    quad: Handle<Mesh>,
    density_material: Handle<DensityMaterial>,
    mesh: Handle<Mesh>,
    mesh_material: Handle<MeshLayerMaterial>,
}

impl Layers {
    /// How far the mesh layer lies in front of the density layer.
    pub const MESH_DEPTH: f32 = 0.5;

    /// An entity that shows these layers in front of all those at a lower whole `depth`.
    pub fn shown_at(&self, depth: f32, render_layers: &RenderLayers) -> impl Bundle + use<> {
        let Self { quad, density_material, mesh, mesh_material } = self.clone();
        (
            self.clone(),
            Transform::from_xyz(0.0, 0.0, depth),
            Visibility::Visible,
            children![
                (
                    Name::new("Density layer"),
                    render_layers.clone(),
                    Mesh2d(quad),
                    MeshMaterial2d(density_material),
                    NoFrustumCulling
                ),
                (
                    Name::new("Mesh layer"),
                    render_layers.clone(),
                    Mesh2d(mesh),
                    MeshMaterial2d(mesh_material),
                    NoFrustumCulling,
                    Transform::from_xyz(0.0, 0.0, Self::MESH_DEPTH)
                ),
            ],
        )
    }
}

#[derive(SystemParam)]
pub struct LayerAssets<'w> {
    meshes: ResMut<'w, Assets<Mesh>>,
    images: ResMut<'w, Assets<Image>>,
    density_materials: ResMut<'w, Assets<DensityMaterial>>,
    mesh_materials: ResMut<'w, Assets<MeshLayerMaterial>>,
    uploads: ResMut<'w, Uploads>,
    jobs: ResMut<'w, JobQueue>,
    pub stats: ResMut<'w, RenderStats>,
    dimming: Res<'w, Dimming>,
    channel: Res<'w, GpuChannel>,
}

impl LayerAssets<'_> {
    pub fn create(&mut self) -> Layers {
        let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0f32, 1.0, 0.0]];
        let quad = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, corners)
            .with_inserted_indices(Indices::U32(vec![0, 1, 2, 0, 2, 3]));
        let blank = DensityTextures::blank();
        let picture = self.images.add(blank.picture.empty_image(PICTURE_FORMAT));
        let glow = self.images.add(blank.glow.empty_image(GLOW_FORMAT));
        Layers {
            quad: self.meshes.add(quad),
            density_material: self.density_materials.add(DensityMaterial {
                uniform: default(),
                picture,
                glow,
            }),
            mesh: self.meshes.add(MeshBuilder::default().into_mesh()),
            mesh_material: self.mesh_materials.add(MeshLayerMaterial::default()),
        }
    }

    /// Brings the layers up to date with the display list, uploading only a layer that has changed.
    pub fn update(&mut self, layers: &Layers, renderer: &mut Renderer, request: &RenderRequest) {
        if let Some(mesh) = renderer.mesh(request) {
            self.show_mesh(layers, mesh);
        }
        let update = renderer.density(request, &self.channel, &mut self.stats);
        if let Some(textures) = update.textures {
            self.show_density(layers, textures, request);
        }
        if let Some(material) = self.density_materials.get(&layers.density_material) {
            let picture = material.picture.id();
            let glow = material.glow.id();
            let needs_adapter =
                request.list.density.as_ref().is_some_and(|layer| layer.figure.needs() == Needs::Adapter);
            self.jobs.0.extend(update.jobs.into_iter().map(|job| QueuedJob {
                job,
                picture,
                glow,
                needs_adapter,
            }));
        }
        if let Some(layer) = &request.list.mesh {
            self.change_mesh(layers, |uniform| uniform.opacity = layer.opacity);
        }
        if let Some(layer) = &request.list.density {
            self.change_density(layers, |uniform| uniform.opacity = layer.opacity);
        }
    }

    /// `short_side` is the stage's, in pixels.
    pub fn set_appearance(
        &mut self,
        layers: &Layers,
        Appearance { opacity, scale, iris }: Appearance,
        short_side: f32,
    ) {
        let [in_middle, per_side] = iris.map_or([1.0, 0.0], |Iris { hidden_at, shown_at }| {
            [-hidden_at, 1.0].map(|number| number / (shown_at - hidden_at))
        });
        let placing = Vec4::new(scale, in_middle, per_side / short_side, self.dimming.0);
        self.change_mesh(layers, |uniform| (uniform.fade, uniform.placing) = (opacity, placing));
        self.change_density(layers, |uniform| (uniform.fade, uniform.placing) = (opacity, placing));
    }

    pub fn add_mesh(&mut self, mesh: Mesh) -> Handle<Mesh> {
        self.stats.uploaded_bytes += mesh.get_vertex_buffer_size();
        self.meshes.add(mesh)
    }

    /// Replaces the mesh layer with a drawing that is on no display list.
    pub fn draw_on_mesh(
        &mut self,
        layers: &Layers,
        lens: Lens,
        palette: &Palette,
        drawing: impl FnOnce(&mut Pen),
    ) {
        let mut builder = MeshBuilder::default();
        drawing(&mut Pen::new(lens, palette, &mut builder));
        self.show_mesh(layers, builder.into_mesh());
        self.change_mesh(layers, |uniform| uniform.opacity = 1.0);
    }

    fn show_mesh(&mut self, layers: &Layers, mesh: Mesh) {
        self.stats.uploaded_bytes +=
            mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len);
        replace(&mut self.meshes, &layers.mesh, mesh);
    }

    fn show_density(&mut self, layers: &Layers, textures: DensityTextures, request: &RenderRequest) {
        let DensityTextures { picture, encoding, glow, lit, brightness_curve } = textures;
        // Changing the material also makes it pick up an image whose size has changed.
        let Some(mut material) = self.density_materials.get_mut(&layers.density_material) else { return };
        let height = request.lens.size.y as f32;
        let is_dark = request.palette.is_dark();
        let covered = if is_dark { glow.area } else { picture.area };
        let [left, top, right, bottom] = lit.unwrap_or(covered).to_array();
        material.uniform = DensityUniform {
            quad: Vec4::new(
                left.max(covered.x),
                top.min(covered.y),
                right.min(covered.z),
                bottom.max(covered.w),
            ) * height,
            picture_area: picture.area * height,
            glow_area: glow.area * height,
            root_range: match encoding {
                PictureEncoding::HalfFloats => 0.0,
                PictureEncoding::FourthRoots => brightness_curve.whitest(),
                PictureEncoding::SrgbColours | PictureEncoding::LinearColours => -1.0,
            },
            contrast: brightness_curve.contrast(),
            whitening: if is_dark && brightness_curve != BrightnessCurve::Coverage { WHITENING } else { 0.0 },
            glow: if is_dark { GLOW } else { 0.0 },
            ..material.uniform
        };
        let images = [material.picture.clone(), material.glow.clone()];
        drop(material);
        self.fill(&images[0], picture, encoding.format());
        self.fill(&images[1], glow, GLOW_FORMAT);
    }

    /// Makes an image fit a texture, and uploads any texels that the CPU has made.
    fn fill(&mut self, image: &Handle<Image>, texture: StageTexture, format: TextureFormat) {
        let wanted = texture.empty_image(format);
        if self.images.get(image).is_none_or(|image| image.texture_descriptor != wanted.texture_descriptor) {
            replace(&mut self.images, image, wanted);
        }
        self.stats.uploaded_bytes += texture.byte_count();
        if let Texels::Bytes(bytes) = texture.texels {
            self.uploads.0.push((image.id(), bytes));
        }
    }

    fn change_density(&mut self, layers: &Layers, change: impl FnOnce(&mut DensityUniform)) {
        if let Some(mut material) = self.density_materials.get_mut(&layers.density_material) {
            let mut uniform = material.uniform;
            change(&mut uniform);
            if uniform != material.uniform {
                material.uniform = uniform;
            }
        }
    }

    fn change_mesh(&mut self, layers: &Layers, change: impl FnOnce(&mut MeshUniform)) {
        if let Some(mut material) = self.mesh_materials.get_mut(&layers.mesh_material) {
            let mut uniform = material.uniform;
            change(&mut uniform);
            if uniform != material.uniform {
                material.uniform = uniform;
            }
        }
    }
}

fn replace<A: Asset>(assets: &mut Assets<A>, handle: &Handle<A>, asset: A) {
    assets.insert(handle, asset).expect("a strong handle keeps its slot");
}
