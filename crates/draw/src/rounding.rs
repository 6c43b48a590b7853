//! Quick stand-ins for functions that are calls into a library on most targets. Inner loops use them.

/// Adding this, which is 1.5 x 2²³, leaves the nearest whole number in the low bits of a float.
pub const ROUNDING_OFFSET: f32 = 12_582_912.0;

/// Within 0.01 of the logarithm of a positive number, and exact at powers of two.
#[inline]
pub fn rough_log2(value: f32) -> f32 {
    const BULGE: f32 = 0.3466;

    let bits = value.to_bits();
    let fraction = (bits & 0x7f_ffff) as f32 / (1 << 23) as f32;
    ((bits >> 23) as i32 - 127) as f32 + fraction + BULGE * fraction * (1.0 - fraction)
}

/// Within 0.3% of two to the power of a number from -100 to 100.
#[inline]
pub fn rough_exp2(power: f32) -> f32 {
    const SAG: f32 = 0.3398;

    let whole = nearest_whole(power - 0.5);
    let fraction = power - whole as f32;
    f32::from_bits(((whole + 127) as u32) << 23) * (1.0 + fraction - SAG * fraction * (1.0 - fraction))
}

/// For a number within four million of 0.
#[inline]
pub fn nearest_whole(value: f32) -> i32 {
    (value + ROUNDING_OFFSET).to_bits().wrapping_sub(ROUNDING_OFFSET.to_bits()) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stand_ins_are_as_near_as_they_say() {
        for power in (-3_000..3_000).map(|step| step as f32 / 97.0) {
            assert!((rough_log2(power.exp2()) - power).abs() < 0.01, "{power}");
            assert!((rough_exp2(power) / power.exp2() - 1.0).abs() < 0.003, "{power}");
            assert_eq!(nearest_whole(power), power.round() as i32);
        }
    }
}
