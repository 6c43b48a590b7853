//! The scene: monsters bred by the viewer's votes, or by the measure of interest.

use bevy::prelude::*;
use fiddlehead::{
    Angles, Scene,
    draw::View,
    maths::PathHash,
    prelude::*,
    show::{
        CurrentScene, Migration, Notices, Playback, ShelfId, Shelves, VariationCause,
        scene::kinds::angle_lists,
    },
};
use rand::RngExt;

use super::{
    auto_evolution::{AutoEvolution, Judge, Spirals},
    migration,
    settings::{
        self, EXCHANGE, EXHIBIT, EvolutionSettings, GENES, MUTATION, MUTATION_RANGE, MUTATION_STEP,
        POPULATION, START_RANGE, START_STEP,
    },
    store::EvolutionStore,
    voting::{self, VotingRequest, VotingState},
};

const VOTER: Setting<Choice<Voter>> = Setting::new(
    "voter",
    Choice(&[("you", Voter::Viewer), ("auto", Voter::Measure)]),
    "you",
    "auto lets the measure of interest vote, and leaves your monsters alone",
)
.labelled("Who votes")
.featured();

pub const NOVELTY: Setting<Choice<Judge>> = Setting::new(
    "novelty",
    Choice(&[("true", Judge::InterestAndNovelty), ("false", Judge::Interest)]),
    "true",
    "with voter=auto, rewards monsters that are unlike the others",
)
.labelled("Reward novelty");

pub const SPIRALS: Setting<Choice<Spirals>> = Setting::new(
    "spirals",
    Choice(&[("false", Spirals::Mutated), ("true", Spirals::Kept)]),
    "false",
    "with voter=auto, whether monsters that are little more than a spiral may live",
)
.labelled("Allow spirals")
.for_old_recipes();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Voter {
    Viewer,
    Measure,
}

pub fn plugin(app: &mut App) {
    app.add_message::<VotingRequest>()
        .add_scene::<EvolveScene, _>(
            (start_voting, handle_requests.run_if(resource_exists::<VotingState>), draw).chain(),
        )
        .add_systems(OnExit(SceneId(EvolveScene::NAME)), |mut commands: Commands| {
            commands.remove_resource::<VotingState>()
        });
}

#[derive(Component)]
struct EvolveScene {
    settings: EvolutionSettings,
    seed: u64,
    auto_evolution: Option<AutoEvolution>,
    exhibit: Vec<Angles>,
    is_open: bool,
}

impl Scene for EvolveScene {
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
        &NOVELTY,
        &SPIRALS,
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
    const TOUR: &'static str = include_str!("tour.toml");
    const MIGRATION: Option<Migration> = Some(migration::MIGRATION);

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        setup.overridden_by(&EXHIBIT, &VOTER);
        let settings = EvolutionSettings::read(setup)?;
        let seed = setup.rng().random();
        let (judge, spirals) = (setup.get(&NOVELTY)?, setup.get(&SPIRALS)?);
        let auto_evolution = (setup.get(&VOTER)? == Voter::Measure)
            .then(|| AutoEvolution::new(PathHash(seed), &settings, judge, spirals, setup.motion()));
        let mut exhibit = angle_lists(&setup.get(&EXHIBIT)?).map_err(|error| EXHIBIT.refuse(error))?;
        exhibit.truncate(2);
        Ok(Self { settings, seed, auto_evolution, exhibit, is_open: false })
    }

    fn timeline(&self) -> Timeline {
        self.auto_evolution.as_ref().map_or(Timeline::resting_from(0.0), AutoEvolution::timeline)
    }

    fn vary(variation: &mut Variation) {
        if matches!(variation.cause, VariationCause::Tour(_)) {
            variation.set(&VOTER, "auto");
        }
    }
}

fn start_voting(
    mut commands: Commands,
    mut evolve: Single<&mut EvolveScene>,
    voting: Option<ResMut<VotingState>>,
    (current_scene, playback): (Res<CurrentScene>, Res<Playback>),
    mut store: ResMut<EvolutionStore>,
    mut notices: ResMut<Notices>,
) {
    if std::mem::replace(&mut evolve.is_open, true) {
        return;
    }
    if evolve.auto_evolution.is_some() || !evolve.exhibit.is_empty() {
        return commands.remove_resource::<VotingState>();
    }
    // A change of settings keeps the viewer's place.
    let mut voting = voting.map(|mut voting| std::mem::take(&mut *voting)).unwrap_or_default();
    let given = current_scene.active().map(|active| active.config.settings.clone()).unwrap_or_default();
    let is_foreign = |name: &&'static str| {
        let value = given.get(name).filter(|value| !value.eq_ignore_ascii_case("auto"));
        value.is_some_and(|value| !playback.playlist.typed.contains(&(*name, value.into())))
    };
    let foreign =
        settings::SAVED.map(|setting| setting.label().name).into_iter().filter(is_foreign).collect();
    voting.open(&mut store, &evolve.settings, foreign, evolve.seed, &mut notices);
    commands.insert_resource(voting);
}

fn handle_requests(
    mut actions: ParamSet<(MessageReader<ShowAction>, MessageWriter<ShowAction>)>,
    mut requests: MessageReader<VotingRequest>,
    mut voting: ResMut<VotingState>,
    mut store: ResMut<EvolutionStore>,
    mut notices: ResMut<Notices>,
    mut shelves: ResMut<Shelves>,
    current_scene: Res<CurrentScene>,
    view: Res<View>,
) {
    let Some(active) = current_scene.active() else { return };
    let typed = |action: &ShowAction| match action {
        ShowAction::SceneKey(key) => voting.key_request(*key),
        // An undo that has brought the viewer here is not for a vote too.
        ShowAction::Undo if store.can_undo() && voting.has_been_shown() => voting.key_request('u'),
        ShowAction::ToggleStar if view.viewpoint == default() => {
            voting.single().cloned().map(VotingRequest::Favourite)
        }
        _ => None,
    };
    let typed: Vec<_> = actions.p0().read().filter_map(typed).collect();
    for request in typed.iter().chain(requests.read()) {
        let follow_ups = voting.apply_request(
            request,
            &mut store,
            &mut shelves[ShelfId::Stars],
            &active.config.palette,
            &mut notices,
        );
        actions.p1().write_batch(follow_ups);
    }
}

fn draw(
    mut evolve: Single<&mut EvolveScene>,
    voting: Option<ResMut<VotingState>>,
    store: Res<EvolutionStore>,
    mut stage: Stage,
) {
    if let Some(auto_evolution) = &mut evolve.auto_evolution {
        auto_evolution.show(&mut stage);
    } else if !evolve.exhibit.is_empty() {
        voting::draw_curves(&mut stage, &evolve.exhibit, default());
    } else if let Some((mut voting, evolution)) = voting.zip(store.evolution()) {
        voting.show(evolution, &mut stage);
        if store.can_undo() {
            stage.status().takes_undo = true;
        }
    }
}
