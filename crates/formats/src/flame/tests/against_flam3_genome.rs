//! Our loops and morphs must have the numbers that `flam3-genome` prints.

use std::{fs, process::Command};

use fiddlehead_maths::flame::{Flame, FlameMap};

use super::{entries, read};

const FRAMES: u32 = 20;

fn flame(attributes: &str, maps: &str, colours: [&str; 2]) -> String {
    let [first, second] = colours;
    format!(
        "<flame {attributes}>{maps}<color index='0' rgb='{first}'/><color index='99' rgb='{second}'/></flame>"
    )
}

fn flames() -> [String; 3] {
    let swinging =
        "<xform weight='1' color='0.2' julian='1' julian_power='3' coefs='0.9 0.3 -0.2 0.7 0.1 0.4'>
        <motion motion_frequency='2' motion_function='sin' julian_dist='0.3' linear='0.2' color='0.5'/>
        <motion motion_frequency='1' motion_function='triangle' coefs='0.1 0 0 0.2 0.3 0'/>
        <motion motion_frequency='3' motion_function='hill' weight='0.5' post='0 0 0 0 0.1 0.2'/></xform>
        <xform weight='2' animate='0' swirl='1' coefs='-0.5 0.1 0.3 0.6 0 1' chaos='0.5 2'/>";
    let many = "<xform weight='1' animate='0' linear='0.5' julian='0.4' julian_power='5' coefs='0.2 -0.8 0.6 0.1 1 0'/>
        <xform weight='3' color_speed='0.1' opacity='0.5' disc='1' coefs='0 0 0.4 -0.4 0 0' post='0.5 1 -1 0.4 0 2'/>
        <xform weight='1' spherical='1' coefs='0.3 0.5 -0.5 0.2 0 0'/>
        <xform weight='1' curl='0.5' curl_c1='0.4' blob='1' blob_low='0.3' coefs='0.6 0.1 0.1 -0.7 0.2 0'/>
        <xform weight='1' rings='1' coefs='0.6 0.2 0.3 0.7 0.5 0'/>
        <finalxform color_speed='0.2' bubble='1' coefs='0.8 0.2 -0.3 1 0 0'/>";
    [
        flame("time='0' rotate='170' scale='30' gamma='2'", swinging, ["250 20 60", "10 200 90"]),
        flame("time='1' rotate='-150' center='1 2' brightness='9'", many, ["240 90 10", "60 30 220"]),
        flame(
            "time='2'",
            "<xform weight='1' sinusoidal='1' coefs='-1 0.2 0.1 0.5 0 0'/>",
            ["9 9 9", "200 250 20"],
        ),
    ]
}

fn by_flam3(command: &str, text: &str, frame: u32) -> Flame {
    let folder = tempfile::TempDir::new().unwrap();
    fs::write(folder.path().join("a.flam3"), format!("<flames>{text}</flames>")).unwrap();
    let output = Command::new("flam3-genome")
        .envs([(command, "a.flam3"), ("frame", &frame.to_string()), ("nframes", &FRAMES.to_string())])
        .current_dir(folder.path())
        .output()
        .expect("scripts/test installs flam3-genome");
    // It prints a whole film, or else the frames before and after too.
    let place = if command == "animate" { frame as usize } else { 1 };
    let printed = entries(&String::from_utf8(output.stdout).unwrap()).unwrap().swap_remove(place);
    read(&printed.content.unwrap()).unwrap().flame
}

fn numbers(flame: &Flame) -> Vec<f64> {
    let of_map = |map: &FlameMap| {
        let mut used: Vec<_> = map.variations.iter().filter(|used| used.weight.abs() > 1e-9).collect();
        used.sort_by_key(|used| used.variation.name);
        let variations = used.into_iter().flat_map(|used| [&[used.weight][..], &used.parameters].concat());
        let affine = [map.before, map.after].map(|affine| affine.to_cols_array()).concat();
        let own = [map.weight, map.colour, map.colour_speed, map.opacity];
        own.into_iter()
            .chain(affine)
            .chain(variations)
            .chain(flame.weights_after(&map.xaos))
            .collect::<Vec<_>>()
    };
    let (camera, tone) = (flame.camera, flame.tone);
    let whole = [camera.center.x, camera.center.y, camera.scale, camera.degrees, tone.brightness, tone.gamma];
    let colours = [0, 99].into_iter().flat_map(|index| flame.palette.colours[index].to_array());
    flame.all_maps().flat_map(of_map).chain(whole).chain(colours).collect()
}

fn assert_same(ours: &Flame, theirs: &Flame) {
    let [ours, theirs] = [ours, theirs].map(numbers);
    let pairs = ours.iter().zip(&theirs).enumerate();
    let wrong: Vec<_> = pairs.filter(|(_, (ours, theirs))| (*ours - *theirs).abs() > 1e-3).collect();
    assert!(ours.len() == theirs.len() && wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_loop_is_flam3s_and_ends_where_it_began() {
    for text in flames() {
        let flame = read(&text).unwrap().flame;
        for frame in [3, 9, 16] {
            assert_same(
                &flame.turned(f64::from(frame) / f64::from(FRAMES)),
                &by_flam3("rotate", &text, frame),
            );
        }
        assert_same(&flame.turned(1.0), &flame.turned(0.0));
    }
}

#[test]
fn a_morph_is_flam3s() {
    let texts = flames();
    for [first, second] in [[0, 1], [1, 2], [0, 2]].map(|pair| pair.map(|index| &texts[index])) {
        for frame in [3, 9, 16] {
            let phase = f64::from(frame) / f64::from(FRAMES);
            let ours = read(first).unwrap().flame.morphed(&read(second).unwrap().flame, phase);
            assert_same(&ours, &by_flam3("inter", &format!("{first}{second}"), frame));
        }
    }
}

#[test]
fn each_way_of_blending_is_flam3s_in_a_morph_and_between_key_frames() {
    let [first, second, _] = flames();
    for way in [
        "interpolation_type='log' palette_interpolation='hsv'",
        "interpolation_type='linear' palette_interpolation='rgb'",
        "interpolation_type='old'",
    ] {
        let [first, second] = [&first, &second].map(|text| text.replace("<flame", &format!("<flame {way}")));
        let [from, to] = [&first, &second].map(|text| read(text).unwrap().flame);
        assert_same(&from.morphed(&to, 0.45), &by_flam3("inter", &format!("{first}{second}"), 9));
        let keys = format!("{first}{}", second.replace("time='1'", &format!("time='{FRAMES}'")));
        assert_same(&from.toward(&to, 0.3), &by_flam3("animate", &keys, 6));
    }
}
