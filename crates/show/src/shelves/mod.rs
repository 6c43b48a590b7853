//! The figures that the viewer has starred, has hidden, and has lately been shown.

pub mod keeper;
mod recent;
pub mod shelf;
pub mod showing;

use std::{
    ops::{Index, IndexMut},
    path::Path,
    sync::Arc,
};

use bevy::prelude::*;
use fiddlehead_formats::ListChange;

use self::shelf::Shelf;
use crate::{ActivePreferences, FramePacing, Notices, SceneRegistry, ShowSystems, UserDataFolder};

pub fn plugin(app: &mut App) {
    let record_recent = recent::record.run_if(resource_exists::<UserDataFolder>);
    app.init_resource::<Shelves>()
        .add_systems(PreStartup, load)
        .add_systems(Update, (keeper::handle_actions, record_recent).after(ShowSystems::Render))
        .add_systems(PreUpdate, read_ahead.in_set(ShowSystems::Tick))
        .add_systems(PostUpdate, poll);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShelfId {
    Stars,
    Hidden,
    Recent,
}

impl ShelfId {
    const ALL: [Self; 3] = [Self::Stars, Self::Hidden, Self::Recent];

    /// In the user's data folder.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Stars => "stars.json",
            Self::Hidden => "hidden.json",
            Self::Recent => "recent.json",
        }
    }

    /// Nobody has asked for the recent figures to be kept, so their troubles are not worth a notice.
    fn is_worth_a_warning(self) -> bool {
        self != Self::Recent
    }

    /// What a change has done, for a viewer who may not see the shelf.
    pub fn describe(self, change: &ListChange) -> String {
        let (figures, is_added) =
            if change.added.is_empty() { (&change.removed, false) } else { (&change.added, true) };
        let name = figures.first().map_or("", |(_, figure)| &figure.name);
        match (self, is_added) {
            (Self::Stars, true) => format!("{name} has a star"),
            (Self::Stars, false) => format!("{name} has no star any more"),
            (Self::Hidden, true) => format!("The tour will never show {name} again"),
            (Self::Hidden, false) => format!("The tour may show {name} again"),
            (Self::Recent, true) => "The recently shown figures are back".into(),
            (Self::Recent, false) => "The recently shown figures are cleared".into(),
        }
    }

    /// Without a folder, the figures last until the show ends.
    pub fn open(self, folder: Option<&Path>, registry: &SceneRegistry) -> Shelf {
        Shelf::open(folder.map(|folder| folder.join(self.file_name())), Arc::new(registry.clone()))
    }
}

#[derive(Resource, Default)]
pub struct Shelves([Shelf; 3]);

impl Index<ShelfId> for Shelves {
    type Output = Shelf;

    fn index(&self, id: ShelfId) -> &Shelf {
        &self.0[id as usize]
    }
}

impl IndexMut<ShelfId> for Shelves {
    fn index_mut(&mut self, id: ShelfId) -> &mut Shelf {
        &mut self.0[id as usize]
    }
}

fn load(
    folder: Option<Res<UserDataFolder>>,
    registry: Res<SceneRegistry>,
    preferences: Res<ActivePreferences>,
    mut shelves: ResMut<Shelves>,
    mut notices: ResMut<Notices>,
) {
    *shelves =
        Shelves(ShelfId::ALL.map(|id| id.open(folder.as_ref().map(|folder| folder.as_path()), &registry)));
    if preferences.tours_stars() && shelves[ShelfId::Stars].is_empty() {
        notices.info("No figure has a star yet, so the tour plays them all");
    }
}

fn read_ahead(mut shelves: ResMut<Shelves>, mut notices: ResMut<Notices>) {
    for id in ShelfId::ALL {
        if let ([first, others @ ..], true) = (&shelves[id].read_ahead()[..], id.is_worth_a_warning()) {
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(" {} more cannot be used.", others.len())
            };
            notices.warn(format!("{}: {first}.{more}", id.file_name()));
        }
    }
}

fn poll(
    time: Res<Time<Real>>,
    mut shelves: ResMut<Shelves>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) {
    for id in ShelfId::ALL {
        let warnings = shelves[id].poll(time.elapsed(), &mut pacing);
        warnings.into_iter().filter(|_| id.is_worth_a_warning()).for_each(|warning| notices.warn(warning));
    }
}
