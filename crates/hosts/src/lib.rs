//! Where the show runs.
//!
//! | Module | Job |
//! |---|---|
//! | `cli` | Reads the arguments, and gives one message and exit status for each failure |
//! | `plugin` | `ShowPlugin`: the show in any Bevy app |
//! | `window`, `screensaver`, `wallpaper`, `web` | The program's own live hosts |
//! | `live` | What those share: options, monitors, the battery, and sleeping between frames |
//! | `export` | Pictures, films and tables |
//! | `measure` | The benchmark and the soak test |
//! | `offscreen` | The show with no window, on a stepped clock |
//! | `engine` | Bevy's plugins, the adapter and the display |
//! | `scene_set` | The scenes that each host adds to its app |

#[cfg(not(target_family = "wasm"))]
pub mod cli;
pub mod engine;
pub mod error;
#[cfg(not(target_family = "wasm"))]
pub mod export;
pub mod live;
#[cfg(not(target_family = "wasm"))]
pub mod measure;
pub mod offscreen;
pub mod plugin;
pub mod scene_set;
#[cfg(not(target_family = "wasm"))]
pub mod screensaver;
#[cfg(all(unix, not(target_os = "macos")))]
pub mod wallpaper;
#[cfg(target_family = "wasm")]
pub mod web;
#[cfg(not(target_family = "wasm"))]
pub mod window;

pub use self::{
    engine::render_errors::RenderErrors, error::HostError, live::launch::Launch, offscreen::Offscreen,
    scene_set::SceneSet,
};
