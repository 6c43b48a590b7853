//! The *variations*, which bend the plane. Each is defined here once, as a [formula](super::formula).

mod dialects;
mod extra;
mod flam3;
mod plugins;
mod space;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use glam::DAffine2;

pub use self::dialects::Dialect;
use super::{
    formula::{Complex, Formula, Point, Real},
    genome::{FlameMap, WeightedVariation},
};

/// flam3 adds this to a divisor that may be 0.
const EPSILON: f64 = 1e-10;

type InPlane = for<'a> fn(&Input<'a, '_>) -> Complex<'a>;
type InSpace = for<'a> fn(&Input<'a, '_>) -> Point<'a>;
/// Each name with its default.
type Parameters = &'static [(&'static str, f64)];

#[derive(Debug, Clone, Copy)]
enum Definition {
    InPlane(InPlane),
    InSpace(InSpace),
}

/// What becomes of a variation in a flame whose heights cannot be seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WhenFlat {
    Stays,
    Vanishes,
    /// It is the usual one of its name.
    IsUsual,
}

#[derive(Debug)]
pub struct Variation {
    pub name: &'static str,
    pub parameters: Parameters,
    definition: Definition,
    /// The definition uses the weight itself. Any other is multiplied by it.
    includes_weight: bool,
    /// It scatters points whatever its argument is, so before or after the sum it is added to that argument.
    pub(super) is_blur: bool,
    pub when_flat: WhenFlat,
}

impl PartialEq for Variation {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

const fn plain(name: &'static str, definition: InPlane) -> Variation {
    with(name, &[], definition)
}

const fn with(name: &'static str, parameters: Parameters, definition: InPlane) -> Variation {
    Variation::new(name, parameters, Definition::InPlane(definition))
}

const fn in_space(name: &'static str, parameters: Parameters, definition: InSpace) -> Variation {
    Variation::new(name, parameters, Definition::InSpace(definition))
}

impl Variation {
    const fn new(name: &'static str, parameters: Parameters, definition: Definition) -> Self {
        Self {
            name,
            parameters,
            definition,
            includes_weight: false,
            is_blur: false,
            when_flat: WhenFlat::Stays,
        }
    }

    const fn when_flat(self, when_flat: WhenFlat) -> Self {
        Self { when_flat, ..self }
    }

    const fn including_weight(self) -> Self {
        Self { includes_weight: true, ..self }
    }

    const fn scattering(self) -> Self {
        Self { is_blur: true, ..self }
    }

    /// flam3's 99 in the order of their numbers, and then those of other programs.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        flam3::VARIATIONS.iter().chain(extra::VARIATIONS).chain(space::VARIATIONS).chain(plugins::VARIATIONS)
    }

    /// The same, and then the forms that differ from those in one program or another.
    pub fn all_forms() -> impl Iterator<Item = &'static Self> {
        Self::all().chain(dialects::forms())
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

    /// Whether its own definition reads or gives a height.
    pub fn is_in_space(&self) -> bool {
        matches!(self.definition, Definition::InSpace(_))
    }

    /// It moves the argument of a map's other variations.
    pub fn is_pre_blur(&self) -> bool {
        self.name == "pre_blur"
    }
}

impl WeightedVariation {
    /// What it contributes to a map in the plane, and to the height, if anything. It may change the colour.
    pub(super) fn value<'a>(
        &self,
        map: &FlameMap,
        formula: &'a Formula,
        point: Point<'a>,
        colour: &Cell<Real<'a>>,
    ) -> (Complex<'a>, Option<Real<'a>>) {
        let (Point { plane: z, height }, weight) = (point, formula.number(self.weight));
        let (parameters, affine, colour_share) = (&self.parameters, map.before, map.variation_colour);
        let input =
            Input { z, x: z.x, y: z.y, height, weight, parameters, affine, colour, colour_share, formula };
        let weighted = |number| if self.variation.includes_weight { number } else { number * weight };
        let (plane, height) = match self.variation.definition {
            Definition::InPlane(definition) => {
                (definition(&input), self.scales_height.then(|| height * weight))
            }
            Definition::InSpace(definition) => {
                let point = definition(&input);
                (point.plane, Some(weighted(point.height)))
            }
        };
        (Complex { x: weighted(plane.x), y: weighted(plane.y) }, height)
    }
}

/// What a definition is given.
struct Input<'a, 'b> {
    z: Complex<'a>,
    x: Real<'a>,
    y: Real<'a>,
    height: Real<'a>,
    weight: Real<'a>,
    parameters: &'b [f64],
    /// The map's affine part before its variations, on which four of the oldest depend.
    affine: DAffine2,
    colour: &'b Cell<Real<'a>>,
    colour_share: f64,
    formula: &'a Formula,
}

impl<'a> Input<'a, '_> {
    fn point(&self) -> Point<'a> {
        self.z.at(self.height)
    }

    /// The origin of the plane, at a height.
    fn above_origin(&self, height: Real<'a>) -> Point<'a> {
        Complex { x: self.number(0.0), y: self.number(0.0) }.at(height)
    }

    /// Moves the point on round the palette.
    fn shift_colour(&self, shift: Real<'a>) {
        let colour = self.colour.get();
        self.colour.set(colour + ((colour + shift).abs().fraction() - colour) * self.colour_share);
    }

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
