//! Pictures and films, read back by other programs.

use std::fs;

use crate::sandbox::{Picture, Sandbox, refusal};

/// The share of the lit pixels of one picture that have no lit pixel near them in the other.
fn strays(one: &Picture, other: &Picture) -> f64 {
    let is_lit = |picture: &Picture, at: usize, level| {
        picture.pixels.get(at).is_some_and(|pixel| pixel.iter().any(|&channel| channel > level))
    };
    let lit: Vec<_> = (0..one.pixels.len()).filter(|&at| is_lit(one, at, 170)).collect();
    let is_near = |at: usize| {
        (0..25).any(|step| {
            is_lit(other, (at + step / 5 * one.size.0 + step % 5).wrapping_sub(2 * one.size.0 + 2), 70)
        })
    };
    lit.iter().filter(|&&at| !is_near(at)).count() as f64 / lit.len() as f64
}

#[test]
fn an_svg_shows_what_the_picture_shows() {
    let sandbox = Sandbox::new();
    for scene in [
        "dragon --set order=9",
        "sweep",
        "carpet",
        "monster",
        "monster3d --set depth=8",
        "flake",
        "garden",
        "invader",
        "swarm",
    ] {
        let arguments = format!("{scene} --seed 2 --size 480x270");
        sandbox.run(&format!("render {arguments} -o lines.svg"));
        sandbox.run_tool("rsvg-convert", "lines.svg -o lines.png");
        let lines = Picture::read(&sandbox.path("lines.png"));
        let picture = sandbox.picture(&arguments);
        assert!(strays(&lines, &picture) < 0.01 && strays(&picture, &lines) < 0.01, "{scene}");
    }
    assert!(sandbox.refuse("render fern -o fern.svg", 2).contains("cloud of points"));
}

#[test]
fn an_svg_is_compact() {
    let sandbox = Sandbox::new();
    sandbox.run("render garden --set axiom=X --set rules=X=+YF-XFX-FY+;Y=-XF+YFY+FX- --set angle=90 --set order=7 -o hilbert.svg");
    let svg = sandbox.read("hilbert.svg");
    let lifts: usize =
        svg.split(" d=\"").skip(1).map(|path| path.split('"').next().unwrap().matches('m').count()).sum();
    assert!(svg.len() < 16_383 * 5 && lifts < 100, "{} bytes, {lifts} lifts", svg.len());
}

#[test]
fn a_wallpaper_has_its_named_size_and_the_picture_of_the_png() {
    let sandbox = Sandbox::new();
    let picture = sandbox.picture("koch --seed 1 --size 1920x1080");
    sandbox.run("render koch --seed 1 --size 1080P -o wall.JPEG");
    sandbox.run_tool("ffmpeg", "-v error -i wall.JPEG -pix_fmt rgb24 wall.png");
    assert!(Picture::read(&sandbox.path("wall.png")).difference(&picture) < 0.0001);
    for (name, size) in [("720p", "1280"), ("1440p", "2560"), ("4k", "3840"), ("8k", "7680")] {
        sandbox.run(&format!("render koch --size {name} -o wall.svg"));
        let height = size.parse::<u32>().unwrap() * 9 / 16;
        assert!(
            sandbox.read("wall.svg").contains(&format!("width=\"{size}\" height=\"{height}\"")),
            "{name}"
        );
    }
    assert!(sandbox.refuse("render koch --size 5k -o wall.jpg", 2).contains("1440p, 4k, 8k"));
}

#[test]
fn films_have_exactly_their_frames_and_end_on_the_right_picture() {
    let sandbox = Sandbox::new();
    let last = sandbox.picture("dragon --seed 1 --size 240x160 --at 7.45");
    for (file, codec) in [("-film.gif", "gif"), ("-film.mp4", "h264"), ("-film.webm", "vp9")] {
        sandbox.run(&format!(
            "render dragon --seed 1 --size 240x160 --at 6 --duration 1.5 --fps 20 --output={file}"
        ));
        let probed = sandbox.run_tool("ffprobe", &format!("-v error -count_frames -show_entries stream=codec_name,width,height,nb_read_frames:format=duration -of csv=p=0 ./{file}"));
        assert_eq!(
            probed.split_whitespace().collect::<Vec<_>>(),
            [&format!("{codec},240,160,30"), "1.500000"]
        );
        sandbox.run_tool("ffmpeg", &format!("-v error -y -i ./{file} -update 1 last.png"));
        let difference = Picture::read(&sandbox.path("last.png")).difference(&last);
        assert!(difference < if codec == "gif" { 0.001 } else { 0.06 }, "{codec}: {difference}");
    }
    assert!(
        fs::read(sandbox.path("-film.gif"))
            .unwrap()
            .windows(16)
            .any(|bytes| bytes == b"NETSCAPE2.0\x03\x01\x00\x00\x00"),
        "it loops for ever"
    );
    sandbox.run("render tour --size 99x55 --at 25 --duration 3 --fps 4 -o tour.mp4");
    assert_eq!(
        sandbox
            .run_tool(
                "ffprobe",
                "-v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0 tour.mp4"
            )
            .trim(),
        "12"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn an_export_that_fails_or_is_interrupted_keeps_the_earlier_file() {
    use std::os::unix::fs::PermissionsExt;

    use crate::desktop::{Running, wait_until};

    let sandbox = Sandbox::new();
    sandbox.write("out/film.mp4", "earlier");
    let with_path = |path: &str| {
        sandbox
            .command("render carpet --size 64x64 -o out/film.mp4")
            .env("PATH", sandbox.path(path))
            .output()
            .unwrap()
    };
    assert!(refusal(&with_path("empty"), 1).contains("ffmpeg was not found"));
    sandbox.write("broken/ffmpeg", "#!/bin/sh\necho no such encoder >&2\nexit 3\n");
    fs::set_permissions(sandbox.path("broken/ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(refusal(&with_path("broken"), 1).contains("no such encoder"));

    for (arguments, signal) in [
        ("tour --duration 9000 -o out/film.mp4", "INT"),
        ("tour --duration 9000 -o out/film.gif", "TERM"),
        ("fern --set points=1e8 -o out/a.csv", "INT"),
        // Left alone, each of these would take minutes to reach its first picture.
        ("halo --set quality=100000 --size 400x400 -o out/a.png", "INT"),
        ("tour --at 7200 --size 4k -o out/film.mp4", "TERM"),
    ] {
        let size = if arguments.contains("--size") { "" } else { "--size 64x64" };
        let mut export = Running::start(&mut sandbox.command(&format!("render {arguments} {size}")));
        wait_until("a draft", || sandbox.files("out").len() == 2);
        export.signal(signal);
        assert_eq!(export.exit().code(), Some(1));
        assert_eq!(
            (sandbox.files("out"), sandbox.read("out/film.mp4")),
            (vec!["film.mp4".into()], "earlier".into())
        );
    }
}
