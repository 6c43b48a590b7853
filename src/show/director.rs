//! Chooses what plays, and drives the scene state machine.

use bevy::{ecs::system::SystemParam, prelude::*};
use rand::RngExt;

use super::{
    ShowSystems,
    action::Action,
    catalogue::{AnyScene, Catalogue},
    clock::ShowClock,
    cue::Cue,
    manner::Manner,
    notice::Notices,
    opening::Opening,
    pacing::Pacing,
    programme::{Item, Programme},
    rng::{Seed, ShowRng},
    scene::{Occasion, SceneId, Timeline},
    settings::{SettingError, Settings},
    tour::Tour,
};
use crate::draw::{
    easel::Easel,
    palette::Palette,
    view::{Focus, View},
};

/// The share of its visits on which the tour dives, where it can, after how long a look, and for how long.
const TOUR_DIVES: f64 = 0.4;
const LOOK_BEFORE_DIVE: f64 = 2.0;
const TOUR_DIVE_SECONDS: f64 = 22.0;
pub const NO_DIVE: &str = "there is no endless zoom here; it needs fern, sweep, carpet, monster, flake, invader or a fractal swarm, with depth at auto";
/// Broken entries that the tour steps over in one frame.
const MOST_SKIPPED: usize = 8;

pub fn plugin(app: &mut App) {
    app.init_state::<SceneId>()
        .init_resource::<Playing>()
        .add_message::<Revision>()
        .add_systems(PreStartup, take_opening)
        .add_systems(
            PreUpdate,
            (open, take_revision, obey, follow_tour, follow_size).chain().in_set(ShowSystems::Direct),
        );
}

/// An open file's entries, read again after it was saved.
#[derive(Message)]
pub struct Revision(pub Vec<Item>);

#[derive(Resource)]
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
#[derive(Resource, Default, Deref, DerefMut)]
pub struct Playing(Option<Visit>);

pub struct Visit {
    pub cue: Cue,
    pub timeline: Timeline,
    /// What the scene chose for settings left at `auto`.
    pub chosen: Settings,
    /// The scene's component, until it has been spawned.
    pub(super) arriving: Option<Box<dyn AnyScene>>,
    for_size: Option<UVec2>,
    /// Counts the scenes that have been prepared.
    pub(super) load: u64,
}

impl Visit {
    /// When the tour is done with it, given the view's dive.
    pub fn end(&self, focus: Focus) -> f64 {
        focus.dive.map_or(self.timeline.end, |start| start + TOUR_DIVE_SECONDS)
    }
}

fn take_opening(mut commands: Commands, opening: Res<Opening>) {
    commands.insert_resource(ShowRng::new(opening.seed));
    let programme = opening.programme.clone();
    commands.insert_resource(Director {
        programme,
        is_touring: false,
        place: None,
        stay_until: 0.0,
        time_used: 0.0,
        tour: Tour::default(),
    });
}

/// Starts, or starts over, whenever there is a new opening.
fn open(opening: Res<Opening>, mut desk: Desk) {
    if !opening.is_changed() {
        return;
    }
    let supplied = std::mem::take(&mut desk.director.programme.supplied);
    desk.director.programme = Programme { supplied, ..opening.programme.clone() };
    desk.director.tour = opening.plan_tour(&mut desk.rng);
    desk.director.place = None;
    desk.director.is_touring = opening.first.is_none();
    match opening.first {
        Some(place) => _ = desk.visit(place, opening.seed, None),
        None => desk.tour_on(opening.seed),
    }
    let dive = opening.focus.dive.or(desk.view.focus.dive);
    desk.view.jump_to(Focus { dive, ..opening.focus });
    desk.clock.set(opening.time.unwrap_or(0.0));
}

/// The controls with which scenes are cued.
#[derive(SystemParam)]
struct Desk<'w> {
    director: ResMut<'w, Director>,
    playing: ResMut<'w, Playing>,
    next_scene: ResMut<'w, NextState<SceneId>>,
    clock: ResMut<'w, ShowClock>,
    view: ResMut<'w, View>,
    easel: ResMut<'w, Easel>,
    rng: ResMut<'w, ShowRng>,
    notices: ResMut<'w, Notices>,
    manner: Res<'w, Manner>,
}

impl Desk<'_> {
    /// Swaps the scene's component for one made from `cue`. Nothing changes on an error.
    fn load(&mut self, cue: Cue) -> Result<Timeline, SettingError> {
        let prepared = cue.prepare(self.view.size)?;
        let timeline = prepared.scene.timeline();
        let load = self.playing.0.as_ref().map_or(0, |visit| visit.load + 1);
        self.view.focus.dive.take_if(|_| timeline.dives_from.is_none());
        **self.playing = Some(Visit {
            load,
            cue,
            timeline,
            chosen: prepared.chosen,
            arriving: Some(prepared.scene),
            for_size: prepared.for_size,
        });
        self.easel.start_edition();
        Ok(timeline)
    }

    /// Cross-fades to the start of a cue.
    fn begin(&mut self, cue: Cue) -> Result<(), SettingError> {
        let scene = cue.scene.id;
        self.load(cue)?;
        self.next_scene.set(scene);
        self.clock.set(0.0);
        self.view.jump_to(Focus::default());
        (self.director.stay_until, self.director.time_used) = (0.0, 0.0);
        Ok(())
    }

    /// Changes the scene in place. A finished figure stays finished.
    fn revise(&mut self, cue: Cue) -> Result<(), SettingError> {
        let was_finished =
            self.playing.0.as_ref().is_some_and(|visit| self.clock.seconds() >= visit.timeline.finished);
        let timeline = self.load(cue)?;
        if was_finished && self.clock.seconds() < timeline.finished {
            self.clock.set(timeline.finished);
        }
        Ok(())
    }

    fn report(&mut self, outcome: Result<(), SettingError>) {
        if let Err(error) = outcome {
            self.notices.warn(error);
        }
    }

    fn play(&mut self, item: &Item, seed: Seed, occasion: Option<Occasion>) -> Result<(), SettingError> {
        let varied = self.director.programme.cue(item, seed, occasion);
        let plain = self.director.programme.cue(item, seed, None);
        // A variation can clash with a pinned value, which the plain form never does.
        item.mistake()
            .map_or_else(|| self.begin(varied).or_else(|_| self.begin(plain)), Err)
            .map_err(|error| item.locate(error))
    }

    /// Returns whether the item could be played.
    fn visit(&mut self, place: usize, seed: Seed, occasion: Option<Occasion>) -> bool {
        let Some(item) = self.director.programme.items.get(place).cloned() else { return false };
        self.director.place = Some(place);
        if let Err(error) = self.play(&item, seed, occasion) {
            self.notices.warn(error);
            return false;
        }
        // The opening scene is never left for a dive.
        let may_dive = matches!(occasion, Some(Occasion::Tour(_))) && !self.manner.is_calm();
        let timeline =
            self.playing.0.as_ref().filter(|visit| may_dive && visit.load > 0).map(|visit| visit.timeline);
        if let Some(timeline) = timeline
            .filter(|timeline| timeline.dives_from.is_some() && seed.stream("dive").random_bool(TOUR_DIVES))
        {
            self.view.focus.dive = Some(timeline.finished + LOOK_BEFORE_DIVE);
        }
        true
    }

    fn tour_on(&mut self, seed: Seed) {
        for _ in 0..MOST_SKIPPED {
            let Director { tour, programme, place, .. } = &mut *self.director;
            let (place, lap) = tour.next(&programme.items, &self.manner, *place, &mut **self.rng);
            if self.visit(place, seed, Some(Occasion::Tour(lap))) {
                return;
            }
        }
    }

    /// Shows the current entry as it now reads. If it no longer works, the last picture stays.
    fn take_revision(&mut self, items: &[Item]) -> Result<(), SettingError> {
        let listed = self.director.place.and_then(|place| self.director.programme.items.get(place));
        let has_title = |item: &Item| listed.is_some_and(|listed| listed.title == item.title);
        let same_place = self.director.place.filter(|&place| place < items.len());
        let place = same_place
            .filter(|&place| has_title(&items[place]))
            .or_else(|| items.iter().position(has_title))
            .or(same_place);
        (self.director.programme.items, self.director.place) = (items.to_vec(), place);
        let (Some(item), Some(visit)) = (place.map(|place| &items[place]), &self.playing.0) else {
            return Ok(());
        };
        let cue = self.director.programme.cue(item, visit.cue.seed, None);
        // Whoever is editing an entry does not want the tour to walk off with it.
        self.director.is_touring = false;
        item.mistake().map_or_else(|| self.revise(cue), Err).map_err(|error| item.locate(error))
    }

    /// Cross-fades to another time of the same cue.
    fn cut_to(&mut self, cue: Cue, time: f64) -> Result<(), SettingError> {
        self.begin(cue)?;
        self.clock.set(time);
        Ok(())
    }

    /// There is no way back up from a dive, so it ends in a cross-fade to where it began.
    fn surface(&mut self, cue: Cue) -> Result<(), SettingError> {
        self.view
            .focus
            .dive
            .filter(|_| self.view.doublings().is_some())
            .map_or(Ok(()), |start| self.cut_to(cue, start))
    }

    fn dive(&mut self, cue: Cue) -> Result<(), SettingError> {
        let earliest = self
            .playing
            .0
            .as_ref()
            .and_then(|visit| visit.timeline.dives_from)
            .ok_or(SettingError(NO_DIVE.into()))?;
        let focus = self.view.focus;
        if self.clock.seconds() < earliest {
            self.cut_to(cue, earliest)?;
        }
        self.view.jump_to(Focus { dive: Some(self.clock.seconds()), ..focus });
        (self.clock.is_paused, self.director.is_touring) = (false, false);
        Ok(())
    }

    fn current_item(&self, cue: &Cue) -> Item {
        let listed = self.director.place.and_then(|place| self.director.programme.items.get(place));
        listed.cloned().unwrap_or_else(|| cue.scene.into())
    }

    fn choose(&mut self, scene: SceneId, seed: Seed, catalogue: &Catalogue) -> Result<(), SettingError> {
        let is_plain = |item: &Item| item.scene.id == scene && item.settings.0.is_empty();
        self.director.place = self.director.programme.items.iter().position(is_plain);
        self.play(&catalogue.find(scene.0)?.into(), seed, None)
    }

    fn pin(&mut self, mut cue: Cue, name: &'static str, value: Option<&str>) -> Result<(), SettingError> {
        let mut pins = self.director.programme.pins_of(cue.scene.id).clone();
        if let Some(value) = value {
            cue.scene.set(&mut pins, name, value)?;
        } else {
            pins.0.remove(name);
            cue.settings.0.remove(name);
        }
        cue.settings = cue.settings.under(&pins);
        let scene = cue.scene.id;
        self.revise(cue)?;
        self.director.programme.pins.insert(scene, pins);
        Ok(())
    }

    fn pin_palette(&mut self, cue: &Cue, palette: Option<std::sync::Arc<Palette>>) {
        self.director.programme.palette = palette;
        let palette = self.director.programme.cue(&self.current_item(cue), cue.seed, None).palette;
        self.notices.tell(format!(
            "Palette: {}",
            palette.name().rsplit(std::path::is_separator).next().unwrap_or_default()
        ));
        if let Some(visit) = &mut self.playing.0 {
            visit.cue.palette = palette;
        }
        self.easel.start_edition();
    }
}

fn take_revision(mut revisions: MessageReader<Revision>, mut desk: Desk) {
    if let Some(Revision(items)) = revisions.read().last() {
        let outcome = desk.take_revision(items);
        desk.report(outcome);
    }
}

fn obey(mut actions: MessageReader<Action>, catalogue: Res<Catalogue>, mut desk: Desk) {
    for action in actions.read() {
        let Some(cue) = desk.playing.0.as_ref().map(|visit| visit.cue.clone()) else { continue };
        if matches!(
            action,
            Action::Choose(_) | Action::ChooseItem(_) | Action::Next | Action::Previous | Action::Pin(..)
        ) {
            desk.director.is_touring = false;
        }
        let count = desk.director.programme.items.len();
        let mut outcome = Ok(());
        match action {
            Action::Choose(scene) => outcome = desk.choose(*scene, cue.seed, &catalogue),
            Action::ChooseItem(place) => _ = desk.visit(*place, cue.seed, None),
            Action::Next => {
                _ = desk.visit(desk.director.place.map_or(0, |place| (place + 1) % count), cue.seed, None)
            }
            Action::Previous => {
                _ = desk.visit((desk.director.place.unwrap_or(0) + count - 1) % count, cue.seed, None)
            }
            Action::ToggleDive if desk.view.doublings().is_none() => outcome = desk.dive(cue),
            Action::ToggleDive | Action::ResetView => outcome = desk.surface(cue),
            Action::Restart => outcome = desk.begin(cue),
            Action::SetSeed(seed) => outcome = desk.revise(Cue { seed: *seed, ..cue }),
            Action::NewSeed => {
                let (item, seed) = (desk.current_item(&cue), desk.rng.deal());
                outcome = desk.play(&item, seed, Some(Occasion::NewSeed));
            }
            Action::Pin(name, value) => outcome = desk.pin(cue, name, value.as_deref()),
            Action::PinPalette(palette) => desk.pin_palette(&cue, palette.clone()),
            Action::NextPalette => {
                let all = Palette::built_in();
                let next =
                    all.iter().position(|palette| *palette == cue.palette).map_or(0, |index| index + 1);
                desk.pin_palette(&cue, Some(all[next % all.len()].clone()));
            }
            Action::ToggleTour => {
                desk.director.is_touring = !desk.director.is_touring;
                desk.director.stay_until = desk.clock.seconds() + 1.0;
                desk.notices.tell(if desk.director.is_touring { "Tour on" } else { "Tour off" });
            }
            _ => {}
        }
        desk.report(outcome);
    }
}

/// A scene that has less than this left of its time does not start over.
const LEAST_ENCORE: f64 = 10.0;

fn follow_tour(mut desk: Desk, mut pacing: ResMut<Pacing>) {
    let Some(visit) = desk.playing.0.as_ref().filter(|_| desk.director.is_touring) else { return };
    let time_left = desk
        .manner
        .preferences
        .seconds
        .map(|seconds| seconds * desk.clock.calmness - desk.director.time_used);
    // Rather than stand still for the rest of its time, a scene plays again with a fresh variation.
    let has_encore = time_left.is_some_and(|left| left >= visit.end(desk.view.focus) + LEAST_ENCORE);
    let end =
        time_left.filter(|_| !has_encore).unwrap_or(visit.end(desk.view.focus)).max(desk.director.stay_until);
    let overshoot = desk.clock.seconds() - end;
    if overshoot > 0.0 {
        let (seed, time_used) = (desk.rng.deal(), desk.director.time_used + end);
        match desk.director.place.filter(|_| has_encore) {
            Some(place) => {
                let lap = desk.director.tour.lap() + time_used as usize;
                desk.visit(place, seed, Some(Occasion::Tour(lap)));
                desk.director.time_used = time_used;
            }
            None => desk.tour_on(seed),
        }
        // Carrying the overshoot keeps the tour's timing independent of the frame rate.
        desk.clock.set(if overshoot < LEAST_ENCORE { overshoot } else { 0.0 });
    } else if let Some(wait) = desk.clock.time_until(end) {
        pacing.wake_in(wait);
    }
}

fn follow_size(mut desk: Desk) {
    let is_outgrown = |visit: &&Visit| visit.for_size.is_some_and(|size| size != desk.view.size);
    if let Some(cue) = desk.playing.0.as_ref().filter(is_outgrown).map(|visit| visit.cue.clone()) {
        let outcome = desk.revise(cue);
        if let (Err(_), Some(visit)) = (&outcome, &mut desk.playing.0) {
            visit.for_size = Some(desk.view.size);
        }
        desk.report(outcome);
    }
}
