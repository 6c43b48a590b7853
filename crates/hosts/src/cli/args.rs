//! The arguments, and the limits on them.

use std::path::PathBuf;

use bevy::math::{DVec2, UVec2};
use clap::{
    Args, Parser, Subcommand, ValueEnum,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use fiddlehead_draw::{Quality, camera::view::ZOOM_RANGE};
use fiddlehead_formats::{
    Keyword, MonitorChoice, RendererChoice,
    plot::{PENS_RANGE, paper::Paper},
    preferences::{FPS_RANGE, SECONDS_RANGE},
};
use fiddlehead_show::{
    Number, Seed, SettingKind,
    open::values::{point, size},
    scene::timeline::TIME_RANGE,
};

use crate::live::remote::RemoteCommand;

/// Six hours, in seconds.
const LONGEST_FILM: f64 = 21_600.0;

pub const EXAMPLES: &str = "\
Examples:
  fiddlehead                                   the tour of all scenes
  fiddlehead monster --set angles=45,-45       one scene, with a setting
  fiddlehead hilbert                           a preset, by its name
  fiddlehead evolve                            breed monsters of your own
  fiddlehead plants.l                          play a Fractint file
  fiddlehead carpet koch mine.png              several, one after another
  fiddlehead screensaver                       cover every monitor
  fiddlehead wallpaper                         play under your windows
  fiddlehead remote star                       star what the wallpaper shows
  fiddlehead list                              the scenes and their settings
  fiddlehead check                             test this machine's graphics
  fiddlehead read plant.txt                    how a text is understood
  fiddlehead render fern -o fern.png           a picture; needs no display
  fiddlehead render dragon -o dragon.mp4       a film
  fiddlehead render koch --plot a4 -o koch.svg a drawing for a pen plotter

In the window, H lists the keys and Tab opens the settings.";

/// A live show of fractals building themselves
#[derive(Debug, Parser)]
#[command(name = "fiddlehead", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<CliCommand>,
    #[command(flatten)]
    pub live: LiveArgs,
}

#[derive(Debug, Subcommand)]
pub enum CliCommand {
    /// Cover every monitor until a key, click or mouse move; or register with screensaver hosts
    #[command(args_conflicts_with_subcommands = true)]
    Screensaver {
        #[command(subcommand)]
        action: Option<SaverCommand>,
        #[command(flatten)]
        live: LiveArgs,
    },
    /// Play slowly under all windows, on every monitor; or do so from every login on
    #[command(args_conflicts_with_subcommands = true)]
    Wallpaper {
        #[command(subcommand)]
        action: Option<WallpaperCommand>,
        #[command(flatten)]
        arguments: WallpaperArgs,
    },
    /// Steer your running screensaver, or else your wallpaper
    Remote {
        /// What it should do
        #[arg(ignore_case = true, value_parser = keyword::<RemoteCommand>())]
        command: RemoteCommand,
    },
    /// Write a picture, a film or a table to a file; needs no display
    Render(RenderArgs),
    /// List the scenes with their settings, or a file's entries
    List {
        /// A file of fractals, a recipe, a palette, the name of a scene or preset, or `favourites`
        target: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Show how an L-system or a table is understood, and the lines that are left out
    Read(ReadArgs),
    /// Test and time the graphics adapter, for a report; needs no display
    Check(CheckArgs),
    /// Print shell completions, the manual page, the desktop entry or the icon
    Generate {
        /// What to print
        #[arg(ignore_case = true)]
        what: GeneratedFile,
    },
    /// Time every scene against a baseline, in a window if there is a display
    #[command(hide = true)]
    Bench {
        /// Only this scene
        target: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        /// Time each kernel on both renderers instead
        #[arg(long, conflicts_with_all = ["target", "frames", "renderer"])]
        kernels: bool,
        /// Time the rewriting of a parametric L-system instead
        #[arg(long, conflicts_with_all = ["target", "frames", "renderer", "kernels"])]
        rewriting: bool,
        /// Frames to spread over each scene
        #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u16).range(5..=1000))]
        frames: u16,
        #[command(flatten)]
        picture: PictureArgs,
    },
    /// Run the tour on a fast clock, and check that entities, assets and memory stay flat
    #[command(hide = true)]
    Soak {
        /// Scene changes to make, at least
        #[arg(long, value_name = "N", default_value_t = 500, value_parser = value_parser!(u32).range(1..=1_000_000))]
        changes: u32,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        picture: PictureArgs,
    },
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// Only these scenes [default: all]
    #[arg(value_name = "SCENE")]
    pub scenes: Vec<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Keep the pictures of both renderers in this folder
    #[arg(long, value_name = "FOLDER")]
    pub pictures: Option<PathBuf>,
    /// The size at which frames are timed
    #[arg(long, value_name = "WxH", default_value = "1080p", value_parser = size)]
    pub size: UVec2,
}

#[derive(Debug, Args)]
pub struct ReadArgs {
    /// A file, a link, a scene to use with --set, or - for standard input
    pub target: PathBuf,
    /// The entry of a file that has several [default: the first that works]
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// Pin a setting; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct RenderArgs {
    /// The name of a scene or preset, a file, a link, `tour` or `favourites`. A film plays several in order
    #[arg(required = true, value_name = "TARGET")]
    pub targets: Vec<PathBuf>,
    /// The file to write: .png, .jpg, .svg, .csv, .flam3, .gif, .mp4 or .webm
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// A film's length [default: until 3 seconds after the figure is finished; 60 for a tour; for several targets, each once]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = |text: &str| Number(0.0..=LONGEST_FILM).parse(text))]
    pub duration: Option<f64>,
    /// Seconds on each figure of the tour, a file or several targets; 0 gives each its own length
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub seconds: Option<f64>,
    /// Leave out the background, in a .png, .svg or .webm
    #[arg(long)]
    pub transparent: bool,
    /// Write an .svg for a pen plotter, on this paper: a5, a4, a3, a2, letter, or a size such as 300x200mm
    #[arg(long, value_name = "PAPER")]
    pub plot: Option<Paper>,
    /// Share a plot's strokes by colour among this many pens, from 1 to 16 [default: 1]
    #[arg(long, value_name = "N", requires = "plot", value_parser = value_parser!(u32).range(i64::from(*PENS_RANGE.start())..=i64::from(*PENS_RANGE.end())))]
    pub pens: Option<u32>,
    #[command(flatten)]
    pub picture: PictureArgs,
}

#[derive(Debug, Subcommand)]
pub enum SaverCommand {
    /// Register with XScreenSaver, Xfce and MATE, or on Windows become the screensaver
    Install(InstallArgs),
    /// Undo `install`
    Uninstall(InstallArgs),
    /// Choose scenes, time, palette and more in a window
    Settings,
}

#[derive(Debug, Subcommand)]
pub enum WallpaperCommand {
    /// Start the wallpaper at every login, with the scene and the options that follow
    Install(Box<WallpaperArgs>),
    /// Undo `install`
    Uninstall,
    /// End the wallpaper that is running
    Stop,
}

#[derive(Debug, Args)]
#[command(
    after_help = "By default the wallpaper plays calmly, shows no captions, and stays on each figure for at least three minutes.",
    mut_arg("root", |argument| argument.hide(true)),
    mut_arg("window_id", |argument| argument.hide(true)),
    mut_arg("keys", |argument| argument.hide(true)), mut_arg("no_keys", |argument| argument.hide(true)), mut_arg("fullscreen", |argument| argument.hide(true))
)]
pub struct WallpaperArgs {
    /// How bright the picture looks, from 5 to 100
    #[arg(long, value_name = "PERCENT", default_value_t = 60, value_parser = value_parser!(u8).range(5..=100))]
    pub brightness: u8,
    /// What to do while the machine runs on its battery
    #[arg(long, value_name = "WHAT", ignore_case = true, default_value = "hold")]
    pub on_battery: BatteryUse,
    /// Play even where that hides the desktop's icons
    #[arg(long)]
    pub over_icons: bool,
    #[command(flatten)]
    pub live: LiveArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum BatteryUse {
    /// Show a finished figure, and draw no more
    Hold,
    /// Go on playing
    Play,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum GeneratedFile {
    /// Completions for Bash
    Bash,
    /// Completions for Zsh
    Zsh,
    /// Completions for fish
    Fish,
    /// Completions for PowerShell
    Powershell,
    /// The manual page
    Man,
    /// The entry for a desktop's menu
    Desktop,
    /// The icon, as SVG
    Icon,
}

#[derive(Debug, Args)]
pub struct InstallArgs {
    /// On Linux, change only the system's folders, not ~/.xscreensaver; for use with sudo
    #[arg(long)]
    pub system: bool,
    /// On Linux, where the screensaver hosts are installed [default: /usr]
    #[arg(long, value_name = "DIR")]
    pub prefix: Option<PathBuf>,
}

/// What decides the picture.
#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Picture", about = None, long_about = None)]
pub struct PictureArgs {
    /// The seed of all random choices [default: random, and shown]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<Seed>,
    /// Pin a setting; repeatable. For the tour, SCENE.KEY=VALUE names one scene
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// A palette's name; colours, the background first, such as 1a1c2c-b13e53-ffcd75; or a palette file
    #[arg(long, value_name = "NAME|COLOURS|FILE")]
    pub palette: Option<String>,
    /// The name of an entry in an .ifs, .l, .flame or .ugr file, or the number of a favourite
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// The moment to show or start from [default: the beginning; for a still, the finished figure]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = |text: &str| Number(TIME_RANGE).parse(text))]
    pub at: Option<f64>,
    /// Open the window paused, as a saved picture does. A file ignores it
    #[arg(long)]
    pub paused: bool,
    /// Pixels, from 16 to 8192 a side; or 720p, 1080p, 1440p, 4k or 8k [default: the opened file's own, or else 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Magnify by a factor from 0.01 to 1e13
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, value_parser = |text: &str| Number(ZOOM_RANGE).parse(text))]
    pub zoom: Option<f64>,
    /// The point in the middle of the picture, in model coordinates
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    pub center: Option<DVec2>,
    /// Turn a figure in space: degrees about its axis, and over its top
    #[arg(long, value_name = "YAW,PITCH", allow_hyphen_values = true, value_parser = point)]
    pub orbit: Option<DVec2>,
    /// Start the endless zoom at this time, as Z does
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, value_parser = |text: &str| Number(TIME_RANGE).parse(text))]
    pub dive: Option<f64>,
    /// Steer the dive as on a stage of this size, to reach the same place at any --size
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub dive_stage: Option<UVec2>,
    /// Detail while things move: low, medium or high. At rest and in files it is always full [default: by adapter]
    #[arg(long, ignore_case = true, hide_possible_values = true, value_parser = keyword::<Quality>())]
    pub quality: Option<Quality>,
    /// What draws the picture: auto, cpu or gpu. Auto is a real GPU if there is one, and the CPU for files [default: auto]
    #[arg(long, value_name = "NAME", ignore_case = true, hide_possible_values = true, value_parser = keyword::<RendererChoice>())]
    pub renderer: Option<RendererChoice>,
    /// Frames a second, from 1 to 240 [default: the monitor's on a GPU, or else 60; 30 for a screensaver or video; 15 for a wallpaper; 25 for a .gif]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(i64::from(*FPS_RANGE.start())..=i64::from(*FPS_RANGE.end())))]
    pub fps: Option<u32>,
}

#[derive(Debug, Args)]
pub struct LiveArgs {
    /// The name of a scene or preset; a palette; a link to the web page; or a file with fractals, a recipe or a saved picture. Several play in order, and loop [default: the tour of all scenes]
    #[arg(value_name = "TARGET")]
    pub targets: Vec<PathBuf>,
    /// Fill the screen
    #[arg(long)]
    pub fullscreen: bool,
    /// The scenes of the tour
    #[arg(long, value_name = "A,B,...", value_delimiter = ',')]
    pub scenes: Vec<String>,
    /// Seconds on each scene of the tour, or on each of several targets; 0 gives each its own length
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub seconds: Option<f64>,
    /// Show captions, whatever the settings file says
    #[arg(long, overrides_with = "no_captions")]
    pub captions: bool,
    /// Show no captions
    #[arg(long)]
    pub no_captions: bool,
    /// Let the tour play only the figures that you have starred in the gallery
    #[arg(long, overrides_with = "no_starred")]
    pub starred: bool,
    /// Let it play all figures, whatever the settings file says
    #[arg(long)]
    pub no_starred: bool,
    /// Move more slowly, sway less, and let the tour never dive
    #[arg(long, overrides_with = "no_calm")]
    pub calm: bool,
    /// Move at the usual pace, whatever the settings file says
    #[arg(long)]
    pub no_calm: bool,
    /// Let Left, Right, * and X steer the screensaver. Any other input still ends it
    #[arg(long, overrides_with = "no_keys")]
    pub keys: bool,
    /// Let every key end it, whatever the settings file says
    #[arg(long)]
    pub no_keys: bool,
    /// For the screensaver and the wallpaper: mirror one picture on every monitor, span it across them, use only the primary, or give each its own figure. Add names to use only those monitors, as in DP-1 or each,DP-1,DP-2 [default: mirror]
    #[arg(long, value_name = "MODE,NAME,...")]
    pub monitors: Option<MonitorChoice>,
    /// Draw in the window that XSCREENSAVER_WINDOW names, or else on the root window
    #[arg(long)]
    pub root: bool,
    /// Draw in this X11 window
    #[arg(long, value_name = "ID", value_parser = window_id)]
    pub window_id: Option<u32>,
    #[command(flatten)]
    pub picture: PictureArgs,
}

impl Default for LiveArgs {
    /// As with no arguments at all.
    fn default() -> Self {
        Arguments::parse_from(["fiddlehead"]).live
    }
}

pub fn window_id(text: &str) -> Result<u32, String> {
    let text = text.trim().to_lowercase();
    let id = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u32::from_str_radix(digits, 16));
    id.map_err(|_| "expected an X11 window id, such as 0x1a00003 or 27262979".into())
}

fn keyword<T: Keyword>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|(word, _)| *word)).try_map(|word| T::from_word(&word))
}

fn seconds(text: &str) -> Result<f64, String> {
    if text == "0" { Ok(0.0) } else { Number(SECONDS_RANGE).parse(text) }
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text
        .split_once('=')
        .ok_or("expected KEY=VALUE, such as depth=5; `fiddlehead list` shows the keys")?;
    Ok((key.trim().to_owned(), value.to_owned()))
}
