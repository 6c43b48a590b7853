//! Input that the UI is using, which the show then ignores.

use bevy::prelude::*;

/// Input that something in front of the show is using.
#[derive(Resource, Debug, Default)]
pub struct InputClaims {
    pub keyboard: bool,
    pub pointer: bool,
}
