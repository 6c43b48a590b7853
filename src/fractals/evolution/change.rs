//! Everything that a viewer has bred and kept, and the changes that can be made to it.
//!
//! A change is a value, so that it can be replayed on a state that another instance has moved on.

use serde::{Deserialize, Serialize};

use super::{Genes, Id, Monster, Population, Rates, Shape, Source};

pub const MAX_FAVOURITES: usize = 2_000;
const WINNERS_KEPT: usize = 12;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Evolution {
    pub rates: Rates,
    pub population: Population,
    pub favourites: Vec<Genes>,
    /// The fittest of each island at the latest breedings, oldest first.
    pub winners: Vec<Genes>,
}

/// A pair that was shown, and which of them was chosen, if either.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ballot {
    pub pair: [Id; 2],
    pub choice: Option<Id>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Change {
    Cast(Ballot),
    Withdraw(Ballot),
    /// Breeds from the generation with this number.
    Breed(u64),
    Edit(Id, Genes),
    Colonise(Id),
    Reshape(Shape),
    Tune(Rates),
    Favour(Genes),
    Unfavour(Genes),
    /// Goes back from one population, with its winners, to another.
    Revert {
        from: Box<Population>,
        to: Box<Evolution>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("Another window has moved the population on, so that no longer applies.")]
    Overtaken,
    #[error("There are {MAX_FAVOURITES} favourites already; remove one first.")]
    TooManyFavourites,
    #[error("An edit keeps the number of genes, each a whole angle from -180 to 180.")]
    BadGenes,
}

impl Evolution {
    pub fn start(seed: u64, shape: &Shape, rates: Rates) -> Self {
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
    pub fn apply(&mut self, change: &Change) -> Result<(), Refusal> {
        let population = &mut self.population;
        match change {
            Change::Cast(ballot) => population.count(*ballot, 1)?,
            Change::Withdraw(ballot) => population.count(*ballot, -1)?,
            Change::Breed(generation) if *generation == population.generation => self.breed(),
            Change::Edit(id, genes) => population.edit(*id, genes)?,
            Change::Colonise(id) => {
                let founder = population
                    .members()
                    .find(|monster| monster.id == *id)
                    .cloned()
                    .ok_or(Refusal::Overtaken)?;
                population.colonise(&founder, &self.rates);
            }
            Change::Reshape(shape) => population.reshape(shape, &self.rates),
            Change::Tune(rates) => self.rates = *rates,
            Change::Favour(genes) if self.favourites.contains(genes) => {}
            Change::Favour(_) if self.favourites.len() >= MAX_FAVOURITES => {
                return Err(Refusal::TooManyFavourites);
            }
            Change::Favour(genes) => self.favourites.push(genes.clone()),
            Change::Unfavour(genes) => self.favourites.retain(|favourite| favourite != genes),
            Change::Revert { from, to } if **from == *population => {
                *population = to.population.clone();
                self.winners = to.winners.clone();
            }
            Change::Breed(_) | Change::Revert { .. } => return Err(Refusal::Overtaken),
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
    fn member_mut(&mut self, id: Id) -> Option<&mut Monster> {
        self.islands.iter_mut().flatten().find(|monster| monster.id == id || monster.parents == [id])
    }

    fn count(&mut self, ballot: Ballot, by: i32) -> Result<(), Refusal> {
        if let Some(choice) = ballot.choice {
            let chosen = self.member_mut(choice).ok_or(Refusal::Overtaken)?;
            chosen.fitness = chosen.fitness.saturating_add_signed(by);
        }
        for shown in self.islands.iter_mut().flatten().filter(|monster| ballot.pair.contains(&monster.id)) {
            shown.seen = shown.seen.saturating_add_signed(by);
        }
        Ok(())
    }

    fn edit(&mut self, id: Id, genes: &Genes) -> Result<(), Refusal> {
        let monster = self.member_mut(id).ok_or(Refusal::Overtaken)?;
        if !genes.are_valid() || genes.0.len() != monster.sources.len() {
            return Err(Refusal::BadGenes);
        }
        for ((source, before), after) in monster.sources.iter_mut().zip(&monster.genes.0).zip(&genes.0) {
            if before != after {
                *source = Source::Edit;
            }
        }
        monster.genes = genes.clone();
        Ok(())
    }
}
