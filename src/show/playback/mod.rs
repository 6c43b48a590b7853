//! Chooses what plays, and drives the scene state machine.

pub mod actions;
mod control;
mod history;
pub mod playlist;
pub mod requests;
pub mod start_config;
pub mod state;
pub mod tour;
mod undo;

use bevy::prelude::*;

use self::{
    actions::PlaylistReloaded,
    control::SceneControl,
    playlist::Playlist,
    start_config::StartConfig,
    state::{CurrentScene, Playback, SceneChanged},
};
use super::{rng::ShowRng, scene::SceneId, systems::ShowSystems};
use crate::draw::camera::view::Viewpoint;

pub fn plugin(app: &mut App) {
    let control_systems = (
        actions::forward_state_requests,
        start_when_configured,
        actions::reload_playlist,
        actions::handle_actions,
        requests::handle_requests,
        tour::follow_tour,
        follow_size,
    );
    app.init_state::<SceneId>()
        .init_resource::<CurrentScene>()
        .init_resource::<Playback>()
        .init_resource::<tour::share::FigureShare>()
        .add_message::<PlaylistReloaded>()
        .add_message::<requests::UiRequest>()
        .add_message::<SceneChanged>()
        .register_type::<SceneChanged>()
        .register_type_state::<SceneId>()
        .add_systems(PreStartup, |mut commands: Commands, start_config: Res<StartConfig>| {
            commands.insert_resource(ShowRng::new(start_config.seed))
        })
        .add_systems(PreUpdate, control_systems.chain().in_set(ShowSystems::Control));
}

/// Starts, or starts over, whenever there is a new `StartConfig`.
fn start_when_configured(start_config: Res<StartConfig>, mut control: SceneControl) {
    if !start_config.is_changed() {
        return;
    }
    let provided = std::mem::take(&mut control.playback.playlist.provided);
    *control.playback = Playback {
        playlist: Playlist { provided, ..start_config.playlist.clone() },
        is_touring: start_config.first.is_none(),
        ignores_stars: start_config.playlist.items.iter().all(|item| !item.is_plain()),
        director: start_config.plan_tour(&mut control.rng),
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
