//! A live show of fractals building themselves, on Bevy.

mod cli;
mod draw;
mod formats;
mod fractals;
mod hosts;
mod scenes;
mod show;
mod ui;

pub use cli::run;
pub use draw::{
    lens::Lens,
    palette::Palette,
    pen::{Nib, Pen},
};
pub use fractals::{
    angles::{Angles, AnglesError},
    curve::Curve,
    geometry::Bounds,
    ifs::{Ifs, Map, MapCountError},
};
pub use hosts::plugin::ShowPlugin;
pub use show::{
    catalogue::AddScene,
    kinds::{Choice, Number, Whole},
    scene::{Scene, Setup, Timeline, Variation},
    settings::{AnySetting, Setting, SettingError},
    stage::Stage,
};
