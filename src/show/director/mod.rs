//! Chooses what plays, and drives the scene state machine.

mod desk;
mod requests;
mod touring;

use bevy::prelude::*;

use self::desk::Desk;
use super::{
    ShowSystems,
    catalogue::AnyScene,
    cue::Cue,
    opening::Opening,
    programme::{Item, Programme},
    rng::ShowRng,
    scene::{SceneId, StageSizes, Timeline},
    settings::Settings,
    tour::Tour,
};
use crate::draw::view::Focus;

pub fn plugin(app: &mut App) {
    let direct = (open, requests::take_revision, requests::obey, touring::follow_tour, follow_size);
    app.init_state::<SceneId>()
        .init_resource::<Playing>()
        .init_resource::<Director>()
        .add_message::<Revision>()
        .add_systems(PreStartup, |mut commands: Commands, opening: Res<Opening>| {
            commands.insert_resource(ShowRng::new(opening.seed))
        })
        .add_systems(PreUpdate, direct.chain().in_set(ShowSystems::Direct));
}

/// An open file's entries, read again after it was saved.
#[derive(Message)]
pub struct Revision(pub Vec<Item>);

#[derive(Resource, Default)]
pub struct Director {
    pub programme: Programme,
    pub is_touring: bool,
    /// The index of the item that is playing, unless it came from elsewhere.
    pub place: Option<usize>,
    /// The tour does not move on before this show time, because the viewer is looking around.
    pub stay_until: f64,
    /// Where the user has set a time for each scene, the show seconds of it that earlier visits have used.
    time_used: f64,
    tour: Tour,
}

/// The scene on stage, once there is one.
#[derive(Resource, Default)]
pub struct Playing(Option<Visit>);

impl Playing {
    pub fn visit(&self) -> Option<&Visit> {
        self.0.as_ref()
    }

    /// A scene's component that has been prepared but not yet spawned.
    pub(super) fn take_arrival(&mut self) -> Option<(SceneId, Box<dyn AnyScene>)> {
        self.0.as_mut().and_then(|visit| Some((visit.cue.scene.id, visit.arriving.take()?)))
    }
}

pub struct Visit {
    pub cue: Cue,
    pub timeline: Timeline,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    /// Counts the cues that have been prepared.
    pub(super) load: u64,
    arriving: Option<Box<dyn AnyScene>>,
    for_size: Option<StageSizes>,
}

/// Starts, or starts over, whenever there is a new opening.
fn open(opening: Res<Opening>, mut desk: Desk) {
    if !opening.is_changed() {
        return;
    }
    let supplied = std::mem::take(&mut desk.director.programme.supplied);
    *desk.director = Director {
        programme: Programme { supplied, ..opening.programme.clone() },
        is_touring: opening.first.is_none(),
        tour: opening.plan_tour(&mut desk.rng),
        ..default()
    };
    match opening.first {
        Some(place) => _ = desk.visit(place, opening.seed, None),
        None => desk.tour_on(opening.seed),
    }
    let dive = opening.focus.dive.or(desk.view.focus.dive);
    desk.view.jump_to(Focus { dive, ..opening.focus });
    desk.clock.set(opening.time.unwrap_or(0.0));
}

fn follow_size(mut desk: Desk) {
    let size = desk.sizes();
    let Some(visit) =
        desk.playing.0.as_mut().filter(|visit| visit.for_size.is_some_and(|earlier| earlier != size))
    else {
        return;
    };
    // If the scene cannot be had at this size, say so once.
    visit.for_size = Some(size);
    let cue = visit.cue.clone();
    let load = visit.load;
    let outcome = desk.revise(cue);
    // It is the same figure, so a dive into it goes on from where it is.
    desk.playing.0.iter_mut().for_each(|visit| visit.load = load);
    desk.report(outcome);
}
