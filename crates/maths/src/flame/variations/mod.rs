//! The *variations*, which bend the plane. Each is defined here once, as a [formula](super::formula).

mod extra;
mod flam3;
#[cfg(test)]
mod tests;

use glam::DAffine2;

use super::formula::{Complex, Formula, Real};

/// flam3 adds this to a divisor that may be 0.
const EPSILON: f64 = 1e-10;

type Definition = for<'a> fn(&Input<'a>) -> Complex<'a>;

#[derive(Debug)]
pub struct Variation {
    pub name: &'static str,
    /// Each with its default.
    pub parameters: &'static [(&'static str, f64)],
    definition: Definition,
    /// The definition uses the weight itself. Any other is multiplied by it.
    includes_weight: bool,
    /// It scatters points whatever its argument is, so before or after the sum it is added to that argument.
    pub(super) is_blur: bool,
}

impl PartialEq for Variation {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

const fn plain(name: &'static str, definition: Definition) -> Variation {
    with(name, &[], definition)
}

const fn with(
    name: &'static str,
    parameters: &'static [(&'static str, f64)],
    definition: Definition,
) -> Variation {
    Variation { name, parameters, definition, includes_weight: false, is_blur: false }
}

impl Variation {
    const fn including_weight(self) -> Self {
        Self { includes_weight: true, ..self }
    }

    const fn scattering(self) -> Self {
        Self { is_blur: true, ..self }
    }

    /// flam3's 99 in the order of their numbers, and then those of other programs.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        flam3::VARIATIONS.iter().chain(&extra::VARIATIONS)
    }

    pub fn of_flam3() -> impl Iterator<Item = &'static Self> {
        flam3::VARIATIONS.iter()
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().find(|variation| variation.name == name)
    }

    pub fn linear() -> &'static Self {
        &flam3::VARIATIONS[0]
    }

    /// What it contributes to a map that has this affine part.
    pub(super) fn value<'a>(
        &self,
        formula: &'a Formula,
        z: Complex<'a>,
        weight: f64,
        parameters: &'a [f64],
        affine: DAffine2,
    ) -> Complex<'a> {
        let weight = formula.number(weight);
        let value = (self.definition)(&Input { z, x: z.x, y: z.y, weight, parameters, affine, formula });
        if self.includes_weight { value } else { value * weight }
    }

    /// It moves the argument of a map's other variations.
    pub fn is_pre_blur(&self) -> bool {
        self.name == "pre_blur"
    }
}

/// What a definition is given.
struct Input<'a> {
    z: Complex<'a>,
    x: Real<'a>,
    y: Real<'a>,
    weight: Real<'a>,
    parameters: &'a [f64],
    /// The map's affine part before its variations, on which four of the oldest depend.
    affine: DAffine2,
    formula: &'a Formula,
}

impl<'a> Input<'a> {
    fn parameters<const N: usize>(&self) -> [Real<'a>; N] {
        std::array::from_fn(|index| self.number(self.parameters[index]))
    }

    fn number(&self, number: f64) -> Real<'a> {
        self.formula.number(number)
    }

    fn r(&self) -> Real<'a> {
        self.z.length()
    }

    fn r2(&self) -> Real<'a> {
        self.z.length_squared()
    }

    /// The angle from the x axis.
    fn phi(&self) -> Real<'a> {
        self.z.angle()
    }

    /// The angle from the y axis.
    fn theta(&self) -> Real<'a> {
        self.z.swapped().angle()
    }

    /// Each call gives another number, from 0 up to 1.
    fn random(&self) -> Real<'a> {
        self.formula.random()
    }

    /// From -2 to 2, and likeliest near 0.
    fn bell(&self) -> Real<'a> {
        self.random() + self.random() + self.random() + self.random() - 2.0
    }
}
