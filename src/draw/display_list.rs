//! What the scene wants shown in this frame, as data that either renderer can draw.

use std::{ops::Range, sync::Arc};

use bevy::prelude::*;

use super::{
    brightness::BrightnessCurve,
    cloud::PointCloud,
    curves::LimitCurves,
    marks::pen::{Drawing, Pen},
    palette::{Palette, Ripple},
};

/// Up to this many lines or shapes go through lyon; more go on the density layer.
pub const MESH_LIMIT: u64 = 4_500;

/// What is on the density layer.
#[derive(Clone)]
pub enum DensityContent {
    Marks(Drawing),
    /// Marks that the mesh layer shows. Here they only give off their glow.
    GlowOf(Drawing),
    Sequence(MarkSequence),
    Curves(LimitCurves),
    Cloud(Box<PointCloud>),
}

impl DensityContent {
    pub(super) fn brightness_curve(&self) -> BrightnessCurve {
        match self {
            Self::Marks(_) | Self::GlowOf(_) | Self::Sequence(_) => BrightnessCurve::Coverage,
            Self::Curves(_) => LimitCurves::BRIGHTNESS_CURVE,
            Self::Cloud(_) => PointCloud::BRIGHTNESS_CURVE,
        }
    }

    /// The items in the picture by now. While the cache key stays, more items only add to it.
    pub(super) fn count(&self) -> u64 {
        match self {
            Self::Sequence(sequence) => sequence.count,
            Self::Cloud(cloud) => cloud.count,
            Self::Marks(_) | Self::GlowOf(_) | Self::Curves(_) => 1,
        }
    }
}

/// Draws the items of a sequence that have these numbers.
pub type ItemDrawing = Arc<dyn Fn(&mut Pen, Range<u64>) + Send + Sync>;

/// Marks that are only ever added to, so that a frame need draw just the new ones.
#[derive(Clone)]
pub struct MarkSequence {
    /// The items in the picture by now.
    pub count: u64,
    /// The most items that a live frame adds while it catches up.
    pub per_frame: u64,
    pub draw: ItemDrawing,
}

/// The lower layer: colour and weight summed in each pixel, then mapped to brightness.
#[derive(Clone)]
pub(super) struct DensityLayer {
    pub cache_key: f64,
    pub opacity: f32,
    pub content: DensityContent,
}

/// The upper layer: marks that lyon turns into triangles.
#[derive(Clone)]
pub(super) struct MeshLayer {
    pub cache_key: f64,
    pub opacity: f32,
    pub drawing: Drawing,
}

/// Each layer comes with a cache key: a number that changes whenever its content does. While the
/// key and the view stay the same, nothing is drawn again.
#[derive(Resource, Clone, Default)]
pub(crate) struct DisplayList {
    pub(super) density: Option<DensityLayer>,
    pub(super) mesh: Option<MeshLayer>,
    outline: Option<Drawing>,
    pub ripple: Option<Ripple>,
    /// Counts changes of scene, settings and palette, after which no cache key means what it did.
    pub(super) revision: u64,
}

impl DisplayList {
    pub fn set_density(&mut self, cache_key: f64, content: DensityContent) {
        self.density = Some(DensityLayer { cache_key, opacity: 1.0, content });
    }

    pub fn set_mesh(&mut self, cache_key: f64, opacity: f64, drawing: Drawing) {
        self.mesh = Some(MeshLayer { cache_key, opacity: opacity as f32, drawing });
    }

    /// Draws on the mesh layer if `marks`, the number of lines and shapes, allows, or else on the
    /// density layer.
    pub fn draw(&mut self, cache_key: f64, marks: u64, drawing: Drawing) {
        if marks > MESH_LIMIT {
            return self.draw_on_density(cache_key, drawing);
        }
        self.set_outline(drawing.clone());
        self.set_mesh(cache_key, 1.0, drawing.clone());
        self.set_density(cache_key, DensityContent::GlowOf(drawing));
    }

    /// Draws on the density layer, however few the marks.
    pub fn draw_on_density(&mut self, cache_key: f64, drawing: Drawing) {
        self.set_outline(drawing.clone());
        self.set_density(cache_key, DensityContent::Marks(drawing));
    }

    /// Dims what has been put on the density layer in this frame, and its glow.
    pub fn dim_density(&mut self, opacity: f64) {
        if let Some(layer) = &mut self.density {
            layer.opacity = opacity as f32;
        }
    }

    /// Says what the picture is as plain lines and shapes, for a vector file.
    pub fn set_outline(&mut self, drawing: Drawing) {
        self.outline = Some(drawing);
    }

    pub fn cloud(&self) -> Option<&PointCloud> {
        if let DensityContent::Cloud(cloud) = &self.density.as_ref()?.content { Some(cloud) } else { None }
    }

    pub fn outline(&self) -> Option<&Drawing> {
        self.outline.as_ref()
    }

    /// The scene's palette as it is in this frame.
    pub fn palette(&self, plain: &Arc<Palette>) -> Arc<Palette> {
        self.ripple.map_or_else(|| plain.clone(), |ripple| Arc::new(plain.rippled(ripple)))
    }

    pub fn clear(&mut self) {
        *self = Self { revision: self.revision, ..default() };
    }

    /// Makes the renderer forget what it has drawn.
    pub fn invalidate(&mut self) {
        self.revision += 1;
    }
}
