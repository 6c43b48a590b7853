// Sums the picture's light on a coarse grid and blurs it into the glow texture, as `cpu/glow.rs` does.

// Keep in step with `glow.rs`.
const REACH = 7;
const MARGIN = 8;
const MAX_PIXELS_PER_TEXEL = 128;

struct Params {
    kernel: array<vec4<f32>, 4>,
    size: vec2<i32>,
    pixels_per_texel: i32,
    // Beyond this weight a pixel gives no more light.
    knee: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var<storage> source: array<vec4<f32>>;
@group(0) @binding(3) var<storage, read_write> result: array<vec4<f32>>;
@group(0) @binding(4) var glow: texture_storage_2d<rgba8unorm, write>;

@compute @workgroup_size(8, 8)
fn gather(@builtin(global_invocation_id) id: vec3<u32>) {
    let texel = vec2<i32>(id.xy);
    if any(texel >= params.size) {
        return;
    }
    let side = min(params.pixels_per_texel, MAX_PIXELS_PER_TEXEL);
    let first = max((texel - MARGIN) * side, vec2(0));
    let end = min((texel - MARGIN + 1) * side, vec2<i32>(textureDimensions(picture)));
    var light = vec4(0.0);
    for (var y = first.y; y < end.y; y++) {
        for (var x = first.x; x < end.x; x++) {
            let pixel = textureLoad(picture, vec2(x, y), 0);
            light += pixel / max(pixel.a, params.knee);
        }
    }
    result[texel.y * params.size.x + texel.x] = light / f32(side * side);
}

// The grid's margin is empty, so taps beyond it may read its edge.
fn blurred(texel: vec2<i32>, direction: vec2<i32>) -> vec4<f32> {
    var light = vec4(0.0);
    for (var tap = 0; tap <= 2 * REACH; tap++) {
        let at = clamp(texel + direction * (tap - REACH), vec2(0), params.size - 1);
        light += source[at.y * params.size.x + at.x] * params.kernel[tap / 4][tap % 4];
    }
    return light;
}

@compute @workgroup_size(8, 8)
fn blur_rows(@builtin(global_invocation_id) id: vec3<u32>) {
    let texel = vec2<i32>(id.xy);
    if all(texel < params.size) {
        result[texel.y * params.size.x + texel.x] = blurred(texel, vec2(1, 0));
    }
}

@compute @workgroup_size(8, 8)
fn blur_columns(@builtin(global_invocation_id) id: vec3<u32>) {
    let texel = vec2<i32>(id.xy);
    if all(texel < params.size) {
        textureStore(glow, texel, sqrt(max(blurred(texel, vec2(0, 1)), vec4(0.0))));
    }
}
