//! The entities that show the current scene and those that are fading out.

use bevy::prelude::*;
use fiddlehead_draw::{DisplayList, View};
use fiddlehead_formats::Transition;

use crate::{Moment, ShowClock};

/// The entity of the scene that is playing. It also has the scene's own component.
#[derive(Component)]
pub struct SceneEntity {
    /// Rises from 0 to 1 over the transition.
    pub(super) presence: f64,
    pub(super) transition: Transition,
    pub(super) transition_seconds: f64,
    pub(super) came_by_hand: bool,
    /// It came with a picture that was saved between two figures.
    pub(super) is_restored: bool,
}

impl SceneEntity {
    /// Whether its transition waits for the viewer.
    pub(super) fn stands_still(&self, clock: &ShowClock) -> bool {
        clock.is_paused && (self.is_restored || self.transition.has_in_between())
    }
}

/// The last picture of a scene that has ended, kept only while it fades.
#[derive(Component)]
pub struct OutgoingPicture {
    /// Falls to 0 over the transition.
    pub(super) presence: f64,
    pub(super) ground: LinearRgba,
    pub(super) last_frame: Option<RecordedFrame>,
    /// Counts the changes of scene.
    pub(super) number: u64,
}

/// One scene's frame, which can be drawn again without the scene's systems.
#[derive(Clone)]
pub struct RecordedFrame {
    /// As the caption has it.
    pub name: String,
    pub moment: Moment,
    pub display_list: DisplayList,
    pub view: View,
}
