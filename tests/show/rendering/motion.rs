//! The pixels of moving frames, against exact samples.

use std::time::Duration;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    draw::{JobQueue, Quality, RenderMode, RenderStats, View, Work, gpu::job::QueuedJob},
    formats::{
        Picture,
        RendererChoice::{self, Cpu, Gpu},
    },
    hosts::offscreen::headless,
    show::{CurrentScene, FramePacing, SceneStatus, ShowClock},
};

use super::{LOW, RenderedShow, SIZE, Shot, difference};
use crate::scenes;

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
        Shot::of("dragon", 33.0),
        Shot::of("carpet", 16.0),
        Shot::of("garden", 9.0),
    ]
}

/// Where impostors could fail: stretched pieces, angles near 0° and 90°, a long list, and pieces that lie thick.
fn hard_shots() -> Vec<Shot> {
    let long: Vec<_> = (0..128).map(|index| (index * 37 % 13 * 10 - 55).to_string()).collect();
    let long = vec![("angles", &*long.join(",").leak())].leak();
    let lists = [
        &[("angles", "45,85")][..],
        &[("angles", "5,88")],
        &[("angles", "1")],
        &[("angles", "89.9,-45")],
        long,
    ];
    let others = [
        Shot::of("fern", 4.0),
        Shot::of("fern", 18.5),
        Shot::of("fern", 29.0),
        Shot::diving("fern").with(&[("preset", "leaf")]),
        Shot::diving("monster").with(&[("preset", "peacock")]),
        Shot::of("monster", 30.0).with(&[("preset", "acanthus"), ("shot", "glide")]),
        Shot::of("monster3d", 30.0).with(&[("preset", "corkscrew"), ("shot", "push")]),
        Shot::of("monster", 11.0).with(&[("preset", "surf"), ("motion", "false")]),
        Shot::of("fern", 25.0).with(&[("maps", ".5,0,0,0,.4,0,0,0,.5,0,0,0,.25;.5,0,0,0,.5,0,0,0,.3,1,0,0,.25;.5,0,0,0,.5,0,0,0,.5,.5,1,.3,.25;.5,0,0,0,.5,0,0,0,.5,.5,0,1,.25")]),
    ];
    lists.into_iter().map(|angles| Shot::of("monster", 20.0).with(angles)).chain(others).collect()
}

fn assert_moving_frames_match_exact_samples(shots: Vec<Shot>, renderer: RendererChoice) {
    let mut failures = Vec::new();
    for shot in shots {
        let [mut live, mut exact] =
            [LOW, RenderMode::Exact].map(|render_mode| RenderedShow::open(shot, renderer, render_mode));
        let frames = |show: &mut RenderedShow| [(); 2].map(|()| Plane::brightness(&show.next_frame()));
        let [earlier, moving] = frames(&mut live);
        frames(&mut exact);
        // The GPU renderer's samples lie at centres of mass, and so have the less noise of their own.
        let [full_earlier, full] = frames(&mut RenderedShow::open(shot, Gpu, RenderMode::Exact));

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
            "detail {kept:.2}, noise {noise:.2}, shimmer {shimmer:.2}, brightness {brightness:.3}: {shot:?}"
        );
        println!("{figures}");
        if !(kept >= 0.8 && noise < 0.45 && shimmer < 4.0 && (brightness - 1.0).abs() < 0.035) {
            failures.push(figures);
        }

        assert_eq!(difference(&live.come_to_rest(), &exact.come_to_rest()), 0.0, "{shot:?}");
        live.step(Duration::ZERO);
        assert_eq!(
            (live.get::<FramePacing>().next_frame(), live.get::<RenderStats>().short_side),
            (None, None),
            "{shot:?}"
        );
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn moving_frames_keep_the_detail_and_add_no_noise_shimmer_or_jump_on_the_gpu() {
    assert_moving_frames_match_exact_samples([moving_shots(), hard_shots()].concat(), Gpu);
}

#[test]
fn moving_frames_keep_the_detail_and_add_no_noise_shimmer_or_jump_on_the_cpu() {
    assert_moving_frames_match_exact_samples([moving_shots(), hard_shots()].concat(), Cpu);
}

#[test]
fn no_frame_of_a_dive_pops() {
    // All the pieces of these have one size, so they all split in the same frame.
    for shot in [
        Shot::diving("monster").with(&[("preset", "levy")]),
        Shot::diving("fern").with(&[("preset", "triangle")]),
    ] {
        let mut show = RenderedShow::open(shot, Cpu, LOW);
        show.next_frame();
        // A whole doubling of the zoom.
        let measures: Vec<_> = (0..130)
            .map(|_| Plane::brightness(&show.next_frame()))
            .map(|frame| [frame.total_light(0.0), frame.fine_detail().length()])
            .collect();
        for [before, now, after] in measures.array_windows() {
            let [light, detail] =
                [0, 1].map(|kind| (2.0 * now[kind] / (before[kind] + after[kind]) - 1.0).abs());
            // The detail of exact samples wavers by 6% here, as the lattice moves over the pixels.
            assert!(light < 0.01 && detail < 0.07, "{shot:?}: light {light}, detail {detail}");
        }
    }
}

#[test]
fn points_that_can_be_told_apart_are_the_exact_ones_and_only_then_are_they_counted() {
    for renderer in [Cpu, Gpu] {
        let shot = Shot::of("fern", 1.5);
        let [mut live, mut exact] =
            [LOW, RenderMode::Exact].map(|mode| RenderedShow::open(shot, renderer, mode));
        assert_eq!(difference(&live.next_frame(), &exact.next_frame()), 0.0);
        let drawn = live.get::<RenderStats>().samples;
        assert_eq!(live.get::<SceneStatus>().readout, fiddlehead::counted(drawn, "point"));

        for (time, readout) in [(11.0, "the points run together"), (16.0, "the limit")] {
            live.0.app.world_mut().resource_mut::<ShowClock>().set(time);
            live.next_frame();
            assert_eq!(live.get::<SceneStatus>().readout, readout);
        }
    }
}

#[test]
fn many_marks_stay_on_the_adapter_while_the_view_moves() {
    let shot = Shot::of("garden", 30.0).with(&[("preset", "hilbert"), ("order", "9")]);
    let [mut live, mut exact] =
        [LOW, RenderMode::Exact].map(|render_mode| RenderedShow::open(shot, Gpu, render_mode));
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
fn a_close_shot_of_a_thick_curve_in_space_needs_no_samples() {
    let shot = Shot::of("monster3d", 0.0).with(&[("preset", "corkscrew"), ("shot", "push")]);
    let size = UVec2::new(1920, 1080);
    let mut app = headless::app(scenes(), shot.start_config(), size, RenderMode::live(Quality::High));
    app.insert_resource(fiddlehead::draw::renderer::Renderer::new(Gpu)).update();
    let start = app.world().resource::<CurrentScene>().active().unwrap().timeline.shots_from;
    for seconds in [8.0, 12.0, 16.0] {
        app.world_mut().resource_mut::<ShowClock>().set(start + seconds);
        app.world_mut().resource_mut::<JobQueue>().0.clear();
        app.update();
        assert!(app.world().resource::<View>().closeness() > 0.9);
        let jobs = &app.world().resource::<JobQueue>().0;
        assert!(
            matches!(jobs[..], [QueuedJob { ref job, .. }] if matches!(job.work, Work::Impostors { .. }))
        );
    }
}

#[test]
fn at_4k_every_scene_has_all_its_pixels_and_needs_few_samples_and_marks() {
    let size = UVec2::new(3840, 2160);
    let plain = scenes().registry().iter().map(|scene| Shot::of(scene.id.0, 0.0)).collect::<Vec<_>>();
    // A flame is all samples, and has tests of its own.
    for shot in plain.into_iter().filter(|shot| shot.scene != "flame").chain(moving_shots()) {
        let mut app = headless::app(scenes(), shot.start_config(), size, RenderMode::live(Quality::High));
        app.insert_resource(fiddlehead::draw::renderer::Renderer::new(Gpu)).update();
        let end = app.world().resource::<CurrentScene>().active().unwrap().timeline.end;
        for step in 1..=60 {
            app.world_mut().resource_mut::<ShowClock>().set(shot.time + end * f64::from(step) / 60.0);
            app.update();
            let RenderStats { short_side, uploaded_bytes, samples, .. } = *app.world().resource();
            assert!(short_side.is_none_or(|short_side| short_side == size.y), "{shot:?}");
            assert!(uploaded_bytes <= MAX_UPLOADED, "{shot:?}, step {step}: {uploaded_bytes}");
            // Samples are for pictures at rest, for points that can be told apart, and for dives deeper than the tour's.
            let may_sample =
                app.world().resource::<SceneStatus>().rests_until.is_some() || shot.dive.is_some();
            let is_sampled = |queued: &QueuedJob| {
                matches!(queued.job.work, Work::Samples { .. }) && !(1..=800_000).contains(&samples)
            };
            let jobs = &app.world().resource::<JobQueue>().0;
            assert!(may_sample || !jobs.iter().any(is_sampled), "{shot:?}, step {step}: {samples}");
        }
    }
}
