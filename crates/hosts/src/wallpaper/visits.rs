//! How long the wallpaper stays on a figure: for minutes, and on battery for good.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_draw::View;
use fiddlehead_show::{
    CurrentScene, Playback, SceneChanged, Shot, ShowClock, UiRequest,
    playback::{requests, tour},
};

use crate::live::battery::Battery;

/// In real seconds.
const SHORTEST_VISIT: f64 = 180.0;

#[derive(Resource, Debug, Clone, Copy)]
pub enum VisitLength {
    /// As in the window.
    Usual,
    Long,
    /// So many real seconds.
    Exact(f64),
}

/// The app needs a [`VisitLength`] and a [`Battery`].
pub fn plugin(app: &mut App) {
    let lengthen_visit = lengthen_visit.run_if(on_message::<SceneChanged>);
    app.add_systems(First, hold_on_battery)
        .add_systems(PreUpdate, lengthen_visit.after(requests::handle_requests).before(tour::follow_tour));
}

fn lengthen_visit(
    length: Res<VisitLength>,
    current_scene: Res<CurrentScene>,
    view: Res<View>,
    mut clock: ResMut<ShowClock>,
    mut playback: ResMut<Playback>,
) {
    let Some(active) = current_scene.active() else { return };
    if active.lingers(&clock) {
        let seconds = if matches!(*length, VisitLength::Long) { SHORTEST_VISIT } else { 0.0 };
        return clock.delay = clock.delay.max(Duration::from_secs_f64(seconds * clock.rate()));
    }
    let after = |seconds: f64| clock.seconds() + seconds * clock.rate();
    playback.stay_until = match *length {
        VisitLength::Usual => 0.0,
        VisitLength::Exact(seconds) => after(seconds),
        // It adds whole rounds of a shot, so that the camera ends where the next transition expects it.
        VisitLength::Long => {
            let end = active.end(view.viewpoint);
            end + ((after(SHORTEST_VISIT) - end).max(0.0) / Shot::ROUND_SECONDS).ceil() * Shot::ROUND_SECONDS
        }
    };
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
    use bevy::time::TimeUpdateStrategy;
    use fiddlehead_draw::RenderMode;
    use fiddlehead_show::{ActivePreferences, FrameTime, Playlist, SceneId, SceneStatus, Seed, StartConfig};

    use super::*;
    use crate::{SceneSet, offscreen::headless};

    /// A calm tour on which each frame takes five seconds.
    fn tour(time: Option<f64>) -> App {
        let playlist = Playlist::of_all(&SceneSet::new(fiddlehead::scenes::plugin).registry());
        let start_config = StartConfig { time, ..StartConfig::tour(playlist, Seed(3)) };
        let mut app = headless::app(
            SceneSet::new(fiddlehead::scenes::plugin),
            start_config,
            UVec2::new(160, 90),
            RenderMode::Skip,
        );
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(5)))
            .insert_resource(FrameTime { cap: Duration::MAX, ..default() });
        app.world_mut().resource_mut::<ActivePreferences>().values.calm = Some(true);
        app
    }

    /// The seconds of each whole visit, on a tour that starts long after its first figure's usual end.
    fn visits(length: VisitLength) -> Vec<usize> {
        let mut app = tour(Some(500.0));
        app.insert_resource(length).insert_resource(Battery::default()).add_plugins(plugin);
        if let VisitLength::Exact(seconds) = length {
            app.world_mut().resource_mut::<ActivePreferences>().values.seconds = Some(seconds);
        }
        let seed = |_| {
            app.update();
            app.world().resource::<CurrentScene>().active().unwrap().config.seed
        };
        let seeds: Vec<_> = (0..900).map(seed).collect();
        assert_eq!(seeds[0], Seed(3));
        seeds.chunk_by(Seed::eq).map(|frames| 5 * frames.len()).rev().skip(1).collect()
    }

    #[test]
    fn every_visit_lasts_three_minutes_and_not_a_whole_shot_more() {
        let seconds = visits(VisitLength::Long);
        assert!(
            seconds.len() > 15 && seconds.iter().all(|length| (175..=240).contains(length)),
            "{seconds:?}"
        );
    }

    #[test]
    fn a_length_that_is_asked_for_is_spent_on_one_figure() {
        let seconds = visits(VisitLength::Exact(600.0));
        assert!(
            seconds.len() == 7 && seconds.iter().all(|length| (595..=620).contains(length)),
            "{seconds:?}"
        );
    }

    #[test]
    fn any_scene_can_be_held_at_its_finished_figure() {
        let mut app = tour(None);
        app.update();
        for scene in SceneSet::new(fiddlehead::scenes::plugin).registry().iter() {
            app.world_mut().write_message(fiddlehead_show::action::ShowAction::ChooseScene(scene.id));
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
