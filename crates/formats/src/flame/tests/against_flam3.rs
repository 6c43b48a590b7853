//! Our pictures must differ from those of `flam3-render` by little more than its own do between seeds.

use std::{env, fs, path::PathBuf, process::Command};

use fiddlehead_maths::flame::{Dialect, FilterShape, Flame, Variation};

use super::{paint, read};
use crate::{
    FlameFile,
    flame::{entries, write},
};

const LIMIT: f64 = 1.4;
const SIZE: [usize; 2] = [80, 60];
const SEEDS: [&str; 3] = ["one", "two", "three"];

fn by_flam3(text: &str, seed: &str) -> Vec<f64> {
    let folder = tempfile::TempDir::new().unwrap();
    fs::write(folder.path().join("a.flam3"), text).unwrap();
    let variables = [
        ("in", "a.flam3"),
        ("out", "a.ppm"),
        ("format", "ppm"),
        ("nthreads", "1"),
        ("bits", "64"),
        ("isaac_seed", seed),
    ];
    Command::new("flam3-render")
        .envs(variables)
        .current_dir(folder.path())
        .output()
        .expect("scripts/test installs flam3-render");
    let bytes = fs::read(folder.path().join("a.ppm")).expect(text);
    bytes[bytes.len() - 3 * SIZE[0] * SIZE[1]..].iter().map(|&level| level.into()).collect()
}

/// The mean absolute difference between the means of square blocks.
fn difference(a: &[f64], b: &[f64], side: usize) -> f64 {
    let mut sums = vec![0.0; a.len() / (side * side)];
    for (index, (a, b)) in a.iter().zip(b).enumerate() {
        let (column, row) = (index / 3 % SIZE[0] / side, index / 3 / SIZE[0] / side);
        sums[3 * (row * SIZE[0] / side + column) + index % 3] += a - b;
    }
    sums.iter().map(|sum| sum.abs()).sum::<f64>() / a.len() as f64
}

/// The greater of the ratios by blocks, which show errors of tone, and by pixels, which show those of the filters.
fn ratio(flame: &Flame, text: &str) -> f64 {
    let theirs = SEEDS.map(|seed| by_flam3(text, seed));
    let ours = paint(flame);
    let ours: Vec<_> = ours.iter().flat_map(|pixel| &pixel[..3]).map(|&level| level.into()).collect();
    let by = |side| {
        let noise: f64 = (0..SEEDS.len())
            .map(|seed| difference(&theirs[seed], &theirs[(seed + 1) % SEEDS.len()], side))
            .sum();
        assert!(noise > 0.0, "{text} shows nothing");
        theirs.iter().map(|theirs| difference(&ours, theirs, side)).sum::<f64>() / noise
    };
    by(1).max(by(5))
}

/// Takes the name and the text of each, and returns names and ratios.
fn beyond_the_limit(flames: impl Iterator<Item = (String, String)>) -> Vec<(String, f64)> {
    flames
        .map(|(name, text)| (name, ratio(&read(&text).unwrap().flame, &text)))
        .filter(|judged| judged.1 > LIMIT)
        .collect()
}

fn assert_true(flames: impl Iterator<Item = (String, String)>) {
    let wrong = beyond_the_limit(flames);
    assert!(wrong.is_empty(), "{wrong:?}");
}

/// Of three maps, with more attributes for the flame and for the first map, and more children.
fn flame(attributes: &str, map: &str, children: &str) -> String {
    format!(
        r#"<flame size="80 60" scale="16" quality="120" brightness="12" gamma="3" {attributes}>
        <xform weight="1" color="0" coefs="0.9 0.35 -0.3 0.8 0.45 -0.6" {map}/>
        <xform weight="1" color="1" coefs="0.5 -0.4 0.45 0.6 -0.7 0.4" linear="1"/>
        <xform weight="0.3" color="0.4" square="2" post="1 0 0 1 0.8 0.3"/>{children}
        <color index="0" rgb="255 40 20"/><color index="100" rgb="30 250 60"/><color index="255" rgb="20 90 255"/>
        </flame>"#
    )
}

#[test]
fn every_variation_is_flam3s() {
    let with_parameters = |variation: &Variation| {
        // flam3 lacks these.
        let parameters = variation
            .parameters
            .iter()
            .filter(|parameter| !["base", "scalez", "freqz"].contains(&parameter.0))
            .zip([0.7, 1.3, 0.4, 2.0, 0.9, -0.5, 1.1, 0.2]);
        let value =
            |name, value| if ["power", "sides", "slices", "count"].contains(&name) { 3.0 } else { value };
        let attributes: String = parameters
            .map(|((name, _), other)| format!(r#" {}_{name}="{}""#, variation.name, value(*name, other)))
            .collect();
        let beside = if variation.is_pre_blur() { r#"linear="1""# } else { "" };
        (variation.name.into(), flame("", &format!(r#"{}="0.8" {beside}{attributes}"#, variation.name), ""))
    };
    assert_true(Variation::of_flam3().map(with_parameters));
}

#[test]
fn every_feature_is_flam3s() {
    const MAP: &str = r#"linear="0.6" spherical="0.3""#;

    let of_flames = [
        r#"supersample="2" filter="1""#,
        r#"supersample="3" estimator_radius="4" estimator_minimum="1" estimator_curve="0.7""#,
        r#"estimator_radius="0" filter="0""#,
        r#"rotate="30" center="0.5 -0.25" zoom="0.4""#,
        r#"vibrancy="0.4" background="0.2 0.1 0.4" gamma_threshold="0.3""#,
        r#"highlight_power="1" palette_mode="linear""#,
        r#"highlight_power="-0.4""#,
        r#"soloxform="1""#,
        r#"palette="15" hue="0.3""#,
    ];
    let of_maps = [
        r#"opacity="0.6""#,
        r#"chaos="0.2 3""#,
        r#"post="0.8 0.3 -0.2 1 0.1 0.2""#,
        r#"symmetry="0.6""#,
        r#"exp="9""#,
    ];
    let children = [
        r#"<finalxform color="0.5" color_speed="0.3" julia="1.2"/>"#,
        r#"<finalxform color_speed="0" opacity="0.5" spherical="1"/>"#,
        r#"<symmetry kind="-3"/>"#,
    ];
    // flam3 turns negative light white, so the shapes that give any are left out.
    let shapes = FilterShape::NAMES
        .iter()
        .filter(|named| !["lanczos3", "mitchell", "hamming", "hanning"].contains(&named.0));
    let shapes = shapes.map(|named| {
        (
            named.0.into(),
            flame(&format!(r#"supersample="2" filter="1.3" filter_shape="{}""#, named.0), MAP, ""),
        )
    });
    let all = (of_flames.iter().map(|attributes| (attributes.to_string(), flame(attributes, MAP, ""))))
        .chain(
            of_maps
                .iter()
                .map(|attributes| (attributes.to_string(), flame("", &format!("{MAP} {attributes}"), ""))),
        )
        .chain(children.iter().map(|children| (children.to_string(), flame("", MAP, children))));
    assert_true(all.chain(shapes));
}

#[test]
fn flam3_draws_a_written_flame_as_we_drew_the_original() {
    let map = r#"linear3D="0.3" linear="0.3" spherical="0.2" log="0.1" pre_gaussian_blur="0.2" oscilloscope="0.1"
        chaos="0.5 2" opacity="0.8" post="1 0.1 0 1 0 0.2""#;
    let children = r#"<finalxform color_speed="0.2" julian="1.2" julian_power="2"/><symmetry kind="2"/>"#;
    let original =
        flame(r#"version="Apophysis 7x" rotate="20" filter_shape="blackman" filter="1""#, map, children);
    let original = read(&original).unwrap().flame;
    let written = write(&original, "<a> & \"b\"", None);
    assert!(written.foreign.is_empty(), "{:?}", written.foreign);
    assert!(ratio(&original, &written.text) < LIMIT);
}

#[test]
#[ignore = "needs FIDDLEHEAD_SHARED"]
fn the_corpus_opens_and_its_plain_flames_are_flam3s() {
    let folder = PathBuf::from(env::var_os("FIDDLEHEAD_SHARED").unwrap()).join("corpus/flame");
    let mut all = Vec::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| !path.ends_with("flam3_vidres.flam3"))
    {
        let name = path.file_name().unwrap().display().to_string();
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        all.extend(entries(&text).unwrap().into_iter().map(|entry| (name.clone(), entry.content.unwrap())));
    }
    let whole = all.iter().filter(|flame| read(&flame.1).unwrap().account.shortfall().is_none()).count();
    assert!(all.len() > 370 && whole * 100 >= all.len() * 85, "{whole} of {}", all.len());

    // Apophysis and JWildfire mean other things by some attributes, and flam3 has only its own names.
    all.retain(|(_, text)| {
        let FlameFile { flame, account, dialect, .. } = read(text).unwrap();
        let is_foreign = ["3D=", "Mobius", "pre_gaussian_blur"].iter().any(|mark| text.contains(mark));
        let is_opaque = flame.maps.iter().all(|map| map.opacity % 1.0 == 0.0)
            && flame.filter.shape == FilterShape::Gaussian;
        let fits = flame.palette.colours.len() == 256 && write(&flame, "", None).foreign.is_empty();
        account.shortfall().is_none()
            && !is_foreign
            && fits
            && (dialect == Dialect::Flam3 || dialect.is_fractorium() && is_opaque)
    });
    assert!(all.len() > 170, "{}", all.len());
    let small = all.into_iter().map(|(name, text)| {
        let camera = read(&text).unwrap().flame.camera;
        let (start, children) = text.split_once(">\n").unwrap();
        // flam3 has no light but its own.
        let replaced = ["version", "size", "scale", "zoom", "quality", "supersample", "oversample", "passes"];
        let start = replaced.iter().fold(start.to_owned(), |start, name| {
            start.replace(&format!(" {name}="), &format!(" old_{name}="))
        });
        let scale = camera.pixels_per_unit() * SIZE[0] as f64 / f64::from(camera.size.x);
        (name, format!("{start} size=\"80 60\" scale=\"{scale}\" quality=\"400\">\n{children}"))
    });
    let wrong = beyond_the_limit(small);
    // Some tilings have next to no noise, so that a tenth of a level is beyond it.
    assert!(
        wrong.len() <= 3 && wrong.iter().all(|(name, ratio)| name.starts_with("fractorium") && *ratio < 2.0),
        "{wrong:?}"
    );
}
