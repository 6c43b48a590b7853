//! `check`, on a sound driver and on stand-ins for others.

use serde_json::Value;

use crate::sandbox::{Picture, Sandbox, refusal, succeed};

#[test]
fn every_scene_passes_on_a_sound_driver_and_the_evidence_names_no_path() {
    let sandbox = Sandbox::new();
    let text = sandbox.run("check --json --size 160x90 --pictures new/evidence");
    let report: Value = serde_json::from_str(&text).unwrap();
    let scenes = report["scenes"].as_array().unwrap();
    assert_eq!((scenes.len(), sandbox.files("new/evidence").len()), (12, 48));
    assert_eq!((&report["backend"], &report["has_passed_self_check"]), (&"vulkan".into(), &true.into()));
    assert!(scenes.iter().all(|scene| scene["frames"]["median_ratio"].as_f64().unwrap() > 0.0));

    let home = sandbox.path("").to_str().unwrap().trim_end_matches('/').to_owned();
    assert!(!text.contains(&home));
    for name in sandbox.files("new/evidence") {
        let path = sandbox.path("new/evidence").join(&name);
        assert!(Picture::read(&path).lit_share() > 0.001, "{name}");
        assert!(!String::from_utf8_lossy(&std::fs::read(path).unwrap()).contains(&home), "{name}");
    }
}

#[test]
fn a_gpu_is_chosen_unless_it_draws_wrongly_which_is_named_and_ends_with_status_1() {
    let sandbox = Sandbox::new();
    let mut check = sandbox.with_stand_in_driver(sandbox.command("check flame --size 64x36"));
    sandbox.write("hardware", "");
    let report = succeed(&mut check);
    assert!(report.contains("draws on the GPU at medium quality") && report.contains("Flames "), "{report}");

    sandbox.write("no-compute", "");
    let output = check.output().unwrap();
    refusal(&output, 1);
    let report = String::from_utf8(output.stdout).unwrap();
    for told in
        ["self-check: failed", "draws on the CPU", "flame: the two renderers' resting pictures differ"]
    {
        assert!(report.contains(told), "{report}");
    }
}

#[test]
fn mistakes_are_refused() {
    let sandbox = Sandbox::new();
    assert!(sandbox.refuse("check frn", 2).contains("did you mean fern?"));
    sandbox.write("taken", "");
    assert!(sandbox.refuse("check --pictures taken", 1).contains("cannot write taken"));
}
