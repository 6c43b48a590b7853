//! Lets the show go on where it was, when the page has to start it again with another renderer.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    draw::camera::view::View,
    open::{self, opened::Opened},
    platform::page::Request,
    show::{
        moment::Moment,
        playback::{
            start_config::StartConfig,
            state::{CurrentScene, Playback},
        },
        systems::ShowSystems,
        time::clock::ShowClock,
    },
};

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, restore.after(ShowSystems::Control).run_if(resource_exists::<ResumePoint>))
        .add_systems(Last, report);
}

/// The page keeps the latest, and gives it to the next worker.
#[derive(Resource, Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResumePoint {
    /// A link to the picture, from the `#` on.
    fragment: String,
    is_touring: bool,
}

impl ResumePoint {
    /// Makes the app's show open on the picture, and keeps its playlist.
    pub fn apply(self, app: &mut App) {
        let (start_config, registry) = (app.world().resource::<StartConfig>(), app.world().resource());
        let opened = open::link(self.fragment.trim_start_matches('#'), registry, start_config.seed);
        if let Ok(Opened::Recipe(moment)) = opened.map(|opening| opening.opened) {
            // In its usual order, the tour would go on with its opening again.
            let resumed = StartConfig {
                is_shuffled: true,
                ..StartConfig::from_moment(&moment, start_config.playlist.clone())
            };
            app.insert_resource(resumed).insert_resource(self);
        }
    }
}

fn restore(mut commands: Commands, point: Res<ResumePoint>, mut playback: ResMut<Playback>) {
    // The picture has started as the playlist's last item, but is not to be toured.
    let resumed = playback.playlist.items.pop();
    let scene = resumed.as_ref().map(|item| item.scene.id);
    playback.item_index = playback.playlist.items.iter().position(|item| Some(item.scene.id) == scene);
    playback.loose_item = resumed;
    playback.is_touring = point.is_touring;

    commands.remove_resource::<ResumePoint>();
}

fn report(
    current_scene: Res<CurrentScene>,
    playback: Res<Playback>,
    clock: Res<ShowClock>,
    view: Res<View>,
    mut reported: Local<Option<ResumePoint>>,
) {
    let Some(active) = current_scene.active() else { return };
    // A running show is reported once a second.
    let time = Some(if clock.is_paused { clock.seconds() } else { clock.seconds().floor() });
    let moment = Moment { time, ..active.moment(&clock, &view) };
    let point = ResumePoint { fragment: moment.link_fragment(), is_touring: playback.is_touring };
    if reported.as_ref() != Some(&point) {
        Request::SetResumePoint(&serde_json::to_string(&point).unwrap_or_default()).send();
        *reported = Some(point);
    }
}
