//! Renders the show to a file.

mod film;
pub mod format;
mod interrupt;

use std::{io, path::Path, time::Duration};

use bevy::prelude::*;

use self::{film::Film, format::Format, interrupt::Interruptible};
use super::{
    engine::memory,
    error::HostError,
    offscreen::{Offscreen, headless},
    scene_set::SceneSet,
};
use crate::{
    draw::{
        camera::view::View, display_list::DisplayList, marks::pen::Pen, quality::RenderMode,
        renderer::Renderer,
    },
    formats::{atomic_file::AtomicFile, csv, png, preferences::RendererChoice, svg::Svg},
    show::{
        playback::start_config::StartConfig,
        scene::{config::SceneConfig, motion::Motion},
    },
};

/// To reach a time in the tour, every scene before it has to be played.
const LATEST_IN_TOUR: f64 = 7_200.0;
const TOUR_FILM_SECONDS: f64 = 60.0;
/// Unless told its length, a film runs to the finished figure and this much longer.
const SECONDS_AFTER_FINISH: f64 = 3.0;
const MAX_DEFAULT_SECONDS: f64 = 120.0;

pub struct Export<'a> {
    pub scenes: SceneSet,
    /// Without a time, a still shows the plain finished figure and a film starts at the beginning.
    pub start_config: StartConfig,
    pub path: &'a Path,
    pub format: Format,
    pub size: UVec2,
    pub duration: Option<f64>,
    pub fps: Option<u32>,
    /// Only the GPU asked for by name draws a file.
    pub renderer: Option<RendererChoice>,
}

impl Export<'_> {
    pub fn run(mut self) -> Result<(), HostError> {
        let is_finished_still = self.start_config.time.is_none() && !self.format.is_film();
        if is_finished_still || self.format == Format::Csv {
            self.start_config.playlist.motion = Motion::Off;
        }
        let config = self.start_config.first_config();
        let scene = config.prepare(self.size)?.scene;
        let finished = scene.timeline().finished;
        let time = self.start_config.time.unwrap_or(if self.format.is_film() { 0.0 } else { finished });
        let is_tour = self.start_config.first.is_none();
        let refuse = |reason: String| Err(HostError::Unsupported(reason));
        match self.format {
            Format::Csv | Format::Svg if is_tour => {
                return refuse("the tour can be written only as .png or as a film; name one scene".into());
            }
            Format::Csv if scene.columns().is_empty() => {
                return refuse(format!(
                    "{} has no table of coordinates; write a .png instead",
                    config.scene.id.0
                ));
            }
            _ if is_tour && time > LATEST_IN_TOUR => {
                return refuse(format!("--at can be at most {LATEST_IN_TOUR} for the tour"));
            }
            format if self.duration.is_some() && !format.is_film() => {
                return refuse("--duration is for films: .gif, .mp4 and .webm; for a still, use --at".into());
            }
            _ => {}
        }
        let seconds = self.duration.unwrap_or(if is_tour {
            TOUR_FILM_SECONDS
        } else {
            ((finished - time).max(0.0) + SECONDS_AFTER_FINISH).min(MAX_DEFAULT_SECONDS)
        });
        let film = self
            .format
            .is_film()
            .then(|| Film::plan(self.format, self.size, self.fps, seconds))
            .transpose()?;

        interrupt::watch();
        let mut output = AtomicFile::create(self.path).map_err(|error| self.failure(error))?;
        let written = match (film, self.format) {
            (Some(film), _) => film.encode(|| self.start_at(time), &mut output),
            (None, Format::Csv) => Ok(output
                .fill(|out| csv::write(Interruptible(out), scene.columns(), |row| scene.table(time, row)))),
            (None, Format::Svg) => {
                let svg = self.outline(&config, time)?;
                let title = config.title.as_deref().unwrap_or(config.scene.title);
                let ground = config.palette.colours().0.to_u8_array_no_alpha();
                Ok(output.fill(|out| svg.write(out, title, ground)))
            }
            (None, _) => {
                let mut offscreen = self.start_at(time)?;
                let picture = offscreen.capture()?;
                let recipe = offscreen.snapshot().map(|snapshot| snapshot.recipe()).unwrap_or_default();
                Ok(output.fill(|out| png::write(out, &picture, &recipe)))
            }
        };
        interrupt::check()?;
        written?.and_then(|()| output.commit()).map_err(|error| self.failure(error))
    }

    fn start_at(&self, time: f64) -> Result<Offscreen, HostError> {
        // One scene is a function of time; the tour has to be followed from change to change.
        let start = if self.start_config.first.is_some() { time } else { 0.0 };
        let mut offscreen = Offscreen::start(
            self.scenes.clone(),
            StartConfig { time: Some(start), ..self.start_config.clone() },
            self.size,
            |app, _| {
                app.add_plugins(memory::plugin);
                if self.renderer == Some(RendererChoice::Gpu) {
                    app.insert_resource(Renderer::new(RendererChoice::Gpu));
                }
            },
        )?;
        offscreen.seek(Duration::from_secs_f64(time - start))?;
        Ok(offscreen)
    }

    fn outline(&self, config: &SceneConfig, time: f64) -> Result<Svg, HostError> {
        let mut app = headless::app(
            self.scenes.clone(),
            StartConfig { time: Some(time), ..self.start_config.clone() },
            self.size,
            RenderMode::Skip,
        );
        app.update();
        let display_list = app.world().resource::<DisplayList>();
        let Some(drawing) = display_list.outline() else {
            let other = if config.scene.columns.is_empty() { "" } else { ", or a .csv of its points" };
            return Err(HostError::Unsupported(format!(
                "{} is a cloud of points, with no lines or shapes for an .svg; write a .png{other}",
                config.scene.id.0
            )));
        };
        let mut svg = Svg::new(self.size);
        drawing(&mut Pen::new(
            app.world().resource::<View>().lens(),
            &display_list.palette(&config.palette),
            &mut svg,
        ));
        Ok(svg)
    }

    fn failure(&self, source: io::Error) -> HostError {
        HostError::Write { path: self.path.to_owned(), source }
    }
}
