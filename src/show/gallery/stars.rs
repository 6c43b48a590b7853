//! The figures that the viewer has starred.

use std::{path::PathBuf, time::Duration};

use bevy::prelude::*;

use super::{
    catalogue::{FigureKey, NamedFigure, SceneFigures},
    star_file::{StarChange, StarWriter},
};
use crate::{
    formats::stars::{self, FILE_NAME, StoredStar},
    show::{
        action::ShowAction,
        moment::Moment,
        notices::Notices,
        playback::{
            playlist::{Playlist, PlaylistItem},
            state::{ActiveScene, CurrentScene},
        },
        preferences::{ActivePreferences, UserDataFolder},
        scene::{config::SceneConfig, registry::SceneRegistry},
        stage::status::SceneStatus,
        systems::ShowSystems,
        time::pacing::FramePacing,
    },
};

pub fn plugin(app: &mut App) {
    app.init_resource::<Stars>()
        .add_systems(PreStartup, load.run_if(resource_exists::<UserDataFolder>))
        .add_systems(Update, (star_current_figure, report_writing).after(ShowSystems::Draw));
}

#[derive(Resource, Default)]
pub struct Stars {
    /// The oldest is the first.
    starred: Vec<(NamedFigure, StoredStar)>,
    /// Without one, stars last until the show ends.
    file: Option<PathBuf>,
    writer: Option<StarWriter>,
}

impl Stars {
    pub fn figures(&self) -> impl DoubleEndedIterator<Item = &NamedFigure> {
        self.starred.iter().map(|(figure, _)| figure)
    }

    pub fn has(&self, key: FigureKey) -> bool {
        self.figures().any(|figure| figure.key == key)
    }

    /// Returns whether the figure now has a star.
    pub fn toggle(&mut self, figure: &NamedFigure) -> bool {
        let removed = self.starred.extract_if(.., |(starred, _)| starred.key == figure.key);
        let mut changes: Vec<_> = removed.map(|(_, stored)| StarChange::Remove(stored)).collect();
        let is_new = changes.is_empty();
        if is_new {
            let config = Playlist::default().config(&figure.item, figure.seed, None);
            let stored =
                StoredStar { name: figure.name.clone(), recipe: Moment::at_start(config.clone()).recipe() };
            changes.push(StarChange::Add(stored.clone()));
            self.starred.push((starred_figure(figure.name.clone(), config), stored));
        }
        if let Some(file) = &self.file {
            let writer = self.writer.get_or_insert_with(|| StarWriter::start(file.clone()));
            changes.into_iter().for_each(|change| writer.write(change));
        }
        is_new
    }
}

/// It keeps its colours, and leaves its staging to whoever plays it.
fn starred_figure(name: String, config: SceneConfig) -> NamedFigure {
    let (scene, seed) = (config.scene, config.seed);
    let item = PlaylistItem { settings: scene.figure_settings(&config.settings), ..config.into() };
    SceneFigures::of(scene).figure(name, item, seed)
}

/// The figure that is on the stage.
pub fn current_figure(active: &ActiveScene, status: &SceneStatus) -> NamedFigure {
    let config = &active.config;
    let name = config.title.as_ref().or(status.title.as_ref()).map_or(config.scene.title, String::as_str);
    let settings = config.settings.clone().under(&status.identity);
    starred_figure(name.into(), SceneConfig { settings, ..config.clone() })
}

pub fn load(
    folder: Res<UserDataFolder>,
    registry: Res<SceneRegistry>,
    preferences: Res<ActivePreferences>,
    mut stars: ResMut<Stars>,
    mut notices: ResMut<Notices>,
) {
    let file = folder.join(FILE_NAME);
    let stored = stars::read(&file).unwrap_or_else(|error| {
        notices.warn(format!("The stars in {} cannot be read: {error}.", file.display()));
        Vec::new()
    });
    // A star that this program cannot play, as of another program's scene, stays in the file.
    let read = |stored: StoredStar| {
        let moment = Moment::from_recipe(&stored.recipe, &registry).ok()?;
        Some((starred_figure(stored.name.clone(), moment.config), stored))
    };
    *stars = Stars { starred: stored.into_iter().filter_map(read).collect(), file: Some(file), writer: None };
    if preferences.tours_stars() && stars.starred.is_empty() {
        notices.info("No figure has a star yet, so the tour plays them all");
    }
}

fn star_current_figure(
    mut actions: MessageReader<ShowAction>,
    current_scene: Res<CurrentScene>,
    status: Res<SceneStatus>,
    mut stars: ResMut<Stars>,
    mut notices: ResMut<Notices>,
) {
    for _ in actions.read().filter(|action| **action == ShowAction::ToggleStar) {
        let Some(figure) = current_scene.active().map(|active| current_figure(active, &status)) else {
            return;
        };
        let outcome = if stars.toggle(&figure) { "has a star" } else { "has no star any more" };
        notices.info(format!("{} {outcome}", figure.name));
    }
}

fn report_writing(mut stars: ResMut<Stars>, mut notices: ResMut<Notices>, mut pacing: ResMut<FramePacing>) {
    const POLL_INTERVAL: Duration = Duration::from_millis(200);

    if let Some(writer) = stars.writer.as_mut().filter(|writer| writer.is_busy()) {
        writer.warnings().into_iter().for_each(|warning| notices.warn(warning));
        pacing.request_frame_in(POLL_INTERVAL);
    }
}
