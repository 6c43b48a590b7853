//! Flames in a live show.

use std::time::Duration;

use fiddlehead::{
    draw::{RenderMode, RenderStats, Renderer},
    formats::{
        Picture,
        RendererChoice::{Cpu, Gpu},
    },
    show::SceneStatus,
};

use super::{LOW, RenderedShow, Shot};

/// The mean difference in levels between blocks of pixels, in which the grain averages out.
fn block_difference(a: &Picture, b: &Picture) -> f64 {
    const SIDE: usize = 10;

    let width = super::SIZE.x as usize;
    let mut sums = vec![0.0; 3 * a.pixels.len() / (SIDE * SIDE)];
    for (index, (a, b)) in a.pixels.as_flattened().iter().zip(b.pixels.as_flattened()).enumerate() {
        let (column, row) = (index / 3 % width / SIDE, index / 3 / width / SIDE);
        sums[3 * (row * width / SIDE + column) + index % 3] += f64::from(*a) - f64::from(*b);
    }
    sums.iter().map(|sum| sum.abs()).sum::<f64>() / (3 * a.pixels.len()) as f64
}

fn exact(shot: Shot) -> Picture {
    RenderedShow::open(shot, Cpu, RenderMode::Exact).come_to_rest()
}

#[test]
fn on_the_cpu_a_flame_rests_and_its_recipe_says_so() {
    let mut show = RenderedShow::open(Shot::of("flame", 25.0).with(&[("quality", "20")]), Cpu, LOW);
    show.run_until(|show| show.get::<Renderer>().is_finished());
    let rested = show.next_frame();
    assert_eq!(
        (show.get::<SceneStatus>().rests_until, show.get::<RenderStats>().samples),
        (Some(f64::INFINITY), 0)
    );
    assert!(show.0.moment().unwrap().recipe().contains("turn = \"false\""));
    assert!(rested.pixels == exact(Shot::of("flame", 12.0).with(&[("quality", "20")])).pixels);
}

#[test]
fn a_morphing_flame_gathers_its_samples_over_frames_and_comes_to_rest_on_the_exact_picture() {
    const FRAMES: u32 = 30;

    let shot = Shot::of("flame", 20.0).with(&[
        ("turn", "true"),
        ("loops", "0"),
        ("next", "galaxy"),
        ("quality", "40"),
    ]);
    let mut show = RenderedShow::open(shot, Gpu, LOW);
    show.run_until(|show| show.get::<RenderStats>().samples > 0);
    let pixels = u64::from(super::SIZE.element_product());
    for _ in 0..FRAMES {
        show.step(Duration::from_millis(10));
        assert!((1..=4 * pixels).contains(&show.get::<RenderStats>().samples));
    }
    let moving = show.0.capture().unwrap();
    let expected = exact(Shot { time: 20.0 + f64::from(FRAMES) / 100.0, ..shot });
    let errors =
        [&moving, &show.come_to_rest(), &exact(shot)].map(|picture| block_difference(picture, &expected));
    assert!(errors[1] < 1.5 && errors[1] < errors[0] && errors[0] < errors[2] / 2.0, "{errors:?}");
}
