//! Code that was written against earlier releases, unchanged. It must go on compiling, and drawing what it did.
//!
//! The examples are those of 9b793de. The scenes in `src` and their presets are those of e67a6cc.

#![expect(dead_code, reason = "the examples are compiled, not run")]
#![allow(clippy::disallowed_methods, reason = "this is what those methods remain for")]

#[path = "src/scenes/carpet/mod.rs"]
pub mod carpet;
mod custom_scene;
#[path = "src/scenes/dragon/mod.rs"]
pub mod dragon;
mod embedded;
#[path = "src/scenes/fern/mod.rs"]
pub mod fern;
mod mathematics;
