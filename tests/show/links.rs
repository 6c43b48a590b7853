//! Links, written and opened again.

use bevy::math::{DVec2, UVec2};
use fiddlehead::{
    Motion, Seed,
    draw::Viewpoint,
    show::{Moment, Opened, open},
};

use crate::scenes;

fn open(fragment: &str) -> Result<Moment, String> {
    match open::link(fragment.trim_start_matches('#'), &scenes().registry(), Seed(99))
        .map(|opening| opening.opened)
    {
        Ok(Opened::Recipe(moment)) => Ok(*moment),
        Ok(_) => Err("the tour".into()),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn a_link_of_version_4_opens_whole() {
    let Moment { config, viewpoint, time, .. } =
        open(include_str!("../fixtures/link-v4.txt").trim()).unwrap();
    assert_eq!((config.scene.id.0, config.seed, time), ("monster", Seed(7), Some(30.5)));
    assert_eq!((config.settings.get("angles"), config.settings.motion()), (Some("45,-45"), Motion::Calm));
    assert_eq!(config.title.as_deref(), Some("<b>Mine & Lévy's"));
    assert!(config.palette.colour_list().eq([[0x10, 0x0c, 0x20], [0xe0, 0x40, 0x80]]));
    let (center, dive_stage) = (Some(DVec2::new(0.5, -0.25)), Some(UVec2::new(640, 360)));
    assert_eq!(
        viewpoint,
        Viewpoint { zoom: 2.0, center, dive: Some(28.0), dive_stage, ..Viewpoint::default() }
    );
}

#[test]
fn a_link_of_version_7_opens_whole_and_an_earlier_one_holds_still_if_it_is_zoomed_in() {
    let Moment { config, is_paused, fade, .. } =
        open(include_str!("../fixtures/link-v7.txt").trim()).unwrap();
    assert_eq!((config.scene.id.0, is_paused, fade.presence), ("dragon", true, 0.4));
    let [leaving] = &fade.outgoing[..] else { panic!("one figure is leaving") };
    assert_eq!((leaving.config.settings.get("sides"), leaving.time), (Some("6"), Some(20.0)));

    let holds = |rest: &str| open(&format!("scene=garden&time=30&motion=true&{rest}")).unwrap().is_paused;
    assert_eq!(["zoom=9&version=6", "zoom=2&version=6", "zoom=9&version=7"].map(holds), [true, false, false]);
}

#[test]
fn a_recipe_comes_back_whole_from_its_link() {
    let registry = scenes().registry();
    let fixtures = [
        include_str!("../fixtures/recipe-v1.toml"),
        include_str!("../fixtures/recipe-v3.toml"),
        include_str!("../fixtures/recipe-v4.toml"),
    ];
    let plain =
        registry.iter().map(|scene| format!("version = 4\nscene = '{}'\n[view]\nzoom = 3", scene.id.0));
    for recipe in plain.chain(fixtures.map(String::from)) {
        let saved = Moment::from_recipe(&recipe, &registry).unwrap();
        let mut opened = open(&saved.link_fragment()).unwrap();
        assert!(opened.config.palette.colour_list().eq(saved.config.palette.colour_list()));
        // A link holds neither the window's size nor the name of a palette.
        opened.size = saved.size;
        opened.config.palette = saved.config.palette.clone();
        assert_eq!(opened.recipe(), saved.recipe());
    }
}

#[test]
fn a_bad_link_is_refused_with_its_cause() {
    for (fragment, told) in [
        ("scene=monstr", "did you mean monster?"),
        ("scene=carpet&depth=99", "the highest that fits is 8"),
        ("scene=carpet&dpeth=2", "did you mean depth?"),
        ("scene=fern&zoom=nan", "zoom: expected a number"),
        ("scene=fern&palette=/etc/dusk.map", "there is no palette"),
        ("scene=fern&version=99", "newer"),
        ("scene=fern&title=%ff", "not UTF-8"),
        ("scene=carpet&dive=20&time=1e6", "a dive can be entered at most"),
        ("scene=garden&rules=F=FFFFFFFFFF&axiom=F&order=30", "order"),
        ("scene=fern&presence=0.5&fading=seed%3D1", "fading: it needs a scene"),
        ("colour=red", "no scene has a setting"),
        ("gallery", "is not KEY=VALUE"),
        (&"&".repeat(300_000), "longer than 256 kB"),
    ] {
        let refusal = open(fragment).err().unwrap();
        assert!(refusal.starts_with("The link: ") && refusal.contains(told), "{refusal}");
    }
}
