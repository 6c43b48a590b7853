// Draws marks as quads, each with its colour times the share of a pixel that it covers.
// `cpu/raster.rs` has the same shapes. Coordinates are stage pixels, with y up.
//
// The arrays come through functions such as `mark_at`, from `marks_in_buffers.wgsl` or `marks_in_texture.wgsl`.

// Keep in step with `MarkKind`.
const LINE = 0u;
const DISC = 1u;
const RECTANGLE = 2u;
const POLYGON = 3u;
const BITMAP = 4u;

// Up to this width, a line is as soft as a row of bilinear dots. So is a disc below this radius.
const HAIRLINE = 1.25;
const DOT_RADIUS = 0.8;
const MAX_CORNERS = 64u;
const BITMAP_SIDE = 5;
const PI = 3.14159265;

struct Params {
    // Takes marks that were recorded for an earlier view to the present one.
    offset: vec2<f32>,
    scale: f32,
    // The stage's middle from the texture's top left corner, and the texture's size.
    center: vec2<f32>,
    size: vec2<f32>,
}

// `MarkRecord` says what the fields mean for each kind.
struct Mark {
    at: vec2<f32>,
    reach: vec2<f32>,
    first_colour: vec2<u32>,
    second_colour: vec2<u32>,
    detail: u32,
    kind: u32,
}

struct Placement {
    at: vec2<f32>,
    turn: vec2<f32>,
    tone: f32,
    tone_scale: f32,
    stamp: u32,
}

struct Stamp {
    ramp_start: u32,
    // Zero for marks that have colours of their own.
    ramp_length: u32,
    // Its progress, its lag for each pixel from the middle, and the most that it lags.
    growth: vec3<f32>,
}

@group(0) @binding(0) var<uniform> params: Params;

struct Quad {
    @builtin(position) position: vec4<f32>,
    // The mark's anchor in the texture's pixels, then its reach.
    @location(0) @interpolate(flat) shape: vec4<f32>,
    // Colour times opacity, then opacity.
    @location(1) @interpolate(flat) first: vec4<f32>,
    @location(2) @interpolate(flat) second: vec4<f32>,
    // A line's two widths, or how much a polygon's corners are enlarged.
    @location(3) @interpolate(flat) sizes: vec2<f32>,
    // Kind, detail, and a bitmap's accent cells.
    @location(4) @interpolate(flat) codes: vec3<u32>,
}

// Two floats, of which only the upper 16 bits were kept.
fn unpack(pair: u32) -> vec2<f32> {
    return bitcast<vec2<f32>>(vec2(pair << 16u, pair & 0xffff0000u));
}

fn turned(v: vec2<f32>, turn: vec2<f32>) -> vec2<f32> {
    return vec2(v.x * turn.x - v.y * turn.y, v.x * turn.y + v.y * turn.x);
}

fn amount(packed: vec2<u32>, placement: Placement, stamp: Stamp) -> vec4<f32> {
    var colour = vec4(unpack(packed.x), unpack(packed.y));
    if stamp.ramp_length > 0u {
        // Beyond either end the ramp runs back again.
        let tone = placement.tone + placement.tone_scale * colour.r;
        let place = abs(tone - 2.0 * round(tone * 0.5)) * f32(stamp.ramp_length - 1u);
        let next = min(u32(place) + 1u, stamp.ramp_length - 1u);
        colour = mix(ramp_at(stamp.ramp_start + u32(place)), ramp_at(stamp.ramp_start + next), fract(place));
    }
    return vec4(colour.rgb * colour.a, colour.a);
}

// Wide lines reach a little past their ends, which closes the notch at a corner.
fn overhang(widest: f32) -> f32 {
    return 0.5 + (widest - HAIRLINE) * 0.3;
}

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Quad {
    let mark = mark_at(vertex / 6u);
    let placement = placement_at(instance);
    let stamp = stamp_at(placement.stamp);
    // Two triangles: bits of these masks say which corners lie to the right and on top.
    let corner = vec2<f32>((vec2(0x16u, 0x34u) >> vec2(vertex % 6u)) & vec2(1u)) * 2.0 - 1.0;

    let recorded_at = placement.at + turned(mark.at, placement.turn);
    let at = recorded_at * params.scale + params.offset;
    var reach = mark.reach * params.scale;
    var sizes = vec2(params.scale);
    var from_anchor: vec2<f32>;
    switch mark.kind {
        case LINE: {
            reach = turned(reach, placement.turn);
            sizes = unpack(mark.detail) * params.scale;
            let widest = max(sizes.x, sizes.y);
            let span = max(length(reach), 1e-6);
            let half = vec2(span * 0.5 + max(overhang(widest), 1.0), max(widest * 0.5 + 0.5, 1.0));
            from_anchor = reach * 0.5 + turned(corner * half, reach / span);
        }
        case DISC: {
            from_anchor = corner * max(reach.x + 0.5, 1.0);
        }
        case BITMAP: {
            from_anchor = corner * (reach.x * 0.5 * f32(BITMAP_SIDE) + 0.5);
        }
        case RECTANGLE: {
            let lag = min(length(recorded_at) * stamp.growth.y, stamp.growth.z);
            reach *= smoothstep(0.0, 1.0, stamp.growth.x - lag);
            from_anchor = corner * (reach + 0.5) * f32(reach.x > 0.0);
        }
        default: {
            from_anchor = corner * (reach + 0.5);
        }
    }

    let flip = vec2(1.0, -1.0);
    let anchor = params.center + at * flip;
    let clip = ((anchor + from_anchor * flip) / params.size * 2.0 - 1.0) * flip;
    return Quad(
        vec4(clip, 0.0, 1.0),
        vec4(anchor, reach),
        amount(mark.first_colour, placement, stamp),
        amount(mark.second_colour, placement, stamp),
        sizes,
        vec3(mark.kind, mark.detail, select(0u, u32(mark.reach.y), mark.kind == BITMAP)),
    );
}

// The share of a pixel at `at` that lies between `low` and `high`, along each axis.
fn overlap(at: vec2<f32>, low: vec2<f32>, high: vec2<f32>) -> vec2<f32> {
    return saturate(min(at + 0.5, high) - max(at - 0.5, low));
}

// The part of a bilinear dot's weight that lies below `x`.
fn tent_below(x: f32) -> f32 {
    let within = clamp(x, -1.0, 1.0);
    return 0.5 + within * (1.0 - 0.5 * abs(within));
}

fn line_amount(quad: Quad, at: vec2<f32>) -> vec4<f32> {
    let span = max(length(quad.shape.zw), 1e-6);
    let heading = quad.shape.zw / span;
    let along = dot(at, heading);
    let across = abs(at.x * heading.y - at.y * heading.x);
    let share = saturate(along / span);
    let width = mix(quad.sizes.x, quad.sizes.y, share);
    let widest = max(quad.sizes.x, quad.sizes.y);
    var cover = width * saturate(1.0 - across) * (tent_below(along) - tent_below(along - span));
    if widest > HAIRLINE && span >= 0.05 {
        let beyond = overhang(widest);
        let lengthways = saturate(along + beyond) + saturate(span - along + beyond) - 1.0;
        cover = clamp(width * 0.5 + 0.5 - across, 0.0, min(width, 1.0)) * max(lengthways, 0.0);
    }
    return mix(quad.first, quad.second, share) * cover;
}

fn disc_cover(radius: f32, at: vec2<f32>) -> f32 {
    let tent = saturate(1.0 - abs(at));
    return select(saturate(radius + 0.5 - length(at)), PI * radius * radius * tent.x * tent.y, radius < DOT_RADIUS);
}

// The area of the unit square that lies left of an edge, negative if the edge runs down.
fn area_left_of(start: vec2<f32>, end: vec2<f32>) -> f32 {
    let ys = saturate(vec2(start.y, end.y));
    if ys.x == ys.y {
        return 0.0;
    }
    let xs = start.x + (end.x - start.x) * (ys - start.y) / (end.y - start.y);
    let within = saturate(xs);
    var mean = 0.5 * (within.x + within.y);
    if abs(within.y - within.x) > 1e-4 {
        let integral = 0.5 * within * within + max(xs - 1.0, vec2(0.0));
        mean = (integral.y - integral.x) / (xs.y - xs.x);
    }
    return mean * (ys.y - ys.x);
}

fn polygon_cover(quad: Quad, at: vec2<f32>) -> f32 {
    let first = quad.codes.y >> 8u;
    let count = min(quad.codes.y & 0xffu, MAX_CORNERS);
    var start = corner_at(first + count - 1u) * quad.sizes.x - at + 0.5;
    var area = 0.0;
    for (var index = 0u; index < count; index++) {
        let end = corner_at(first + index) * quad.sizes.x - at + 0.5;
        area += area_left_of(start, end);
        start = end;
    }
    return abs(area);
}

fn bitmap_amount(quad: Quad, at: vec2<f32>) -> vec4<f32> {
    let cell = quad.shape.z;
    let from_corner = vec2(at.x, -at.y) + 0.5 * f32(BITMAP_SIDE) * cell;
    let first = max(vec2<i32>(floor((from_corner - 0.5) / cell)), vec2(0));
    let last = min(vec2<i32>(floor((from_corner + 0.5) / cell)), vec2(BITMAP_SIDE - 1));
    // Of ink cells, then of accent cells.
    var covers = vec2(0.0);
    for (var y = first.y; y <= last.y; y++) {
        for (var x = first.x; x <= last.x; x++) {
            let low = vec2(f32(x), f32(y)) * cell;
            let shares = overlap(from_corner, low, low + cell);
            covers += vec2<f32>((quad.codes.yz >> vec2(u32(y * BITMAP_SIDE + x))) & vec2(1u)) * shares.x * shares.y;
        }
    }
    return quad.first * covers.x + quad.second * covers.y;
}

fn mark_amount(quad: Quad) -> vec4<f32> {
    let at = (quad.position.xy - quad.shape.xy) * vec2(1.0, -1.0);
    switch quad.codes.x {
        case LINE: {
            return line_amount(quad, at);
        }
        case DISC: {
            return quad.first * disc_cover(quad.shape.z, at);
        }
        case RECTANGLE: {
            let shares = overlap(at, -quad.shape.zw, quad.shape.zw);
            return quad.first * shares.x * shares.y;
        }
        case POLYGON: {
            return quad.first * polygon_cover(quad, at);
        }
        default: {
            return bitmap_amount(quad, at);
        }
    }
}

@fragment
fn added(quad: Quad) -> @location(0) vec4<f32> {
    return mark_amount(quad);
}

// Nothing can hide more than all that lies beneath it.
@fragment
fn covering(quad: Quad) -> @location(0) vec4<f32> {
    let amount = mark_amount(quad);
    return amount / max(amount.a, 1.0);
}
