// Adds each small piece of a figure to the picture as one textured quad. `impostors/quad.rs` does the same on
// the CPU. This needs no storage buffer and no compute shader.

// A pixel is white long before it has this weight. With many layers it is still within a half float.
const HEAVIEST = 500.0;
const MAX_TAPS = 256.0;

// For each texel: the density, and the density times the tone.
@group(0) @binding(0) var atlas: texture_2d<f32>;
@group(0) @binding(1) var smoothly: sampler;

// `QuadRecord` explains the fields.
struct Quad {
    @location(0) center: vec4<f32>,
    @location(1) along: vec4<f32>,
    @location(2) across: vec4<f32>,
    @location(3) uv_limits: vec4<f32>,
    @location(4) taps: vec4<f32>,
    @location(5) amount: vec4<f32>,
    @location(6) amount_per_tone: vec4<f32>,
}

struct Corner {
    @builtin(position) position: vec4<f32>,
    // The place in the atlas, and then the distance across from the piece's middle, in reaches of the taps.
    @location(0) place: vec3<f32>,
    @location(1) @interpolate(flat) uv_limits: vec4<f32>,
    @location(2) @interpolate(flat) taps: vec4<f32>,
    @location(3) @interpolate(flat) amount: vec4<f32>,
    @location(4) @interpolate(flat) amount_per_tone: vec4<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, quad: Quad) -> Corner {
    let side = vec2(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0 - 1.0;
    let corner = quad.center + quad.along * side.x + quad.across * side.y;
    // A quad with no taps has one, in the middle of a whole tent, which weighs 2.
    let has_taps = quad.taps.w > 0.0;
    let scale = select(0.5, 1.0, has_taps);
    return Corner(
        vec4(corner.xy, 0.0, 1.0),
        vec3(corner.zw, select(0.0, side.y * (quad.taps.z + 1.0), has_taps)),
        quad.uv_limits,
        select(vec4(0.0, 0.0, 1.0, 1.0), quad.taps, has_taps),
        quad.amount * scale,
        quad.amount_per_tone * scale,
    );
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let first = max(-in.taps.z - in.place.z, -1.0);
    let spacing = max(min(in.taps.z - in.place.z, 1.0) - first, 0.0) / in.taps.w;
    var texel = vec2(0.0);
    var tap = 0.5;
    loop {
        let away = first + spacing * tap;
        let uv = clamp(in.place.xy + in.taps.xy * away, in.uv_limits.xy, in.uv_limits.zw);
        texel += textureSampleLevel(atlas, smoothly, uv, 0.0).xy * (1.0 - abs(away));
        continuing {
            tap += 1.0;
            break if !(tap < min(in.taps.w, MAX_TAPS));
        }
    }
    let amount = max((in.amount * texel.x + in.amount_per_tone * texel.y) * spacing, vec4(0.0));
    return amount * (HEAVIEST / max(amount.a, HEAVIEST));
}
