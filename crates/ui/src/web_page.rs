//! What the UI needs to know of a web page that the show is on.

use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiInput, egui};

/// The side of the corner at the top right that the page's own button takes, in logical pixels.
pub const BUTTON_CORNER: f32 = 52.0;

/// It exists only there.
#[derive(Resource, Debug, Clone)]
pub struct WebPage {
    /// Without any `#`.
    pub address: String,
    /// Whether it is used with fingers, and so with no keys.
    pub is_touch: bool,
    pub can_fill_screen: bool,
    /// How far a notch, round corners or the system's bars reach in from the left, top, right and bottom, in logical
    /// pixels.
    pub insets: [f32; 4],
}

/// Egui's `content_rect` is then the part of the screen that nothing hides, and areas are anchored within it.
pub fn pass_insets_to_egui(page: Res<WebPage>, mut contexts: Query<(&mut EguiContext, &mut EguiInput)>) {
    for (mut context, mut input) in &mut contexts {
        let [left, top, right, bottom] = page.insets.map(|inset| inset / context.get_mut().zoom_factor());
        input.safe_area_insets =
            Some(egui::SafeAreaInsets(egui::epaint::MarginF32 { left, right, top, bottom }));
    }
}
