//! Reads the files in `assets/presets`.

use serde::{Deserialize, de::DeserializeOwned};

pub fn read<T: DeserializeOwned>(source: &str) -> Vec<T> {
    #[derive(Deserialize)]
    struct PresetFile<T> {
        preset: Vec<T>,
    }
    toml::from_str::<PresetFile<T>>(source).expect("built-in presets parse").preset
}
