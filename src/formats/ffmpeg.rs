//! Films encoded by `ffmpeg`, which is fed raw frames through a pipe.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read, Seek, Write},
    path::Path,
    process::{Child, Command, Stdio},
};

use bevy::math::UVec2;

use super::png::Picture;

/// Players assume BT.709, and 4:2:0 colour needs even sides, so an odd one gains a row of black.
const CONVERSION: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:flags=accurate_rnd,format=yuv420p \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Mp4,
    Webm,
}

impl Container {
    fn options(self) -> &'static str {
        match self {
            Self::Mp4 => "-c:v libx264 -preset faster -crf 17 -movflags +faststart -f mp4",
            Self::Webm => "-c:v libvpx-vp9 -b:v 0 -crf 26 -cpu-used 5 -row-mt 1 -f webm",
        }
    }
}

/// Dropping it stops the encoder.
pub struct Ffmpeg {
    child: Child,
    complaints: File,
}

impl Ffmpeg {
    pub fn start(path: &Path, container: Container, size: UVec2, fps: u32) -> io::Result<Self> {
        let complaints = tempfile::tempfile()?;
        // With a protocol in front, no file name can be taken for an option or a URL.
        let mut target = OsString::from("file:");
        target.push(path);
        let input = format!(
            "-loglevel error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -framerate {fps} -i pipe:0",
            size.x, size.y
        );
        let mut command = Command::new("ffmpeg");
        command
            .args([&input, CONVERSION, container.options()].into_iter().flat_map(str::split_whitespace))
            .arg(target);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(complaints.try_clone()?).spawn().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("ffmpeg was not found. Install it (on Debian or Ubuntu: sudo apt install ffmpeg), or write a .gif, which needs nothing"),
            _ => io::Error::other(format!("ffmpeg could not be started: {error}")),
        })?;
        Ok(Self { child, complaints })
    }

    pub fn add(&mut self, picture: &Picture) -> io::Result<()> {
        let written =
            self.child.stdin.as_mut().map_or(Ok(()), |pipe| pipe.write_all(picture.pixels.as_flattened()));
        written.or_else(|error| self.finish().and(Err(error)))
    }

    pub fn finish(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            return Ok(());
        }
        let mut complaints = Vec::new();
        self.complaints.rewind()?;
        (&self.complaints).take(600).read_to_end(&mut complaints)?;
        Err(io::Error::other(format!(
            "ffmpeg failed ({status}): {}",
            String::from_utf8_lossy(&complaints).trim().replace('\n', "; ")
        )))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
