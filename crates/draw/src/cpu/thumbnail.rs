//! Paints small pictures in 8-bit sRGB, row by row. It is for background tasks.

use std::sync::Arc;

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, TaskPool},
};

use super::{
    flame,
    painting::{background_canvas, paint},
};
use crate::{
    brightness::BrightnessCurve,
    camera::lens::Lens,
    curves::LimitCurves,
    display_list::{DensityContent, DisplayList},
    flame::FlameCloud,
    impostors::Impostors,
    marks::pen::Drawing,
    palette::Palette,
};

/// More points than this for each pixel would not show in a small picture.
const POINTS_PER_PIXEL: f64 = 30.0;

pub fn of_curves(curves: LimitCurves, lens: Lens, palette: &Arc<Palette>) -> Vec<[u8; 3]> {
    of_layers([DensityContent::Curves(curves)], lens, palette)
}

pub fn of_list(list: &DisplayList, lens: Lens, palette: &Arc<Palette>) -> Vec<[u8; 3]> {
    let most_points = (POINTS_PER_PIXEL * lens.size.element_product()) as u64;
    if let Some((_, cloud)) = &list.flame {
        let count = cloud.count.min(most_points);
        let mut cloud = FlameCloud { count, final_count: count, ..cloud.clone() };
        let flame = Arc::make_mut(&mut cloud.shown.flame);
        // Its blur is given in pixels of a far larger picture.
        let share = (lens.size.y / f64::from(flame.camera.size.y)).min(1.0);
        (flame.supersample, flame.estimator) =
            (1, flame.estimator.limited_to(flame.estimator.radius * share));
        let pixels =
            flame::painted(&cloud, lens, palette, AsyncComputeTaskPool::get_or_init(TaskPool::default));
        return pixels.into_iter().map(|[red, green, blue, _]| [red, green, blue]).collect();
    }
    let density = list.density.as_ref().and_then(|layer| match layer.content.clone() {
        DensityContent::GlowOf(_) => None,
        DensityContent::Cloud(mut cloud) => {
            cloud.count = cloud.count.min(most_points);
            Some(DensityContent::Cloud(cloud))
        }
        other => Some(other),
    });
    let mesh = list.mesh.as_ref().map(|layer| covering(layer.drawing.clone()));
    of_layers(density.into_iter().chain(mesh), lens, palette)
}

fn covering(drawing: Drawing) -> DensityContent {
    DensityContent::Marks(Arc::new(move |pen| {
        pen.cover_earlier_marks();
        drawing(pen);
    }))
}

/// In a small picture, lines and specks cover only a part of their pixels, and would look dim.
fn gain_for_thin_lines(cells: &[Vec4]) -> f32 {
    const MAX_GAIN: f32 = 3.0;

    let mut covers: Vec<_> = cells.iter().map(|cell| cell.w).filter(|&cover| cover > 0.0).collect();
    if covers.is_empty() {
        return 1.0;
    }
    let rank = covers.len() * 9 / 10;
    covers.select_nth_unstable_by(rank, f32::total_cmp).1.recip().clamp(1.0, MAX_GAIN)
}

/// With no glow. `density.wgsl` does this for the stage.
fn of_layers(
    layers: impl IntoIterator<Item = DensityContent>,
    lens: Lens,
    palette: &Arc<Palette>,
) -> Vec<[u8; 3]> {
    let mut pixels = vec![palette.ground(); lens.size.ceil().element_product() as usize];
    for content in layers {
        let mut canvas = background_canvas(lens, palette.clone());
        paint(&mut canvas, &content, 0..content.count(), &mut Impostors::default());
        let brightness_curve = content.brightness_curve();
        let cells: Vec<_> = canvas.exposed(brightness_curve).collect();
        let gain =
            if brightness_curve == BrightnessCurve::Coverage { gain_for_thin_lines(&cells) } else { 1.0 };
        for (pixel, cell) in pixels.iter_mut().zip(cells) {
            *pixel = pixel
                .mix(&LinearRgba::from_vec4(cell / cell.w.max(1e-20)), brightness_curve.light(cell.w * gain));
        }
    }
    pixels.into_iter().map(|pixel| Srgba::from(pixel).to_u8_array_no_alpha()).collect()
}
