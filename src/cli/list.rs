//! The `list` command.

use std::path::Path;

use bevy::tasks::{ComputeTaskPool, ParallelSlice, TaskPool};
use serde_json::{Value, json};

use super::{error::CliError, start_config};
use crate::{
    draw::palette::Palette,
    formats::text::{counted, printable},
    hosts::target::{self, FileContents},
    scenes::imports,
    show::{
        playback::playlist::PlaylistItem,
        scene::registry::{SceneInfo, SceneRegistry},
        snapshot::command::ProgramName,
    },
};

pub fn describe(
    program: ProgramName,
    registry: &SceneRegistry,
    target: Option<&Path>,
    as_json: bool,
) -> Result<String, CliError> {
    let Some(target) = target else {
        let palettes: Vec<_> = Palette::built_in().iter().map(|palette| palette.name()).collect();
        return Ok(scenes(registry, as_json)
            + &if as_json { String::new() } else { format!("palettes: {}\n", palettes.join(", ")) });
    };
    let (value, text) = match start_config::contents(registry, target)? {
        None => return Ok(scenes(&[registry.find(&target.to_string_lossy())?], as_json)),
        Some(FileContents::Entries(items)) => return Ok(entries(&items, as_json)),
        Some(FileContents::Recipe(snapshot)) => {
            let config = &snapshot.config;
            let command = snapshot.command(program);
            (
                json!({ "name": config.title.as_deref().unwrap_or(config.scene.id.0), "scene": config.scene.id.0, "command": command }),
                command,
            )
        }
        Some(FileContents::Palette(palette)) => {
            let (ground, stops) = palette.colours();
            let colours: Vec<_> =
                std::iter::once(&ground).chain(stops).map(|colour| colour.to_hex()).collect();
            (
                json!({ "name": target.file_stem().map(|stem| stem.to_string_lossy()), "colours": colours }),
                colours.join(" "),
            )
        }
    };
    Ok(if as_json { format!("{:#}\n", json!([value])) } else { text + "\n" })
}

fn entries(items: &[PlaylistItem], as_json: bool) -> String {
    let item_errors = items
        .par_chunk_map(ComputeTaskPool::get_or_init(TaskPool::default), 32, |_, items| {
            items.iter().map(target::item_error).collect::<Vec<_>>()
        })
        .concat();
    let listed = items
        .iter()
        .zip(&item_errors)
        .map(|(item, item_error)| (item, item.title.as_deref().unwrap_or_default(), item_error));
    if as_json {
        let entry = |(item, name, item_error): (&PlaylistItem, &str, &Option<String>)| {
            let mut entry = json!({ "name": name, "scene": item.scene.id.0, "line": item.origin.as_ref().map(|origin| origin.line) });
            if let Some(angles) = imports::favourite_angles(item) {
                entry["angles"] = angles.into();
            }
            if let Some(degrees) = imports::entry_degrees(item) {
                entry["degrees"] = degrees.into();
            }
            if let Some(item_error) = item_error {
                entry["error"] = item_error.as_str().into();
            }
            entry
        };
        return format!("{:#}\n", listed.map(entry).collect::<Value>());
    }
    let line = |(item, name, item_error): (&PlaylistItem, &str, &Option<String>)| {
        let degrees =
            imports::entry_degrees(item).map(|degrees| format!("{}°", (degrees * 100.0).round() / 100.0));
        let angles = imports::favourite_angles(item).or(degrees.as_deref());
        let name = angles.map_or(name.into(), |angles| format!("{name}  {angles}"));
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
    let settings = scene.settings().map(|setting| {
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
    for setting in scene.settings() {
        let label = setting.label();
        lines.push(format!("    {:<22} {}", format!("{}={}", label.name, label.default), label.help));
        lines.push(format!("    {:<22} [{}]", "", setting.control().describe()));
    }
    lines.join("\n") + "\n\n"
}
