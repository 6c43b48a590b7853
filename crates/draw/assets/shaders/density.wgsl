// Turns the density layer into light: tone mapping, glow and fading.

#import bevy_sprite::mesh2d_view_bindings::view

// Sums in half floats can round up to infinity.
const LARGEST_HALF_FLOAT = 6e4;

struct Density {
    // Each area is (left, top, right, bottom) in stage pixels.
    quad: vec4<f32>,
    picture_area: vec4<f32>,
    glow_area: vec4<f32>,
    // The picture holds the fourth roots of its values against this. Zero means that it holds them as they are,
    // and less that it holds finished colours.
    root_range: f32,
    // Zero means that weights are plain coverage.
    contrast: f32,
    whitening: f32,
    glow: f32,
    opacity: f32,
    fade: f32,
    // A transition magnifies the layer by x. Of a pixel at a distance d from the middle, it shows y + z * d.
    // All light is multiplied by w.
    placing: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> layer: Density;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var picture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var smoothly: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var glow: texture_2d<f32>;

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) picture_uv: vec2<f32>,
    @location(1) glow_uv: vec2<f32>,
    // Contrast, 1 / log2(1 + contrast), whitening and opacity. A software driver reads these
    // far faster from here than from the uniform.
    @location(2) @interpolate(flat) tone: vec4<f32>,
    @location(3) @interpolate(flat) glow: f32,
    @location(4) @interpolate(flat) root_range: f32,
    // The place on the stage, and then y and z of `placing`.
    @location(5) iris: vec4<f32>,
    @location(6) @interpolate(flat) dimming: f32,
}

fn within(area: vec4<f32>, at: vec2<f32>) -> vec2<f32> {
    return (at - area.xy) / (area.zw - area.xy);
}

@vertex
fn vertex(@location(0) unit: vec3<f32>) -> Corner {
    let at = mix(layer.quad.xy, layer.quad.zw, unit.xy);
    return Corner(
        view.clip_from_world * vec4(at * layer.placing.x, 0.0, 1.0),
        within(layer.picture_area, at),
        within(layer.glow_area, at),
        vec4(
            layer.contrast,
            1.0 / max(log2(1.0 + layer.contrast), 1e-3),
            layer.whitening,
            layer.opacity * layer.fade,
        ),
        layer.glow * layer.opacity * layer.fade,
        layer.root_range,
        vec4(at * layer.placing.x, layer.placing.yz),
        layer.placing.w,
    );
}

// Keep in step with `BrightnessCurve::light`, which has the same tone curve for the CPU.
@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let texel = min(textureSampleLevel(picture, smoothly, in.picture_uv, 0.0), vec4(LARGEST_HALF_FLOAT));
    let cell = select(texel, (texel * texel) * (texel * texel) * in.root_range, in.root_range > 0.0);
    let root_of_halo = textureSampleLevel(glow, smoothly, in.glow_uv, 0.0).rgb;
    let halo = root_of_halo * root_of_halo * in.glow;

    // The logarithm is a perceived brightness; squaring it gives linear light.
    let level = log2(1.0 + in.tone.x * cell.a) * in.tone.y;
    let light = select(cell.a, level * level, in.tone.x > 0.0);
    let heat = saturate((light - 0.8) * in.tone.z);
    let mean = cell.rgb / max(cell.a, 1e-6);
    // Thin parts gain saturation, where plain dimming would turn pale colours grey.
    let hue = mean / max(max(mean.r, mean.g), max(mean.b, 1e-6));
    let rich = mean * mix(vec3(1.0), hue, saturate(1.0 - light) * in.tone.z);
    let colour = mix(rich, vec3(1.0), heat * heat);
    // Dark ink on a light ground needs more cover than light on dark to look as strong.
    let cover = min(light, 1.0);
    let alpha = select(1.0 - (1.0 - cover) * (1.0 - cover), cover, in.glow > 0.0) * in.tone.w;
    let lit = vec4(colour * alpha + halo * (1.0 - 0.75 * alpha), alpha);
    let shown = saturate(in.iris.z + in.iris.w * length(in.iris.xy));
    let undimmed = select(lit, vec4(texel.rgb, 1.0) * in.tone.w, in.root_range < 0.0) * (shown * shown);
    return vec4(undimmed.rgb * in.dimming, undimmed.a);
}
