//! A moment as a command line.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::Viewpoint;
use fiddlehead_formats::Shell;

use crate::{Moment, scene::motion::MOTION};

/// The program that has the show's scenes.
#[derive(Resource, Debug, Clone, Copy)]
pub struct ProgramName(pub &'static str);

impl Default for ProgramName {
    fn default() -> Self {
        Self("fiddlehead")
    }
}

impl Moment {
    /// The command that opens the window on this picture, quoted for the system's usual shell.
    pub fn command(&self, program: ProgramName) -> String {
        let config = &self.config;
        let mut options = vec![("seed", config.seed.to_string()), ("palette", config.palette.argument())];
        options.extend(self.changed_settings().map(|(name, value)| ("set", format!("{name}={value}"))));
        options.extend(self.view_options());
        options.extend(self.time.map(|time| ("at", time.to_string())));
        let words = options.into_iter().flat_map(|(flag, value)| [format!("--{flag}"), value]);
        let words: Vec<_> = words.chain(self.is_paused.then(|| "--paused".into())).collect();
        Shell::USUAL
            .command(program.0, std::iter::once(config.scene.id.0).chain(words.iter().map(String::as_str)))
    }

    pub(super) fn changed_settings(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.config.scene.settings().map(|setting| setting.label()).filter_map(|label| {
            let value = self.config.settings.get(label.name).unwrap_or(label.default);
            // A command or link that names a place has no motion unless it says so.
            let is_needed =
                value != label.default || label.name == MOTION.name() && self.viewpoint.names_a_place();
            is_needed.then_some((label.name, value))
        })
    }

    pub(super) fn view_options(&self) -> impl Iterator<Item = (&'static str, String)> {
        let viewpoint = self.portable_viewpoint();
        let pair = |pair: DVec2| format!("{},{}", pair.x, pair.y);
        let view = [
            ("zoom", (viewpoint.zoom != 1.0).then(|| viewpoint.zoom.to_string())),
            ("center", viewpoint.center.map(pair)),
            ("orbit", (viewpoint.orbit != Viewpoint::default().orbit).then(|| pair(viewpoint.orbit))),
            ("dive", viewpoint.dive.map(|time| time.to_string())),
            ("dive-stage", viewpoint.dive_stage.map(|stage| format!("{}x{}", stage.x, stage.y))),
        ];
        view.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }
}
