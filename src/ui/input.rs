//! Shares the keyboard and the pointer between egui and the show.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};
use bevy_egui::{EguiContexts, EguiInput, EguiPreUpdateSet, egui};

use super::{overlays::Overlays, scene_screens::SceneScreens};
use crate::show::{
    input::{
        claims::{InputClaims, InputOptions},
        keys::Modifiers,
    },
    time::pacing::FramePacing,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (restore_shortcut_modifiers, filter_egui_events, super::clipboard::handle_clipboard_events)
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .before(EguiPreUpdateSet::BeginPass),
    );
}

/// `bevy_egui` gives all of a frame's keys the modifiers at its end, so a quick Ctrl+A would type an a.
fn restore_shortcut_modifiers(
    mut events: MessageReader<KeyboardInput>,
    mut inputs: Query<&mut EguiInput>,
    mut held: Local<Modifiers>,
) {
    for shortcut in events.read().filter(|event| held.is_shortcut(event)) {
        let name = match &shortcut.logical_key {
            Key::Character(letter) if letter.chars().all(|letter| letter.is_ascii_lowercase()) => {
                letter.as_str()
            }
            Key::Enter => "Enter",
            _ => continue,
        };
        for mut input in &mut inputs {
            input.events.retain(|event| !matches!(event, egui::Event::Text(text) if text == name));
            for event in &mut input.events {
                if let egui::Event::Key { key, modifiers, .. } = event
                    && key.name().eq_ignore_ascii_case(name)
                {
                    *modifiers |= egui::Modifiers::COMMAND;
                }
            }
        }
    }
}

/// Egui would use Tab, Space and the arrows to walk its widgets; outside a field they are the show's.
/// And it repaints after any event, so the modifiers that come with every frame would never let it rest.
fn filter_egui_events(
    claims: Res<InputClaims>,
    options: Res<InputOptions>,
    mut inputs: Query<&mut EguiInput>,
    mut modifiers: Local<egui::Modifiers>,
) {
    for mut input in &mut inputs {
        input.events.retain(|event| match event {
            egui::Event::Key { .. } => claims.keyboard || !options.keys,
            egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *modifiers, *now) != *now,
            _ => true,
        });
    }
}

pub fn claim_input(
    mut contexts: EguiContexts,
    screens: Res<SceneScreens>,
    overlays: Res<Overlays>,
    mut claims: ResMut<InputClaims>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    let context = contexts.ctx_mut()?;
    claims.keyboard = context.text_edit_focused();
    claims.pointer =
        screens.claims_pointer || context.is_pointer_over_egui() || context.egui_is_using_pointer();
    claims.swipes = claims.pointer && (overlays.panel || overlays.help || screens.closable.is_some());
    // What a widget asked for is carried out in the next frame.
    if context.input(|input| !input.events.is_empty()) || context.requested_repaint_last_pass() {
        pacing.request_frame();
    }
    Ok(())
}
