//! Works out what the command's target is: the tour, a named figure, a link, a palette or a file.

use std::path::Path;

use clap::CommandFactory;

use super::{args::Arguments, error::CliError};
use crate::{
    formats::{
        link,
        palette::hex,
        text::{excerpt, suggestion},
    },
    open::{
        self,
        input::is_path,
        names::{self, NamedFigure},
        opened::Opened,
        palette::{OpenedPalette, PaletteFile, is_palette_file},
    },
    show::{rng::Seed, scene::registry::SceneRegistry},
};

pub enum Target {
    Tour,
    /// All that a name fits, the likeliest first. Never empty.
    Figures(Vec<NamedFigure>),
    Palettes(PaletteFile),
    Opened(Opened),
}

pub fn resolve(registry: &SceneRegistry, target: &Path) -> Result<Target, CliError> {
    let name = target.to_string_lossy();
    if let Some(fragment) = link::fragment(&name) {
        return open::link(fragment, registry, Seed::random()).map(Target::Opened).map_err(CliError::usage);
    }
    let figures = names::figures(registry, &name);
    match &*name.to_lowercase() {
        "favourites" | "favorites" => open::favourites(registry).map(Target::Opened).map_err(CliError::other),
        "tour" => Ok(Target::Tour),
        _ if !figures.is_empty() => Ok(Target::Figures(figures)),
        _ if is_palette_file(target) => {
            PaletteFile::read(target).map(Target::Palettes).map_err(CliError::other)
        }
        _ if is_path(target) => open::file(target, registry).map(Target::Opened).map_err(CliError::other),
        _ if hex::is_typed_list(&name) => {
            OpenedPalette::typed(&name).map(Opened::Palette).map(Target::Opened).map_err(CliError::usage)
        }
        _ => Err(CliError::Usage(unknown(registry, &name))),
    }
}

fn unknown(registry: &SceneRegistry, name: &str) -> String {
    let is_near = |command: &&clap::Command| strsim::damerau_levenshtein(command.get_name(), name) == 1;
    match Arguments::command().get_subcommands().find(is_near) {
        Some(command) => {
            format!("there is no scene or command {name:?}; did you mean {}?", command.get_name())
        }
        None => format!("there is no scene {:?}; {}", excerpt(name), suggestion(name, names::all(registry))),
    }
}
