//! Which input the show acts on.

use bevy::{input::keyboard::Key, prelude::*};

/// Input that something in front of the show is using.
#[derive(Resource, Debug, Default)]
pub struct InputClaims {
    /// A text field has the keyboard.
    pub keyboard: bool,
    /// A phone should show its keyboard.
    pub wants_text: bool,
    pub focus: KeyFocus,
    pub pointer: bool,
    /// The finger that has come down in this frame is on a control, and makes no gesture.
    pub touch: bool,
    /// A scene's first screen takes taps, but can be swiped away.
    pub swipes: bool,
}

/// Who gets the keys, unless a text field has them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum KeyFocus {
    #[default]
    Show,
    Gallery,
    Rule,
    Panel,
}

/// A key press for whatever has the focus in the show's place.
#[derive(Message, Debug, Clone)]
pub struct FocusedKey {
    pub focus: KeyFocus,
    pub key: Key,
    pub has_shift: bool,
}

/// What the host allows.
#[derive(Resource, Debug, Clone, Copy)]
pub struct InputOptions {
    pub keys: bool,
    pub pointer: bool,
    pub quitting: bool,
}

impl Default for InputOptions {
    fn default() -> Self {
        Self { keys: true, pointer: true, quitting: true }
    }
}
