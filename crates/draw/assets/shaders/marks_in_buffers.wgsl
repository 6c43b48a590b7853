// Gives `marks.wgsl` its arrays from storage buffers.

@group(1) @binding(0) var<storage> marks: array<Mark>;
@group(1) @binding(1) var<storage> placements: array<Placement>;
@group(1) @binding(2) var<storage> stamps: array<Stamp>;
@group(1) @binding(3) var<storage> ramps: array<vec4<f32>>;
@group(1) @binding(4) var<storage> corners: array<vec2<f32>>;

fn mark_at(index: u32) -> Mark {
    return marks[index];
}

fn placement_at(index: u32) -> Placement {
    return placements[index];
}

fn stamp_at(index: u32) -> Stamp {
    return stamps[index];
}

fn ramp_at(index: u32) -> vec4<f32> {
    return ramps[index];
}

fn corner_at(index: u32) -> vec2<f32> {
    return corners[index];
}
