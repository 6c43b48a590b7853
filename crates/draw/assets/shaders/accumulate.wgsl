// What `subdivide.wgsl` and `chaos.wgsl` share: pieces of a limit set, and the whole-number sums in
// which their samples add up. Whole numbers give the same sum in any order.

// A pixel that has this much weight takes no more, so that no sum can wrap.
const SATURATED = 0x80000000u;
const LARGEST_AMOUNT = 1e9;
// Steps from one end of the palette to the other. The table holds them there and back again.
const PALETTE_STEPS = 512;
// Points nearer to the eye than this homogeneous z are left out.
const NEAREST = 0.5;

struct Params {
    ground: vec3<f32>,
    // The share of the path along which the limit has appeared, and the share over which it fades in.
    front: f32,
    front_blend: f32,
    // The light at a homogeneous z is `light_base + light_slope * z`, but at least `least_light`.
    light_base: f32,
    light_slope: f32,
    least_light: f32,
    // The rows of the stage that `sums` holds.
    width: u32,
    first_row: u32,
    rows: u32,
    // The work items, or the points of the orbit, of this dispatch.
    first: u32,
    end: u32,
}

// An affine map of space and of tones: a node of a split table, or one placed on the stage.
// There it gives homogeneous pixels, xy / z, which count from the centre of the top left one.
struct Node {
    x_axis: vec3<f32>,
    // Of the mass of the table's root, or of the piece.
    share: f32,
    y_axis: vec3<f32>,
    parent_share: f32,
    z_axis: vec3<f32>,
    // The share again if the table has this node's children, or else zero.
    split_share: f32,
    origin: vec3<f32>,
    tone: f32,
    tone_scale: f32,
    // The table by which this node splits further.
    table_start: u32,
    table_end: u32,
}

// `PieceRecord` explains the fields.
struct Piece {
    node: Node,
    weight: f32,
    light: f32,
    reach: f32,
    leaf_share: f32,
    row_share: f32,
    group_share: f32,
    small_share: f32,
}

@group(0) @binding(0) var<uniform> params: Params;
// Red, green and blue times the weight, then the weight, for each pixel.
@group(0) @binding(1) var<storage, read_write> sums: array<atomic<u32>>;
@group(1) @binding(0) var<storage> nodes: array<Node>;
@group(1) @binding(1) var<storage> pieces: array<Piece>;
@group(1) @binding(2) var<storage> palette: array<vec4<f32>>;

fn apply_linear(node: Node, v: vec3<f32>) -> vec3<f32> {
    return node.x_axis * v.x + node.y_axis * v.y + node.z_axis * v.z;
}

fn light_at(z: f32) -> f32 {
    return clamp(params.light_base + params.light_slope * z, params.least_light, 1.0);
}

// The colour sinks into the ground as the light falls.
fn colour_at(tone: f32, light: f32) -> vec3<f32> {
    let index = i32(round(tone * f32(PALETTE_STEPS))) & (2 * PALETTE_STEPS - 1);
    return mix(params.ground, palette[index].rgb, light);
}

// Two numbers from 0 up to 1, by one round of Melissa O'Neill's PCG.
fn hash(seed: u32) -> vec2<f32> {
    let state = seed * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    let bits = (word >> 22u) ^ word;
    return vec2(f32(bits & 0xffffu), f32(bits >> 16u)) / 65536.0;
}

// `dither` runs from 0 up to 1, so that rounding loses no light on average.
fn add_to_pixel(pixel: vec2<i32>, weight: f32, colour: vec3<f32>, dither: f32) {
    let at = vec2<u32>(pixel - vec2(0, i32(params.first_row)));
    let amount = vec4<u32>(vec4(colour, 1.0) * min(weight, LARGEST_AMOUNT) + dither);
    if at.x >= params.width || at.y >= params.rows || amount.a == 0u {
        return;
    }
    let index = 4u * (at.y * params.width + at.x);
    if atomicAdd(&sums[index + 3u], amount.a) >= SATURATED {
        // This also undoes any wrap by other threads, since each of them stores after it has added.
        atomicStore(&sums[index + 3u], SATURATED);
        return;
    }
    atomicAdd(&sums[index], amount.r);
    atomicAdd(&sums[index + 1u], amount.g);
    atomicAdd(&sums[index + 2u], amount.b);
}

// The shares of the four pixels round a place: top left, top right, bottom left and bottom right.
fn bilinear(fraction: vec2<f32>) -> vec4<f32> {
    let rest = 1.0 - fraction;
    return vec4(rest.x * rest.y, fraction.x * rest.y, rest.x * fraction.y, fraction.x * fraction.y);
}

fn is_in_band(at: vec2<f32>, margin: f32) -> bool {
    let low = vec2(0.0, f32(params.first_row));
    let high = low + vec2(f32(params.width), f32(params.rows));
    return all(at > low - 1.0 - margin) && all(at < high + margin);
}

// A place at a pixel's centre touches only that pixel.
fn add_bilinear(at: vec2<f32>, weight: f32, colour: vec3<f32>, dither: f32) {
    let pixel = vec2<i32>(floor(at));
    let weights = bilinear(fract(at)) * weight;
    let last = select(3, 0, all(at == floor(at)));
    var corner = 0;
    loop {
        add_to_pixel(pixel + vec2(corner & 1, corner >> 1u), weights[corner], colour, dither);
        continuing {
            corner++;
            break if corner > last;
        }
    }
}
