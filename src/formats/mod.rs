//! Readers and writers. Nothing here knows of the running show.

pub mod csv;
pub mod decode;
pub mod evolution;
pub mod folders;
pub mod lenient_toml;
pub mod output;
pub mod png;
pub mod preferences;
pub mod text;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod xscreensaver;
