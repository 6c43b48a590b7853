//! Finds a figure by a name that people know: a preset's, or its discoverer's.

use std::{collections::BTreeSet, fmt};

use crate::{SceneInfo, SceneRegistry, Settings, scene::registry::PRESET};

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
    let others: BTreeSet<_> =
        registry.iter().flat_map(|scene| scene.other_names).map(|other| other.0).collect();
    let others = others.into_iter().chain(registry.iter().flat_map(presets));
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
    let figure = |scene: SceneInfo, setting: Option<(&str, &str)>| {
        let mut settings = Settings::default();
        setting.map_or(Ok(()), |(name, value)| scene.set(&mut settings, name, value)).ok()?;
        Some(NamedFigure { scene, settings })
    };
    if let Ok(scene) = registry.find(name) {
        return vec![NamedFigure { scene, settings: Settings::default() }];
    }
    let name = plain(name);
    let of_presets = registry.iter().flat_map(|&scene| {
        let named = presets(&scene).into_iter().filter(|preset| plain(preset) == name);
        named.filter_map(move |preset| figure(scene, Some((PRESET, preset))))
    });
    let others = registry.iter().flat_map(|&scene| {
        let named = scene.other_names.iter().filter(|(other, _)| *other == name);
        named.filter_map(move |(_, setting)| figure(scene, setting.split_once('=')))
    });
    of_presets.chain(others).collect()
}
