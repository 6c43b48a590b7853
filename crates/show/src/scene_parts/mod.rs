//! What several scenes share.

pub mod curves;
pub mod presets;
pub mod sprites;
