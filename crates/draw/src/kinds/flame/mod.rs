//! A flame on the stage.

pub mod cpu;
pub(crate) mod gpu;

use std::sync::Arc;

use bevy::{
    color::{ColorToComponents, ColorToPacked, LinearRgba, Srgba},
    math::{DAffine2, DVec2, FloatExt, UVec2, Vec4},
    tasks::{AsyncComputeTaskPool, TaskPool},
};
use fiddlehead_formats::{Original, WrittenFlame, flame};
use fiddlehead_maths::{
    Bounds,
    flame::{
        Flame, FlameCamera, FlamePicture, FlameShot,
        genome::{FlamePalette, MAX_QUALITY, PALETTE_LENGTH},
    },
};

use self::{
    cpu::FlamePainter,
    gpu::{FlamePlanner, Refusal},
};
use super::{ROUGH_SAMPLES, thumbnail_samples};
use crate::{DensityUpdate, FigureKind, GpuStatus, Lens, Needs, PaintOrder, PainterSlot, Palette, Route};

/// A flame with its name.
#[derive(Debug, Clone)]
pub struct NamedFlame {
    pub flame: Arc<Flame>,
    pub title: String,
    pub artist: Option<String>,
    /// `None` for one of our own.
    pub original: Option<Original>,
}

impl NamedFlame {
    /// A changed form of this flame as a file.
    pub fn saved(&self, flame: &Flame) -> WrittenFlame {
        flame::save(flame, &self.title, self.artist.as_deref(), self.original.as_ref())
    }
}

/// A fractal flame. Leave its count and its pose out of the figure's key, so that its samples can be kept.
#[derive(Debug, Clone)]
pub struct FlameCloud {
    /// In its present pose.
    pub shown: NamedFlame,
    /// The seconds for which it has moved, at full speed. While this stays the same, so does the flame.
    pub pose: f64,
    /// A later pose, which may need a shader of its own.
    pub upcoming: Option<Arc<Flame>>,
    /// While this palette is chosen, the flame keeps its own colours.
    pub own_palette: Option<Arc<Palette>>,
    /// The samples in the picture by now, and in the finished one.
    pub count: u64,
    pub final_count: u64,
    pub seed: u64,
}

/// From a flame's plane to the model. There its camera sees a height of 1 round the origin, and y points up.
pub fn to_model(camera: FlameCamera) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(1.0, -1.0) / f64::from(camera.size.y)) * camera.to_pixels()
}

/// A palette that stands for a flame's own colours.
pub fn own_palette(flame: &Flame) -> Palette {
    const STOPS: u32 = 16;

    let colour = |colour: bevy::math::DVec3| {
        Srgba::from_u8_array_no_alpha((colour * 256.0).to_array().map(|level| level as u8))
    };
    let stop = |stop: u32| colour(flame.palette.at((f64::from(stop) + 0.5) / f64::from(STOPS)).truncate());
    Palette::new("the flame's own".into(), colour(flame.tone.background), (0..STOPS).map(stop).collect())
}

impl FigureKind for FlameCloud {
    fn needs(&self) -> Needs {
        Needs::Compute
    }

    fn paint(self: Arc<Self>, painter: &mut PainterSlot, order: &mut PaintOrder) -> DensityUpdate {
        let PaintOrder { request, key, live, .. } = *order;
        // On the adapter's route, the CPU has only a flame that is too large for a shader.
        let is_on_cpu = painter.peek::<FlamePainter>().is_some_and(|painter| painter.has_content_of(key));
        if let Some(device) = order.device.filter(|_| order.route == Route::Adapter && !is_on_cpu) {
            match painter.get::<FlamePlanner>().plan(device, &self, key, request, live, order.stats) {
                Ok(jobs) => return order.queue(jobs),
                Err(Refusal::TooLarge) => {}
                Err(Refusal::Failed(error)) => {
                    order.channel.set_status(GpuStatus::Failed(error));
                    return DensityUpdate::default();
                }
            }
        }
        DensityUpdate::painted(painter.get::<FlamePainter>().render(&self, key, request, order.stats))
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn stands_still(&self) -> bool {
        self.pose == 0.0
    }

    fn thumbnail(&self, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        let count = self.count.min(thumbnail_samples(lens));
        let mut cloud = Self { count, final_count: count, ..self.clone() };
        let flame = Arc::make_mut(&mut cloud.shown.flame);
        // Its blur is given in pixels of a far larger picture.
        let share = (lens.size.y / f64::from(flame.camera.size.y)).min(1.0);
        (flame.supersample, flame.estimator) =
            (1, flame.estimator.limited_to(flame.estimator.radius * share));
        let pixels =
            cpu::painted(&cloud, lens, palette, AsyncComputeTaskPool::get_or_init(TaskPool::default));
        Some(pixels.into_iter().map(|pixel| linear(pixel).with_w(1.0)).collect())
    }

    fn light(&self, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<Vec4>> {
        let mut flame = self.seen(lens, palette);
        (flame.supersample, flame.estimator.radius) = (1, 0.0);
        let pixel =
            |pixel: Vec4| (pixel.truncate() / pixel.max_element().max(1e-3)).extend(pixel.w * pixel.w);
        let shot = FlameShot { samples: self.count.min(ROUGH_SAMPLES), ..self.shot(lens) };
        Some(FlamePicture::painted(&flame, shot).into_iter().map(linear).map(pixel).collect())
    }
}

pub(crate) fn linear(pixel: [u8; 4]) -> Vec4 {
    LinearRgba::from(Srgba::from_u8_array(pixel)).to_vec4()
}

impl FlameCloud {
    pub(crate) fn shot(&self, lens: Lens) -> FlameShot {
        let size = lens.size.round().max(DVec2::ONE);
        let to_stage =
            DAffine2::from_scale_angle_translation(DVec2::new(1.0, -1.0) * lens.scale, 0.0, size / 2.0);
        let to_pixels =
            to_stage * DAffine2::from_translation(-lens.center) * to_model(self.shown.flame.camera);
        FlameShot { size: size.as_uvec2(), to_pixels, samples: self.final_count, seed: self.seed }
    }

    /// The most pixels by which the estimator blurs a picture of so many samples. The first points are crisp.
    pub(crate) fn widest_blur(&self, samples: u64, lens: Lens) -> f64 {
        /// In line units.
        const POINT_RADIUS: f64 = 1.5;

        let done = if self.pose > 0.0 { 1.0 } else { samples as f64 / self.final_count as f64 };
        let point = POINT_RADIUS * lens.line_unit();
        if done < 1.0 { point.lerp(self.shown.flame.estimator.radius, done.sqrt()) } else { f64::INFINITY }
    }

    /// A grid of points in `room`, each with the share of its light that comes from points that this map has just moved.
    pub fn shares_of_map(&self, index: usize, room: Bounds) -> Vec<(DVec2, f32)> {
        const PIXELS: f64 = 60_000.0;
        const SAMPLES: u64 = 800_000;
        /// A pixel's cover follows the logarithm of its density, and this power roughly undoes that.
        const CONTRAST: i32 = 4;

        let size = (room.size() * (PIXELS / room.size().element_product()).sqrt()).round().max(DVec2::ONE);
        let lens = Lens::fitting(room, size, size);
        let shot = FlameShot { samples: SAMPLES, ..self.shot(lens) };
        let mut flame = (*self.shown.flame).clone();
        (flame.supersample, flame.estimator) = (1, flame.estimator.limited_to(3.0));
        // Where both pictures were fully covered, every map would seem to have all the light.
        (flame.tone.brightness, flame.tone.gamma) = (flame.tone.brightness / 16.0, 4.0);
        let whole = FlamePicture::painted(&flame, shot);
        flame
            .maps
            .iter_mut()
            .enumerate()
            .filter(|(other, _)| *other != index)
            .for_each(|(_, map)| map.opacity = 0.0);
        let own = FlamePicture::painted(&flame, shot);
        let share = |pixel: usize| {
            (f32::from(own[pixel][3]) / f32::from(whole[pixel][3].max(8))).min(1.0).powi(CONTRAST)
        };
        let in_model = |pixel: usize| {
            let width = shot.size.x as usize;
            let from_corner = DVec2::new((pixel % width) as f64, (pixel / width) as f64) + 0.5;
            lens.center + (from_corner - size / 2.0) * DVec2::new(1.0, -1.0) / lens.scale
        };
        (0..own.len()).map(|pixel| (in_model(pixel), share(pixel))).collect()
    }

    /// The finished picture as a flame file.
    pub fn written(&self, lens: Lens, palette: &Palette) -> WrittenFlame {
        let (shot, mut flame) = (self.shot(lens), self.seen(lens, palette));
        let size = shot.size.as_dvec2();
        flame.camera = FlameCamera {
            size: shot.size,
            center: to_model(flame.camera).inverse().transform_point2(lens.center),
            scale: shot.to_pixels.x_axis.length() / flame.camera.zoom.exp2(),
            ..flame.camera
        };
        let quality = self.final_count as f64 / size.element_product() / (2.0 * flame.camera.zoom).exp2();
        flame.quality = ((quality * 1e3).round() / 1e3).clamp(1e-3, MAX_QUALITY);
        self.shown.saved(&flame)
    }

    /// The same with the size and the quality that the flame came with. `lens_for` gives the view on a stage of a size.
    pub fn written_as_it_came(
        &self,
        lens_for: impl FnOnce(UVec2) -> Lens,
        palette: &Palette,
    ) -> WrittenFlame {
        let Flame { camera, quality, .. } = *self.shown.flame;
        // As in flam3, a zoom takes more samples.
        let samples = quality * camera.size.as_dvec2().element_product() * (2.0 * camera.zoom).exp2();
        Self { final_count: samples.round() as u64, ..self.clone() }.written(lens_for(camera.size), palette)
    }

    /// The flame in the colours of a palette, from where the viewer has orbited to.
    pub(crate) fn seen(&self, lens: Lens, palette: &Palette) -> Flame {
        /// The start of a palette is too dark for smoke.
        const MIN_TONE: f32 = 0.12;

        let mut flame = (*self.shown.flame).clone();
        flame.camera.space = flame.camera.space.map(|space| space.orbited(lens.orbit));
        if self.own_palette.as_ref().is_none_or(|own| !palette.colour_list().eq(own.colour_list())) {
            let tone = |index: usize| MIN_TONE + (1.0 - MIN_TONE) * index as f32 / PALETTE_LENGTH as f32;
            let colours = (0..PALETTE_LENGTH)
                .map(|index| Srgba::from(palette.at(tone(index))).to_vec4().as_dvec4())
                .collect();
            (flame.palette, flame.grading.gradient) = (FlamePalette { colours, is_smooth: true }, None);
            // The tone curve multiplies by 256, and rounds down.
            flame.tone.background = palette
                .colours()
                .0
                .to_u8_array_no_alpha()
                .map(|level| (f64::from(level) + 0.5) / 256.0)
                .into();
        }
        flame
    }
}
