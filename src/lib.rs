//! A live show of fractals building themselves, on Bevy.
//!
//! | To | Start at | Example |
//! |---|---|---|
//! | Add a scene to the whole program | [`Scene`], [`Stage`], [`Figure`] and [`run_with`] | `custom_scene` |
//! | Let viewers drag a scene's rule | [`Rule`] and [`Stage::offer_rule`] | `dragged_rule` |
//! | Put the show in a Bevy app | [`ShowPlugin`] and [`ShowAction`] | `embedded` |
//! | Hang it on a wall in a game | [`ShowPlugin::drawing_into_image`] | `gallery` |
//! | Use the mathematics alone | [`Ifs`], [`Curve`], [`carpet`] and [`dragon`] | `mathematics` |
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
#![cfg_attr(
    target_family = "wasm",
    allow(dead_code, reason = "the desktop's commands use the rest, and its build checks that")
)]

// The scenes that use only the public API import it by this name, so they can be copied as they are.
#[cfg(feature = "show-base")]
extern crate self as fiddlehead;

#[cfg(all(feature = "show-base", not(target_family = "wasm")))]
mod cli;
#[cfg(feature = "show-base")]
mod draw;
#[cfg(feature = "show-base")]
mod formats;
mod fractals;
#[cfg(feature = "show-base")]
mod hosts;
#[cfg(feature = "show-base")]
mod open;
#[cfg(feature = "show-base")]
mod platform;
#[cfg(feature = "show-base")]
pub mod prelude;
#[cfg(feature = "show-base")]
mod scene_parts;
#[cfg(feature = "show-base")]
mod scenes;
#[cfg(feature = "show-base")]
mod show;
#[cfg(test)]
#[cfg(feature = "show-base")]
mod tests;
#[cfg(feature = "show-base")]
mod ui;

/// Compiles the scene in the manual.
#[cfg(doctest)]
#[cfg(feature = "show-base")]
#[doc = include_str!("../docs/writing-a-scene.md")]
struct ScenePage;

/// The crate of the vector types. They are the same as those of `bevy::math`.
pub use glam;

#[cfg(all(feature = "show-base", not(target_family = "wasm")))]
pub use crate::cli::{run, run_with};
pub use crate::fractals::{
    angles::{Angles, AnglesError},
    attractor::{Attractor, AttractorPart, NoAttractor, SpaceAttractor},
    carpet,
    curve::{Curve, Segment},
    dragon,
    geometry::{Bounds, Disc, direction, ease},
    ifs::{Affine, Ifs, Map, MapCountError},
    tinted_ifs::TintedIfs,
    tree::{Piece, Tree},
};
#[cfg(all(feature = "show-base", target_family = "wasm"))]
pub use crate::hosts::web::{run, run_with};
#[cfg(feature = "show-base")]
pub use crate::{
    draw::{
        camera::{depth::Depth, lens::Lens, perspective::Perspective, smooth_framing::SmoothFraming},
        cloud::ChaosGame,
        marks::{
            pen::Pen,
            pen_target::Nib,
            stamp::{ColourRamp, Placement, RadialGrowth, Stamp, StampShape},
        },
        palette::{Palette, shaded},
    },
    formats::{
        map_table::{ColumnOrder, MapTable, TableReader, Weights},
        posted::TextReading,
        text::counted,
    },
    hosts::plugin::{ShowPlugin, image_target::ShowImage},
    show::{
        action::{SaveFormat, ShowAction},
        playback::state::SceneChanged,
        present::cameras::StageCamera,
        rng::Seed,
        rule::{HandleKind, MapFrame, Rule, RuleEdit, RulePart},
        scene::{
            Scene, SceneId,
            kinds::{Choice, FreeText, MultilineText, Named, Number, OrAuto, Preset, Whole},
            motion::{FastStart, Motion},
            opening::Opening,
            registry::AddScene,
            settings::{
                AnySetting, SavedSettings, Setting, SettingControl, SettingError, SettingKind, SettingLabel,
            },
            setup::Setup,
            shot::Shot,
            timeline::Timeline,
            variation::Variation,
        },
        stage::{
            Stage,
            dive_state::Roots,
            figure::{Blend, Figure},
            relatives::Relative,
            steps::{FramedStage, ReadyStage},
            turntable::Turntable,
        },
        systems::ShowSystems,
        time::steps::BuildStep,
    },
};
