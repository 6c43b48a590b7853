//! Turns counts into light, and light into colours.

use glam::DVec3;

/// How the program that wrote a flame makes light of a density ρ. That is brightness · gain · ln(1 + ρ / knee).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exposure {
    pub gain: f64,
    pub knee: f64,
    /// What JWildfire adds to cells that have few samples.
    pub faint_light: f64,
}

impl Exposure {
    pub const OF_FLAM3: Self = Self { gain: 268.0 / 256.0, knee: 1.0, faint_light: 0.0 };
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tone {
    pub brightness: f64,
    pub exposure: Exposure,
    pub gamma: f64,
    /// Below this much light, the gamma curve gives way to a straight line.
    pub gamma_threshold: f64,
    /// At 1 the curve acts on the light as a whole, which keeps colours rich, and at 0 on each channel.
    pub vibrancy: f64,
    /// How quickly a colour pales once it is too bright. Below 0, its channels clip one by one.
    pub highlight_power: f64,
    /// From 0 to 1, in sRGB.
    pub background: DVec3,
}

impl Default for Tone {
    fn default() -> Self {
        Self {
            brightness: 4.0,
            exposure: Exposure::OF_FLAM3,
            gamma: 4.0,
            gamma_threshold: 0.01,
            vibrancy: 1.0,
            highlight_power: -1.0,
            background: DVec3::ZERO,
        }
    }
}

impl Tone {
    /// The light of a cell with this probability for each unit of the plane's area.
    #[inline(always)]
    pub(super) fn light(self, density: f64) -> f64 {
        self.brightness * self.exposure.gain * super::maths::ln(1.0 + density * (1.0 / self.exposure.knee))
    }

    /// The levels of sRGB that a pixel has with no background, which may pass 255, and how much of that it covers.
    /// `colour` has been multiplied by the light.
    #[inline]
    pub(super) fn levels(self, colour: DVec3, light: f64) -> (DVec3, f64) {
        let colour = colour.max(DVec3::ZERO);
        let cover = self.cover(light);
        let mut vivid = colour * if light > 0.0 { 256.0 * self.vibrancy * cover / light } else { 0.0 };
        let brightest = vivid.max_element();
        if brightest > 255.0 && self.highlight_power >= 0.0 {
            vivid =
                255.0 * (1.0 - (1.0 - vivid / brightest) * (255.0 / brightest).powf(self.highlight_power));
        } else if brightest > 255.0 {
            let clipped = (-self.highlight_power).min(1.0);
            vivid *= clipped + (1.0 - clipped) * 255.0 / brightest;
        }
        let plain = if self.vibrancy == 1.0 {
            DVec3::ZERO
        } else {
            (1.0 - self.vibrancy) * colour.powf(1.0 / self.gamma)
        };
        (vivid + 256.0 * plain, cover.min(1.0))
    }

    /// How much of the background this much light covers. It can be more than 1.
    pub(super) fn cover(self, light: f64) -> f64 {
        let curve = |light: f64| light.powf(1.0 / self.gamma);
        let share = light / self.gamma_threshold;
        match light {
            ..=0.0 => 0.0,
            _ if light >= self.gamma_threshold => curve(light),
            _ => share * ((1.0 - share) * curve(self.gamma_threshold) + curve(light)),
        }
    }
}
