//! Which input the show acts on.

use bevy::prelude::*;

/// Input that something in front of the show is using.
#[derive(Resource, Debug, Default)]
pub struct InputClaims {
    pub keyboard: bool,
    pub pointer: bool,
    /// A scene's first screen takes taps, but can be swiped away.
    pub swipes: bool,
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
