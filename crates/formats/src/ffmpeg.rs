//! Films encoded by `ffmpeg`, which is fed raw frames through a pipe.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read, Seek, Write},
    path::Path,
    process::{Child, ChildStdin, Command, ExitStatus, Stdio},
    sync::{Arc, Mutex, PoisonError},
};

use glam::UVec2;

use crate::{Backdrop, Picture};

/// Windows looks for `ffmpeg.exe` beside the program before it looks along `PATH`.
const HOW_TO_INSTALL: &str = if cfg!(windows) {
    "winget install Gyan.FFmpeg, or put ffmpeg.exe beside this program"
} else if cfg!(target_os = "macos") {
    "brew install ffmpeg"
} else {
    "on Debian or Ubuntu: sudo apt install ffmpeg"
};

/// Players assume BT.709, and 4:2:0 colour needs even sides, so an odd one gains an empty row.
/// From ffmpeg 7.1 on, the colour tags come from the frames and not from the options.
fn conversion(pixel_format: &str) -> String {
    format!(
        "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=black@0,scale=out_color_matrix=bt709:flags=accurate_rnd,\
        format={pixel_format},setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv \
        -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1"
    )
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Mp4,
    Webm,
}

impl Container {
    fn options(self) -> &'static str {
        match self {
            Self::Mp4 => "-movflags +faststart -f mp4",
            Self::Webm => "-f webm",
        }
    }

    /// The encoders that will do, the best first, each with its options.
    fn encoders(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Mp4 => &[
                ("libx264", "-preset faster -crf 17"),
                ("libopenh264", "-rc_mode quality -qmin 10 -qmax 20 -b:v 40M"),
                ("h264_videotoolbox", "-b:v 20M"),
                ("h264_mf", "-b:v 20M"),
            ],
            Self::Webm => &[("libvpx-vp9", "-b:v 0 -crf 26 -cpu-used 5 -row-mt 1")],
        }
    }

    /// The options for the best encoder in what `ffmpeg -encoders` printed.
    fn encoder_among(self, listing: &str) -> io::Result<String> {
        let is_listed = |name: &str| listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
        let found = self.encoders().iter().find(|(name, _)| is_listed(name));
        found.map(|(name, options)| format!("-c:v {name} {options}")).ok_or_else(|| {
            io::Error::other(match self {
                Self::Mp4 => {
                    "this ffmpeg has no H.264 encoder; write a .webm, or install an ffmpeg with libx264"
                }
                Self::Webm => {
                    "this ffmpeg has no VP9 encoder; write an .mp4, or install an ffmpeg with libvpx"
                }
            })
        })
    }
}

fn failure(status: ExitStatus, stderr: &[u8]) -> io::Error {
    io::Error::other(format!(
        "ffmpeg failed ({status}): {}",
        String::from_utf8_lossy(stderr).trim().replace('\n', "; ")
    ))
}

fn not_started(error: io::Error) -> io::Error {
    io::Error::other(match error.kind() {
        io::ErrorKind::NotFound => {
            format!(
                "ffmpeg was not found. Install it ({HOW_TO_INSTALL}), or write a .gif, which needs nothing"
            )
        }
        _ => format!("ffmpeg could not be started: {error}"),
    })
}

/// Dropping it stops the encoder.
pub struct Ffmpeg {
    child: Arc<Mutex<Child>>,
    input: Option<ChildStdin>,
    stderr: File,
}

impl Ffmpeg {
    pub fn start(
        path: &Path,
        container: Container,
        size: UVec2,
        fps: u32,
        backdrop: Backdrop,
    ) -> io::Result<Self> {
        let listing =
            Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).output().map_err(not_started)?;
        if !listing.status.success() {
            return Err(failure(listing.status, &listing.stderr));
        }
        let encoder = container.encoder_among(&String::from_utf8_lossy(&listing.stdout))?;
        let stderr = tempfile::tempfile()?;
        // With a protocol in front, no file name can be taken for an option or a URL.
        let mut target = OsString::from("file:");
        target.push(path);
        let (raw_format, encoded_format) = match backdrop {
            Backdrop::Ground => ("rgb24", "yuv420p"),
            Backdrop::Transparent => ("rgba", "yuva420p"),
        };
        let input = format!(
            "-loglevel error -y -f rawvideo -pix_fmt {raw_format} -s {}x{} -framerate {fps} -i pipe:0",
            size.x, size.y
        );
        let mut command = Command::new("ffmpeg");
        command
            .args(
                [&input, &conversion(encoded_format), &encoder, container.options()]
                    .into_iter()
                    .flat_map(str::split_whitespace),
            )
            .arg(target);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(stderr.try_clone()?)
            .spawn()
            .map_err(not_started)?;
        Ok(Self { input: child.stdin.take(), child: Arc::new(child.into()), stderr })
    }

    /// Stops the encoder from any thread. Left alone, it would write its file anew at the end of its input.
    pub fn stopper(&self) -> impl FnOnce() + Send + use<> {
        let child = self.child.clone();
        // One that is being waited for has its file open already.
        move || _ = child.try_lock().map(|mut child| (child.kill(), child.wait()))
    }

    pub fn add<const CHANNELS: usize>(&mut self, picture: &Picture<CHANNELS>) -> io::Result<()> {
        let written =
            self.input.as_mut().map_or(Ok(()), |pipe| pipe.write_all(picture.pixels.as_flattened()));
        written.or_else(|error| self.finish().and(Err(error)))
    }

    pub fn finish(&mut self) -> io::Result<()> {
        const QUOTED_BYTES: u64 = 600;

        self.input = None;
        let status = self.child.lock().unwrap_or_else(PoisonError::into_inner).wait()?;
        if status.success() {
            return Ok(());
        }
        let mut stderr = Vec::new();
        self.stderr.rewind()?;
        (&self.stderr).take(QUOTED_BYTES).read_to_end(&mut stderr)?;
        Err(failure(status, &stderr))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        self.stopper()();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_libx264_another_encoder_is_taken_or_a_webm_suggested() {
        let line = |name: &str| format!(" V....D {name:<20} an encoder like libx264\n");
        let choose = |names: &[&str]| {
            Container::Mp4.encoder_among(&names.iter().map(|name| line(name)).collect::<String>())
        };
        assert!(choose(&["libopenh264", "libx264"]).unwrap().starts_with("-c:v libx264 "));
        assert!(choose(&["libx264rgb", "libopenh264"]).unwrap().starts_with("-c:v libopenh264 "));
        assert!(choose(&["libvpx-vp9", "h264_nvenc"]).unwrap_err().to_string().contains("write a .webm"));
    }
}
