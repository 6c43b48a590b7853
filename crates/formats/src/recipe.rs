//! Recipes: all that it takes to make a picture again. `docs/saving.md` describes the format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::{Keyword, TomlError, lenient_toml};

/// Version 2 adds `view.dive-stage`, `presence` and `fading`. In version 3, `fern` and `garden` have settings
/// whose defaults read some texts differently. Version 4 adds `motion`, and new defaults for `carpet` and `evolve`.
/// In version 5, the texts of `fern` and `garden` may have comments, prose and markup. Version 6 adds the settings
/// `opening` and `shot`, `transition`, and new defaults for `carpet` and `evolve`. Version 7 adds `paused` and `figure`.
pub const VERSION: u64 = 7;
/// Before this version, a link did not say whether its figure stood still.
pub const PAUSED_VERSION: u64 = 7;
/// Before this version, every figure with motion opened briskly.
pub const OPENING_VERSION: u64 = 6;
/// Before this version, no finished figure moved.
pub const MOTION_VERSION: u64 = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// 0 in a file that gives none.
    #[serde(default, deserialize_with = "lenient_toml::version")]
    pub version: u64,
    pub scene: Spanned<String>,
    /// The name of an imported entry.
    pub title: Option<String>,
    /// Written as a string, since TOML's integers stop halfway through the seeds.
    pub seed: Option<Spanned<Scalar>>,
    pub time: Option<Spanned<f64>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub paused: bool,
    pub size: Option<Spanned<[u32; 2]>>,
    /// How far the transition into the scene has come, from 0 to 1.
    pub presence: Option<Spanned<f64>>,
    pub transition: Option<Transition>,
    pub palette: Option<Spanned<PaletteRecipe>>,
    #[serde(default)]
    pub settings: BTreeMap<String, Spanned<Scalar>>,
    /// What takes the place of some settings, to give the figure of this time by itself.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub figure: BTreeMap<String, Spanned<Scalar>>,
    pub view: Option<Spanned<ViewRecipe>>,
    /// The scenes that are fading out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fading: Vec<Recipe>,
}

/// How one figure becomes the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Transition {
    #[default]
    CrossFade,
    /// The first dissolves into points, which fly to the second.
    Points,
    /// The camera goes through the middle of the first, and the second grows there.
    Dive,
    /// The first curve unbends to a line, which bends into the second.
    Unbend,
}

impl Transition {
    /// In the tour.
    pub fn seconds(self) -> f64 {
        match self {
            Self::CrossFade => 1.6,
            Self::Points => 3.8,
            Self::Dive => 2.8,
            Self::Unbend => 5.0,
        }
    }

    /// Whether something is drawn between the figures, which needs the second to stand still until it has arrived.
    pub fn has_in_between(self) -> bool {
        matches!(self, Self::Points | Self::Unbend)
    }
}

impl Keyword for Transition {
    const ALL: &[(&str, Self)] = &[
        ("cross-fade", Self::CrossFade),
        ("points", Self::Points),
        ("dive", Self::Dive),
        ("unbend", Self::Unbend),
    ];
}

/// A value as `--set` takes it, which in a file need not have quotes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected text, a number, true or false, or a list of numbers")]
pub enum Scalar {
    Text(String),
    Whole(i64),
    Number(f64),
    Switch(bool),
    List(Vec<f64>),
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Whole(number) => number.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Switch(is_on) => is_on.fmt(f),
            Self::List(numbers) => write!(f, "{numbers:?}"),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a palette's name, or a table with name, ground and stops")]
pub enum PaletteRecipe {
    BuiltIn(String),
    /// Colours are `#rrggbb`.
    Own {
        name: String,
        ground: String,
        stops: Vec<String>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ViewRecipe {
    pub zoom: Option<f64>,
    pub center: Option<[f64; 2]>,
    pub orbit: Option<[f64; 2]>,
    pub dive: Option<f64>,
    #[serde(rename = "dive-stage")]
    pub dive_stage: Option<[u32; 2]>,
}

/// Whether a line of a text names a scene.
pub fn is_recipe(text: &str) -> bool {
    let is_scene =
        |key: &str| key.trim_matches([' ', '\t', '`', '*', '>', '"']).eq_ignore_ascii_case("scene");
    text.lines()
        .any(|line| line.split_once('=').is_some_and(|(key, value)| is_scene(key) && !value.contains('(')))
}

/// A value that comes from no file.
pub fn unspanned<T>(value: T) -> Spanned<T> {
    Spanned::new(0..0, value)
}

impl Recipe {
    pub fn of_scene(scene: &str) -> Self {
        let scene = unspanned(scene.into());
        Self {
            version: VERSION,
            scene,
            title: None,
            seed: None,
            time: None,
            paused: false,
            size: None,
            palette: None,
            settings: BTreeMap::new(),
            figure: BTreeMap::new(),
            view: None,
            presence: None,
            transition: None,
            fading: Vec::new(),
        }
    }

    /// `text` must have been tidied, and is what the values' spans refer to.
    pub fn parse(text: &str) -> Result<Self, TomlError> {
        lenient_toml::parse(text, VERSION)
    }

    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a recipe holds only what TOML can")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fractint::tests::damaged;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(400))]

        #[test]
        fn any_text_survives_as_a_title_or_a_setting(text in "(?s)[\\PC\n\r\u{1b}\"'=]{0,20}") {
            let mut recipe = Recipe { title: Some(text.clone()), ..Recipe::of_scene("garden") };
            recipe.settings.insert("rules".into(), unspanned(Scalar::Text(text)));
            prop_assert_eq!(Recipe::parse(&lenient_toml::tidy(&recipe.to_toml())), Ok(recipe));
        }

        #[test]
        fn a_damaged_recipe_loads_or_is_refused_at_a_real_line(text in damaged(include_str!("../../../tests/fixtures/recipe-v1.toml"))) {
            if let Err(TomlError::Invalid { line, .. }) = Recipe::parse(&lenient_toml::tidy(&text)) {
                prop_assert!((1..=text.lines().count() + 1).contains(&line));
            }
        }
    }
}
