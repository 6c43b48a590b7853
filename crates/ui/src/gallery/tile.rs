//! One figure in the gallery: its picture, its name, its star, and whether it is hidden.

use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Sense, Stroke, Ui};
use fiddlehead_formats::printable;

use super::{listing::Listed, textures::TilePicture};
use crate::Icon;

pub const NAME_HEIGHT: f32 = 34.0;
const ROUNDING: u8 = 10;
const CORNER_SIDE: f32 = 40.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TileAction {
    Play,
    Star,
    Hide,
}

pub struct Tile<'a> {
    pub listed: &'a Listed,
    pub picture: TilePicture,
    pub has_star: bool,
    pub is_hidden: bool,
    pub is_selected: bool,
    /// A finger cannot hover, so the empty star always shows.
    pub offers_star: bool,
    /// The same for the sign that hides it.
    pub offers_hiding: bool,
}

pub fn picture_height(width: f32) -> f32 {
    (0.75 * width).round()
}

pub fn picture_area(tile: Rect) -> Rect {
    tile.with_max_y(tile.bottom() - NAME_HEIGHT)
}

impl Tile<'_> {
    pub fn show(self, ui: &Ui, area: Rect, id: egui::Id) -> Option<TileAction> {
        let picture = picture_area(area);
        let whole = ui.interact(area, id, Sense::CLICK);

        let (visuals, painter) = (ui.visuals(), ui.painter());

        if !matches!(self.picture, TilePicture::Ready(_)) {
            painter.rect_filled(picture, ROUNDING, visuals.window_fill);
        }
        let remark = match &self.picture {
            TilePicture::Ready(texture) => {
                let tint = Color32::from_gray(if self.is_hidden { 130 } else { 255 });
                egui::Image::new(texture).tint(tint).corner_radius(ROUNDING).paint_at(ui, picture);
                ""
            }
            TilePicture::Waiting => "",
            TilePicture::Missing(reason) if reason.is_empty() => self.listed.scene.rule,
            TilePicture::Missing(reason) => reason,
        };
        let inner = picture.shrink(12.0);
        let remark = text(ui, remark, 12.5, inner.width(), (inner.height() / 16.0) as usize);
        painter.galley(
            inner.left_center() - egui::Vec2::Y * remark.size().y / 2.0,
            remark,
            visuals.weak_text_color(),
        );

        let is_hovered = whole.contains_pointer();
        let outline = match () {
            () if self.is_selected => Stroke::new(2.5, visuals.hyperlink_color),
            () if is_hovered => Stroke::new(1.5, visuals.weak_text_color()),
            () => visuals.window_stroke,
        };
        painter.rect_stroke(picture, ROUNDING, outline, egui::StrokeKind::Outside);

        let scene = text(ui, self.listed.scene.id.0, 12.0, area.width(), 1);
        let name = text(ui, &self.listed.name, 14.5, area.width() - 4.0, 1);
        let line = picture.bottom() + 15.0;
        if name.size().x + scene.size().x + 12.0 < area.width() {
            let corner = egui::pos2(area.right() - 2.0 - scene.size().x, line - scene.size().y / 2.0 + 1.0);
            painter.galley(corner, scene, visuals.weak_text_color());
        }
        let colour =
            if self.is_selected || is_hovered { visuals.strong_text_color() } else { visuals.text_color() };
        painter.galley(egui::pos2(area.left() + 2.0, line - name.size().y / 2.0), name, colour);

        let is_pointed_at = is_hovered || self.is_selected;
        let star = if self.has_star { Icon::FullStar } else { Icon::Star };
        let hiding =
            if self.is_hidden { "Let the tour show it again (Delete)" } else { "Never again (Delete)" };
        let corners = [
            (TileAction::Star, Align2::RIGHT_TOP, star, "Star (*)", self.has_star, self.offers_star),
            (TileAction::Hide, Align2::LEFT_TOP, Icon::Hidden, hiding, self.is_hidden, self.offers_hiding),
        ];
        let mut action = whole.clicked().then_some(TileAction::Play);
        for (own, corner, icon, tooltip, is_on, is_offered) in corners {
            // A finger must not find a button that it could not see.
            if is_on || is_offered || is_pointed_at && !self.offers_star {
                let area = corner.align_size_within_rect(egui::Vec2::splat(CORNER_SIDE), picture);
                let button = ui.interact(area, id.with(own), Sense::CLICK).on_hover_text(tooltip);
                let is_lit = is_on || button.hovered();
                painter.circle_filled(area.center(), 14.0, visuals.panel_fill.gamma_multiply(0.75));
                icon.paint(
                    painter,
                    area.shrink(11.0),
                    if is_lit { visuals.strong_text_color() } else { visuals.weak_text_color() },
                );
                action = button.clicked().then_some(own).or(action);
            }
        }
        action
    }
}

/// What does not fit in so many rows is cut off.
fn text(ui: &Ui, text: &str, size: f32, max_width: f32, max_rows: usize) -> std::sync::Arc<egui::Galley> {
    let mut job = egui::text::LayoutJob::simple(
        printable(text),
        FontId::proportional(size),
        Color32::PLACEHOLDER,
        max_width,
    );
    (job.wrap.max_rows, job.wrap.break_anywhere) = (max_rows, max_rows == 1);
    ui.painter().layout_job(job)
}
