//! Works out what the command's target is: the tour, a named figure, a link, a palette or a file.

use std::path::Path;

use clap::CommandFactory;
use fiddlehead_formats::{excerpt, link, palette::hex, suggestion};
use fiddlehead_show::{
    NamedFigure, Opened, OpenedPalette, SceneRegistry, Seed,
    open::{
        self,
        input::is_path,
        names,
        opened::Opening,
        palette::{PaletteFile, is_palette_file},
    },
};

use super::{args::Arguments, error::CliError, inputs};

pub enum Target {
    Tour,
    /// All that a name fits, the likeliest first. Never empty.
    Figures(Vec<NamedFigure>),
    Palettes(PaletteFile),
    Opened(Opening),
}

pub fn resolve(registry: &SceneRegistry, target: &Path) -> Result<Target, CliError> {
    let name = target.to_string_lossy();
    if link::is_address(&name) && !target.is_file() {
        return open::address(&name, registry, Seed::random()).map(Target::Opened).map_err(CliError::usage);
    }
    if let Some(collection) = open::collection(&name, registry) {
        return collection.map(Target::Opened).map_err(CliError::other);
    }
    let figures = names::figures(registry, &name);
    match &*name.to_lowercase() {
        inputs::STANDARD_INPUT => standard_input(registry).map(Target::Opened),
        "tour" => Ok(Target::Tour),
        _ if !figures.is_empty() => Ok(Target::Figures(figures)),
        _ if is_palette_file(target) => {
            PaletteFile::read(target).map(Target::Palettes).map_err(CliError::other)
        }
        _ if is_path(target) => {
            open::file(target, registry, Seed::random()).map(Target::Opened).map_err(CliError::other)
        }
        _ if hex::is_typed_list(&name) => OpenedPalette::typed(&name)
            .map(|opened| Target::Opened(Opened::Palette(opened).into()))
            .map_err(CliError::usage),
        _ => Err(CliError::Usage(unknown(registry, &name))),
    }
}

/// It is read as a paste is.
fn standard_input(registry: &SceneRegistry) -> Result<Opening, CliError> {
    let bytes = inputs::standard_input()
        .map_err(|error| CliError::other(format!("cannot read standard input: {error}")))?;
    open::pasted(bytes, registry, Seed::random()).map_err(CliError::other)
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
