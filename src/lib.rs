//! A live show of fractals building themselves, on Bevy.
//!
//! | To | Start at | Example |
//! |---|---|---|
//! | Add a scene to the whole program | [`Scene`], [`Stage`], [`Figure`] and [`run_with`] | `custom_scene` |
//! | Let viewers drag a scene's rule | [`Rule`] and [`Stage::offer_rule`] | `dragged_rule` |
//! | Put the show in a Bevy app | [`ShowPlugin`] and [`ShowAction`] | `embedded` |
//! | Hang it on a wall in a game | [`drawing_into_image`](hosts::plugin::ShowPlugin::drawing_into_image) | `gallery` |
//! | Use the mathematics alone | [`Ifs`], [`Curve`], [`carpet`] and [`dragon`] | `mathematics` |
//!
//! The modules are the crates of the engine, and have all that a built-in scene uses. Their names may change between
//! releases, while those at the top of this crate stay.
//!
//! Without the default `show` feature there is only the mathematics, which needs no Bevy.
//!
//! ```
//! let dragon = fiddlehead::Curve::new(&"45,-45".parse()?);
//! assert_eq!(dragon.vertices(1)[1].to_array(), [0.5, 0.5]);
//! # Ok::<(), fiddlehead::AnglesError>(())
//! ```
//!
//! Scenes and host apps import the [`prelude`]. In these pages, a *tone* is a position in the palette's
//! gradient, from 0 to 1, and the *ground* is the colour behind the figure. The *stage* is the picture, whose
//! pixels have the origin in the middle and y up.

#![cfg_attr(
    not(feature = "show-base"),
    allow(rustdoc::broken_intra_doc_links, reason = "they name items of the show feature")
)]
#![warn(missing_docs)]

// The scenes import the crate by its name, as yours do, so they can be copied as they are.
#[cfg(feature = "show-base")]
extern crate self as fiddlehead;

#[cfg(feature = "show-base")]
#[doc(hidden)]
pub mod scenes;

/// Compiles the scene in the manual.
#[cfg(all(doctest, feature = "show-base"))]
#[doc = include_str!("../docs/writing-a-scene.md")]
struct ScenePage;

/// The crate of the vector types. They are the same as those of `bevy::math`.
pub use glam;

pub use fiddlehead_maths as maths;
#[cfg(feature = "show-base")]
pub use {
    fiddlehead_draw as draw, fiddlehead_formats as formats, fiddlehead_hosts as hosts,
    fiddlehead_platform as platform, fiddlehead_show as show, fiddlehead_ui as ui,
};

#[doc(inline)]
pub use self::maths::{
    Affine, Angles, AnglesError, Attractor, AttractorPart, Bounds, Curve, Disc, Ifs, Map, MapCountError,
    NoAttractor, Piece, Segment, SpaceAttractor, TintedIfs, Tree, carpet, direction, dragon, ease,
};
#[cfg(feature = "show-base")]
#[doc(inline)]
pub use self::{
    draw::{
        Blend, ChaosGame, ColourRamp, Depth, Lens, Nib, Palette, Pen, Perspective, Placement, RadialGrowth,
        SmoothFraming, Stamp, StampShape, shaded,
    },
    formats::{ColumnOrder, MapTable, TableReader, TextReading, Weights, counted},
    hosts::plugin::image_target::ShowImage,
    show::{
        AddScene, AnySetting, BuildStep, Choice, FastStart, Figure, FramedStage, FreeText, HandleKind,
        MapFrame, Motion, MultilineText, Named, Number, Opener, Opening, OrAuto, Preset, ReadyStage,
        Relative, Roots, Rule, RuleEdit, RulePart, SaveFormat, Scene, SceneChanged, SceneId, Seed, Setting,
        SettingControl, SettingError, SettingKind, SettingLabel, Setup, Shot, ShowAction, ShowSystems, Stage,
        StageCamera, Timeline, Turntable, Variation, Whole,
    },
};

#[cfg(feature = "show-base")]
pub mod prelude {
    //! What most scenes and host apps need.
    //!
    //! [`Scene`](crate::Scene) and [`Curve`](crate::Curve) are left out, because Bevy's prelude has items of those
    //! names. Import them by name:
    //!
    //! ```
    //! use bevy::prelude::*;
    //! use fiddlehead::{Scene, prelude::*};
    //! ```

    pub use glam::DVec2;

    pub use crate::{
        AddScene, AnySetting, Blend, Bounds, Choice, Depth, Disc, Figure, Lens, Motion, Nib, Number, OrAuto,
        Pen, Piece, SceneChanged, SceneId, Setting, SettingError, Setup, ShowAction, ShowImage, ShowPlugin,
        ShowSystems, SmoothFraming, Stage, Timeline, Tree, Variation, Whole, counted, direction, ease,
    };
}

/// The whole show in the app's primary window: camera, scenes, tour, keys, captions and panel.
///
/// Add it after Bevy's `DefaultPlugins`. It reads and writes none of the user's settings or saved evolution.
///
/// By default it acts as the whole app: it reads the keyboard and the pointer, keeps keys from egui unless a
/// text field has the focus, sets `ClearColor`, and quits on Q or Esc. [Its methods](hosts::plugin::ShowPlugin) turn each off. Control
/// it with [`ShowAction`], follow it with [`SceneChanged`], and order systems against
/// [`ShowSystems`].
///
/// ```no_run
/// use bevy::prelude::*;
/// use fiddlehead::prelude::*;
///
/// let backdrop = ShowPlugin::default().without_keys().without_pointer().without_ui();
/// App::new().add_plugins((DefaultPlugins, backdrop)).run();
/// ```
#[cfg(feature = "show-base")]
pub type ShowPlugin = hosts::plugin::ShowPlugin<scenes::BuiltInScenes>;

/// Runs the `fiddlehead` command with this process's arguments. On the web it starts the show in the page's worker,
/// and returns at once.
///
/// The status is 0 on success, 2 for a mistake in the arguments and 1 for any other failure.
#[cfg(feature = "show-base")]
#[must_use]
pub fn run() -> std::process::ExitCode {
    let scenes = hosts::scene_set::SceneSet::new(scenes::plugin);
    cfg_select! {
        target_family = "wasm" => hosts::web::run(scenes, hosts::engine::plugins),
        _ => hosts::cli::run(scenes, &scenes::YARDSTICKS),
    }
}

/// Runs the whole program as [`run`] does, with scenes of your own in the tour, `list`, `render`, the
/// screensaver and the wallpaper.
///
/// `add_scenes` is called for each app that the program builds. Some have no window or renderer, and one
/// only lists the scenes and never runs.
///
/// ```no_run
/// # mod spiral { pub fn plugin(_: &mut bevy::app::App) {} }
/// fn main() -> std::process::ExitCode {
///     fiddlehead::run_with(spiral::plugin)
/// }
/// ```
#[cfg(feature = "show-base")]
#[must_use]
pub fn run_with(add_scenes: impl Fn(&mut bevy::app::App) + Send + Sync + 'static) -> std::process::ExitCode {
    let scenes = hosts::scene_set::SceneSet::new(move |app| add_scenes(app.add_plugins(scenes::plugin)));
    cfg_select! {
        target_family = "wasm" => hosts::web::run(scenes, hosts::engine::all_plugins),
        _ => hosts::cli::run(scenes.named_after_process(), &scenes::YARDSTICKS),
    }
}
