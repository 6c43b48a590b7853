//! Buttons with icons, and switches.

use bevy_egui::egui::{self, Response, Sense, Ui, Widget};

use crate::Icon;

/// A square button. It is larger where fingers are used, since it follows the style's size for controls.
pub struct IconButton {
    icon: Icon,
    tooltip: &'static str,
    is_lit: bool,
    side: Option<f32>,
    sense: Sense,
}

impl IconButton {
    pub fn new(icon: Icon, tooltip: &'static str) -> Self {
        Self { icon, tooltip, is_lit: false, side: None, sense: Sense::click() }
    }

    pub fn lit(self, is_lit: bool) -> Self {
        Self { is_lit, ..self }
    }

    /// For a button that has a key of its own, so that Tab need not stop at it.
    pub fn large(self, side: f32) -> Self {
        Self { side: Some(side), sense: Sense::CLICK, ..self }
    }
}

impl Widget for IconButton {
    fn ui(self, ui: &mut Ui) -> Response {
        const ICON_SIDE: f32 = 20.0;

        let side = self.side.unwrap_or(ui.spacing().interact_size.y + 4.0);
        let (area, response) = ui.allocate_exact_size(egui::Vec2::splat(side), self.sense);
        let visuals = ui.visuals();
        if self.is_lit || response.hovered() {
            let fill =
                if self.is_lit { visuals.selection.bg_fill } else { visuals.widgets.hovered.weak_bg_fill };
            ui.painter().rect_filled(area.shrink(1.0), 8.0, fill);
        }
        let icon_area =
            egui::Rect::from_center_size(area.center(), egui::Vec2::splat(ICON_SIDE.min(side - 8.0)));
        self.icon.paint(ui.painter(), icon_area, visuals.text_color());
        response.on_hover_text(self.tooltip)
    }
}

/// A row with a label and a switch. Returns the response of the whole row, which a click flips.
pub fn switch(ui: &mut Ui, label: &str, is_on: bool) -> Response {
    const SIZE: egui::Vec2 = egui::vec2(36.0, 20.0);

    let row = egui::vec2(ui.available_width(), ui.spacing().interact_size.y + 4.0);
    let (area, response) = ui.allocate_exact_size(row, Sense::click());
    let (visuals, painter) = (ui.visuals(), ui.painter());
    let font = egui::TextStyle::Body.resolve(ui.style());
    painter.text(area.left_center(), egui::Align2::LEFT_CENTER, label, font, visuals.text_color());
    let track = egui::Align2::RIGHT_CENTER.align_size_within_rect(SIZE, area);
    let fill = if is_on { visuals.hyperlink_color } else { ui.style().interact(&response).bg_fill };
    painter.rect_filled(track, SIZE.y / 2.0, fill);
    let knob = track.center() + egui::Vec2::X * (SIZE.x - SIZE.y) * (f32::from(is_on) - 0.5);
    painter.circle_filled(
        knob,
        SIZE.y / 2.0 - 3.0,
        if is_on { visuals.window_fill } else { visuals.weak_text_color() },
    );
    response
}
