//! Evolution with nobody voting: the measure of interest judges, on a population of its own.

use std::collections::HashMap;

use fiddlehead::{
    Curve,
    maths::{
        BreedingRates, Evolution, EvolutionChange, Genes, Individual, PathHash, PopulationShape, Reverse,
        Splitting, Vote, families::morph,
    },
    prelude::*,
};

use super::{
    curve_grid::{self, GridCurve, MeasuredCurve},
    judging::{Contender, is_spiral, rank_with_novelty},
    settings::{self, EvolutionSettings},
};

/// A generation is shown, then its less fit half dims, and then those morph into the children.
const GENERATION_SECONDS: f64 = 7.0;
const SELECTING: std::ops::Range<f64> = 2.2..3.2;
const BREEDING: std::ops::Range<f64> = 3.8..7.0;
/// By then an island has converged, and a new one is founded.
const GENERATIONS_PER_RUN: u64 = 8;
const MAX_SHOWN: usize = 12;
const LOSERS_LIGHT: f64 = 0.16;
/// The measure always prefers the same, so without this much change all would soon look alike.
const DEFAULT_MUTATION: f64 = 0.8;

/// A visit of the tour has so many generations. With motion, a winner is shown large after as many.
const GENERATIONS_PER_VISIT: f64 = 4.0;
/// The seconds into a generation at which it is whole and no figure has dimmed yet.
const WHOLE_AT: f64 = 1.5;
/// With motion, evolution runs this much faster, and stops for the winner.
const LIVELY_PACE: f64 = 1.3;
const WINNER_SECONDS: f64 = 9.0;
const ENLARGING_SECONDS: f64 = 2.2;

/// What decides who survives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Judge {
    Interest,
    InterestAndNovelty,
}

/// What becomes of a newborn spiral.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spirals {
    Kept,
    Mutated,
}

impl Spirals {
    fn treat(self, evolution: &mut Evolution, rates: BreedingRates) {
        if self == Self::Mutated {
            evolution.population.mutate_until(rates.mutant, |genes| !is_spiral(&Curve::new(&genes.angles())));
        }
    }
}

/// The time of the evolution at a show time, and how far the winner has taken over the stage, from 0 to 1.
fn evolution_time(motion: Motion, time: f64) -> (f64, f64) {
    const EVOLVING_SECONDS: f64 = GENERATIONS_PER_VISIT * GENERATION_SECONDS / LIVELY_PACE;

    if !motion.is_on() {
        return (time, 0.0);
    }
    let rounds = (time / (EVOLVING_SECONDS + WINNER_SECONDS)).floor();
    let within = time - rounds * (EVOLVING_SECONDS + WINNER_SECONDS);
    let held = (within - winner_shown_at()).clamp(0.0, WINNER_SECONDS);
    let enlarged = ease(held.min(WINNER_SECONDS - held) / ENLARGING_SECONDS);
    ((rounds * EVOLVING_SECONDS + within - held) * LIVELY_PACE, enlarged)
}

/// The winner is of the last generation of each round.
fn winner_shown_at() -> f64 {
    ((GENERATIONS_PER_VISIT - 1.0) * GENERATION_SECONDS + WHOLE_AT) / LIVELY_PACE
}

pub struct AutoEvolution {
    motion: Motion,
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
    judge: Judge,
    spirals: Spirals,
    begun: HashMap<u64, EvolutionRun>,
}

struct EvolutionRun {
    evolution: Evolution,
    /// The individual in each cell, by generation.
    shown: Vec<Vec<Individual>>,
    measured: HashMap<Genes, Contender>,
}

fn measure(measured: &mut HashMap<Genes, Contender>, monster: &Individual) -> Contender {
    *measured
        .entry(monster.genes.clone())
        .or_insert_with(|| Contender::new(&Curve::new(&monster.genes.angles())))
}

impl EvolutionRun {
    fn rank_with_novelty(&mut self) {
        for island in &mut self.evolution.population.islands {
            let figures: Vec<_> = island.iter().map(|monster| measure(&mut self.measured, monster)).collect();
            for (fitness, index) in (0..).zip(rank_with_novelty(&figures).into_iter().rev()) {
                island[index].fitness = fitness;
            }
        }
    }

    fn vote_by_interest(&mut self) {
        for _ in 0..self.evolution.population.progress().1 {
            let pair = self.evolution.population.next_pair();
            let scores = pair.map(|monster| measure(&mut self.measured, monster).interest.score());
            let vote = Vote {
                pair: pair.map(|monster| monster.id),
                choice: Some(pair[usize::from(scores[1] > scores[0])].id),
            };
            _ = self.evolution.apply(&EvolutionChange::CastVote(vote));
        }
    }

    fn advance(&mut self, judge: Judge, spirals: Spirals, rates: BreedingRates) {
        match judge {
            Judge::Interest => self.vote_by_interest(),
            Judge::InterestAndNovelty => self.rank_with_novelty(),
        }
        _ = self.evolution.apply(&EvolutionChange::Breed(self.evolution.population.generation));
        spirals.treat(&mut self.evolution, rates);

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
    /// The run that has this generation, and the number of the generation within it.
    fn run_with(&mut self, generation: u64) -> (&mut EvolutionRun, usize) {
        let number = generation / GENERATIONS_PER_RUN;
        let generation = (generation % GENERATIONS_PER_RUN) as usize;
        self.begun.retain(|begun, _| begun.abs_diff(number) <= 1);
        let run = self.begun.entry(number).or_insert_with(|| {
            let mut evolution = Evolution::start(self.hash.child(number).0, &self.shape, self.rates);
            self.spirals.treat(&mut evolution, self.rates);
            let shown = vec![evolution.population.islands[0].clone()];
            EvolutionRun { evolution, shown, measured: HashMap::new() }
        });
        while run.shown.len() <= generation {
            run.advance(self.judge, self.spirals, self.rates);
        }
        (run, generation)
    }

    fn monster(&mut self, generation: u64, cell: usize) -> &Individual {
        let (run, generation) = self.run_with(generation);
        &run.shown[generation][cell]
    }

    /// The cell of the best monster of a generation.
    fn winner(&mut self, generation: u64) -> usize {
        let (EvolutionRun { shown, measured, .. }, generation) = self.run_with(generation);
        let figures: Vec<_> = shown[generation].iter().map(|monster| measure(measured, monster)).collect();
        rank_with_novelty(&figures)[0]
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
    pub fn new(
        hash: PathHash,
        settings: &EvolutionSettings,
        judge: Judge,
        spirals: Spirals,
        motion: Motion,
    ) -> Self {
        let PopulationShape { lengths, size } = settings.shape(PopulationShape { lengths: 4..=4, size: 8 });
        // Only the first island is shown, and only its neighbour can affect it soon.
        let shape = PopulationShape {
            lengths: *lengths.start()..=(lengths.start() + 1).min(*lengths.end()),
            size: size.min(MAX_SHOWN),
        };
        let cells = vec![CellCache::default(); shape.size];
        Self {
            motion,
            runs: EvolutionRuns {
                hash,
                judge,
                spirals,
                shape,
                rates: settings
                    .rates(BreedingRates { mutation: DEFAULT_MUTATION, ..BreedingRates::default() }),
                begun: HashMap::new(),
            },
            cells,
        }
    }

    pub fn timeline(&self) -> Timeline {
        const SECONDS_AFTER_WHOLE: f64 = 0.5;

        if self.motion.is_on() {
            let shown_at = winner_shown_at();
            return Timeline::moving(
                shown_at + ENLARGING_SECONDS,
                shown_at + WINNER_SECONDS - ENLARGING_SECONDS,
            );
        }
        let whole_at = GENERATIONS_PER_VISIT * GENERATION_SECONDS + WHOLE_AT;
        Timeline::moving(whole_at, whole_at + SECONDS_AFTER_WHOLE)
    }

    pub fn show(&mut self, stage: &mut Stage) {
        /// The cells have margins of their own, so the grid may reach into the stage's.
        const WIDENING: f64 = 1.06;
        const OTHERS_FADE_SPEED: f64 = 1.6;

        let (time, enlarged) = evolution_time(self.motion, stage.time());
        let generation = (time / GENERATION_SECONDS) as u64;
        stage.flow_colours(self.motion.strength());
        stage.keep_changing();
        let size = stage.size();
        let area = Bounds::centred(size / size.y * DVec2::new(WIDENING, 1.0));
        let phase = match time % GENERATION_SECONDS {
            _ if enlarged > 0.0 => "the winner",
            seconds if SELECTING.start > seconds => "the measure of interest votes",
            seconds if BREEDING.start > seconds => "the fitter half survives",
            _ => "children take the others' places",
        };
        stage.caption(format!("generation {}: {phase}", generation % GENERATIONS_PER_RUN + 1));
        settings::report(stage, &self.runs.shape, &self.runs.rates);

        let areas = curve_grid::cells(area, self.cells.len());
        let winner = (enlarged > 0.0).then(|| self.runs.winner(generation));
        let others_presence = 1.0 - ease(enlarged * OTHERS_FADE_SPEED);
        let grid_curves =
            (self.cells.iter_mut().zip(areas).enumerate()).filter_map(|(index, (cache, cell))| {
                let (cell, presence) = if winner == Some(index) {
                    (
                        Bounds {
                            min: cell.min.lerp(area.min, enlarged),
                            max: cell.max.lerp(area.max, enlarged),
                        },
                        1.0,
                    )
                } else {
                    (cell, Some(others_presence as f32).filter(|&presence| presence > 0.0)?)
                };
                let bounds = cache.frame(time, |time| self.runs.at(time, index).0);
                let (degrees, light) = self.runs.at(time, index);
                let measured_curve = cache.measured_curve(degrees);
                Some(GridCurve {
                    measured_curve,
                    bounds,
                    cell,
                    light: light as f32 * presence.powi(2),
                    presence,
                })
            });
        let figure = Figure::new(stage.time().to_bits(), curve_grid::limits(grid_curves));
        stage.framed(area).draw(figure);
    }
}
