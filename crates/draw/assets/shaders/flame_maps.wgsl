// What the generated maps of a flame need. `draw/kinds/flame/gpu/kernel.rs` adds `apply_map`.

@group(0) @binding(0) var<storage, read> numbers: array<f32>;

const TAU = 6.283185307;

// Adapters are exact only near 0, and some give 0 for a huge angle. Such an angle is as good as random anyway.
fn small_angle(angle: f32) -> f32 {
    let scrambled = f32((bitcast<u32>(angle) * 2654435761u) >> 8u) * (TAU / 16777216.0) - 0.5 * TAU;
    return select(scrambled, angle - TAU * round(angle / TAU), abs(angle) < 1e6);
}

fn angle_of(y: f32, x: f32) -> f32 {
    return select(atan2(y, x), sign(y) * 0.25 * TAU, x == 0.0);
}
