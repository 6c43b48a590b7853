//! What the scene wants shown in this frame.
//!
//! A scene hands over *how* to draw rather than a picture. The same closure then serves for a
//! quick draft, for the full picture on another thread, and for no work at all while nothing
//! changes.

use std::{ops::Range, sync::Arc};

use bevy::prelude::*;

use super::{canvas::Canvas, pen::Drawing, plate::Tone};

/// Up to this many lines or shapes go through lyon; more go on the canvas.
pub const INK_LIMIT: u64 = 4_500;

type Painter = Arc<dyn Fn(&mut Canvas, Range<u64>) + Send + Sync>;

/// Work for the density canvas.
#[derive(Clone)]
pub struct Painting {
    /// Equal poses of one scene promise equal pictures.
    pub(super) pose: f64,
    pub(super) tone: Tone,
    pub(super) opacity: f32,
    pub(super) pile: Option<Pile>,
    pub(super) is_glow_only: bool,
    pub(super) painter: Painter,
}

/// The size of a picture that is only ever added to.
#[derive(Debug, Clone, Copy)]
pub struct Pile {
    /// The items in the picture by now.
    pub count: u64,
    /// The most that a draft adds in one frame while it catches up.
    pub per_frame: u64,
}

impl Painting {
    /// A picture that is painted afresh for each pose.
    pub fn new(pose: f64, tone: Tone, paint: impl Fn(&mut Canvas) + Send + Sync + 'static) -> Self {
        let painter = Arc::new(move |canvas: &mut Canvas, _| paint(canvas));
        Self { pose, tone, opacity: 1.0, pile: None, is_glow_only: false, painter }
    }

    /// A picture that piles up: a draft asks `paint` only for the items that are new, and the full picture
    /// for all of them at once.
    pub fn piled(
        pile: Pile,
        tone: Tone,
        paint: impl Fn(&mut Canvas, Range<u64>) + Send + Sync + 'static,
    ) -> Self {
        Self {
            pose: 0.0,
            tone,
            opacity: 1.0,
            pile: Some(pile),
            is_glow_only: false,
            painter: Arc::new(paint),
        }
    }

    fn drawn(pose: f64, drawing: Drawing) -> Self {
        Self::new(pose, Tone::Coverage, move |canvas| canvas.draw(|pen| drawing(pen)))
    }

    pub(super) fn count(&self) -> u64 {
        self.pile.map_or(1, |pile| pile.count)
    }
}

/// Work for lyon.
#[derive(Clone)]
pub(super) struct Sketch {
    pub pose: f64,
    pub opacity: f32,
    pub drawing: Drawing,
}

#[derive(Resource, Default)]
pub struct Easel {
    pub(super) painting: Option<Painting>,
    pub(super) sketch: Option<Sketch>,
    outline: Option<Drawing>,
    /// Counts changes of scene, settings and palette, after which no pose means what it did.
    pub(super) edition: u64,
}

impl Easel {
    pub fn paint(&mut self, painting: Painting) {
        self.painting = Some(painting);
    }

    /// Draws through lyon, above the canvas.
    pub fn sketch(&mut self, pose: f64, opacity: f64, drawing: Drawing) {
        self.sketch = Some(Sketch { pose, opacity: opacity as f32, drawing });
    }

    /// Draws through lyon if `marks`, the number of lines and shapes, allows, or else on the canvas.
    pub fn draw(&mut self, pose: f64, marks: u64, drawing: Drawing) {
        self.set_outline(drawing.clone());
        let is_glow_only = marks <= INK_LIMIT;
        if is_glow_only {
            self.sketch(pose, 1.0, drawing.clone());
        }
        self.paint(Painting { is_glow_only, ..Painting::drawn(pose, drawing) });
    }

    /// Dims what has been put on the canvas in this frame, and its glow.
    pub fn dim_canvas(&mut self, opacity: f64) {
        if let Some(painting) = &mut self.painting {
            painting.opacity = opacity as f32;
        }
    }

    /// Draws on the canvas, however few the marks.
    pub fn draw_fine(&mut self, pose: f64, drawing: Drawing) {
        self.draw(pose, u64::MAX, drawing);
    }

    /// Says what the picture is as plain lines and shapes, for a vector file.
    pub fn set_outline(&mut self, drawing: Drawing) {
        self.outline = Some(drawing);
    }

    pub fn outline(&self) -> Option<&Drawing> {
        self.outline.as_ref()
    }

    pub fn clear(&mut self) {
        (self.painting, self.sketch, self.outline) = (None, None, None);
    }

    pub fn start_edition(&mut self) {
        self.edition += 1;
    }
}
