//! The last step: which scene plays a content, and with what settings.

use std::{path::Path, sync::Arc};

use bevy::math::UVec2;

use super::{
    flames,
    input::{OpenError, Origin},
    link, lsystem,
    opened::{Opened, Opening},
    read::Content,
};
use crate::{
    draw::{camera::view::SIDE_RANGE, palette::Palette},
    formats::{
        fractint::Entry, lenient_toml, map_table::MapTable, parse_error::ParseError, posted::notes::Notes,
    },
    fractals::angles::Angles,
    scenes::{
        fern::{self, FernScene},
        flame::FlameScene,
        garden::GardenScene,
        monster::{self, MonsterScene},
        monster3d::SpaceMonsterScene,
    },
    show::{
        moment::Moment,
        playback::playlist::{FileOrigin, Playlist, PlaylistItem},
        rng::Seed,
        scene::{Scene, registry::SceneRegistry, settings::Settings},
    },
};

/// `seed` is for a figure or a link that has none.
pub fn content(
    content: Content,
    origin: Origin,
    registry: &SceneRegistry,
    seed: Seed,
) -> Result<Opening, OpenError> {
    let destination = Destination { origin, registry, seed };
    let opened = match content {
        Content::Link(pairs) => {
            return link::open(pairs, registry, seed).map_err(|cause| Origin::Link.error(cause));
        }
        Content::Recipe(text) => {
            let mut notes = Notes::default();
            let moment = Moment::from_recipe(&lenient_toml::tidy_with_notes(text, &mut notes), registry);
            let opened = Opened::Recipe(moment.map_err(|error| origin.error(error))?.into());
            return Ok(Opening { remarks: notes.into_messages(), ..opened.into() });
        }
        Content::Palette(palette) => Opened::Palette(palette),
        Content::Flames(entries) => {
            destination.entries::<FlameScene, _>(flames::with_settings(entries), Settings::clone)?
        }
        Content::MapEntries(entries) => destination.entries::<FernScene, _>(entries, settings_for_maps)?,
        Content::SystemEntries(entries) => {
            destination.entries::<GardenScene, _>(entries, lsystem::settings_for_entry)?
        }
        Content::System(text, source) => {
            let read = source.and_then(|source| lsystem::settings_for_text(text, &source));
            if origin == Origin::Clipboard {
                let (settings, remarks) = read.map_err(|error| origin.error(error))?;
                return Ok(Opening { remarks, ..destination.figure::<GardenScene>(settings)?.into() });
            }
            destination
                .entries::<GardenScene, _>(vec![lsystem::as_entry(origin.stem(), read)], Settings::clone)?
        }
        Content::Table(text, table) => {
            let settings = Settings::default().with(&fern::MAPS, text);
            if origin == Origin::Clipboard {
                if table.is_ok_and(|table| table.map_count() < 2) {
                    return Err(origin.error("a table needs two maps or more"));
                }
                destination.figure::<FernScene>(settings)?
            } else {
                let entry = Entry {
                    name: origin.stem(),
                    line: 1,
                    content: table.map(|_| settings),
                    warnings: Vec::new(),
                };
                destination.entries::<FernScene, _>(vec![entry], Settings::clone)?
            }
        }
        Content::PlaneAngles(angles) => destination.figure::<MonsterScene>(settings_for_angles(angles))?,
        Content::SpaceAngles(angles) => {
            destination.figure::<SpaceMonsterScene>(settings_for_angles(angles))?
        }
        Content::Favourites(favourites) => destination.favourites(favourites)?,
    };
    Ok(opened.into())
}

fn settings_for_maps(maps: &MapTable) -> Settings {
    Settings::default()
        .with(&fern::MAPS, maps.to_string().replace("; ", "\n"))
        .with(&fern::WEIGHTS, "fractint")
}

fn settings_for_angles(angles: Angles) -> Settings {
    Settings::default().with(&monster::ANGLES, angles)
}

/// Green for what is named like a plant, and otherwise any, but always the same for a name.
fn palette_for(name: &str) -> Option<Arc<Palette>> {
    const PLANT_WORDS: [&str; 8] = ["fern", "leaf", "tree", "plant", "bush", "weed", "grass", "branch"];
    const OTHER_PALETTES: [&str; 6] = ["ember", "lagoon", "aurora", "orchid", "gilt", "tide"];

    let name = name.to_lowercase();
    let any = OTHER_PALETTES[name.bytes().map(usize::from).sum::<usize>() % OTHER_PALETTES.len()];
    Palette::named(if PLANT_WORDS.iter().any(|word| name.contains(word)) { "verdant" } else { any })
}

/// What every kind of content needs to become a part of the show.
struct Destination<'a> {
    origin: Origin<'a>,
    registry: &'a SceneRegistry,
    seed: Seed,
}

impl Destination<'_> {
    /// One figure, which has to play.
    fn figure<S: Scene>(&self, settings: Settings) -> Result<Opened, OpenError> {
        let scene = self.registry.find(S::NAME).map_err(|error| self.origin.error(error))?;
        let config = Playlist::default().config(&PlaylistItem { settings, ..scene.into() }, self.seed, None);
        config.prepare(UVec2::splat(*SIDE_RANGE.start())).map_err(|error| self.origin.error(error))?;
        Ok(Opened::Recipe(Moment::at_start(config).into()))
    }

    /// A playlist, in which an entry with a mistake keeps its place.
    fn entries<S: Scene, T>(
        &self,
        entries: Vec<Entry<T>>,
        settings: fn(&T) -> Settings,
    ) -> Result<Opened, OpenError> {
        if entries.is_empty() {
            return Err(self.origin.error("line 1: there are no entries; each looks like: name { ... }"));
        }
        let scene = self.registry.find(S::NAME).map_err(|error| self.origin.error(error))?;
        let file: Arc<Path> = self.origin.label().into();
        let item = |Entry { name, line, content, warnings }: Entry<T>| {
            let (settings, line, parse_error) = match content {
                Ok(content) => (settings(&content), line, None),
                Err(ParseError { line, cause }) => (Settings::default(), line, Some(cause)),
            };
            PlaylistItem {
                scene,
                settings,
                palette: palette_for(&name).filter(|_| S::NAME != FlameScene::NAME),
                title: Some(name),
                origin: Some(FileOrigin { file: file.clone(), line, parse_error, warnings }),
                kept: None,
            }
        };
        Ok(Opened::Entries(entries.into_iter().map(item).collect()))
    }

    /// They are numbered from 1.
    fn favourites(&self, favourites: Vec<Angles>) -> Result<Opened, OpenError> {
        if favourites.is_empty() {
            return Err(self.origin.error("there are no favourites yet; mark some in `fiddlehead evolve`"));
        }
        let entry = |(number, angles): (usize, _)| Entry {
            name: number.to_string(),
            line: 1,
            content: Ok(settings_for_angles(angles)),
            warnings: Vec::new(),
        };
        let entries = (1..).zip(favourites).map(entry).collect();
        self.entries::<MonsterScene, _>(entries, Settings::clone)
    }
}
