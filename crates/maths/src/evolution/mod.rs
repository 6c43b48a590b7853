//! A genetic algorithm over angle lists, with votes as its fitness.
//!
//! ```text
//! start ─► vote ─► select ─► cross ─► mutate ─► exchange ─┐
//!           ▲                                             │
//!           └─────────────────────────────────────────────┘
//! ```
//!
//! There is one island for each length of list. The field names here are those of the saved file.

mod breeding;
pub mod change;
#[cfg(test)]
mod tests;

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
};

use rand::{Rng, RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::Angles;

pub const MAX_GENES: usize = 32;
pub const MAX_ISLAND: usize = 100;
pub const MAX_ANGLE: i16 = 180;
/// Generations of ancestors that are remembered.
pub const REMEMBERED_GENERATIONS: usize = 4;

/// Whole angles, in degrees.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Genes(pub Vec<i16>);

impl Genes {
    /// `None` unless the angles could have been bred.
    pub fn of(angles: &Angles) -> Option<Self> {
        let genes = Self(angles.degrees().iter().map(|&degrees| degrees as i16).collect());
        (genes.are_valid() && genes.angles() == *angles).then_some(genes)
    }

    pub fn angles(&self) -> Angles {
        Angles::new(self.0.iter().copied().map(f64::from)).expect("genes are checked where they enter")
    }

    pub fn are_valid(&self) -> bool {
        (1..=MAX_GENES).contains(&self.0.len())
            && self.0.iter().all(|gene| (-MAX_ANGLE..=MAX_ANGLE).contains(gene))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct IndividualId(u64);

/// Where one gene came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GeneOrigin {
    Start,
    First,
    Second,
    Mutation,
    Exchange,
    Edit,
}

/// A move between islands: the gene that was taken or given up, and where in the list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Migration {
    pub from_length: usize,
    pub position: usize,
    pub gene: i16,
}

/// One angle list in one generation. A survivor is a new record with its earlier self as only parent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Individual {
    pub id: IndividualId,
    pub genes: Genes,
    pub sources: Vec<GeneOrigin>,
    pub parents: Vec<IndividualId>,
    pub migration: Option<Migration>,
    pub fitness: u32,
    /// How often it has been shown in a pair.
    pub seen: u32,
}

/// The non-zero multiples of `step` up to `range` either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct GenePool {
    pub range: i16,
    pub step: i16,
}

impl GenePool {
    fn draw(self, rng: &mut impl Rng) -> i16 {
        self.step * rng.random_range(1..=self.range / self.step) * if rng.random() { 1 } else { -1 }
    }

    pub fn is_valid(self) -> bool {
        (1..=self.range).contains(&self.step) && self.range <= MAX_ANGLE
    }
}

/// The settings that can change without touching the population.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct BreedingRates {
    pub mutation: f64,
    pub exchange: bool,
    pub start: GenePool,
    pub mutant: GenePool,
}

impl Default for BreedingRates {
    fn default() -> Self {
        Self {
            mutation: 0.25,
            exchange: true,
            start: GenePool { range: 75, step: 15 },
            mutant: GenePool { range: 89, step: 1 },
        }
    }
}

/// The lengths that have an island, and the size of each, which is a multiple of 4.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PopulationShape {
    pub lengths: RangeInclusive<usize>,
    pub size: usize,
}

impl Default for PopulationShape {
    /// Twelve votes to a generation, so that five minutes see a dozen generations.
    fn default() -> Self {
        Self { lengths: 4..=5, size: 12 }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Population {
    seed: u64,
    next_id: u64,
    /// Counted from 1.
    pub generation: u64,
    /// By increasing length of list.
    pub islands: Vec<Vec<Individual>>,
    ancestors: Vec<Individual>,
}

impl Population {
    pub fn start(seed: u64, shape: &PopulationShape, rates: &BreedingRates) -> Self {
        let mut population =
            Self { seed, next_id: 0, generation: 1, islands: Vec::new(), ancestors: Vec::new() };
        population.reshape(shape, rates);
        population
    }

    pub fn shape(&self) -> PopulationShape {
        let length = |island: Option<&Vec<Individual>>| {
            island.and_then(|island| island.first()).map_or(0, |monster| monster.genes.0.len())
        };
        PopulationShape {
            lengths: length(self.islands.first())..=length(self.islands.last()),
            size: self.islands.first().map_or(0, Vec::len),
        }
    }

    pub fn members(&self) -> impl Iterator<Item = &Individual> {
        self.islands.iter().flatten()
    }

    /// A member or a remembered ancestor.
    pub fn find(&self, id: IndividualId) -> Option<&Individual> {
        self.members().chain(&self.ancestors).find(|monster| monster.id == id)
    }

    /// The same state always makes the same choices, so a change can be replayed on another copy.
    fn rng(&self, purpose: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed ^ self.next_id.rotate_left(32));
        rng.set_stream(purpose);
        rng
    }

    /// The pairs shown in this generation, and how many it takes to see everyone once.
    pub fn progress(&self) -> (u64, u64) {
        (
            self.members().map(|monster| u64::from(monster.seen)).sum::<u64>() / 2,
            self.members().count() as u64 / 2,
        )
    }

    /// Two members of one island, from among those who have been seen least.
    pub fn next_pair(&self) -> [&Individual; 2] {
        let rng = &mut self.rng(1 + self.progress().0);
        let mut pairs: Vec<_> = (self.islands.iter())
            .map(|island| {
                let mut members: Vec<_> = island.iter().collect();
                members.shuffle(rng);
                members.sort_by_key(|monster| monster.seen);
                // A choice between twins is no choice, so avoid one where the order allows.
                let rival = members[1..]
                    .iter()
                    .find(|rival| rival.seen == members[1].seen && rival.genes != members[0].genes);
                [members[0], rival.unwrap_or(&members[1])]
            })
            .collect();
        pairs.shuffle(rng);
        pairs.sort_by_key(|pair| pair.map(|monster| monster.seen));
        pairs[0]
    }

    /// Drops the ancestors that no parents tree can reach, which keeps the whole bounded.
    fn prune_ancestors(&mut self) {
        let by_id: BTreeMap<_, _> = self.ancestors.iter().map(|ancestor| (ancestor.id, ancestor)).collect();
        let mut wanted = BTreeSet::<IndividualId>::new();
        let mut parents: BTreeSet<IndividualId> =
            self.members().flat_map(|monster| monster.parents.clone()).collect();
        for _ in 0..REMEMBERED_GENERATIONS {
            wanted.extend(&parents);
            parents = parents
                .iter()
                .filter_map(|id| by_id.get(id))
                .flat_map(|parent| parent.parents.clone())
                .collect();
        }
        self.ancestors.retain(|ancestor| wanted.contains(&ancestor.id));
    }

    /// Whether everything that the operators rely on holds, as it may not in an edited file.
    pub fn is_valid(&self) -> bool {
        let PopulationShape { lengths, size } = self.shape();
        let is_sound = |monster: &Individual| {
            monster.genes.are_valid()
                && monster.sources.len() == monster.genes.0.len()
                && monster.parents.len() <= 2
                && monster.id.0 < self.next_id
        };
        let is_island = |(length, island): (usize, &Vec<Individual>)| {
            island.len() == size && island.iter().all(|monster| monster.genes.0.len() == length)
        };
        let ids: BTreeSet<_> = self.members().chain(&self.ancestors).map(|monster| monster.id).collect();
        (4..=MAX_ISLAND).contains(&size)
            && size.is_multiple_of(4)
            && self.next_id.max(self.generation) < u64::MAX / 2
            && lengths.clone().count() == self.islands.len()
            && lengths.zip(&self.islands).all(is_island)
            && self.members().chain(&self.ancestors).all(is_sound)
            && ids.len() == self.members().count() + self.ancestors.len()
    }
}
