//! All that differs between a desktop and a web page. Both have these modules, with the same items.
//!
//! | Module | On a desktop | On a page |
//! |---|---|---|
//! | `background` | Threads | Futures between the frames |
//! | `clipboard` | The system's | The page's |
//! | `files` | Files, and the pictures folder | Dropped files, and downloads |
//! | `text` | The crate `chardetng` | The browser's `TextDecoder` |
//! | `folders`, `storage` | The user's settings and data folders | `localStorage` |

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(target_family = "wasm")]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
#[cfg(target_family = "wasm")]
pub use web::*;
