//! Lays monitors out under one picture, so that it runs on across their edges at one apparent size.

use bevy::prelude::*;

/// Within what every adapter takes. A larger desktop is drawn with fewer pixels.
const LARGEST_SIDE: f32 = 8_000.0;
/// Edges this close, in the desktop's units, touch.
const TOUCHING: f32 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MonitorArea {
    /// In the desktop's units, with y down.
    pub area: Rect,
    /// The desktop's units, and the screen's own pixels, in a logical pixel. X11 and Windows lay
    /// monitors out in physical pixels; Wayland and macOS in logical ones.
    pub units_per_logical: f32,
    pub scale_factor: f32,
}

impl MonitorArea {
    fn logical_size(self) -> Vec2 {
        self.area.size() / self.units_per_logical
    }

    /// Where this screen's corner lies if it touches one that is at `placed`, in logical pixels.
    fn corner_beside(self, other: Self, placed: Rect) -> Option<Vec2> {
        let mut corner = placed.min + (self.area.min - other.area.min) / other.units_per_logical;
        let is_near = self.area.inflate(TOUCHING).intersect(other.area).size().cmpgt(Vec2::ZERO).all();
        for axis in 0..2 {
            if (self.area.max[axis] - other.area.min[axis]).abs() < TOUCHING {
                corner[axis] = placed.min[axis] - self.logical_size()[axis];
            }
        }
        is_near.then_some(corner)
    }
}

/// The stage's size, and each screen's part of it in stage pixels.
pub fn lay_out(screens: &[MonitorArea]) -> (UVec2, Vec<Rect>) {
    let mut placed: Vec<Option<Rect>> = vec![None; screens.len()];
    while let Some(first_open) = placed.iter().position(Option::is_none) {
        let beside_any = |index: usize| {
            let corner = screens
                .iter()
                .zip(&placed)
                .find_map(|(&other, &at)| screens[index].corner_beside(other, at?));
            Some((index, corner?))
        };
        let beside = (0..screens.len()).filter(|&index| placed[index].is_none()).find_map(beside_any);
        let alone = (first_open, screens[first_open].area.min / screens[first_open].units_per_logical);
        let (index, corner) = beside.unwrap_or(alone);
        placed[index] = Some(Rect::from_corners(corner, corner + screens[index].logical_size()));
    }
    let areas: Vec<_> = placed.into_iter().flatten().collect();
    let whole = areas.iter().fold(Rect::EMPTY, |whole, &area| whole.union(area));
    let finest = screens.iter().map(|screen| screen.scale_factor).fold(0.0, f32::max);
    let scale = finest.min(LARGEST_SIDE / whole.size().max_element());
    let on_stage = |corner: Vec2| (corner - whole.center()) * Vec2::new(scale, -scale);
    let parts = areas.iter().map(|area| Rect::from_corners(on_stage(area.min), on_stage(area.max))).collect();
    ((whole.size() * scale).round().as_uvec2().max(UVec2::ONE), parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn screen(
        [left, top, width, height]: [f32; 4],
        units_per_logical: f32,
        scale_factor: f32,
    ) -> MonitorArea {
        MonitorArea {
            area: Rect::new(left, top, left + width, top + height),
            units_per_logical,
            scale_factor,
        }
    }

    #[test]
    fn a_dense_monitor_beside_a_plain_one_shows_an_equal_half_on_either_kind_of_desktop() {
        let halves = vec![Rect::new(-3840.0, -1080.0, 0.0, 1080.0), Rect::new(0.0, -1080.0, 3840.0, 1080.0)];
        let physical =
            [screen([0.0, 0.0, 3840.0, 2160.0], 2.0, 2.0), screen([3840.0, 0.0, 1920.0, 1080.0], 1.0, 1.0)];
        let logical =
            [screen([0.0, 0.0, 1920.0, 1080.0], 1.0, 2.0), screen([1920.0, 0.0, 1920.0, 1080.0], 1.0, 1.0)];
        for screens in [physical, logical] {
            assert_eq!(lay_out(&screens), (UVec2::new(7680, 2160), halves.clone()));
            assert_eq!(lay_out(&[screens[1], screens[0]]).1, [halves[1], halves[0]]);
        }
    }

    #[test]
    fn a_smaller_monitor_keeps_its_offset_and_a_huge_desktop_fits_a_texture() {
        let (size, parts) = lay_out(&[
            screen([0.0, 0.0, 1000.0, 800.0], 1.0, 1.0),
            screen([200.0, 800.0, 400.0, 200.0], 1.0, 1.0),
        ]);
        assert_eq!((size, parts[1]), (UVec2::new(1000, 1000), Rect::new(-300.0, -500.0, 100.0, -300.0)));
        let wall = [0.0, 4000.0, 8000.0, 12000.0].map(|left| screen([left, 0.0, 4000.0, 2000.0], 1.0, 1.0));
        assert_eq!(lay_out(&wall).0, UVec2::new(8000, 1000));
    }
}
