//! What a scene made of a text of the user's own, as the window and the command line show it.

use crate::{
    SceneConfig, SettingWarning, Settings,
    SummaryPart::{Defining, Describing},
    ValueForm,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    /// A setting's name, its form and the lines of its value. Empty for a figure that is built in.
    pub parts: Vec<(&'static str, ValueForm, Vec<String>)>,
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
            |name| config.settings.get(name).is_some_and(|value| !value.eq_ignore_ascii_case("auto"));
        let part = |&(Defining(name, form) | Describing(name, form))| {
            Some((
                name,
                form,
                chosen.get(name).or(config.settings.get(name))?.lines().map(String::from).collect(),
            ))
        };
        let declared = config.scene.opener.summary;
        let is_own = declared.iter().any(|part| matches!(*part, Defining(name, _) if is_given(name)));
        Self {
            parts: declared.iter().filter(|_| is_own).filter_map(part).collect(),
            notes: warnings.iter().map(|warning| warning.text.clone()).chain(remarks).collect(),
        }
    }

    /// The parts as a person reads them: the angle with its unit, and the maps in columns under their names.
    pub fn laid_out(&self) -> impl Iterator<Item = (&'static str, ValueForm, Vec<String>)> {
        self.parts.iter().map(|&(name, form, ref lines)| match form {
            ValueForm::Degrees => (name, form, lines.iter().map(|degrees| rounded(degrees) + "°").collect()),
            ValueForm::Maps => (name, form, in_columns(lines)),
            _ => (name, form, lines.clone()),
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
