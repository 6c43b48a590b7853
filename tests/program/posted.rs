//! Texts and files as people post and save them.

use std::{io::Write, process::Stdio};

use serde_json::{Value, json};

use crate::{sandbox::Sandbox, tables::assert_close};

fn posted(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/posted/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The figure of a text in a file with this name, and the warnings.
fn drawn(text: &str, name: &str, options: &str) -> (Vec<Vec<f64>>, String) {
    let sandbox = Sandbox::new();
    sandbox.write(name, text);
    let remarks = sandbox.remarks(&format!("render {name} {options} --seed 1 -o table.csv"));
    (crate::sandbox::parse_table(&sandbox.read("table.csv")).1, remarks)
}

#[test]
fn each_sample_draws_its_clean_figure_whatever_its_file_is_called() {
    let families = [
        (
            "clean-weed.l",
            130,
            "",
            &["weed-russian.l", "weed-comments.l", "weed-figure-letter.l", "weed-python.l", "weed-colons.l"]
                [..],
        ),
        (
            "clean-snowflake.l",
            192,
            "",
            &["snowflake-german.l", "snowflake-french.l", "snowflake-bullets.l", "snowflake-homomorphism.l"],
        ),
        ("clean-fern.ifs", 500, "--set points=500", &["fern.json", "fern-spreadsheet.csv", "fern-numpy.ifs"]),
        ("clean-fern.ifs", 500, "--set points=500 --set columns=abcdef", &["clean-fern.ifs"]),
    ];
    for (clean, count, options, samples) in families {
        let (expected, _) = drawn(&posted(clean), clean, options);
        assert_eq!(expected.len(), count);
        for (sample, name) in samples.iter().zip(["a.txt", "a.ifs", "a.l", "a.map", "a.toml"]) {
            let (figure, warnings) = drawn(&posted(sample), name, options);
            assert_close(&figure, &expected, 1e-9);
            assert_eq!(
                warnings,
                if sample.contains("letter") { "warning: rules: line 1 is left out: d\n" } else { "" }
            );
        }
    }
}

#[test]
fn a_doubtful_text_is_drawn_as_it_stands_and_the_remedy_works() {
    let sixths = posted("snowflake-sixths.l");
    let (figure, warning) = drawn(&sixths, "a.l", "");
    assert!(
        (figure[1][3] + 6f64.to_radians().sin()).abs() < 1e-9 && warning.contains("60°; write angle: 360/6")
    );
    assert_eq!(
        drawn(&sixths.replace("Angle 6", "angle: 360/6"), "a.l", ""),
        drawn(&posted("clean-snowflake.l"), "a.l", "")
    );

    let by_rows = posted("fern-by-matrix-rows.ifs");
    assert!(drawn(&by_rows, "a.ifs", "--set points=9").1.contains("columns=abecdf"));
    assert_eq!(
        drawn(&by_rows, "a.ifs", "--set points=9 --set columns=abecdf"),
        drawn(&posted("clean-fern.ifs"), "a.ifs", "--set points=9")
    );

    let lengths = drawn(&posted("coil-houdini.l"), "a.l", "")
        .0
        .into_iter()
        .map(|row| vec![(row[2] - row[0]).hypot(row[3] - row[1])]);
    assert_close(
        &lengths.collect::<Vec<_>>(),
        &(0..24).map(|step| [0.9f64.powi(step)]).collect::<Vec<_>>(),
        1e-9,
    );

    assert!(
        drawn("axiom: F\nangle: 30\nn = 1\nF=F[+FF", "a.l", "")
            .1
            .contains("line 4, column 4: this [ is never closed")
    );
    let (_, warning) =
        drawn("Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\nColour: red\n}\nBye", "a.l", "--set order=1");
    assert!(
        warning.contains("line 5 is left out: Colour: red") && warning.contains("line 7 is left out: Bye")
    );
}

#[test]
fn read_prints_what_was_understood_from_a_file_a_setting_or_standard_input() {
    let sandbox = Sandbox::new();
    let text = format!("Mine \u{1b}[2J here\n{}", posted("weed-python.l"));
    sandbox.write("weed.py", &text);
    assert_eq!(
        sandbox.run("read weed.py"),
        "scene     garden\nname      weed\naxiom     X\nrules     X → F[+X]F[-X]+X\n          F → FF\nangle     20°\n\
         order     4\nnotation  fractint\nnote      line 1 is left out: Mine \u{fffd}[2J here\n"
    );
    let mut reader =
        sandbox.command("read - --json").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    reader.stdin.take().unwrap().write_all(posted("fern-spreadsheet.csv").as_bytes()).unwrap();
    let read: Value = serde_json::from_slice(&reader.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(
        (&read["maps"][1], &read["notes"]),
        (&json!([0.85, 0.04, -0.04, 0.85, 0.0, 1.6, 0.85]), &json!([]))
    );

    for text in ["", "angle: 60\n# F → FF"] {
        sandbox.write("empty.l", text);
        sandbox.refuse("read empty.l", 1);
    }
    let set = |scene: &str, setting: String| {
        sandbox.command(&format!("read {scene} --set")).arg(setting).output().unwrap()
    };
    let entry = set("garden", "rules=Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\n}".into());
    assert!(String::from_utf8_lossy(&entry.stdout).contains("angle     60°"));
    let misplaced = set("garden", format!("rules={}", posted("fern.json")));
    assert!(crate::sandbox::refusal(&misplaced, 2).contains("this is a table of maps, and not an L-system"));
}

#[test]
fn palettes_open_by_their_content_and_other_numbers_are_refused() {
    let sandbox = Sandbox::new();
    for sample in ["blues.cpt", "blues.ggr", "blues-paint-net.txt"] {
        for name in [sample, "blues.map", "blues.l"] {
            sandbox.write(name, posted(sample));
            assert_eq!(
                sandbox.run(&format!("list {name}")),
                "#080820 #143CC8 #A0E6FF\n",
                "{sample} as {name}"
            );
        }
    }
    for (name, text) in [
        ("a.csv", "year,month,sales\n2020,1,30\n2020,2,45"),
        ("a.map", &posted("clean-fern.ifs")),
        ("a.hex", &posted("clean-weed.l")),
    ] {
        sandbox.write(name, text);
        assert!(
            sandbox.refuse(&format!("render koch --palette {name} -o a.svg"), 1).contains("not a palette"),
            "{name}"
        );
    }
}

#[test]
fn an_address_of_xconts_page_is_its_monster_and_any_other_is_refused() {
    let sandbox = Sandbox::new();
    let expected = sandbox.table("monster3d --set angles=45,180,45,0 --set depth=3");
    let address = "https://fractal.xcont.com/geom3d/45/180/45/0";
    for target in [address.to_owned(), format!("monster3d --set angles={address}")] {
        assert_eq!(sandbox.table(&format!("{target} --set depth=3")), expected);
    }
    for address in ["https://example.org/", "https://example.org/geom3d/45/180", "https://example.org/a#top"]
    {
        assert!(sandbox.refuse(&format!("render {address} -o a.png"), 2).contains("no link to a picture"));
    }
}

#[test]
fn a_recipe_survives_markdown_and_a_quoted_version() {
    let recipe = include_str!("../fixtures/recipe-v5.toml");
    let (expected, warnings) = drawn(recipe, "a.toml", "");
    assert_eq!((expected.len(), &*warnings), (3 * 16, ""));
    let marked = recipe.replace("version = 5", "**version** = \"5\"");
    let (figure, warnings) = drawn(&format!("Is x = 1 here?\n```toml\n{marked}```\nEnjoy!"), "a.md", "");
    assert!(
        figure == expected && warnings.contains("line 1 is left out: Is x") && warnings.contains("Enjoy!"),
        "{warnings}"
    );
}

#[test]
fn the_text_in_a_released_recipe_is_read_as_it_was() {
    let recipe =
        |version, scene, settings| format!("version = {version}\nscene = '{scene}'\n[settings]\n{settings}");
    // The f of "fork" drew a third step.
    let rules = "order = 1\naxiom = 'F'\nrules = 'F = FF # fork'";
    assert_eq!([4, 5].map(|version| drawn(&recipe(version, "garden", rules), "a.toml", "").0.len()), [3, 2]);
    // The second map took the line from 0 to 2, or to -2.
    let maps = "points = 50\nmaps = '.5 0 0 .5 0 0 .5; .5 0 0 .5 (1) 1 .5'";
    let is_right =
        |version| drawn(&recipe(version, "fern", maps), "a.toml", "").0.iter().any(|point| point[0] > 0.5);
    assert_eq!([4, 5].map(is_right), [true, false]);

    let sandbox = Sandbox::new();
    sandbox.write("old.toml", recipe(4, "garden", rules));
    sandbox.run("render old.toml --size 64x36 -o again.png");
    std::fs::rename(sandbox.path("again.png"), sandbox.path("again.txt")).unwrap();
    assert_eq!(sandbox.table("again.txt").1.len(), 3);
    assert_eq!(
        sandbox.table("#scene=garden&order=1&axiom=F&rules=F%20=%20FF%20%23%20fork&version=4").1.len(),
        3
    );
}
