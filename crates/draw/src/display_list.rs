//! What the scene wants shown in this frame, as data that either renderer can draw.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    ops::Range,
    sync::Arc,
};

use bevy::prelude::*;
use fiddlehead_formats::flame::WrittenFlame;

use super::{
    brightness::BrightnessCurve,
    camera::lens::Lens,
    cloud::PointCloud,
    curves::LimitCurves,
    flame::FlameCloud,
    marks::pen::{Drawing, Pen},
    palette::{Palette, Ripple},
};

/// The hash of a value that changes whenever a layer's content does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CacheKey(u64);

impl CacheKey {
    pub fn of(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Self(hasher.finish())
    }
}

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

    pub(super) fn is_limit_set(&self) -> bool {
        matches!(self, Self::Curves(_) | Self::Cloud(_))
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
pub struct DensityLayer {
    pub key: CacheKey,
    pub opacity: f32,
    pub content: DensityContent,
}

/// The upper layer: marks that lyon turns into triangles.
#[derive(Clone)]
pub struct MeshLayer {
    pub key: CacheKey,
    pub opacity: f32,
    pub drawing: Drawing,
}

/// While a layer's key and the view stay the same, nothing is drawn again.
#[derive(Resource, Clone, Default)]
pub struct DisplayList {
    pub density: Option<DensityLayer>,
    /// It takes the place of `density`.
    pub flame: Option<(CacheKey, FlameCloud)>,
    pub mesh: Option<MeshLayer>,
    /// The picture as plain lines and shapes, for a vector file.
    pub outline: Option<Drawing>,
    pub ripple: Option<Ripple>,
    /// Counts changes of scene, settings and palette, after which no cache key means what it did.
    pub(super) revision: u64,
}

impl DisplayList {
    /// The scene's palette as it is in this frame.
    pub fn palette(&self, plain: &Arc<Palette>) -> Arc<Palette> {
        self.ripple.map_or_else(|| plain.clone(), |ripple| Arc::new(plain.rippled(ripple)))
    }

    pub fn written_flame(&self, lens: Lens, palette: &Palette) -> Option<WrittenFlame> {
        self.flame.as_ref().map(|(_, cloud)| cloud.written(lens, palette))
    }

    pub fn clear(&mut self) {
        *self = Self { revision: self.revision, ..default() };
    }

    /// Makes the renderer forget what it has drawn.
    pub fn invalidate(&mut self) {
        self.revision += 1;
    }
}
