//! Finds the controls that a browser lets act only while it handles the user's own click or key press.
//!
//! The show hears of a click frames later. So it tells the page where these controls are, and the page starts
//! their work itself.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, egui};
use serde::Serialize;

/// What the page has to do within the user's gesture.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum GestureTask {
    Copy,
    PickFile,
    /// Brings up a phone's keyboard.
    Type,
    ToggleFullscreen,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GestureControl {
    task: GestureTask,
    /// Left, top, right and bottom, in logical pixels.
    area: [f32; 4],
    has_focus: bool,
}

/// Those that can be pressed in this frame.
#[derive(Resource, Debug, Clone, Default, PartialEq, Serialize)]
pub struct GestureControls(Vec<GestureControl>);

/// The controls of this pass so far, in egui's memory.
#[derive(Clone, Default)]
struct Noted(Vec<(egui::LayerId, egui::Rect, GestureTask, bool)>);

pub trait NeedsGesture: Sized {
    /// For a control of which only the part right of `left` does the task.
    fn needs_gesture_from(self, left: f32, task: GestureTask) -> Self;

    fn needs_gesture(self, task: GestureTask) -> Self {
        self.needs_gesture_from(f32::NEG_INFINITY, task)
    }
}

impl NeedsGesture for egui::Response {
    fn needs_gesture_from(self, left: f32, task: GestureTask) -> Self {
        let area = self.interact_rect.intersect(egui::Rect::everything_right_of(left));
        let noted = (self.layer_id, area, task, self.has_focus());
        if self.enabled() && area.is_positive() {
            self.ctx.data_mut(|data| data.get_temp_mut_or_default::<Noted>(egui::Id::NULL).0.push(noted));
        }
        self
    }
}

/// Run it after all that draws controls.
pub fn collect(mut contexts: EguiContexts, mut controls: ResMut<GestureControls>) -> Result {
    let context = contexts.ctx_mut()?;
    let Noted(noted) = context.data_mut(|data| data.remove_temp(egui::Id::NULL)).unwrap_or_default();
    let uncovered =
        noted.into_iter().filter(|(layer, area, ..)| context.layer_id_at(area.center()) == Some(*layer));
    let control = |(_, area, task, has_focus): (_, egui::Rect, _, _)| {
        let area = area * context.zoom_factor();
        GestureControl { task, area: [area.left(), area.top(), area.right(), area.bottom()], has_focus }
    };
    controls.set_if_neq(GestureControls(uncovered.map(control).collect()));
    Ok(())
}
