//! The GPU renderer's pictures against the CPU renderer's. `scripts/test-swiftshader` runs these on
//! a second driver.

use serde_json::Value;

use crate::sandbox::{Picture, Sandbox, succeed};

/// The share of the pixels that may differ visibly, and by which the total light may differ.
const TOLERANCE: f64 = 0.005;
const LIGHT_TOLERANCE: f64 = 0.03;

/// With none of the adapter's optional features, and only WebGPU's default limits.
fn on_core_webgpu(sandbox: &Sandbox, arguments: &str) -> Picture {
    within_limits_of("webgpu", sandbox, arguments)
}

fn within_limits_of(api: &str, sandbox: &Sandbox, arguments: &str) -> Picture {
    let mut command = sandbox.command(&format!("render {arguments} --renderer gpu -o gpu.png"));
    succeed(command.env("WGPU_SETTINGS_PRIO", api));
    Picture::read(&sandbox.path("gpu.png"))
}

/// The renderers put their samples at slightly different places, so their grain is averaged out.
fn softened(picture: &Picture) -> Picture {
    let width = picture.size.0;
    let pixels = &picture.pixels;
    let mean = |at: usize| {
        let around = [0, width, 2 * width].map(|row| &pixels[at + row..at + row + 3]).concat();
        [0, 1, 2].map(|channel| (around.iter().map(|pixel| u32::from(pixel[channel])).sum::<u32>() / 9) as u8)
    };
    Picture { size: picture.size, pixels: (0..pixels.len() - 2 * width - 2).map(mean).collect() }
}

fn assert_alike(cpu: &Picture, gpu: &Picture, what: &str) {
    let light = |picture: &Picture| picture.pixels.as_flattened().iter().copied().map(f64::from).sum::<f64>();
    let contrast = |picture: &Picture| {
        picture.pixels.windows(2).map(|pair| f64::from(pair[0][1].abs_diff(pair[1][1]))).sum::<f64>()
    };
    let difference = softened(cpu).difference(&softened(gpu));
    let light = light(gpu) / light(cpu);
    let sharpness = contrast(gpu) / contrast(cpu);
    assert!(cpu.lit_share() > 0.001, "{what} is too dark for a comparison to mean anything");
    assert!(
        difference <= TOLERANCE.min(cpu.lit_share() / 10.0),
        "{:.2}% of {what} differs",
        difference * 100.0
    );
    assert!((light - 1.0).abs() < LIGHT_TOLERANCE, "{what} has {light:.3} times the light");
    assert!((0.7..1.2).contains(&sharpness), "{what} has {sharpness:.2} times the contrast");
}

fn compare(scene: &str, views: &[&str]) {
    let sandbox = Sandbox::new();
    for view in views {
        let arguments = format!("{scene} {view} --seed 1 --size 400x225");
        assert_alike(&sandbox.picture(&arguments), &on_core_webgpu(&sandbox, &arguments), &arguments);
    }
}

const FINISHED: &str = "";
const ON_PAPER: &str = "--palette paper";
/// A hundred doublings down.
const DEEP_DIVE: &str = "--dive 20 --at 222.3";

macro_rules! comparisons {
    ($($name:ident: $scene:literal, $views:expr;)*) => {
        $(#[test]
        fn $name() {
            compare($scene, &$views);
        })*
    };
}

// Each centre of a deep zoom is a point of its figure.
comparisons! {
    fern: "fern", ["--at 5", FINISHED, ON_PAPER, DEEP_DIVE, "--zoom 3 --at 9",
        "--zoom 1e12 --center -2.058091286307054,4.401659751037345"];
    fern_in_space: "fern --set maps=.5,0,0,0,.5,0,0,0,.5,0,0,0,.25;.5,0,0,0,.5,0,0,0,.5,1,0,0,.25;.5,0,0,0,.5,0,0,0,.5,.5,1,.3,.25;.5,0,0,0,.5,0,0,0,.5,.5,0,1,.25",
        ["--at 8", "--orbit 40,20"];
    dragon: "dragon", ["--at 4", "--at 14.3", "--at 33", FINISHED, ON_PAPER, "--zoom 1e12 --center 0,0",
        "--set order=22 --zoom 60 --center 0,0"];
    sweep: "sweep", ["--at 3", "--at 17", FINISHED, DEEP_DIVE, "--zoom 1e12 --center 0,0"];
    carpet: "carpet", ["--at 5", "--at 10.8", "--at 16", "--set pattern=5x5", "--set style=gems", FINISHED, ON_PAPER, DEEP_DIVE, "--zoom 1e12 --center 0.25,0.75"];
    monster: "monster --set preset=flowers", ["--at 6", "--at 12.5", FINISHED, ON_PAPER, DEEP_DIVE,
        "--zoom 1e12 --center 0.75,0", "--set depth=14 --set style=dots", "--set reverse=second"];
    monster3d: "monster3d --set preset=conch", ["--at 5", FINISHED, ON_PAPER, "--orbit 70,-30 --zoom 4",
        "--zoom 1e12 --center -0.2567861359761195,0.6331970364513609"];
    flake: "flake", ["--at 5", "--at 10", "--at 15", FINISHED, DEEP_DIVE, "--zoom 1e12 --center 0,1.618033988749895",
        "--set figure=star --set sides=7", "--set figure=dot --set sides=6", "--set figure=invader"];
    garden: "garden", ["--at 4", "--set preset=campion --at 20", FINISHED, ON_PAPER, "--set axiom=F --set rules=F=FF --set order=3 --zoom 1e12 --center 0.5,0",
        "--set preset=hilbert --set order=8"];
    invader: "invader", ["--at 4", "--at 9", FINISHED, ON_PAPER, DEEP_DIVE, "--set highlights=true",
        "--zoom 1e12 --center 227.80280536962067,74.35463641460623"];
    swarm: "swarm", ["--at 4", "--at 16", FINISHED, "--set tile=colour", "--set tile=fractal --dive 20 --at 222.3",
        "--set tile=fractal --zoom 1e12 --center 12.370940169021067,9.497084368055376"];
    evolve: "evolve", [FINISHED, "--set voter=auto --at 3", "--set voter=auto --at 12", "--zoom 3",
        "--zoom 1e12 --center -0.31360246660977437,0.33763474172655233"];
    nearly_straight_lists: "monster", ["--set angles=0", "--set angles=90", "--set angles=1", "--set angles=0.3",
        "--set angles=89", "--set angles=89.9,-45", "--set angles=5,88", "--set angles=0.2,45"];
}

#[test]
fn every_kind_of_content_is_drawn_within_the_limits_of_webgl2() {
    let sandbox = Sandbox::new();
    for figure in ["fern", "monster", "carpet", "flake --set figure=star", "garden", "invader", "swarm"] {
        let arguments = format!("{figure} --seed 1 --size 400x225");
        assert_alike(&sandbox.picture(&arguments), &within_limits_of("webgl2", &sandbox, &arguments), figure);
    }
}

#[test]
fn a_pixel_that_takes_most_of_the_points_does_not_wrap() {
    // With these sizes and counts, the sum of one pixel would pass 2³² many times over.
    let sandbox = Sandbox::new();
    for arguments in [
        "monster --set preset=flowers --zoom 0.01 --size 2000x600",
        "fern --set points=9000000 --size 2000x600 --set maps=.001,0,0,.001,0,0,.6;.6,.3,-.3,.6,1,0,.2;.6,-.3,.3,.6,0,1,.2",
    ] {
        let arguments = format!("{arguments} --seed 1");
        let cpu = sandbox.picture(&arguments);
        let gpu = on_core_webgpu(&sandbox, &arguments);
        let is_bright = |pixel: &[u8; 3], least: u8| pixel.iter().any(|&channel| channel > least);
        let hot: Vec<_> = cpu.pixels.iter().zip(&gpu.pixels).filter(|(cpu, _)| is_bright(cpu, 235)).collect();
        assert!(!hot.is_empty() && hot.iter().all(|(_, gpu)| is_bright(gpu, 190)), "{arguments}: {hot:?}");
    }
}

#[test]
fn an_8k_picture_has_no_seam_between_its_bands() {
    let sandbox = Sandbox::new();
    let arguments = "fern --seed 1 --set points=2000000 --size 7680x4320";
    assert_alike(&sandbox.picture(arguments), &on_core_webgpu(&sandbox, arguments), arguments);
    let arguments = "sweep --seed 1 --size 8000x1400";
    let cpu = sandbox.picture(arguments);
    let gpu = on_core_webgpu(&sandbox, arguments);
    // 128 MiB hold 1,048 rows of this width.
    let near_seam = |picture: &Picture| Picture {
        size: (8000, 4),
        pixels: picture.pixels[1046 * 8000..1050 * 8000].into(),
    };
    assert_alike(&near_seam(&cpu), &near_seam(&gpu), arguments);
}

#[test]
fn the_gpu_repeats_itself_exactly_and_files_use_it_only_when_asked() {
    let sandbox = Sandbox::new();
    let arguments = "monster --seed 1 --size 320x180";
    let gpu = on_core_webgpu(&sandbox, arguments);
    assert!(gpu == on_core_webgpu(&sandbox, arguments));
    let cpu = sandbox.picture(&format!("{arguments} --renderer CPU"));
    assert!(cpu != gpu && cpu == sandbox.picture(&format!("{arguments} --renderer auto")));
    assert!(sandbox.refuse("render fern --renderer vulkan -o a.png", 2).contains("auto, cpu, gpu"));
}

#[test]
fn every_transition_is_the_same_on_both() {
    let sandbox = Sandbox::new();
    for transition in ["cross-fade", "points", "dive", "unbend"] {
        let moment = |scene: &str, presence: f64| {
            format!(
                "version = 6\nscene = '{scene}'\nseed = '1'\ntime = 17.0\nsize = [320, 180]\npresence = {presence}"
            )
        };
        let [new, old] = [moment("monster", 0.4), moment("sweep", 0.6)];
        sandbox.write("change.toml", format!("{new}\ntransition = '{transition}'\n[[fading]]\n{old}"));
        assert_alike(&sandbox.picture("change.toml"), &on_core_webgpu(&sandbox, "change.toml"), transition);
    }
}

#[test]
fn the_benchmark_reports_lines_samples_and_kernels() {
    let sandbox = Sandbox::new();
    let report = |arguments: &str| serde_json::from_str::<Value>(&sandbox.run(arguments)).unwrap();
    // With some seeds, most of ten frames fall in the bare opening.
    let frames = report("bench monster3d --seed 4 --renderer gpu --json --frames 10 --size 160x90");
    assert_eq!((&frames["renderer"], &frames["scenes"][0]["lines"]), (&"GPU".into(), &90.into()));
    assert!(frames["scenes"][0]["samples"].as_u64().unwrap() > 1_000);
    let kernels = report("bench --kernels --json --size 64x36");
    let rates = kernels["kernels"].as_array().unwrap();
    assert!(rates.len() == 5 && rates.iter().all(|rate| rate["ratio"].as_f64().unwrap() > 0.0), "{kernels}");
}
