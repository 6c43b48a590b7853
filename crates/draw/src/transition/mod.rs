//! What is drawn between two figures while one becomes the other. It is made from their display lists, so it serves
//! any scene, and is the same on both renderers.

pub mod flight;
pub mod unbending;

use std::sync::Arc;

use crate::{DisplayList, Lens, Palette};

/// A figure as it stands on the stage.
#[derive(Clone)]
pub struct StagedFigure {
    pub list: DisplayList,
    pub lens: Lens,
    pub palette: Arc<Palette>,
}

impl StagedFigure {
    /// Its lens for a picture with this many pixels along the shorter side.
    fn lens_with(&self, short_side: f64) -> Lens {
        let lens = self.lens.resampled(short_side / self.lens.short_side());
        Lens { size: lens.size.round(), ..lens }
    }
}
