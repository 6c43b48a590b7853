//! What a check found. People paste it into reports, so it holds nothing about them.

use std::{env::consts, fmt};

use fiddlehead_formats::printable;
use serde::Serialize;

use super::{
    REFRESH,
    pictures::{Distance, Distances},
};
use crate::{
    HostError,
    measure::bench::report::{Machine, SceneReport},
};

#[derive(Debug, Default, Serialize)]
pub struct CheckReport {
    version: &'static str,
    system: String,
    #[serde(flatten)]
    pub machine: Machine,
    pub has_passed_self_check: bool,
    pub uses_gpu: bool,
    quality: &'static str,
    pub has_timestamps: bool,
    /// The short side at which flames move, if they do.
    pub moving_flame_lines: Option<u32>,
    scenes: Vec<SceneCheck>,
    pub problems: Vec<String>,
}

/// What is missing has failed.
#[derive(Debug, Serialize)]
pub struct SceneCheck {
    pub name: &'static str,
    pub distances: Option<Distances>,
    pub frames: Option<SceneReport>,
}

impl CheckReport {
    pub fn new(machine: Machine, quality: &'static str) -> Self {
        let system = format!("{} {}", consts::OS, consts::ARCH);
        Self { version: env!("CARGO_PKG_VERSION"), system, machine, quality, ..Self::default() }
    }

    pub fn or_problem<T>(&mut self, place: &str, outcome: Result<T, HostError>) -> Option<T> {
        outcome
            .map_err(|error| self.problems.push(format!("{place}: {}", without_paths(&error.to_string()))))
            .ok()
    }

    pub fn add(&mut self, scene: SceneCheck) {
        let both =
            scene.distances.iter().flat_map(|both| [("moving", both.moving), ("resting", both.resting)]);
        for (state, _) in both.filter(|(_, distance)| !distance.is_small()) {
            self.problems.push(format!("{}: the two renderers' {state} pictures differ", scene.name));
        }
        self.scenes.push(scene);
    }

    fn write_choices(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { quality, machine, .. } = self;
        match (self.uses_gpu, self.has_timestamps) {
            (true, true) => {
                writeln!(f, "The show draws on the GPU at {quality} quality, and times it by its timestamps.")
            }
            (true, false) => {
                writeln!(f, "The show draws on the GPU at {quality} quality, and times it by the clock.")
            }
            _ if machine.is_software => writeln!(
                f,
                "The show draws on the CPU at {quality} quality, which is faster than this driver."
            ),
            _ if self.has_passed_self_check => {
                writeln!(f, "The show draws on the CPU, because the GPU cannot keep pace.")
            }
            _ => writeln!(f, "The show draws on the CPU, because the GPU has failed its test."),
        }?;
        match self.moving_flame_lines {
            Some(lines) => writeln!(f, "Flames move, at {lines}p."),
            None => writeln!(f, "Flames rest, because they would have too few samples to move."),
        }?;
        let timed = || self.scenes.iter().filter_map(|scene| scene.frames.as_ref());
        let late: Vec<_> = timed()
            .filter(|scene| scene.median_ms > REFRESH.as_secs_f64() * 1e3)
            .map(|scene| scene.name)
            .collect();
        match late.len() {
            _ if timed().count() == 0 => Ok(()),
            0 => writeln!(f, "Every scene keeps 60 frames a second at this size."),
            count if count == timed().count() => {
                writeln!(f, "No scene keeps 60 frames a second at this size.")
            }
            _ => writeln!(f, "These scenes fall below 60 frames a second at this size: {}.", late.join(", ")),
        }
    }
}

/// A shader's compiler may name the folder that it ran in, and with it the user.
fn without_paths(text: &str) -> String {
    const SEPARATORS: [char; 2] = ['/', '\\'];

    let Some((first, last)) = text.find(SEPARATORS).zip(text.rfind(SEPARATORS)) else { return text.into() };
    let start = text[..first].rfind(' ').map_or(0, |space| space + 1);
    let end = text[last..].find(' ').map_or(text.len(), |space| last + space);
    format!("{}[path]{}", &text[..start], &text[end..])
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>7.2}% {:>6.3}", 100.0 * self.differing_share, self.error)
    }
}

impl fmt::Display for CheckReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { version, system, machine, .. } = self;
        let self_check = if self.has_passed_self_check { "passed" } else { "failed" };
        writeln!(f, "Fiddlehead {version} on {system}\n{machine}\nself-check: {self_check}\n")?;
        writeln!(f, "           GPU against CPU: moving        resting    a frame")?;
        writeln!(
            f,
            "scene              differs  error  differs  error         ms  baselines    95th  lines"
        )?;
        for SceneCheck { name, distances, frames } in &self.scenes {
            let distances =
                distances.map_or("failed".into(), |both| format!("{} {}", both.moving, both.resting));
            write!(f, "{name:<17} {distances:>31}")?;
            match frames {
                Some(SceneReport { median_ms, median_ratio, p95_ratio, short_side, .. }) => {
                    writeln!(f, " {median_ms:>10.1} {median_ratio:>10.2} {p95_ratio:>7.2} {short_side:>6}")
                }
                None => writeln!(f, " {:>10}", "failed"),
            }?;
        }
        writeln!(f)?;
        self.write_choices(f)?;
        writeln!(f, "\n{}", if self.problems.is_empty() { "Nothing is wrong." } else { "Problems:" })?;
        self.problems.iter().try_for_each(|problem| writeln!(f, "- {}", printable(problem)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_problem_loses_its_paths_even_where_they_have_spaces() {
        let cleaned =
            [r"FXC: C:\Users\Ada M Byron\Shader@0x1(4,2): error X3000", "in /home/ada/a.wgsl", "no path"];
        assert_eq!(cleaned.map(without_paths), ["FXC: [path] error X3000", "in [path]", "no path"]);
    }
}
