//! Listing, and what happens on bad input.

use serde_json::Value;

use crate::sandbox::{Sandbox, refusal};

#[test]
fn list_has_every_promised_scene_and_setting() {
    let promised = [
        ("fern", "preset points pace"),
        ("dragon", "order"),
        ("sweep", "first step depth style"),
        ("carpet", "depth"),
        ("monster", "angles depth style reverse"),
        ("monster3d", "angles depth"),
        ("flake", "sides depth figure"),
        ("garden", "preset order axiom rules angle"),
        ("invader", "id depth"),
        ("swarm", "layout tile columns rows max-size highlights"),
        ("evolve", "genes population mutation exchange"),
        ("flame", "preset turn loops quality flame next"),
    ];
    let listed: Vec<Value> = serde_json::from_str(&Sandbox::new().run("list --json")).unwrap();
    assert_eq!(listed.len(), promised.len());
    for (scene, (name, settings)) in listed.iter().zip(promised) {
        assert_eq!(scene["name"], name);
        for setting in settings.split(' ') {
            assert!(
                scene["settings"].as_array().unwrap().iter().any(|listed| listed["name"] == setting),
                "{name} {setting}"
            );
        }
    }
}

#[test]
fn mistakes_name_the_cause_and_the_remedy_and_touch_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("kept.png", "an earlier picture");
    for (arguments, remedy) in [
        ("dragn", "did you mean dragon?"),
        ("dragon --set ordr=3", "did you mean order?"),
        ("dragon --set order=99", "the highest that fits is 22"),
        ("dragon --set order", "KEY=VALUE"),
        ("fern --set preset=frn", "did you mean fern?"),
        ("fern --set points=-5", "from 1 to"),
        ("fern --palette embre", "did you mean ember?"),
        ("fern --size 0x10", "from 16 to 8192"),
        ("fern --size 99999x99999", "from 16 to 8192"),
        ("fern --zoom NaN", "expected a number"),
        ("fern --center 1", "two numbers"),
        ("fern --at -1", "from 0 to"),
        ("fern --seed x", "whole number"),
        ("swarm --set rows=9000 --size 100x100", "the highest that fits is 3162"),
        ("tour --set angles=45,-45,30", "in monster3d"),
        ("invader --set id=40000", "the highest that fits is 32767"),
        ("swarm --set columns=100000 --set rows=1000", "the highest that fits is 100"),
        ("monster --set angles=", "the list is empty"),
        ("monster --set angles=45,left", "item 2, \"left\""),
        ("monster --set angles=NaN", "item 1"),
        ("monster --set depth=40", "the highest that fits is 22"),
        ("monster3d --set angles=45/180/30", "item 3"),
        ("flake --set sides=12 --set depth=9", "the highest that fits is 5"),
        ("garden --set preset=koch --set order=30", "the highest that fits is 9"),
        ("garden --set rules=FF", "is not a rule"),
    ] {
        let message = sandbox.refuse(&format!("render {arguments} -o kept.png"), 2);
        assert!(message.contains(remedy), "{arguments}: {message}");
    }
    assert!(sandbox.refuse("render fern -o kept.pgn", 2).contains(".png"));
    assert!(sandbox.refuse("render fern -o missing/fern.png", 1).contains("there is no folder missing"));
    assert_eq!(sandbox.files(""), ["kept.png"]);
    assert_eq!(sandbox.read("kept.png"), "an earlier picture");
}

#[cfg(target_os = "linux")]
#[test]
fn no_display_says_what_to_do() {
    let sandbox = Sandbox::new();
    assert!(sandbox.refuse("", 1).contains("fiddlehead render"));
    let message = refusal(&sandbox.command("fern").env("WAYLAND_DISPLAY", "absent").output().unwrap(), 1);
    assert!(message.contains("WAYLAND_DISPLAY"), "{message}");
}

#[cfg(target_os = "linux")]
#[test]
fn no_adapter_says_what_to_install_and_tables_need_none() {
    let sandbox = Sandbox::new();
    let without_driver = |arguments| {
        sandbox
            .command(arguments)
            .env("VK_ICD_FILENAMES", "absent.json")
            .env("VK_DRIVER_FILES", "absent.json")
            .output()
            .unwrap()
    };
    assert!(refusal(&without_driver("render carpet -o carpet.png"), 1).contains("mesa-vulkan-drivers"));
    assert!(without_driver("render carpet -o carpet.csv").status.success());
    assert_eq!(sandbox.files(""), ["carpet.csv"]);
}

#[test]
fn bench_reports_ratios_to_the_baseline() {
    let report: Value =
        serde_json::from_str(&Sandbox::new().run("bench carpet --json --frames 10 --size 160x90")).unwrap();
    let number = |value: &Value| value.as_f64().unwrap();
    let carpet = &report["scenes"][0];
    assert_eq!(carpet["name"], "carpet");
    assert!(
        (number(&carpet["median_ratio"]) * number(&carpet["baseline_ms"]) / number(&carpet["median_ms"])
            - 1.0)
            .abs()
            < 1e-9
    );
}

#[test]
fn companions_are_generated() {
    let sandbox = Sandbox::new();
    for (what, sign) in [
        ("bash", "--window-id"),
        ("zsh", "#compdef fiddlehead"),
        ("fish", "complete -c fiddlehead"),
        ("man", ".SS fiddlehead render"),
        ("desktop", "Icon=fiddlehead"),
        ("icon", "<svg"),
    ] {
        assert!(sandbox.run(&format!("generate {what}")).contains(sign), "{what}");
    }
}

#[test]
fn a_setting_that_another_overrides_is_named() {
    let sandbox = Sandbox::new();
    let told = |arguments: &str| {
        let output =
            sandbox.command(&format!("render {arguments} --seed 1 --at 0 -o a.csv")).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    sandbox.write("own.ifs", include_str!("../fixtures/samples.ifs"));
    for (arguments, ignored, by) in [
        ("monster --set preset=flowers --set angles=45", "preset", "angles"),
        ("monster --set family=wild --set preset=flowers", "family", "preset"),
        ("monster3d --set angles=45/90 --set preset=ram", "preset", "angles"),
        ("own.ifs --set preset=leaf", "preset", "maps"),
        ("garden --set preset=koch --set axiom=F --set rules=F=F+F --set order=2", "preset", "rules"),
    ] {
        assert!(told(arguments).contains(&format!("{ignored} has no effect, because {by} ")), "{arguments}");
    }
    assert_eq!(told("garden --set preset=koch --set order=2") + &told("monster --set angles=45"), "");
}

#[test]
fn favourites_are_listed_with_their_angles() {
    let sandbox = Sandbox::new();
    sandbox.write(".local/share/fiddlehead/evolution.json", include_str!("../fixtures/evolution-v1.json"));
    assert_eq!(sandbox.run("list favourites"), "1  30,-30,-60,60\n");
    let listed: Value = serde_json::from_str(&sandbox.run("list favourites --json")).unwrap();
    assert_eq!(listed[0]["angles"], "30,-30,-60,60");
}

#[test]
fn a_known_name_opens_its_preset_and_lists_what_else_it_fits() {
    let sandbox = Sandbox::new();
    for (name, spelt_out) in [
        ("koch", "garden --set preset=koch"),
        ("Hilbert", "garden --set preset=hilbert"),
        ("levy", "monster --set preset=levy"),
        ("sierpinski", "fern --set preset=triangle"),
        ("ram", "monster3d --set preset=ram"),
    ] {
        let picture = |target| sandbox.picture(&format!("{target} --seed 1 --size 96x64"));
        assert!(picture(name) == picture(spelt_out), "{name}");
    }
    assert_eq!(sandbox.table("koch --set order=1").1.len(), 12);
    assert_eq!(sandbox.remarks("render koch --seed 1 -o a.svg"), "");
    assert!(sandbox.remarks("render levy -o a.svg").contains("monster3d --set preset=levy"));
    let listed = sandbox.run("list sierpinski");
    assert!(
        listed.contains("fiddlehead carpet\n") && listed.contains("garden --set preset=arrowhead"),
        "{listed}"
    );
    assert!(sandbox.refuse("hilbret", 2).contains("did you mean hilbert?"));
}

#[test]
fn a_link_is_a_target() {
    let sandbox = Sandbox::new();
    let picture = |target| sandbox.picture(&format!("{target} --size 96x64"));
    assert!(
        picture("https://example.org/show/#scene=monster&seed=7&angles=45,-45&palette=tide&time=9&zoom=2")
            == picture("monster --seed 7 --set angles=45,-45 --palette tide --at 9 --zoom 2")
    );
    assert!(sandbox.refuse("#scene=monstr", 2).contains("did you mean monster?"));
}

#[test]
fn the_measuring_commands_are_left_out_of_the_help_and_have_their_own() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help");
    assert!(help.contains("render") && !help.contains("bench") && !help.contains("soak"), "{help}");
    assert!(
        sandbox.run("bench --help").contains("--frames") && sandbox.run("soak --help").contains("--changes")
    );
}
