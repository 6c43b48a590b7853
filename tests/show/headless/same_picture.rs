//! Whatever a viewer has done, each way of keeping a picture brings that picture back.

use std::time::Duration;

use bevy::math::DVec2;
use fiddlehead::{
    SceneId, Seed, ShowAction,
    draw::{DisplayList, View, thumbnail},
    formats::{Picture, png},
    show::{
        MomentSource, Playback, ShelfId, UiRequest,
        open::{self, opened::Opening},
    },
};
use rand::{RngExt, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use super::{HeadlessShow, scene_names};
use crate::{rounds, scenes};

impl HeadlessShow {
    /// The pixels of the current scene.
    fn picture(&self) -> Vec<[u8; 3]> {
        let list = self.get::<DisplayList>();
        thumbnail::of_list(list, self.get::<View>().lens(), &list.palette(&self.active().config.palette))
            .unwrap()
    }

    pub(super) fn open_on(&mut self, opening: Opening) {
        self.0.insert_resource(opening.start_config(&scenes().registry(), Seed(99)));
        self.step(Duration::ZERO);
    }

    pub(super) fn follow_link(&mut self, link: &str) {
        self.open_on(open::link(link.trim_start_matches('#'), &scenes().registry(), Seed(99)).unwrap());
    }

    fn play_about(&mut self, rng: &mut ChaCha8Rng) {
        let pixels = DVec2::new(rng.random_range(-30.0..30.0), rng.random_range(-20.0..20.0));
        let pin = |name, values: &[&str], rng: &mut _| {
            ShowAction::PinSetting(name, values.choose(rng).map(ToString::to_string))
        };
        let is_diving = self.get::<View>().viewpoint.dive.is_some();
        match rng.random_range(0..11) {
            0 => self.ask(ShowAction::NewSeed),
            1 => self.ask(ShowAction::NextPalette),
            2 => self.ask(pin("shot", &["push", "glide"], rng)),
            3 => self.ask(pin("motion", &["true", "calm", "false"], rng)),
            4 => self.ask(pin("opening", &["plain", "brisk"], rng)),
            5 => self.ask(ShowAction::ToggleDive),
            6 if !is_diving => self.0.world_mut().resource_mut::<View>().drag(pixels),
            7 if !is_diving => {
                self.0.world_mut().resource_mut::<View>().zoom(rng.random_range(0.7..4.0), pixels)
            }
            8 => self.type_key('a'),
            _ => self.jump_to(self.seconds() + rng.random_range(0.0..40.0)),
        }
        // The camera settles, and any fade ends.
        self.run(1, 10);
    }
}

#[test]
fn a_star_a_saved_picture_a_link_and_the_way_back_each_bring_back_the_picture() {
    for (seed, scene) in
        (0..rounds(3)).flat_map(|seed| scene_names().into_iter().map(move |scene| (seed, scene)))
    {
        let folder = TempDir::new().unwrap();
        let mut rng = Seed(seed).stream(scene);
        let mut show = HeadlessShow::with_data_in(folder.path(), Some(scene), seed);
        show.jump_to(rng.random_range(0.0..70.0));
        (0..5).for_each(|_| show.play_about(&mut rng));
        let is_paused = rng.random();
        show.ask(ShowAction::SetPaused(is_paused));
        let seen = show.picture();
        let moment = show.0.world_mut().run_system_cached(|source: MomentSource| source.linked_moment());
        let moment = moment.unwrap().unwrap();
        let check = |show: &mut HeadlessShow, way: &str, holds_still: bool| {
            show.run(if holds_still { 2 } else { 0 }, 5);
            assert!(show.picture() == seen, "{way}, seed {seed}:\n{}", moment.recipe());
        };

        show.type_key('*');
        for away in [ShowAction::NextScene, ShowAction::NewSeed, ShowAction::ChooseScene(SceneId("invader"))]
        {
            show.ask(away);
            show.run(1, 5);
            show.ask(ShowAction::PreviousScene);
            check(&mut show, "the way back", is_paused);
        }
        show.follow_link("scene=flake&sides=7");
        show.ask(ShowAction::Undo);
        check(&mut show, "an undo", is_paused);
        drop(show);

        // Another show, in which other colours are pinned, knows only what has been written down.
        let mut other = HeadlessShow::with_data_in(folder.path(), None, 77);
        other.ask(ShowAction::PinPalette(fiddlehead::Palette::named("paper")));
        other.send(UiRequest::ShowKept(other.shelved(ShelfId::Stars)[0].clone()));
        check(&mut other, "a star", true);
        other.type_key('*');
        assert!(
            other.starred().is_empty() && !other.get::<Playback>().is_touring,
            "{scene} is known as starred"
        );

        other.follow_link(&moment.link_fragment());
        check(&mut other, "a link", is_paused);

        let path = folder.path().join("saved.png");
        let file = std::fs::File::create(&path).unwrap();
        png::write(file, &Picture { size: other.get::<View>().size, pixels: seen.clone() }, &moment.recipe())
            .unwrap();
        other.open_on(open::file(&path, &scenes().registry(), Seed(99)).unwrap());
        check(&mut other, "a saved picture", true);
    }
}
