//! The files that are made of a scene's lines and shapes, or of its flame, with no graphics adapter.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead_draw::{
    DisplayList, Drawing, FlameCloud, Lens, Palette, Pen, PenTarget, RenderMode, View, clamp_size,
};
use fiddlehead_formats::{
    Svg, WrittenFlame,
    plot::{self, Plot, Segments, paper::Paper},
};
use fiddlehead_show::StartConfig;

use crate::{HostError, SceneSet, offscreen::headless};

#[derive(Debug, Clone, Copy)]
pub struct PlotOptions {
    pub paper: Paper,
    pub pens: u32,
}

/// One scene at one time.
pub struct OutlineSource {
    pub scenes: SceneSet,
    pub start_config: StartConfig,
}

struct Outline {
    drawing: Drawing,
    lens: Lens,
    palette: Arc<Palette>,
}

impl Outline {
    fn drawn_on<T: PenTarget>(&self, mut target: T) -> T {
        (self.drawing)(&mut Pen::new(self.lens, &self.palette, &mut target));
        target
    }
}

impl OutlineSource {
    pub fn svg(&self, size: UVec2) -> Result<Svg, HostError> {
        Ok(self.outline(size, "lines or shapes for an .svg")?.drawn_on(Svg::new(size)))
    }

    /// Without a size, the paper decides how fine the detail is.
    pub fn plot(&self, options: PlotOptions, size: Option<UVec2>) -> Result<Plot, HostError> {
        let segments_for = |paper| {
            let size = size.unwrap_or_else(|| clamp_size(plot::stage_size(paper)));
            Ok::<_, HostError>(self.outline(size, "strokes to plot")?.drawn_on(Segments::default()))
        };
        let mut segments = segments_for(options.paper)?;
        let paper = options.paper.turned_for(segments.bounds().size());
        if paper != options.paper && size.is_none() {
            segments = segments_for(paper)?;
        }
        Plot::new(segments, paper, options.pens).map_err(|error| HostError::Unsupported(error.to_string()))
    }

    pub fn flame(&self, size: UVec2) -> Result<WrittenFlame, HostError> {
        let config = self.start_config.first_config();
        let (display_list, lens) = self.first_frame(size);
        display_list.figure::<FlameCloud>().map(|flame| flame.written(lens, &config.palette)).ok_or_else(
            || {
                HostError::Unsupported(format!(
                    "{} is no flame, so it has no .flam3; write a .png",
                    config.scene.id.0
                ))
            },
        )
    }

    fn first_frame(&self, size: UVec2) -> (DisplayList, Lens) {
        let mut app = headless::app(self.scenes.clone(), self.start_config.clone(), size, RenderMode::Skip);
        app.update();
        (app.world().resource::<DisplayList>().clone(), app.world().resource::<View>().lens())
    }

    /// `wanted` completes the message for a scene that has no outline.
    fn outline(&self, size: UVec2, wanted: &str) -> Result<Outline, HostError> {
        let config = self.start_config.first_config();
        let (display_list, lens) = self.first_frame(size);
        let Some(drawing) = display_list.outline.clone() else {
            let other = if config.scene.columns.is_empty() { "" } else { ", or a .csv of its points" };
            return Err(HostError::Unsupported(format!(
                "{} is a cloud of points, with no {wanted}; write a .png{other}",
                config.scene.id.0
            )));
        };
        Ok(Outline { drawing, lens, palette: display_list.palette(&config.palette) })
    }
}
