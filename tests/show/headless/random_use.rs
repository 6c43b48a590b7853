//! Seeded random sequences of all that a viewer can do.

use std::{fs, path::PathBuf, time::Duration};

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    SceneId, Seed, ShowAction,
    draw::{Quality, RenderMode, Renderer, View},
    formats::RendererChoice,
    show::{Moment, MomentSource},
};
use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use super::{HeadlessShow, scene_names};
use crate::{rounds, scenes};

const STEPS: u32 = 150;
const VALUES: [&str; 14] =
    ["auto", "", "0", "1", "2", "4", "-90", "NaN", "1e99", "true", "45,-45", "90/0", "F", "F=F+F"];
const SIZES: [(u32, u32); 6] = [(160, 90), (1, 1), (2, 300), (300, 2), (97, 131), (16, 16)];
const FILES: [(&str, &str); 8] = [
    ("samples.ifs", include_str!("../../fixtures/samples.ifs")),
    ("samples.l", include_str!("../../fixtures/samples.l")),
    ("sample.map", include_str!("../../fixtures/sample.map")),
    ("recipe.toml", include_str!("../../fixtures/recipe-v2.toml")),
    ("broken.ifs", "a {\nx\n}\nb {\nx\n}"),
    ("escaping.ifs", "a {\n2 0 0 2 1 1 1\n}\nb {\n3 0 0 3 1 1 1\n}"),
    ("idle.l", "a {\nangle 4\naxiom X\n}"),
    ("empty.l", ""),
];

impl HeadlessShow {
    fn any_action(&self, rng: &mut ChaCha8Rng) -> ShowAction {
        let setting =
            self.active().config.scene.settings().collect::<Vec<_>>().choose(rng).unwrap().label().name;
        let actions = [
            ShowAction::ChooseScene(SceneId(scene_names().choose(rng).unwrap())),
            ShowAction::ChooseItem(rng.random_range(0..14)),
            ShowAction::PinSetting(setting, VALUES.choose(rng).map(ToString::to_string)),
            ShowAction::PinSetting(setting, VALUES.choose(rng).map(ToString::to_string)),
            ShowAction::PinSetting(setting, None),
            ShowAction::SetSeed(Seed(rng.random())),
            ShowAction::SceneKey(*['a', 'd', 'w', 'u', 'g', 'v'].choose(rng).unwrap()),
            ShowAction::NextScene,
            ShowAction::PreviousScene,
            ShowAction::Restart,
            ShowAction::NewSeed,
            ShowAction::NextPalette,
            ShowAction::PinPalette(None),
            ShowAction::ToggleTour,
            ShowAction::TogglePause,
            ShowAction::Step,
            ShowAction::Faster,
            ShowAction::ResetView,
            ShowAction::ToggleDive,
            ShowAction::ToggleDive,
        ];
        actions.choose(rng).unwrap().clone()
    }

    /// What is saved has to open again as it is.
    fn save_and_reopen(&mut self) {
        let moment =
            self.0.world_mut().run_system_cached(|source: MomentSource| source.moment()).unwrap().unwrap();
        let reopened = Moment::from_recipe(&moment.recipe(), &scenes().registry());
        let reopened = reopened.unwrap_or_else(|error| panic!("{error}\n{}", moment.recipe()));
        assert_eq!((reopened.time, reopened.viewpoint.dive), (moment.time, moment.viewpoint.dive));
    }

    fn do_anything(&mut self, files: &[PathBuf], rng: &mut ChaCha8Rng) {
        let pixels = DVec2::new(rng.random_range(-200.0..200.0), rng.random_range(-200.0..200.0));
        let mut view = self.0.world_mut().resource_mut::<View>();
        match rng.random_range(0..20) {
            0 => view.size = (*SIZES.choose(rng).unwrap()).into(),
            1 => view.panel_share = rng.random_range(0.0..0.5),
            2 if view.doublings().is_none() => view.drag(pixels),
            3 if view.doublings().is_none() => view.zoom(rng.random_range(-6.0..6f64).exp(), pixels),
            4 => self.drop_file(files.choose(rng).unwrap()),
            5 => fs::write(files.choose(rng).unwrap(), FILES.choose(rng).unwrap().1).unwrap(),
            6 | 7 => self.save_and_reopen(),
            8 | 9 => self.jump_to(self.seconds() + rng.random_range(0.0..30.0)),
            _ => self.ask(self.any_action(rng)),
        }
    }
}

#[test]
fn nothing_that_a_viewer_does_breaks_the_show() {
    for seed in 0..rounds(4) {
        let folder = TempDir::new().unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let files = FILES.map(|(name, _)| folder.path().join(name));
        files.iter().zip(FILES).for_each(|(path, (_, text))| fs::write(path, text).unwrap());
        let mut show = HeadlessShow::watching();
        let renderer = Renderer::new([RendererChoice::Cpu, RendererChoice::Gpu][seed as usize % 2]);
        show.0.insert_resource(RenderMode::live(Quality::Low)).insert_resource(renderer);
        println!("seed {seed}");
        for _ in 0..STEPS {
            show.do_anything(&files, &mut rng);
            show.step(Duration::from_millis(rng.random_range(0..140)));
            let lens = show.get::<View>().lens();
            assert!(lens.center.is_finite() && lens.scale.is_finite() && lens.scale > 0.0, "{lens:?}");
            assert_eq!(show.scene(), show.active().config.scene.id.0);
        }
    }
}
