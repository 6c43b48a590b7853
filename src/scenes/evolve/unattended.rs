//! Evolution with nobody voting: the measure of interest judges, on a population of its own.

use std::collections::HashMap;

use bevy::math::DVec2;

use super::{
    exhibit::{self, Exhibit, Specimen},
    wishes::{self, Wishes},
};
use crate::{
    draw::smooth_framing::SmoothFraming,
    fractals::{
        curve::{Curve, Reverse},
        evolution::{
            Genes, Monster, Rates, Shape,
            change::{Ballot, Change, Evolution},
        },
        families::{flat_score, morph},
        geometry::{Bounds, ease},
        key::Key,
        splitting::Splitting,
    },
    show::stage::Stage,
};

/// A generation is looked at, then judged, and then its losers turn into the children.
pub const GENERATION_SECONDS: f64 = 7.0;
const JUDGING: std::ops::Range<f64> = 2.2..3.2;
const BREEDING: std::ops::Range<f64> = 3.8..7.0;
/// By then an island has converged, and a new one is founded.
const GENERATIONS_PER_RUN: u64 = 8;
const MAX_SHOWN: usize = 12;
const LOSERS_LIGHT: f64 = 0.16;
/// The measure always prefers the same, so without this much change all would soon look alike.
const MUTATION: f64 = 0.8;

pub struct Unattended {
    runs: Runs,
    cells: Vec<CellCache>,
}

/// What one cell keeps from frame to frame, since most angles stay for seconds.
#[derive(Clone, Default)]
struct CellCache {
    smooth_framing: SmoothFraming,
    measured: Option<(Vec<f64>, Bounds)>,
    shown: Option<(Vec<f64>, Specimen)>,
}

impl CellCache {
    fn specimen(&mut self, degrees: Vec<f64>) -> Specimen {
        self.shown.take_if(|(shown, _)| *shown != degrees);
        let make = || {
            let specimen = Specimen::new(Curve::of(&degrees, Reverse::None));
            (degrees, specimen)
        };
        self.shown.get_or_insert_with(make).1.clone()
    }

    fn frame(&mut self, time: f64, mut degrees_at: impl FnMut(f64) -> Vec<f64>) -> Bounds {
        self.smooth_framing.frame(time, |time| {
            let degrees = degrees_at(time);
            self.measured.take_if(|(measured, _)| *measured != degrees);
            let measure = || {
                let curve = Curve::of(&degrees, Reverse::None);
                (degrees, Bounds::around(curve.sample(curve.first(), 500.0)))
            };
            self.measured.get_or_insert_with(measure).1
        })
    }
}

/// An endless series of short evolutions, worked out as far as they are needed.
struct Runs {
    key: Key,
    shape: Shape,
    rates: Rates,
    begun: HashMap<u64, Run>,
}

struct Run {
    evolution: Evolution,
    /// Who stands in each cell, by generation.
    shown: Vec<Vec<Monster>>,
    scores: HashMap<Genes, f64>,
}

impl Run {
    fn advance(&mut self) {
        for _ in 0..self.evolution.population.progress().1 {
            let pair = self.evolution.population.deal();
            let scores = pair.map(|monster| {
                *self
                    .scores
                    .entry(monster.genes.clone())
                    .or_insert_with(|| flat_score(&monster.genes.angles(), Reverse::None))
            });
            let ballot = Ballot {
                pair: pair.map(|monster| monster.id),
                choice: Some(pair[usize::from(scores[1] > scores[0])].id),
            };
            _ = self.evolution.apply(&Change::Cast(ballot));
        }
        _ = self.evolution.apply(&Change::Breed(self.evolution.population.generation));

        // Survivors keep their cells, and the others go to whoever is left.
        let before = &self.shown[self.shown.len() - 1];
        let island = &self.evolution.population.islands[0];
        let is_heir = |heir: &Monster, to: &Monster| heir.parents == [to.id];
        let mut others = island.iter().filter(|monster| !before.iter().any(|shown| is_heir(monster, shown)));
        let next = before
            .iter()
            .filter_map(|shown| island.iter().find(|heir| is_heir(heir, shown)).or_else(|| others.next()));
        self.shown.push(next.cloned().collect());
    }
}

impl Runs {
    fn monster(&mut self, generation: u64, cell: usize) -> &Monster {
        let number = generation / GENERATIONS_PER_RUN;
        let generation = (generation % GENERATIONS_PER_RUN) as usize;
        self.begun.retain(|begun, _| begun.abs_diff(number) <= 1);
        let run = self.begun.entry(number).or_insert_with(|| {
            let evolution = Evolution::start(self.key.child(number).0, &self.shape, self.rates);
            let shown = vec![evolution.population.islands[0].clone()];
            Run { evolution, shown, scores: HashMap::new() }
        });
        while run.shown.len() <= generation {
            run.advance();
        }
        &run.shown[generation][cell]
    }

    /// The angles in a cell, and its light.
    fn at(&mut self, time: f64, cell: usize) -> (Vec<f64>, f64) {
        let generation = (time / GENERATION_SECONDS) as u64;
        let seconds = time % GENERATION_SECONDS;
        let through = |phase: std::ops::Range<f64>| (seconds - phase.start) / (phase.end - phase.start);
        let now = self.monster(generation, cell).clone();
        if through(JUDGING) <= 0.0 {
            return (now.genes.angles().degrees().to_vec(), 1.0);
        }
        let next = self.monster(generation + 1, cell);
        let survives = next.parents == [now.id] && !(generation + 1).is_multiple_of(GENERATIONS_PER_RUN);
        let gloom = if survives { 0.0 } else { ease(through(JUDGING)) * (1.0 - ease(through(BREEDING))) };
        let degrees = morph(&now.genes.angles(), &next.genes.angles(), through(BREEDING));
        (degrees, LOSERS_LIGHT.powf(gloom))
    }
}

impl Unattended {
    pub fn new(key: Key, wishes: &Wishes) -> Self {
        let Shape { lengths, size } = wishes.shape(Shape { lengths: 4..=4, size: 8 });
        // Only the first island is shown, and only its neighbour can affect it soon.
        let shape = Shape {
            lengths: *lengths.start()..=(lengths.start() + 1).min(*lengths.end()),
            size: size.min(MAX_SHOWN),
        };
        let cells = vec![CellCache::default(); shape.size];
        Self {
            runs: Runs {
                key,
                shape,
                rates: wishes.rates(Rates { mutation: MUTATION, ..Rates::default() }),
                begun: HashMap::new(),
            },
            cells,
        }
    }

    pub fn show(&mut self, stage: &mut Stage) {
        let time = stage.time();
        let size = stage.lens().size;
        let area = Bounds::centred(size / size.y * DVec2::new(1.06, 1.0));
        stage.frame(area);
        let phase = match time % GENERATION_SECONDS {
            seconds if JUDGING.start > seconds => "the measure of interest votes",
            seconds if BREEDING.start > seconds => "the fitter half survives",
            _ => "children take the others' places",
        };
        stage.caption(format!(
            "generation {}: {phase}",
            (time / GENERATION_SECONDS) as u64 % GENERATIONS_PER_RUN + 1
        ));
        wishes::report(stage, &self.runs.shape, &self.runs.rates);

        let areas = exhibit::cells(area, self.cells.len());
        let exhibits = (self.cells.iter_mut().zip(areas).enumerate()).map(|(index, (cache, cell))| {
            let bounds = cache.frame(time, |time| self.runs.at(time, index).0);
            let (degrees, light) = self.runs.at(time, index);
            Exhibit { specimen: cache.specimen(degrees), bounds, cell, light: light as f32 }
        });
        stage.display_list().set_density(time, exhibit::content(exhibits));
    }
}
