//! The `read` command.

use fiddlehead_draw::DEFAULT_SIZE;
use fiddlehead_formats::printable;
use fiddlehead_show::{
    Opened, Playlist, ProgramName, SceneRegistry, Seed, StartConfig, Summary, ValueForm,
    open::opened::Opening,
};
use serde_json::{Map, Value};

use super::{
    args::ReadArgs,
    error::CliError,
    list,
    start_config::choose_entry,
    target::{Target, resolve},
};

pub fn describe(
    program: ProgramName,
    registry: &SceneRegistry,
    arguments: &ReadArgs,
) -> Result<String, CliError> {
    let (mut start_config, remarks) = match resolve(registry, &arguments.target)? {
        Target::Figures(figures) => {
            let mut start_config = StartConfig::tour(Playlist::of_all(registry), Seed(0));
            start_config.first = Some(registry.index_of(figures[0].scene.id.0)?);
            *start_config.playlist.pins_of(figures[0].scene.id) = figures[0].settings.clone();
            (start_config, Vec::new())
        }
        Target::Opened(mut opening @ Opening { opened: Opened::Entries(_) | Opened::Recipe(_), .. }) => {
            let remarks = std::mem::take(&mut opening.remarks);
            (opening.start_config(registry, Seed(0)), remarks)
        }
        Target::Tour | Target::Opened(Opening { opened: Opened::Tour(_), .. }) => {
            return Err(CliError::usage("the tour has nothing to read; name a file, a link or a scene"));
        }
        palette => return list::of_target(program, registry, palette, arguments.json),
    };
    choose_entry(&mut start_config, registry, arguments.entry.as_deref(), &arguments.set)?;
    let index = *start_config.first.get_or_insert(start_config.tour_from);
    for (key, value) in &arguments.set {
        start_config.pin(registry, key, value)?;
    }
    let config = start_config.first_config();
    let prepared = config.prepare(DEFAULT_SIZE).map_err(CliError::usage)?;
    let of_entry =
        start_config.playlist.items[index].origin.iter().flat_map(|origin| origin.warnings.clone());
    let mut summary = Summary::new(&config, &prepared.chosen, &prepared.warnings, of_entry.chain(remarks));
    let names = [("scene", Some(config.scene.id.0.to_owned())), ("name", config.title)];
    summary
        .parts
        .splice(0..0, names.into_iter().filter_map(|(key, name)| Some((key, ValueForm::Word, vec![name?]))));
    Ok(if arguments.json { format!("{:#}\n", to_json(&summary)) } else { to_text(&summary) })
}

fn to_text(summary: &Summary) -> String {
    let notes = summary.notes.iter().map(|note| ("note", ValueForm::Word, vec![note.clone()]));
    let part = |(name, _, lines): (&str, _, Vec<String>)| {
        let names = std::iter::once(name).chain(std::iter::repeat(""));
        names
            .zip(lines)
            .map(|(name, line)| format!("{name:<10}{}\n", printable(&line.replace('\t', " "))))
            .collect::<String>()
    };
    summary.laid_out().chain(notes).map(part).collect()
}

fn to_json(summary: &Summary) -> Value {
    let number = |text: &str| text.parse::<serde_json::Number>().map_or(Value::Null, Value::Number);
    let numbers = |line: &String| line.split([' ', ',', '/']).map(number).collect::<Value>();
    let part = |&(name, form, ref lines): &(&str, _, Vec<String>)| {
        let value = match form {
            ValueForm::Lines => lines.clone().into(),
            ValueForm::Maps => lines.iter().map(numbers).collect(),
            ValueForm::Numbers => numbers(&lines.concat()),
            ValueForm::Degrees | ValueForm::Number => number(&lines.concat()),
            ValueForm::Word => lines.concat().into(),
        };
        (name.to_owned(), value)
    };
    summary
        .parts
        .iter()
        .map(part)
        .chain([("notes".into(), summary.notes.clone().into())])
        .collect::<Map<_, _>>()
        .into()
}
