//! The two textures of the density layer, and the upload of those that the CPU has filled.

use std::sync::Arc;

use bevy::{
    image::ImageSampler,
    math::DVec2,
    prelude::*,
    render::{
        Extract, ExtractSchedule, Render, RenderApp, RenderSystems,
        render_asset::RenderAssets,
        render_resource::{Extent3d, TextureDimension, TextureFormat},
        renderer::RenderQueue,
        texture::GpuImage,
    },
};

use crate::{
    BrightnessCurve, Lens, ShaderSupport,
    retirement::{self, DrawnImages},
};

/// Colour times weight, then the weight, scaled so that 1 is full brightness.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
/// The square root of the halo's light. Bytes are far quicker than half floats for a software driver
/// to sample, and the root keeps the faint end fine.
pub const GLOW_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// The density layer's texture is this much wider than its picture, at most.
pub const TEXTURE_MARGIN: u32 = 64;

/// How a picture texture holds its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PictureEncoding {
    HalfFloats,
    /// Bytes, each the fourth root of a value against the brightness curve's whitest weight. That is good to about a
    /// level on the screen, and halves what a draft costs to upload and to show.
    FourthRoots,
    /// Colours that are shown as they are, and cover the ground.
    SrgbColours,
    LinearColours,
}

impl PictureEncoding {
    pub fn format(self) -> TextureFormat {
        match self {
            Self::HalfFloats | Self::LinearColours => PICTURE_FORMAT,
            Self::FourthRoots => TextureFormat::Rgba8Unorm,
            Self::SrgbColours => TextureFormat::Rgba8UnormSrgb,
        }
    }
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Uploads>().add_systems(First, |mut uploads: ResMut<Uploads>| uploads.0.clear());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .add_plugins(retirement::plugin)
            .init_resource::<Uploads>()
            .add_systems(ExtractSchedule, extract_uploads)
            .add_systems(Render, write_textures.in_set(RenderSystems::PrepareResources));
    }
}

/// Where a texture's texels come from.
#[derive(Debug, Clone, PartialEq)]
pub enum Texels {
    /// Shared, so that the renderer can fill the same memory again once it has been uploaded.
    Bytes(Arc<Vec<u8>>),
    DrawnOnGpu(ShaderSupport),
}

/// A texture, and the part of the stage that it covers.
#[derive(Debug, Clone, PartialEq)]
pub struct StageTexture {
    pub texels: Texels,
    pub size: UVec2,
    /// Left, top, right and bottom, in shares of the stage's height from its middle.
    pub area: Vec4,
}

/// The area between two corners that count in pixels from the stage's top left, as a [`StageTexture`] has it.
pub fn stage_area(lens: Lens, start: DVec2, end: DVec2) -> Vec4 {
    let [start, end] =
        [start, end].map(|at| ((at - lens.size / 2.0) * DVec2::new(1.0, -1.0) / lens.size.y).as_vec2());
    Vec4::new(start.x, start.y, end.x, end.y)
}

impl StageTexture {
    pub fn blank(format: TextureFormat) -> Self {
        let size = UVec2::splat(3);
        let bytes = size.element_product() * format.block_copy_size(None).unwrap_or_default();
        let texels = Texels::Bytes(Arc::new(vec![0; bytes as usize]));
        Self { texels, size, area: Vec4::new(0.0, 1e-6, 1e-6, 0.0) }
    }

    /// Texels that are each `step` pixels wide, from `corner`, which counts from the stage's top left.
    pub fn over(lens: Lens, corner: DVec2, size: UVec2, step: usize, texels: Texels) -> Self {
        Self { texels, size, area: stage_area(lens, corner, corner + size.as_dvec2() * step as f64) }
    }

    pub fn byte_count(&self) -> usize {
        match &self.texels {
            Texels::Bytes(bytes) => bytes.len(),
            Texels::DrawnOnGpu(_) => 0,
        }
    }

    /// An image that can take these texels.
    pub fn empty_image(&self, format: TextureFormat) -> Image {
        let size = Extent3d { width: self.size.x, height: self.size.y, depth_or_array_layers: 1 };
        let mut image = Image::new_uninit(size, TextureDimension::D2, format, default());
        image.sampler = ImageSampler::linear();
        if let Texels::DrawnOnGpu(support) = self.texels {
            image.texture_descriptor.usage |= support.target_usages();
        }
        image
    }
}

/// What `density.wgsl` turns into light.
#[derive(Debug, Clone, PartialEq)]
pub struct DensityTextures {
    pub picture: StageTexture,
    pub encoding: PictureEncoding,
    pub glow: StageTexture,
    /// An area outside which both are empty, where that is less than they cover.
    pub lit: Option<Vec4>,
    pub brightness_curve: BrightnessCurve,
}

impl DensityTextures {
    /// A picture of the whole stage that has its own tone curve, and no glow.
    pub fn finished(lens: Lens, size: UVec2, texels: Texels, encoding: PictureEncoding) -> Self {
        let picture = StageTexture::over(lens, DVec2::ZERO, size, 1, texels);
        let glow = StageTexture { area: picture.area, ..StageTexture::blank(GLOW_FORMAT) };
        Self { picture, encoding, glow, lit: None, brightness_curve: BrightnessCurve::Coverage }
    }

    /// In the formats of a real picture, since a software driver compiles its shader anew for each.
    pub fn blank() -> Self {
        Self {
            picture: StageTexture::blank(PICTURE_FORMAT),
            encoding: PictureEncoding::HalfFloats,
            glow: StageTexture::blank(GLOW_FORMAT),
            lit: None,
            brightness_curve: BrightnessCurve::Coverage,
        }
    }
}

/// This frame's texels for each image. An `Image` that held them would be dropped or copied on its
/// way to the adapter, and either costs a fresh allocation in every frame.
#[derive(Resource, Default)]
pub struct Uploads(pub Vec<(AssetId<Image>, Arc<Vec<u8>>)>);

fn extract_uploads(mut extracted: ResMut<Uploads>, uploads: Extract<Res<Uploads>>) {
    extracted.0.retain(|(image, _)| uploads.0.iter().all(|(newer, _)| newer != image));
    extracted.0.extend(uploads.0.iter().cloned());
}

fn write_textures(
    mut uploads: ResMut<Uploads>,
    images: Res<RenderAssets<GpuImage>>,
    queue: Res<RenderQueue>,
    mut drawn_images: ResMut<DrawnImages>,
) {
    for (image, bytes) in uploads.0.drain(..) {
        let Some(GpuImage { texture, .. }) = drawn_images.get(image, &images) else { continue };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(bytes.len() as u32 / texture.height()),
            ..default()
        };
        queue.write_texture(texture.as_image_copy(), &bytes, layout, texture.size());
    }
}
