//! Chooses what plays, and drives the scene state machine.

pub mod actions;
pub mod control;
mod history;
pub mod playlist;
pub mod requests;
pub mod restoring;
pub mod start_config;
pub mod state;
mod stepping;
pub mod tour;
mod trail;
mod undo;

use bevy::prelude::*;
use fiddlehead_draw::Viewpoint;

use self::{
    actions::PlaylistReloaded,
    control::SceneControl,
    start_config::StartConfig,
    state::{CurrentScene, Playback, SceneChanged},
};
use crate::{SceneId, ShowRng, ShowSystems};

pub fn plugin(app: &mut App) {
    let control_systems = (
        actions::forward_state_requests,
        restoring::restore_when_drawn,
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

/// Starts, or starts over, whenever there is a new `StartConfig`. The way back and the history lead across that.
fn start_when_configured(start_config: Res<StartConfig>, mut control: SceneControl) {
    if !start_config.is_changed() {
        return;
    }
    let before = control.snapshot();
    if let Some(before) = &before {
        control.playback.trail.turn_off(before.place.clone());
    }
    let earlier_playlist = control.replace_playlist(start_config.playlist.clone());
    let director = start_config.plan_tour(&mut control.rng);
    let playback = &mut *control.playback;
    (playback.is_touring, playback.director) = (start_config.first.is_none(), director);
    (playback.item_index, playback.loose_item) = (None, None);
    match start_config.first {
        Some(item_index) => _ = control.play_item(item_index, start_config.seed, None),
        None => control.advance_tour(start_config.seed),
    }
    // A tour may open on a star or a saved picture, which has a view and a time of its own.
    if start_config.viewpoint != default() {
        let dive = start_config.viewpoint.dive.or(control.view.viewpoint.dive);
        control.view.jump_to(Viewpoint { dive, ..start_config.viewpoint });
    }
    start_config.time.into_iter().for_each(|time| control.clock.set(time));
    control.clock.hold_picture(start_config.is_paused);
    if let Some((before, after)) = before.zip(control.snapshot()) {
        control.playback.history.record(before, after, Some(earlier_playlist));
    }
    let outcome = control.restore_transition(&start_config.fade);
    control.report(outcome);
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
