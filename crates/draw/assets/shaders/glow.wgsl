// Sums the picture's light on a coarse grid and blurs it into the glow texture, as `cpu/glow.rs` does.

// Keep in step with `glow.rs`.
const REACH = 7;
const MARGIN = 8;
const MAX_PIXELS_PER_TEXEL = 128;
// Sums in half floats can round up to infinity.
const LARGEST_HALF_FLOAT = 6e4;

struct Params {
    kernel: array<vec4<f32>, 4>,
    pixels_per_texel: i32,
    // A row gives the light of one pixel in this many, and the next row starts this much later.
    stride: i32,
    stagger: i32,
    // Beyond this weight a pixel gives no more light.
    knee: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var source: texture_2d<f32>;

@fragment
fn gather(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let side = min(params.pixels_per_texel, MAX_PIXELS_PER_TEXEL);
    let stride = max(params.stride, 1);
    let stagger = params.stagger;
    let knee = params.knee;
    let first = (vec2<i32>(position.xy) - MARGIN) * side;
    let end = min(first + side, vec2<i32>(textureDimensions(source)));
    var light = vec4(0.0);
    for (var y = first.y; y < end.y; y++) {
        for (var x = first.x + y * stagger % stride; x < end.x; x += stride) {
            let pixel = min(textureLoad(source, vec2(x, y), 0), vec4(LARGEST_HALF_FLOAT));
            light += pixel / max(pixel.a, knee);
        }
    }
    return light * f32(stride) / f32(side * side);
}

// The grid's margin is empty, so taps beyond it may read its edge.
fn blurred(position: vec4<f32>, direction: vec2<i32>) -> vec4<f32> {
    let last = vec2<i32>(textureDimensions(source)) - 1;
    var light = vec4(0.0);
    for (var tap = 0; tap <= 2 * REACH; tap++) {
        let at = clamp(vec2<i32>(position.xy) + direction * (tap - REACH), vec2(0), last);
        light += textureLoad(source, at, 0) * params.kernel[tap / 4][tap % 4];
    }
    return light;
}

@fragment
fn blur_rows(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return blurred(position, vec2(1, 0));
}

@fragment
fn blur_columns(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    return sqrt(max(blurred(position, vec2(0, 1)), vec4(0.0)));
}
