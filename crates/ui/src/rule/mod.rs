//! Draws the scene's rule over its figure, and lets the viewer point at it, drag it and click it.
//!
//! ```text
//!  Rule ─► layout ─┬─► lines, veil, handles     entities over the stage
//!                  ├─► card                     its words, in egui
//!                  └─► input ─► UiRequest::EditRule
//! ```

pub mod card;
mod handles;
mod input;
mod layout;
mod lines;
mod veil;

use bevy::{math::DVec2, prelude::*};
use bevy_prototype_lyon::plugin::ShapePlugin;
use fiddlehead_show::{ShowSystems, ShownRule};

use self::{input::Drag, layout::RuleLayout};

pub fn plugin(app: &mut App) {
    let is_in_use = |rule: Res<ShownRule>, state: Res<RuleState>| rule.is_wanted || state.is_on_stage;
    let draw = (layout::place, lines::draw, veil::draw, handles::draw, clear_away).chain();
    app.init_resource::<RuleState>()
        .add_systems(
            PreUpdate,
            (
                input::follow_pointer.after(ShowSystems::Tick).before(ShowSystems::Input),
                (input::follow_keys, input::continue_drag)
                    .chain()
                    .after(ShowSystems::Input)
                    .before(ShowSystems::Control),
            ),
        )
        .add_systems(Update, draw.after(ShowSystems::Render).run_if(is_in_use));
}

/// A host app may add `ShapePlugin` after the show, and adding a plugin twice is a panic.
pub fn finish(app: &mut App) {
    if !app.is_plugin_added::<ShapePlugin>() {
        ShapePlugin.build(app);
    }
}

/// Marks the entities that show the rule.
#[derive(Component, Default)]
struct OfRule;

/// What the viewer is doing with the rule.
#[derive(Resource, Default)]
pub struct RuleState {
    layout: Option<RuleLayout>,
    /// In stage pixels: where the mouse is, or where a finger last tapped.
    pointer: Option<DVec2>,
    /// The index of the grip that the keys are at.
    key_grip: usize,
    drag: Option<Drag>,
    /// The indices of the part that is lit, and of the last one that was.
    lit: Option<usize>,
    last_lit: usize,
    /// Why the rule would not follow.
    limit: Option<String>,
    /// The farthest that the card's lower right corner has been, in egui's points. Handles keep clear of it.
    card_corner: Vec2,
    is_on_stage: bool,
}

impl RuleState {
    /// Whether the figure should hold still for the viewer.
    pub fn is_in_hand(&self) -> bool {
        self.lit.is_some() || self.is_dragged()
    }

    pub fn is_dragged(&self) -> bool {
        self.drag.is_some()
    }
}

fn clear_away(
    mut commands: Commands,
    rule: Res<ShownRule>,
    entities: Query<Entity, With<OfRule>>,
    mut state: ResMut<RuleState>,
) {
    state.is_on_stage = rule.is_wanted;
    if !rule.is_wanted {
        entities.iter().for_each(|entity| commands.entity(entity).despawn());
        *state = RuleState { drag: state.drag.take(), ..default() };
    }
}
