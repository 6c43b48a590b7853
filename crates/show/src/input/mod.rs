//! Keys and the pointer.

pub mod camera_control;
pub mod claims;
pub mod keys;
pub mod pointer;
pub mod touch;
