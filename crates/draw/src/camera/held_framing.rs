//! Keeps the camera still while the viewer changes the figure, and then lets it glide to the new one.

use fiddlehead_maths::{Bounds, ease};

const GLIDE_SECONDS: f64 = 0.7;

#[derive(Debug, Clone, Copy)]
pub(super) struct HeldFraming {
    pub bounds: Bounds,
    /// `None` while it is still held.
    pub seconds_since_release: Option<f64>,
}

impl HeldFraming {
    /// What the camera frames, if the scene asks for `wanted`.
    pub fn frame(self, wanted: Bounds) -> Bounds {
        let share = ease(self.seconds_since_release.unwrap_or(0.0) / GLIDE_SECONDS);
        Bounds { min: self.bounds.min.lerp(wanted.min, share), max: self.bounds.max.lerp(wanted.max, share) }
    }

    /// `None` once the camera has arrived.
    pub fn after(self, seconds: f64) -> Option<Self> {
        let seconds_since_release = self.seconds_since_release.map(|since| since + seconds);
        seconds_since_release
            .is_none_or(|since| since < GLIDE_SECONDS)
            .then_some(Self { seconds_since_release, ..self })
    }
}
