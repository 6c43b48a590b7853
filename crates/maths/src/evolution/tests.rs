use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{GeneOrigin, Population, change::ChangeError};
use crate::{BreedingRates, Evolution, EvolutionChange, Individual, PopulationShape, Vote};

const CALM: BreedingRates = BreedingRates {
    mutation: 0.0,
    exchange: false,
    start: super::GenePool { range: 75, step: 15 },
    mutant: super::GenePool { range: 89, step: 1 },
};

fn shapes() -> impl Strategy<Value = PopulationShape> {
    (1..8usize, 0..5usize, 1..6usize)
        .prop_map(|(first, more, fours)| PopulationShape { lengths: first..=first + more, size: 4 * fours })
}

/// Votes once on everyone. `prefers_first` judges a pair.
fn vote_a_round(evolution: &mut Evolution, mut prefers_first: impl FnMut([&Individual; 2]) -> bool) {
    for _ in 0..evolution.population.progress().1 {
        let pair = evolution.population.next_pair();
        let choice = Some(pair[usize::from(!prefers_first(pair))].id);
        evolution
            .apply(&EvolutionChange::CastVote(Vote { pair: pair.map(|monster| monster.id), choice }))
            .unwrap();
    }
}

fn breed(evolution: &mut Evolution) {
    evolution.apply(&EvolutionChange::Breed(evolution.population.generation)).unwrap();
}

/// Checks each gene against the parent that it is said to come from.
fn assert_true_to_its_parents(population: &Population, monster: &Individual) {
    for (position, (&gene, source)) in monster.genes.0.iter().zip(&monster.sources).enumerate() {
        let in_parent = match monster.migration {
            Some(moved) if moved.from_length > monster.sources.len() => {
                position + usize::from(position >= moved.position)
            }
            Some(moved) => position - usize::from(position > moved.position),
            None => position,
        };
        let parents_gene =
            |parent: usize| population.find(monster.parents[parent]).unwrap().genes.0[in_parent];
        match source {
            GeneOrigin::First => assert_eq!(gene, parents_gene(0)),
            GeneOrigin::Second => assert_eq!(gene, parents_gene(1)),
            GeneOrigin::Exchange => assert_eq!(
                monster.migration.map(|moved| (moved.position, moved.gene)),
                Some((position, gene))
            ),
            _ => assert!(*source == GeneOrigin::Mutation && gene != 0 && gene.abs() <= 89),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn founders_are_non_zero_multiples_of_15_and_start_positive(seed: u64, shape in shapes()) {
        let population = Population::start(seed, &shape, &CALM);
        prop_assert!(population.is_valid() && population.shape() == shape);
        for monster in population.members() {
            prop_assert!(monster.genes.0[0] > 0 && monster.genes.0.iter().all(|gene| gene % 15 == 0 && (15..=75).contains(&gene.abs())));
        }
    }

    #[test]
    fn everyone_is_seen_before_anyone_is_seen_again(seed: u64, shape in shapes()) {
        let mut evolution = Evolution::start(seed, &shape, CALM);
        for round in 1..=3 {
            vote_a_round(&mut evolution, |[a, b]| {
                assert!(a.id != b.id && a.genes.0.len() == b.genes.0.len());
                true
            });
            prop_assert!(evolution.population.members().all(|monster| monster.seen == round));
        }
    }

    #[test]
    fn the_fitter_half_survives_and_children_share_out_its_genes(seed: u64, shape in shapes()) {
        let mut evolution = Evolution::start(seed, &shape, CALM);
        vote_a_round(&mut evolution, |_| true);
        let before = evolution.population.clone();
        breed(&mut evolution);
        for (old, new) in before.islands.iter().zip(&evolution.population.islands) {
            let fitter: Vec<_> = old.iter().filter(|monster| monster.fitness == 1).collect();
            for parent in &fitter {
                prop_assert_eq!(new.iter().filter(|monster| monster.parents == [parent.id] && monster.genes == parent.genes).count(), 1);
                prop_assert_eq!(new.iter().filter(|monster| monster.parents.len() == 2 && monster.parents.contains(&parent.id)).count(), 2);
            }
            for position in 0..old[0].sources.len() {
                let mut expected: Vec<_> = fitter.iter().flat_map(|monster| [monster.genes.0[position]; 2]).collect();
                let mut found: Vec<_> = new.iter().map(|monster| monster.genes.0[position]).collect();
                expected.sort_unstable();
                found.sort_unstable();
                prop_assert_eq!(found, expected);
            }
            prop_assert!(new.iter().all(|monster| monster.fitness == 0));
        }
    }

    #[test]
    fn certain_mutation_replaces_exactly_one_gene(seed: u64, shape in shapes()) {
        let mut evolution = Evolution::start(seed, &shape, BreedingRates { mutation: 1.0, ..CALM });
        breed(&mut evolution);
        for monster in evolution.population.members() {
            prop_assert_eq!(monster.sources.iter().filter(|&&source| source == GeneOrigin::Mutation).count(), 1);
            assert_true_to_its_parents(&evolution.population, monster);
        }
    }

    #[test]
    fn exchange_keeps_the_shape_and_four_generations_of_true_ancestry(seed: u64, shape in shapes()) {
        let mut evolution = Evolution::start(seed, &shape, BreedingRates::default());
        (0..7).for_each(|_| breed(&mut evolution));
        let population = &evolution.population;
        prop_assert!(population.is_valid() && population.shape() == shape);
        prop_assert!(population.islands.iter().all(|island| island.iter().filter(|monster| monster.migration.is_some()).count() <= 1));
        let mut line: Vec<_> = population.members().collect();
        for _ in 0..4 {
            line.iter().for_each(|monster| assert_true_to_its_parents(population, monster));
            line = line.iter().flat_map(|monster| &monster.parents).map(|&id| population.find(id).unwrap()).collect();
        }
    }

    #[test]
    fn a_colony_is_its_founder_and_mutants_one_gene_away(seed: u64, shape in shapes()) {
        let mut evolution = Evolution::start(seed, &shape, CALM);
        let founder = evolution.population.islands[0][1].clone();
        evolution.apply(&EvolutionChange::FillIsland(founder.id)).unwrap();
        prop_assert!(evolution.is_valid() && evolution.population.islands[0][0].genes == founder.genes);
        for monster in &evolution.population.islands[0] {
            prop_assert!(monster.genes.0.iter().zip(&founder.genes.0).filter(|(a, b)| a != b).count() <= 1);
            assert_true_to_its_parents(&evolution.population, monster);
        }
    }
}

#[test]
fn neighbouring_islands_exchange_half_the_time_and_ties_fall_at_random() {
    let mut exchanges = 0;
    let mut first_survives = 0;
    for seed in 0..400 {
        let mut evolution = Evolution::start(seed, &PopulationShape::default(), BreedingRates::default());
        let first = evolution.population.islands[0][0].id;
        breed(&mut evolution);
        exchanges += evolution.population.members().filter(|monster| monster.migration.is_some()).count() / 2;
        first_survives += evolution.population.members().filter(|monster| monster.parents == [first]).count();
    }
    assert!((160..240).contains(&exchanges) && (160..240).contains(&first_survives));
}

#[test]
fn a_late_vote_goes_to_the_survivor_and_a_late_breeding_is_refused() {
    let mut evolution = Evolution::start(1, &PopulationShape::default(), CALM);
    let pair = evolution.population.next_pair().map(|monster| monster.id);
    let vote = EvolutionChange::CastVote(Vote { pair, choice: Some(pair[0]) });
    evolution.apply(&vote).unwrap();
    breed(&mut evolution);
    evolution.apply(&vote).unwrap();
    assert_eq!(
        evolution.population.members().find(|monster| monster.fitness == 1).unwrap().parents,
        [pair[0]]
    );
    assert_eq!(evolution.apply(&EvolutionChange::Breed(1)), Err(ChangeError::Outdated));
}

#[test]
fn a_voter_with_a_hidden_target_gets_closer_than_chance() {
    let target = [30, -30, -60, 60, 45];
    let distance = |monster: &Individual| {
        monster.genes.0.iter().zip(target).map(|(gene, aim)| i32::from((gene - aim).abs())).sum::<i32>()
    };
    let after_twelve_generations = |seed: u64, has_a_goal: bool| {
        let mut evolution = Evolution::start(seed, &PopulationShape::default(), BreedingRates::default());
        let mut coin = ChaCha8Rng::seed_from_u64(seed);
        for _ in 0..12 {
            vote_a_round(
                &mut evolution,
                |[a, b]| if has_a_goal { distance(a) <= distance(b) } else { coin.random() },
            );
            breed(&mut evolution);
        }
        evolution.population.members().map(distance).sum::<i32>()
    };
    let wins = (0..20)
        .filter(|&seed| after_twelve_generations(seed, true) < after_twelve_generations(seed, false))
        .count();
    assert!(wins >= 18, "only {wins} of 20");
}
