//! Holds the adapter's version of each variation against the CPU's.

use bevy::{
    math::{DAffine2, DVec2, DVec4},
    tasks::block_on,
};
use fiddlehead_maths::flame::{
    Flame, FlameMap, Routine, Routines, SpaceCamera, Tailoring, Variation, WeightedVariation,
};
use wgpu::{BufferUsages, util::DeviceExt};

use super::kernel::{MAPS_SOURCE, MapCode};
use crate::gpu::resources::compute_pipeline;

const POINTS: usize = 64;

/// Flames in space, which between them have a map for each form of each.
pub fn with_every_variation() -> Vec<Flame> {
    let map = |variation: &'static Variation| {
        let mut used = WeightedVariation::new(variation, 0.8);
        used.parameters
            .iter_mut()
            .zip([1.7, 1.3, 0.4, 2.0, 0.9, -0.5, 1.1, 0.2, 0.3, 0.0, 1.0].into_iter().cycle())
            .for_each(|(parameter, value)| *parameter = value);
        // The corners of a polygon are a whole number.
        let used = used.with(&[("p", 5.0)]);
        let beside = variation.is_pre_blur().then(|| WeightedVariation::new(Variation::linear(), 1.0));
        let before = DAffine2::from_cols_array(&[0.9, 0.35, -0.3, 0.8, 0.45, -0.6]);
        FlameMap {
            weight: 1.0,
            before,
            variations: beside.into_iter().chain([used]).collect(),
            ..FlameMap::default()
        }
    };
    let mut pattern = Flame::default();
    pattern.camera.space = Some(SpaceCamera { pitch: 1.0, depth_of_field: 0.1, ..SpaceCamera::default() });
    let maps: Vec<_> = Variation::all_forms().map(map).collect();
    maps.chunks(50).map(|maps| Flame { maps: maps.into(), ..pattern.clone() }).collect()
}

/// With its height and its colour.
fn point(index: usize) -> DVec4 {
    ((DVec2::new((index % 8) as f64, (index / 8) as f64) - 3.4375) * 0.46875).extend(0.25).extend(0.5)
}

/// What stands for the nth random number of a point, on both sides.
fn chance(index: usize, nth: usize) -> f64 {
    ((index * 37 + nth * 23) % 64) as f64 / 64.0 + 0.0078125
}

fn on_the_cpu(map: &Routine, index: usize) -> DVec4 {
    let (DVec4 { x, y, z, w }, mut randoms) = (point(index), 1..);
    DVec4::from_slice(&map.image_of([x, y, z, w, 0.0, 0.0, 0.0], || chance(index, randoms.next().unwrap())))
}

fn on_the_adapter(flame: &Flame) -> Vec<[f32; 4]> {
    const ENTRY: &str = "
        @group(0) @binding(1) var<storage, read_write> images: array<vec4<f32>>;
        var<private> state: u32;
        fn random() -> f32 { state += 23u; return f32(state % 64u) / 64.0 + 0.0078125; }
        @compute @workgroup_size(64)
        fn main(@builtin(workgroup_id) map: vec3<u32>, @builtin(local_invocation_index) index: u32) {
            state = index * 37u;
            let point = (vec2(f32(index % 8u), f32(index / 8u)) - 3.4375) * 0.46875;
            let image = apply_map(map.x, Point(point.x, point.y, 0.25, 0.5, 0.0, 0.0, 0.0));
            images[map.x * 64u + index] = vec4(image.x, image.y, image.height, image.colour);
        }";

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = block_on(instance.request_adapter(&Default::default())).unwrap();
    let (device, queue) = block_on(adapter.request_device(&Default::default())).unwrap();
    let code = MapCode::of(flame, 1.0).unwrap();
    let source = wgpu::ShaderSource::Wgsl([MAPS_SOURCE, &code.text, ENTRY].concat().into());
    let pipeline = compute_pipeline(
        &device,
        &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        "main",
    );
    let buffer = |contents: &[u8], usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    };
    let zeros = vec![0; 16 * POINTS * flame.maps.len()];
    let numbers = buffer(bytemuck::cast_slice(&code.numbers), BufferUsages::STORAGE);
    let images = buffer(&zeros, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let readback = buffer(&zeros, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let entries = [(0, &numbers), (1, &images)]
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let mut commands = device.create_command_encoder(&Default::default());
    let mut pass = commands.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.dispatch_workgroups(flame.maps.len() as u32, 1, 1);
    drop(pass);
    commands.copy_buffer_to_buffer(&images, 0, &readback, 0, None);
    commands.map_buffer_on_submit(&readback, wgpu::MapMode::Read, .., Result::unwrap);
    queue.submit([commands.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    bytemuck::pod_collect_to_vec(&readback.get_mapped_range(..))
}

#[test]
fn every_variation_maps_points_on_the_adapter_as_on_the_cpu() {
    let flames = with_every_variation();
    let images: Vec<_> = flames.iter().flat_map(on_the_adapter).collect();
    assert!(images.len() > 170 * POINTS);
    let maps = flames
        .iter()
        .flat_map(|flame| flame.maps.iter().zip(Routines::of(flame, 1.0, Tailoring::ToTheseNumbers).maps));
    for ((map, routine), images) in maps.zip(images.chunks(POINTS)) {
        let is_same = |index: &usize| {
            let (ours, theirs) = (on_the_cpu(&routine, *index), DVec4::from(images[*index].map(f64::from)));
            ours.distance(theirs) < 2e-3 * ours.length().max(1.0) || !ours.is_finite() && !theirs.is_finite()
        };
        // Rounding may put a point on the other side of a cut.
        let same = (0..POINTS).filter(is_same).count();
        assert!(same >= POINTS - 1, "{same} of {:?}", map.variations);
    }
}

#[test]
fn one_shader_serves_a_whole_loop_and_one_a_whole_morph() {
    let flames = with_every_variation();
    let (first, second) = (&flames[0], &flames[2]);
    let text = |flame: Flame| MapCode::of(&flame, 1.0).unwrap().text;
    for phase in [1e-6, 0.25, 0.5, 0.999_999] {
        assert!(text(first.turned(phase)) == text(first.clone()));
        assert!(text(first.morphed(second, phase)) == text(first.morphed(second, 0.4)));
    }
}
