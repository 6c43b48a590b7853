//! The adapter in a browser, which chooses it and tells nothing about it.

use bevy::math::UVec2;

use crate::hosts::error::HostError;

pub struct Adapter;

impl Adapter {
    pub fn for_files() -> Result<Self, HostError> {
        Ok(Self)
    }

    /// The page keeps the stage within what every adapter takes.
    pub fn check_size(&self, _size: UVec2) -> Result<(), HostError> {
        Ok(())
    }
}
