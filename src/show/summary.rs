//! What a scene made of a text of the user's own, as the window and the command line show it.

use super::scene::{config::SceneConfig, settings::Settings, setup::SettingWarning};

/// The settings that hold a figure of the user's own.
const DEFINING: [&str; 5] = ["axiom", "rules", "maps", "angles", "flame"];
/// The settings that say what it is, in the order in which they are shown.
const SHOWN: [&str; 8] = ["axiom", "rules", "angle", "order", "notation", "maps", "angles", "flame"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    /// A setting's name, and the lines of its value. Empty for a figure that is built in.
    pub parts: Vec<(&'static str, Vec<String>)>,
    /// The lines that were left out, and what was assumed.
    pub notes: Vec<String>,
}

impl Summary {
    /// `chosen` and `warnings` are from preparing the config, and `remarks` from opening it.
    pub fn new(
        config: &SceneConfig,
        chosen: &Settings,
        warnings: &[SettingWarning],
        remarks: impl IntoIterator<Item = String>,
    ) -> Self {
        let is_given =
            |name: &&str| config.settings.get(name).is_some_and(|value| !value.eq_ignore_ascii_case("auto"));
        let part = |name| {
            Some((name, chosen.get(name).or(config.settings.get(name))?.lines().map(String::from).collect()))
        };
        let shown = if DEFINING.iter().any(is_given) { &SHOWN[..] } else { &[] };
        Self {
            parts: shown.iter().copied().filter_map(part).collect(),
            notes: warnings.iter().map(|warning| warning.text.clone()).chain(remarks).collect(),
        }
    }

    /// The parts as a person reads them: the angle with its unit, and the maps in columns under their names.
    pub fn laid_out(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        self.parts.iter().map(|&(name, ref lines)| match name {
            "angle" => (name, lines.iter().map(|degrees| rounded(degrees) + "°").collect()),
            "maps" => (name, in_columns(lines)),
            _ => (name, lines.clone()),
        })
    }
}

fn rounded(number: &str) -> String {
    const STEPS: f64 = 1e6;

    let is_modest = |value: &f64| value.abs() < STEPS;
    number
        .parse()
        .ok()
        .filter(is_modest)
        .map_or(number.into(), |value| ((value * STEPS).round() / STEPS + 0.0).to_string())
}

fn in_columns(maps: &[String]) -> Vec<String> {
    let mut rows: Vec<Vec<_>> = maps.iter().map(|map| map.split(' ').map(rounded).collect()).collect();
    let coefficients = rows.first().map_or(0, |row| row.len() - 1);
    rows.insert(0, ('a'..).take(coefficients).chain(['p']).map(String::from).collect());
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..=coefficients).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}
