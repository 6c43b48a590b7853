//! A favourite is a star on a monster.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    Angles, Palette, Scene, ShowSystems,
    formats::{ListChange, VersionedFile, evolution, fractint::Entry},
    maths::{Evolution, Genes},
    platform::folders,
    show::{
        NamedMoment, Playback, SceneInfo, SceneRegistry, Settings, Shelf, ShelfId, Shelves, Writing,
        gallery::catalogue,
        scene::opener::{Collection, Gathered},
    },
};

use super::store::EvolutionStore;
use crate::scenes::monster::{self, ANGLES, MonsterScene};

pub const COLLECTION: Collection = Collection { names: &["favourites", "favorites"], gather };

pub fn plugin(app: &mut App) {
    app.init_resource::<Favourites>().add_systems(
        PreUpdate,
        (move_to_stars, share).chain().after(ShowSystems::Tick).before(ShowSystems::Control),
    );
}

/// Those that could have been bred, the oldest first.
#[derive(Resource, Default, Deref)]
pub struct Favourites(Vec<Genes>);

fn angles_of(star: &NamedMoment) -> Option<Angles> {
    let config = Some(&star.moment).filter(|moment| moment.config.scene.id.0 == MonsterScene::NAME)?.figure();
    config.settings.get(ANGLES.name())?.parse().ok()
}

/// The angles of each starred monster once, the oldest first.
fn all(stars: &Shelf) -> Vec<Angles> {
    let mut seen = std::collections::HashSet::new();
    stars
        .figures()
        .filter_map(|star| angles_of(star))
        .filter(|angles| seen.insert(angles.to_string()))
        .collect()
}

/// They are numbered from 1. The files are only read.
fn gather(registry: &SceneRegistry) -> Result<Gathered, String> {
    let folder = folders::data().unwrap_or_default();
    let [file, evolution] = [ShelfId::Stars.file_name(), evolution::FILE_NAME].map(|name| folder.join(name));
    let mut stars = ShelfId::Stars.open(Some(&folder), registry);
    let remarks = stars.read_all().iter().map(|fault| format!("{}: {fault}", file.display())).collect();
    let mut all = all(&stars);
    // Those that a saved evolution still holds will come first among the stars.
    let unmoved: Vec<_> = match Evolution::read(&evolution) {
        Err(error) if all.is_empty() => return Err(format!("{}: {error}", evolution.display())),
        saved => saved.iter().flatten().flat_map(|saved| &saved.favourites).map(Genes::angles).collect(),
    };
    all.retain(|angles| !unmoved.contains(angles));
    all.splice(0..0, unmoved);
    if all.is_empty() {
        return Err(format!(
            "{}: there are no favourites yet; mark some in `fiddlehead evolve`",
            file.display()
        ));
    }
    let entry = |(number, angles): (usize, _)| {
        Entry::alone(number.to_string(), Ok(Settings::default().with(&ANGLES, angles)))
    };
    Ok(Gathered { file, entries: (1..).zip(all).map(entry).collect(), remarks })
}

fn star(genes: &Genes) -> NamedMoment {
    catalogue::provided(SceneInfo::of::<MonsterScene>(), Settings::default().with(&ANGLES, genes.angles()))
}

/// The change that takes all of a monster's stars away, or else gives it one.
pub fn toggling(stars: &Shelf, genes: &Genes, palette: Arc<Palette>) -> ListChange {
    let angles = Some(genes.angles());
    let removal = stars.removal(|star| angles_of(star) == angles);
    if !removal.removed.is_empty() {
        return removal;
    }
    let mut star = star(genes);
    star.moment.config.palette = palette;
    ListChange::adding(star.stored())
}

/// A saved evolution may hold favourites of its own. It forgets them only once the stars' file has them.
fn move_to_stars(
    mut store: ResMut<EvolutionStore>,
    mut shelves: ResMut<Shelves>,
    mut are_starred: Local<bool>,
) {
    let stars = &mut shelves[ShelfId::Stars];
    let Some(evolution) = store.evolution().filter(|evolution| !evolution.favourites.is_empty()) else {
        return *are_starred = false;
    };
    if !std::mem::replace(&mut *are_starred, true) {
        let added = evolution.favourites.iter().map(|genes| star(genes).stored()).enumerate().collect();
        stars.change(ListChange { added, ..default() }, Writing::Now);
    } else if stars.is_saved() {
        store.forget_favourites();
    }
}

/// Favourites and winners reach the monster scene as a setting, so that its recipes hold them too.
fn share(
    store: Res<EvolutionStore>,
    shelves: Res<Shelves>,
    mut favourites: ResMut<Favourites>,
    mut playback: ResMut<Playback>,
    mut shared: Local<Option<(u64, Vec<Genes>)>>,
) {
    let stars = &shelves[ShelfId::Stars];
    let winners = store.evolution().map_or(&[][..], |evolution| &evolution.winners);
    if !stars.is_read()
        || shared.as_ref().is_some_and(|shared| (shared.0, &*shared.1) == (stars.revision, winners))
    {
        return;
    }
    *shared = Some((stars.revision, winners.to_vec()));
    let starred = all(stars);
    favourites.0 = starred.iter().filter_map(Genes::of).collect();
    let winners = winners.iter().rev().filter(|winner| !favourites.contains(winner)).map(Genes::angles);
    let (scene, provided) = monster::with_favourites(starred.into_iter().rev().chain(winners));
    playback.playlist.provided.insert(scene, provided);
}
