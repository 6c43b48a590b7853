//! The `list` command.

use std::path::Path;

use bevy::tasks::{ComputeTaskPool, ParallelSlice, TaskPool};
use fiddlehead_draw::Palette;
use fiddlehead_formats::{colour::to_hex, counted, printable};
use fiddlehead_show::{
    EntryDetail, NamedFigure, Opened, OpenedPalette, Playlist, PlaylistItem, ProgramName, SceneInfo,
    SceneRegistry,
    open::{entries, opened::Opening, palette::ListedPalette},
};
use serde_json::{Value, json};

use super::{
    error::{CliError, tell},
    target::{Target, resolve},
};

pub fn describe(
    program: ProgramName,
    registry: &SceneRegistry,
    target: Option<&Path>,
    as_json: bool,
) -> Result<String, CliError> {
    let Some(target) = target else { return Ok(everything(registry, as_json)) };
    match resolve(registry, target)? {
        Target::Figures(figures) if registry.find(&target.to_string_lossy()).is_ok() => {
            Ok(scenes(&[figures[0].scene], as_json))
        }
        other => of_target(program, registry, other, as_json),
    }
}

pub fn of_target(
    program: ProgramName,
    registry: &SceneRegistry,
    target: Target,
    as_json: bool,
) -> Result<String, CliError> {
    Ok(match target {
        Target::Tour | Target::Opened(Opening { opened: Opened::Tour(_), .. }) => {
            everything(registry, as_json)
        }
        Target::Figures(figures) => named_figures(program, &figures, as_json),
        Target::Palettes(file) => match file.listed().map_err(CliError::other)? {
            listed if listed.iter().all(|(_, opened)| opened.is_err()) => {
                return Err(CliError::other(
                    file.chosen().err().map(|error| error.to_string()).unwrap_or_default(),
                ));
            }
            listed => palettes(&listed, as_json),
        },
        Target::Opened(Opening { opened: Opened::Palette(opened), .. }) => {
            palettes(&[(Palette::UNNAMED, Ok(opened))], as_json)
        }
        Target::Opened(Opening { opened: Opened::Entries(items), remarks, .. }) => {
            warn(remarks);
            entries(&items, as_json)
        }
        Target::Opened(Opening { opened: Opened::Recipe(moment), remarks, .. }) => {
            warn(remarks);
            let config = &moment.config;
            let command = moment.command(program);
            let name = config.title.as_deref().unwrap_or(config.scene.id.0);
            rows(
                [(json!({ "name": name, "scene": config.scene.id.0, "command": command }), command)],
                as_json,
            )
        }
    })
}

fn warn(warnings: impl IntoIterator<Item: std::fmt::Display>) {
    warnings.into_iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// Each row is given both as JSON and as a line of text.
fn rows(rows: impl IntoIterator<Item = (Value, String)>, as_json: bool) -> String {
    if as_json {
        format!("{:#}\n", rows.into_iter().map(|(value, _)| value).collect::<Value>())
    } else {
        rows.into_iter().map(|(_, line)| line + "\n").collect()
    }
}

fn everything(registry: &SceneRegistry, as_json: bool) -> String {
    let palettes: Vec<_> = Palette::built_in().iter().map(|palette| palette.name()).collect();
    scenes(registry, as_json)
        + &if as_json { String::new() } else { format!("palettes: {}\n", palettes.join(", ")) }
}

fn named_figures(program: ProgramName, figures: &[NamedFigure], as_json: bool) -> String {
    let row = |figure: &NamedFigure| {
        let command = format!("{} {figure}", printable(program.0));
        (json!({ "scene": figure.scene.id.0, "settings": figure.settings.0, "command": command }), command)
    };
    rows(figures.iter().map(row), as_json)
}

/// Each with its ground first.
fn palettes(listed: &[ListedPalette], as_json: bool) -> String {
    let row = |(name, opened): &ListedPalette| {
        let (value, text) = match opened {
            Ok(OpenedPalette { palette, warnings }) => {
                warn(warnings);
                let colours: Vec<_> =
                    palette.colour_list().map(|colour| to_hex(colour).to_uppercase()).collect();
                (json!({ "name": name, "colours": colours }), colours.join(" "))
            }
            Err(error) => {
                (json!({ "name": name, "error": error.to_string() }), format!("(cannot be used: {error})"))
            }
        };
        (value, printable(&if listed.len() > 1 { format!("{name}  {text}") } else { text }))
    };
    rows(listed.iter().map(row), as_json)
}

fn entries(items: &[PlaylistItem], as_json: bool) -> String {
    let item_errors = items
        .par_chunk_map(ComputeTaskPool::get_or_init(TaskPool::default), 32, |_, items| {
            items.iter().map(|item| entries::error(&Playlist::default(), item)).collect::<Vec<_>>()
        })
        .concat();
    let listed = items
        .iter()
        .zip(&item_errors)
        .map(|(item, item_error)| (item, item.title.as_deref().unwrap_or_default(), item_error));
    if as_json {
        let entry = |(item, name, item_error): (&PlaylistItem, &str, &Option<String>)| {
            let mut entry = json!({ "name": name, "scene": item.scene.id.0, "line": item.origin.as_ref().map(|origin| origin.line) });
            match (item.scene.opener.detail)(&item.settings) {
                Some(EntryDetail::Angles(angles)) => entry["angles"] = angles.into(),
                Some(EntryDetail::Degrees(degrees)) => entry["degrees"] = degrees.into(),
                None => {}
            }
            if let Some(item_error) = item_error {
                entry["error"] = item_error.as_str().into();
            }
            if let Some(shortfall) = Playlist::default().shortfall(item) {
                entry["shortfall"] = shortfall.into();
            }
            entry
        };
        return format!("{:#}\n", listed.map(entry).collect::<Value>());
    }
    let line = |(item, name, item_error): (&PlaylistItem, &str, &Option<String>)| {
        let name = match (item.scene.opener.detail)(&item.settings) {
            Some(EntryDetail::Angles(angles)) => format!("{name}  {angles}"),
            Some(EntryDetail::Degrees(degrees)) => format!("{name}  {}°", (degrees * 100.0).round() / 100.0),
            None => name.into(),
        };
        printable(
            &item_error
                .as_ref()
                .map_or(name.clone(), |item_error| format!("{name}  (cannot be used: {item_error})")),
        ) + "\n"
    };
    let unusable = item_errors.iter().flatten().count() as u64;
    listed.map(line).collect::<String>()
        + &if unusable > 0 {
            format!("\n{} of {} cannot be used\n", counted(unusable, "fractal"), items.len())
        } else {
            String::new()
        }
}

fn scenes(scenes: &[SceneInfo], as_json: bool) -> String {
    if as_json {
        format!("{:#}\n", scenes.iter().map(scene_json).collect::<Value>())
    } else {
        scenes.iter().map(scene_text).collect()
    }
}

fn scene_json(scene: &SceneInfo) -> Value {
    let settings = scene.offered_settings().map(|setting| {
        let label = setting.label();
        json!({ "name": label.name, "default": label.default, "values": setting.control().describe(), "help": label.help })
    });
    json!({
        "name": scene.id.0,
        "title": scene.title,
        "rule": scene.rule,
        "key": scene.key,
        "columns": scene.columns,
        "settings": settings.collect::<Value>(),
    })
}

fn scene_text(scene: &SceneInfo) -> String {
    let key = scene.key.map(|key| format!(" (key {key})")).unwrap_or_default();
    let mut lines = vec![format!("{}{key}: {}", scene.id.0, scene.title), format!("  {}", scene.rule)];
    for setting in scene.offered_settings() {
        let label = setting.label();
        lines.push(format!("    {:<22} {}", format!("{}={}", label.name, label.default), label.help));
        lines.push(format!("    {:<22} [{}]", "", setting.control().describe()));
    }
    lines.join("\n") + "\n\n"
}
