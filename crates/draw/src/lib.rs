//! From geometry to pixels.
//!
//! ```text
//!                        ┌─ a few marks ──► Pen ─► lyon ───────────────► mesh layer     what the eye resolves
//!  scene ─► DisplayList ─┤                             ┌─► the CPU ─────┐
//!                        └─ a kind of figure ─► Route ─┴─► the adapter ─┴► density layer  what is finer
//! ```
//!
//! Each of the `kinds` says how it is painted. While a figure moves, most are drawn from `impostors`, and `load` keeps
//! the adapter from being too busy. Everything is drawn in *stage pixels*: the origin in the middle of the picture, y up.

pub mod brightness;
pub mod camera;
pub mod cpu;
pub mod display_list;
mod glow;
pub mod gpu;
mod impostors;
pub mod kinds;
pub mod layers;
mod limit_set;
pub mod load;
pub mod marks;
pub mod painter;
pub mod palette;
mod parallel;
pub mod quality;
pub mod renderer;
pub mod request;
mod retirement;
mod rounding;
pub mod route;
pub mod shader_support;
pub mod textures;
pub mod thumbnail;
pub mod transition;

use bevy::prelude::*;
/// For kinds of figure that have shaders of their own.
pub use wgpu;

pub use self::{
    brightness::BrightnessCurve,
    camera::{
        depth::Depth,
        lens::{Lens, Reprojection},
        perspective::{Lighting, Perspective},
        smooth_framing::SmoothFraming,
        view::{DEFAULT_SIZE, Framing, View, Viewpoint, clamp_size},
    },
    display_list::{CacheKey, DisplayList},
    gpu::{
        channel::{GpuChannel, GpuError, GpuStatus},
        job::{Job, JobQueue, Work},
        resources::{OwnedBuffer, OwnedTexture},
    },
    kinds::{
        FigureKind,
        cloud::{ChaosGame, CloudShape, PlaneCloud, PointCloud},
        curves::{CurveShapes, Detail, LimitCurves, PlaneCurve},
        flame::{FlameCloud, NamedFlame},
        marks::{Blend, MarkSequence, Marks},
    },
    layers::{Appearance, Dimming, LayerAssets, Layers},
    load::{
        demand::{Demand, Step},
        meter::{Span, SpanKind},
    },
    marks::{
        bitmap::Bitmap,
        pen::{Drawing, Pen},
        pen_target::{Corner, Nib, Overlap, PenTarget},
        stamp::{ColourRamp, Placement, RadialGrowth, Stamp, StampShape},
    },
    painter::{DensityUpdate, PaintOrder, Painter, PainterSlot, Progress},
    palette::{Palette, Ripple, shaded},
    quality::{Fidelity, FrameBudget, Quality, RenderMode},
    renderer::Renderer,
    request::{PictureKey, RenderRequest, RenderStats},
    route::{Needs, Route},
    shader_support::ShaderSupport,
    textures::{DensityTextures, PictureEncoding, StageTexture, Texels},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<camera::view::View>()
        .init_resource::<display_list::DisplayList>()
        .init_resource::<quality::RenderMode>()
        .init_resource::<request::RenderStats>()
        .add_systems(First, |mut stats: ResMut<request::RenderStats>| *stats = default())
        .add_plugins((layers::plugin, textures::plugin, gpu::device::plugin, renderer::plugin));
}
