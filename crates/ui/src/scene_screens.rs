//! How a scene with screens of its own shares Esc and the pointer with the rest of the UI.

use bevy::prelude::*;

/// What the scene has open. It is reset before [`UiSystems::SceneScreens`], in which the scene sets it.
///
/// [`UiSystems::SceneScreens`]: super::UiSystems::SceneScreens
#[derive(Resource, Debug, Default)]
pub struct SceneScreens {
    pub closable: Option<Closable>,
    /// The wheel and dragging do not move the view.
    pub claims_pointer: bool,
}

/// Something of the scene's that Esc closes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Closable {
    /// Closes before the help and the panel.
    Dialog,
    /// Closes after them.
    Page,
}

/// Tells the scene to close what it has open.
#[derive(Message, Debug)]
pub struct CloseSceneScreen;
