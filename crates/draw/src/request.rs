//! What a renderer is asked for in one frame, and what it reports.

use std::{sync::Arc, time::Duration};

use bevy::prelude::*;

use crate::{CacheKey, DisplayList, Lens, Palette, RenderMode, Ripple};

#[derive(Clone, Copy)]
pub struct RenderRequest<'a> {
    pub list: &'a DisplayList,
    pub lens: Lens,
    pub palette: &'a Arc<Palette>,
    pub render_mode: RenderMode,
    /// The stage's pixels for each logical pixel of the display.
    pub pixel_ratio: f64,
    /// The time from one frame to the next that the host aims for.
    pub frame_period: Duration,
    /// Whether the picture is expected to stay, which makes it worth refining.
    pub is_at_rest: bool,
}

/// Everything, apart from the view and the count of items, that decides a layer's pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ContentKey {
    revision: u64,
    key: CacheKey,
    ripple: Option<Ripple>,
}

/// Everything that decides a layer's pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PictureKey {
    pub content: ContentKey,
    pub lens: Lens,
    pub count: u64,
}

impl PictureKey {
    /// Whether this picture is an earlier one with nothing but more items.
    pub fn extends(self, earlier: Self) -> bool {
        self.content == earlier.content && self.lens == earlier.lens && self.count >= earlier.count
    }
}

impl RenderRequest<'_> {
    pub(super) fn mesh_key(&self) -> Option<PictureKey> {
        self.list.mesh.as_ref().map(|layer| self.key(layer.key, 1))
    }

    pub(super) fn key(&self, key: CacheKey, count: u64) -> PictureKey {
        let content = ContentKey { revision: self.list.revision, key, ripple: self.list.ripple };
        PictureKey { content, lens: self.lens, count }
    }
}

/// What the last frame's drawing took.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq)]
pub struct RenderStats {
    /// Bytes handed to the graphics adapter.
    pub uploaded_bytes: usize,
    /// The shorter side, in pixels, of a picture that was drawn.
    pub short_side: Option<u32>,
    /// Marks, exact samples and lookups of impostors. The GPU reports those of curves a frame or more late.
    pub samples: u64,
    /// Time that the render world spent on commands for the GPU renderer.
    pub encoding: Duration,
}
