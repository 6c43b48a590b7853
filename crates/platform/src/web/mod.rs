//! A worker of a web page.

pub mod background;
pub mod clipboard;
pub mod files;
pub mod folders;
pub mod page;
pub mod storage;
