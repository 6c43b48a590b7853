//! The operators that make one population from another.

use std::cmp::Reverse;

use rand::{Rng, RngExt, seq::SliceRandom};

use super::{GeneOrigin, GenePool, IndividualId, Migration, Population};
use crate::{BreedingRates, Genes, Individual, PopulationShape};

impl Individual {
    fn mutate(&mut self, pool: GenePool, rng: &mut impl Rng) {
        let position = rng.random_range(0..self.sources.len());
        self.genes.0[position] = pool.draw(rng);
        self.sources[position] = GeneOrigin::Mutation;
    }
}

impl Population {
    fn new_individual(
        &mut self,
        genes: impl Iterator<Item = (i16, GeneOrigin)>,
        parents: Vec<IndividualId>,
    ) -> Individual {
        let (genes, sources) = genes.unzip();
        self.next_id += 1;
        Individual {
            id: IndividualId(self.next_id - 1),
            genes: Genes(genes),
            sources,
            parents,
            migration: None,
            fitness: 0,
            seen: 0,
        }
    }

    fn copy(&mut self, parent: &Individual) -> Individual {
        self.new_individual(parent.genes.0.iter().map(|&gene| (gene, GeneOrigin::First)), vec![parent.id])
    }

    /// Keeps the islands that fit the shape and their fittest members, and fills up with new ones.
    pub fn reshape(&mut self, shape: &PopulationShape, rates: &BreedingRates) {
        let rng = &mut self.rng(0);
        let mut before = std::mem::take(&mut self.islands);
        for length in shape.lengths.clone() {
            let kept = before.iter().position(|island| island[0].genes.0.len() == length);
            let mut island = kept.map(|index| before.remove(index)).unwrap_or_default();
            if island.len() > shape.size {
                island.sort_by_key(|monster| Reverse(monster.fitness));
                island.truncate(shape.size);
            }
            while island.len() < shape.size {
                let gene = |position| {
                    if position == 0 { rates.start.draw(rng).abs() } else { rates.start.draw(rng) }
                };
                island.push(
                    self.new_individual(
                        (0..length).map(gene).map(|gene| (gene, GeneOrigin::Start)),
                        Vec::new(),
                    ),
                );
            }
            self.islands.push(island);
        }
        self.prune_ancestors();
    }

    pub fn breed(&mut self, rates: &BreedingRates) {
        let rng = &mut self.rng(0);
        for mut island in std::mem::take(&mut self.islands) {
            island.shuffle(rng);
            island.sort_by_key(|monster| Reverse(monster.fitness));
            island.truncate(island.len() / 2);
            island.shuffle(rng);

            let mut next = Vec::new();
            for [first, second] in island.as_chunks().0 {
                next.extend([self.copy(first), self.copy(second)]);
                next.extend(self.cross(first, second, rng));
            }
            for monster in &mut next {
                if rng.random_bool(rates.mutation) {
                    monster.mutate(rates.mutant, rng);
                }
            }
            self.islands.push(next);
            self.ancestors.extend(island);
        }
        if rates.exchange {
            self.exchange(rng);
        }
        self.generation += 1;
        self.prune_ancestors();
    }

    /// Mutates each monster that is not viable, a few times at most.
    pub fn mutate_until(&mut self, pool: GenePool, is_viable: impl Fn(&Genes) -> bool) {
        const MAX_MUTATIONS: usize = 40;

        let rng = &mut self.rng(1);
        for monster in self.islands.iter_mut().flatten() {
            for _ in 0..MAX_MUTATIONS {
                if is_viable(&monster.genes) {
                    break;
                }
                monster.mutate(pool, rng);
            }
        }
    }

    /// For each position, a coin says which child gets which parent's gene.
    fn cross(&mut self, first: &Individual, second: &Individual, rng: &mut impl Rng) -> [Individual; 2] {
        let toss = |(&a, &b): (&i16, &i16)| {
            let both = [(a, GeneOrigin::First), (b, GeneOrigin::Second)];
            if rng.random() { both } else { [both[1], both[0]] }
        };
        let crossed: Vec<_> = first.genes.0.iter().zip(&second.genes.0).map(toss).collect();
        [0, 1].map(|child| {
            self.new_individual(crossed.iter().map(|both| both[child]), vec![first.id, second.id])
        })
    }

    /// A member of one island hands a gene to a member of the island before, and they swap places.
    fn exchange(&mut self, rng: &mut impl Rng) {
        let mut rest = &mut self.islands[..];
        while let [shorter, longer, ..] = rest {
            if !rng.random_bool(0.5) {
                rest = &mut rest[1..];
                continue;
            }
            let [taker, giver] = [shorter, longer].map(|island| {
                let index = rng.random_range(0..island.len());
                &mut island[index]
            });
            let length = taker.sources.len();
            let position = rng.random_range(0..giver.sources.len());
            let gene = giver.genes.0.remove(position);
            giver.sources.remove(position);
            taker.genes.0.insert(position, gene);
            taker.sources.insert(position, GeneOrigin::Exchange);
            giver.migration = Some(Migration { from_length: length + 1, position, gene });
            taker.migration = Some(Migration { from_length: length, position, gene });
            std::mem::swap(taker, giver);
            rest = &mut rest[2..];
        }
    }

    /// Replaces a monster's island with the monster itself and mutants of it.
    pub fn fill_island(&mut self, founder: &Individual, rates: &BreedingRates) {
        let rng = &mut self.rng(0);
        let Some(index) =
            self.islands.iter().position(|island| island[0].sources.len() == founder.sources.len())
        else {
            return;
        };
        let mut island: Vec<_> = (0..self.islands[index].len()).map(|_| self.copy(founder)).collect();
        island[1..].iter_mut().for_each(|mutant| mutant.mutate(rates.mutant, rng));
        let former = std::mem::replace(&mut self.islands[index], island);
        self.ancestors.extend(former);
        self.prune_ancestors();
    }
}
