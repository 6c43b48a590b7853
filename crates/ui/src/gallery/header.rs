//! The top of the gallery: the search field, the buttons, and the names of its pages.

use bevy_egui::egui::{self, Align2, FontId, Rect, Sense, Ui};

use super::{GalleryLinks, OpenGallery, listing::Page};
use crate::{GestureTask, Icon, NeedsGesture, widgets::IconButton};

const HEIGHT: f32 = 44.0;
const PAGES: [Page; 3] = [Page::Figures, Page::Recent, Page::Hidden];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    PlayStarred,
    Show(Page),
    ClearRecent,
}

impl Button {
    /// In the order in which Tab comes to them.
    pub fn all_on(page: Page) -> impl Iterator<Item = Self> {
        [Self::PlayStarred]
            .into_iter()
            .chain(PAGES.map(Self::Show))
            .chain((page == Page::Recent).then_some(Self::ClearRecent))
    }

    fn label(self) -> &'static str {
        match self {
            Self::PlayStarred => "Play starred",
            Self::Show(Page::Figures) => "Figures",
            Self::Show(Page::Recent) => "Recently shown",
            Self::Show(Page::Hidden) => "Hidden",
            Self::ClearRecent => "Clear",
        }
    }

    fn show(self, ui: &mut Ui, least_size: egui::Vec2, open: &mut OpenGallery, links: &mut GalleryLinks) {
        let button = egui::Button::new(self.label()).min_size(least_size).sense(Sense::CLICK);
        let response = ui.add(button.selected(self == Self::Show(open.page)));
        if open.focused == Some(self) {
            ui.painter().rect_stroke(
                response.rect,
                8.0,
                (2.0, ui.visuals().hyperlink_color),
                egui::StrokeKind::Outside,
            );
        }
        if response.clicked() {
            open.push(self, links);
        }
    }
}

/// `taken` are the points at the right that a web page's own button has.
pub fn show(
    ui: &mut Ui,
    open: &mut OpenGallery,
    links: &mut GalleryLinks,
    margin: f32,
    taken: f32,
    is_touch: bool,
) {
    /// A narrower window has no room for the title and the hint.
    const WIDE: f32 = 900.0;
    const BUTTON_WIDTH: f32 = 104.0;
    const MAX_FIELD_WIDTH: f32 = 340.0;

    let is_wide = ui.available_width() >= WIDE;
    ui.add_space(if taken > 0.0 { 6.0 } else { margin / 2.0 });
    ui.horizontal(|ui| {
        ui.set_height(HEIGHT);
        ui.add_space(margin);
        if is_wide {
            ui.label(egui::RichText::new("Gallery").size(26.0).strong());
            ui.add_space(14.0);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.add_space((margin - 8.0).max(taken));
            links.overlays.gallery &=
                !ui.add(IconButton::new(Icon::Close, "Close (Esc)").large(HEIGHT)).clicked();
            Button::PlayStarred.show(ui, egui::vec2(BUTTON_WIDTH, HEIGHT - 4.0), open, links);
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                search_field(ui, open, ui.available_width().min(MAX_FIELD_WIDTH), is_touch);
                if is_wide && !is_touch {
                    ui.add_space(10.0);
                    ui.add(
                        egui::Label::new(egui::RichText::new("Enter plays  ·  * gives a star").weak())
                            .truncate(),
                    );
                }
            });
        });
    });
    ui.horizontal(|ui| {
        ui.add_space(margin);
        let least_size = egui::vec2(0.0, if is_touch { HEIGHT - 4.0 } else { 28.0 });
        PAGES.into_iter().for_each(|page| Button::Show(page).show(ui, least_size, open, links));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.add_space(margin);
            if open.page == Page::Recent {
                Button::ClearRecent.show(ui, least_size, open, links);
            }
        });
    });
}

/// It is no egui text field, because it has the letters while the arrows are the grid's.
fn search_field(ui: &mut Ui, open: &mut OpenGallery, width: f32, is_touch: bool) {
    let (area, response) = ui.allocate_exact_size(egui::vec2(width, HEIGHT - 4.0), Sense::CLICK);
    let clear_area = area.with_min_x(area.right() - area.height());
    let has_query = !open.query.is_empty();
    if has_query && ui.interact(clear_area, response.id.with("clear"), Sense::CLICK).clicked() {
        open.query.clear();
        open.search();
    }
    let response = response.needs_gesture(GestureTask::Type);
    open.wants_text = response.clicked() || open.wants_text && !response.clicked_elsewhere();

    let (visuals, painter) = (ui.visuals(), ui.painter());
    painter.rect_filled(area, 8.0, visuals.extreme_bg_color);
    let icon_in = |square: Rect| Rect::from_center_size(square.center(), egui::Vec2::splat(16.0));
    Icon::Search.paint(
        painter,
        icon_in(area.with_max_x(area.left() + area.height())),
        visuals.weak_text_color(),
    );
    if has_query {
        Icon::Close.paint(painter, icon_in(clear_area).shrink(2.0), visuals.weak_text_color());
    }
    let room = area.shrink2(egui::vec2(area.height(), 0.0));
    let (text, colour) = match () {
        () if has_query => (&*open.query, visuals.strong_text_color()),
        () if is_touch => ("Search", visuals.weak_text_color()),
        () => ("Type to search", visuals.weak_text_color()),
    };
    let galley = painter.layout_no_wrap(text.into(), FontId::proportional(15.5), colour);
    let end = if has_query { (room.left() + galley.size().x).min(room.right()) } else { room.left() - 3.0 };
    let start = if has_query { end - galley.size().x } else { room.left() };
    let corner = Align2::LEFT_CENTER.anchor_size(egui::pos2(start, room.center().y), galley.size()).min;
    painter.with_clip_rect(area.with_min_x(room.left())).galley(corner, galley, colour);
    if open.focused.is_none() && (open.wants_text || !is_touch) {
        painter.vline(
            end + 1.0,
            room.shrink2(egui::vec2(0.0, 9.0)).y_range(),
            (1.5, visuals.hyperlink_color),
        );
    }
}
