// Turns the sums of a flame into its picture.
//
// flam3 blurs each pixel by a radius of its own, which would take hundreds of lookups. Here a few passes each blur
// what the pass before has left, and add the light that still needs as much blur as the later passes give.

struct Params {
    // Of a pixel that lies along an axis, and of one on a diagonal, from the one that they are blurred into.
    tap_distances: vec2<i32>,
    size: vec2<u32>,
    // The variance that this pass's own light gains in the later ones, between those of its two neighbours.
    variances: vec3<f32>,
    filter_variance: f32,
    // What a sample adds to its pixel's probability for each unit of area.
    density: f32,
    sample_weight: f32,
    // The estimator's radii in pixels, and how fast it narrows.
    widest: f32,
    narrowest: f32,
    curve: f32,
    // What flam3 leaves of a pixel that it does not blur.
    sharp_gain: f32,
    brightness: f32,
    inverse_gamma: f32,
    gamma_threshold: f32,
    vibrancy: f32,
    highlight_power: f32,
    // What `fade` keeps of the sums.
    kept: f32,
    // As in `Exposure`.
    inverse_knee: f32,
    faint_light: f32,
}

// As `Grading` has it.
struct Grading {
    tint: vec3<f32>,
    solidity: f32,
    saturation: f32,
    has_gradient: u32,
    // 1 if they come before the background, and 2 if after.
    has_curves: u32,
    backgrounds: array<vec4<f32>, 9>,
    curves: array<vec4<f32>, 256>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> sums: array<vec4<u32>>;
@group(0) @binding(2) var coarser: texture_2d<f32>;
@group(0) @binding(3) var finer: texture_storage_2d<rgba16float, write>;
@group(0) @binding(4) var<uniform> grading: Grading;

// It also leaves room in every sum for the samples until the next time.
@compute @workgroup_size(16, 8)
fn fade(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < params.size) {
        let index = id.y * params.size.x + id.x;
        let sum = vec4<f32>(sums[index]);
        let kept = min(params.kept, 2147483648.0 / max(sum.a, 1.0));
        if kept < 1.0 && sum.a > 0.0 {
            sums[index] = vec4<u32>(sum * kept);
        }
    }
}

// The share of a pixel's light that belongs to this pass: its colour times that light, and then the light.
fn own_light(at: vec2<u32>) -> vec4<f32> {
    let sum = vec4<f32>(sums[at.y * params.size.x + at.x]);
    let hits = max(sum.a / params.sample_weight, 1e-9);
    let radius = max(params.narrowest, params.widest * pow(max(hits, 1.0), -params.curve));
    let variance = max(radius * radius - 1.0, 0.0) / 9.0 + params.filter_variance;
    let around = params.variances;
    let share = saturate(min((variance - around.x) / (around.y - around.x), (around.z - variance) / (around.z - around.y)));

    // The logarithm of 1 plus a little is not exact in single precision.
    let density = hits * params.density * params.inverse_knee;
    let logarithm = select(log(1.0 + density), density * (1.0 - 0.5 * density), density < 0.01);
    let whole = params.brightness * logarithm + params.faint_light / (hits + 1.0);
    let light = min(whole * select(1.0, params.sharp_gain, radius <= 1.0), 6e3);
    return sum * (share * light / max(sum.a, 1.0));
}

fn tap(at: vec2<i32>) -> vec4<f32> {
    return textureLoad(coarser, clamp(at, vec2(0), vec2<i32>(params.size) - 1), 0);
}

// The taps lie on an octagon, so that a lone point stays round.
fn blurred(pixel: vec2<u32>) -> vec4<f32> {
    let at = vec2<i32>(pixel);
    let axis = params.tap_distances.x;
    let diagonal = params.tap_distances.y;
    if axis == 0 {
        return vec4(0.0);
    }
    let on_axes = tap(at + vec2(axis, 0)) + tap(at - vec2(axis, 0)) + tap(at + vec2(0, axis)) + tap(at - vec2(0, axis));
    let on_diagonals = tap(at + diagonal) + tap(at - diagonal) + tap(at + vec2(diagonal, -diagonal)) + tap(at + vec2(-diagonal, diagonal));
    return (tap(at) + on_axes + on_diagonals) / 9.0;
}

@compute @workgroup_size(16, 8)
fn spread(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < params.size) {
        textureStore(finer, id.xy, blurred(id.xy) + own_light(id.xy));
    }
}

// Keep in step with `Tone::levels`. It gives sRGB, from 0 to 255 and beyond, and then the cover.
fn toned(sum: vec4<f32>) -> vec4<f32> {
    let light = max(sum.a, 1e-12);
    let share = light / max(params.gamma_threshold, 1e-12);
    let curved = pow(light, params.inverse_gamma);
    let linear_start = share * ((1.0 - share) * pow(max(params.gamma_threshold, 1e-12), params.inverse_gamma) + curved);
    let cover = select(linear_start, curved, share >= 1.0) * f32(sum.a > 0.0);

    var vivid = sum.rgb * (256.0 * params.vibrancy * cover / light);
    let brightest = max(max(vivid.r, vivid.g), vivid.b);
    if brightest > 255.0 && params.highlight_power >= 0.0 {
        vivid = 255.0 * (1.0 - (1.0 - vivid / brightest) * pow(255.0 / brightest, params.highlight_power));
    } else if brightest > 255.0 {
        vivid *= mix(255.0 / brightest, 1.0, min(-params.highlight_power, 1.0));
    }
    let channels = pow(max(sum.rgb, vec3(1e-12)), vec3(params.inverse_gamma)) * vec3<f32>(sum.rgb > vec3(0.0));
    return vec4(vivid + 256.0 * (1.0 - params.vibrancy) * channels, min(cover, 1.0));
}

fn background_at(place: vec2<f32>) -> vec3<f32> {
    if grading.has_gradient == 0u {
        return grading.backgrounds[0].rgb;
    }
    let quarter = min(floor(2.0 * place), vec2(1.0));
    let share = 2.0 * place - quarter;
    let corner = u32(quarter.x + 3.0 * quarter.y);
    let upper = mix(grading.backgrounds[corner], grading.backgrounds[corner + 1u], share.x);
    return mix(upper, mix(grading.backgrounds[corner + 3u], grading.backgrounds[corner + 4u], share.x), share.y).rgb;
}

fn held(levels: vec3<f32>) -> vec3<f32> {
    return clamp(levels, vec3(0.0), vec3(255.0));
}

fn curve_at(steps: vec3<u32>) -> vec3<f32> {
    return vec3(grading.curves[steps.r].r, grading.curves[steps.g].g, grading.curves[steps.b].b);
}

// Keep in step with `Grading::pixel`.
fn graded(sum: vec4<f32>, place: vec2<f32>) -> vec3<f32> {
    let figure = toned(sum * vec4(grading.tint, 1.0));
    let background = 256.0 * (1.0 - saturate(figure.a * grading.solidity)) * background_at(place);
    var levels = figure.rgb + background;
    if grading.has_curves > 0u {
        let later = background * f32(grading.has_curves == 1u);
        let input = held(levels - later);
        let steps = vec3<u32>(input);
        let curved = 255.0 * mix(curve_at(steps), curve_at(min(steps + 1u, vec3(255u))), fract(input)) + 1e-3 + later;
        levels = select(curved, levels, figure.rgb * f32(grading.has_curves == 1u) > vec3(256.0));
    }
    levels = held(levels);
    if grading.saturation != 0.0 {
        let low = min(min(levels.r, levels.g), levels.b);
        let high = max(max(levels.r, levels.g), levels.b);
        let widest = min(low + high, 510.0 - low - high);
        let range = max(min(high - low + grading.saturation * widest, widest), 0.0);
        levels = held(mix(vec3(0.5 * (low + high)), levels, range / max(high - low, 1e-3)));
    }
    return floor(levels);
}

@compute @workgroup_size(16, 8)
fn finish(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < params.size) {
        let srgb = graded(blurred(id.xy) + own_light(id.xy), (vec2<f32>(id.xy) + 0.5) / vec2<f32>(params.size)) / 255.0;
        let colour = select(pow((srgb + 0.055) / 1.055, vec3(2.4)), srgb / 12.92, srgb <= vec3(0.04045));
        textureStore(finer, id.xy, vec4(colour, 1.0));
    }
}
