//! What the live hosts share.

#[cfg(not(target_family = "wasm"))]
pub mod battery;
#[cfg(not(target_family = "wasm"))]
pub mod blanking;
#[cfg(not(target_family = "wasm"))]
pub mod followers;
#[cfg(not(target_family = "wasm"))]
mod frame_interval;
pub mod frame_planner;
#[cfg(not(target_family = "wasm"))]
pub mod frames;
#[cfg(not(target_family = "wasm"))]
pub mod handover;
#[cfg(not(target_family = "wasm"))]
mod label_file;
pub mod launch;
#[cfg(not(target_family = "wasm"))]
pub mod light_tour;
#[cfg(not(target_family = "wasm"))]
pub mod lost_device;
#[cfg(not(target_family = "wasm"))]
pub mod mirror_edges;
pub mod opened;
#[cfg(not(target_family = "wasm"))]
pub mod remote;
pub mod resume;
pub mod settings_file;
#[cfg(not(target_family = "wasm"))]
pub mod span;
pub mod unattended;
