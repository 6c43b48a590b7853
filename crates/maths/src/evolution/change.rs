//! Everything that a viewer has bred, and the changes that can be made to it.
//!
//! A change is a value, so that it can be replayed on a state that another instance has moved on.

use serde::{Deserialize, Serialize};

use super::{GeneOrigin, Population};
use crate::{BreedingRates, Genes, Individual, IndividualId, PopulationShape};

const WINNERS_KEPT: usize = 12;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Evolution {
    pub rates: BreedingRates,
    pub population: Population,
    /// Those that have yet to be moved to the stars.
    pub favourites: Vec<Genes>,
    /// The fittest of each island at the latest breedings, oldest first.
    pub winners: Vec<Genes>,
}

/// A pair that was shown, and which of them was chosen, if either.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Vote {
    pub pair: [IndividualId; 2],
    pub choice: Option<IndividualId>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum EvolutionChange {
    CastVote(Vote),
    WithdrawVote(Vote),
    /// Breeds from the generation with this number.
    Breed(u64),
    Edit(IndividualId, Genes),
    FillIsland(IndividualId),
    Reshape(PopulationShape),
    SetRates(BreedingRates),
    /// These favourites are now among the stars.
    ForgetFavourites(Vec<Genes>),
    /// Goes back from one population, with its winners, to another.
    Revert {
        from: Box<Population>,
        to: Box<Evolution>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum ChangeError {
    #[error("Another window has moved the population on, so that no longer applies.")]
    Outdated,
    #[error("An edit keeps the number of genes, each a whole angle from -180 to 180.")]
    BadGenes,
}

impl Evolution {
    pub fn start(seed: u64, shape: &PopulationShape, rates: BreedingRates) -> Self {
        Self {
            population: Population::start(seed, shape, &rates),
            rates,
            favourites: Vec::new(),
            winners: Vec::new(),
        }
    }

    pub fn is_valid(&self) -> bool {
        (0.0..=1.0).contains(&self.rates.mutation)
            && self.rates.start.is_valid()
            && self.rates.mutant.is_valid()
            && self.population.is_valid()
            && self.favourites.iter().chain(&self.winners).all(Genes::are_valid)
    }

    /// A change that is refused changes nothing.
    pub fn apply(&mut self, change: &EvolutionChange) -> Result<(), ChangeError> {
        let population = &mut self.population;
        match change {
            EvolutionChange::CastVote(vote) => population.count(*vote, 1)?,
            EvolutionChange::WithdrawVote(vote) => population.count(*vote, -1)?,
            EvolutionChange::Breed(generation) if *generation == population.generation => self.breed(),
            EvolutionChange::Edit(id, genes) => population.edit(*id, genes)?,
            EvolutionChange::FillIsland(id) => {
                let founder = population
                    .members()
                    .find(|monster| monster.id == *id)
                    .cloned()
                    .ok_or(ChangeError::Outdated)?;
                population.fill_island(&founder, &self.rates);
            }
            EvolutionChange::Reshape(shape) => population.reshape(shape, &self.rates),
            EvolutionChange::SetRates(rates) => self.rates = *rates,
            EvolutionChange::ForgetFavourites(moved) => {
                self.favourites.retain(|genes| !moved.contains(genes))
            }
            EvolutionChange::Revert { from, to } if **from == *population => {
                *population = to.population.clone();
                self.winners = to.winners.clone();
            }
            EvolutionChange::Breed(_) | EvolutionChange::Revert { .. } => return Err(ChangeError::Outdated),
        }
        Ok(())
    }

    fn breed(&mut self) {
        let fittest = self
            .population
            .islands
            .iter()
            .filter_map(|island| island.iter().max_by_key(|monster| monster.fitness));
        for winner in fittest.filter(|winner| winner.fitness > 0) {
            self.winners.retain(|earlier| *earlier != winner.genes);
            self.winners.push(winner.genes.clone());
        }
        self.winners.drain(..self.winners.len().saturating_sub(WINNERS_KEPT));
        self.population.breed(&self.rates);
    }
}

impl Population {
    /// A member, or what has become of it if it survived a breeding meanwhile.
    fn member_mut(&mut self, id: IndividualId) -> Option<&mut Individual> {
        self.islands.iter_mut().flatten().find(|monster| monster.id == id || monster.parents == [id])
    }

    fn count(&mut self, vote: Vote, by: i32) -> Result<(), ChangeError> {
        if let Some(choice) = vote.choice {
            let chosen = self.member_mut(choice).ok_or(ChangeError::Outdated)?;
            chosen.fitness = chosen.fitness.saturating_add_signed(by);
        }
        for shown in self.islands.iter_mut().flatten().filter(|monster| vote.pair.contains(&monster.id)) {
            shown.seen = shown.seen.saturating_add_signed(by);
        }
        Ok(())
    }

    fn edit(&mut self, id: IndividualId, genes: &Genes) -> Result<(), ChangeError> {
        let monster = self.member_mut(id).ok_or(ChangeError::Outdated)?;
        if !genes.are_valid() || genes.0.len() != monster.sources.len() {
            return Err(ChangeError::BadGenes);
        }
        for ((source, before), after) in monster.sources.iter_mut().zip(&monster.genes.0).zip(&genes.0) {
            if before != after {
                *source = GeneOrigin::Edit;
            }
        }
        monster.genes = genes.clone();
        Ok(())
    }
}
