// Flies points from one figure to another. The mesh stays the same, and has one triangle round each point.

#import bevy_sprite::mesh2d_view_bindings::view

struct Flight {
    // From 0 to 1.
    progress: f32,
    opacity: f32,
    // Of the stage, in pixels.
    short_side: f32,
    // How far the points stray from the straight way, from 0 to 1.
    swirl: f32,
    // It multiplies every colour.
    tint: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> flight: Flight;

const TAU = 6.2831853;
// The share of the flight by which the last point sets off after the first.
const STAGGER = 0.3;
// In short sides.
const RADIUS = 0.0031;
const SCATTER = 0.045;
const MIN_RADIUS_PIXELS = 1.3;
const TURN_RADIANS = 0.55;
// As in `flight.rs`.
const MAX_LIGHT = 16.0;

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) @interpolate(flat) colour: vec4<f32>,
    // In radii.
    @location(1) offset: vec2<f32>,
}

fn turned(point: vec2<f32>, radians: f32) -> vec2<f32> {
    return point * cos(radians) + vec2(-point.y, point.x) * sin(radians);
}

// `corner` is the offset, and then a random number of the point's. `ends` are in short sides.
@vertex
fn vertex(@location(0) corner: vec3<f32>, @location(1) ends: vec4<f32>, @location(2) colours: vec2<u32>) -> Corner {
    let chance = corner.z;
    // A wave runs across the figure, and takes neighbours along together.
    let delay = STAGGER * saturate(0.4 + 0.4 * ends.x + 0.2 * chance);
    let way = smoothstep(0.0, 1.0, (flight.progress - delay) / (1.0 - STAGGER));
    let aloft = 4.0 * way * (1.0 - way);
    let straight = mix(ends.xy, ends.zw, way);
    let stray = aloft * flight.swirl;
    let eddy = sin(9.0 * straight.yx + 5.0 * flight.progress);
    let scatter = turned(vec2(fract(97.0 * chance), 0.0), TAU * fract(31.0 * chance) + 2.0 * way);
    let at = turned(straight, stray * TURN_RADIANS * exp(-length(straight))) + stray * SCATTER * (eddy + scatter);

    let root_of_colour = mix(unpack4x8unorm(colours.x), unpack4x8unorm(colours.y), way);
    let light = MAX_LIGHT * root_of_colour.a * root_of_colour.a;
    let size = fract(13.0 * chance);
    let swelling = pow(max(light, 1.0), 0.15) * (1.0 + aloft * (1.3 * size * size * size - 0.25));
    let radius = RADIUS * flight.short_side * swelling;
    let drawn_radius = max(radius, MIN_RADIUS_PIXELS);
    let opacity = min(light, 1.0) * flight.opacity * radius / drawn_radius;
    return Corner(
        view.clip_from_world * vec4(at * flight.short_side + corner.xy * drawn_radius, 0.0, 1.0),
        vec4(root_of_colour.rgb * root_of_colour.rgb, 1.0) * flight.tint * opacity,
        corner.xy,
    );
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let inside = saturate(1.0 - dot(in.offset, in.offset));
    return in.colour * (inside * inside);
}
