//! Shares the keyboard and the pointer between egui and the show.

use bevy::{
    input::{
        keyboard::{Key, KeyboardInput},
        touch::TouchPhase,
    },
    prelude::*,
};
use bevy_egui::{EguiContexts, EguiInput, EguiPreUpdateSet, egui, helpers::bevy_to_egui_key};
use fiddlehead_show::{
    CurrentScene, FocusedKey, FramePacing, InputClaims, InputOptions, KeyFocus, Playback, ShowClock,
    ShowSystems, input::keys::Modifiers,
};

use crate::{
    Overlays, SceneScreens, WebPage, gallery::Gallery, rule::RuleState, time_bar::TimeBar, web_page,
};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (
            restore_shortcut_modifiers,
            filter_egui_events,
            pass_keys_to_panel,
            super::clipboard::handle_clipboard_events,
            web_page::pass_insets_to_egui.run_if(resource_exists::<WebPage>),
        )
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .after(ShowSystems::Input)
            .before(EguiPreUpdateSet::BeginPass),
    )
    .add_systems(PreUpdate, claim_presses.after(ShowSystems::Tick).before(ShowSystems::Input));
}

/// A finger comes down with no warning, so the claims of the last frame know nothing of it.
fn claim_presses(
    mut contexts: EguiContexts,
    mut touches: MessageReader<TouchInput>,
    mut claims: ResMut<InputClaims>,
) {
    for touch in touches.read().filter(|touch| touch.phase == TouchPhase::Started) {
        let Ok(context) = contexts.ctx_mut() else { return };
        let layer = context.layer_id_at((touch.position / context.zoom_factor()).to_array().into());
        claims.touch |= layer.is_some_and(|layer| layer.order != egui::Order::Background);
    }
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

/// While the panel has the focus, egui gets the keys that the show has passed on, one in each frame.
fn pass_keys_to_panel(mut keys: MessageReader<FocusedKey>, mut inputs: Query<&mut EguiInput>) {
    for FocusedKey { key, has_shift, .. } in keys.read().filter(|key| key.focus == KeyFocus::Panel) {
        let Some(key) = bevy_to_egui_key(key) else { continue };
        let modifiers = egui::Modifiers { shift: *has_shift, ..default() };
        let event = |pressed| egui::Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        inputs.iter_mut().for_each(|mut input| input.events.extend([true, false].map(event)));
    }
}

/// Stops the clock for a viewer who holds the time bar or the rule, and makes one change of a whole drag.
pub fn follow_gestures(
    mut contexts: EguiContexts,
    (bar, rule): (Res<TimeBar>, Res<RuleState>),
    current_scene: Res<CurrentScene>,
    mut clock: ResMut<ShowClock>,
    mut playback: ResMut<Playback>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    let finished = current_scene.active().map(|active| active.timeline.finished);
    let stands_from = if bar.is_held { Some(0.0) } else { finished.filter(|_| rule.is_in_hand()) };
    if std::mem::replace(&mut clock.stands_from, stands_from) != stands_from {
        pacing.request_frame();
    }
    // What a widget asks for as it is let go is carried out in the next frame.
    let (has_pressed, is_held) = contexts.ctx_mut()?.input(|input| {
        (input.pointer.any_pressed(), input.pointer.any_down() || input.pointer.any_released())
    });
    match () {
        () if rule.is_dragged() => {}
        () if has_pressed => playback.history.begin_gesture(),
        () if is_held => {}
        () => playback.history.end_gesture(),
    }
    Ok(())
}

pub fn claim_input(
    mut contexts: EguiContexts,
    screens: Res<SceneScreens>,
    overlays: Res<Overlays>,
    (gallery, rule): (Res<Gallery>, Res<RuleState>),
    mut claims: ResMut<InputClaims>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    let context = contexts.ctx_mut()?;
    claims.keyboard = context.text_edit_focused();
    claims.touch = false;
    claims.wants_text = claims.keyboard || gallery.wants_text();
    claims.pointer = screens.claims_pointer
        || context.is_pointer_over_egui()
        || context.egui_is_using_pointer()
        || rule.is_dragged();
    claims.swipes = claims.pointer && (overlays.panel || overlays.help || screens.closable.is_some());
    // What a widget asked for is carried out in the next frame.
    if context.input(|input| !input.events.is_empty()) || context.requested_repaint_last_pass() {
        pacing.request_frame();
    }
    Ok(())
}
