//! A moment as the end of a link.

use fiddlehead_formats::{Keyword, link, recipe::VERSION};

use super::MAX_FADING;
use crate::Moment;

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
/// The same from [`PAUSED_VERSION`](fiddlehead_formats::recipe::PAUSED_VERSION) on.
pub const PAUSE_KEYS: [&str; 5] = ["paused", "presence", "transition", FADING_KEYS[0], FADING_KEYS[1]];
/// Each holds the link of a figure that is leaving, the oldest first.
pub const FADING_KEYS: [&str; MAX_FADING] = ["fading", "fading-2"];

impl Moment {
    /// From the `#` on. It carries the version of recipes, so that the picture outlasts a change of defaults.
    pub fn link_fragment(&self) -> String {
        let config = &self.config;
        let scene = config.scene.id.0;
        let mut pairs = vec![("scene".into(), scene.into()), ("seed".into(), config.seed.to_string())];
        let is_taken = |name: &str| OWN_KEYS.contains(&name) || PAUSE_KEYS.contains(&name);
        let key = |name: &str| if is_taken(name) { format!("{scene}.{name}") } else { name.into() };
        pairs.extend(self.changed_settings().map(|(name, value)| (key(name), value.into())));
        let others = std::iter::once(("palette", config.palette.portable_name()))
            .chain(config.title.clone().map(|title| ("title", title)))
            .chain(self.view_options())
            .chain(self.time.map(|time| ("time", time.to_string())))
            .chain(self.is_paused.then(|| ("paused", "true".into())))
            .chain(self.fade_pairs())
            .chain([("version", VERSION.to_string())]);
        pairs.extend(others.map(|(key, value)| (key.into(), value)));
        link::write(&pairs)
    }

    fn fade_pairs(&self) -> Vec<(&'static str, String)> {
        let fade = &self.fade;
        if fade.presence >= 1.0 {
            return Vec::new();
        }
        let own = [("presence", fade.presence.to_string()), ("transition", fade.transition.word().into())];
        let leaving = fade.outgoing.iter().map(|moment| moment.link_fragment()[1..].to_owned());
        own.into_iter().chain(FADING_KEYS.into_iter().zip(leaving)).collect()
    }
}
