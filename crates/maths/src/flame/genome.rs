//! All the numbers that describe a flame.

use glam::{DAffine2, DAffine3, DVec2, DVec3, DVec4, UVec2};

use super::{
    filter::Filter,
    grading::Grading,
    morph::Blending,
    oscillation::Oscillation,
    space_camera::SpaceCamera,
    tone::Tone,
    variations::{Dialect, Variation},
};

pub const MAX_MAPS: usize = 128;
pub const MAX_VARIATIONS: usize = 32;
pub const MAX_OSCILLATIONS: usize = 16;
pub const MAX_COLOURS: usize = 4_096;
pub const MAX_QUALITY: f64 = 100_000.0;
pub const MAX_SUPERSAMPLE: u32 = 16;
/// In pixels.
pub const MAX_FILTER_RADIUS: f64 = 8.0;
pub const MAX_ESTIMATOR_RADIUS: f64 = 32.0;
/// The colours of a palette that is no longer than flam3's.
pub const PALETTE_LENGTH: usize = 256;

#[derive(Debug, Clone, PartialEq)]
pub struct Flame {
    pub maps: Vec<FlameMap>,
    /// It maps a copy of each point just before that is plotted. Its opacity is the chance that it does.
    pub final_map: Option<FlameMap>,
    pub palette: FlamePalette,
    pub camera: FlameCamera,
    /// The samples for each pixel.
    pub quality: f64,
    /// A pixel has this many cells along each side.
    pub supersample: u32,
    pub filter: Filter,
    pub estimator: Estimator,
    pub jitter: Jitter,
    pub tone: Tone,
    pub grading: Grading,
    /// How it passes into another flame.
    pub blending: Blending,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum FlameError {
    #[error("no map has a weight above 0")]
    NoWeight,
    #[error("its xaos lets no map follow map {0}")]
    DeadEnd(usize),
    #[error("all its points escape to infinity")]
    Escapes,
}

impl Flame {
    /// Whether there is always a map to pick.
    pub fn check(&self) -> Result<(), FlameError> {
        if self.weights_after(&[]).sum::<f64>() <= 0.0 {
            return Err(FlameError::NoWeight);
        }
        let is_dead_end =
            |map: &FlameMap| map.weight > 0.0 && self.weights_after(&map.xaos).sum::<f64>() <= 0.0;
        self.maps.iter().position(is_dead_end).map_or(Ok(()), |index| Err(FlameError::DeadEnd(index + 1)))
    }

    /// The final map comes last.
    pub fn all_maps(&self) -> impl Iterator<Item = &FlameMap> {
        self.maps.iter().chain(&self.final_map)
    }

    /// Whether its points carry colours that need not be in the palette.
    pub fn has_own_point_colours(&self) -> bool {
        use Recolouring::{ByDistance, Toward, TowardOwn};

        self.all_maps().any(|map| matches!(map.recolouring, Toward { .. } | TowardOwn | ByDistance { .. }))
    }

    /// The weight of each map after one that has this xaos.
    pub fn weights_after(&self, xaos: &[f64]) -> impl Iterator<Item = f64> {
        self.maps
            .iter()
            .zip(xaos.iter().chain(std::iter::repeat(&1.0)))
            .map(|(map, factor)| map.weight * factor)
    }
}

/// flam3's.
impl Default for Flame {
    fn default() -> Self {
        Self {
            maps: Vec::new(),
            final_map: None,
            palette: FlamePalette { colours: vec![DVec4::ONE; PALETTE_LENGTH], is_smooth: false },
            camera: FlameCamera {
                size: UVec2::splat(100),
                center: DVec2::ZERO,
                scale: 50.0,
                zoom: 0.0,
                degrees: 0.0,
                space: None,
            },
            quality: 1.0,
            supersample: 1,
            filter: Filter::default(),
            estimator: Estimator { radius: 9.0, minimum: 0.0, curve: 0.4 },
            jitter: Jitter::default(),
            tone: Tone::default(),
            grading: Grading::default(),
            blending: Blending::default(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct FlameMap {
    pub weight: f64,
    /// The affine maps before the variations and after them.
    pub before: DAffine2,
    pub after: DAffine2,
    /// What takes each of those two out of the plane.
    pub tilts: [Option<DAffine3>; 2],
    pub variations: Vec<WeightedVariation>,
    /// The place in the palette toward which it moves a point's colour, and the share of the way that it goes.
    pub colour: f64,
    pub colour_speed: f64,
    /// The share of the way to a colour that one of its variations asks for.
    pub variation_colour: f64,
    pub recolouring: Recolouring,
    pub opacity: f64,
    /// Whether it turns in the flame's loop.
    pub turns: bool,
    /// What each map's weight is multiplied by after this map. Missing entries are 1.
    pub xaos: Vec<f64>,
    pub oscillations: Vec<Oscillation>,
}

impl Default for FlameMap {
    fn default() -> Self {
        Self {
            weight: 0.0,
            before: DAffine2::IDENTITY,
            after: DAffine2::IDENTITY,
            tilts: [None; 2],
            variations: Vec::new(),
            colour: 0.0,
            colour_speed: 0.5,
            variation_colour: 1.0,
            recolouring: Recolouring::FromPalette,
            opacity: 1.0,
            turns: true,
            xaos: Vec::new(),
            oscillations: Vec::new(),
        }
    }
}

impl FlameMap {
    /// The weight with which its points are plotted. Half the opacity gives a tenth.
    pub fn visibility(&self) -> f64 {
        self.opacity.clamp(0.0, 1.0).powf(std::f64::consts::LOG2_10)
    }
}

/// How a map gives a point the red, green and blue with which it is plotted. All but the first are JWildfire's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Recolouring {
    FromPalette,
    Kept,
    /// The point's place goes on round a stretch of the palette, by a share of that.
    Cycled {
        start: f64,
        length: f64,
        step: f64,
    },
    Toward {
        rgb: DVec3,
        speed: f64,
    },
    /// Toward those of the map's own place in the palette.
    TowardOwn,
    /// They are those of a place that lies beyond the map's own by this times the length of the point's jump.
    ByDistance {
        rate: f64,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct WeightedVariation {
    pub variation: &'static Variation,
    pub place: VariationPlace,
    /// Before or after the sum, it is added to the point and does not replace it.
    pub is_added: bool,
    /// If it says nothing of the height, it gives the point's height times its weight.
    pub scales_height: bool,
    pub weight: f64,
    /// One for each of the variation's parameters.
    pub parameters: Vec<f64>,
}

impl WeightedVariation {
    pub fn new(variation: &'static Variation, weight: f64) -> Self {
        Self { weight, ..Self::placed(variation, VariationPlace::Sum, Dialect::Flam3) }
    }

    /// With the weight 1, and the usual parameters.
    pub fn placed(variation: &'static Variation, place: VariationPlace, dialect: Dialect) -> Self {
        Self {
            variation,
            place,
            is_added: variation.is_blur,
            scales_height: dialect.scales_height(variation.name, place),
            weight: 1.0,
            parameters: variation.parameters.iter().map(|parameter| parameter.1).collect(),
        }
    }

    /// flam3 lists `pre_blur` among the variations that are summed.
    pub fn acts(&self) -> VariationPlace {
        if self.variation.is_pre_blur() { VariationPlace::Before } else { self.place }
    }

    /// Whether the two differ only in their numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        let form = |used: &Self| (used.variation, used.place, used.is_added, used.scales_height);
        form(self) == form(other)
    }

    pub fn parameter(&self, name: &str) -> Option<f64> {
        Some(self.parameters[self.variation.parameters.iter().position(|known| known.0 == name)?])
    }

    /// With these values for the parameters of these names.
    pub fn with(mut self, values: &[(&str, f64)]) -> Self {
        for (parameter, (name, _)) in self.parameters.iter_mut().zip(self.variation.parameters) {
            *parameter = values.iter().find(|value| value.0 == *name).map_or(*parameter, |value| value.1);
        }
        self
    }
}

/// Most variations are added up. Those before and after that sum each take the result of the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariationPlace {
    Before,
    Sum,
    After,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FlamePalette {
    /// Red, green, blue and alpha from 0 to 1, in sRGB. Never empty.
    pub colours: Vec<DVec4>,
    /// Whether a place between two colours mixes them.
    pub is_smooth: bool,
}

impl FlamePalette {
    /// `place` runs from 0 to 1.
    pub fn at(&self, place: f64) -> DVec4 {
        let last = self.colours.len() - 1;
        let place = (place * self.colours.len() as f64).clamp(0.0, last as f64);
        let index = place as usize;
        self.colours[index]
            .lerp(self.colours[(index + 1).min(last)], if self.is_smooth { place.fract() } else { 0.0 })
    }
}

/// In a flame's plane, y points down.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FlameCamera {
    pub size: UVec2,
    pub center: DVec2,
    /// The pixels for each unit, at that size.
    pub scale: f64,
    /// Doublings of the scale. Each takes four times the samples.
    pub zoom: f64,
    /// Clockwise on the screen.
    pub degrees: f64,
    /// `None` for a flat flame.
    pub space: Option<SpaceCamera>,
}

impl FlameCamera {
    pub fn pixels_per_unit(self) -> f64 {
        self.scale * self.zoom.exp2()
    }

    /// From the plane to pixels, which count from the middle of a picture of the camera's size.
    pub fn to_pixels(self) -> DAffine2 {
        let scale = DVec2::splat(self.pixels_per_unit());
        DAffine2::from_scale_angle_translation(scale, self.degrees.to_radians(), DVec2::ZERO)
            * DAffine2::from_translation(-self.center)
    }
}

/// JWildfire smooths edges by moving some of the points a little.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Jitter {
    pub chance: f64,
    /// The higher, the farther a few of them go.
    pub spread: f64,
    /// The usual distance, in pixels.
    pub unit: f64,
}

/// The *density estimator* blurs each cell the more, the fewer points it has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimator {
    /// The widest blur and the narrowest, in pixels.
    pub radius: f64,
    pub minimum: f64,
    /// How fast it narrows with the count.
    pub curve: f64,
}

impl Estimator {
    pub fn is_on(self) -> bool {
        self.radius > 0.0 && self.radius != self.minimum
    }

    /// One that blurs by no more than `radius`.
    pub fn limited_to(self, radius: f64) -> Self {
        let share = if self.is_on() { (radius / self.radius).min(1.0) } else { 1.0 };
        Self { radius: self.radius * share, minimum: self.minimum * share, ..self }
    }
}
