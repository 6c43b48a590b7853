//! When `auto` trusts the GPU, and each reason for which it gives up on it.

use std::time::Duration;

use bevy::{
    platform::time::Instant,
    prelude::*,
    render::{
        RenderApp,
        renderer::{RenderAdapterInfo, RenderDevice},
    },
};
use fiddlehead::{
    draw::{
        GpuChannel, GpuError, GpuStatus, Quality, RenderMode, RenderStats, Renderer, Span, SpanKind,
        gpu::{
            device::pipelines::ShaderSources,
            errors::{catching_errors, mapped_bytes},
        },
        wgpu,
    },
    formats::RendererChoice::{self, Auto, Cpu, Gpu},
    hosts::HostError,
    show::{FramePacing, Notices, ShowClock},
};

use super::{LOW, RenderedShow, Shot, difference};

fn shot() -> Shot {
    Shot::of("monster", 20.0).with(&[("preset", "flowers")])
}

/// Runs on the software driver as if it were a graphics card, with shaders that may have a fault.
fn pose_as_hardware(app: &mut App, spoil: fn(&mut ShaderSources)) {
    spoil(&mut app.sub_app_mut(RenderApp).world_mut().resource_mut());
    app.add_systems(PreStartup, |mut adapter: ResMut<RenderAdapterInfo>| {
        adapter.device_type = wgpu::DeviceType::DiscreteGpu;
    });
    // However slow this machine is, its frames are on time.
    app.world_mut().resource_mut::<FramePacing>().plan(Duration::from_secs(60), true);
}

fn on_hardware(choice: RendererChoice, spoil: fn(&mut ShaderSources)) -> Result<RenderedShow, HostError> {
    RenderedShow::start(shot(), choice, LOW, |app| pose_as_hardware(app, spoil))
}

fn replace(source: &mut String, old: &str, new: &str) {
    assert!(source.contains(old), "{old}");
    *source = source.replace(old, new);
}

impl RenderedShow {
    fn assert_fell_back(&mut self, reason: &str) {
        let picture = self.come_to_rest();
        let notices = self.get::<Notices>().current();
        assert!(matches!(notices, [notice] if notice.text.contains(reason)), "{notices:?}");
        let description = self.get::<Renderer>().describe();
        assert!(description.starts_with("CPU") && description.contains(reason), "{description}");
        assert!(picture.pixels == Self::open(shot(), Cpu, RenderMode::Exact).come_to_rest().pixels);
    }

    fn report_slow_jobs(&mut self) {
        self.0.app.world_mut().resource_mut::<ShowClock>().is_paused = false;
        let measured = Some(Duration::from_secs(600));
        let span =
            |frame| Span { frame, kind: SpanKind::Job, submitted: Instant::now(), completed: None, measured };
        self.get::<GpuChannel>().report(|reports| reports.spans.extend((1_000..1_040).map(span)));
        self.step(Duration::ZERO);
    }
}

#[test]
fn auto_leaves_a_software_driver_alone() {
    let mut show = RenderedShow::open(shot(), Auto, LOW);
    show.come_to_rest();
    assert_eq!(
        (show.get::<Renderer>().describe(), show.get::<GpuChannel>().status()),
        ("CPU".into(), GpuStatus::Unused)
    );
}

#[test]
fn auto_has_a_picture_before_the_test_ends_and_then_takes_the_gpu() {
    let mut show = on_hardware(Auto, |_| {}).unwrap();
    let full = RenderedShow::open(shot(), Cpu, RenderMode::Exact).come_to_rest();
    assert!(difference(&show.0.capture().unwrap(), &full) < 0.2);
    assert!(difference(&show.come_to_rest(), &full) < 0.005);
    assert_eq!(show.get::<Renderer>().describe(), "GPU");
    assert!(show.get::<Notices>().current().is_empty());
}

#[test]
fn auto_falls_back_if_a_pipeline_fails() {
    on_hardware(Auto, |sources| sources.glow += "no shader").unwrap().assert_fell_back("did not compile");
}

#[test]
fn auto_falls_back_if_the_adapter_refuses_a_job() {
    let unbound = |sources: &mut ShaderSources| replace(&mut sources.glow, "@binding(1)", "@binding(5)");
    on_hardware(Auto, unbound).unwrap().assert_fell_back("refused its work");
}

#[test]
fn auto_falls_back_if_any_kernel_draws_wrongly() {
    let errors: [fn(&mut ShaderSources); 7] = [
        |sources| {
            replace(
                &mut sources.flame_picture,
                "params.brightness * logarithm",
                "2.0 * params.brightness * logarithm",
            )
        },
        |sources| replace(&mut sources.impostors, "(1.0 - abs(away))", "(1.0 - abs(away)) * 3.0"),
        |sources| replace(&mut sources.impostors, "in.taps.xy * away", "in.taps.xy * away * 9.0"),
        |sources| replace(&mut sources.subdivide, "TILE_SIDE / 2u - 1u)", "TILE_SIDE / 2u - 1u) + 0.9"),
        |sources| replace(&mut sources.chaos, "d ^ a, 16u", "d ^ a, 15u"),
        |sources| replace(&mut sources.marks, "return abs(area)", "return 0.0"),
        |sources| replace(&mut sources.resolve, "gain = params.share /", "gain = 0.3 /"),
    ];
    for fault in errors {
        on_hardware(Auto, fault).unwrap().assert_fell_back("came out wrong");
    }
}

#[test]
fn auto_also_tests_a_device_without_compute_shaders() {
    let limited = |spoil: fn(&mut ShaderSources)| {
        RenderedShow::start(shot(), Auto, LOW, |app| {
            pose_as_hardware(app, spoil);
            app.world().resource::<GpuChannel>().do_without_compute();
        })
    };
    let mut sound = limited(|sources| sources.chaos += "no shader").unwrap();
    sound.come_to_rest();
    assert_eq!(sound.get::<GpuChannel>().status(), GpuStatus::InUse);
    let wrong = |sources: &mut ShaderSources| replace(&mut sources.marks, "return abs(area)", "return 0.0");
    limited(wrong).unwrap().assert_fell_back("came out wrong");
}

#[test]
fn auto_falls_back_if_the_gpu_cannot_keep_pace() {
    let mut show = on_hardware(Auto, |_| {}).unwrap();
    show.come_to_rest();
    show.report_slow_jobs();
    show.assert_fell_back("could not keep pace");
}

#[test]
fn a_gpu_that_was_too_slow_is_tried_again_after_a_minute_and_then_after_two() {
    let mut show = on_hardware(Auto, |_| {}).unwrap();
    for minutes in [1, 2] {
        show.come_to_rest();
        assert_eq!(show.get::<Renderer>().describe(), "GPU");
        show.report_slow_jobs();
        show.come_to_rest();
        show.step(Duration::from_secs(60 * minutes - 5));
        assert_eq!(show.get::<GpuChannel>().error(), Some(GpuError::TooSlow));
        show.step(Duration::from_secs(6));
        show.step(Duration::ZERO);
        assert_eq!(show.get::<GpuChannel>().error(), None);
    }
}

#[test]
fn a_flame_that_takes_the_rest_of_its_samples_at_once_never_loses_any() {
    let shot = Shot::of("flame", 10.0).with(&[("preset", "halo"), ("quality", "3"), ("turn", "false")]);
    let in_window = RenderMode::live(Quality::High);
    let mut show = RenderedShow::start(shot, Gpu, in_window, |app| pose_as_hardware(app, |_| {})).unwrap();
    show.0.app.world_mut().resource_mut::<Renderer>().affordable_period(Duration::from_secs(1));
    let all = 3 * u64::from(super::SIZE.element_product());
    show.run_until(|show| show.get::<Renderer>().progress().samples >= all);
    for _ in 0..100 {
        show.step(Duration::from_millis(16));
        assert_eq!(show.get::<RenderStats>().samples, 0);
    }
}

/// The stand-in writes into the brightest pixels what an adapter that rounds its sums would.
#[test]
fn infinity_in_the_picture_shows_as_the_brightest_light() {
    fn overflow(sources: &mut ShaderSources, value: &str) {
        let store = "params.first_row), colour)";
        replace(
            &mut sources.resolve,
            store,
            &format!("params.first_row), select(colour, vec4({value}), colour.a > 1.0))"),
        );
    }
    let picture = |spoil| on_hardware(Gpu, spoil).unwrap().come_to_rest();
    let finite = picture(|sources| overflow(sources, "6e4"));
    let infinite = picture(|sources| overflow(sources, "bitcast<f32>(0x7f800000u | (params.width >> 30u))"));
    assert!(finite.pixels.contains(&[255; 3]));
    let is_darker = |(finite, infinite): &(&[u8; 3], &[u8; 3])| infinite[1] < finite[1].saturating_sub(20);
    assert_eq!(finite.pixels.iter().zip(&infinite.pixels).filter(is_darker).count(), 0);
}

#[test]
fn the_gpu_asked_for_by_name_stays_however_slow_and_says_why_it_cannot_run() {
    let mut show = on_hardware(Gpu, |_| {}).unwrap();
    show.report_slow_jobs();
    show.come_to_rest();
    assert_eq!((show.get::<Renderer>().describe(), show.get::<GpuChannel>().error()), ("GPU".into(), None));

    let refusal = on_hardware(Gpu, |sources| sources.chaos += "no shader").err();
    assert!(matches!(refusal, Some(HostError::GpuRenderer(GpuError::Pipeline(_)))), "{refusal:?}");
}

#[test]
fn touching_the_memory_of_a_lost_device_is_an_error() {
    let show = RenderedShow::open(shot(), Gpu, RenderMode::Exact);
    let device = show.get::<RenderDevice>();
    let filled = wgpu::util::BufferInitDescriptor {
        label: None,
        contents: &[0; 4],
        usage: wgpu::BufferUsages::MAP_READ,
    };
    let buffer = device.create_buffer_with_data(&filled);
    device.wgpu_device().destroy();
    _ = show.0.wait();
    assert!(mapped_bytes(&buffer, Ok(())).is_none());
    assert!(catching_errors(device.wgpu_device(), || device.create_buffer_with_data(&filled)).is_err());
}

#[test]
fn a_lost_device_is_named_as_the_cause() {
    for choice in [Cpu, Gpu] {
        let mut show = RenderedShow::open(shot(), choice, RenderMode::Exact);
        show.get::<RenderDevice>().wgpu_device().destroy();
        _ = show.0.wait();
        let error = (0..10).find_map(|_| show.0.step(Duration::from_millis(16)).err());
        assert!(matches!(error, Some(HostError::DeviceLost)), "{error:?}");
    }
}

#[test]
fn a_thread_catches_only_its_own_errors() {
    let show = RenderedShow::open(shot(), Cpu, RenderMode::Exact);
    let device = show.get::<RenderDevice>().wgpu_device();
    let invalid =
        wgpu::ShaderModuleDescriptor { label: None, source: wgpu::ShaderSource::Wgsl("no shader".into()) };
    // The other thread starts to catch errors after this one does, and stops after it.
    let barrier = std::sync::Barrier::new(2);
    std::thread::scope(|scope| {
        let other = scope.spawn(|| {
            barrier.wait();
            catching_errors(device, || [(); 2].map(|()| barrier.wait()))
        });
        let own = catching_errors(device, || {
            barrier.wait();
            barrier.wait();
            _ = device.create_shader_module(invalid);
        });
        barrier.wait();
        assert!(own.is_err() && other.join().unwrap().is_ok());
    });
}
