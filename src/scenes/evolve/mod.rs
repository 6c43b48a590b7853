//! Evolution: breed monsters by voting, or watch them evolve unattended.

pub mod exhibit;
mod saver;
pub mod stable;
mod unattended;
pub mod voting;
mod wishes;

use bevy::prelude::*;
use rand::RngExt;

use self::{
    stable::Stable,
    unattended::{GENERATION_SECONDS, Unattended},
    voting::{Booth, Request},
    wishes::{
        EXCHANGE, GENES, MUTATION, MUTATION_RANGE, MUTATION_STEP, POPULATION, START_RANGE, START_STEP, Wishes,
    },
};
use super::monster;
use crate::{
    fractals::{angles::Angles, key::Key},
    show::{
        ShowSystems,
        action::ShowAction,
        kinds::{Choice, FreeText, angle_lists},
        notice::Notices,
        pacing::FramePacing,
        playback::Playback,
        registry::AddScene,
        scene::{Scene, SceneId, Setup, Timeline, Variation, VariationCause},
        settings::{AnySetting, Setting, SettingError},
        stage::Stage,
    },
};

const VOTER: Setting<Choice<Voter>> = Setting::new(
    "voter",
    Choice(&[("you", Voter::Viewer), ("auto", Voter::Measure)]),
    "you",
    "auto lets the measure of interest vote, and leaves your monsters alone",
);

const EXHIBIT: Setting<FreeText> = Setting::new(
    "exhibit",
    FreeText("one or two angle lists with | between them"),
    "",
    "only show these; a saved picture of the voting screen sets it",
);

/// The most favourites, latest first, that join the monster scene's parade.
const MAX_SHARED: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Voter {
    Viewer,
    Measure,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Stable>()
        .add_message::<Request>()
        .add_systems(PostUpdate, follow_saver.run_if(|stable: Res<Stable>| stable.is_saving()))
        .add_scene::<Evolve, _>((open_booth, take_requests.run_if(resource_exists::<Booth>), show).chain())
        .add_systems(OnExit(SceneId(Evolve::NAME)), |mut commands: Commands| {
            commands.remove_resource::<Booth>()
        })
        .add_systems(
            PreUpdate,
            share_favourites.run_if(resource_changed::<Stable>).before(ShowSystems::Control),
        );
}

#[derive(Component)]
struct Evolve {
    wishes: Wishes,
    seed: u64,
    unattended: Option<Unattended>,
    exhibit: Vec<Angles>,
    is_open: bool,
}

impl Scene for Evolve {
    const NAME: &'static str = "evolve";
    const TITLE: &'static str = "Evolution";
    const RULE: &'static str = "Keep the better half, let pairs trade their angles, mutate a few. Repeat.";
    const KEY: Option<char> = Some('E');
    const OWN_KEYS: &'static [(char, &'static str)] = &[
        ('A', "vote for the first"),
        ('D', "vote for the second"),
        ('W', "skip this pair"),
        ('U', "undo"),
        ('G', "breed"),
        ('V', "view the population"),
    ];
    const SETTINGS: &'static [&'static dyn AnySetting] = &[
        &VOTER,
        &GENES,
        &POPULATION,
        &MUTATION,
        &EXCHANGE,
        &START_RANGE,
        &START_STEP,
        &MUTATION_RANGE,
        &MUTATION_STEP,
        &EXHIBIT,
    ];
    const TOUR_PLACE: u32 = 110;

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        setup.overridden_by(&EXHIBIT, &VOTER);
        let wishes = Wishes::read(setup)?;
        let seed = setup.rng().random();
        let unattended = (setup.get(&VOTER)? == Voter::Measure).then(|| Unattended::new(Key(seed), &wishes));
        let mut exhibit = angle_lists(&setup.get(&EXHIBIT)?).map_err(|error| EXHIBIT.refuse(error))?;
        exhibit.truncate(2);
        Ok(Self { wishes, seed, unattended, exhibit, is_open: false })
    }

    fn timeline(&self) -> Timeline {
        match self.unattended {
            Some(_) => Timeline::moving(4.0 * GENERATION_SECONDS + 1.5, 4.0 * GENERATION_SECONDS + 2.0),
            None => Timeline::resting_from(0.0),
        }
    }

    fn vary(variation: &mut Variation) {
        if matches!(variation.cause, VariationCause::Tour(_)) {
            variation.set(&VOTER, "auto");
        }
    }
}

fn follow_saver(mut stable: ResMut<Stable>, mut notices: ResMut<Notices>, mut pacing: ResMut<FramePacing>) {
    stable.follow_saver(&mut notices);
    pacing.request_frame();
}

fn open_booth(
    mut commands: Commands,
    mut evolve: Single<&mut Evolve>,
    booth: Option<ResMut<Booth>>,
    mut stable: ResMut<Stable>,
    mut notices: ResMut<Notices>,
) {
    if std::mem::replace(&mut evolve.is_open, true) {
        return;
    }
    if evolve.unattended.is_some() || !evolve.exhibit.is_empty() {
        return commands.remove_resource::<Booth>();
    }
    // A change of settings keeps the viewer's place.
    let mut booth = booth.map(|mut booth| std::mem::take(&mut *booth)).unwrap_or_default();
    booth.open(&mut stable, &evolve.wishes, evolve.seed, &mut notices);
    commands.insert_resource(booth);
}

fn take_requests(
    mut actions: ParamSet<(MessageReader<ShowAction>, MessageWriter<ShowAction>)>,
    mut requests: MessageReader<Request>,
    mut booth: ResMut<Booth>,
    mut stable: ResMut<Stable>,
    mut notices: ResMut<Notices>,
) {
    let typed = |action: &ShowAction| {
        if let ShowAction::SceneKey(key) = action { booth.key_request(*key) } else { None }
    };
    let typed: Vec<_> = actions.p0().read().filter_map(typed).collect();
    for request in typed.iter().chain(requests.read()) {
        let follow_ups = booth.carry_out(request, &mut stable, &mut notices);
        actions.p1().write_batch(follow_ups);
    }
}

fn show(
    mut evolve: Single<&mut Evolve>,
    booth: Option<ResMut<Booth>>,
    stable: Res<Stable>,
    mut stage: Stage,
) {
    if let Some(unattended) = &mut evolve.unattended {
        unattended.show(&mut stage);
    } else if !evolve.exhibit.is_empty() {
        voting::exhibit(&mut stage, &evolve.exhibit, 0);
    } else if let Some((mut booth, evolution)) = booth.zip(stable.evolution()) {
        booth.show(evolution, &mut stage);
    }
}

/// Favourites and winners reach the monster scene as a setting, so that its recipes hold them too.
fn share_favourites(stable: Res<Stable>, mut playback: ResMut<Playback>) {
    let Some(evolution) = stable.evolution() else { return };
    let winners = evolution.winners.iter().rev().filter(|winner| !evolution.favourites.contains(winner));
    let lists = evolution.favourites.iter().rev().take(MAX_SHARED).chain(winners).map(|genes| genes.angles());
    let (scene, settings) = monster::with_favourites(lists);
    playback.playlist.provided.insert(scene, settings);
}
