//! Paints small pictures on the CPU, in 8-bit sRGB, row by row. It is for background tasks.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{Blend, DisplayList, FigureKind, Lens, Marks, Palette};

/// `None` if its figure needs the adapter.
pub fn of_list(list: &DisplayList, lens: Lens, palette: &Arc<Palette>) -> Option<Vec<[u8; 3]>> {
    let mesh =
        list.mesh.as_ref().map(|layer| Marks { blend: Blend::CoverMany, drawing: layer.drawing.clone() });
    let density = list.density.iter().map(|layer| &*layer.figure);
    of_figures(density.chain(mesh.iter().map(|marks| marks as _)), lens, palette)
}

/// Later ones cover earlier ones.
pub fn of_figures<'a>(
    figures: impl IntoIterator<Item = &'a dyn FigureKind>,
    lens: Lens,
    palette: &Arc<Palette>,
) -> Option<Vec<[u8; 3]>> {
    let mut pixels = vec![palette.ground(); lens.size.ceil().element_product() as usize];
    for figure in figures {
        for (pixel, over) in pixels.iter_mut().zip(figure.thumbnail(lens, palette)?) {
            *pixel = pixel.mix(&LinearRgba::from_vec3(over.truncate()), over.w);
        }
    }
    Some(pixels.into_iter().map(|pixel| Srgba::from(pixel).to_u8_array_no_alpha()).collect())
}
