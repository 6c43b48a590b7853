//! The places in the palette of a system's maps, as text.

use fiddlehead::{SettingControl, SettingKind};

const FORM: &str = "a number from 0 to 1 for each map, such as 0,0.5,1";

#[derive(Debug)]
pub struct Tones;

impl SettingKind for Tones {
    type Value = Vec<f32>;

    fn parse(&self, text: &str) -> Result<Vec<f32>, String> {
        let items = text.split([',', ' ']).filter(|item| !item.is_empty());
        let tones = items.map(|item| item.parse().ok().filter(|tone| (0.0..=1.0).contains(tone)));
        tones.collect::<Option<_>>().ok_or_else(|| format!("expected {FORM}"))
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text(FORM)
    }
}
