//! Puts a pixel on its background, and corrects its colours as editors of flames do.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4, FloatExt};

use super::tone::Tone;

/// The values in a table of [`Curves`], which go evenly from 0 to 1.
pub const CURVE_STEPS: usize = 256;

/// The default changes nothing.
#[derive(Debug, Clone, PartialEq)]
pub struct Grading {
    /// It multiplies the colours before the tone curve.
    pub tint: DVec3,
    /// It multiplies the share of the background that is covered.
    pub solidity: f64,
    /// What is added to the saturation of HSL.
    pub saturation: f64,
    pub curves: Option<Curves>,
    /// In place of one background, its colours at the corners, the middles of the edges and the centre, row by row.
    pub gradient: Option<[DVec3; 9]>,
}

impl Default for Grading {
    fn default() -> Self {
        Self { tint: DVec3::ONE, solidity: 1.0, saturation: 0.0, curves: None, gradient: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Curves {
    pub table: Arc<[DVec3; CURVE_STEPS]>,
    pub include_background: bool,
}

impl Curves {
    /// `curve` takes 0 for the curve of all channels, which comes first, or else 1, 2 or 3, and a value.
    pub fn new(include_background: bool, curve: impl Fn(usize, f64) -> f64) -> Self {
        let curve = |index, value| curve(index, value).clamp(0.0, 1.0);
        let entry = |step| [1, 2, 3].map(|channel| curve(channel, curve(0, Self::input(step)))).into();
        Self { table: Arc::new(std::array::from_fn(entry)), include_background }
    }

    fn input(step: usize) -> f64 {
        step as f64 / (CURVE_STEPS - 1) as f64
    }

    fn applied(&self, levels: DVec3) -> DVec3 {
        /// Rounding must not take a whole level below itself.
        const NUDGE: f64 = 1e-6;

        let channel = |channel: usize| {
            let level = levels[channel].clamp(0.0, 255.0);
            let [low, high] =
                [0, 1].map(|next| self.table[(level as usize + next).min(CURVE_STEPS - 1)][channel]);
            255.0 * low.lerp(high, level.fract()) + NUDGE
        };
        [0, 1, 2].map(channel).into()
    }
}

impl Grading {
    /// sRGB, and then how much of the background is covered. `light` is a colour times its light, and then that
    /// light. `place` runs from 0 to 1 over the picture. Keep `flame_picture.wgsl` in step.
    #[inline]
    pub(super) fn pixel(&self, tone: Tone, light: DVec4, place: impl FnOnce() -> DVec2) -> [u8; 4] {
        let (levels, cover) = tone.levels(light.truncate() * self.tint, light.w);
        let background = self.gradient.as_ref().map_or(tone.background, |colours| gradient(colours, place()));
        let background = 256.0 * (1.0 - (cover * self.solidity).clamp(0.0, 1.0)) * background;
        let levels = match &self.curves {
            None => levels + background,
            Some(curves) if curves.include_background => curves.applied(levels + background),
            // Apophysis leaves alone what is brighter than white.
            Some(curves) => {
                DVec3::select(levels.cmpgt(DVec3::splat(256.0)), levels, curves.applied(levels)) + background
            }
        };
        let levels = if self.saturation == 0.0 { levels } else { saturated(levels, self.saturation) };
        levels.extend(256.0 * cover).to_array().map(|level| level as u8)
    }

    /// Each comes with its flame's background.
    pub(super) fn blended(pair: [(&Self, DVec3); 2], share: f64) -> Self {
        let [first, second] = pair.map(|(grading, _)| grading);
        let curves = first.curves.as_ref().or(second.curves.as_ref()).map(|some| {
            let entry = |step: usize| {
                let straight = DVec3::splat(Curves::input(step));
                let [from, to] = [first, second]
                    .map(|own| own.curves.as_ref().map_or(straight, |curves| curves.table[step]));
                from.lerp(to, share)
            };
            Curves { table: Arc::new(std::array::from_fn(entry)), ..*some }
        });
        let [from, to] = pair.map(|(grading, background)| grading.gradient.unwrap_or([background; 9]));
        Self {
            tint: first.tint.lerp(second.tint, share),
            solidity: first.solidity.lerp(second.solidity, share),
            saturation: first.saturation.lerp(second.saturation, share),
            curves,
            gradient: first
                .gradient
                .or(second.gradient)
                .map(|_| std::array::from_fn(|index| from[index].lerp(to[index], share))),
        }
    }
}

fn gradient(colours: &[DVec3; 9], place: DVec2) -> DVec3 {
    let quarter = (2.0 * place).floor().min(DVec2::ONE);
    let (share, corner) = (2.0 * place - quarter, quarter.x as usize + 3 * quarter.y as usize);
    let row = |left: usize| colours[left].lerp(colours[left + 1], share.x);
    row(corner).lerp(row(corner + 3), share.y)
}

fn saturated(levels: DVec3, gain: f64) -> DVec3 {
    let levels = levels.clamp(DVec3::ZERO, DVec3::splat(255.0));
    let (low, high) = (levels.min_element(), levels.max_element());
    let (lightness, widest) = ((low + high) / 2.0, (low + high).min(510.0 - low - high));
    let range = (high - low + gain * widest).min(widest).max(0.0);
    lightness + (levels - lightness) * (range / (high - low).max(1e-3))
}
