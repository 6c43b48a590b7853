//! The built-in systems.

use std::sync::LazyLock;

use fiddlehead::{Map, MapTable, Named, TintedIfs, Variation, show::scene_parts::presets};
use serde::Deserialize;

use super::settings::{FIRST, MAPS};

pub static PRESETS: LazyLock<Vec<IfsPreset>> =
    LazyLock::new(|| presets::read(include_str!("../../../assets/presets/ifs.toml")));

pub const OTHER_NAMES: &[(&str, &str)] = &[
    ("barnsley", ""),
    ("barnsley-fern", ""),
    ("gasket", "preset=triangle"),
    ("sierpinski", "preset=triangle"),
    ("sierpinski-triangle", "preset=triangle"),
];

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

pub fn invent(variation: &mut Variation) {
    let maps = MapTable::Plane(TintedIfs::random(variation.rng()).maps_by_tone());
    variation.set(&MAPS, maps);
}

pub fn vary(variation: &mut Variation) {
    if !variation.is_first_lap() {
        variation.pick(&FIRST, &PRESETS.iter().map(Named::name).collect::<Vec<_>>());
    }
}
