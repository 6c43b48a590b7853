//! How the weight summed in a pixel becomes brightness. `density.wgsl` applies it.

/// The share of lit pixels that are dimmer than full brightness.
pub(super) const EXPOSURE_PERCENTILE: f64 = 0.96;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum BrightnessCurve {
    /// The weight is the share of the pixel that is covered.
    Coverage,
    /// Brightness is the logarithm of the weight against a high percentile. The greater the
    /// contrast, the more of the faint parts shows.
    Density { contrast: f32 },
}

impl BrightnessCurve {
    pub(super) fn contrast(self) -> f32 {
        match self {
            Self::Coverage => 0.0,
            Self::Density { contrast } => contrast,
        }
    }

    /// The share of full brightness, in linear light, for a weight of which 1 is full brightness.
    pub(super) fn light(self, weight: f32) -> f32 {
        match self {
            Self::Coverage => weight,
            Self::Density { contrast } => ((contrast * weight).ln_1p() / contrast.ln_1p()).powi(2),
        }
        .min(1.0)
    }

    /// Beyond this weight a pixel looks no different.
    pub(super) fn whitest(self) -> f32 {
        if self == Self::Coverage { 1.0 } else { 16.0 }
    }

    /// Beyond this weight a pixel gives no more glow: a cheap stand-in for the tone curve.
    pub(super) fn glow_knee(self) -> f32 {
        if self == Self::Coverage { 1.0 } else { 0.5 }
    }
}
