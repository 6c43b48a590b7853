//! Tests of the built program. They share one binary, so that Bevy is linked once.
//!
//! They need the system packages that `scripts/test` installs, and fail without them.

#![expect(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

#[cfg(target_os = "linux")]
mod check;
mod command_line;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod driver;
mod examples;
mod exports;
mod flames;
mod gpu;
mod imports;
#[cfg(target_os = "linux")]
mod keeping;
mod library;
#[cfg(target_os = "linux")]
mod lost_device;
mod motion;
mod notation;
mod palettes;
#[cfg(target_os = "linux")]
mod playing;
mod plots;
mod posted;
mod sandbox;
#[cfg(target_os = "linux")]
mod screensaver;
mod snapshots;
mod tables;
mod transparency;
#[cfg(target_os = "linux")]
mod wallpaper;
#[cfg(target_os = "linux")]
mod window;
mod zoom;
