//! Tests of the whole show on `MinimalPlugins`, with faked time and keys.

mod diving;
mod evolution;
mod files;
mod gallery;
mod history;
mod lists;
mod motion;
mod pasting;
mod pictures;
mod random_use;
mod recent;
mod rules;
mod same_picture;
mod stars;
mod steering;
mod taste;
mod touch;
mod tour;
mod way_back;
mod winding;

use std::{path::Path, time::Duration};

use bevy::{
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput},
    },
    prelude::*,
    time::TimeUpdateStrategy,
};
use fiddlehead::{
    SceneId, Seed, ShowAction,
    draw::{RenderMode, View, textures::Uploads},
    hosts::offscreen::headless,
    show::{ActiveScene, CurrentScene, Playlist, ShowClock, StartConfig, UserDataFolder},
};

use crate::scenes;

struct HeadlessShow(App);

impl HeadlessShow {
    /// Opens on a scene, or with `None` on the tour.
    fn open(scene: Option<&str>, seed: u64) -> Self {
        let registry = scenes().registry();
        let first = scene.map(|name| registry.index_of(name).unwrap());
        let start_config =
            StartConfig { first, ..StartConfig::tour(Playlist::of_all(&registry), Seed(seed)) };
        Self::start(start_config, |_| {})
    }

    /// Opens on a scene, or on the tour, with the user's files in a folder. It draws nothing.
    fn with_data_in(folder: &Path, scene: Option<&str>, seed: u64) -> Self {
        let registry = scenes().registry();
        let first = scene.map(|name| registry.index_of(name).unwrap());
        let start_config =
            StartConfig { first, ..StartConfig::tour(Playlist::of_all(&registry), Seed(seed)) };
        Self::start(start_config, |app| {
            _ = app.insert_resource(UserDataFolder(folder.into())).insert_resource(RenderMode::Skip)
        })
    }

    fn start(start_config: StartConfig, extend: impl FnOnce(&mut App)) -> Self {
        let mut show = Self(headless::app(scenes(), start_config, UVec2::new(160, 90), RenderMode::Exact));
        extend(&mut show.0);
        show.0.add_systems(Last, keep_uploads);
        show.step(Duration::ZERO);
        show
    }

    fn get<R: Resource>(&self) -> &R {
        self.0.world().resource()
    }

    fn step(&mut self, by: Duration) {
        self.0.insert_resource(TimeUpdateStrategy::ManualDuration(by)).update();
    }

    fn run(&mut self, seconds: u32, fps: u32) {
        let time_of = |frame| Duration::from_secs(1) * frame / fps;
        (0..seconds * fps).for_each(|frame| self.step(time_of(frame + 1) - time_of(frame)));
    }

    fn jump_to(&mut self, seconds: f64) {
        self.0.world_mut().resource_mut::<ShowClock>().set(seconds);
        self.step(Duration::ZERO);
    }

    fn leave_visit(&mut self) {
        self.jump_to(self.active().end(self.get::<View>().viewpoint) + 0.01);
    }

    fn ask(&mut self, action: ShowAction) {
        self.0.world_mut().write_message(action);
        self.step(Duration::ZERO);
    }

    fn press(&mut self, key_code: KeyCode, logical_key: Key) {
        let state = ButtonState::Pressed;
        let window = Entity::PLACEHOLDER;
        self.0.world_mut().write_message(KeyboardInput {
            key_code,
            logical_key,
            state,
            text: None,
            repeat: false,
            window,
        });
        self.step(Duration::ZERO);
    }

    /// Types a character from a key whose place means nothing.
    fn type_key(&mut self, character: char) {
        self.press(KeyCode::IntlRo, Key::Character(character.to_string().into()));
    }

    fn scene(&self) -> &'static str {
        self.get::<State<SceneId>>().0
    }

    fn active(&self) -> &ActiveScene {
        self.get::<CurrentScene>().active().unwrap()
    }

    fn seconds(&self) -> f64 {
        self.get::<ShowClock>().seconds()
    }
}

/// Stands in for the graphics adapter, so that tests can read the textures.
fn keep_uploads(uploads: Res<Uploads>, mut images: ResMut<Assets<Image>>) {
    for (image, bytes) in &uploads.0 {
        images.get_mut(*image).unwrap().data = Some(bytes.to_vec());
    }
}

fn scene_names() -> Vec<&'static str> {
    scenes().registry().iter().map(|scene| scene.id.0).collect()
}
