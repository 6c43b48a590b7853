//! Renders the show to a file.

mod film;

use std::{io, path::Path, time::Duration};

use bevy::prelude::*;

use self::film::Film;
use super::{
    HostError, bare,
    interrupt::{self, Interruptible},
    offscreen::Offscreen,
    window::DEFAULT_SIZE,
};
use crate::{
    draw::{display_list::DisplayList, pen::Pen, quality::Effort, renderer::Renderer, view::View},
    formats::{
        csv,
        ffmpeg::Container,
        output::Output,
        png::{self, Picture},
        preferences::RendererChoice,
        svg::Svg,
        text::suggestion,
    },
    show::{cue::Cue, moment::Moment, opening::Opening, programme::Programme},
};

/// To find a moment of the tour, every scene before it has to be played.
const LATEST_IN_TOUR: f64 = 7_200.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Csv,
    Gif,
    Video(Container),
}

const FORMATS: [(&str, Format); 6] = [
    (".png", Format::Png),
    (".svg", Format::Svg),
    (".csv", Format::Csv),
    (".gif", Format::Gif),
    (".mp4", Format::Video(Container::Mp4)),
    (".webm", Format::Video(Container::Webm)),
];

impl Format {
    pub fn of(path: &Path) -> Result<Self, HostError> {
        let ending = format!(".{}", path.extension().unwrap_or_default().to_string_lossy().to_lowercase());
        FORMATS.iter().find(|format| format.0 == ending).map(|format| format.1).ok_or_else(|| {
            let choices = suggestion(&ending, FORMATS.map(|format| format.0));
            HostError::Unsupported(format!(
                "the ending of {} names no format that can be written; {choices}",
                path.display()
            ))
        })
    }

    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Video(_))
    }
}

pub struct Export<'a> {
    /// Without a time, a still shows the finished build-up and a film starts at the beginning.
    pub opening: Opening,
    pub path: &'a Path,
    pub format: Format,
    pub size: UVec2,
    pub duration: Option<f64>,
    pub fps: Option<u32>,
    /// Only the GPU asked for by name draws a file.
    pub renderer: Option<RendererChoice>,
}

/// The picture of one moment.
pub fn still(moment: &Moment) -> Result<Picture, HostError> {
    Offscreen::start(
        Opening::at(moment, Programme::default()),
        moment.size.unwrap_or(DEFAULT_SIZE),
        |_, _| {},
    )?
    .capture()
}

impl Export<'_> {
    pub fn run(self) -> Result<(), HostError> {
        let cue = self.opening.first_cue();
        let scene = cue.prepare(self.size)?.scene;
        let finished = scene.timeline().finished;
        let time = self.opening.time.unwrap_or(if self.format.is_film() { 0.0 } else { finished });
        let is_tour = self.opening.first.is_none();
        let refuse = |reason: String| Err(HostError::Unsupported(reason));
        match self.format {
            Format::Csv | Format::Svg if is_tour => {
                return refuse("the tour can be written only as .png or as a film; name one scene".into());
            }
            Format::Csv if scene.columns().is_empty() => {
                return refuse(format!(
                    "{} has no table of coordinates; write a .png instead",
                    cue.scene.id.0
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
        let film = self.format.is_film().then(|| Film::plan(&self, finished - time)).transpose()?;

        interrupt::watch();
        let mut output = Output::create(self.path).map_err(|error| self.failure(error))?;
        let written = match (film, self.format) {
            (Some(film), _) => film.shoot(|| self.start_at(time), &mut output),
            (None, Format::Csv) => Ok(output
                .fill(|out| csv::write(Interruptible(out), scene.columns(), |row| scene.table(time, row)))),
            (None, Format::Svg) => {
                let svg = self.outline(&cue, time)?;
                let title = cue.title.as_deref().unwrap_or(cue.scene.title);
                let ground = cue.palette.colours().0.to_u8_array_no_alpha();
                Ok(output.fill(|out| svg.write(out, title, ground)))
            }
            (None, _) => {
                let mut offscreen = self.start_at(time)?;
                let picture = offscreen.capture()?;
                let recipe = offscreen.moment().map(|moment| moment.recipe()).unwrap_or_default();
                Ok(output.fill(|out| png::write(out, &picture, &recipe)))
            }
        };
        interrupt::check()?;
        written?.and_then(|()| output.commit()).map_err(|error| self.failure(error))
    }

    fn start_at(&self, time: f64) -> Result<Offscreen, HostError> {
        // One scene is a function of time; the tour has to be followed from change to change.
        let start = if self.opening.first.is_some() { time } else { 0.0 };
        let mut offscreen =
            Offscreen::start(Opening { time: Some(start), ..self.opening.clone() }, self.size, |app, _| {
                if self.renderer == Some(RendererChoice::Gpu) {
                    app.insert_resource(Renderer::new(RendererChoice::Gpu));
                }
            })?;
        offscreen.seek(Duration::from_secs_f64(time - start))?;
        Ok(offscreen)
    }

    fn outline(&self, cue: &Cue, time: f64) -> Result<Svg, HostError> {
        let mut app =
            bare::app(Opening { time: Some(time), ..self.opening.clone() }, self.size, Effort::None);
        app.update();
        let Some(drawing) = app.world().resource::<DisplayList>().outline() else {
            let other = if cue.scene.columns.is_empty() { "" } else { ", or a .csv of its points" };
            return Err(HostError::Unsupported(format!(
                "{} is a cloud of points, with no lines or shapes for an .svg; write a .png{other}",
                cue.scene.id.0
            )));
        };
        let mut svg = Svg::new(self.size);
        drawing(&mut Pen::new(app.world().resource::<View>().lens(), &cue.palette, &mut svg));
        Ok(svg)
    }

    fn failure(&self, source: io::Error) -> HostError {
        HostError::Write { path: self.path.to_owned(), source }
    }
}
