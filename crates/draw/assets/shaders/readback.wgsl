// Copies the bits of a picture into a texture of whole numbers. Every device can read those back, but under WebGL2
// not every one can read back half floats.

@group(0) @binding(0) var source: texture_2d<f32>;

@fragment
fn copy_bits(@builtin(position) position: vec4<f32>) -> @location(0) vec4<u32> {
    return bitcast<vec4<u32>>(textureLoad(source, vec2<i32>(position.xy), 0));
}
