//! A snapshot as a command line.

use bevy::{math::DVec2, prelude::*};

use super::Snapshot;
use crate::{draw::camera::view::Viewpoint, formats::text::printable, show::scene::motion::MOTION};

/// The program that has the show's scenes.
#[derive(Resource, Debug, Clone, Copy)]
pub struct ProgramName(pub &'static str);

impl Default for ProgramName {
    fn default() -> Self {
        Self("fiddlehead")
    }
}

impl Snapshot {
    /// The command that opens the window on this picture, quoted for a POSIX shell.
    pub fn command(&self, program: ProgramName) -> String {
        let Self { config, viewpoint, time, .. } = self;
        let mut options = vec![("seed", config.seed.to_string()), ("palette", config.palette.argument())];
        for label in config.scene.settings().map(|setting| setting.label()) {
            let value = config.settings.get(label.name).unwrap_or(label.default);
            // A command that names a place has no motion unless it says so.
            if value != label.default || label.name == MOTION.name() && viewpoint.names_a_place() {
                options.push(("set", format!("{}={value}", label.name)));
            }
        }
        let pair = |pair: DVec2| format!("{},{}", pair.x, pair.y);
        let view = [
            ("zoom", (viewpoint.zoom != 1.0).then(|| viewpoint.zoom.to_string())),
            ("center", viewpoint.center.map(pair)),
            ("orbit", (viewpoint.orbit != Viewpoint::default().orbit).then(|| pair(viewpoint.orbit))),
            ("dive", viewpoint.dive.map(|time| time.to_string())),
            (
                "dive-stage",
                viewpoint
                    .dive_stage
                    .or(viewpoint.dive.and(self.size))
                    .map(|stage| format!("{}x{}", stage.x, stage.y)),
            ),
            ("at", time.map(|time| time.to_string())),
        ];
        options.extend(view.into_iter().filter_map(|(flag, value)| Some((flag, value?))));
        let quoted = |value: &str| {
            let lines: Vec<_> = value.lines().map(|line| printable(&line.replace('\t', " "))).collect();
            shlex::try_quote(&lines.join("\n")).map(String::from).unwrap_or_default()
        };
        options
            .iter()
            .fold(format!("{} {}", quoted(program.0), quoted(config.scene.id.0)), |command, (flag, value)| {
                format!("{command} --{flag} {}", quoted(value))
            })
    }
}
