//! Stills a million million times deeper.

use std::collections::HashSet;

use crate::sandbox::{Picture, Sandbox};

/// How much pixels differ from their neighbours against how much from those four away, which is
/// about a quarter in a magnified picture; and the number of clearly different hues.
fn sharpness_and_hues(picture: &Picture) -> (f64, usize) {
    let brightness = |pixel: &[u8; 3]| pixel.iter().copied().max().unwrap();
    let change = |apart: usize| {
        picture
            .pixels
            .windows(apart + 1)
            .map(|run| f64::from(brightness(&run[0]).abs_diff(brightness(&run[apart]))))
            .sum::<f64>()
    };
    let lit = picture.pixels.iter().filter(|pixel| brightness(pixel) > 90);
    let hues: HashSet<_> =
        lit.map(|pixel| pixel.map(|channel| u32::from(channel) * 5 / u32::from(brightness(pixel)))).collect();
    (change(1) / change(4), hues.len())
}

#[test]
fn a_still_at_zoom_1e12_is_as_sharp_and_as_colourful() {
    let sandbox = Sandbox::new();
    // Each centre is a point of its figure. The fern's is the image of its tip under a side map.
    let tip_x = 0.064 / 0.0241;
    let tip_y = 0.24 / 0.0241;
    for (scene, x, y) in [
        ("carpet", 0.25, 0.75),
        ("flake", 0.0, 1.618_033_988_749_895),
        ("monster --set preset=flowers", 0.75, 0.0),
        ("sweep", 0.0, 0.0),
        ("fern", 0.2 * tip_x - 0.26 * tip_y, 0.23 * tip_x + 0.22 * tip_y + 1.6),
    ] {
        let [near, deep] = [String::new(), format!("--zoom 1e12 --center {x},{y}")]
            .map(|view| sandbox.picture(&format!("{scene} --seed 1 --size 480x270 {view}")));
        let (near_sharpness, near_hues) = sharpness_and_hues(&near);
        let (sharpness, hues) = sharpness_and_hues(&deep);
        assert!(deep.lit_share() > 0.02, "{scene} is empty");
        assert!(sharpness > 0.8 * near_sharpness, "{scene}: sharpness {sharpness} against {near_sharpness}");
        assert!(hues * 2 >= near_hues, "{scene}: {hues} hues against {near_hues}");
    }
}

#[test]
fn a_dive_into_the_dragon_shows_edges_inside_it() {
    let sandbox = Sandbox::new();
    for time in [40, 61, 300] {
        let picture = sandbox
            .picture(&format!("monster --set preset=dragon --seed 1 --size 320x180 --dive 20 --at {time}"));
        let is_lit = |pixel: [u8; 3]| pixel.iter().any(|&channel| channel > 60);
        let lit_pairs = picture.pixels.windows(4).map(|run| [run[0], run[3]]);
        let steps: Vec<_> = lit_pairs
            .filter(|pair| pair.iter().copied().all(is_lit))
            .map(|[a, b]| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 12))
            .collect();
        // A smooth wash has a step only where a row ends.
        let share = steps.iter().filter(|&&is_step| is_step).count() as f64 / steps.len() as f64;
        assert!(share > 0.1, "{share} at {time} s");
    }
}

#[test]
fn a_dive_needs_a_figure_with_no_bottom() {
    assert!(Sandbox::new().refuse("render dragon --dive 1 -o a.png", 2).contains("no endless zoom"));
}
