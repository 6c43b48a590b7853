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
    AddScene, AnySetting, Blend, Bounds, Choice, Depth, Disc, Figure, Lens, Motion, Nib, Number, OrAuto, Pen,
    Piece, SceneChanged, SceneId, Setting, SettingError, Setup, ShowAction, ShowImage, ShowPlugin,
    ShowSystems, SmoothFraming, Stage, Timeline, Tree, Variation, Whole, counted, direction, ease,
};
