//! Where the show runs.
//!
//! | Module | Job |
//! |---|---|
//! | `plugin` | `ShowPlugin`: the show in any Bevy app |
//! | `window`, `screensaver` | The program's own live hosts |
//! | `live` | What those two share: options, and sleeping between frames |
//! | `export` | Pictures, films and tables |
//! | `measure` | The benchmark and the soak test |
//! | `offscreen` | The show with no window, on a stepped clock |
//! | `engine` | Bevy's plugins, the adapter and the display |
//! | `scene_set` | The scenes that each host adds to its app |
//! | `target`, `palettes`, `links` | Open what a user gives the show, with `input_file` and `values` |

pub mod engine;
pub mod error;
pub mod export;
pub mod input_file;
pub mod links;
pub mod live;
pub mod measure;
pub mod offscreen;
pub mod palettes;
pub mod plugin;
pub mod scene_set;
pub mod screensaver;
pub mod target;
pub mod values;
pub mod window;
