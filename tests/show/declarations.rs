//! What scenes declare: their names, keys and settings, and what they open.

use bevy::prelude::*;
use fiddlehead::{
    Opener, Scene, Seed,
    formats::Format,
    hosts::{SceneSet, scene_set::declaration_problems},
    prelude::*,
    show::{
        Found, Opened, SceneRegistry,
        input::keys::scene_action,
        open::{self, names},
    },
};

fn with_built_in(add: fn(&mut App)) -> SceneRegistry {
    SceneSet::new(move |app| add(app.add_plugins(fiddlehead::scenes::plugin))).registry()
}

#[derive(Component)]
struct Careless;

impl Scene for Careless {
    const NAME: &'static str = "list";
    const TITLE: &'static str = "";
    const RULE: &'static str = "";

    const SETTINGS: &'static [&'static dyn AnySetting] =
        &[&Setting::new("depth", Whole(1..=4), "5", ""), &Setting::new("motion", Whole(1..=4), "1", "")];
    const PALETTES: &'static [&'static str] = &["embers"];
    const TOUR: &'static str = "share = 1\nshots = []\nfigures = [{ set = { deep = '2' }, appeal = 1 }]";

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self)
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(0.0)
    }
}

#[derive(Component)]
struct Lightning<const KEY: char>;

impl<const KEY: char> Scene for Lightning<KEY> {
    const NAME: &'static str = "lightning";
    const TITLE: &'static str = "";
    const RULE: &'static str = "";
    const KEY: Option<char> = Some(KEY);
    const OPENS: Opener = Opener {
        formats: &[Format::Angles],
        read: |_| Ok(Found::One(default(), Vec::new())),
        ..Opener::NONE
    };

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self)
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(0.0)
    }
}

#[test]
fn an_outside_scenes_letter_wins_over_a_built_in_scenes_and_over_the_shows() {
    fn registry_with<const KEY: char>() -> SceneRegistry {
        let add = |app: &mut App| _ = app.add_scene::<Lightning<KEY>, _>(|| {});
        let registry = with_built_in(add);
        let action = scene_action(KEY.to_ascii_lowercase(), &registry);
        assert_eq!(action, Some(ShowAction::ChooseScene(fiddlehead_show::scene::SceneId("lightning"))));
        assert!(declaration_problems(&registry).is_empty());
        registry
    }
    assert!(registry_with::<'L'>().find("flame").unwrap().key.is_none());
    assert!(registry_with::<'1'>().find("fern").unwrap().key.is_none());
    registry_with::<'A'>();
    registry_with::<'S'>();
}

#[test]
fn each_mistake_in_a_declaration_is_named_and_the_built_in_scenes_have_none() {
    let add = |app: &mut App| _ = app.add_scene::<Careless, _>(|| {});
    let problems = declaration_problems(&with_built_in(add));
    let expected = [
        "NAME must be",
        "two settings are named motion",
        "depth=5",
        "did you mean depth?",
        "did you mean ember?",
    ];
    assert_eq!(problems.len(), expected.len(), "{problems:?}");
    for (problem, words) in problems.iter().zip(expected) {
        assert!(problem.starts_with("scene \"list\"") && problem.contains(words), "{problem}");
    }
}

#[test]
fn every_name_opens_all_that_is_listed_for_it() {
    let registry = &crate::scenes().registry();
    for name in names::all(registry) {
        let listed =
            registry.iter().flat_map(|scene| scene.other_names).filter(|other| other.0 == name).count();
        assert!(names::figures(registry, name).len() >= listed.max(1), "{name}");
    }
    let opened = |name| names::figures(registry, name).iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(opened("Lévy"), ["monster --set preset=levy", "monster3d --set preset=levy"]);
    assert_eq!(opened("Sierpiński carpet"), ["carpet"]);
    assert_eq!(opened("dragon"), ["dragon"]);
}

#[test]
fn settings_that_only_old_recipes_need_are_read_but_not_offered() {
    let registry = crate::scenes().registry();
    for (scene, name, value) in [
        ("fern", "reading", "literal"),
        ("garden", "reading", "literal"),
        ("carpet", "mirrored", "false"),
        ("evolve", "spirals", "true"),
    ] {
        let scene = registry.find(scene).unwrap();
        assert_eq!(scene.set(&mut default(), name, value), Ok(()));
        assert!(scene.offered_settings().all(|setting| setting.label().name != name));
    }
}

#[test]
fn a_text_goes_to_the_latest_scene_that_opens_its_format() {
    let opened = |registry: &SceneRegistry| match open::pasted(b"45,-45", registry, Seed(1))
        .map(|opening| opening.opened)
    {
        Ok(Opened::Recipe(moment)) => moment.config.scene.id.0.into(),
        other => other.err().unwrap().to_string(),
    };
    assert_eq!(opened(&crate::scenes().registry()), "monster");
    assert_eq!(opened(&with_built_in(|app| _ = app.add_scene::<Lightning<'Y'>, _>(|| {}))), "lightning");
    assert_eq!(opened(&default()), "The pasted text: no scene of this program opens a list of angles");
}
