//! A moment as the end of a link.

use super::Moment;
use crate::formats::{link, recipe::VERSION};

/// The keys that are no settings. A setting with such a name is written `SCENE.KEY`.
pub const OWN_KEYS: [&str; 12] = [
    "scene",
    "title",
    "seed",
    "palette",
    "time",
    "at",
    "zoom",
    "center",
    "orbit",
    "dive",
    "dive-stage",
    "version",
];

impl Moment {
    /// From the `#` on. It carries the version of recipes, so that the picture outlasts a change of defaults.
    pub fn link_fragment(&self) -> String {
        let config = &self.config;
        let scene = config.scene.id.0;
        let mut pairs = vec![("scene".into(), scene.into()), ("seed".into(), config.seed.to_string())];
        let key = |name: &str| if OWN_KEYS.contains(&name) { format!("{scene}.{name}") } else { name.into() };
        pairs.extend(self.changed_settings().map(|(name, value)| (key(name), value.into())));
        let others = std::iter::once(("palette", config.palette.portable_name()))
            .chain(config.title.clone().map(|title| ("title", title)))
            .chain(self.view_options())
            .chain(self.time.map(|time| ("time", time.to_string())))
            .chain([("version", VERSION.to_string())]);
        pairs.extend(others.map(|(key, value)| (key.into(), value)));
        link::write(&pairs)
    }
}
