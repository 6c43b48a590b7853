//! Fractint files and recipes.

use std::fs;

use serde_json::Value;

use crate::{
    sandbox::{Picture, Sandbox, succeed},
    tables::{assert_close, shared},
};

#[test]
fn list_names_each_entry_and_each_flaw_with_file_and_line() {
    let sandbox = Sandbox::with_fixtures();
    let flaws = |file: &str| -> Vec<String> {
        let entries: Vec<Value> = serde_json::from_str(&sandbox.run(&format!("list {file} --json"))).unwrap();
        entries.iter().filter_map(|entry| Some(entry.get("error")?.as_str()?.into())).collect()
    };
    let maps = flaws("samples.ifs");
    let systems = flaws("samples.l");
    assert!(
        maps.len() == 3
            && maps[1] == "samples.ifs:21: Typo: \"O\" is not a number"
            && maps[2].contains(":23: Runaway")
            && maps[2].contains("escapes")
    );
    assert!(
        systems.len() == 2
            && systems[1].contains("samples.l:20: Idle")
            && systems[1].contains("draws nothing")
    );
    assert!(sandbox.refuse("render samples.ifs --entry runaway -o a.png", 1).contains("escapes"));
    assert!(
        sandbox.refuse("render samples.ifs --entry piramid -o a.png", 2).contains("did you mean Pyramid?")
    );
    assert!(sandbox.refuse("list absent.l", 1).contains("no such file"));

    sandbox.write("sly.l", "\u{1b}[2J<b>&\u{7} {\nangle 4\naxiom F+F\n}");
    assert!(!sandbox.run("list sly.l").contains('\u{1b}'));
    sandbox.run("render sly.l -o sly.svg");
    succeed(sandbox.tool("rsvg-convert").args(["sly.svg", "-o", "sly.png"]));
}

#[test]
fn entries_play_with_no_settings() {
    let sandbox = Sandbox::with_fixtures();
    let (_, segments) = sandbox.table("samples.l --entry SNOWFLAKE --set order=0");
    let height = 0.75f64.sqrt();
    assert_close(
        &segments,
        &[[0.0, 0.0, 1.0, 0.0], [1.0, 0.0, 0.5, -height], [0.5, -height, 0.0, 0.0]],
        1e-12,
    );
    assert_eq!(sandbox.table("samples.ifs --entry pyramid --set points=10").0, "x,y,z");
    for target in ["samples.ifs", "samples.ifs --entry pyramid", "samples.l --entry wrapped"] {
        assert!(sandbox.picture(&format!("{target} --size 320x180")).lit_share() > 0.03, "{target}");
    }
    assert_eq!(sandbox.picture("carpet --palette sample.map --size 160x90").pixels[0], [0, 0, 16]);
}

#[test]
fn a_picture_carries_its_recipe_and_renders_again_to_the_same_pixels() {
    let sandbox = Sandbox::with_fixtures();
    for arguments in [
        "fern --at 9.87654321 --zoom 3.3 --center 0.1,4.2",
        "monster3d --orbit 10,-20 --at 14.1",
        "samples.l --entry wrapped --palette sample.map",
        "tour --at 40",
        "evolve",
        "flake --dive 20 --at 99.5",
        "swarm --set tile=fractal",
    ] {
        let first = sandbox.picture(&format!("{arguments} --size 200x120"));
        let elsewhere = Sandbox::new();
        elsewhere.write("saved.PNG", fs::read(sandbox.path("picture.png")).unwrap());
        assert!(elsewhere.picture("saved.PNG") == first, "{arguments}");

        // A command has only the name of a palette file, where the picture has its colours too.
        elsewhere.write("sample.map", sandbox.read("sample.map"));
        let command = elsewhere.run("list saved.PNG").replace("fiddlehead", "\"$0\" render");
        succeed(elsewhere.tool("sh").args([
            "-c",
            &format!("{} --size 200x120 -o copy.png", command.trim()),
            crate::sandbox::PROGRAM,
        ]));
        assert!(Picture::read(&elsewhere.path("copy.png")) == first, "{command}");
    }
}

#[test]
fn a_recipe_of_version_1_opens_whole_and_a_newer_one_says_so() {
    let sandbox = Sandbox::with_fixtures();
    let picture = sandbox.picture("recipe-v1.toml");
    // The line from (1, 0) to (1, 1) runs up the middle of the view.
    assert!(
        picture.size == (160, 120)
            && picture.pixels[159] == [0, 0, 16]
            && picture.pixels[60 * 160 + 80][0] > 150
    );
    assert_eq!(sandbox.table("recipe-v1.toml").1.len(), 4);
    assert!(sandbox.run("list recipe-v1.toml").contains("--seed 18446744073709551615"));
    for (change, told) in [
        (("version = 1", "version = 99"), "newer"),
        (("order = 2", "ordre = 2"), "line 18"),
        (("zoom = 2.0", "zoom = nan"), "line 22"),
    ] {
        sandbox.write("changed.toml", sandbox.read("recipe-v1.toml").replace(change.0, change.1));
        assert!(sandbox.refuse("render changed.toml -o a.png", 1).contains(told), "{told}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_saved_monster_is_rendered_only_when_asked_for() {
    let sandbox = Sandbox::with_fixtures();
    let before = sandbox.table("monster --seed 1 --set depth=3");
    sandbox.write(".local/share/fiddlehead/evolution.json", sandbox.read("evolution-v1.json"));
    assert_eq!(sandbox.table("monster --seed 1 --set depth=3"), before);
    assert_eq!(
        sandbox.table("favourites --entry 1 --set depth=3"),
        sandbox.table("monster --set preset=flowers --set depth=3")
    );
    assert_eq!(sandbox.files(".local/share/fiddlehead"), ["evolution.json"]);
}

#[test]
#[ignore = "needs FIDDLEHEAD_SHARED"]
fn nearly_all_of_the_corpus_loads() {
    let sandbox = Sandbox::new();
    let mut entries = 0;
    let mut flawed = 0;
    let files = |folder: &str| {
        fs::read_dir(shared().join("corpus").join(folder)).unwrap().map(|entry| entry.unwrap().path())
    };
    for file in files("ifs").chain(files("l")) {
        let listed: Vec<Value> =
            serde_json::from_str(&succeed(sandbox.command("list --json").arg(&file))).unwrap();
        entries += listed.len();
        for error in listed.iter().filter_map(|entry| entry.get("error")?.as_str()) {
            assert!(
                error
                    .strip_prefix(&format!("{}:", file.display()))
                    .unwrap()
                    .starts_with(|c: char| c.is_ascii_digit()),
                "{error}"
            );
            flawed += 1;
        }
    }
    assert!(entries > 2_000 && flawed * 100 <= entries, "{flawed} of {entries}");
    for file in files("map") {
        assert_eq!(
            sandbox.command("list").arg(&file).output().unwrap().status.success(),
            !file.ends_with("russell-nelson__winfract.map"),
            "{file:?}"
        );
    }
}
