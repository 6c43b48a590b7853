//! The two entities that show a scene: the canvas, and the ink above it.

use bevy::{
    asset::RenderAssetUsages,
    camera::visibility::NoFrustumCulling,
    ecs::system::SystemParam,
    image::ImageSampler,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension},
};

use super::{
    ink::Ink,
    materials::{CanvasMaterial, CanvasUniform, InkMaterial},
    plate::{Plate, Texels, Tone},
    studio::{Sitting, Studio},
};

/// The strength of the halo on a dark ground.
const GLOW: f32 = 0.19;
/// How soon the densest parts burn toward white on a dark ground.
pub(super) const WHITENING: f32 = 0.7;

/// The assets behind a scene's picture. They are freed with the last entity that holds them.
#[derive(Component, Clone)]
pub struct Layers {
    quad: Handle<Mesh>,
    canvas: Handle<CanvasMaterial>,
    lines: Handle<Mesh>,
    ink: Handle<InkMaterial>,
}

impl Layers {
    /// An entity that shows these layers in front of all those at a lower whole `depth`.
    pub fn shown_at(&self, depth: f32) -> impl Bundle + use<> {
        let Self { quad, canvas, lines, ink } = self.clone();
        (
            self.clone(),
            Transform::from_xyz(0.0, 0.0, depth),
            Visibility::Visible,
            children![
                (Mesh2d(quad), MeshMaterial2d(canvas), NoFrustumCulling),
                (Mesh2d(lines), MeshMaterial2d(ink), NoFrustumCulling, Transform::from_xyz(0.0, 0.0, 0.5)),
            ],
        )
    }
}

/// Bytes handed to the graphics adapter since the start.
#[derive(Resource, Debug, Default)]
pub struct Uploaded(pub usize);

#[derive(SystemParam)]
pub struct LayerAssets<'w> {
    meshes: ResMut<'w, Assets<Mesh>>,
    images: ResMut<'w, Assets<Image>>,
    canvases: ResMut<'w, Assets<CanvasMaterial>>,
    inks: ResMut<'w, Assets<InkMaterial>>,
    uploaded: ResMut<'w, Uploaded>,
}

impl LayerAssets<'_> {
    pub fn create(&mut self) -> Layers {
        let corners = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0f32, 1.0, 0.0]];
        let quad = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, corners)
            .with_inserted_indices(Indices::U32(vec![0, 1, 2, 0, 2, 3]));
        let (picture, glow) =
            (self.images.add(image(Texels::blank_picture())), self.images.add(image(Texels::blank())));
        Layers {
            quad: self.meshes.add(quad),
            canvas: self.canvases.add(CanvasMaterial { uniform: default(), picture, glow }),
            lines: self.meshes.add(Ink::new().into_mesh()),
            ink: self.inks.add(InkMaterial::default()),
        }
    }

    /// Brings the layers up to date with the easel, uploading only a layer that has changed.
    pub fn update(&mut self, layers: &Layers, studio: &mut Studio, sitting: &Sitting) {
        if let Some(mesh) = studio.sketch(sitting) {
            self.uploaded.0 +=
                mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len);
            replace(&mut self.meshes, &layers.lines, mesh);
        }
        if let Some(plate) = studio.paint(sitting) {
            self.show_plate(layers, plate, sitting);
        }
        if let Some(sketch) = &sitting.easel.sketch {
            self.change_ink(layers, |opacity| opacity.x = sketch.opacity);
        }
        if let Some(painting) = &sitting.easel.painting {
            self.change_canvas(layers, |uniform| uniform.opacity = painting.opacity);
        }
    }

    /// Sets how much of the layers shows during a cross-fade.
    pub fn fade(&mut self, layers: &Layers, fade: f32) {
        self.change_ink(layers, |opacity| opacity.y = fade);
        self.change_canvas(layers, |uniform| uniform.fade = fade);
    }

    fn show_plate(&mut self, layers: &Layers, Plate { picture, glow, tone }: Plate, sitting: &Sitting) {
        // Changing the material also makes it pick up an image whose size has changed.
        let Some(mut material) = self.canvases.get_mut(&layers.canvas) else { return };
        let (height, is_dark) = (sitting.lens.size.y as f32, sitting.palette.is_dark());
        material.uniform = CanvasUniform {
            quad: if is_dark { glow.area } else { picture.area } * height,
            picture_area: picture.area * height,
            glow_area: glow.area * height,
            contrast: tone.contrast(),
            whitening: if is_dark && tone != Tone::Coverage { WHITENING } else { 0.0 },
            glow: if is_dark { GLOW } else { 0.0 },
            ..material.uniform
        };
        self.uploaded.0 += picture.bytes.len() + glow.bytes.len();
        replace(&mut self.images, &material.picture, image(picture));
        replace(&mut self.images, &material.glow, image(glow));
    }

    fn change_canvas(&mut self, layers: &Layers, change: impl FnOnce(&mut CanvasUniform)) {
        if let Some(mut material) = self.canvases.get_mut(&layers.canvas) {
            let mut uniform = material.uniform;
            change(&mut uniform);
            if uniform != material.uniform {
                material.uniform = uniform;
            }
        }
    }

    fn change_ink(&mut self, layers: &Layers, change: impl FnOnce(&mut Vec4)) {
        if let Some(mut material) = self.inks.get_mut(&layers.ink) {
            let mut opacity = material.opacity;
            change(&mut opacity);
            if opacity != material.opacity {
                material.opacity = opacity;
            }
        }
    }
}

fn replace<A: Asset>(assets: &mut Assets<A>, handle: &Handle<A>, asset: A) {
    assets.insert(handle, asset).expect("a strong handle keeps its slot");
}

fn image(Texels { bytes, format, size, .. }: Texels) -> Image {
    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    let mut image = Image::new(size, TextureDimension::D2, bytes, format, RenderAssetUsages::RENDER_WORLD);
    image.sampler = ImageSampler::linear();
    image
}
