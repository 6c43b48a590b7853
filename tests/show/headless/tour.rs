//! What the tour deals, and how it stages each figure.

use std::{collections::BTreeSet, time::Duration};

use bevy::prelude::*;
use fiddlehead::{
    SceneId, Seed, SettingControl, ShowAction,
    draw::{RenderMode, View},
    formats::{Preferences, Transition},
    maths::Genes,
    scenes::evolve::voting::VotingRequest,
    show::{
        ActivePreferences, FigureShare, Notices, Playback, Playlist, Settings, ShowClock,
        playback::tour::figures::TourFigure,
    },
};

use super::{HeadlessShow, scene_names};
use crate::scenes;

pub(super) const QUARTER_HOUR: f64 = 900.0;

/// A visit, as the viewer saw it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct SeenVisit {
    pub scene: &'static str,
    settings: Settings,
    pub seed: u64,
    is_warm: bool,
    transition: Transition,
    dives: bool,
    /// On the scene's own clock.
    first_time: f64,
    /// In the time of the whole tour.
    start: f64,
    end: f64,
}

impl SeenVisit {
    pub fn setting(&self, name: &str) -> &str {
        self.settings.get(name).unwrap_or_default()
    }

    /// `None` if the seed makes the figure.
    fn figure(&self) -> Option<String> {
        let is_random =
            ["swarm", "invader", "evolve"].contains(&self.scene) || self.setting("preset") == "fresh";
        let choices = ["preset", "pattern", "mask", "angles", "maps", "first", "sides", "figure"]
            .map(|name| self.setting(name));
        (!is_random).then(|| format!("{} {choices:?}", self.scene))
    }
}

impl HeadlessShow {
    fn with_preferences(mut self, values: Preferences) -> Self {
        self.0.insert_resource(ActivePreferences { values, file: None });
        self
    }

    pub(super) fn watch_tour(&mut self, seconds: f64) -> Vec<SeenVisit> {
        self.0.insert_resource(RenderMode::Skip);
        let (mut visits, mut start) = (Vec::new(), 0.0);
        while start < seconds {
            let (active, viewpoint) = (self.active(), self.get::<View>().viewpoint);
            let end =
                start + self.get::<ShowClock>().delay.as_secs_f64() + active.end(viewpoint) - self.seconds();
            visits.push(SeenVisit {
                scene: self.scene(),
                settings: active.config.settings.clone(),
                seed: active.config.seed.0,
                is_warm: active.config.palette.is_warm(),
                transition: self.get::<Playback>().transition,
                dives: viewpoint.dive.is_some(),
                first_time: self.seconds(),
                start,
                end,
            });
            start = end;
            self.leave_visit();
        }
        assert!(self.get::<Notices>().current().is_empty());
        visits
    }
}

fn tour(seed: u64, seconds: f64) -> Vec<SeenVisit> {
    HeadlessShow::open(None, seed).watch_tour(seconds)
}

#[test]
fn the_first_lap_builds_up_every_scene_plainly_and_the_tour_follows_from_its_seed() {
    let visits = tour(5, QUARTER_HOUR);
    let first_lap = &visits[..scene_names().len()];
    assert_eq!((visits[0].scene, visits[0].setting("preset"), visits[0].seed), ("fern", "fern", 5));
    assert_eq!(
        first_lap.iter().map(|visit| visit.scene).collect::<BTreeSet<_>>(),
        scene_names().into_iter().collect()
    );
    assert!(first_lap.iter().all(|visit| visit.setting("opening").is_empty() && visit.first_time < 0.1));
    assert!(visits.iter().any(|visit| visit.setting("opening") == "brisk"));
    assert!(
        visits
            .array_windows()
            .all(|[before, after]| before.scene != after.scene && before.seed != after.seed)
    );
    assert!(visits == tour(5, QUARTER_HOUR) && visits != tour(6, QUARTER_HOUR));
}

#[test]
fn figures_do_not_repeat_and_every_quarter_hour_has_a_plant_in_space_and_few_angle_lists() {
    for seed in 1..=3 {
        let visits = tour(seed, 4.0 * QUARTER_HOUR);
        for (index, visit) in visits.iter().enumerate() {
            let until = |seconds: f64| {
                visits[index..].iter().take_while(move |later| later.start < visit.start + seconds)
            };
            assert!(visit.end - visit.start > 3.9, "{visit:?} flashes by");
            let mut within_half_hour = until(2.0 * QUARTER_HOUR).skip(1);
            assert!(
                visit.figure().is_none() || within_half_hour.all(|later| later.figure() != visit.figure()),
                "{visit:?}"
            );
            if visit.start > 3.0 * QUARTER_HOUR {
                continue;
            }
            let is_plant = |later: &SeenVisit| {
                ["beech", "willow", "spruce", "bush", "campion"].contains(&later.setting("preset"))
            };
            assert!(until(QUARTER_HOUR).any(is_plant), "seed {seed}, from {}", visit.start);
            let angle_lists = until(QUARTER_HOUR)
                .filter(|later| ["dragon", "sweep", "monster", "monster3d", "evolve"].contains(&later.scene));
            let seconds: f64 =
                angle_lists.map(|later| later.end.min(visit.start + QUARTER_HOUR) - later.start).sum();
            assert!(seconds <= QUARTER_HOUR / 4.0, "seed {seed}: {seconds} s from {}", visit.start);
        }
        let changes_of_warmth =
            visits.array_windows().filter(|[before, after]| before.is_warm != after.is_warm);
        assert!(3 * changes_of_warmth.count() > 2 * visits.len());
        for transition in [Transition::CrossFade, Transition::Points, Transition::Dive, Transition::Unbend] {
            assert!(visits.iter().any(|visit| visit.transition == transition), "seed {seed}: {transition:?}");
        }
        assert!(visits.iter().any(|visit| visit.dives));
        let is_flat_when_close = |visit: &&SeenVisit| {
            ["dragon", "invader", "swarm"].contains(&visit.scene) || visit.setting("preset") == "dragon"
        };
        assert!(!visits.iter().filter(is_flat_when_close).any(|visit| visit.dives));
    }
}

#[test]
fn every_preset_is_among_the_figures() {
    let playlist = Playlist::of_all(&scenes().registry());
    for (index, item) in playlist.items.iter().enumerate() {
        let figures = TourFigure::all_of(&playlist, index);
        let listed: Vec<_> = figures.iter().map(|figure| figure.settings.as_ref().unwrap()).collect();
        for setting in
            item.scene.settings().filter(|setting| ["preset", "pattern"].contains(&setting.label().name))
        {
            let control = match setting.control() {
                SettingControl::OrAuto(control) => *control,
                control => control,
            };
            let SettingControl::Choice(presets) = control else { panic!("{control:?} is no choice") };
            // Chosen masks stand for the random patterns, of which there are so few that they would repeat.
            for preset in presets.into_iter().filter(|preset| !["4x4", "5x5"].contains(preset)) {
                assert!(
                    listed.iter().any(|settings| settings.get(setting.label().name) == Some(preset)),
                    "{preset}"
                );
            }
        }
    }
}

#[test]
fn chosen_scenes_pins_and_bred_monsters_keep_their_say() {
    let scenes = ["fern", "carpet", "monster", "flake", "garden"];
    let preferences = Preferences { scenes: Some(scenes.map(String::from).into()), ..default() };
    let mut show = HeadlessShow::open(Some("evolve"), 1).with_preferences(preferences);
    show.0.world_mut().write_message(VotingRequest::Favourite(Genes(vec![31, -47, 62])));
    show.run(1, 2);
    show.ask(ShowAction::ChooseScene(SceneId("flake")));
    show.ask(ShowAction::PinSetting("sides", Some("9".into())));
    show.ask(ShowAction::SetTouring(true));
    show.0.insert_resource(Notices::default());
    let visits = show.watch_tour(QUARTER_HOUR);
    assert_eq!(visits.iter().map(|visit| visit.scene).collect::<BTreeSet<_>>(), scenes.into());
    assert!(visits.iter().all(|visit| visit.scene != "flake" || visit.setting("sides") == "9"));
    assert!(visits.iter().any(|visit| visit.setting("angles") == "31,-47,62"));
}

#[test]
fn a_screensaver_opens_on_any_kind_of_figure_and_keeps_the_palette_of_its_link() {
    let registry = scenes().registry();
    let saver = |link: &str, seed| {
        let mut start_config = fiddlehead::show::open::link(link, &registry, Seed(seed))
            .unwrap()
            .start_config(&registry, Seed(seed));
        fiddlehead::hosts::live::unattended::make_tour(&mut start_config);
        start_config.first_config()
    };
    let openings: Vec<_> = (0..60).map(|seed| saver("", seed)).collect();
    let is_plant = |preset| ["beech", "willow", "spruce", "bush", "campion"].contains(&preset);
    let plants = openings.iter().filter(|config| config.settings.get("preset").is_some_and(is_plant)).count();
    let scenes: BTreeSet<_> = openings.iter().map(|config| config.scene.id.0).collect();
    assert!(plants <= 12 && scenes.len() >= 8, "{plants} plants in {scenes:?}");

    let palettes =
        |link| BTreeSet::from_iter((0..20).map(|seed| saver(link, seed).palette.name().to_owned()));
    assert_eq!(palettes("scene=garden&palette=tide"), ["tide".into()].into());
    assert_eq!(palettes("scene=carpet&palette=lagoon"), ["lagoon".into()].into());
    assert!(palettes("scene=garden").len() > 2);
}

#[test]
fn a_calm_tour_never_dives() {
    let mut show =
        HeadlessShow::open(None, 1).with_preferences(Preferences { calm: Some(true), ..default() });
    assert!(
        show.watch_tour(2.0 * QUARTER_HOUR)
            .iter()
            .all(|visit| !visit.dives && visit.transition != Transition::Dive)
    );
}

#[test]
fn the_tour_keeps_its_time_at_any_frame_rate() {
    let [slow, fast] = [10, 25].map(|fps| {
        let mut show = HeadlessShow::open(None, 2);
        show.0.insert_resource(RenderMode::Skip);
        show.run(200, fps);
        (show.active().config.seed, (show.seconds() * 1e3).round())
    });
    assert_eq!(slow, fast);
}

#[test]
fn the_viewer_takes_over_a_shot_where_it_is_and_home_keeps_the_whole_figure() {
    let mut show = HeadlessShow::open(Some("carpet"), 1);
    let whole = show.get::<View>().lens();
    show.ask(ShowAction::PinSetting("shot", Some("push".into())));
    show.jump_to(show.active().timeline.finished + 10.0);
    let close = show.get::<View>().lens();
    assert!(close.scale > 1.3 * whole.scale);

    show.0.world_mut().resource_mut::<View>().leave_shot();
    show.step(Duration::from_millis(100));
    let taken = show.get::<View>().lens();
    assert!(taken.center.abs_diff_eq(close.center, 1e-9) && (taken.scale / close.scale - 1.0).abs() < 1e-9);

    show.ask(ShowAction::ResetView);
    show.run(4, 10);
    assert_eq!(show.get::<View>().lens().scale, whole.scale);
}

#[test]
fn shows_on_two_monitors_have_no_figure_in_common() {
    let figures = |index| -> BTreeSet<_> {
        // Each monitor's process has a seed of its own.
        let mut show = HeadlessShow::open(None, 5 + index as u64);
        show.0.insert_resource(FigureShare { index, count: 2 });
        show.leave_visit();
        show.watch_tour(QUARTER_HOUR).iter().filter_map(SeenVisit::figure).collect()
    };
    let [first, second] = [0, 1].map(figures);
    assert!(first.len() > 10 && second.len() > 10);
    assert_eq!(first.intersection(&second).next(), None);
    let has_dragon = |figures: &BTreeSet<String>| {
        figures.iter().any(|figure| figure.contains("dragon") && !figure.contains("sea"))
    };
    assert_ne!(has_dragon(&first), has_dragon(&second), "three scenes draw the dragon");
}
