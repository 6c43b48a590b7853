// The chaos game. Follows `accumulate.wgsl`.
//
// Each thread plays a short stretch of the scene's one orbit, with the choices that its ChaCha stream
// has there. It starts a little early, and contraction forgets the wrong start. So the points are
// those that the CPU plays.

const THREADS = 64u;
// Keep in step with `POINTS_PER_THREAD`.
const STRETCH = 256u;
// A ChaCha block has 16 words, and a choice takes half of one.
const CHOICES_PER_BLOCK = 32u;
const LONGEST_RUN_UP = 512u;

struct Orbit {
    key: array<vec4<u32>, 2>,
    // The orbit's first point and tone.
    start: vec4<f32>,
    stream: vec2<u32>,
    run_up: u32,
    // From this point on, one pixel chosen by chance takes the place of four weighted ones.
    jittered_from: u32,
    map_count: u32,
    turn_count: u32,
}

@group(1) @binding(3) var<storage> orbit: Orbit;
// For each map, the first choice that picks a later one.
@group(1) @binding(4) var<storage> choice_ends: array<u32>;
// The pieces, in the order in which they take the points.
@group(1) @binding(5) var<storage> turns: array<u32>;

fn rotate_left(words: vec4<u32>, bits: u32) -> vec4<u32> {
    return (words << vec4(bits)) | (words >> vec4(32u - bits));
}

// Daniel Bernstein's ChaCha with eight rounds. Each round mixes the columns, and turning the rows
// between rounds makes the columns diagonals and back.
fn chacha_block(counter: u32) -> array<vec4<u32>, 4> {
    let constants = vec4(0x61707865u, 0x3320646eu, 0x79622d32u, 0x6b206574u);
    let position = vec4(counter, 0u, orbit.stream);
    var a = constants;
    var b = orbit.key[0];
    var c = orbit.key[1];
    var d = position;
    for (var done = 0u; done < 8u; done++) {
        a += b;
        d = rotate_left(d ^ a, 16u);
        c += d;
        b = rotate_left(b ^ c, 12u);
        a += b;
        d = rotate_left(d ^ a, 8u);
        c += d;
        b = rotate_left(b ^ c, 7u);
        let is_even = done % 2u == 0u;
        b = select(b.wxyz, b.yzwx, is_even);
        c = c.zwxy;
        d = select(d.yzwx, d.wxyz, is_even);
    }
    return array(a + constants, b + orbit.key[0], c + orbit.key[1], d + position);
}

fn chosen_map(choice: u32) -> u32 {
    var map = 0u;
    for (var stride = (1u << firstLeadingBit(orbit.map_count)); stride > 0u; stride >>= 1u) {
        map += select(0u, stride, choice_ends[min(map + stride, orbit.map_count) - 1u] <= choice);
    }
    return map;
}

fn add_point(number: u32, point: vec3<f32>, tone: f32) {
    let piece = pieces[turns[number % orbit.turn_count]];
    let seen = piece.node.origin + apply_linear(piece.node, point);
    let at = seen.xy / seen.z;
    if seen.z <= NEAREST || !is_in_band(at, 0.0) {
        return;
    }
    let light = light_at(seen.z);
    let colour = colour_at(piece.node.tone + piece.node.tone_scale * tone, light);
    let chance = hash(number);
    let dither = fract(chance.x * 256.0);
    let is_jittered = number >= orbit.jittered_from;
    add_bilinear(select(at, floor(at + chance), is_jittered), piece.weight * light, colour, dither);
}

@compute @workgroup_size(THREADS)
fn play(@builtin(global_invocation_id) id: vec3<u32>) {
    let stretch_start = (params.first / STRETCH + id.x) * STRETCH;
    let first = max(stretch_start, params.first);
    let end = min(stretch_start + STRETCH, params.end);
    if first >= end {
        return;
    }
    let start = stretch_start - min(min(orbit.run_up, LONGEST_RUN_UP), stretch_start);
    // The origin of these coordinates is a point of the attractor.
    var state = select(vec4(0.0), orbit.start, start == 0u);
    for (var block_start = start; block_start < end; block_start += CHOICES_PER_BLOCK) {
        var block = chacha_block(block_start / CHOICES_PER_BLOCK);
        for (var step = 0u; step < CHOICES_PER_BLOCK; step++) {
            let choice = (block[step / 8u][step / 2u % 4u] >> (16u * (step % 2u))) & 0xffffu;
            let map = nodes[chosen_map(choice)];
            state = vec4(map.origin + apply_linear(map, state.xyz), map.tone + map.tone_scale * state.w);
            let number = block_start + step;
            if number >= first && number < end {
                add_point(number, state.xyz, state.w);
            }
        }
    }
}
