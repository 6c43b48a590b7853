// Draws lyon's triangles with smooth edges and no multisampling.
//
// A vertex's z is 0 inside a shape and 1 or -1 on its outline. How fast that changes across the
// screen tells each pixel its distance from the outline.

#import bevy_sprite::mesh2d_view_bindings::view

struct MeshLayer {
    opacity: f32,
    fade: f32,
    // As in `density.wgsl`.
    placing: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> layer: MeshLayer;

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) colour: vec4<f32>,
    @location(1) edge: f32,
}

@vertex
fn vertex(@location(0) at: vec3<f32>, @location(4) colour: vec4<f32>) -> Corner {
    let placed = at.xy * layer.placing.x;
    let shown = saturate(layer.placing.y + layer.placing.z * length(placed));
    let opacity = min(colour.a, 1.0) * layer.opacity * layer.fade * shown * shown;
    return Corner(view.clip_from_world * vec4(placed, 0.0, 1.0), vec4(colour.rgb * layer.placing.w, opacity), at.z);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let per_pixel = length(vec2(dpdx(in.edge), dpdy(in.edge)));
    let alpha = in.colour.a * saturate((1.0 - abs(in.edge)) / max(per_pixel, 1e-4));
    return vec4(in.colour.rgb * alpha, alpha);
}
