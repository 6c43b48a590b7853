//! Turns the light of a pixel into its bytes.

use glam::{DVec3, DVec4};

/// flam3's.
pub const LIGHT_PER_BRIGHTNESS: f64 = 268.0 / 256.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tone {
    pub brightness: f64,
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
        self.brightness * LIGHT_PER_BRIGHTNESS * super::maths::ln(1.0 + density)
    }

    /// sRGB, and then how much of the background is covered. `light` is a colour times its light, and then that light.
    pub(super) fn pixel(self, light: DVec4) -> [u8; 4] {
        let (colour, light) = (light.truncate().max(DVec3::ZERO), light.w);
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
        let cover = cover.min(1.0);
        (vivid + 256.0 * (plain + (1.0 - cover) * self.background))
            .extend(256.0 * cover)
            .to_array()
            .map(|level| level as u8)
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
