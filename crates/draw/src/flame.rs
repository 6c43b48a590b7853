//! A flame on the stage.

use std::sync::Arc;

use bevy::{
    color::{ColorToComponents, ColorToPacked, Srgba},
    math::{DAffine2, DVec2, FloatExt, UVec2},
};
use fiddlehead_formats::flame::{self, WrittenFlame};
use fiddlehead_maths::{
    flame::{
        genome::{Flame, FlameCamera, FlamePalette, MAX_QUALITY, PALETTE_LENGTH},
        picture::{FlamePicture, FlameShot},
    },
    geometry::Bounds,
};

use super::{camera::lens::Lens, palette::Palette};

/// A flame with its name.
#[derive(Debug, Clone)]
pub struct NamedFlame {
    pub flame: Arc<Flame>,
    pub title: String,
    pub artist: Option<String>,
}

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

impl FlameCloud {
    pub(super) fn shot(&self, lens: Lens) -> FlameShot {
        let size = lens.size.round().max(DVec2::ONE);
        let to_stage =
            DAffine2::from_scale_angle_translation(DVec2::new(1.0, -1.0) * lens.scale, 0.0, size / 2.0);
        let to_pixels =
            to_stage * DAffine2::from_translation(-lens.center) * to_model(self.shown.flame.camera);
        FlameShot { size: size.as_uvec2(), to_pixels, samples: self.final_count, seed: self.seed }
    }

    /// The most pixels by which the estimator blurs a picture of so many samples. The first points are crisp.
    pub(super) fn widest_blur(&self, samples: u64, lens: Lens) -> f64 {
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
        let (shot, mut flame) = (self.shot(lens), self.coloured(palette));
        let size = shot.size.as_dvec2();
        flame.camera = FlameCamera {
            size: shot.size,
            center: to_model(flame.camera).inverse().transform_point2(lens.center),
            scale: shot.to_pixels.x_axis.length() / flame.camera.zoom.exp2(),
            zoom: flame.camera.zoom,
            degrees: flame.camera.degrees,
        };
        let quality = self.final_count as f64 / size.element_product() / (2.0 * flame.camera.zoom).exp2();
        flame.quality = ((quality * 1e3).round() / 1e3).clamp(1e-3, MAX_QUALITY);
        flame::write(&flame, &self.shown.title, self.shown.artist.as_deref())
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

    /// The flame in the colours of a palette.
    pub(super) fn coloured(&self, palette: &Palette) -> Flame {
        /// The start of a palette is too dark for smoke.
        const MIN_TONE: f32 = 0.12;

        let mut flame = (*self.shown.flame).clone();
        if self.own_palette.as_ref().is_none_or(|own| !palette.colour_list().eq(own.colour_list())) {
            let tone = |index: usize| MIN_TONE + (1.0 - MIN_TONE) * index as f32 / PALETTE_LENGTH as f32;
            let colours = (0..PALETTE_LENGTH)
                .map(|index| Srgba::from(palette.at(tone(index))).to_vec4().as_dvec4())
                .collect();
            flame.palette = FlamePalette { colours, is_smooth: true };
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
