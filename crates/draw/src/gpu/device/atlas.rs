//! The texture that holds the impostors on the adapter.

use std::sync::Arc;

use bevy::{platform::collections::HashMap, prelude::*};
use half::{f16, slice::HalfFloatSliceExt};

use super::encoder::JobEncoder;
use crate::{OwnedTexture, impostors::impostor::Impostor};

/// Not a power of two, at which the rows of a software driver's texture would compete for the same cache lines.
const FIRST_SIDE: u32 = 1_000;
const TEXEL_BYTES: u32 = 4;

/// A row of impostors of about one height.
struct Shelf {
    /// Where the next one goes.
    free: UVec2,
    height: u32,
}

/// Where the impostors are. Room is never given back: a full atlas starts afresh. New impostors then lie side by
/// side, so each shelf needs one upload however many it gains.
struct Layout {
    side: u32,
    shelves: Vec<Shelf>,
    places: HashMap<u64, UVec2>,
}

impl Layout {
    fn new(side: u32) -> Self {
        Self { side, shelves: Vec::new(), places: HashMap::new() }
    }

    /// Finds room for those that have none yet, and returns them with their places. `None` if it is full.
    fn add<'a>(&mut self, impostors: &'a [Arc<Impostor>]) -> Option<Vec<(UVec2, &'a Impostor)>> {
        let mut added = Vec::new();
        for impostor in impostors {
            if !self.places.contains_key(&impostor.id) {
                let place = self.take_room(impostor.size)?;
                self.places.insert(impostor.id, place);
                added.push((place, &**impostor));
            }
        }
        Some(added)
    }

    fn take_room(&mut self, size: UVec2) -> Option<UVec2> {
        const HEIGHTS_PER_DOUBLING: u32 = 4;
        const LEAST_HEIGHT_STEP: u32 = 8;

        let height = size.y.next_multiple_of(
            (size.y.next_power_of_two() / (2 * HEIGHTS_PER_DOUBLING)).max(LEAST_HEIGHT_STEP),
        );
        let fits = |shelf: &Shelf| shelf.height == height && shelf.free.x + size.x <= self.side;
        let index = self.shelves.iter().rposition(fits).unwrap_or_else(|| {
            let top = self.shelves.last().map_or(0, |last| last.free.y + last.height);
            self.shelves.push(Shelf { free: UVec2::new(0, top), height });
            self.shelves.len() - 1
        });
        let free = &mut self.shelves[index].free;
        let place = std::mem::replace(free, *free + UVec2::X * size.x);
        (place + size).cmple(UVec2::splat(self.side)).all().then_some(place)
    }
}

pub struct Atlas {
    layout: Layout,
    pub texture: OwnedTexture,
    halves: Vec<f16>,
}

impl Atlas {
    pub fn new(device: &wgpu::Device) -> Self {
        Self::with_side(device, FIRST_SIDE)
    }

    fn with_side(device: &wgpu::Device, side: u32) -> Self {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let texture = OwnedTexture::new(device, UVec2::splat(side), wgpu::TextureFormat::Rg16Float, usage);
        Self { layout: Layout::new(side), texture, halves: Vec::new() }
    }

    /// The first texel of an impostor that it holds.
    pub fn place(&self, impostor: &Impostor) -> UVec2 {
        self.layout.places[&impostor.id]
    }

    /// Uploads those of the impostors that it lacks, and returns the bytes that this took.
    pub fn hold(&mut self, encoder: &mut JobEncoder, impostors: &[Arc<Impostor>]) -> usize {
        let mut added = loop {
            let was_empty = self.layout.places.is_empty();
            match self.layout.add(impostors) {
                Some(added) => break added,
                None if was_empty => *self = Self::with_side(encoder.device, self.layout.side * 3 / 2),
                None => self.layout = Layout::new(self.layout.side),
            }
        };
        added.sort_unstable_by_key(|(place, _)| (place.y, place.x));
        added.chunk_by(|(a, _), (b, _)| a.y == b.y).map(|neighbours| self.upload(encoder, neighbours)).sum()
    }

    fn upload(&mut self, encoder: &mut JobEncoder, neighbours: &[(UVec2, &Impostor)]) -> usize {
        let start = neighbours[0].0;
        let size =
            neighbours.iter().fold(start, |end, (place, impostor)| end.max(place + impostor.size)) - start;
        let padded_width = size.x.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / TEXEL_BYTES) as usize;
        self.halves.clear();
        self.halves.resize(2 * padded_width * size.y as usize, f16::ZERO);
        for (place, impostor) in neighbours {
            let rows = impostor.texels.chunks(impostor.size.x as usize);
            for (halves, texels) in self.halves.chunks_mut(2 * padded_width).zip(rows) {
                let halves = &mut halves[2 * (place.x - start.x) as usize..][..2 * texels.len()];
                halves.convert_from_f32_slice(bytemuck::cast_slice(texels));
            }
        }
        let bytes = bytemuck::cast_slice(self.halves.reinterpret_cast());
        encoder.write_texture(self.texture.view.texture(), URect::from_corners(start, start + size), bytes);
        (size.element_product() * TEXEL_BYTES) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn impostors(count: u32) -> Vec<Arc<Impostor>> {
        let size = |index: u32| UVec2::new(6 + index * 37 % 90, 6 + index * 53 % 70);
        (0..count).map(|index| Arc::new(Impostor::blank(size(index), Vec2::ZERO, 1.0))).collect()
    }

    #[test]
    fn impostors_lie_apart_and_are_placed_once() {
        let mut layout = Layout::new(1_000);
        let all = impostors(200);
        assert_eq!(layout.add(&all[..120]).unwrap().len(), 120);
        assert_eq!(layout.add(&all).unwrap().len(), 80);
        let areas: Vec<_> = all
            .iter()
            .map(|impostor| (layout.places[&impostor.id], impostor.size))
            .map(|(place, size)| URect::from_corners(place, place + size))
            .collect();
        for (index, area) in areas.iter().enumerate() {
            assert!(
                area.max.max_element() <= 1_000
                    && areas[..index].iter().all(|other| other.intersect(*area).is_empty())
            );
        }
        assert!(layout.add(&impostors(400)).is_none());
    }
}
