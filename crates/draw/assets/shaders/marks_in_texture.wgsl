// Gives `marks.wgsl` its arrays on a device with no storage buffers. One texture holds the same bytes, row by row.

// Keep in step with `upload.rs`.
const TEXELS_PER_ROW = 1024u;

// The texels at which the arrays begin. The marks come first.
struct Starts {
    placements: u32,
    stamps: u32,
    ramps: u32,
    corners: u32,
}

@group(1) @binding(0) var arrays: texture_2d<u32>;
@group(1) @binding(1) var<uniform> starts: Starts;

fn words_at(texel: u32) -> vec4<u32> {
    return textureLoad(arrays, vec2(texel % TEXELS_PER_ROW, texel / TEXELS_PER_ROW), 0);
}

fn floats_at(texel: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(words_at(texel));
}

fn mark_at(index: u32) -> Mark {
    // A mark is two and a half texels long, so every other one begins in the middle of a texel.
    let first = index * 5u / 2u;
    let a = words_at(first);
    let b = words_at(first + 1u);
    let c = words_at(first + 2u);
    let is_shifted = index % 2u == 1u;
    let shape = bitcast<vec4<f32>>(select(a, vec4(a.zw, b.xy), is_shifted));
    let colours = select(b, vec4(b.zw, c.xy), is_shifted);
    let codes = select(c.xy, c.zw, is_shifted);
    return Mark(shape.xy, shape.zw, colours.xy, colours.zw, codes.x, codes.y);
}

fn placement_at(index: u32) -> Placement {
    let place = floats_at(starts.placements + 2u * index);
    let rest = words_at(starts.placements + 2u * index + 1u);
    return Placement(place.xy, place.zw, bitcast<f32>(rest.x), bitcast<f32>(rest.y), rest.z);
}

fn stamp_at(index: u32) -> Stamp {
    let ramp = words_at(starts.stamps + 2u * index);
    return Stamp(ramp.x, ramp.y, floats_at(starts.stamps + 2u * index + 1u).xyz);
}

fn ramp_at(index: u32) -> vec4<f32> {
    return floats_at(starts.ramps + index);
}

fn corner_at(index: u32) -> vec2<f32> {
    let pair = floats_at(starts.corners + index / 2u);
    return select(pair.xy, pair.zw, index % 2u == 1u);
}
