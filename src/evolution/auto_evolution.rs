//! Evolution with nobody voting: the measure of interest judges, on a population of its own.

use std::collections::HashMap;

use bevy::math::DVec2;

use super::{
    curve_grid::{self, GridCurve, MeasuredCurve},
    settings::{self, EvolutionSettings},
};
use crate::{
    draw::camera::smooth_framing::SmoothFraming,
    fractals::{
        curve::{Curve, Reverse},
        evolution::{
            BreedingRates, Genes, Individual, PopulationShape,
            change::{Evolution, EvolutionChange, Vote},
        },
        families::{flat_score, morph},
        geometry::{Bounds, ease},
        path_hash::PathHash,
        splitting::Splitting,
    },
    show::stage::Stage,
};

/// A generation is shown, then its less fit half dims, and then those morph into the children.
pub const GENERATION_SECONDS: f64 = 7.0;
const SELECTING: std::ops::Range<f64> = 2.2..3.2;
const BREEDING: std::ops::Range<f64> = 3.8..7.0;
/// By then an island has converged, and a new one is founded.
const GENERATIONS_PER_RUN: u64 = 8;
const MAX_SHOWN: usize = 12;
const LOSERS_LIGHT: f64 = 0.16;
/// The measure always prefers the same, so without this much change all would soon look alike.
const DEFAULT_MUTATION: f64 = 0.8;

pub struct AutoEvolution {
    runs: EvolutionRuns,
    cells: Vec<CellCache>,
}

/// What one cell keeps from frame to frame, since most angles stay for seconds.
#[derive(Clone, Default)]
struct CellCache {
    smooth_framing: SmoothFraming,
    measured: Option<(Vec<f64>, Bounds)>,
    shown: Option<(Vec<f64>, MeasuredCurve)>,
}

impl CellCache {
    fn measured_curve(&mut self, degrees: Vec<f64>) -> MeasuredCurve {
        self.shown.take_if(|(shown, _)| *shown != degrees);
        let make = || {
            let measured_curve = MeasuredCurve::new(Curve::of(&degrees, Reverse::None));
            (degrees, measured_curve)
        };
        self.shown.get_or_insert_with(make).1.clone()
    }

    fn frame(&mut self, time: f64, mut degrees_at: impl FnMut(f64) -> Vec<f64>) -> Bounds {
        const BOUNDS_POINTS: f64 = 500.0;

        self.smooth_framing.frame(time, |time| {
            let degrees = degrees_at(time);
            self.measured.take_if(|(measured, _)| *measured != degrees);
            let measure = || {
                let curve = Curve::of(&degrees, Reverse::None);
                (degrees, Bounds::around(curve.sample(curve.first(), BOUNDS_POINTS)))
            };
            self.measured.get_or_insert_with(measure).1
        })
    }
}

/// An endless series of short evolutions, worked out as far as they are needed.
struct EvolutionRuns {
    hash: PathHash,
    shape: PopulationShape,
    rates: BreedingRates,
    begun: HashMap<u64, EvolutionRun>,
}

struct EvolutionRun {
    evolution: Evolution,
    /// The individual in each cell, by generation.
    shown: Vec<Vec<Individual>>,
    scores: HashMap<Genes, f64>,
}

impl EvolutionRun {
    fn advance(&mut self) {
        for _ in 0..self.evolution.population.progress().1 {
            let pair = self.evolution.population.next_pair();
            let scores = pair.map(|monster| {
                *self
                    .scores
                    .entry(monster.genes.clone())
                    .or_insert_with(|| flat_score(&monster.genes.angles(), Reverse::None))
            });
            let vote = Vote {
                pair: pair.map(|monster| monster.id),
                choice: Some(pair[usize::from(scores[1] > scores[0])].id),
            };
            _ = self.evolution.apply(&EvolutionChange::CastVote(vote));
        }
        _ = self.evolution.apply(&EvolutionChange::Breed(self.evolution.population.generation));

        // Survivors keep their cells, and the others go to whoever is left.
        let before = &self.shown[self.shown.len() - 1];
        let island = &self.evolution.population.islands[0];
        let is_survivor_of = |survivor: &Individual, to: &Individual| survivor.parents == [to.id];
        let mut others =
            island.iter().filter(|monster| !before.iter().any(|shown| is_survivor_of(monster, shown)));
        let next = before.iter().filter_map(|shown| {
            island.iter().find(|survivor| is_survivor_of(survivor, shown)).or_else(|| others.next())
        });
        self.shown.push(next.cloned().collect());
    }
}

impl EvolutionRuns {
    fn monster(&mut self, generation: u64, cell: usize) -> &Individual {
        let number = generation / GENERATIONS_PER_RUN;
        let generation = (generation % GENERATIONS_PER_RUN) as usize;
        self.begun.retain(|begun, _| begun.abs_diff(number) <= 1);
        let run = self.begun.entry(number).or_insert_with(|| {
            let evolution = Evolution::start(self.hash.child(number).0, &self.shape, self.rates);
            let shown = vec![evolution.population.islands[0].clone()];
            EvolutionRun { evolution, shown, scores: HashMap::new() }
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
        if through(SELECTING) <= 0.0 {
            return (now.genes.angles().degrees().to_vec(), 1.0);
        }
        let next = self.monster(generation + 1, cell);
        let survives = next.parents == [now.id] && !(generation + 1).is_multiple_of(GENERATIONS_PER_RUN);
        let dimming = if survives { 0.0 } else { ease(through(SELECTING)) * (1.0 - ease(through(BREEDING))) };
        let degrees = morph(&now.genes.angles(), &next.genes.angles(), through(BREEDING));
        (degrees, LOSERS_LIGHT.powf(dimming))
    }
}

impl AutoEvolution {
    pub fn new(hash: PathHash, settings: &EvolutionSettings) -> Self {
        let PopulationShape { lengths, size } = settings.shape(PopulationShape { lengths: 4..=4, size: 8 });
        // Only the first island is shown, and only its neighbour can affect it soon.
        let shape = PopulationShape {
            lengths: *lengths.start()..=(lengths.start() + 1).min(*lengths.end()),
            size: size.min(MAX_SHOWN),
        };
        let cells = vec![CellCache::default(); shape.size];
        Self {
            runs: EvolutionRuns {
                hash,
                shape,
                rates: settings
                    .rates(BreedingRates { mutation: DEFAULT_MUTATION, ..BreedingRates::default() }),
                begun: HashMap::new(),
            },
            cells,
        }
    }

    pub fn show(&mut self, stage: &mut Stage) {
        /// The cells have margins of their own, so the grid may reach into the stage's.
        const WIDENING: f64 = 1.06;

        let time = stage.time();
        let size = stage.lens().size;
        let area = Bounds::centred(size / size.y * DVec2::new(WIDENING, 1.0));
        stage.frame(area);
        let phase = match time % GENERATION_SECONDS {
            seconds if SELECTING.start > seconds => "the measure of interest votes",
            seconds if BREEDING.start > seconds => "the fitter half survives",
            _ => "children take the others' places",
        };
        stage.caption(format!(
            "generation {}: {phase}",
            (time / GENERATION_SECONDS) as u64 % GENERATIONS_PER_RUN + 1
        ));
        settings::report(stage, &self.runs.shape, &self.runs.rates);

        let areas = curve_grid::cells(area, self.cells.len());
        let grid_curves = (self.cells.iter_mut().zip(areas).enumerate()).map(|(index, (cache, cell))| {
            let bounds = cache.frame(time, |time| self.runs.at(time, index).0);
            let (degrees, light) = self.runs.at(time, index);
            GridCurve { measured_curve: cache.measured_curve(degrees), bounds, cell, light: light as f32 }
        });
        stage.display_list().set_density(time, curve_grid::content(grid_curves));
    }
}
