//! The GPU renderer as it runs under WebGL2, with no compute shaders and no storage buffers.

use fiddlehead::{
    draw::{GpuChannel, JobQueue, RenderMode},
    formats::RendererChoice::{Cpu, Gpu},
};

use super::{LOW, RenderedShow, Shot, difference};

fn without_compute(shot: Shot) -> RenderedShow {
    let limit = |app: &mut bevy::app::App| app.world().resource::<GpuChannel>().do_without_compute();
    RenderedShow::start(shot, Gpu, LOW, limit).unwrap()
}

impl RenderedShow {
    fn has_gpu_jobs(&self) -> bool {
        !self.get::<JobQueue>().0.is_empty()
    }
}

#[test]
fn moving_marks_and_impostors_are_the_same_as_with_compute_shaders() {
    for shot in [
        Shot::diving("monster").with(&[("preset", "acanthus")]),
        Shot::diving("fern"),
        Shot::diving("carpet"),
        Shot::diving("flake"),
        Shot::diving("invader"),
        Shot::of("monster3d", 20.0).with(&[("preset", "conch")]),
        Shot::of("carpet", 16.0),
        Shot::of("garden", 9.0),
    ] {
        let mut limited = without_compute(shot);
        let picture = limited.next_frame();
        assert!(limited.has_gpu_jobs(), "{shot:?}");
        assert_eq!(difference(&picture, &RenderedShow::open(shot, Gpu, LOW).next_frame()), 0.0, "{shot:?}");
    }
}

#[test]
fn points_flames_and_limit_sets_at_rest_are_the_cpus() {
    let points = Shot::of("fern", 1.5);
    let mut limited = without_compute(points);
    assert!(limited.next_frame().pixels == RenderedShow::open(points, Cpu, LOW).next_frame().pixels);
    assert!(!limited.has_gpu_jobs());

    for shot in [Shot::diving("monster"), Shot::diving("fern"), Shot::of("fern", 18.5)] {
        let exact = RenderedShow::open(shot, Cpu, RenderMode::Exact).come_to_rest();
        assert!(without_compute(shot).come_to_rest().pixels == exact.pixels, "{shot:?}");
    }

    let flame = Shot::of("flame", 3.0).with(&[("motion", "false")]);
    let rested = without_compute(flame).come_to_rest();
    assert!(difference(&rested, &RenderedShow::open(flame, Cpu, LOW).come_to_rest()) < 0.002);
}
