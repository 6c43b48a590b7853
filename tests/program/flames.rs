//! Fractal flames, from files and of our own.

use std::collections::HashSet;

use serde_json::Value;

use crate::{
    desktop::{Desktop, wait_until},
    sandbox::{Picture, Sandbox, refusal, succeed},
};

/// The mean difference in levels between blocks of 10 by 10 pixels, in which the grain averages out.
fn block_difference(a: &Picture, b: &Picture) -> f64 {
    let width = a.size.0;
    let mut sums = vec![0.0; 3 * a.pixels.len() / 100];
    for (index, (a, b)) in a.pixels.as_flattened().iter().zip(b.pixels.as_flattened()).enumerate() {
        sums[3 * (index / 3 / width / 10 * width / 10 + index / 3 % width / 10) + index % 3] +=
            f64::from(*a) - f64::from(*b);
    }
    sums.iter().map(|sum| sum.abs()).sum::<f64>() / (3 * a.pixels.len()) as f64
}

fn by_flam3(sandbox: &Sandbox, file: &str, seed: &str) -> Picture {
    let variables = [
        ("in", file),
        ("out", "flam3.ppm"),
        ("format", "ppm"),
        ("bits", "64"),
        ("nthreads", "1"),
        ("isaac_seed", seed),
    ];
    sandbox.tool("flam3-render").envs(variables).output().unwrap();
    sandbox.run_tool("ffmpeg", "-v error -y -i flam3.ppm flam3.png");
    Picture::read(&sandbox.path("flam3.png"))
}

#[test]
fn flam3_draws_a_saved_flame_as_we_do() {
    let sandbox = Sandbox::with_fixtures();
    for arguments in [
        "samples.flame",
        "halo --size 160x120 --palette paper --zoom 2 --center 0.1,0.2",
        "fresh --size 160x120 --at 31 --set loops=0",
    ] {
        sandbox.run(&format!("render {arguments} --seed 3 -o saved.flam3"));
        let [one, two] = ["one", "two"].map(|seed| by_flam3(&sandbox, "saved.flam3", seed));
        let ours = sandbox.picture(&format!("{arguments} --seed 3"));
        assert!(ours.size == (160, 120) && ours.lit_share() > 0.1, "{arguments}");
        assert!(block_difference(&ours, &one) < 1.4 * block_difference(&one, &two), "{arguments}");
    }
    assert!(sandbox.refuse("render fern -o fern.flam3", 2).contains("fern is no flame"));
}

#[test]
fn the_gpu_draws_each_feature_as_the_cpu_does() {
    let sandbox = Sandbox::new();
    for (attributes, map, child) in [
        ("", "", ""),
        ("rotate='30' vibrancy='0.4' background='0.2 0.1 0.4' gamma_threshold='0.3'", "chaos='0.2 3'", ""),
        ("highlight_power='1' palette_mode='linear' estimator_radius='0'", "opacity='0.6' exp='9'", ""),
        ("highlight_power='-0.4' filter='1.5'", "", "<finalxform color='1' opacity='0.5' spherical='1'/>"),
        (
            "cam_pitch='0.9' cam_yaw='0.4' cam_persp='0.15' cam_dof='0.8'",
            "bubble='0.5' falloff2='0.2' falloff2_mul_c='9'",
            "",
        ),
        ("version='EMBER-1.0.0.19' red_curve='0 0.2 0.4 0.1 1 1'", "crackle='0.5' crackle_distort='1'", ""),
        (
            &format!(
                "version='Apophysis' background='0.2 0 0' curves='{}'",
                "0 0 1 0.3 0.5 1 0.6 0.9 1 1 1 1 ".repeat(4)
            ),
            "",
            "",
        ),
        (
            "cam_zoom='1' contrast='2' saturation='0.7' fg_opacity='0.5' background_type='GRADIENT_2X2_C' background_ul='0.5 0 0'",
            "color_type='TARGET' targetcolor='0 1 0'",
            "<xform weight='1' linear='0.5' color_type='DISTANCE'/><finalxform linear='1' color_type='TARGETG' symmetry='0.6'/>",
        ),
    ] {
        let flame = format!(
            "<flame size='160 120' scale='32' quality='150' brightness='12' gamma='3' {attributes}>
            <xform weight='1' coefs='0.9 0.35 -0.3 0.8 0.45 -0.6' linear='0.6' spherical='0.3' {map}/>
            <xform weight='1' coefs='0.5 -0.4 0.45 0.6 -0.7 0.4' linear='1'/><xform weight='0.3' square='2'/>{child}
            <color index='0' rgb='255 40 20'/><color index='255' rgb='20 90 255'/></flame>"
        );
        sandbox.write("a.flam3", &flame);
        let mut command = sandbox.command("render a.flam3 --seed 1 --renderer gpu -o gpu.png");
        succeed(command.env("WGPU_SETTINGS_PRIO", "webgpu"));
        let difference =
            block_difference(&Picture::read(&sandbox.path("gpu.png")), &sandbox.picture("a.flam3 --seed 1"));
        assert!(difference < 1.5, "{difference} for {flame}");
    }
}

#[test]
fn a_saved_picture_reopens_and_a_file_keeps_its_colours_until_others_are_chosen() {
    let sandbox = Sandbox::with_fixtures();
    for arguments in ["samples.flame --at 20", "samples.flame --palette tide", "fresh --size 160x90 --at 50"]
    {
        sandbox.run(&format!("render {arguments} --seed 2 -o saved.png"));
        assert!(sandbox.picture("saved.png") == Picture::read(&sandbox.path("saved.png")), "{arguments}");
    }
    // The file's background is an eighth of blue.
    let has_own_ground = |options| {
        sandbox.picture(&format!("samples.flame --zoom 0.25 {options}")).pixels.contains(&[0, 0, 32])
    };
    assert_eq!(["", "--palette tide"].map(has_own_ground), [true, false]);
}

#[test]
fn a_loop_is_seamless_and_a_morph_ends_on_the_next_flame() {
    let sandbox = Sandbox::new();
    let at =
        |time: f64, options: &str| sandbox.picture(&format!("{options} --seed 1 --size 160x90 --at {time}"));
    let [start, later, end] = [15.0, 20.0, 35.0].map(|time| at(time, "halo --set next=none"));
    assert!(block_difference(&start, &end) < 0.1 && block_difference(&start, &later) > 3.0);
    // A turn takes 20 seconds, and the first begins at 13.
    let [before, after] =
        [32.999, 33.001].map(|time| at(time, "halo --palette tide --set loops=0 --set next=galaxy"));
    assert!(
        block_difference(&before, &after) < 1.5
            && block_difference(&after, &at(12.0, "galaxy --palette tide")) < 1.5
    );
}

#[test]
fn every_preset_and_every_fresh_flame_fills_much_of_the_picture_and_no_two_are_alike() {
    let sandbox = Sandbox::new();
    let listed: Vec<Value> = serde_json::from_str(&sandbox.run("list --json")).unwrap();
    let preset = &listed.iter().find(|scene| scene["name"] == "flame").unwrap()["settings"][0];
    let names: Vec<_> = preset["values"].as_str().unwrap().split(", ").collect();
    assert!(names.len() > 16);
    let mut seen = HashSet::new();
    for (seed, name) in names.into_iter().chain(["fresh"; 8]).enumerate() {
        let picture = sandbox.picture(&format!("{name} --seed {seed} --size 160x90 --set quality=40"));
        assert!(picture.lit_share() > 0.1, "{name} {seed}");
        assert!(seen.insert(picture.pixels), "{name} {seed}");
    }
}

#[test]
fn a_flame_that_needs_more_is_refused_marked_and_passed_by_unless_it_may_be_approximate() {
    const NEEDS: &str = "it needs blur_heart, hexes";

    let sandbox = Sandbox::with_fixtures();
    let refusal = sandbox.refuse("render samples.flame --entry Foreign -o a.png", 1);
    assert!(
        refusal.contains(NEEDS)
            && refusal.contains("--set approximate=true")
            && !sandbox.path("a.png").exists()
    );
    assert!(
        sandbox
            .run("list samples.flame")
            .lines()
            .nth(2)
            .is_some_and(|line| line.starts_with("Foreign") && line.contains(NEEDS))
    );
    for output in ["a.png", "a.flam3"] {
        assert!(
            sandbox
                .remarks(&format!("render samples.flame --entry Foreign --set approximate=true -o {output}"))
                .contains(NEEDS)
        );
    }
    assert!(sandbox.refuse("render a.flam3 -o b.png", 1).contains(NEEDS));
    assert!(sandbox.remarks("render a.png -o b.png").contains(NEEDS));

    sandbox.write("pack.flame", sandbox.read("a.flam3") + &sandbox.read("samples.flame"));
    assert!(sandbox.remarks("render pack.flame -o c.png").contains("it begins with entry 2"));
    assert!(sandbox.run("read pack.flame --set approximate=true").contains("Foreign"));
    assert!(
        succeed(sandbox.command("read pack.flame --set approximate=true --entry").arg("foreign (2)"))
            .contains("Foreign (2)")
    );
}

#[test]
fn old_recipes_keep_their_pictures() {
    const MAPS: &str =
        "<xform weight='1' linear='0.6' coefs='0 1 -1 0 1 0'/><xform weight='1' blur='0.5' hexes='0.1'/>";

    let sandbox = Sandbox::new();
    let flame = |attributes: &str| {
        format!("flame = \"<flame {attributes}>{MAPS}</flame>\"\nnext = 'halo'\nloops = 0")
    };
    let (table, system) =
        ("maps = '.5 0 0 .5 0 0 .2; .5 .5 -.5 .5 1 0 .2'", "rules = \"axiom: F\\nF -> F+F-F\\n+ = left 60\"");
    for (scene, old, new) in [
        ("flame", flame("interpolation_type='linear'"), flame("") + "\napproximate = true"),
        ("fern", table.into(), format!("{table}\nweights = 'fractint'")),
        ("garden", system.into(), format!("{system}\nangle = 90")),
    ] {
        let [old, new] = [(6, old), (7, new)].map(|(version, settings)| {
            sandbox.write("a.toml", format!("version = {version}\nscene = '{scene}'\ntime = 20.0\nsize = [96, 64]\n[settings]\n{settings}"));
            sandbox.picture("a.toml")
        });
        assert!(old == new && old.lit_share() > 0.005, "{scene}");
    }
}

#[test]
fn flam3s_picture_opens_and_its_numbered_palettes_are_kept_where_it_is_installed() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flam3", "<flame size='60 40' scale='20' quality='50' palette='15'><xform weight='1' blur='1' color='0.5'/></flame>");
    succeed(sandbox.tool("flam3-render").envs([("in", "a.flam3"), ("out", "theirs.png"), ("verbose", "0")]));
    sandbox.run("render a.flam3 --seed 1 -o ours.png");
    let ours = Picture::read(&sandbox.path("ours.png"));
    assert!(block_difference(&sandbox.picture("theirs.png --seed 1"), &ours) < 0.5);
    let without_flam3 = |file: &str| {
        sandbox.command(&format!("render {file} -o b.png")).env("flam3_palettes", "none").output().unwrap()
    };
    assert!(refusal(&without_flam3("a.flam3"), 1).contains("it needs flam3's palette 15"));
    assert!(without_flam3("ours.png").status.success() && Picture::read(&sandbox.path("b.png")) == ours);
}

#[test]
fn key_frames_follow_their_times_and_do_not_turn() {
    let sandbox = Sandbox::new();
    let key = |time: u32, shift: f64| {
        format!("<flame time='{time}' size='80 40' scale='10' quality='60'><xform weight='1' square='1' post='1 0 0 1 {shift} 0'/>
            <xform weight='1' linear='0.5' coefs='0 0 0 1 0 1'/><color index='0' rgb='255 255 255'/></flame>")
    };
    sandbox.write("film.flam3", [key(100, 0.0), key(0, -3.0), key(25, 3.0)].concat());
    // The two passages take 40 seconds in all, from 13 on.
    for (at, shift) in [(15.5, -1.5), (23.0, 3.0), (38.0, 1.5), (68.0, 1.5)] {
        sandbox.write("still.flam3", key(0, shift));
        let [film, still] = [&format!("film.flam3 --at {at}"), "still.flam3"]
            .map(|target| sandbox.picture(&format!("{target} --seed 1")));
        assert!(block_difference(&film, &still) < 0.5, "{at}");
    }
}

#[test]
fn orbiting_turns_a_flame_in_space_and_leaves_a_flat_one() {
    let sandbox = Sandbox::new();
    let is_turned = |preset| {
        let [plain, turned] = ["", "--orbit 60,10"].map(|orbit| {
            sandbox.picture(&format!("{preset} --seed 1 --size 160x90 --set quality=20 {orbit}"))
        });
        block_difference(&plain, &turned) > 3.0
    };
    assert_eq!(["seashell", "medusas", "halo"].map(is_turned), [true, true, false]);
}

#[test]
fn a_bad_flame_gets_one_message() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.write("empty.flame", " \n");
    assert!(sandbox.refuse("read empty.flame", 1).contains("it is empty"));
    assert!(sandbox.run("read samples.flame").contains("50%  0.6 spherical + 0.25 linear"));
    for (attributes, variation, told) in [
        ("", "linear='3'", "all its points escape"),
        ("size='4000 4000' quality='100000'", "blur='1'", "set quality=1250 or less"),
        ("size='0 9'", "blur='1'", "size is 0"),
        // 100,000 samples, times 4 to the 8th, are within the limit.
        ("size='100 100' quality='10' zoom='30'", "blur='1'", "write zoom=\"8\" or less"),
    ] {
        sandbox.write(
            "a.flam3",
            format!(
                "<flame {attributes}><xform weight='1' {variation}/><color index='0' rgb='9 9 9'/></flame>"
            ),
        );
        let output = sandbox.command("render a.flam3 -o bad.png").output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            !output.status.success() && message.lines().count() == 1 && message.contains(told),
            "{message}"
        );
    }
    assert!(!sandbox.path("bad.png").exists());
}

#[test]
fn in_the_window_l_builds_a_flame_up_and_the_panel_saves_it() {
    let desktop = Desktop::with_screen("1000x1300");
    let (_program, window) = desktop.open("carpet --seed 1 --size 900x1250 --no-captions");
    desktop.xdotool("key l Up Up Up");
    desktop.wait_for_title(window, "flame");
    wait_until("smoke", || desktop.screenshot(window).lit_share() > 0.3);
    desktop.xdotool("key Tab");
    desktop.click(desktop.find_label("file"));
    wait_until("the file", || desktop.sandbox.path("Pictures/fiddlehead-flame-1.flam3").exists());
    assert!(
        desktop.sandbox.read("Pictures/fiddlehead-flame-1.flam3").starts_with("<flame name=\"Whirlpool\"")
    );
}

#[test]
fn the_gallery_offers_a_flame_that_needs_more_and_plays_it_when_it_is_chosen_again() {
    let desktop = Desktop::start();
    desktop.sandbox.write("a.flame", include_str!("../fixtures/samples.flame"));
    let (_program, _) = desktop.open("a.flame --seed 1 --size 640x400");
    desktop.xdotool("key Return");
    desktop.find_label("Recently");
    desktop.xdotool("key f o r e i g n sleep 1 key Return");
    desktop.find_label("Choose it again");
    desktop.xdotool("key Return");
    desktop.find_label("not its artist's");
}
