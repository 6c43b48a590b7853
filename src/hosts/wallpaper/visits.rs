//! How long the wallpaper stays on a figure: for minutes, and on battery for good.

use bevy::prelude::*;

use crate::{
    draw::camera::view::View,
    hosts::live::battery::Battery,
    show::{
        playback::{
            requests::UiRequest,
            state::{CurrentScene, Playback, SceneChanged},
        },
        scene::shot::Shot,
        systems::ShowSystems,
        time::clock::ShowClock,
    },
};

/// In real seconds.
const SHORTEST_VISIT: f64 = 180.0;

pub fn long_visits_plugin(app: &mut App) {
    app.add_systems(PreUpdate, lengthen_visit.after(ShowSystems::Control).run_if(on_message::<SceneChanged>));
}

pub fn hold_on_battery_plugin(app: &mut App) {
    app.add_systems(First, hold_on_battery);
}

/// It adds whole rounds of a shot, so that the camera ends where the next transition expects it.
fn lengthen_visit(
    current_scene: Res<CurrentScene>,
    view: Res<View>,
    clock: Res<ShowClock>,
    mut playback: ResMut<Playback>,
) {
    let Some(active) = current_scene.active() else { return };
    let end = active.end(view.viewpoint);
    let missing = (clock.seconds() + SHORTEST_VISIT * clock.rate() - end).max(0.0);
    playback.stay_until = end + (missing / Shot::ROUND_SECONDS).ceil() * Shot::ROUND_SECONDS;
}

fn hold_on_battery(
    battery: Res<Battery>,
    mut requests: MessageWriter<UiRequest>,
    mut clock: ResMut<ShowClock>,
    mut playback: ResMut<Playback>,
    mut is_holding: Local<bool>,
) {
    if battery.is_in_use() == *is_holding {
        return;
    }
    *is_holding = !*is_holding;
    clock.is_paused = *is_holding;
    if *is_holding {
        requests.write(UiRequest::ShowFinished);
    } else {
        (playback.is_touring, playback.stay_until) = (true, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use bevy::time::TimeUpdateStrategy;

    use super::*;
    use crate::{
        draw::quality::RenderMode,
        hosts::{offscreen::headless, scene_set::SceneSet},
        show::{
            playback::{playlist::Playlist, start_config::StartConfig},
            preferences::ActivePreferences,
            rng::Seed,
            scene::SceneId,
            stage::status::SceneStatus,
            time::clock::FrameTime,
        },
    };

    /// A calm tour on which each frame takes five seconds.
    fn tour() -> App {
        let start_config = StartConfig::tour(Playlist::of_all(&SceneSet::default().registry()), Seed(3));
        let mut app = headless::app(SceneSet::default(), start_config, UVec2::new(160, 90), RenderMode::Skip);
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(5)))
            .insert_resource(FrameTime { cap: Duration::MAX, ..default() });
        app.world_mut().resource_mut::<ActivePreferences>().values.calm = Some(true);
        app
    }

    #[test]
    fn every_visit_lasts_three_minutes_and_not_a_whole_shot_more() {
        let mut app = tour();
        app.add_plugins(long_visits_plugin);
        let seed = |_| {
            app.update();
            app.world().resource::<CurrentScene>().active().unwrap().config.seed
        };
        let seeds: Vec<_> = (0..900).map(seed).collect();
        let seconds: Vec<_> = seeds.chunk_by(Seed::eq).map(|frames| 5 * frames.len()).collect();
        assert!(
            seconds[..seconds.len() - 1].iter().all(|length| (175..=230).contains(length)),
            "{seconds:?}"
        );
    }

    #[test]
    fn any_scene_can_be_held_at_its_finished_figure() {
        let mut app = tour();
        app.update();
        for scene in SceneSet::default().registry().iter() {
            app.world_mut().write_message(crate::ShowAction::ChooseScene(scene.id));
            app.update();
            app.world_mut().write_message(UiRequest::ShowFinished);
            app.update();
            let world = app.world();
            let finished = world.resource::<CurrentScene>().active().unwrap().timeline.finished;
            assert!((world.resource::<ShowClock>().seconds() - finished).abs() < 1e-6, "{:?}", scene.id);
            assert!(!world.resource::<Playback>().is_touring && !world.resource::<SceneStatus>().is_waiting);
            assert_eq!(*world.resource::<State<SceneId>>().get(), scene.id);
        }
    }
}
