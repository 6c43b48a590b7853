//! Renders the show to a file.

use std::{io, path::Path, time::Duration};

use bevy::prelude::*;

use super::{
    HostError,
    interrupt::{self, Interruptible},
    offscreen::Offscreen,
};
use crate::{
    formats::{csv, output::Output, png, text::suggestion},
    show::director::Opening,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Png,
    Csv,
}

const FORMATS: [(&str, Format); 2] = [(".png", Format::Png), (".csv", Format::Csv)];

impl Format {
    fn of(path: &Path) -> Result<Self, HostError> {
        let ending = format!(".{}", path.extension().unwrap_or_default().to_string_lossy().to_lowercase());
        FORMATS.iter().find(|format| format.0 == ending).map(|format| format.1).ok_or_else(|| {
            let choices = suggestion(&ending, FORMATS.map(|format| format.0));
            HostError::Unsupported(format!(
                "the ending of {} names no format that can be written; {choices}",
                path.display()
            ))
        })
    }
}

pub struct Export<'a> {
    pub opening: Opening,
    pub path: &'a Path,
    pub size: UVec2,
    /// Seconds into the show. `None` is the finished build-up.
    pub at: Option<f64>,
}

impl Export<'_> {
    pub fn run(self) -> Result<(), HostError> {
        let format = Format::of(self.path)?;
        let cue = self.opening.first_cue();
        let scene = cue.prepare(self.size)?.scene;
        let time = self.at.unwrap_or(scene.timeline().finished);
        let is_tour = self.opening.first.is_none();
        if format == Format::Csv && (is_tour || cue.scene.columns.is_empty()) {
            let what = if is_tour { "the tour" } else { cue.scene.id.0 };
            return Err(HostError::Unsupported(format!(
                "{what} has no table of coordinates; render it to .png, or name another scene"
            )));
        }

        interrupt::watch();
        let mut output = Output::create(self.path).map_err(|error| self.failure(error))?;
        let written = match format {
            Format::Csv => output
                .fill(|out| csv::write(Interruptible(out), cue.scene.columns, |row| scene.table(time, row))),
            Format::Png => {
                let picture = self.start_at(time)?.capture()?;
                output.fill(|out| png::write(out, &picture))
            }
        };
        interrupt::check()?;
        written.and_then(|()| output.commit()).map_err(|error| self.failure(error))
    }

    fn start_at(&self, time: f64) -> Result<Offscreen, HostError> {
        // One scene is a function of time; the tour has to be followed from change to change.
        let start = if self.opening.first.is_some() { time } else { 0.0 };
        let mut offscreen =
            Offscreen::start(Opening { time: start, ..self.opening.clone() }, self.size, |_, _| {})?;
        offscreen.seek(Duration::from_secs_f64(time - start))?;
        Ok(offscreen)
    }

    fn failure(&self, source: io::Error) -> HostError {
        HostError::Write { path: self.path.to_owned(), source }
    }
}
