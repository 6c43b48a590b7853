//! Our own flames.

use std::sync::LazyLock;

use fiddlehead::{Named, maths::flame::fresh::Family, show::scene_parts::presets};
use serde::Deserialize;

pub static PRESETS: LazyLock<Vec<FlamePreset>> =
    LazyLock::new(|| presets::read(include_str!("../../../assets/presets/flames.toml")));

/// The preset whose flame is dealt from the seed.
pub const FRESH: &str = "fresh";

#[derive(Deserialize)]
pub struct FlamePreset {
    pub name: String,
    pub title: String,
    palettes: Vec<String>,
    /// The fresh flames that it is most like. `None` for a flame that is dealt itself.
    pub family: Option<Family>,
    pub flame: String,
}

impl Named for FlamePreset {
    fn name(&self) -> &str {
        &self.name
    }

    fn full_name(&self) -> Option<&str> {
        Some(&self.title)
    }

    fn palettes(&self) -> Vec<&str> {
        self.palettes.iter().map(String::as_str).collect()
    }
}
