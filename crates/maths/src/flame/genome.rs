//! All the numbers that describe a flame.

use glam::{DAffine2, DVec2, DVec4, UVec2};

use super::{filter::Filter, oscillation::Oscillation, tone::Tone, variations::Variation};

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
    pub tone: Tone,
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
            },
            quality: 1.0,
            supersample: 1,
            filter: Filter::default(),
            estimator: Estimator { radius: 9.0, minimum: 0.0, curve: 0.4 },
            tone: Tone::default(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct FlameMap {
    pub weight: f64,
    /// The affine maps before the variations and after them.
    pub before: DAffine2,
    pub after: DAffine2,
    pub variations: Vec<WeightedVariation>,
    /// The place in the palette toward which it moves a point's colour, and the share of the way that it goes.
    pub colour: f64,
    pub colour_speed: f64,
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
            variations: Vec::new(),
            colour: 0.0,
            colour_speed: 0.5,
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

#[derive(Debug, Clone, PartialEq)]
pub struct WeightedVariation {
    pub variation: &'static Variation,
    pub place: VariationPlace,
    pub weight: f64,
    /// One for each of the variation's parameters.
    pub parameters: Vec<f64>,
}

impl WeightedVariation {
    pub fn new(variation: &'static Variation, weight: f64) -> Self {
        let parameters = variation.parameters.iter().map(|parameter| parameter.1).collect();
        Self { variation, place: VariationPlace::Sum, weight, parameters }
    }

    /// With these values for the parameters of these names.
    pub(super) fn with(mut self, values: &[(&str, f64)]) -> Self {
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
