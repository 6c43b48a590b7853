//! Pixels on their way to a file.

use glam::UVec2;

/// A picture in 8-bit sRGB, row by row from the top. A fourth channel is straight alpha.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Picture<const CHANNELS: usize = 3> {
    pub size: UVec2,
    pub pixels: Vec<[u8; CHANNELS]>,
}

/// What a file has behind the figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backdrop {
    Ground,
    Transparent,
}
