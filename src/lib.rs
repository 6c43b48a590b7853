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

#[cfg(feature = "show")]
mod cli;
#[cfg(feature = "show")]
mod draw;
#[cfg(feature = "show")]
mod evolution;
#[cfg(feature = "show")]
mod formats;
mod fractals;
#[cfg(feature = "show")]
mod hosts;
#[cfg(feature = "show")]
mod scenes;
#[cfg(feature = "show")]
mod show;
#[cfg(test)]
#[cfg(feature = "show")]
mod tests;
#[cfg(feature = "show")]
mod ui;

#[cfg(feature = "show")]
pub use cli::{run, run_with};
#[cfg(feature = "show")]
pub use draw::{
    camera::lens::Lens,
    marks::{pen::Pen, target::Nib},
    palette::Palette,
};
pub use fractals::{
    angles::{Angles, AnglesError},
    curve::Curve,
    geometry::Bounds,
    ifs::{Ifs, Map, MapCountError},
};
pub use glam;
#[cfg(feature = "show")]
pub use hosts::plugin::{ShowPlugin, image_target::ShowImage};
#[cfg(feature = "show")]
pub use show::{
    action::{SaveFormat, ShowAction},
    playback::state::SceneChanged,
    present::cameras::StageCamera,
    rng::Seed,
    scene::SceneId,
    scene::{
        Scene,
        kinds::{Choice, Number, Whole},
        registry::AddScene,
        settings::{AnySetting, Setting, SettingError},
        setup::Setup,
        timeline::Timeline,
        variation::Variation,
    },
    stage::Stage,
    systems::ShowSystems,
};
