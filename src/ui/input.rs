//! Shares the keyboard and the pointer between egui and the show.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiInput, EguiPreUpdateSet, egui};

use crate::show::{keys::InputClaims, pacing::Pacing};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (withhold_keys, super::clipboard::serve_fields)
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .before(EguiPreUpdateSet::BeginPass),
    );
}

/// Egui would use Tab, Space and the arrows to walk its widgets; outside a field they are the show's.
/// And it repaints after any event, so the modifiers that come with every frame would never let it rest.
fn withhold_keys(
    claims: Res<InputClaims>,
    mut inputs: Query<&mut EguiInput>,
    mut modifiers: Local<egui::Modifiers>,
) {
    for mut input in &mut inputs {
        input.events.retain(|event| match event {
            egui::Event::Key { .. } => claims.keyboard,
            egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *modifiers, *now) != *now,
            _ => true,
        });
    }
}

pub fn claim(
    mut contexts: EguiContexts,
    mut claims: ResMut<InputClaims>,
    mut pacing: ResMut<Pacing>,
) -> Result {
    let context = contexts.ctx_mut()?;
    claims.keyboard = context.text_edit_focused();
    claims.pointer = context.is_pointer_over_egui() || context.egui_is_using_pointer();
    // What a widget asked for is carried out in the next frame.
    if context.input(|input| !input.events.is_empty()) || context.requested_repaint_last_pass() {
        pacing.keep_awake();
    }
    Ok(())
}
