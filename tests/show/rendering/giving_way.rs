//! The governor's steps, from the adapter's reports to the picture.

use std::time::Duration;

use bevy::{platform::time::Instant, prelude::*, render::renderer::RenderAdapterInfo};
use fiddlehead::{
    draw::{GpuChannel, RenderMode, RenderStats, Renderer, Span, SpanKind, wgpu},
    formats::RendererChoice::{self, Auto, Cpu, Gpu},
    hosts::Offscreen,
};

use super::{LOW, RenderedShow, Shot, difference};
use crate::scenes;

impl RenderedShow {
    fn affordable_period(&mut self, wanted: Duration) -> Duration {
        self.0.app.world_mut().resource_mut::<Renderer>().affordable_period(wanted)
    }
}

#[test]
fn what_the_adapter_does_for_either_renderer_lengthens_the_frames() {
    // No adapter draws a frame in half of this.
    let wanted = Duration::from_micros(1);
    for renderer in [Cpu, Gpu] {
        let mut show = RenderedShow::open(Shot::of("monster", 24.0), renderer, LOW);
        let is_lengthened = |_| {
            show.step(Duration::from_millis(16));
            show.affordable_period(wanted) > wanted
        };
        assert!((0..5_000).any(is_lengthened), "{renderer:?}");
    }
}

#[test]
fn a_slow_adapter_moves_with_fewer_pixels_unless_asked_for_by_name_and_rests_with_all() {
    let shot = Shot::of("monster", 20.0).with(&[("preset", "flowers")]);
    let open = |choice: RendererChoice, render_mode: RenderMode| {
        let configure = |app: &mut App, _: &_| {
            app.insert_resource(Renderer::new(choice))
                .insert_resource(render_mode)
                .add_systems(PreStartup, |mut adapter: ResMut<RenderAdapterInfo>| {
                    adapter.device_type = wgpu::DeviceType::DiscreteGpu
                });
        };
        RenderedShow(
            Offscreen::start(scenes(), shot.start_config(), UVec2::new(1_001, 850), configure).unwrap(),
        )
    };
    for (choice, short_side) in [(Auto, 720), (Gpu, 850)] {
        let [mut live, mut exact] = [open(choice, LOW), open(Gpu, RenderMode::Exact)];
        live.run_until(|show| show.get::<Renderer>().uses_gpu());
        // More than a third of a thirtieth of a second, but not so much that it is given up on.
        let measured = Some(Duration::from_millis(30));
        let span =
            |frame| Span { frame, kind: SpanKind::Job, submitted: Instant::now(), completed: None, measured };
        live.get::<GpuChannel>().report(|reports| reports.spans.extend((1_000..1_060).map(span)));

        let moving = live.next_frame();
        assert_eq!(live.get::<RenderStats>().short_side, Some(short_side));
        assert!(difference(&moving, &exact.next_frame()) < 0.05);
        assert_eq!(difference(&live.come_to_rest(), &exact.come_to_rest()), 0.0);
    }
}
