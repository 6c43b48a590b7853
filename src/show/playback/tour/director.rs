//! Plans each visit of the tour: its figure, its colours, its opening, its shot, and the transition into it.

use std::{collections::BTreeMap, sync::Arc};

use rand::{Rng, RngExt, seq::IndexedRandom};

use super::{
    dealer::{Dealer, PastVisit},
    figures::{Staging, TourFigure, Trait},
    laps::Laps,
    share::{FigureShare, prefer},
};
use crate::{
    draw::palette::Palette,
    formats::recipe::Transition,
    show::{
        gallery::catalogue::{FigureKey, NamedFigure, SceneFigures},
        playback::playlist::{Playlist, PlaylistItem},
        preferences::ActivePreferences,
        rng::Seed,
        scene::{
            opening::Opening,
            settings::{AnySetting, Settings},
            shot::Shot,
            variation::{Variation, VariationCause},
        },
    },
};

/// Someone who has chosen this few scenes wants to see each of them often.
const FEW_SCENES: usize = 4;

pub struct Visit {
    pub figure: TourFigure,
    /// With the figure's settings and palette.
    pub item: PlaylistItem,
    pub cause: Option<VariationCause>,
    pub staging: Staging,
    /// Whether it leaves out the build-up.
    pub starts_finished: bool,
    pub transition: Transition,
}

#[derive(Debug, Clone, Default)]
pub struct Director {
    laps: Laps,
    pub dealer: Dealer,
    /// How often each item has been visited.
    visits: BTreeMap<usize, usize>,
    /// In this lap of the starred figures, the latest last.
    seen_stars: Vec<FigureKey>,
}

/// What the next visit follows from, besides the earlier ones.
#[derive(Clone, Copy)]
pub struct Programme<'a> {
    pub playlist: &'a Playlist,
    pub preferences: &'a ActivePreferences,
    /// The item that is playing.
    pub current: Option<usize>,
    pub share: FigureShare,
}

impl Director {
    pub fn new(laps: Laps) -> Self {
        Self { laps, ..Self::default() }
    }

    /// The first lap shows each scene in turn, and so does every lap of a file or of a few scenes. Otherwise figures
    /// are dealt from all scenes at once.
    pub fn next(&mut self, programme: Programme, seed: Seed, rng: &mut impl Rng) -> Visit {
        let Programme { playlist, preferences, current, share } = programme;
        let is_file = playlist.items[0].origin.is_some();
        let wanted = Laps::wanted(&playlist.items, preferences);
        let wanted = if is_file { share.of(wanted) } else { share.of_items(playlist, wanted) };
        let is_dealt = wanted.len() > FEW_SCENES && !is_file && self.laps.is_past_first();
        let items =
            if is_dealt { wanted } else { vec![self.laps.next(&playlist.items, wanted, current, rng)] };
        self.visit_one_of(&items, programme, seed, rng)
    }

    pub fn visit_one_of(
        &mut self,
        items: &[usize],
        programme: Programme,
        seed: Seed,
        rng: &mut impl Rng,
    ) -> Visit {
        let playlist = programme.playlist;
        let is_own = programme.share.owns(playlist);
        let figures_of = |&index: &usize| {
            let figures = prefer(TourFigure::all_of(playlist, index), &is_own);
            prefer(figures, |figure| self.visits.contains_key(&index) || figure.is(Trait::First))
        };
        let figures: Vec<_> = items.iter().flat_map(figures_of).collect();
        let fallback = figures[0].clone();
        let figure = self.dealer.deal(figures, rng).unwrap_or(fallback);
        self.plan(figure, programme, seed, rng)
    }

    /// A visit of one of the starred figures, which come lap by lap. It is staged like the listed figure that it is.
    pub fn visit_starred<'a>(
        &mut self,
        starred: &[&'a NamedFigure],
        programme: Programme,
        rng: &mut impl Rng,
    ) -> Option<(Visit, &'a NamedFigure)> {
        let last = self.seen_stars.last().copied();
        if starred.iter().all(|star| self.seen_stars.contains(&star.key)) {
            self.seen_stars.clear();
        }
        let unseen: Vec<_> = starred.iter().filter(|star| !self.seen_stars.contains(&star.key)).collect();
        let weight = |star: &&&NamedFigure| u32::from(Some(star.key) != last || unseen.len() == 1);
        let star = **unseen.choose_weighted(rng, weight).ok()?;
        self.seen_stars.push(star.key);

        let scene = star.item.scene;
        let playlist =
            &Playlist { items: vec![scene.into()], motion: programme.playlist.motion, ..Playlist::default() };
        let figures = SceneFigures::of(scene);
        let settings = figures.unattended(&star.item.settings).clone();
        let listed = figures.listed(&settings).cloned();
        let mut figure = listed.unwrap_or_else(|| TourFigure::varied(playlist, 0));
        figure.traits.retain(|&other| other != Trait::Fresh);
        (figure.settings, figure.title) = (Some(settings), star.item.title.clone());
        let mut visit = self.plan(figure, Programme { playlist, ..programme }, star.seed, rng);
        visit.item.palette.clone_from(&star.item.palette);
        Some((visit, star))
    }

    fn plan(&mut self, figure: TourFigure, programme: Programme, seed: Seed, rng: &mut impl Rng) -> Visit {
        let Programme { playlist, preferences, .. } = programme;
        let earlier_visits = self.visits.get(&figure.item_index).copied().unwrap_or(0);
        self.visits.insert(figure.item_index, earlier_visits + 1);
        let lap = self.laps.first_variation() + earlier_visits;

        let mut item = playlist.items[figure.item_index].clone();
        let given = playlist.config(&item, seed, None).settings;
        let last = self.dealer.last();
        let may_choose =
            |setting: &dyn AnySetting| item.scene.lists(setting) && given.get(setting.label().name).is_none();
        let is_listed = figure.settings.is_some();
        let has_motion = given.motion().is_on();
        let [chooses_shot, chooses_opening] = [&Shot::SETTING as &dyn AnySetting, &Opening::SETTING]
            .map(|setting| is_listed && has_motion && may_choose(setting));
        let may_hurry = chooses_opening && earlier_visits > 0;

        let is_possible = |staging: &&Staging| match staging {
            Staging::Whole => true,
            // The opening scene is never left for a dive.
            Staging::Dive => {
                last.is_some()
                    && !preferences.is_calm()
                    && (chooses_shot || given.get(Shot::SETTING.name()).is_none())
            }
            Staging::Pull => chooses_shot && may_hurry,
            _ => chooses_shot,
        };
        let stagings: Vec<_> = figure.stagings.iter().filter(is_possible).collect();
        let staging = stagings.choose(rng).map_or(Staging::Whole, |&&staging| staging);
        let entrance = Entrance { figure: &figure, staging, may_hurry, is_calm: preferences.is_calm() };
        let (starts_finished, transition) = entrance.after(last.filter(|_| is_listed && has_motion), rng);

        if let Some(settings) = figure.settings.clone() {
            item.settings = if figure.is(Trait::Fresh) { invented(&item, settings, seed) } else { settings };
            item.title.clone_from(&figure.title);
            item.palette = palette(&figure, last, lap == 0 && figure.is(Trait::First), rng);
        }
        if chooses_shot {
            item.settings = item.settings.with(&Shot::SETTING, staging.shot().word());
        }
        if may_hurry {
            item.settings = item.settings.with(&Opening::SETTING, "brisk");
        }
        let cause = (!is_listed).then_some(VariationCause::Tour(lap));
        Visit { figure, item, cause, staging, starts_finished, transition }
    }
}

/// The settings with a figure that the scene has made up.
fn invented(item: &PlaylistItem, settings: Settings, seed: Seed) -> Settings {
    let mut variation = Variation { rng: seed.stream("variation"), cause: VariationCause::NewSeed, settings };
    (item.scene.invent)(&mut variation);
    variation.settings
}

/// One of the figure's palettes, most likely warm after cool and cool after warm.
fn palette(
    figure: &TourFigure,
    last: Option<&PastVisit>,
    is_best_known: bool,
    rng: &mut impl Rng,
) -> Option<Arc<Palette>> {
    const OTHER_WARMTH: f64 = 12.0;

    let palettes: Vec<_> = figure.palettes.iter().filter_map(|name| Palette::named(name)).collect();
    let weight = |palette: &Arc<Palette>| match last {
        Some(last) if last.is_warm != palette.is_warm() => OTHER_WARMTH,
        _ => 1.0,
    };
    if is_best_known { palettes.first() } else { palettes.choose_weighted(rng, weight).ok() }.cloned()
}

/// How a figure can come in.
struct Entrance<'a> {
    figure: &'a TourFigure,
    staging: Staging,
    may_hurry: bool,
    is_calm: bool,
}

impl Entrance<'_> {
    /// Whether it starts finished, and the transition.
    fn after(self, last: Option<&PastVisit>, rng: &mut impl Rng) -> (bool, Transition) {
        const FINISHED_CHANCE: f64 = 0.55;
        const DIVE_CHANCE: f64 = 0.45;
        const POINTS_CHANCE: f64 = 0.8;

        let is_pull = self.staging == Staging::Pull;
        let Some(last) = last else { return (is_pull, Transition::CrossFade) };
        let may_start_finished = self.may_hurry && self.staging != Staging::Spread;
        let has_shape = self.figure.is(Trait::OpensOnShape);
        let are_whole_curves =
            last.ends_whole && last.figure.is(Trait::Curve) && self.figure.is(Trait::Curve) && !is_pull;
        if are_whole_curves && (may_start_finished || has_shape) {
            return (may_start_finished, Transition::Unbend);
        }
        let starts_finished = is_pull || may_start_finished && rng.random_bool(FINISHED_CHANCE);
        let has_figure = starts_finished || has_shape;
        let transition = match () {
            () if has_figure && !last.ends_whole && !self.is_calm && rng.random_bool(DIVE_CHANCE) => {
                Transition::Dive
            }
            () if has_figure && rng.random_bool(POINTS_CHANCE) => Transition::Points,
            () => Transition::CrossFade,
        };
        (starts_finished, transition)
    }
}
