//! From model coordinates to stage pixels.

pub mod depth;
pub mod displacement;
mod held_framing;
pub mod lens;
pub mod perspective;
pub mod smooth_framing;
pub mod view;
