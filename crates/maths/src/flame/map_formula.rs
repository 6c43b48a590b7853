//! Puts a map's affine parts, its variations and its colouring together into one formula.

use std::cell::Cell;

use glam::{DAffine2, DAffine3};

use super::{
    formula::{Carried, Formula, Point, xy},
    genome::{FlameMap, Recolouring, VariationPlace, WeightedVariation},
    orbits::ESCAPED,
};

pub fn apply<'a>(map: &FlameMap, formula: &'a Formula, input: Carried<'a>) -> Carried<'a> {
    let (colour, zero) = (Cell::new(input.colour), formula.number(0.0));
    let in_place =
        |place| map.variations.iter().filter(move |used| used.weight != 0.0 && used.acts() == place);
    let value = |used: &WeightedVariation, point| used.value(map, formula, point, &colour);
    let plus = |sum: Point<'a>, (plane, height): (_, Option<_>)| {
        (sum.plane + plane).at(height.map_or(sum.height, |height| sum.height + height))
    };
    let in_turn = |place, point| {
        in_place(place).fold(point, |point, used| match value(used, point) {
            value if used.is_added => plus(point, value),
            (plane, height) => plane.at(height.unwrap_or(point.height)),
        })
    };

    let point = in_turn(VariationPlace::Before, mapped(input.point, map.before, map.tilts[0]));
    let mut values = in_place(VariationPlace::Sum).map(|used| value(used, point));
    let first =
        values.next().map_or(xy(zero, zero).at(zero), |(plane, height)| plane.at(height.unwrap_or(zero)));
    let point = mapped(in_turn(VariationPlace::After, values.fold(first, plus)), map.after, map.tilts[1]);
    // Orbits are restarted by their place in the plane, so a bad height would stay for ever.
    let point = point.plane.at(point.height.abs().below(ESCAPED).select(point.height, 0.0));

    let mut colour = colour.get();
    let toward = |target: [_; 3], speed: f64| {
        std::array::from_fn(|part| input.rgb[part] * (1.0 - speed) + target[part] * speed)
    };
    let rgb = match map.recolouring {
        Recolouring::FromPalette => colour.in_palette(),
        Recolouring::Kept => input.rgb,
        Recolouring::Cycled { start, length, step } => {
            colour = ((colour - start) * (1.0 / length) + step).fraction() * length + start;
            colour.in_palette()
        }
        Recolouring::Toward { rgb, speed } => toward(rgb.to_array().map(|part| formula.number(part)), speed),
        Recolouring::TowardOwn => toward(formula.number(map.colour).in_palette(), map.colour_speed),
        Recolouring::ByDistance { rate } => {
            (point.distance(input.point) * rate + map.colour).fraction().in_palette()
        }
    };
    Carried { point, colour, rgb }
}

/// The tilt comes between the affine map's matrix and its shift.
fn mapped(point: Point, affine: DAffine2, tilt: Option<DAffine3>) -> Point {
    let Some(tilt) = tilt else { return point.plane.mapped(affine).at(point.height) };
    let plane = point.plane.mapped(DAffine2::from_mat2(affine.matrix2));
    let shift = tilt.translation + affine.translation.extend(0.0);
    let [x, y, height] = [0, 1, 2].map(|axis| {
        let row = tilt.matrix3.row(axis);
        plane.x * row.x + plane.y * row.y + point.height * row.z + shift[axis]
    });
    xy(x, y).at(height)
}
