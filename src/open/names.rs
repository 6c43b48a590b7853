//! Finds a figure by a name that people know: a preset's, or its discoverer's.

use std::fmt;

use crate::show::scene::{
    registry::{PRESET, SceneInfo, SceneRegistry},
    settings::Settings,
};

/// A scene's name, and a setting with its value.
type Candidate = (&'static str, Option<(&'static str, &'static str)>);

const TRIANGLE: Candidate = ("fern", Some((PRESET, "triangle")));
const CARPET: Candidate = ("carpet", None);
const ARROWHEAD: Candidate = ("garden", Some((PRESET, "arrowhead")));
const TRIANGLE_FLAKE: Candidate = ("flake", Some(("sides", "3")));
const KOCH: Candidate = ("garden", Some((PRESET, "koch")));

/// The best-known figure of each name comes first.
const OTHER_NAMES: &[(&str, &[Candidate])] = &[
    ("barnsley", &[("fern", None)]),
    ("barnsley-fern", &[("fern", None)]),
    ("cantor", &[("carpet", Some(("pattern", "dust")))]),
    ("gasket", &[TRIANGLE, TRIANGLE_FLAKE]),
    ("heighway", &[("dragon", None)]),
    ("hexaflake", &[("flake", Some(("sides", "6")))]),
    ("koch-snowflake", &[KOCH]),
    ("pentaflake", &[("flake", Some(("sides", "5")))]),
    ("sierpinski", &[TRIANGLE, CARPET, ARROWHEAD, TRIANGLE_FLAKE]),
    ("sierpinski-carpet", &[CARPET]),
    ("sierpinski-triangle", &[TRIANGLE, TRIANGLE_FLAKE]),
    ("snowflake", &[KOCH]),
    ("vicsek", &[("carpet", Some(("pattern", "vicsek")))]),
];

#[derive(Clone)]
pub struct NamedFigure {
    pub scene: SceneInfo,
    pub settings: Settings,
}

/// As arguments of the command.
impl fmt::Display for NamedFigure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.scene.id.0)?;
        self.settings.0.iter().try_for_each(|(name, value)| write!(f, " --set {name}={value}"))
    }
}

fn presets(scene: &SceneInfo) -> Vec<&'static str> {
    scene.presets().into_iter().map(|(word, _)| word).collect()
}

/// Every name that [`figures`] knows, each once, with the scenes' own first.
pub fn all(registry: &SceneRegistry) -> Vec<&'static str> {
    let mut names: Vec<_> = registry.iter().map(|scene| scene.id.0).collect();
    let others = OTHER_NAMES.iter().map(|(name, _)| *name).chain(registry.iter().flat_map(presets));
    for name in others {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// The figures that a name fits, the likeliest first. A scene's own name fits nothing else.
pub fn figures(registry: &SceneRegistry, name: &str) -> Vec<NamedFigure> {
    let plain =
        |name: &str| name.trim().to_lowercase().replace('é', "e").replace('ń', "n").replace([' ', '_'], "-");
    let figure = |(scene, setting): Candidate| {
        let scene = registry.find(scene).ok()?;
        let mut settings = Settings::default();
        // A program may have replaced the scene with one that has other settings.
        setting.map_or(Ok(()), |(name, value)| scene.set(&mut settings, name, value)).ok()?;
        Some(NamedFigure { scene, settings })
    };
    if let Ok(scene) = registry.find(name) {
        return vec![NamedFigure { scene, settings: Settings::default() }];
    }
    let name = plain(name);
    let of_presets = registry.iter().flat_map(|scene| {
        let named = presets(scene).into_iter().filter(|preset| plain(preset) == name);
        named.map(|preset| (scene.id.0, Some((PRESET, preset))))
    });
    let others = OTHER_NAMES.iter().filter(|(other, _)| *other == name).flat_map(|(_, choices)| *choices);
    of_presets.chain(others.copied()).filter_map(figure).collect()
}

#[cfg(test)]
mod tests {
    use bevy::app::App;

    use super::*;

    #[test]
    fn every_name_opens_all_that_is_listed_for_it() {
        let mut app = App::new();
        let registry = app.add_plugins(crate::scenes::plugin).world().resource::<SceneRegistry>();
        for name in all(registry) {
            let listed =
                OTHER_NAMES.iter().find(|(other, _)| *other == name).map_or(1, |(_, choices)| choices.len());
            assert!(figures(registry, name).len() >= listed, "{name}");
        }
        let opened = |name| figures(registry, name).iter().map(ToString::to_string).collect::<Vec<_>>();
        assert_eq!(opened("Lévy"), ["monster --set preset=levy", "monster3d --set preset=levy"]);
        assert_eq!(opened("Sierpiński carpet"), ["carpet"]);
        assert_eq!(opened("dragon"), ["dragon"]);
    }
}
