//! The `list` command.

use std::path::Path;

use bevy::tasks::{ComputeTaskPool, ParallelSlice, TaskPool};
use serde_json::{Value, json};

use super::{failure::Failure, start_config};
use crate::{
    draw::palette::Palette,
    formats::text::{counted, printable},
    hosts::target::{self, Contents},
    scenes::imports,
    show::{
        playlist::PlaylistItem,
        registry::{SceneInfo, SceneRegistry},
    },
};

pub fn describe(registry: &SceneRegistry, target: Option<&Path>, as_json: bool) -> Result<String, Failure> {
    let Some(target) = target else {
        let palettes: Vec<_> = Palette::built_in().iter().map(|palette| palette.name()).collect();
        return Ok(scenes(registry, as_json)
            + &if as_json { String::new() } else { format!("palettes: {}\n", palettes.join(", ")) });
    };
    let (value, text) = match start_config::contents(registry, target)? {
        None => return Ok(scenes(&[registry.find(&target.to_string_lossy())?], as_json)),
        Some(Contents::Entries(items)) => return Ok(entries(&items, as_json)),
        Some(Contents::Recipe(snapshot)) => {
            let config = &snapshot.config;
            let command = snapshot.command();
            (
                json!({ "name": config.title.as_deref().unwrap_or(config.scene.id.0), "scene": config.scene.id.0, "command": command }),
                command,
            )
        }
        Some(Contents::Palette(palette)) => {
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
    let flaws = items
        .par_chunk_map(ComputeTaskPool::get_or_init(TaskPool::default), 32, |_, items| {
            items.iter().map(target::flaw).collect::<Vec<_>>()
        })
        .concat();
    let listed =
        items.iter().zip(&flaws).map(|(item, flaw)| (item, item.title.as_deref().unwrap_or_default(), flaw));
    if as_json {
        let entry = |(item, name, flaw): (&PlaylistItem, &str, &Option<String>)| {
            let mut entry = json!({ "name": name, "scene": item.scene.id.0, "line": item.origin.as_ref().map(|origin| origin.line) });
            if let Some(angles) = imports::favourite_angles(item) {
                entry["angles"] = angles.into();
            }
            if let Some(flaw) = flaw {
                entry["error"] = flaw.as_str().into();
            }
            entry
        };
        return format!("{:#}\n", listed.map(entry).collect::<Value>());
    }
    let line = |(item, name, flaw): (&PlaylistItem, &str, &Option<String>)| {
        let name = imports::favourite_angles(item).map_or(name.into(), |angles| format!("{name}  {angles}"));
        printable(&flaw.as_ref().map_or(name.clone(), |flaw| format!("{name}  (cannot be used: {flaw})")))
            + "\n"
    };
    let unusable = flaws.iter().flatten().count() as u64;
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
    let settings = scene.settings.iter().map(|setting| {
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
    for setting in scene.settings {
        let label = setting.label();
        lines.push(format!("    {:<22} {}", format!("{}={}", label.name, label.default), label.help));
        lines.push(format!("    {:<22} [{}]", "", setting.control().describe()));
    }
    lines.join("\n") + "\n\n"
}
