//! A worker of a web page.

pub mod background;
pub mod clipboard;
pub mod files;
pub mod folders;
pub mod page;
pub mod storage;

/// The browser decodes it, because a crate's tables of code pages would add 130 kB to the download.
pub mod text {
    pub use super::page::decode;
}
