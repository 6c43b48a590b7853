//! Something that fades in, stays for a while, and fades out.

use std::time::Duration;

use fiddlehead_maths::ease;
use fiddlehead_show::{FramePacing, FrameTime};

#[derive(Debug, Default)]
pub struct Fading {
    opacity: f64,
    seconds_left: f64,
}

impl Fading {
    /// It starts from nothing.
    pub fn for_seconds(seconds_left: f64) -> Self {
        Self { opacity: 0.0, seconds_left }
    }

    pub fn hold_for(&mut self, seconds: f64) {
        self.seconds_left = self.seconds_left.max(seconds);
    }

    pub fn release(&mut self) {
        self.seconds_left = 0.0;
    }

    pub fn age(&mut self, frame: &FrameTime) {
        self.seconds_left -= frame.passed.as_secs_f64();
    }

    /// Moves it on by one frame of a fade that takes `fade_seconds`.
    pub fn opacity(&mut self, fade_seconds: f64, frame: &FrameTime, pacing: &mut FramePacing) -> f32 {
        let is_wanted = self.seconds_left > 0.0;
        let step = frame.animated.as_secs_f64() / fade_seconds;
        self.opacity = (self.opacity + if is_wanted { step } else { -step }).clamp(0.0, 1.0);
        if self.opacity != f64::from(is_wanted) {
            pacing.request_frame();
        } else if is_wanted {
            pacing.request_frame_in(Duration::from_secs_f64(self.seconds_left));
        }
        ease(self.opacity) as f32
    }
}
