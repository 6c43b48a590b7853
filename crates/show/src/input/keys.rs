//! Turns key presses into actions, on any keyboard layout.

use std::collections::VecDeque;

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};

use crate::{
    FocusedKey, FramePacing, InputClaims, InputOptions, KeyFocus, SaveFormat, SceneRegistry, ShowAction,
    ShowSystems,
};

/// The keys that every scene has, as the help shows them.
pub const KEY_HELP: &[(&str, &str)] = &[
    ("Right, Left", "next figure, way back"),
    ("T", "tour on or off"),
    ("Space", "pause"),
    ("Shift+Left, Right", "wind back or on"),
    (".", "one step"),
    ("Up, Down", "faster, slower"),
    ("R", "restart"),
    ("N", "new seed"),
    ("P", "next palette"),
    ("Wheel, drag", "zoom, pan or orbit"),
    ("Z", "endless zoom"),
    ("Home", "reset the view"),
    ("S", "save a picture"),
    ("F, F11", "fullscreen"),
    ("H, F1, ?", "this help"),
];
/// The same for the keys with which a viewer chooses and changes figures.
pub const PLAY_KEY_HELP: &[(&str, &str)] = &[
    ("Enter", "gallery"),
    ("*", "star this picture"),
    ("X", "never show this again"),
    ("I, F2", "show the rule"),
    ("Tab", "settings panel"),
    ("K, F4", "keys to the rule or panel"),
    ("Ctrl+Z", "undo"),
    ("Ctrl+Shift+Z", "redo"),
    ("Ctrl+V", "open a pasted system"),
];
const WIND_SECONDS: f64 = 1.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<InputClaims>()
        .init_resource::<InputOptions>()
        .add_message::<FocusedKey>()
        .add_systems(
            PreUpdate,
            read_keys.run_if(|options: Res<InputOptions>| options.keys).in_set(ShowSystems::Input),
        );
}

/// The modifier keys that are down, followed event by event: in a slow frame a whole shortcut can
/// come and go, and the state at the frame's end says nothing of it.
#[derive(Debug, Default)]
pub struct Modifiers {
    of_shortcuts: Vec<KeyCode>,
    shifts: Vec<KeyCode>,
}

impl Modifiers {
    /// Returns whether the event is a key pressed as part of a shortcut.
    pub fn is_shortcut(&mut self, event: &KeyboardInput) -> bool {
        self.of_shortcuts.retain(|&held| held != event.key_code);
        self.shifts.retain(|&held| held != event.key_code);
        match event.logical_key {
            _ if !event.state.is_pressed() => return false,
            Key::Control | Key::Alt | Key::Super | Key::Meta => self.of_shortcuts.push(event.key_code),
            Key::Shift => self.shifts.push(event.key_code),
            _ => {}
        }
        !self.of_shortcuts.is_empty()
    }

    fn has_shift(&self) -> bool {
        !self.shifts.is_empty()
    }

    /// Whether Ctrl is down, or Command on a Mac.
    fn has_command_key(&self) -> bool {
        let is_command = |key: &KeyCode| {
            matches!(key, KeyCode::SuperLeft | KeyCode::SuperRight) == cfg!(target_os = "macos")
        };
        self.of_shortcuts
            .iter()
            .all(|key| is_command(key) && !matches!(key, KeyCode::AltLeft | KeyCode::AltRight))
    }
}

fn read_keys(
    mut events: MessageReader<KeyboardInput>,
    claims: Res<InputClaims>,
    registry: Res<SceneRegistry>,
    mut actions: MessageWriter<ShowAction>,
    mut focused_keys: MessageWriter<FocusedKey>,
    mut pacing: ResMut<FramePacing>,
    mut modifiers: Local<Modifiers>,
    mut waiting: Local<VecDeque<KeyboardInput>>,
) {
    waiting.extend(events.read().cloned());
    while let Some(press) = waiting.pop_front() {
        let is_shortcut = modifiers.is_shortcut(&press);
        if !press.state.is_pressed() || claims.keyboard {
            continue;
        }
        let action = if is_shortcut {
            shortcut_action(&press, &modifiers)
        } else {
            key_action(&press, &modifiers, &registry)
        };
        let is_passed = is_shortcut || action.as_ref().is_some_and(|action| passes(action, claims.focus));
        let ends_frame = if is_passed || claims.focus == KeyFocus::Show {
            use ShowAction::{Dismiss, MoveFocus, ToggleGallery, ToggleHidden, ToggleStar};
            let needs_frame =
                matches!(action, Some(ToggleGallery | MoveFocus | Dismiss | ToggleStar | ToggleHidden));
            actions.write_batch(action.filter(|action| !press.repeat || repeats(action)));
            needs_frame
        } else {
            let (key, focus) = (press.logical_key, claims.focus);
            // An Enter that is held would close the gallery that it has opened.
            let is_press = matches!(key, Key::Enter | Key::Space) || character(&key) == Some('*');
            if !(press.repeat && is_press) {
                focused_keys.write(FocusedKey { focus, key, has_shift: modifiers.has_shift() });
            }
            is_press || focus == KeyFocus::Panel
        };
        // In a slow frame many keys come at once. Those that follow a change of the focus, a click or a star wait for
        // its effect, and egui takes only one step through its widgets in a frame.
        if ends_frame {
            waiting.retain(|later| !later.repeat);
            return pacing.request_frame();
        }
    }
}

/// What a key does in a screensaver that can be steered, if it is one of the few that do.
pub fn steering_action(press: &KeyboardInput, registry: &SceneRegistry) -> Option<ShowAction> {
    use ShowAction::{NextScene, PreviousScene, ToggleHidden, ToggleStar};
    key_action(press, &Modifiers::default(), registry)
        .filter(|action| matches!(action, NextScene | PreviousScene | ToggleStar | ToggleHidden))
}

fn repeats(action: &ShowAction) -> bool {
    use ShowAction::{Faster, Redo, Slower, Step, Undo, Wind};
    matches!(action, Step | Faster | Slower | Wind(_) | Undo | Redo)
}

/// Whether a key keeps its meaning while something other than the show has the focus.
fn passes(action: &ShowAction, focus: KeyFocus) -> bool {
    match action {
        ShowAction::Dismiss => true,
        ShowAction::MoveFocus | ShowAction::ToggleRule | ShowAction::ToggleHelp => focus != KeyFocus::Gallery,
        _ => false,
    }
}

/// All other shortcuts belong to the desktop.
fn shortcut_action(press: &KeyboardInput, modifiers: &Modifiers) -> Option<ShowAction> {
    let typed = character(&press.logical_key)
        .filter(char::is_ascii_alphabetic)
        .or_else(|| us_character(press.key_code));
    match typed.filter(|_| modifiers.has_command_key())? {
        'v' => Some(ShowAction::Paste),
        'z' if !modifiers.has_shift() => Some(ShowAction::Undo),
        'z' | 'y' => Some(ShowAction::Redo),
        _ => None,
    }
}

fn key_action(press: &KeyboardInput, modifiers: &Modifiers, registry: &SceneRegistry) -> Option<ShowAction> {
    match press.logical_key {
        Key::ArrowRight if modifiers.has_shift() => return Some(ShowAction::Wind(WIND_SECONDS)),
        Key::ArrowLeft if modifiers.has_shift() => return Some(ShowAction::Wind(-WIND_SECONDS)),
        _ => {}
    }
    named_action(&press.logical_key).or_else(|| {
        let typed = character(&press.logical_key);
        let by_meaning = typed.and_then(|typed| character_action(typed, registry));
        // A Latin letter means itself wherever it sits; anything else falls back on its place.
        let by_place = || character_action(us_character(press.key_code)?, registry);
        let is_letter = typed.is_some_and(|typed| typed.is_ascii_alphabetic());
        if is_letter { by_meaning } else { by_meaning.or_else(by_place) }
    })
}

fn named_action(key: &Key) -> Option<ShowAction> {
    Some(match key {
        Key::ArrowRight => ShowAction::NextScene,
        Key::ArrowLeft => ShowAction::PreviousScene,
        Key::ArrowUp => ShowAction::Faster,
        Key::ArrowDown => ShowAction::Slower,
        Key::Space => ShowAction::TogglePause,
        Key::Tab => ShowAction::TogglePanel,
        Key::F1 => ShowAction::ToggleHelp,
        Key::Enter => ShowAction::ToggleGallery,
        Key::F2 => ShowAction::ToggleRule,
        Key::F4 => ShowAction::MoveFocus,
        Key::F11 => ShowAction::ToggleFullscreen,
        Key::Home => ShowAction::ResetView,
        Key::Escape => ShowAction::Dismiss,
        _ => return None,
    })
}

fn character(key: &Key) -> Option<char> {
    let Key::Character(text) = key else { return None };
    text.chars().next().map(|typed| typed.to_ascii_lowercase())
}

/// A scene's letter wins over the show's.
pub fn scene_action(typed: char, registry: &SceneRegistry) -> Option<ShowAction> {
    let is_typed = |key: char| key.eq_ignore_ascii_case(&typed);
    let chosen = registry.iter().find(|scene| scene.key.is_some_and(is_typed));
    let is_own_key = || registry.iter().flat_map(|scene| scene.scene_keys).any(|own| is_typed(own.0));
    chosen
        .map(|scene| ShowAction::ChooseScene(scene.id))
        .or_else(|| is_own_key().then_some(ShowAction::SceneKey(typed)))
}

fn character_action(typed: char, registry: &SceneRegistry) -> Option<ShowAction> {
    scene_action(typed, registry).or_else(|| show_action(typed))
}

fn show_action(typed: char) -> Option<ShowAction> {
    Some(match typed {
        '.' => ShowAction::Step,
        'r' => ShowAction::Restart,
        'n' => ShowAction::NewSeed,
        'p' => ShowAction::NextPalette,
        't' => ShowAction::ToggleTour,
        'h' | '?' => ShowAction::ToggleHelp,
        'f' => ShowAction::ToggleFullscreen,
        's' => ShowAction::Save(SaveFormat::Picture),
        'z' => ShowAction::ToggleDive,
        'q' => ShowAction::Quit,
        'i' => ShowAction::ToggleRule,
        'k' => ShowAction::MoveFocus,
        '*' => ShowAction::ToggleStar,
        'x' => ShowAction::ToggleHidden,
        _ => return None,
    })
}

/// What the key in this place types on a US keyboard.
fn us_character(code: KeyCode) -> Option<char> {
    if code == KeyCode::Period {
        return Some('.');
    }
    // The names of letter and digit keys are fixed by the W3C: `KeyA`, `Digit1`.
    let name = format!("{code:?}");
    let rest = name.strip_prefix("Key").or_else(|| name.strip_prefix("Digit"))?;
    rest.to_ascii_lowercase().parse().ok()
}
