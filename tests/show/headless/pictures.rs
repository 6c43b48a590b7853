//! What a picture depends on, and what a scene leaves behind.

use std::time::Duration;

use bevy::{ecs::resource::IsResource, prelude::*};
use fiddlehead::{
    SceneId, ShowAction,
    draw::{Quality, RenderMode, RenderStats, Renderer},
};

use super::{HeadlessShow, scene_names};

impl HeadlessShow {
    /// The bytes of every texture and mesh.
    pub(super) fn geometry(&self) -> Vec<Vec<u8>> {
        let images = self.get::<Assets<Image>>().iter().filter_map(|(_, image)| image.data.clone());
        let meshes =
            self.get::<Assets<Mesh>>().iter().map(|(_, mesh)| mesh.create_packed_vertex_buffer_data());
        let mut all: Vec<_> = images.chain(meshes).collect();
        all.sort();
        all
    }

    fn holdings(&mut self) -> [usize; 3] {
        let entities =
            self.0.world_mut().query_filtered::<Entity, Without<IsResource>>().iter(self.0.world()).count();
        [entities, self.get::<Assets<Image>>().len(), self.get::<Assets<Mesh>>().len()]
    }

    fn visit_briefly(&mut self, scene: &'static str) {
        self.ask(ShowAction::ChooseScene(SceneId(scene)));
        self.run(1, 10);
    }
}

#[test]
fn leaving_a_scene_leaves_no_entity_or_asset() {
    let mut show = HeadlessShow::open(Some("carpet"), 1);
    show.run(1, 10);
    let before = show.holdings();
    for scene in scene_names() {
        show.visit_briefly(scene);
        show.visit_briefly("carpet");
        assert_eq!(show.holdings(), before, "after {scene}");
    }
}

#[test]
fn geometry_depends_on_neither_frame_rate_nor_earlier_scenes() {
    for scene in scene_names() {
        let mut slow = HeadlessShow::open(Some(scene), 7);
        let start_config = slow.geometry();
        let mut fast = HeadlessShow::open(None, 7);
        scene_names().into_iter().for_each(|other| fast.visit_briefly(other));
        fast.ask(ShowAction::ChooseScene(SceneId(scene)));
        if scene == "evolve" {
            // Left to the viewer, nothing in it moves.
            [&mut slow, &mut fast]
                .into_iter()
                .for_each(|show| show.ask(ShowAction::PinSetting("voter", Some("auto".into()))));
        }
        for seconds in [3, 8] {
            slow.run(seconds, 15);
            fast.run(seconds, 144);
            assert!(slow.geometry() == fast.geometry(), "{scene} at {} s", slow.seconds());
        }
        assert!(slow.geometry() != start_config, "{scene} drew nothing new");
    }
}

#[test]
fn another_seed_gives_other_points() {
    let [mut one, mut other] = [1, 2].map(|seed| HeadlessShow::open(Some("fern"), seed));
    one.jump_to(5.0);
    other.jump_to(5.0);
    assert!(one.geometry() != other.geometry());
}

#[test]
fn a_live_picture_at_rest_is_the_exact_one_and_is_not_uploaded_again() {
    for scene in scene_names() {
        let [mut exact, mut live] = [(); 2].map(|()| HeadlessShow::open(Some(scene), 3));
        live.0.insert_resource(RenderMode::live(Quality::Low));
        for show in [&mut exact, &mut live] {
            show.ask(ShowAction::TogglePause);
            show.jump_to(show.active().timeline.finished);
        }
        let is_finished = |_| {
            std::thread::sleep(Duration::from_millis(2));
            live.step(Duration::ZERO);
            live.get::<Renderer>().is_finished()
        };
        assert!((0..30_000).any(is_finished), "{scene} was never refined");
        assert!(live.geometry() == exact.geometry(), "{scene}");
        for _ in 0..10 {
            live.step(Duration::from_millis(100));
            assert_eq!(live.get::<RenderStats>().uploaded_bytes, 0, "{scene}");
        }
    }
}
