//! What is saved is what was shown.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead::{
    Palette, SceneId, ShowAction,
    draw::{RenderMode, View},
    formats::{Picture, RendererChoice::Cpu, Transition},
    hosts::{Offscreen, offscreen::replay},
    show::{Moment, MomentSource, SceneChange, StartConfig, present::transition},
};

use super::{RenderedShow, SIZE, Shot, difference};
use crate::scenes;

impl RenderedShow {
    fn ask(&mut self, action: ShowAction) {
        self.0.app.world_mut().write_message(action);
        self.step(Duration::ZERO);
    }

    /// The recipe and the picture that S saves. The recipe must give that picture too.
    fn save(&mut self) -> (String, Picture) {
        let recipe = self.0.moment().unwrap().recipe();
        let frames =
            self.0.app.world_mut().run_system_cached(|source: MomentSource| source.frames()).unwrap();
        let picture = bevy::tasks::block_on(replay::render(frames, SIZE, Cpu)).unwrap();
        let reopened = Moment::from_recipe(&recipe, &scenes().registry()).unwrap();
        let start_config = StartConfig::from_moment(&reopened, default());
        let rendered = Offscreen::start(scenes(), start_config, SIZE, |_, _| {}).unwrap();
        assert!(rendered.capture().unwrap() == picture, "{recipe}");
        (recipe, picture)
    }
}

#[test]
fn a_cross_fade_is_saved_with_the_scenes_that_are_leaving() {
    let mut show = RenderedShow::open(Shot::diving("carpet"), Cpu, RenderMode::Exact);
    for (scene, fading) in [("flake", 1), ("invader", 2)] {
        show.ask(ShowAction::ChooseScene(SceneId(scene)));
        show.step(Duration::from_millis(if fading == 1 { 250 } else { 100 }));
        let (recipe, saved) = show.save();
        assert_eq!(recipe.matches("[[fading]]").count(), fading, "{recipe}");
        assert_eq!(difference(&saved, &show.0.capture().unwrap()), 0.0, "{recipe}");
    }
    show.step(Duration::from_secs(1));
    assert!(!show.save().0.contains("fading"));
}

#[test]
fn a_picture_saved_in_a_shot_or_a_transition_reopens_as_it_was_shown() {
    let close = Shot::of("monster", 30.0).with(&[("preset", "flowers"), ("shot", "glide")]);
    for transition in [Transition::Points, Transition::Dive, Transition::Unbend] {
        let mut show = RenderedShow::open(close, Cpu, RenderMode::Exact);
        let shown = show.0.capture().unwrap();
        assert!(show.get::<View>().closeness() > 0.9 && show.save().1 == shown);

        show.0.app.insert_resource(Shot::of("dragon", 14.0).start_config());
        show.step(Duration::ZERO);
        transition::set_progress(
            show.0.app.world_mut(),
            &SceneChange { presence: 0.3, transition, ..default() },
        );
        // The first frames compile the transition's shader.
        (0..6).for_each(|_| show.step(Duration::from_millis(50)));
        let (recipe, saved) = show.save();
        assert!(recipe.contains("transition = ") && difference(&saved, &shown) > 0.1, "{recipe}");
        assert_eq!(difference(&saved, &show.0.capture().unwrap()), 0.0, "{recipe}");
    }
}

#[test]
fn a_dive_that_began_on_another_stage_is_saved_as_shown() {
    for shot in [Shot::diving("monster"), Shot::diving("swarm").with(&[("tile", "fractal")])] {
        let begin_narrow = |app: &mut App| {
            app.world_mut()
                .resource_mut::<fiddlehead::show::playback::start_config::StartConfig>()
                .viewpoint
                .dive_stage = Some(UVec2::splat(SIZE.y));
        };
        let mut show = RenderedShow::start(shot, Cpu, RenderMode::Exact, begin_narrow).unwrap();
        let shown = show.next_frame();
        assert!(show.save().1.pixels == shown.pixels, "{shot:?}");
        assert!(
            difference(&shown, &RenderedShow::open(shot, Cpu, RenderMode::Exact).next_frame()) > 0.01,
            "{shot:?}"
        );
        assert!(show.0.moment().unwrap().command(default()).contains("--dive-stage 270x270"));
    }
}

#[test]
fn the_room_made_for_the_panel_is_not_saved() {
    for shot in [Shot::of("carpet", 9.0), Shot::diving("flake")] {
        let mut show = RenderedShow::open(shot, Cpu, RenderMode::Exact);
        let unobstructed = show.0.capture().unwrap();
        show.0.app.world_mut().resource_mut::<View>().panel_share = 0.3;
        show.step(Duration::ZERO);
        assert!(show.0.capture().unwrap() != unobstructed && show.save().1 == unobstructed, "{shot:?}");
    }
}

#[test]
fn a_recipe_names_a_palette_file_without_its_folders() {
    let mut show = RenderedShow::open(Shot::of("carpet", 5.0), Cpu, RenderMode::Exact);
    for path in ["/home/someone/secret/dusk.map", r"C:\Users\someone\secret\dusk.map"] {
        show.ask(ShowAction::PinPalette(Some(
            Palette::new(path.into(), Srgba::BLACK, vec![Srgba::RED]).into(),
        )));
        let (recipe, _) = show.save();
        assert!(recipe.contains("name = \"dusk.map\"") && !recipe.contains("secret"), "{recipe}");
    }
}

#[test]
fn a_recipe_of_version_2_opens_whole() {
    let text = include_str!("../../fixtures/recipe-v2.toml");
    let moment = Moment::from_recipe(text, &scenes().registry()).unwrap();
    let [fading] = &moment.fade.outgoing[..] else { panic!("one scene is fading") };
    assert_eq!((moment.config.scene.id.0, moment.fade.presence), ("flake", 0.25));
    assert_eq!((fading.config.scene.id.0, fading.fade.presence), ("carpet", 0.75));
    assert_eq!(
        (fading.viewpoint.dive, fading.viewpoint.dive_stage),
        (Some(16.0), Some(UVec2::new(800, 600)))
    );
}

#[test]
fn a_recipe_of_version_6_opens_whole() {
    let text = include_str!("../../fixtures/recipe-v6.toml");
    let Moment { config, fade, .. } = Moment::from_recipe(text, &scenes().registry()).unwrap();
    assert_eq!(["opening", "shot"].map(|name| config.settings.get(name)), [Some("plain"), Some("push")]);
    assert_eq!(
        (fade.transition, fade.presence, fade.outgoing[0].config.scene.id.0),
        (Transition::Points, 0.4, "flake")
    );
}

#[test]
fn a_recipe_of_version_7_opens_whole() {
    let text = include_str!("../../fixtures/recipe-v7.toml");
    let moment = Moment::from_recipe(text, &scenes().registry()).unwrap();
    assert_eq!((moment.is_paused, moment.time, moment.viewpoint.zoom), (true, Some(21.5), 3.0));
    let second =
        [&moment.config, &moment.figure()].map(|config| config.settings.get("second").map(String::from));
    assert_eq!(second, [None, Some("-5".into())]);
}

#[test]
fn a_live_show_opens_on_a_picture_between_figures_and_holds_it_until_it_is_played() {
    for transition in [Transition::CrossFade, Transition::Points, Transition::Dive] {
        let mut show = RenderedShow::open(Shot::of("carpet", 30.0), Cpu, RenderMode::Exact);
        show.0.app.insert_resource(Shot::of("dragon", 14.0).start_config());
        show.step(Duration::ZERO);
        transition::set_progress(
            show.0.app.world_mut(),
            &SceneChange { presence: 0.0, transition, ..default() },
        );
        (0..8).for_each(|_| {
            show.step(Duration::from_millis(if transition == Transition::Points { 150 } else { 25 }))
        });
        let (moment, saved) =
            (Moment { is_paused: true, ..show.0.moment().unwrap() }, show.0.capture().unwrap());

        let mut live = RenderedShow::open(Shot::of("flake", 30.0), Cpu, super::LOW);
        live.0.app.insert_resource(StartConfig::from_moment(&moment, default()));
        let is_showing_it = |live: &RenderedShow| difference(&live.0.capture().unwrap(), &saved) == 0.0;
        live.run_until(is_showing_it);
        live.step(Duration::from_secs(5));
        assert!(is_showing_it(&live) && moment.fade.outgoing.len() == 1, "{transition:?}");
        live.ask(ShowAction::TogglePause);
        live.step(Duration::from_secs(5));
        assert!(live.0.moment().unwrap().fade.outgoing.is_empty());
    }
}
