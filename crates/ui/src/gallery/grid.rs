//! Lays the gallery's tiles out in rows, and shows those that are in view.

use std::ops::Range;

use bevy::input::keyboard::Key;
use bevy_egui::egui::{self, Rect, Ui};
use fiddlehead_formats::printable;

use super::{
    GalleryLinks, OpenGallery,
    listing::{Listing, Page},
    textures::{Textures, TilePicture},
    tile::{self, Tile, TileAction},
};
use crate::style;

const WANTED_WIDTH: f32 = 205.0;
const HEADING_HEIGHT: f32 = 32.0;

struct Row {
    top: f32,
    /// Of its tiles, among those that are listed.
    places: Range<usize>,
}

pub struct Grid {
    /// On either side.
    pub margin: f32,
    gap: f32,
    tile_size: egui::Vec2,
    rows: Vec<Row>,
    /// Each with its top.
    headings: Vec<(f32, String)>,
    height: f32,
    rows_in_view: usize,
}

impl Grid {
    pub fn new(screen: egui::Vec2, listing: &Listing) -> Self {
        let (margin, gap) = if screen.min_elem() < 500.0 { (14.0, 10.0) } else { (32.0, 16.0) };
        let room = screen.x - 2.0 * margin + gap;
        let columns = (room / (WANTED_WIDTH.min(0.45 * screen.y) + gap)).round().max(1.0);
        let width = (room / columns - gap).floor().max(1.0);
        let tile_size = egui::vec2(width, tile::picture_height(width) + tile::NAME_HEIGHT);
        let (mut rows, mut headings, mut top, mut first) = (Vec::new(), Vec::new(), 0.0, 0);
        for (title, count) in listing.sections() {
            headings.push((top, title));
            top += HEADING_HEIGHT;
            for start in (first..first + count).step_by(columns as usize) {
                rows.push(Row { top, places: start..(start + columns as usize).min(first + count) });
                top += tile_size.y + gap / 2.0;
            }
            first += count;
        }
        let rows_in_view = ((screen.y / tile_size.y) as usize).max(1);
        Self { margin, gap, tile_size, rows, headings, height: top + gap, rows_in_view }
    }

    fn row_of(&self, place: usize) -> usize {
        self.rows.partition_point(|row| row.places.end <= place)
    }

    /// Where a key takes the selection, if it is one that does.
    pub fn moved(&self, place: usize, key: &Key) -> Option<usize> {
        let (row, last) = (self.row_of(place), self.rows.last()?.places.end - 1);
        let column = place - self.rows.get(row)?.places.start;
        let in_row = |row: usize| {
            let places = &self.rows[row.min(self.rows.len() - 1)].places;
            (places.start + column).min(places.end - 1)
        };
        Some(match key {
            Key::ArrowLeft => place.saturating_sub(1),
            Key::ArrowRight => (place + 1).min(last),
            Key::ArrowUp => in_row(row.saturating_sub(1)),
            Key::ArrowDown => in_row(row + 1),
            Key::PageUp => in_row(row.saturating_sub(self.rows_in_view)),
            Key::PageDown => in_row(row + self.rows_in_view),
            Key::Home => 0,
            Key::End => last,
            _ => return None,
        })
    }

    fn area(&self, row: &Row, place: usize) -> Rect {
        let left = self.margin + (place - row.places.start) as f32 * (self.tile_size.x + self.gap);
        Rect::from_min_size(egui::pos2(left, row.top), self.tile_size)
    }

    /// Returns the place of a tile that was clicked, and what for.
    pub fn show(
        &self,
        ui: &mut Ui,
        open: &mut OpenGallery,
        links: &GalleryLinks,
        textures: &mut Textures,
        is_touch: bool,
    ) -> Option<(usize, TileAction)> {
        let view_height = ui.available_height();
        let mut scroll = egui::ScrollArea::vertical().id_salt("tiles").auto_shrink(false).animated(false);
        let follows = open.follows_selection && !ui.is_sizing_pass();
        if follows {
            let top = self.rows.get(self.row_of(open.selected)).map_or(0.0, |row| row.top);
            let offset = open.scrolled.unwrap_or(top - (view_height - self.tile_size.y) / 2.0);
            let offset =
                offset.max(top + self.tile_size.y + self.gap - view_height).min(top - HEADING_HEIGHT);
            scroll = scroll.vertical_scroll_offset(offset.max(0.0));
            open.follows_selection = false;
        }
        let shown = scroll.show_viewport(ui, |ui, view| {
            let origin = ui.min_rect().min.to_vec2();
            ui.set_height(self.height);
            for (top, title) in &self.headings {
                let at = egui::pos2(self.margin, top + HEADING_HEIGHT / 2.0) + origin;
                let heading = egui::Label::new(style::section_title(ui, &printable(title))).truncate();
                let area = Rect::from_x_y_ranges(
                    at.x..=ui.max_rect().right() - self.margin,
                    at.y - 8.0..=at.y + 8.0,
                );
                ui.new_child(egui::UiBuilder::new().max_rect(area)).add(heading);
            }
            let first = self.rows.partition_point(|row| row.top + self.tile_size.y < view.top());
            let end = self.rows.partition_point(|row| row.top < view.bottom());
            // The pictures of the rows just out of view are asked for last.
            let near = (end..(end + 2).min(self.rows.len())).chain(first.checked_sub(1));
            let mut clicked = None;
            for index in (first..end).chain(near) {
                for place in self.rows[index].places.clone() {
                    let Some(listed) = open.listing.get(place) else { continue };
                    let Some(figure) = listed.figure(&links.keeper.playback.playlist) else { continue };
                    let area = self.area(&self.rows[index], place).translate(origin);
                    let tile = Tile {
                        listed,
                        has_star: figure.as_ref().is_ok_and(|figure| open.marks.has_star(figure)),
                        is_hidden: figure.as_ref().is_ok_and(|figure| open.marks.is_hidden(figure)),
                        picture: match figure {
                            Ok(figure) => {
                                textures.get(figure, tile::picture_area(area).size() * ui.pixels_per_point())
                            }
                            Err(error) => TilePicture::Missing(error.to_string()),
                        },
                        offers_hiding: is_touch && open.page != Page::Figures,
                        is_selected: place == open.selected && open.focused.is_none(),
                        offers_star: is_touch,
                    };
                    if (first..end).contains(&index) {
                        clicked = clicked
                            .or(tile.show(ui, area, ui.id().with(place)).map(|action| (place, action)));
                    }
                }
            }
            clicked
        });
        open.scrolled = Some(shown.state.offset.y).filter(|_| !ui.is_sizing_pass());
        shown.inner
    }
}
