//! Elementary functions with no branches or calls, so that loops over them become vector instructions.
//!
//! Each is a Taylor series on a reduced range, and is good to about ten digits.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, PI, SQRT_2, TAU};

/// Adding this to a small whole number puts it in the low bits.
const WHOLE_NUMBER_BITS: f64 = (3u64 << 51) as f64;
const MANTISSA_BITS: u32 = 52;

/// The coefficients sign^k / (first + step·k), or with `is_factorial` sign^k / (first + step·k)!.
const fn series<const N: usize>(first: u32, step: u32, sign: f64, is_factorial: bool) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut index, mut signed) = (0, 1.0);
    while index < N {
        let mut factor = first + step * index as u32;
        let mut divisor = if factor == 0 { 1.0 } else { factor as f64 };
        while is_factorial && factor > 1 {
            factor -= 1;
            divisor *= factor as f64;
        }
        coefficients[index] = signed / divisor;
        signed *= sign;
        index += 1;
    }
    coefficients
}

/// Nearly the same polynomial from `low` to `high`, with fewer coefficients. This is Lanczos's economisation: each
/// highest power is cancelled by a multiple of the Chebyshev polynomial of its degree, which stays very small there.
const fn economised<const N: usize, const FEWER: usize>(
    mut coefficients: [f64; N],
    [low, high]: [f64; 2],
) -> [f64; FEWER] {
    let (slope, intercept) = (2.0 / (high - low), (low + high) / (low - high));
    let mut chebyshev = [[0.0; N]; N];
    (chebyshev[0][0], chebyshev[1][0], chebyshev[1][1]) = (1.0, intercept, slope);
    let mut index = 2 * N;
    while index < N * N {
        let (degree, power) = (index / N, index % N);
        let raised = if power > 0 { chebyshev[degree - 1][power - 1] } else { 0.0 };
        chebyshev[degree][power] =
            2.0 * (slope * raised + intercept * chebyshev[degree - 1][power]) - chebyshev[degree - 2][power];
        index += 1;
    }
    while index > FEWER * N {
        let degree = index / N - 1;
        let (multiple, mut power) = (coefficients[degree] / chebyshev[degree][degree], 0);
        while power < degree {
            coefficients[power] -= multiple * chebyshev[degree][power];
            power += 1;
        }
        index -= N;
    }
    *coefficients.first_chunk().expect("there are fewer")
}

/// The even and the odd powers are summed apart, so that the processor can work on both at once.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    let mut sums = [0.0; 2];
    for index in (0..N).rev() {
        let sum = &mut sums[index % 2];
        *sum = if index + 2 < N { *sum * (x * x) + coefficients[index] } else { coefficients[index] };
    }
    sums[0] + x * sums[1]
}

/// Its series is not shortened, because that could exceed 1, which tips orbits off the fixed point of `disc`.
#[inline(always)]
fn sine_of_turns(turns: f64) -> f64 {
    let turns = turns - turns.round_ties_even();
    let size = turns.abs();
    let angle = (if size > 0.25 { 0.5 - size } else { size } * TAU).copysign(turns);
    angle * polynomial(angle * angle, const { series::<8>(1, 2, -1.0, true) })
}

#[inline(always)]
pub fn sin(x: f64) -> f64 {
    sine_of_turns(x * (1.0 / TAU))
}

#[inline(always)]
pub fn cos(x: f64) -> f64 {
    sine_of_turns(x * (1.0 / TAU) + 0.25)
}

/// Beyond ±700 it stays as it is there.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    const LIMIT: f64 = 700.0;

    let x = x.clamp(-LIMIT, LIMIT);
    let doublings = (x * (1.0 / LN_2)).round_ties_even();
    let power = f64::from_bits(
        ((doublings + WHOLE_NUMBER_BITS).to_bits() << MANTISSA_BITS).wrapping_add(1f64.to_bits()),
    );
    power
        * polynomial(
            x - doublings * LN_2,
            const { economised::<12, 8>(series(0, 1, 1.0, true), [-LN_2 / 2.0, LN_2 / 2.0]) },
        )
}

#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const EXPONENT_BIAS: f64 = 1023.0;
    const MAX_SQUARED_RATIO: f64 = 17.0 - 12.0 * SQRT_2;

    // The mantissa then lies from √½ to √2.
    let exponent = (x * SQRT_2).to_bits() >> MANTISSA_BITS;
    let mantissa =
        f64::from_bits(x.to_bits().wrapping_sub(exponent << MANTISSA_BITS).wrapping_add(1f64.to_bits()));
    let doublings =
        f64::from_bits(WHOLE_NUMBER_BITS.to_bits() | exponent) - (WHOLE_NUMBER_BITS + EXPONENT_BIAS);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let finite = doublings * LN_2
        + 2.0
            * ratio
            * polynomial(
                ratio * ratio,
                const { economised::<9, 5>(series(1, 2, 1.0, false), [0.0, MAX_SQUARED_RATIO]) },
            );
    let outside = if x == 0.0 { f64::NEG_INFINITY } else { f64::NAN };
    if x > 0.0 { finite } else { outside }
}

#[inline(always)]
pub fn atan2(y: f64, x: f64) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (short, long) = if is_steep { (x.abs(), y.abs()) } else { (y.abs(), x.abs()) };
    // Beyond 22.5°, the angle is measured from the diagonal.
    let is_far = short > long * (SQRT_2 - 1.0);
    let (rise, run, base) = if is_far { (short - long, short + long, FRAC_PI_4) } else { (short, long, 0.0) };
    let slope = rise / (run + f64::MIN_POSITIVE);
    let in_octant = base
        + slope
            * polynomial(
                slope * slope,
                const { economised::<14, 7>(series(1, 2, -1.0, false), [0.0, 3.0 - 2.0 * SQRT_2]) },
            );
    let in_quadrant = if is_steep { FRAC_PI_2 - in_octant } else { in_octant };
    (if x < 0.0 { PI - in_quadrant } else { in_quadrant }).copysign(y)
}

/// The low bits of the nearest whole number. Unlike `as`, it needs no checks that would keep a loop from being vectorised.
#[inline(always)]
pub fn whole(number: f64) -> u32 {
    (number + WHOLE_NUMBER_BITS).to_bits() as u32
}

/// From -1 to 1 and likeliest near 0, for a pair of whole numbers. `flame_maps.wgsl` has the same.
#[inline(always)]
pub fn noise(a: f64, b: f64) -> f64 {
    let bits = whole(a).wrapping_mul(0x9e37_79b1).wrapping_add(whole(b).wrapping_mul(0x85eb_ca77));
    let bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    let bits = (bits ^ bits >> 12).wrapping_mul(0x297a_2d39);
    let bits = bits ^ bits >> 15;
    f64::from((bits & 0xffff) as i32 - (bits >> 16) as i32) / 65_535.0
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(5_000))]

        #[test]
        fn each_agrees_with_the_standard_librarys(x in -40.0..40.0f64, y in -40.0..40.0f64) {
            for (own, standard) in [(sin(x), x.sin()), (cos(x), x.cos()), (exp(x) / x.exp(), 1.0), (ln(x.exp()), x), (atan2(y, x), y.atan2(x))] {
                prop_assert!((own - standard).abs() < 2e-10, "{} is not {}", own, standard);
            }
        }
    }

    #[test]
    fn no_point_of_the_unit_circle_lies_outside_it() {
        for angle in (-100_000..100_000).map(|step| f64::from(step) * PI / 40_000.0) {
            assert!(sin(angle).hypot(cos(angle)) <= 1.0 + 2.0 * f64::EPSILON, "{angle}");
        }
    }

    #[test]
    fn noise_is_even_and_its_neighbours_are_unrelated() {
        let sites = || (-60..60).flat_map(|a| (-60..60).map(move |b| (f64::from(a), f64::from(b))));
        let mean = |of: &dyn Fn(f64, f64) -> f64| sites().map(|(a, b)| of(a, b)).sum::<f64>() / 14_400.0;
        assert!(mean(&noise).abs() < 0.01 && (mean(&|a, b| noise(a, b).powi(2)) - 1.0 / 6.0).abs() < 0.005);
        for (right, down) in [(1.0, 0.0), (2.0, 0.0), (0.0, 1.0), (2.0, 1.0)] {
            assert!(mean(&|a, b| noise(a, b) * noise(a + right, b + down)).abs() < 0.005);
        }
    }

    #[test]
    fn the_edges_give_no_wrong_number() {
        assert!(ln(0.0) == f64::NEG_INFINITY && ln(-1.0).is_nan() && atan2(0.0, 0.0) == 0.0);
        assert!([sin, cos, exp, ln].iter().all(|function| function(f64::NAN).is_nan()));
        assert!(sin(1e300).abs() <= 1.0 && exp(f64::NEG_INFINITY) < 1e-300 && exp(1e9) > 1e300);
    }
}
