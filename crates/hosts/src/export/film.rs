//! Films: one frame at a time from the stepped clock to an encoder, so memory stays flat.

use std::{io, time::Duration};

use bevy::math::UVec2;
use fiddlehead_formats::{
    Backdrop,
    ffmpeg::Ffmpeg,
    gif::{self, Gif},
};
use fiddlehead_platform::atomic_file::AtomicFile;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{format::Format, interrupt};
use crate::{HostError, Offscreen};

const GIF_FPS: u32 = 25;
const VIDEO_FPS: u32 = 30;

pub struct Film {
    format: Format,
    size: UVec2,
    fps: u32,
    frames: u32,
}

impl Film {
    pub fn plan(format: Format, size: UVec2, fps: Option<u32>, seconds: f64) -> Result<Self, HostError> {
        let fps = fps.unwrap_or(if format == Format::Gif { GIF_FPS } else { VIDEO_FPS });
        if format == Format::Gif && fps > gif::MAX_FPS {
            return Err(HostError::Unsupported(format!(
                "a .gif plays at most {} frames a second; lower --fps, or write an .mp4",
                gif::MAX_FPS
            )));
        }
        let frames = (seconds * f64::from(fps)).round() as u32;
        if frames == 0 {
            return Err(HostError::Unsupported(format!(
                "at {fps} frames a second that --duration holds no frame; make it longer"
            )));
        }
        Ok(Self { format, size, fps, frames })
    }

    /// The inner error is the file's or the encoder's, and the outer one the show's.
    pub fn encode(
        &self,
        start: impl FnOnce() -> Result<Offscreen, HostError>,
        backdrop: Backdrop,
        output: &mut AtomicFile,
    ) -> Result<io::Result<()>, HostError> {
        let mut shown = Ok(());
        let written = match self.format {
            Format::Video(container) => {
                Ffmpeg::start(output.draft_path(), container, self.size, self.fps, backdrop).and_then(
                    |mut ffmpeg| {
                        interrupt::tidy_with(ffmpeg.stopper());
                        let added = self.render_frames(start, &mut shown, |offscreen| {
                            Ok(match backdrop {
                                Backdrop::Ground => ffmpeg.add(&offscreen.capture()?),
                                Backdrop::Transparent => ffmpeg.add(&offscreen.capture_figure()?),
                            })
                        });
                        if shown.is_ok() { added.and_then(|()| ffmpeg.finish()) } else { added }
                    },
                )
            }
            _ => output.fill(|out| {
                let mut gif = Gif::new(out, self.size, self.fps)?;
                self.render_frames(start, &mut shown, |offscreen| Ok(gif.add(&offscreen.capture()?)))?;
                gif.finish()
            }),
        };
        shown.map(|()| written)
    }

    fn render_frames(
        &self,
        start: impl FnOnce() -> Result<Offscreen, HostError>,
        shown: &mut Result<(), HostError>,
        mut add: impl FnMut(&Offscreen) -> Result<io::Result<()>, HostError>,
    ) -> io::Result<()> {
        // The bar draws itself only on a terminal.
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} frames, {eta} left")
            .map_err(io::Error::other)?;
        let bar =
            ProgressBar::new(self.frames.into()).with_style(style).with_finish(ProgressFinish::AndClear);
        let shown_bar = bar.downgrade();
        interrupt::tidy_with(move || shown_bar.upgrade().iter().for_each(ProgressBar::finish_and_clear));
        // Each frame's time is worked out from its number, so that rounding never adds up.
        let time_of = |frame: u32| Duration::from_secs(frame.into()) / self.fps;
        let mut added = Ok(());
        *shown = start().and_then(|mut offscreen| {
            for frame in 0..self.frames {
                offscreen.seek(time_of(frame) - time_of(frame.saturating_sub(1)))?;
                added = add(&offscreen)?;
                if added.is_err() {
                    break;
                }
                bar.inc(1);
            }
            Ok(())
        });
        added
    }
}
