//! The settings of the evolution. Each is `auto` unless given, which keeps what was saved.

use std::ops::RangeInclusive;

use fiddlehead::{
    FreeText, SettingControl, SettingKind,
    maths::{
        BreedingRates, PopulationShape,
        evolution::{GenePool, MAX_ANGLE, MAX_GENES, MAX_ISLAND},
    },
    prelude::*,
};

const DEGREES: OrAuto<Whole> = OrAuto(Whole(1..=MAX_ANGLE as u32));

pub const GENES: Setting<OrAuto<Lengths>> = Setting::new(
    "genes",
    OrAuto(Lengths),
    "auto",
    "the lengths that have an island; auto is as saved, at first 4..5",
);
pub const POPULATION: Setting<OrAuto<IslandSize>> =
    Setting::new("population", OrAuto(IslandSize), "auto", "monsters on each island; at first 12")
        .labelled("Monsters an island")
        .featured();
pub const MUTATION: Setting<OrAuto<Probability>> =
    Setting::new("mutation", OrAuto(Probability), "auto", "the chance that a monster mutates; at first 0.25")
        .featured();
pub const EXCHANGE: Setting<OrAuto<Choice<bool>>> = Setting::new(
    "exchange",
    OrAuto(Choice(&[("true", true), ("false", false)])),
    "auto",
    "whether islands trade genes; at first true",
)
.labelled("Islands trade");
pub const START_RANGE: Setting<OrAuto<Whole>> =
    Setting::new("start-range", DEGREES, "auto", "the largest angle of a founder; at first 75");
pub const START_STEP: Setting<OrAuto<Whole>> =
    Setting::new("start-step", DEGREES, "auto", "founders' angles are multiples of this; at first 15");
pub const MUTATION_RANGE: Setting<OrAuto<Whole>> =
    Setting::new("mutation-range", DEGREES, "auto", "the largest angle of a mutation; at first 89");
pub const MUTATION_STEP: Setting<OrAuto<Whole>> =
    Setting::new("mutation-step", DEGREES, "auto", "mutations are multiples of this; at first 1");

pub const EXHIBIT: Setting<FreeText> = Setting::new(
    "exhibit",
    FreeText("one or two angle lists with | between them"),
    "",
    "only show these; a saved picture of the voting screen sets it",
);

/// Those that are saved with the monsters.
pub const SAVED: [&dyn AnySetting; 8] =
    [&GENES, &POPULATION, &MUTATION, &EXCHANGE, &START_RANGE, &START_STEP, &MUTATION_RANGE, &MUTATION_STEP];

pub struct Lengths;

impl SettingKind for Lengths {
    type Value = RangeInclusive<usize>;

    fn parse(&self, text: &str) -> Result<Self::Value, String> {
        let text =
            text.replace("..=", " ").replace("..", " ").replace("to", " ").replace(['-', '–', ':', ','], " ");
        let ends: Result<Vec<usize>, _> = text.split_whitespace().map(str::parse).collect();
        match ends.as_deref() {
            Ok(&[first, last] | &[first @ last]) if 1 <= first && first <= last && last <= MAX_GENES => {
                Ok(first..=last)
            }
            _ => Err(format!(
                "expected a length or a rising range of lengths from 1 to {MAX_GENES}, such as 4..16"
            )),
        }
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text("a range within 1..32")
    }
}

pub struct IslandSize;

impl SettingKind for IslandSize {
    type Value = usize;

    fn parse(&self, text: &str) -> Result<usize, String> {
        let size = Whole(4..=MAX_ISLAND as u32).parse(text)? as usize;
        if size.is_multiple_of(4) {
            Ok(size)
        } else {
            Err(format!("must be a multiple of 4, such as {}", size.next_multiple_of(4)))
        }
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text("a multiple of 4, up to 100")
    }
}

pub struct Probability;

impl SettingKind for Probability {
    type Value = f64;

    fn parse(&self, text: &str) -> Result<f64, String> {
        let chance = match text.strip_suffix('%') {
            Some(percent) => Number(0.0..=100.0).parse(percent.trim()).map(|percent| percent / 100.0),
            None => Number(0.0..=1.0).parse(text),
        };
        chance.map_err(|_| "expected a chance from 0 to 1, such as 0.05, or a percentage, such as 5%".into())
    }

    fn control(&self) -> SettingControl {
        SettingControl::Number { min: 0.0, max: 1.0 }
    }
}

#[derive(Debug, Clone)]
pub struct EvolutionSettings {
    lengths: Option<RangeInclusive<usize>>,
    size: Option<usize>,
    mutation: Option<f64>,
    exchange: Option<bool>,
    /// Range and step.
    start: [Option<u32>; 2],
    mutant: [Option<u32>; 2],
}

impl EvolutionSettings {
    pub fn read(setup: &Setup) -> Result<Self, SettingError> {
        let pool = |range: &Setting<OrAuto<Whole>>, step: &Setting<OrAuto<Whole>>| match [
            setup.get(range)?,
            setup.get(step)?,
        ] {
            [Some(most), Some(each)] if each > most => {
                Err(step.refuse(format!("{each} is more than {}, which is {most}", range.name())))
            }
            pool => Ok(pool),
        };
        Ok(Self {
            lengths: setup.get(&GENES)?,
            size: setup.get(&POPULATION)?,
            mutation: setup.get(&MUTATION)?,
            exchange: setup.get(&EXCHANGE)?,
            start: pool(&START_RANGE, &START_STEP)?,
            mutant: pool(&MUTATION_RANGE, &MUTATION_STEP)?,
        })
    }

    pub fn shape(&self, otherwise: PopulationShape) -> PopulationShape {
        PopulationShape {
            lengths: self.lengths.clone().unwrap_or(otherwise.lengths),
            size: self.size.unwrap_or(otherwise.size),
        }
    }

    pub fn rates(&self, otherwise: BreedingRates) -> BreedingRates {
        // Of a range and its step, the one that was not given yields to the one that was.
        let pool = |given: [Option<u32>; 2], otherwise: GenePool| {
            let [range, step] = given.map(|degrees| degrees.map(|degrees| degrees as i16));
            let step = step.unwrap_or(otherwise.step.min(range.unwrap_or(MAX_ANGLE)));
            GenePool { range: range.unwrap_or(otherwise.range.max(step)), step }
        };
        BreedingRates {
            mutation: self.mutation.unwrap_or(otherwise.mutation),
            exchange: self.exchange.unwrap_or(otherwise.exchange),
            start: pool(self.start, otherwise.start),
            mutant: pool(self.mutant, otherwise.mutant),
        }
    }
}

/// Tells the panel what is in force.
pub fn report(stage: &mut Stage, shape: &PopulationShape, rates: &BreedingRates) {
    stage.report(&GENES, format!("{}..{}", shape.lengths.start(), shape.lengths.end()));
    stage.report(&POPULATION, shape.size);
    stage.report(&MUTATION, rates.mutation);
    stage.report(&EXCHANGE, rates.exchange);
    stage.report(&START_RANGE, rates.start.range);
    stage.report(&START_STEP, rates.start.step);
    stage.report(&MUTATION_RANGE, rates.mutant.range);
    stage.report(&MUTATION_STEP, rates.mutant.step);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_of_the_originals_settings_can_be_typed() {
        for text in ["4..16", "4-16", "4 to 16", "4..=16"] {
            assert_eq!(Lengths.parse(text), Ok(4..=16));
        }
        assert_eq!(
            (Lengths.parse("14"), IslandSize.parse("40"), Probability.parse("5%")),
            (Ok(14..=14), Ok(40), Ok(0.05))
        );
        assert!(
            Lengths.parse("16..4").is_err() && Lengths.parse("0").is_err() && Probability.parse("5").is_err()
        );
        assert!(IslandSize.parse("10").unwrap_err().contains("such as 12"));
    }
}
