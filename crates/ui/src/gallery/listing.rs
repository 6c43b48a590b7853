//! The figures that the gallery lists, in sections, and those that a search finds.

use std::{
    collections::HashSet,
    sync::{Arc, OnceLock},
};

use fiddlehead_formats::capitalised;
use fiddlehead_show::{
    MomentKey, NamedMoment, Playlist, SceneInfo, SceneRegistry, SettingError, ShelfId, Shelves,
    gallery::catalogue::{self, Section},
    scene::registry::PRESET,
};

/// What the gallery lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Figures,
    Recent,
    Hidden,
}

/// Where a figure comes from, which says how it is played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// The open file, with the entry's place in the playlist.
    Entry(usize),
    Shelf,
    Catalogue,
}

pub struct Listed {
    pub name: String,
    pub scene: SceneInfo,
    pub source: Source,
    /// A file may have thousands of long entries, so each is looked into only when it comes into view.
    figure: OnceLock<Arc<NamedMoment>>,
    /// Its name and the word of its preset, as a search compares them.
    plain_name: String,
    preset: String,
}

impl Listed {
    fn of(figure: Arc<NamedMoment>, source: Source) -> Self {
        Self {
            name: figure.name.clone(),
            scene: figure.moment.config.scene,
            source,
            plain_name: plain(&figure.name),
            preset: plain(
                figure
                    .moment
                    .config
                    .settings
                    .get(PRESET)
                    .filter(|_| source == Source::Catalogue)
                    .unwrap_or_default(),
            ),
            figure: figure.into(),
        }
    }

    /// The error is that of an entry that could not be read, or that lacks something.
    pub fn figure(&self, playlist: &Playlist) -> Option<Result<&Arc<NamedMoment>, SettingError>> {
        let Source::Entry(index) = self.source else { return self.figure.get().map(Ok) };
        let item = playlist.items.get(index)?;
        let named = || {
            self.figure
                .get_or_init(|| catalogue::named(self.name.clone(), &item.clone().approximated()).into())
        };
        let shortfall = playlist.shortfall(item).map(|shortfall| SettingError(capitalised(shortfall)));
        Some(item.parse_error().or(shortfall).map_or_else(|| Ok(named()), Err))
    }

    fn known(&self) -> Option<&Arc<NamedMoment>> {
        self.figure.get().filter(|_| !matches!(self.source, Source::Entry(_)))
    }

    /// Lower is better. `query` is plain, and not empty.
    fn rank(&self, query: &str) -> Option<u8> {
        let name = &self.plain_name;
        let words = || name.split(' ').chain([&*self.preset]);
        let all = format!("{name} {} {} {}", self.preset, self.scene.id.0, plain(self.scene.title));
        let ranks = [
            *name == query,
            self.preset == query || self.scene.id.0 == query && self.known().is_some(),
            words().any(|word| word == query),
            name.starts_with(query) || words().any(|word| word.starts_with(query)),
            name.contains(query),
            query.split(' ').all(|word| all.contains(word)),
        ];
        (0..).zip(ranks).find(|(_, holds)| *holds).map(|(rank, _)| rank)
    }
}

/// In small letters with no accents, and with single spaces for dashes.
fn plain(text: &str) -> String {
    let unaccented = |letter| match letter {
        'à'..='å' => 'a',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        'ñ' | 'ń' => 'n',
        '-' | '_' | ',' => ' ',
        other => other,
    };
    text.to_lowercase()
        .chars()
        .map(unaccented)
        .collect::<String>()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

pub struct Listing {
    all: Vec<Listed>,
    /// The title of each section, and the number of its figures.
    all_sections: Vec<(String, usize)>,
    /// The indices of the figures that a search has found.
    found: Option<Vec<usize>>,
}

impl Listing {
    pub fn new(page: Page, registry: &SceneRegistry, playlist: &Playlist, shelves: &Shelves) -> Self {
        let latest_first =
            |shelf| shelves[shelf].figures().rev().map(|figure| Listed::of(figure.clone(), Source::Shelf));
        let (shelf, title, if_empty) = match page {
            Page::Figures => {
                return Self::of_figures(registry, playlist, latest_first(ShelfId::Stars).collect());
            }
            Page::Recent => (ShelfId::Recent, "The latest first", "Nothing has been shown yet"),
            Page::Hidden => (ShelfId::Hidden, "The tour leaves these out", "No figure is hidden"),
        };
        let all: Vec<_> = latest_first(shelf).collect();
        let title = if all.is_empty() { if_empty } else { title };
        Self { all_sections: vec![(title.into(), all.len())], all, found: None }
    }

    /// An open file comes first, then the stars, and then the catalogue.
    fn of_figures(registry: &SceneRegistry, playlist: &Playlist, stars: Vec<Listed>) -> Self {
        let entries = playlist.items.iter().enumerate().filter(|(_, item)| item.origin.is_some());
        let mut all = Vec::from_iter(entries.map(|(index, item)| {
            let name = item.title.clone().unwrap_or_else(|| item.scene.title.into());
            let plain_name = plain(&name);
            Listed {
                name,
                scene: item.scene,
                source: Source::Entry(index),
                figure: OnceLock::new(),
                plain_name,
                preset: String::new(),
            }
        }));
        let file = playlist.items.iter().find_map(|item| item.origin.as_ref()?.file.file_name());
        let mut all_sections = vec![(file.unwrap_or_default().to_string_lossy().into(), all.len())];
        let starred: HashSet<_> =
            stars.iter().filter_map(Listed::known).map(|star| star.moment.figure().settings.0).collect();
        all_sections.push(("Starred".into(), stars.len()));
        all.extend(stars);
        for Section { title, mut figures, is_made_by_viewer } in catalogue::sections(registry, playlist) {
            figures
                .retain(|figure| !is_made_by_viewer || !starred.contains(&figure.moment.config.settings.0));
            all_sections.push((title.into(), figures.len()));
            all.extend(figures.into_iter().map(|figure| Listed::of(figure.into(), Source::Catalogue)));
        }
        all_sections.retain(|(_, count)| *count > 0);
        Self { all, all_sections, found: None }
    }

    pub fn search(&mut self, query: &str) {
        let query = plain(query);
        self.found = (!query.is_empty()).then(|| {
            let ranked =
                self.all.iter().enumerate().filter_map(|(index, listed)| Some((listed.rank(&query)?, index)));
            let mut ranked: Vec<_> = ranked.collect();
            ranked.sort_unstable();
            // A starred figure is listed twice.
            let mut seen = HashSet::new();
            let found = ranked.into_iter().map(|(_, index)| index);
            found
                .filter(|&index| self.all[index].known().is_none_or(|figure| seen.insert(figure.picture)))
                .collect()
        });
    }

    pub fn sections(&self) -> Vec<(String, usize)> {
        match &self.found {
            Some(found) if found.is_empty() => vec![("No figure has such a name".into(), 0)],
            Some(found) => vec![(format!("{} found", found.len()), found.len())],
            None => self.all_sections.clone(),
        }
    }

    pub fn get(&self, place: usize) -> Option<&Listed> {
        self.all.get(self.found.as_ref().map_or(Some(place), |found| found.get(place).copied())?)
    }

    /// The place of the first figure that is listed and passes a test.
    pub fn place_of(&self, is_wanted: impl Fn(Source, Option<&NamedMoment>) -> bool) -> Option<usize> {
        (0..)
            .map_while(|place| self.get(place))
            .position(|listed| is_wanted(listed.source, listed.known().map(|figure| &**figure)))
    }

    pub fn key_at(&self, place: usize) -> Option<MomentKey> {
        Some(self.get(place)?.known()?.picture)
    }
}
