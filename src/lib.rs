//! A live show of fractals building themselves, on Bevy.
//!
//! The library has three doors, each with an example in `examples/`:
//!
//! - [`ShowPlugin`] puts the whole show in a Bevy app.
//! - [`Scene`] and [`AddScene`] add a scene of your own, which draws on the [`Stage`] with a [`Pen`].
//! - [`Ifs`] and [`Curve`] are the mathematics alone.
//!
//! ```
//! let dragon = fiddlehead::Curve::new(&"45,-45".parse()?);
//! assert_eq!(dragon.vertices(1)[1].to_array(), [0.5, 0.5]);
//! # Ok::<(), fiddlehead::AnglesError>(())
//! ```

mod cli;
mod draw;
mod formats;
mod fractals;
mod hosts;
mod scenes;
mod show;
#[cfg(test)]
mod tests;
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
