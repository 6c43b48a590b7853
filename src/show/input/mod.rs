//! Keys and the pointer.

pub mod claims;
pub mod keys;
pub mod pointer;
