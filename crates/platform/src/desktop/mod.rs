//! Linux, macOS and Windows.

pub mod atomic_file;
pub mod background;
pub mod clipboard;
pub mod files;
pub mod folders;
pub mod storage;
pub mod text;
