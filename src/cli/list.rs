//! The `list` command.

use serde_json::{Value, json};

use crate::{
    draw::palette::Palette,
    show::catalogue::{Catalogue, Entry},
};

pub fn scenes(catalogue: &Catalogue, as_json: bool) -> String {
    if as_json {
        return format!("{:#}\n", catalogue.iter().map(scene_json).collect::<Value>());
    }
    let palettes: Vec<_> = Palette::built_in().iter().map(|palette| palette.name()).collect();
    format!("{}palettes: {}\n", catalogue.iter().map(scene_text).collect::<String>(), palettes.join(", "))
}

fn scene_json(scene: &Entry) -> Value {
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

fn scene_text(scene: &Entry) -> String {
    let key = scene.key.map(|key| format!(" (key {key})")).unwrap_or_default();
    let mut lines = vec![format!("{}{key}: {}", scene.id.0, scene.title), format!("  {}", scene.rule)];
    for setting in scene.settings {
        let label = setting.label();
        lines.push(format!("    {:<22} {}", format!("{}={}", label.name, label.default), label.help));
        lines.push(format!("    {:<22} [{}]", "", setting.control().describe()));
    }
    lines.join("\n") + "\n\n"
}
