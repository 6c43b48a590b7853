//! A favourite is a star on a monster.

use std::sync::Arc;

use bevy::prelude::*;

use super::store::EvolutionStore;
use crate::{
    draw::palette::Palette,
    formats::figure_list::ListChange,
    fractals::{
        angles::Angles,
        evolution::{Genes, change::Evolution},
    },
    scenes::monster::{self, ANGLES, MonsterScene},
    show::{
        gallery::catalogue,
        moment::named::NamedMoment,
        playback::state::Playback,
        scene::{Scene, registry::SceneInfo, settings::Settings},
        shared_file::Writing,
        shelves::{ShelfId, Shelves, shelf::Shelf},
        systems::ShowSystems,
    },
};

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
pub fn all(stars: &Shelf) -> Vec<Angles> {
    let mut seen = std::collections::HashSet::new();
    stars
        .figures()
        .filter_map(|star| angles_of(star))
        .filter(|angles| seen.insert(angles.to_string()))
        .collect()
}

/// Adds the favourites that a saved evolution still holds, in the places that they will have among the stars.
pub fn put_unmoved_first(all: &mut Vec<Angles>, evolution: Option<&Evolution>) {
    let unmoved: Vec<_> = evolution.iter().flat_map(|saved| &saved.favourites).map(Genes::angles).collect();
    all.retain(|angles| !unmoved.contains(angles));
    all.splice(0..0, unmoved);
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
