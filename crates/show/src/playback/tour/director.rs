//! Plans each visit of the tour: its figure, its colours, its opening, its shot, and the transition into it.

use std::{collections::BTreeMap, sync::Arc};

use fiddlehead_draw::Palette;
use fiddlehead_formats::Transition;
use rand::{Rng, RngExt, seq::IndexedRandom};

use super::{
    dealer::{Dealer, PastVisit},
    figures::{Staging, TourFigure, Trait},
    laps::Laps,
    share::prefer,
    stars::StarLaps,
    taste::Taste,
};
use crate::{
    ActivePreferences, AnySetting, FigureShare, Moment, NamedMoment, Opening, Playlist, PlaylistItem, Seed,
    Settings, Shelf, Shot, Variation, VariationCause, gallery::catalogue::SceneFigures,
};

/// Someone who has chosen this few scenes wants to see each of them often.
const FEW_SCENES: usize = 4;

pub struct Visit {
    pub figure: TourFigure,
    /// With the figure's settings and palette.
    pub item: PlaylistItem,
    /// Its index in the playlist, unless it is a star of a scene that is not there.
    pub item_index: Option<usize>,
    pub seed: Seed,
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
    stars: StarLaps,
}

/// What the next visit follows from, besides the earlier ones.
#[derive(Clone, Copy)]
pub struct Programme<'a> {
    pub playlist: &'a Playlist,
    pub preferences: &'a ActivePreferences,
    /// The item that is playing.
    pub current: Option<usize>,
    pub share: FigureShare,
    pub taste: &'a Taste,
}

impl Director {
    pub fn new(laps: Laps) -> Self {
        Self { laps, ..Self::default() }
    }

    pub fn shuffled(rng: &mut impl Rng) -> Self {
        Self { laps: Laps::shuffled(rng), dealer: Dealer::shuffled(rng), ..Self::default() }
    }

    /// The first lap shows each scene in turn, and so does every lap of a file, a list or a few scenes. Otherwise figures
    /// are dealt from all scenes at once.
    pub fn next(&mut self, programme: Programme, seed: Seed, rng: &mut impl Rng) -> Visit {
        let Programme { playlist, current, .. } = programme;
        let wanted = programme.wanted();
        let items = if self.deals(playlist, &wanted) {
            wanted
        } else {
            vec![self.laps.next(&playlist.items, wanted, current, rng)]
        };
        self.visit_one_of(&items, programme, seed, rng)
    }

    fn deals(&self, playlist: &Playlist, wanted: &[usize]) -> bool {
        wanted.len() > FEW_SCENES && !playlist.is_file() && !playlist.is_list && self.laps.is_past_first()
    }

    pub fn visit_one_of(
        &mut self,
        items: &[usize],
        programme: Programme,
        seed: Seed,
        rng: &mut impl Rng,
    ) -> Visit {
        let playlist = programme.playlist;
        if playlist.is_list {
            return Visit::as_it_is(playlist, items[0], seed);
        }
        let is_own = programme.share.owns(playlist);
        let figures_of = |&index: &usize| {
            let allowed =
                prefer(TourFigure::all_of(playlist, index), |figure| programme.taste.allows(figure));
            let figures = prefer(allowed, &is_own);
            prefer(figures, |figure| self.visits.contains_key(&index) || figure.is(Trait::First))
        };
        let figures: Vec<_> = items.iter().flat_map(figures_of).collect();
        let fallback = figures[0].clone();
        let figure = self.dealer.deal(figures, programme.taste, rng).unwrap_or(fallback);
        let item = &playlist.items[figure.item_index];
        self.plan_item(figure, item, programme, seed, rng)
    }

    /// A visit of the next star, in a tour of stars alone.
    pub fn next_star(&mut self, stars: &Shelf, programme: Programme, rng: &mut impl Rng) -> Option<Visit> {
        let Programme { playlist, share, taste, .. } = programme;
        // A screensaver that was asked for one scene plays that scene's stars.
        let has_scenes = playlist.items.iter().any(PlaylistItem::is_plain);
        let is_wanted = |star: &NamedMoment| {
            let is_on_offer = playlist.items.iter().any(|item| item.scene.id == star.moment.config.scene.id);
            (is_on_offer || !has_scenes) && !taste.hides(&star.moment.figure())
        };
        let star = self.stars.next(stars, share, is_wanted, rng)?;
        Some(self.visit_star(&star.moment, starred_figure(&star.moment, playlist), programme, rng))
    }

    /// Now and then, a visit of a star among the figures that are dealt.
    pub fn star_by_chance(
        &mut self,
        stars: &Shelf,
        programme: Programme,
        rng: &mut impl Rng,
    ) -> Option<Visit> {
        const CHANCE: f64 = 0.12;

        let Programme { playlist, share, taste, .. } = programme;
        // A tour with no stars draws no random number for this, and so is the one that `render` makes.
        stars.shelved().next()?;
        let wanted = programme.wanted();
        if !self.deals(playlist, &wanted) || !rng.random_bool(CHANCE) {
            return None;
        }
        let is_wanted = |star: &NamedMoment| {
            wanted.iter().any(|&index| playlist.items[index].scene.id == star.moment.config.scene.id)
                && !taste.hides(&star.moment.figure())
        };
        let star = self.stars.next(stars, share, is_wanted, rng)?;
        let figure = starred_figure(&star.moment, playlist);
        self.dealer.is_rested(&figure).then(|| self.visit_star(&star.moment, figure, programme, rng))
    }

    /// A star that stood still, or has a view of its own, is shown as it was. Any other is staged like the listed
    /// figure that it is.
    fn visit_star(
        &mut self,
        star: &Moment,
        figure: TourFigure,
        programme: Programme,
        rng: &mut impl Rng,
    ) -> Visit {
        let (config, index) = (&star.config, figure.item_index);
        let item_index = Some(index).filter(|&index| index < programme.playlist.items.len());
        let has_own_view = star.viewpoint != Default::default() && star.viewpoint.dive <= star.time;
        let as_it_was = star.time.is_some() && (star.is_paused || has_own_view);
        let item = if as_it_was { star.into() } else { config.scene.into() };
        let playlist =
            &Playlist { items: vec![item], motion: programme.playlist.motion, ..Playlist::default() };
        if as_it_was {
            return Visit { figure, item_index, ..Visit::as_it_is(playlist, 0, config.seed) };
        }
        let mut visit =
            self.plan_item(figure, &playlist.items[0], Programme { playlist, ..programme }, config.seed, rng);
        visit.item.palette = Some(config.palette.clone());
        Visit { item_index, ..visit }
    }

    fn plan_item(
        &mut self,
        figure: TourFigure,
        item: &PlaylistItem,
        programme: Programme,
        seed: Seed,
        rng: &mut impl Rng,
    ) -> Visit {
        let Programme { playlist, preferences, .. } = programme;
        let earlier_visits = self.visits.get(&figure.item_index).copied().unwrap_or(0);
        self.visits.insert(figure.item_index, earlier_visits + 1);
        let lap = self.laps.first_variation() + earlier_visits;

        let mut item = item.clone();
        let given = playlist.config(&item, seed, None).settings;
        let last = self.dealer.last();
        let may_choose = |setting: &dyn AnySetting| {
            item.scene.is_staging(setting.label().name) && given.get(setting.label().name).is_none()
        };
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
            let dealt = palette(&figure, last, lap == 0 && figure.is(Trait::First), rng);
            item.palette = item.palette.or(dealt);
        }
        if chooses_shot {
            item.settings = item.settings.with(&Shot::SETTING, staging.shot().word());
        }
        if may_hurry {
            item.settings = item.settings.with(&Opening::SETTING, "brisk");
        }
        let cause = (!is_listed).then_some(VariationCause::Tour(lap));
        Visit {
            item_index: Some(figure.item_index),
            figure,
            item,
            seed,
            cause,
            staging,
            starts_finished,
            transition,
        }
    }
}

impl Visit {
    /// With nothing varied and nothing staged.
    fn as_it_is(playlist: &Playlist, index: usize, seed: Seed) -> Self {
        let item = playlist.items[index].clone();
        Self {
            figure: TourFigure::varied(playlist, index),
            item_index: Some(index),
            seed: item.kept.as_ref().map_or(seed, |kept| kept.config.seed),
            item,
            cause: None,
            staging: Staging::Whole,
            starts_finished: false,
            transition: Transition::CrossFade,
        }
    }
}

impl Programme<'_> {
    /// The indices of the items that this show may visit.
    fn wanted(self) -> Vec<usize> {
        let Self { playlist, preferences, share, taste, .. } = self;
        let wanted = Laps::wanted(playlist, preferences);
        if playlist.is_file() || playlist.is_list {
            return share.of(wanted);
        }
        let has_figure =
            |&index: &usize| TourFigure::all_of(playlist, index).iter().any(|figure| taste.allows(figure));
        share.of_items(playlist, if taste.hides_any() { prefer(wanted, has_figure) } else { wanted })
    }
}

/// What the tour knows of a star. If the playlist lacks its scene, its index is beyond the last.
fn starred_figure(star: &Moment, playlist: &Playlist) -> TourFigure {
    let config = star.figure();
    let figures = SceneFigures::of(config.scene);
    let settings = figures.unattended(&config.settings).clone();
    let alone = Playlist { items: vec![config.scene.into()], ..Playlist::default() };
    let mut figure = figures.listed(&settings).cloned().unwrap_or_else(|| TourFigure::varied(&alone, 0));
    figure.traits.retain(|&other| other != Trait::Fresh);
    let is_its_scene = |item: &PlaylistItem| item.scene.id == config.scene.id && item.is_plain();
    TourFigure {
        item_index: playlist.items.iter().position(is_its_scene).unwrap_or(playlist.items.len()),
        name: Some(figures.tour_name(&config)),
        settings: Some(settings),
        title: config.title,
        ..figure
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
        const MIN_SECONDS: f64 = 4.0;

        let is_pull = self.staging == Staging::Pull;
        let Some(last) = last else { return (is_pull, Transition::CrossFade) };
        let would_flash_by =
            self.staging == Staging::Whole && self.figure.seconds.is_some_and(|stay| stay < MIN_SECONDS);
        let may_start_finished = self.may_hurry && self.staging != Staging::Spread && !would_flash_by;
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
