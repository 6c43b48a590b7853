//! Puts a map's affine parts and variations together into one formula.

use super::{
    formula::{Complex, Formula, Operand, Step, Tailoring, xy},
    genome::{FlameMap, VariationPlace, WeightedVariation},
};

/// All that a map does to a point, and where among those steps the coordinates of its image are.
pub fn steps_of(map: &FlameMap, tailoring: Tailoring) -> (Vec<Step>, [Operand; 2]) {
    let formula = Formula::new(tailoring);
    let point = apply(map, &formula);
    let result = [point.x.operand, point.y.operand];
    (formula.into_steps(), result)
}

fn apply<'a>(map: &'a FlameMap, formula: &'a Formula) -> Complex<'a> {
    let in_place =
        |place| map.variations.iter().filter(move |used| used.weight != 0.0 && used.place == place);
    let value = |used: &'a WeightedVariation, z| {
        used.variation.value(formula, z, used.weight, &used.parameters, map.before)
    };
    let in_turn = |place, z| {
        in_place(place)
            .fold(z, |z, used| if used.variation.is_blur { z + value(used, z) } else { value(used, z) })
    };

    let z = in_turn(VariationPlace::Before, formula.point().mapped(map.before));
    let summed = || in_place(VariationPlace::Sum);
    let z = summed().filter(|used| used.variation.is_pre_blur()).fold(z, |z, used| z + value(used, z));
    let sum = summed()
        .filter(|used| !used.variation.is_pre_blur())
        .map(|used| value(used, z))
        .reduce(|sum, value| sum + value);
    let passes_on = in_place(VariationPlace::Before).next().is_some();
    let sum = sum.unwrap_or(if passes_on { z } else { xy(formula.number(0.0), formula.number(0.0)) });
    in_turn(VariationPlace::After, sum).mapped(map.after)
}
