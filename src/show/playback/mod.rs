//! Chooses what plays, and drives the scene state machine.

mod control;
mod requests;
mod touring;

use bevy::prelude::*;

use self::control::SceneControl;
use super::{
    ShowSystems,
    config::SceneConfig,
    playlist::{Playlist, PlaylistItem},
    registry::AnyScene,
    rng::ShowRng,
    scene::{SceneId, StageSizes, Timeline},
    settings::Settings,
    start_config::StartConfig,
    tour::Tour,
};
use crate::draw::view::Viewpoint;

pub fn plugin(app: &mut App) {
    let control_systems = (
        start_when_configured,
        requests::reload_playlist,
        requests::handle_actions,
        touring::follow_tour,
        follow_size,
    );
    app.init_state::<SceneId>()
        .init_resource::<CurrentScene>()
        .init_resource::<Playback>()
        .add_message::<PlaylistReloaded>()
        .add_systems(PreStartup, |mut commands: Commands, start_config: Res<StartConfig>| {
            commands.insert_resource(ShowRng::new(start_config.seed))
        })
        .add_systems(PreUpdate, control_systems.chain().in_set(ShowSystems::Control));
}

/// An open file's entries, read again after it was saved.
#[derive(Message)]
pub struct PlaylistReloaded(pub Vec<PlaylistItem>);

#[derive(Resource, Default)]
pub struct Playback {
    pub playlist: Playlist,
    pub is_touring: bool,
    /// The index of the item that is playing, unless it came from elsewhere.
    pub item_index: Option<usize>,
    /// The tour does not move on before this show time, because the viewer is looking around.
    pub stay_until: f64,
    /// Where the user has set a time for each scene, the show seconds of it that earlier visits have used.
    time_used: f64,
    tour: Tour,
}

/// The scene on stage, once there is one.
#[derive(Resource, Default)]
pub struct CurrentScene(Option<ActiveScene>);

impl CurrentScene {
    pub fn active(&self) -> Option<&ActiveScene> {
        self.0.as_ref()
    }

    /// A scene's component that has been prepared but not yet spawned.
    pub(super) fn take_unspawned(&mut self) -> Option<(SceneId, Box<dyn AnyScene>)> {
        self.0.as_mut().and_then(|active| Some((active.config.scene.id, active.unspawned.take()?)))
    }
}

pub struct ActiveScene {
    pub config: SceneConfig,
    pub timeline: Timeline,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    /// Counts the cues that have been prepared.
    pub(super) generation: u64,
    unspawned: Option<Box<dyn AnyScene>>,
    for_size: Option<StageSizes>,
}

/// Starts, or starts over, whenever there is a new opening.
fn start_when_configured(start_config: Res<StartConfig>, mut control: SceneControl) {
    if !start_config.is_changed() {
        return;
    }
    let provided = std::mem::take(&mut control.playback.playlist.provided);
    *control.playback = Playback {
        playlist: Playlist { provided, ..start_config.playlist.clone() },
        is_touring: start_config.first.is_none(),
        tour: start_config.plan_tour(&mut control.rng),
        ..default()
    };
    match start_config.first {
        Some(item_index) => _ = control.play_item(item_index, start_config.seed, None),
        None => control.advance_tour(start_config.seed),
    }
    let dive = start_config.viewpoint.dive.or(control.view.viewpoint.dive);
    control.view.jump_to(Viewpoint { dive, ..start_config.viewpoint });
    control.clock.set(start_config.time.unwrap_or(0.0));
}

fn follow_size(mut control: SceneControl) {
    let size = control.sizes();
    let Some(active) = control
        .current_scene
        .0
        .as_mut()
        .filter(|active| active.for_size.is_some_and(|earlier| earlier != size))
    else {
        return;
    };
    // If the scene cannot be had at this size, say so once.
    active.for_size = Some(size);
    let config = active.config.clone();
    let generation = active.generation;
    let outcome = control.revise(config);
    // It is the same figure, so a dive into it goes on from where it is.
    control.current_scene.0.iter_mut().for_each(|active| active.generation = generation);
    control.report(outcome);
}
