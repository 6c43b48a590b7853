//! What the UI needs to know of a web page that the show is on.

use bevy::prelude::*;

/// The side of the corner at the top right that the page's own button takes, in logical pixels.
pub const BUTTON_CORNER: f32 = 52.0;

/// It exists only there.
#[derive(Resource, Debug, Clone)]
pub struct WebPage {
    /// Without any `#`.
    pub address: String,
    /// Whether it is used with fingers, and so with no keys.
    pub is_touch: bool,
}
