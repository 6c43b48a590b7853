//! The arguments, and the limits on them.

use std::{ops::RangeInclusive, path::PathBuf};

use bevy::math::{DVec2, UVec2};
use clap::{Args, Parser, Subcommand, value_parser};

use crate::{
    draw::{quality::Quality, view::ZOOM_RANGE},
    hosts::window::WindowOptions,
    show::{kinds::Number, rng::Seed, settings::Kind},
};

const SIDE_RANGE: RangeInclusive<u32> = 16..=8192;
/// A year, in seconds.
const LATEST: f64 = 31_536_000.0;

const EXAMPLES: &str = "\
Examples:
  fiddlehead                               the tour of all scenes
  fiddlehead dragon --palette paper        one scene
  fiddlehead list                          the scenes and their settings
  fiddlehead render fern -o fern.png       a picture, with no display needed

In the window, H lists the keys.";

/// A live show of fractals building themselves
#[derive(Debug, Parser)]
#[command(name = "fiddlehead", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A scene's name [default: the tour of all scenes]
    pub target: Option<PathBuf>,
    #[command(flatten)]
    pub picture: PictureArgs,
    #[command(flatten)]
    pub window: WindowArgs,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Write a picture or a table to a file; needs no display
    Render {
        /// A scene's name, or `tour`
        target: PathBuf,
        /// The file to write: .png or .csv
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// The moment to show [default: the finished build-up]
        #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = |text: &str| Number(0.0..=LATEST).parse(text))]
        at: Option<f64>,
        #[command(flatten)]
        picture: PictureArgs,
    },
    /// List the scenes with their settings
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Time every scene against a baseline, in a window if there is a display
    Bench {
        /// Only this scene
        target: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Frames to spread over each scene
        #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u16).range(5..=1000))]
        frames: u16,
        #[command(flatten)]
        picture: PictureArgs,
        #[command(flatten)]
        window: WindowArgs,
    },
}

/// What decides the picture.
#[derive(Debug, Args)]
#[command(next_help_heading = "Picture", about = None, long_about = None)]
pub struct PictureArgs {
    /// The seed of all random choices [default: random, and shown]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<Seed>,
    /// Pin a setting; repeatable. For the tour, SCENE.KEY=VALUE names one scene
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// A palette's name
    #[arg(long, value_name = "NAME")]
    pub palette: Option<String>,
    /// Pixels, from 16 to 8192 a side [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Magnify by a factor from 0.01 to 1e13
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, value_parser = |text: &str| Number(ZOOM_RANGE).parse(text))]
    pub zoom: Option<f64>,
    /// The point in the middle of the picture, in model coordinates
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    pub center: Option<DVec2>,
    /// Detail while things move; pictures at rest and in files are always full [default: by adapter]
    #[arg(long, ignore_case = true)]
    pub quality: Option<Quality>,
    /// Frames a second, from 1 to 240 [default: 60]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=240))]
    pub fps: Option<u32>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Window")]
pub struct WindowArgs {
    /// Fill the screen
    #[arg(long)]
    pub fullscreen: bool,
}

impl WindowArgs {
    pub fn options(&self, picture: &PictureArgs) -> WindowOptions {
        WindowOptions {
            size: picture.size,
            fullscreen: self.fullscreen,
            fps: picture.fps,
            quality: picture.quality,
        }
    }
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text
        .split_once('=')
        .ok_or("expected KEY=VALUE, such as depth=5; `fiddlehead list` shows the keys")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}

fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDE_RANGE.contains(side));
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    sides.ok_or_else(|| {
        format!(
            "expected WIDTHxHEIGHT, such as 1920x1080, each from {} to {}",
            SIDE_RANGE.start(),
            SIDE_RANGE.end()
        )
    })
}

fn point(text: &str) -> Result<DVec2, String> {
    let coordinate = |text: &str| Number(-1e12..=1e12).parse(text.trim()).ok();
    let point = text.split_once(',').and_then(|(x, y)| Some(DVec2::new(coordinate(x)?, coordinate(y)?)));
    point.ok_or_else(|| "expected two numbers and a comma, such as 0.5,-0.25".into())
}
