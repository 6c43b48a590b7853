//! The part of the panel that picks a palette and edits its colours.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use fiddlehead_draw::Palette;
use fiddlehead_formats::Rgb;
use fiddlehead_show::ShowAction;

use crate::{Icon, style, widgets::IconButton};

const SWATCHES_IN_A_ROW: f32 = 5.0;
/// A longer gradient has to be shortened before it is edited.
const MAX_EDITED_STOPS: usize = 32;
const SHORTENED_STOPS: usize = 16;

pub fn show(ui: &mut Ui, current: &Arc<Palette>, is_pinned: bool) -> Option<ShowAction> {
    let mut action = None;
    let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y + 4.0);
    ui.allocate_ui_with_layout(row, egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if ui.add(IconButton::new(Icon::Die, "Let each figure pick its colours").lit(!is_pinned)).clicked() {
            action = Some(ShowAction::PinPalette(None));
        }
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| ui.label("Colours"));
    });
    let gap = 5.0;
    let size = egui::vec2(((row.x + gap) / SWATCHES_IN_A_ROW - gap).floor(), row.y);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(gap);
        // The last palette of the user's own stays on offer, so that a look at another does not lose it.
        let own_id = ui.id().with("own palette");
        if !current.is_built_in() {
            ui.data_mut(|data| data.insert_temp(own_id, current.clone()));
        }
        let own = ui.data(|data| data.get_temp::<Arc<Palette>>(own_id));
        for palette in Palette::built_in().iter().chain(&own) {
            if swatch(ui, size, palette, palette == current).on_hover_text(palette.short_name()).clicked() {
                action = Some(ShowAction::PinPalette(Some(palette.clone())));
            }
        }
    });
    let edited = ui.collapsing("Edit colours", |ui| edit(ui, current)).body_returned.flatten();
    action.or(edited.map(|palette| ShowAction::PinPalette(Some(palette.into()))))
}

/// Returns the new palette if the viewer changed a colour.
fn edit(ui: &mut Ui, palette: &Palette) -> Option<Palette> {
    let before: Vec<Rgb> = palette.colour_list().collect();
    let mut ground = before[0];
    let mut stops = before[1..].to_vec();
    ui.spacing_mut().interact_size = egui::Vec2::splat(ui.spacing().interact_size.y);
    if stops.len() > MAX_EDITED_STOPS {
        if ui.button(format!("Shorten from {} stops to {SHORTENED_STOPS}", stops.len())).clicked() {
            stops = sampled(palette, SHORTENED_STOPS);
        }
    } else {
        edit_stops(ui, &mut stops);
    }
    ui.horizontal(|ui| {
        ui.color_edit_button_srgb(&mut ground);
        ui.label("Ground");
        if ui.add_enabled(stops.len() < MAX_EDITED_STOPS, egui::Button::new("Add stop")).clicked() {
            stops.extend(stops.last().copied());
        }
        if ui.button("Reverse").clicked() {
            stops.reverse();
        }
    });
    let colour = Srgba::from_u8_array_no_alpha;
    (ground != before[0] || stops != before[1..]).then(|| {
        Palette::new(Palette::UNNAMED.into(), colour(ground), stops.into_iter().map(colour).collect())
    })
}

fn edit_stops(ui: &mut Ui, stops: &mut Vec<Rgb>) {
    let mut removed = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
        for (index, stop) in stops.iter_mut().enumerate() {
            let button =
                ui.color_edit_button_srgb(stop).on_hover_text("Click to change, right-click to remove");
            removed = removed.or(button.secondary_clicked().then_some(index));
        }
    });
    if let Some(index) = removed.filter(|_| stops.len() > 1) {
        stops.remove(index);
    }
}

fn sampled(palette: &Palette, count: usize) -> Vec<Rgb> {
    (0..count)
        .map(|stop| Srgba::from(palette.at(stop as f32 / (count - 1) as f32)).to_u8_array_no_alpha())
        .collect()
}

fn swatch(ui: &mut Ui, size: egui::Vec2, palette: &Palette, is_current: bool) -> egui::Response {
    const BANDS: u8 = 22;
    let (area, response) = ui.allocate_exact_size(size, egui::Sense::click());
    let outline = match () {
        () if is_current => egui::Stroke::new(2.0, ui.visuals().strong_text_color()),
        () if response.hovered() => ui.visuals().selection.stroke,
        () => ui.visuals().window_stroke,
    };
    ui.painter().rect(area, 6.0, style::colour(palette.ground()), outline, egui::StrokeKind::Inside);
    let strip = area.shrink2(egui::vec2(6.0, 7.0));
    // One mesh, because separate rectangles show seams where their edges fall inside a pixel.
    let mut bands = egui::Mesh::default();
    for band in 0..BANDS {
        let x = |band: u8| strip.left() + strip.width() * f32::from(band) / f32::from(BANDS);
        let colour = style::colour(palette.at((f32::from(band) + 0.5) / f32::from(BANDS)));
        bands.add_colored_rect(egui::Rect::from_x_y_ranges(x(band)..=x(band + 1), strip.y_range()), colour);
    }
    ui.painter().add(bands);
    response
}
