//! Puts each kind of content on a canvas.

use std::{ops::Range, sync::Arc};

use bevy::{
    math::Vec4,
    tasks::{AsyncComputeTaskPool, TaskPool},
};

use super::{canvas::Canvas, cloud, curves, stamps};
use crate::{
    camera::lens::Lens, display_list::DensityContent, impostors::Impostors, marks::pen_target::Overlap,
    palette::Palette, quality::Fidelity,
};

/// A draft is made of impostors wherever they can stand for its content.
pub fn paint(canvas: &mut Canvas, content: &DensityContent, items: Range<u64>, impostors: &mut Impostors) {
    let lens = canvas.lens;
    let palette = canvas.palette.clone();
    let is_draft = canvas.fidelity == Fidelity::Draft;
    match content {
        DensityContent::Marks(drawing) if is_draft => {
            canvas.overlap = Overlap::Add;
            let stamps = stamps::draw(lens, &palette, canvas, |pen| drawing(pen));
            canvas.add_quads(&stamps, 1.0);
        }
        DensityContent::Marks(drawing) | DensityContent::GlowOf(drawing) => canvas.draw(|pen| drawing(pen)),
        DensityContent::Sequence(sequence) => canvas.draw(|pen| (sequence.draw)(pen, items)),
        DensityContent::Curves(limits) => {
            let picture = if is_draft {
                impostors.of_curves(limits, lens, &palette)
            } else {
                Impostors::as_full_picture(limits, lens, &palette)
            };
            if let Some(picture) = picture {
                canvas.add_quads(&picture, picture.gain);
                canvas.known_gain = Some(1.0);
            } else {
                curves::paint(canvas, limits);
            }
        }
        DensityContent::Cloud(points) => {
            match (is_draft && !points.accumulates(lens)).then(|| impostors.of_cloud(points, lens, &palette))
            {
                Some(Some(picture)) => cloud::paint_with_impostors(canvas, points, &picture),
                _ => cloud::paint(canvas, points, items),
            }
        }
    }
}

/// A canvas for the full picture, away from the threads that the frame needs.
pub fn background_canvas(lens: Lens, palette: Arc<Palette>) -> Canvas {
    Canvas::new(lens, palette, Fidelity::Full).on(AsyncComputeTaskPool::get_or_init(TaskPool::default))
}

/// A picture's colour and weight, row by row, scaled as in the picture texture. For a background task.
pub fn reference(
    content: &DensityContent,
    lens: Lens,
    palette: Arc<Palette>,
    fidelity: Fidelity,
) -> Vec<Vec4> {
    let mut canvas = background_canvas(lens, palette);
    canvas.fidelity = fidelity;
    paint(&mut canvas, content, 0..content.count(), &mut Impostors::default());
    canvas.exposed(content.brightness_curve()).collect()
}
