//! Chooses the tour's next figure, by its appeal and by what has been shown before it.

use std::collections::VecDeque;

use fiddlehead_draw::Palette;
use rand::{Rng, RngExt, seq::IndexedRandom};

use super::{
    figures::{TourFigure, Trait},
    taste::Taste,
};

/// No figure comes twice within this time. All times are in show seconds.
const MEMORY_SECONDS: f64 = 1_800.0;
/// Angle lists take at most this share of any stretch of this length.
const ANGLE_LIST_SHARE: f64 = 0.22;
const ANGLE_LIST_STRETCH: f64 = 900.0;
/// What a visit is taken to last before it has begun.
const LONG_VISIT_SECONDS: f64 = 35.0;
/// From one plant in space to the next. There are five, so any sooner they would run out.
const PLANT_INTERVAL: f64 = 370.0;

#[derive(Debug, Clone)]
pub struct PastVisit {
    pub figure: TourFigure,
    pub is_warm: bool,
    pub ends_whole: bool,
    /// In the time of the whole tour.
    start: f64,
    end: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Dealer {
    /// The latest is the first.
    past: VecDeque<PastVisit>,
    /// Until this time of the tour, a first plant in space may come but need not.
    first_plant_due: f64,
}

impl Dealer {
    /// For a tour that has to open differently each time.
    pub fn shuffled(rng: &mut impl Rng) -> Self {
        Self { first_plant_due: rng.random_range(0.0..PLANT_INTERVAL), ..Self::default() }
    }

    /// Whether a figure is neither of the last one's item, nor has been shown lately.
    pub fn is_rested(&self, figure: &TourFigure) -> bool {
        self.broken_rules(figure)[..2] == [false; 2]
    }

    pub fn last(&self) -> Option<&PastVisit> {
        self.past.front()
    }

    fn now(&self) -> f64 {
        self.last().map_or(0.0, |last| last.end)
    }

    pub fn remember(&mut self, figure: TourFigure, palette: &Palette, ends_whole: bool, seconds: f64) {
        /// Visits can be made as short as the user likes.
        const MAX_REMEMBERED: usize = 400;

        let start = self.now();
        self.past.retain(|visit| start - visit.end < MEMORY_SECONDS);
        self.past.truncate(MAX_REMEMBERED);
        self.past.push_front(PastVisit {
            figure,
            is_warm: palette.is_warm(),
            ends_whole,
            start,
            end: start + seconds,
        });
    }

    /// One of the figures that break the fewest rules.
    pub fn deal(
        &self,
        mut figures: Vec<TourFigure>,
        taste: &Taste,
        rng: &mut impl Rng,
    ) -> Option<TourFigure> {
        let broken: Vec<_> = figures.iter().map(|figure| self.broken_rules(figure)).collect();
        let fewest = *broken.iter().min()?;
        let mut broken = broken.into_iter();
        figures.retain(|_| broken.next() == Some(fewest));
        let weight = |figure: &TourFigure| {
            let of_its_scene = figures.iter().filter(|other| other.item_index == figure.item_index);
            figure.share * figure.appeal / of_its_scene.map(|other| other.appeal).sum::<f64>()
                * self.contrast(figure)
                * taste.liking(figure)
        };
        figures.choose_weighted(rng, weight).ok().cloned()
    }

    /// The gravest comes first.
    fn broken_rules(&self, figure: &TourFigure) -> [bool; 4] {
        let now = self.now();
        let is_same = |visit: &PastVisit| figure.name.is_some() && visit.figure.name == figure.name;
        let since = now - ANGLE_LIST_STRETCH;
        let angle_lists = self.past.iter().filter(|visit| visit.figure.is(Trait::AngleList));
        let taken: f64 = angle_lists.map(|visit| (visit.end - visit.start.max(since)).max(0.0)).sum();
        let allowed = ANGLE_LIST_SHARE * (now + LONG_VISIT_SECONDS).min(ANGLE_LIST_STRETCH);
        let last_plant = self.past.iter().find(|visit| visit.figure.is(Trait::PlantInSpace));
        [
            self.last().is_some_and(|last| last.figure.item_index == figure.item_index),
            self.past.iter().any(is_same),
            figure.is(Trait::AngleList) && now > 0.0 && taken + LONG_VISIT_SECONDS > allowed,
            match last_plant {
                Some(plant) => figure.is(Trait::PlantInSpace) != (now - plant.end >= PLANT_INTERVAL),
                None => !figure.is(Trait::PlantInSpace) && now >= self.first_plant_due,
            },
        ]
    }

    /// How much likelier a figure is for what came before it.
    fn contrast(&self, figure: &TourFigure) -> f64 {
        const OTHER_DENSITY: f64 = 4.0;
        const OTHER_DEPTH: f64 = 1.5;
        const OTHER_WARMTH: f64 = 2.0;
        /// One curve can unbend into another.
        const CURVE_AFTER_WHOLE_CURVE: f64 = 25.0;
        /// A scene is held back until so many others have been shown.
        const VISITS_BETWEEN: usize = 6;

        let Some(last) = self.last() else { return 1.0 };
        let differs = |by: Trait| figure.is(by) != last.figure.is(by);
        let palettes = figure.palettes.iter().filter_map(|name| Palette::named(name));
        let factors = [
            (differs(Trait::Dense), OTHER_DENSITY),
            (differs(Trait::Deep), OTHER_DEPTH),
            (palettes.into_iter().any(|palette| palette.is_warm() != last.is_warm), OTHER_WARMTH),
            (
                figure.is(Trait::Curve) && last.figure.is(Trait::Curve) && last.ends_whole,
                CURVE_AFTER_WHOLE_CURVE,
            ),
        ];
        let between = self
            .past
            .iter()
            .take(VISITS_BETWEEN)
            .position(|visit| visit.figure.item_index == figure.item_index);
        let rested = between.map_or(1.0, |between| (between + 1) as f64 / (VISITS_BETWEEN + 1) as f64);
        rested * factors.into_iter().filter(|factor| factor.0).map(|factor| factor.1).product::<f64>()
    }
}
