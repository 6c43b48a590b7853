// What the generated maps of a flame need. `draw/kinds/flame/gpu/kernel.rs` adds `apply_map`.

@group(0) @binding(0) var<storage, read> numbers: array<f32>;

struct Point {
    x: f32,
    y: f32,
    height: f32,
    // Its place in the palette.
    colour: f32,
    // Only some flames use these.
    red: f32,
    green: f32,
    blue: f32,
}

const TAU = 6.283185307;

// Adapters are exact only near 0, and some give 0 for a huge angle. Such an angle is as good as random anyway.
fn small_angle(angle: f32) -> f32 {
    let scrambled = f32((bitcast<u32>(angle) * 2654435761u) >> 8u) * (TAU / 16777216.0) - 0.5 * TAU;
    return select(scrambled, angle - TAU * round(angle / TAU), abs(angle) < 1e6);
}

fn angle_of(y: f32, x: f32) -> f32 {
    return select(atan2(y, x), sign(y) * 0.25 * TAU, x == 0.0);
}

// Keep in step with `maths::noise`.
fn noise(a: f32, b: f32) -> f32 {
    var bits = bitcast<u32>(i32(a)) * 0x9e3779b1u + bitcast<u32>(i32(b)) * 0x85ebca77u;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
    bits ^= bits >> 15u;
    return (f32(bits & 0xffffu) - f32(bits >> 16u)) / 65535.0;
}
