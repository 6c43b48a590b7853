//! `--transparent`, decoded by ffmpeg and librsvg.

use std::fs;

use crate::sandbox::{Picture, Sandbox};

const SIZE: (usize, usize) = (320, 180);
const EMBER_GROUND: [u8; 3] = [0x06, 0x05, 0x0b];

struct Overlay(Vec<[u8; 4]>);

impl Overlay {
    /// The last frame of a file. `input` holds ffmpeg's options for it.
    fn decode(sandbox: &Sandbox, input: &str) -> Self {
        sandbox.run_tool("ffmpeg", &format!("-v error -y {input} -f rawvideo -pix_fmt rgba frames.raw"));
        let bytes = fs::read(sandbox.path("frames.raw")).unwrap();
        Self(bytes[bytes.len() - 4 * SIZE.0 * SIZE.1..].as_chunks().0.into())
    }

    fn over(&self, ground: [u8; 3]) -> Picture {
        let blend = |pixel: &[u8; 4]| {
            let alpha = f64::from(pixel[3]) / 255.0;
            std::array::from_fn(|c| {
                (f64::from(pixel[c]) * alpha + f64::from(ground[c]) * (1.0 - alpha)).round() as u8
            })
        };
        Picture { size: SIZE, pixels: self.0.iter().map(blend).collect() }
    }

    fn share(&self, has_alpha: impl Fn(u8) -> bool) -> f64 {
        self.0.iter().filter(|pixel| has_alpha(pixel[3])).count() as f64 / self.0.len() as f64
    }
}

#[test]
fn over_its_ground_a_png_is_the_ordinary_picture() {
    let sandbox = Sandbox::new();
    for (scene, ground) in [
        ("fern --palette ember", EMBER_GROUND),
        ("campion --palette ember --at 15", EMBER_GROUND),
        ("carpet --palette ember --renderer gpu", EMBER_GROUND),
        ("monster --palette paper", [0xf7, 0xf2, 0xe6]),
    ] {
        let arguments = format!("{scene} --seed 1 --size 320x180");
        let ordinary = sandbox.picture(&arguments);
        sandbox.run(&format!("render {arguments} --transparent -o clear.png"));
        let overlay = Overlay::decode(&sandbox, "-i clear.png");
        let blended = overlay.over(ground).pixels;
        let errors =
            blended.as_flattened().iter().zip(ordinary.pixels.as_flattened()).map(|(a, b)| a.abs_diff(*b));
        assert!(errors.max() <= Some(1), "{scene}");
        assert!(overlay.0[0][3] == 0 && overlay.share(|alpha| alpha == 0) > 0.1, "{scene}");
    }
}

#[test]
fn over_white_no_edge_or_glow_is_darker_than_the_line_itself() {
    const INK: [u8; 3] = [0x20, 0xa0, 0x80];
    let sandbox = Sandbox::new();
    sandbox
        .run("render koch --set order=2 --palette 06050b-20a080 --size 320x180 --transparent -o clear.png");
    let overlay = Overlay::decode(&sandbox, "-i clear.png");
    let brightness = |pixel: &[u8; 3]| pixel.iter().map(|&channel| u32::from(channel)).sum::<u32>();
    let darkest = overlay.over([255; 3]).pixels.iter().map(brightness).min().unwrap();
    assert!(darkest.abs_diff(brightness(&INK)) < 12, "{darkest}");
    let [solid, glow] = [250..=255, 1..=60].map(|range| overlay.share(|alpha| range.contains(&alpha)));
    assert!(solid > 0.0 && glow > solid, "{solid} {glow}");
}

#[test]
fn an_svg_and_a_webm_have_no_ground_either() {
    let sandbox = Sandbox::new();
    let arguments = "flake --palette ember --seed 1 --size 320x180 --set depth=2 --set motion=false";
    sandbox.run(&format!("render {arguments} -o ground.svg"));
    sandbox.run(&format!("render {arguments} --transparent -o clear.svg"));
    sandbox.run_tool("rsvg-convert", "ground.svg -o ground.png");
    sandbox.run_tool("rsvg-convert", "clear.svg -o clear.png");
    sandbox.run(&format!("render {arguments} --transparent --at 30 --duration 0.2 -o clear.webm"));
    // Only libvpx decodes the alpha channel.
    for (input, ordinary) in [
        ("-i clear.png", Picture::read(&sandbox.path("ground.png"))),
        ("-c:v libvpx-vp9 -i clear.webm", sandbox.picture(arguments)),
    ] {
        let overlay = Overlay::decode(&sandbox, input);
        assert!(
            overlay.share(|alpha| alpha < 3) > 0.3 && overlay.share(|alpha| alpha > 245) > 0.05,
            "{input}"
        );
        assert!(overlay.over(EMBER_GROUND).difference(&ordinary) < 0.03, "{input}");
    }
    for ending in ["jpg", "gif", "mp4", "csv"] {
        assert!(
            sandbox
                .refuse(&format!("render flake --transparent -o a.{ending}"), 2)
                .contains(".png, .svg and .webm")
        );
    }
}
