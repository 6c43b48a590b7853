//! The pixels of moving frames, against the same frames at rest.

use std::time::Duration;

use bevy::{math::DVec2, prelude::*};

use super::{RenderedShow, SIZE, STARVED, Shot, difference};
use crate::{
    draw::{
        camera::view::View,
        quality::{Quality, RenderMode},
        request::RenderStats,
    },
    formats::{
        picture::Picture,
        preferences::RendererChoice::{Cpu, Gpu},
    },
    hosts::{offscreen::headless, scene_set::SceneSet},
    show::{
        playback::state::CurrentScene,
        time::{clock::ShowClock, pacing::FramePacing},
    },
};

const MAX_UPLOADED: usize = 2_000_000;

/// A value for each pixel.
struct Plane(Vec<f64>);

impl Plane {
    fn brightness(picture: &Picture) -> Self {
        Self(picture.pixels.iter().map(|pixel| pixel.map(f64::from).iter().sum::<f64>() / 3.0).collect())
    }

    /// What each pixel has beyond the mean of its four neighbours.
    fn fine_detail(&self) -> Self {
        let width = SIZE.x as usize;
        let values = &self.0;
        let around =
            |at: usize| [at - 1, at + 1, at - width, at + width].map(|near| values[near]).iter().sum::<f64>();
        Self((width..values.len() - width).map(|at| values[at] - around(at) / 4.0).collect())
    }

    fn minus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a - b).collect())
    }

    fn dot(&self, other: &Self) -> f64 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }

    fn length(&self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The sum of the departures from the ground.
    fn total_light(&self, ground: f64) -> f64 {
        self.0.iter().map(|value| (value - ground).abs()).sum()
    }
}

fn moving_shots() -> Vec<Shot> {
    vec![
        Shot::diving("monster").with(&[("preset", "acanthus")]),
        Shot::diving("monster").with(&[("preset", "flowers")]),
        Shot { palette: Some("paper"), ..Shot::diving("sweep") },
        Shot::diving("fern"),
        Shot::diving("carpet"),
        Shot::diving("flake"),
        Shot::diving("invader"),
        Shot::diving("swarm").with(&[("tile", "fractal")]),
        Shot::of("fern", 12.0),
        Shot::of("sweep", 17.0),
        Shot::of("monster", 24.0),
        Shot::of("monster3d", 20.0).with(&[("preset", "conch")]),
        Shot::of("evolve", 12.0).with(&[("voter", "auto")]),
        Shot::of("dragon", 19.0),
        Shot::of("garden", 9.0),
    ]
}

#[test]
fn at_its_fewest_samples_the_gpu_keeps_the_detail_and_adds_no_noise_shimmer_or_jump() {
    for shot in moving_shots() {
        let [mut live, mut exact] =
            [STARVED, RenderMode::Exact].map(|render_mode| RenderedShow::open(shot, Gpu, render_mode));
        let frames = |show: &mut RenderedShow| [(); 2].map(|()| Plane::brightness(&show.next_frame()));
        let [earlier, moving] = frames(&mut live);
        let [full_earlier, full] = frames(&mut exact);

        // Noise does not follow the true detail, so it cannot pass for it.
        let detail = moving.fine_detail();
        let full_detail = full.fine_detail();
        let kept = detail.dot(&full_detail) / full_detail.dot(&full_detail);
        let noise = detail.minus(&full_detail).length() / full_detail.length();
        let shimmer =
            moving.minus(&earlier).minus(&full.minus(&full_earlier)).length() / (full.0.len() as f64).sqrt();
        let ground = if shot.palette.is_some() { 240.0 } else { 0.0 };
        let brightness = moving.total_light(ground) / full.total_light(ground);
        let figures = format!(
            "{shot:?}: detail {kept:.2}, noise {noise:.2}, shimmer {shimmer:.2}, brightness {brightness:.3}"
        );
        assert!(kept >= 0.8 && noise < 0.35 && shimmer < 4.0 && (brightness - 1.0).abs() < 0.02, "{figures}");

        assert_eq!(difference(&live.come_to_rest(), &exact.come_to_rest()), 0.0, "{shot:?}");
        live.step(Duration::ZERO);
        assert_eq!(
            (live.get::<FramePacing>().next_frame(), live.get::<RenderStats>().lines),
            (None, None),
            "{shot:?}"
        );
    }
}

#[test]
fn a_draft_on_the_cpu_shows_the_same_figure() {
    for shot in moving_shots() {
        let [moving, full] = [STARVED, RenderMode::Exact]
            .map(|render_mode| Plane::brightness(&RenderedShow::open(shot, Cpu, render_mode).next_frame()));
        let ground = if shot.palette.is_some() { 240.0 } else { 0.0 };
        let likeness = moving.dot(&full) / (moving.length() * full.length());
        let brightness = moving.total_light(ground) / full.total_light(ground);
        assert!(likeness > 0.9 && (0.5..1.25).contains(&brightness), "{shot:?}: {likeness}, {brightness}");
    }
}

#[test]
fn many_marks_stay_on_the_adapter_while_the_view_moves() {
    let shot = Shot::of("garden", 30.0).with(&[("preset", "hilbert"), ("order", "9")]);
    let [mut live, mut exact] =
        [STARVED, RenderMode::Exact].map(|render_mode| RenderedShow::open(shot, Gpu, render_mode));
    live.come_to_rest();
    for show in [&mut live, &mut exact] {
        show.0.app.world_mut().resource_mut::<View>().zoom(1.2, DVec2::new(80.0, 30.0));
    }
    for _ in 0..3 {
        let moved = live.next_frame();
        let redrawn = exact.next_frame();
        assert!(difference(&moved, &redrawn) < 0.02, "{}", difference(&moved, &redrawn));
        assert!(live.get::<RenderStats>().uploaded_bytes < MAX_UPLOADED);
        assert!(exact.get::<RenderStats>().uploaded_bytes > 2 * MAX_UPLOADED);
    }
    let [rested, redrawn] = [&mut live, &mut exact].map(|show| {
        (0..2).for_each(|_| show.step(Duration::from_secs(1)));
        (0..2).for_each(|_| show.0.app.world_mut().resource_mut::<View>().advance(9.0));
        show.come_to_rest()
    });
    assert!(difference(&rested, &redrawn) < 0.002);
}

#[test]
fn at_4k_every_scene_has_all_its_lines_and_uploads_little() {
    let size = UVec2::new(3840, 2160);
    let plain =
        SceneSet::default().registry().iter().map(|scene| Shot::of(scene.id.0, 0.0)).collect::<Vec<_>>();
    for shot in plain.into_iter().chain(moving_shots()) {
        let mut app =
            headless::app(SceneSet::default(), shot.start_config(), size, RenderMode::live(Quality::High));
        app.insert_resource(crate::draw::renderer::Renderer::new(Gpu)).update();
        let end = app.world().resource::<CurrentScene>().active().unwrap().timeline.end;
        for step in 1..=60 {
            app.world_mut().resource_mut::<ShowClock>().set(shot.time + end * f64::from(step) / 60.0);
            app.update();
            let RenderStats { lines, uploaded_bytes, .. } = *app.world().resource();
            assert!(lines.is_none_or(|lines| lines == size.y), "{shot:?}");
            assert!(uploaded_bytes <= MAX_UPLOADED, "{shot:?}, step {step}: {uploaded_bytes}");
        }
    }
}
