//! Turns key presses into actions, on any keyboard layout.

use bevy::{
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};

use super::claims::{InputClaims, InputOptions};
use crate::show::{
    action::{SaveFormat, ShowAction},
    scene::registry::SceneRegistry,
    systems::ShowSystems,
};

/// The keys that every scene has, as the help shows them.
pub const KEY_HELP: &[(&str, &str)] = &[
    ("Right, Left", "next and previous scene"),
    ("T", "tour on or off"),
    ("Space", "pause"),
    (".", "one step"),
    ("Up, Down", "faster, slower"),
    ("R", "restart"),
    ("N", "new seed"),
    ("P", "next palette"),
    ("Wheel, drag", "zoom, pan or orbit"),
    ("Z", "endless zoom"),
    ("Home", "reset the view"),
    ("S", "save a picture"),
    ("Ctrl+V", "open a pasted system"),
    ("Tab", "settings panel"),
    ("F, F11", "fullscreen"),
    ("H, F1, ?", "this help"),
];

pub fn plugin(app: &mut App) {
    app.init_resource::<InputClaims>().init_resource::<InputOptions>().add_systems(
        PreUpdate,
        read_keys.run_if(|options: Res<InputOptions>| options.keys).in_set(ShowSystems::Input),
    );
}

/// The modifier keys that are down, followed event by event: in a slow frame a whole shortcut can
/// come and go, and the state at the frame's end says nothing of it.
#[derive(Debug, Default)]
pub struct Modifiers(Vec<KeyCode>);

impl Modifiers {
    /// Returns whether the event is a key pressed as part of a shortcut.
    pub fn is_shortcut(&mut self, event: &KeyboardInput) -> bool {
        self.0.retain(|&held| held != event.key_code);
        if event.state.is_pressed()
            && matches!(event.logical_key, Key::Control | Key::Alt | Key::Super | Key::Meta)
        {
            self.0.push(event.key_code);
        }
        event.state.is_pressed() && !self.0.is_empty()
    }

    /// Whether Ctrl is down, or Command on a Mac.
    fn has_command_key(&self) -> bool {
        let is_command = |key: &KeyCode| {
            matches!(key, KeyCode::SuperLeft | KeyCode::SuperRight) == cfg!(target_os = "macos")
        };
        self.0.iter().all(|key| is_command(key) && !matches!(key, KeyCode::AltLeft | KeyCode::AltRight))
    }
}

fn read_keys(
    mut events: MessageReader<KeyboardInput>,
    claims: Res<InputClaims>,
    registry: Res<SceneRegistry>,
    mut actions: MessageWriter<ShowAction>,
    mut modifiers: Local<Modifiers>,
) {
    for press in events.read() {
        let is_shortcut = modifiers.is_shortcut(press);
        if !press.state.is_pressed() || claims.keyboard {
            continue;
        }
        // All other shortcuts belong to the desktop.
        if is_shortcut {
            let typed = character(&press.logical_key)
                .filter(char::is_ascii_alphabetic)
                .or_else(|| us_character(press.key_code));
            actions.write_batch(
                (typed == Some('v') && modifiers.has_command_key() && !press.repeat)
                    .then_some(ShowAction::Paste),
            );
            continue;
        }
        let action = named_action(&press.logical_key).or_else(|| {
            let typed = character(&press.logical_key);
            let by_meaning = typed.and_then(|typed| character_action(typed, &registry));
            // A Latin letter means itself wherever it sits; anything else falls back on its place.
            let by_place = || character_action(us_character(press.key_code)?, &registry);
            let is_letter = typed.is_some_and(|typed| typed.is_ascii_alphabetic());
            if is_letter { by_meaning } else { by_meaning.or_else(by_place) }
        });
        let repeats = |action: &ShowAction| {
            matches!(action, ShowAction::Step | ShowAction::Faster | ShowAction::Slower)
        };
        actions.write_batch(action.filter(|action| !press.repeat || repeats(action)));
    }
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

pub fn character_action(typed: char, registry: &SceneRegistry) -> Option<ShowAction> {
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
        _ if registry
            .iter()
            .flat_map(|scene| scene.scene_keys)
            .any(|own| own.0.eq_ignore_ascii_case(&typed)) =>
        {
            ShowAction::SceneKey(typed)
        }
        _ => ShowAction::ChooseScene(
            registry.iter().find(|scene| scene.key.is_some_and(|key| key.eq_ignore_ascii_case(&typed)))?.id,
        ),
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
