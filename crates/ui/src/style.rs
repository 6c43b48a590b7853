//! Styles egui with the colours of the current palette.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::{
    EguiContexts,
    egui::{self, Color32, CornerRadius, FontId, RichText, Stroke, TextStyle},
};
use fiddlehead_draw::{Palette, View};
use fiddlehead_show::CurrentScene;

use crate::WebPage;

/// Text keeps its proportion to a window whose shorter side has this many points.
const DESIGN_SIDE: f32 = 720.0;

/// A window with fewer points than this either way has no room for text.
pub const SMALLEST_SIDE: f32 = 300.0;
const TAG_FONT: FontId = FontId::proportional(14.0);
const TAG_PADDING: egui::Vec2 = egui::vec2(6.0, 2.0);

pub fn colour(colour: LinearRgba) -> Color32 {
    let [red, green, blue] = Srgba::from(colour).to_u8_array_no_alpha();
    Color32::from_rgb(red, green, blue)
}

/// The part of the window that the panel leaves free, and no notch hides.
pub fn room(context: &egui::Context, view: &View) -> egui::Rect {
    let window = context.viewport_rect();
    let beside_panel = window.with_max_x(window.right() - window.width() * view.panel_share as f32);
    beside_panel.intersect(context.content_rect())
}

/// The frame of anything that floats over the picture.
pub fn card(context: &egui::Context) -> egui::Frame {
    let visuals = &context.global_style().visuals;
    egui::Frame::new()
        .fill(visuals.window_fill)
        .stroke(visuals.window_stroke)
        .corner_radius(12)
        .inner_margin(16)
}

/// The heading of a group of controls.
pub fn section(ui: &mut egui::Ui, title: &str) {
    ui.add_space(7.0);
    ui.label(section_title(ui, title));
}

pub fn section_title(ui: &egui::Ui, title: &str) -> RichText {
    RichText::new(title.to_uppercase())
        .size(11.5)
        .extra_letter_spacing(1.6)
        .color(ui.visuals().hyperlink_color)
}

/// A group of controls that is folded away until its heading is clicked.
pub fn fold<T>(ui: &mut egui::Ui, title: &str, contents: impl FnOnce(&mut egui::Ui) -> T) -> Option<T> {
    ui.separator();
    egui::CollapsingHeader::new(title).show_unindented(ui, contents).body_returned
}

/// A few characters on a little card.
pub fn tag(painter: &egui::Painter, visuals: &egui::Visuals, center: egui::Pos2, text: String) {
    let galley = painter.layout_no_wrap(text, TAG_FONT, visuals.strong_text_color());
    let area = egui::Rect::from_center_size(center, galley.size());
    painter.rect(
        area.expand2(TAG_PADDING),
        6.0,
        visuals.window_fill,
        visuals.window_stroke,
        egui::StrokeKind::Inside,
    );
    painter.galley(area.min, galley, visuals.strong_text_color());
}

pub fn tag_size(painter: &egui::Painter, text: String) -> egui::Vec2 {
    painter.layout_no_wrap(text, TAG_FONT, Color32::PLACEHOLDER).size() + 2.0 * TAG_PADDING
}

pub fn apply(
    mut contexts: EguiContexts,
    current_scene: Res<CurrentScene>,
    page: Option<Res<WebPage>>,
    mut styled_for: Local<Option<Arc<Palette>>>,
) -> Result {
    const MIN_ZOOM: f32 = 0.75;
    /// Fingers need larger buttons.
    const MIN_TOUCH_ZOOM: f32 = 1.0;
    const MAX_ZOOM: f32 = 3.0;
    const ZOOM_STEPS: f32 = 8.0;

    let context = contexts.ctx_mut()?;
    let side = context.viewport_rect().size().min_elem() * context.zoom_factor();
    let is_touch = page.is_some_and(|page| page.is_touch);
    let min_zoom = if is_touch { MIN_TOUCH_ZOOM } else { MIN_ZOOM };
    context
        .set_zoom_factor(((side / DESIGN_SIDE).clamp(min_zoom, MAX_ZOOM) * ZOOM_STEPS).round() / ZOOM_STEPS);

    let Some(palette) = current_scene.active().map(|active| &active.config.palette) else { return Ok(()) };
    if !styled_for.replace(palette.clone()).is_some_and(|before| Arc::ptr_eq(&before, palette)) {
        context.options_mut(|options| {
            options.zoom_with_keyboard = false;
            // On a slow adapter, seconds may pass between the frame of a press and that of its release.
            options.input_options.max_click_duration = f64::INFINITY;
        });
        context.all_styles_mut(|style| apply_palette(style, palette));
        context.all_styles_mut(|style| style.spacing.interact_size.y = if is_touch { 40.0 } else { 24.0 });
    }
    Ok(())
}

fn apply_palette(style: &mut egui::Style, palette: &Palette) {
    const HIGHLIGHT_TONE: f32 = 0.62;
    /// Egui's pure red is too dim to read on a dark ground.
    const ERROR_ON_DARK: Color32 = Color32::from_rgb(255, 120, 110);

    let ground = colour(palette.ground());
    let text = colour(palette.accent());
    let highlight = colour(palette.at(HIGHLIGHT_TONE)).lerp_to_gamma(text, 0.2);
    let raised = |share: f32| ground.lerp_to_gamma(text, share);

    let mut visuals = if palette.is_dark() { egui::Visuals::dark() } else { egui::Visuals::light() };
    if palette.is_dark() {
        visuals.error_fg_color = ERROR_ON_DARK;
    }
    // Bevy blends in linear light, where the light theme's letters would come out thin.
    visuals.text_options = egui::Visuals::dark().text_options;
    visuals.panel_fill = ground;
    visuals.window_fill = raised(0.045);
    visuals.window_stroke = Stroke::new(1.0, raised(0.14));
    visuals.extreme_bg_color = raised(0.1);
    visuals.hyperlink_color = highlight;
    visuals.weak_text_color = Some(raised(0.66));
    visuals.selection.bg_fill = ground.lerp_to_gamma(highlight, 0.42);
    visuals.selection.stroke = Stroke::new(1.0, text);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.text_cursor.blink = false;
    visuals.popup_shadow = egui::Shadow::NONE;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = raised(0.9);
    widgets.noninteractive.bg_stroke.color = raised(0.14);
    for (widget, lift) in [
        (&mut widgets.inactive, 0.13),
        (&mut widgets.hovered, 0.22),
        (&mut widgets.active, 0.3),
        (&mut widgets.open, 0.18),
    ] {
        widget.bg_fill = raised(lift + 0.04);
        widget.weak_bg_fill = raised(lift);
        widget.bg_stroke = Stroke::NONE;
        widget.corner_radius = CornerRadius::same(6);
        widget.fg_stroke.color = raised(0.8 + lift * 0.66);
    }
    style.visuals = visuals;
    style.spacing.item_spacing = egui::vec2(7.0, 7.0);
    style.spacing.button_padding = egui::vec2(9.0, 4.0);
    // A scroll bar gets a gutter, or it would lie over the ends of fields and buttons.
    style.spacing.scroll.bar_width = 6.0;
    style.spacing.scroll.floating_allocated_width = 10.0;
    style.interaction.selectable_labels = false;
    for (kind, size) in [
        (TextStyle::Body, 14.5),
        (TextStyle::Button, 14.5),
        (TextStyle::Small, 12.5),
        (TextStyle::Heading, 24.0),
    ] {
        style.text_styles.insert(kind, FontId::proportional(size));
    }
}
