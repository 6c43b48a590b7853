//! The built-in systems.

use std::sync::LazyLock;

use fiddlehead::{Map, Named, TintedIfs};
use serde::Deserialize;

pub static PRESETS: LazyLock<Vec<IfsPreset>> = LazyLock::new(|| {
    let file = toml::from_str::<IfsPresetFile>(include_str!("../../../assets/presets/ifs.toml"));
    file.expect("built-in presets parse").preset
});

#[derive(Deserialize)]
struct IfsPresetFile {
    preset: Vec<IfsPreset>,
}

#[derive(Deserialize)]
pub struct IfsPreset {
    name: String,
    pub title: String,
    maps: Vec<[f64; 7]>,
    pub tones: Vec<f32>,
    curled: Option<Vec<[f64; 7]>>,
}

impl Named for IfsPreset {
    fn name(&self) -> &str {
        &self.name
    }

    fn full_name(&self) -> Option<&str> {
        Some(&self.title)
    }
}

fn maps_of(rows: &[[f64; 7]]) -> Vec<Map> {
    rows.iter().copied().map(Map::from_row).collect()
}

impl IfsPreset {
    pub fn maps(&self) -> Vec<Map> {
        maps_of(&self.maps)
    }

    pub fn system(&self) -> TintedIfs {
        TintedIfs::new(&self.maps(), &self.tones).sorted()
    }

    /// The system that it opens from, if it does.
    pub fn curled(&self) -> Option<TintedIfs> {
        Some(TintedIfs::new(&maps_of(self.curled.as_ref()?), &self.tones).sorted())
    }
}
