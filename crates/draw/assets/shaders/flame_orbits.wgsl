// The chaos game of a flame. Each thread has one orbit, which it keeps from one dispatch to the next.
// `maths/flame/orbits.rs` plays the same game, and `draw/kinds/flame/gpu/kernel.rs` adds its constants.

struct Params {
    // Each is a row of the affine map from the plane to pixels.
    to_column: vec4<f32>,
    to_row: vec4<f32>,
    size: vec2<u32>,
    // The samples are dealt to the orbits in turn, beginning with this one.
    first_orbit: u32,
    samples: u32,
    orbit_count: u32,
    map_count: u32,
    seed: u32,
    has_smooth_palette: u32,
}

struct Tables {
    palette: array<vec4<f32>, 256>,
    // For each map and then the final one: what a colour is multiplied by, what it gains, and how much the map shows.
    styles: array<vec4<f32>, MAX_MAPS + 1>,
    // Rows of rising chances. The first is for an orbit's first step, and the others are for after each map.
    chances: array<f32>,
}

struct Orbit {
    point: Point,
    chances_row: u32,
    // The steps until it is plotted, and the steps after that until it starts again.
    fuse: u32,
    life: u32,
    // Zero in a fresh buffer.
    is_seeded: u32,
    random_state: u32,
}

@group(0) @binding(1) var<uniform> params: Params;
@group(0) @binding(2) var<storage, read> tables: Tables;
@group(0) @binding(3) var<storage, read_write> orbits: array<Orbit>;
// Red, green, blue and weight for each pixel.
@group(0) @binding(4) var<storage, read_write> sums: array<atomic<u32>>;

var<private> random_state: u32;
var<private> random_stream: u32;

// O'Neill's permuted congruential generator, with a stream for each orbit.
fn random_bits() -> u32 {
    random_state = random_state * 747796405u + random_stream;
    let word = ((random_state >> ((random_state >> 28u) + 4u)) ^ random_state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn random() -> f32 {
    return (f32(random_bits() >> 9u) + 0.5) / 8388608.0;
}

fn random_pair() -> vec2<f32> {
    return 2.0 * vec2(random(), random()) - 1.0;
}

fn random_point(colour: f32) -> Point {
    let place = random_pair();
    return Point(place.x, place.y, 0.0, colour, 0.0, 0.0, 0.0);
}

fn colour_at(colour: f32) -> vec4<f32> {
    let place = clamp(colour * 256.0, 0.0, 255.0);
    let index = u32(place);
    let share = fract(place) * f32(params.has_smooth_palette);
    return mix(tables.palette[index], tables.palette[min(index + 1u, 255u)], share);
}

fn fresh_orbit(fuse: u32, life: u32) -> Orbit {
    var point = random_point(0.0);
    point.colour = random();
    return Orbit(point, 0u, fuse, life, 1u, 0u);
}

// On the bits, because a compiler may assume that no number is NaN.
fn has_escaped(point: Point) -> bool {
    let bits = bitcast<vec2<u32>>(vec2(point.x, point.y)) & vec2(0x7fffffffu);
    return max(bits.x, bits.y) > bitcast<u32>(f32(ESCAPED));
}

fn pick_map(row: u32, chance: f32) -> u32 {
    let first = min(row, params.map_count) * params.map_count;
    var map = 0u;
    while map + 1u < params.map_count && chance >= tables.chances[first + map] {
        map++;
    }
    return map;
}

fn plot(orbit: Orbit, visibility: f32) {
    var point = orbit.point;
    let style = tables.styles[params.map_count];
    if HAS_FINAL_MAP && random() < style.z {
        point.colour = point.colour * style.x + style.y;
        point = apply_final_map(point);
        if has_escaped(point) {
            point = random_point(point.colour);
        }
    }
    point = apply_view(point);
    let place = vec3(point.x, point.y, 1.0);
    let at = vec2(dot(params.to_column.xyz, place), dot(params.to_row.xyz, place));
    if visibility > 0.0 && all(at >= vec2(0.0)) && all(at < vec2<f32>(params.size)) {
        let own = saturate(vec4(point.red, point.green, point.blue, 1.0));
        let value = select(colour_at(point.colour), own, HAS_RGB);
        // Rounding at random keeps the faintest maps from vanishing.
        let amounts = vec4<u32>(value * (visibility * SAMPLE_WEIGHT) + 0.999 * random());
        let first = 4u * (u32(at.y) * params.size.x + u32(at.x));
        atomicAdd(&sums[first], amounts.r);
        atomicAdd(&sums[first + 1u], amounts.g);
        atomicAdd(&sums[first + 2u], amounts.b);
        atomicAdd(&sums[first + 3u], amounts.a);
    }
}

@compute @workgroup_size(WORKGROUP_ORBITS)
fn play(@builtin(global_invocation_id) id: vec3<u32>) {
    let turn = (id.x + params.orbit_count - params.first_orbit) % params.orbit_count;
    var wanted = params.samples / params.orbit_count + u32(turn < params.samples % params.orbit_count);
    if wanted == 0u {
        return;
    }
    var orbit = orbits[id.x];
    random_stream = (id.x * 2654435769u + params.seed) | 1u;
    random_state = orbit.random_state;
    if orbit.is_seeded == 0u {
        random_state = params.seed ^ id.x;
        random_state = random_bits();
        // The orbits start at different ages, so that they do not all end in one frame.
        let life = 1u + random_bits() % ORBIT_LENGTH;
        orbit = fresh_orbit(FUSE + POSTPONED_STEPS, life);
    }
    var failures = 0u;
    while wanted > 0u {
        if orbit.life == 0u {
            orbit = fresh_orbit(FUSE, ORBIT_LENGTH);
        }
        let map = pick_map(orbit.chances_row, random());
        let style = tables.styles[map];
        // Without this tremor, orbits in single precision can run into a short cycle.
        let tremor = 1.0 + 1.5e-7 * random_pair();
        orbit.point.x *= tremor.x;
        orbit.point.y *= tremor.y;
        orbit.point.colour = orbit.point.colour * style.x + style.y;
        orbit.point = apply_map(map, orbit.point);
        failures = select(0u, failures + 1u, has_escaped(orbit.point));
        if failures > 0u {
            orbit.point = random_point(orbit.point.colour);
        }
        if failures % MAX_TRIES == 0u {
            orbit.chances_row = map + 1u;
            if orbit.fuse > 0u {
                orbit.fuse--;
            } else {
                plot(orbit, style.z);
                orbit.life--;
                wanted--;
            }
        }
    }
    orbit.random_state = random_state;
    orbits[id.x] = orbit;
}
