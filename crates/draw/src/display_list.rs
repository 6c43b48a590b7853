//! What the scene wants shown in this frame, as data that either renderer can draw.

use std::{
    any::Any,
    hash::{DefaultHasher, Hash, Hasher},
    sync::Arc,
};

use bevy::prelude::*;

use crate::{Drawing, FigureKind, Palette, Ripple};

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

/// The lower layer: a figure of any kind, as pixels.
#[derive(Clone)]
pub struct DensityLayer {
    pub key: CacheKey,
    pub opacity: f32,
    pub figure: Arc<dyn FigureKind>,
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

    /// The figure, if it is of this kind.
    pub fn figure<K: FigureKind>(&self) -> Option<&K> {
        (&*self.density.as_ref()?.figure as &dyn Any).downcast_ref()
    }

    pub fn clear(&mut self) {
        *self = Self { revision: self.revision, ..default() };
    }

    /// Makes the renderer forget what it has drawn.
    pub fn invalidate(&mut self) {
        self.revision += 1;
    }
}
