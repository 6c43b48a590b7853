//! The figures that the gallery lists, in sections, and those that a search finds.

use std::sync::{Arc, OnceLock};

use crate::show::{
    gallery::{
        catalogue::{self, FigureKey, NamedFigure, Section},
        stars::Stars,
    },
    playback::playlist::Playlist,
    scene::registry::{PRESET, SceneInfo, SceneRegistry},
};

pub struct Listed {
    pub name: String,
    pub scene: SceneInfo,
    /// Its place in the playlist, if it is an entry of the open file.
    pub entry_index: Option<usize>,
    /// A file may have thousands of long entries, so each is looked into only when it comes into view.
    figure: OnceLock<Arc<NamedFigure>>,
    /// Its name and the word of its preset, as a search compares them.
    plain_name: String,
    preset: String,
}

impl Listed {
    fn of(figure: NamedFigure) -> Self {
        Self {
            name: figure.name.clone(),
            scene: figure.item.scene,
            entry_index: None,
            plain_name: plain(&figure.name),
            preset: plain(figure.item.settings.get(PRESET).unwrap_or_default()),
            figure: Arc::new(figure).into(),
        }
    }

    pub fn figure(&self, playlist: &Playlist) -> Option<&Arc<NamedFigure>> {
        let Some(item) = self.entry_index.and_then(|index| playlist.items.get(index)) else {
            return self.figure.get();
        };
        Some(self.figure.get_or_init(|| catalogue::entry(self.name.clone(), item.clone()).into()))
    }

    fn key(&self) -> Option<FigureKey> {
        self.figure.get().filter(|_| self.entry_index.is_none()).map(|figure| figure.key)
    }

    /// Lower is better. `query` is plain, and not empty.
    fn rank(&self, query: &str) -> Option<u8> {
        let name = &self.plain_name;
        let words = || name.split(' ').chain([&*self.preset]);
        let all = format!("{name} {} {} {}", self.preset, self.scene.id.0, plain(self.scene.title));
        let ranks = [
            *name == query,
            self.preset == query || self.scene.id.0 == query && self.entry_index.is_none(),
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
    /// An open file comes first, then the starred figures, and then the catalogue.
    pub fn new(registry: &SceneRegistry, playlist: &Playlist, stars: &Stars) -> Self {
        let entries = playlist.items.iter().enumerate().filter(|(_, item)| item.origin.is_some());
        let mut all = Vec::from_iter(entries.map(|(index, item)| {
            let name = item.title.clone().unwrap_or_else(|| item.scene.title.into());
            let plain_name = plain(&name);
            Listed {
                name,
                scene: item.scene,
                entry_index: Some(index),
                figure: OnceLock::new(),
                plain_name,
                preset: String::new(),
            }
        }));
        let file = playlist.items.iter().find_map(|item| item.origin.as_ref()?.file.file_name());
        let mut all_sections = vec![(file.unwrap_or_default().to_string_lossy().into(), all.len())];
        let starred = Section { title: "Starred", figures: stars.figures().rev().cloned().collect() };
        for Section { title, figures } in [starred].into_iter().chain(catalogue::sections(registry, playlist))
        {
            all_sections.push((title.into(), figures.len()));
            all.extend(figures.into_iter().map(Listed::of));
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
            let mut seen = std::collections::HashSet::new();
            let found = ranked.into_iter().map(|(_, index)| index);
            found.filter(|&index| self.all[index].key().is_none_or(|key| seen.insert(key))).collect()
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

    /// Before any search, the place of an entry of the file, or else of a figure.
    pub fn place_of(&self, entry_index: Option<usize>, key: FigureKey) -> Option<usize> {
        let of_entry = entry_index
            .and_then(|index| self.all.iter().position(|listed| listed.entry_index == Some(index)));
        of_entry.or_else(|| self.all.iter().position(|listed| listed.key() == Some(key)))
    }
}
