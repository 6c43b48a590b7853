//! Renders the show to a file.

mod film;
mod flame_still;
pub mod format;
mod inputs;
mod interrupt;
pub mod outline;

use std::{
    io,
    path::{Path, PathBuf},
    time::Duration,
};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use fiddlehead_draw::{DEFAULT_SIZE, RenderMode, Renderer};
use fiddlehead_formats::{Backdrop, Picture, Preferences, RendererChoice, counted, csv, jpeg, png};
use fiddlehead_platform::atomic_file::AtomicFile;
use fiddlehead_show::{ActivePreferences, FrameTime, Motion, Playback, StartConfig, playback::tour};

use self::{
    film::Film,
    format::Format,
    outline::{OutlineSource, PlotOptions},
};
use crate::{
    HostError, Offscreen, SceneSet,
    engine::memory,
    offscreen::{headless, transparency},
};

/// To reach a time in the tour, every scene before it has to be played.
const LATEST_IN_TOUR: f64 = 7_200.0;
const TOUR_FILM_SECONDS: f64 = 60.0;
/// Unless told its length, a film of a list has each item once, within this time.
const LONGEST_ROUND: f64 = 600.0;
/// Unless told its length, a film runs to the finished figure and this much longer.
const SECONDS_AFTER_FINISH: f64 = 3.0;
const MAX_DEFAULT_SECONDS: f64 = 120.0;

pub struct Export<'a> {
    pub scenes: SceneSet,
    /// Without a time, a still shows the plain finished figure and a film starts at the beginning.
    pub start_config: StartConfig,
    pub path: &'a Path,
    /// The files that have been read for it, with `-` for standard input.
    pub inputs: &'a [PathBuf],
    pub format: Format,
    pub size: Option<UVec2>,
    pub backdrop: Backdrop,
    pub plot: Option<PlotOptions>,
    pub duration: Option<f64>,
    /// On each figure of a tour.
    pub seconds_each: Option<f64>,
    pub fps: Option<u32>,
    /// Only the GPU asked for by name draws a file.
    pub renderer: Option<RendererChoice>,
}

impl Export<'_> {
    /// Returns notes on where the file differs from what was asked for.
    pub fn run(mut self) -> Result<Vec<String>, HostError> {
        let is_finished_still = self.start_config.time.is_none() && !self.format.is_film();
        if is_finished_still || self.format == Format::Csv || self.plot.is_some() {
            self.start_config.playlist.motion = Motion::Off;
        }
        let config = self.start_config.first_config();
        let scene = config.prepare(self.size())?.scene;
        let finished = scene.timeline().finished;
        self.start_config.is_paused = false;
        let time = self.start_config.time.unwrap_or(if self.format.is_film() { 0.0 } else { finished });
        if let Some(reason) = self.refusal(time, scene.columns()) {
            return Err(HostError::Unsupported(reason));
        }
        let seconds = self.duration.unwrap_or_else(|| match () {
            () if self.start_config.playlist.is_list && self.format.is_film() => self.round_seconds(),
            () if self.is_tour() => TOUR_FILM_SECONDS,
            () => ((finished - time).max(0.0) + SECONDS_AFTER_FINISH).min(MAX_DEFAULT_SECONDS),
        });
        let film = self
            .format
            .is_film()
            .then(|| Film::plan(self.format, self.size(), self.fps, seconds))
            .transpose()?;
        let title = config.title.as_deref().unwrap_or(config.scene.title);
        let mut notes = Vec::new();
        if matches!(self.format, Format::Video(_)) && (self.size() % 2).max_element() == 1 {
            notes.push("video needs even sides, so an odd one has gained a line of black".into());
        }

        let mut output = interrupt::watch(self.path).map_err(|error| self.failure(error))?;
        let written = match (film, self.plot, self.format) {
            (Some(film), ..) => film.encode(|| self.start_at(time), self.backdrop, &mut output),
            (_, Some(options), _) => self.outline_at(time).plot(options, self.size).map(|plot| {
                if plot.pen_count() < options.pens {
                    notes.push(format!(
                        "the figure has colours for only {}",
                        counted(plot.pen_count().into(), "pen")
                    ));
                }
                output.fill(|out| plot.write_svg(out, title))
            }),
            (.., Format::Csv) => {
                Ok(output.fill(|out| csv::write(out, scene.columns(), |row| scene.table(time, row))))
            }
            (.., Format::Flame) => self.outline_at(time).flame(self.size()).map(|flame| {
                notes.extend(flame.note());
                output.fill(|out| out.write_all(flame.text.as_bytes()))
            }),
            (.., Format::Svg) => self.outline_at(time).svg(self.size()).map(|svg| {
                let ground = config.palette.colours().0.to_u8_array_no_alpha();
                output
                    .fill(|out| svg.write(out, title, (self.backdrop == Backdrop::Ground).then_some(ground)))
            }),
            _ => self.write_picture(time, &mut output),
        };
        interrupt::finish()?;
        written?.map_err(|error| self.failure(error))?;
        inputs::check(self.inputs, self.path, output.draft_path(), &self.scenes)?;
        output.commit().map_err(|error| self.failure(error))?;
        Ok(notes)
    }

    fn preferences(&self) -> ActivePreferences {
        ActivePreferences { values: Preferences { seconds: self.seconds_each, ..default() }, file: None }
    }

    /// The time in which a list plays each of its items once.
    fn round_seconds(&self) -> f64 {
        let start_config = StartConfig { time: None, ..self.start_config.clone() };
        let mut app = headless::app(self.scenes.clone(), start_config, self.size(), RenderMode::Skip);
        app.insert_resource(self.preferences())
            .insert_resource(FrameTime { cap: Duration::MAX, ..default() });
        let (mut seconds, mut step, mut last) = (0.0, Duration::ZERO, None);
        while seconds < LONGEST_ROUND {
            app.insert_resource(TimeUpdateStrategy::ManualDuration(step)).update();
            let Playback { visit, item_index, .. } = *app.world().resource();
            if last.replace((visit, item_index)).is_some_and(|last| last.0 != visit && last.1 >= item_index) {
                break;
            }
            let Ok(Some(wait)) = app.world_mut().run_system_cached(tour::time_to_change) else { break };
            step = wait + Duration::from_micros(1);
            seconds += step.as_secs_f64();
        }
        seconds.min(LONGEST_ROUND)
    }

    fn size(&self) -> UVec2 {
        self.size.unwrap_or(DEFAULT_SIZE)
    }

    fn is_tour(&self) -> bool {
        self.start_config.first.is_none()
    }

    /// Why the options do not go together, if they do not.
    fn refusal(&self, time: f64, columns: &[&str]) -> Option<String> {
        Some(match self.format {
            format if self.plot.is_some() && format != Format::Svg => {
                "--plot writes an .svg; change the file's ending".into()
            }
            format if self.backdrop == Backdrop::Transparent && !format.has_transparency() => {
                "--transparent is for .png, .svg and .webm; change the file's ending".into()
            }
            Format::Csv | Format::Svg | Format::Flame if self.is_tour() => {
                "the tour can be written only as .png, .jpg or a film; name one scene".into()
            }
            Format::Csv if columns.is_empty() => format!(
                "{} has no table of coordinates; write a .png instead",
                self.start_config.first_config().scene.id.0
            ),
            _ if self.is_tour() && time > LATEST_IN_TOUR => {
                format!("--at can be at most {LATEST_IN_TOUR} for the tour")
            }
            format if self.duration.is_some() && !format.is_film() => {
                "--duration is for films: .gif, .mp4 and .webm; for a still, use --at".into()
            }
            _ => return None,
        })
    }

    /// The inner error is the file's, and the outer one the show's.
    fn write_picture(&self, time: f64, output: &mut AtomicFile) -> Result<io::Result<()>, HostError> {
        let start_config = StartConfig { time: Some(time), ..self.start_config.clone() };
        if self.backdrop == Backdrop::Ground
            && self.renderer != Some(RendererChoice::Gpu)
            && let Some((picture, moment)) = flame_still::render(&self.scenes, start_config, self.size())
        {
            return Ok(self.encode(&picture, &moment.recipe(), output));
        }
        let mut offscreen = self.start_at(time)?;
        let recipe = offscreen.moment().map(|moment| moment.recipe()).unwrap_or_default();
        if self.backdrop == Backdrop::Transparent {
            return offscreen
                .capture_figure()
                .map(|figure| output.fill(|out| png::write(out, &figure, &recipe)));
        }
        Ok(self.encode(&offscreen.capture()?, &recipe, output))
    }

    fn encode(&self, picture: &Picture, recipe: &str, output: &mut AtomicFile) -> io::Result<()> {
        output.fill(|out| match self.format {
            Format::Jpeg => jpeg::write(out, picture),
            _ => png::write(out, picture, recipe),
        })
    }

    fn start_at(&self, time: f64) -> Result<Offscreen, HostError> {
        // One scene is a function of time; the tour has to be followed from change to change.
        let start = self.start_config.first.map(|_| time);
        let mut offscreen = Offscreen::start(
            self.scenes.clone(),
            StartConfig { time: start, ..self.start_config.clone() },
            self.size(),
            |app, _| {
                app.add_plugins(memory::plugin).insert_resource(self.preferences());
                if self.backdrop == Backdrop::Transparent {
                    app.add_plugins(transparency::plugin);
                }
                if self.renderer == Some(RendererChoice::Gpu) {
                    app.insert_resource(Renderer::new(RendererChoice::Gpu));
                }
            },
        )?;
        offscreen.seek(Duration::from_secs_f64(time - start.unwrap_or(0.0)))?;
        Ok(offscreen)
    }

    fn outline_at(&self, time: f64) -> OutlineSource {
        OutlineSource {
            scenes: self.scenes.clone(),
            start_config: StartConfig { time: Some(time), fade: default(), ..self.start_config.clone() },
        }
    }

    fn failure(&self, source: io::Error) -> HostError {
        HostError::Write { path: self.path.to_owned(), source }
    }
}
