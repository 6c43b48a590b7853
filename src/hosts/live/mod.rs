//! What the live hosts share.

#[cfg(not(target_family = "wasm"))]
mod blanking;
#[cfg(not(target_family = "wasm"))]
mod frame_interval;
#[cfg(not(target_family = "wasm"))]
pub mod frames;
pub mod launch;
pub mod settings_file;
pub mod unattended;
