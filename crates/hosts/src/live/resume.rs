//! Lets the show go on where it was, when it has to be started again.

use bevy::{ecs::system::SystemParam, prelude::*};
use fiddlehead_draw::View;
use fiddlehead_show::{CurrentScene, Moment, Opened, Playback, ShowClock, ShowSystems, StartConfig, open};
use serde::{Deserialize, Serialize};

/// What the next process, or the page's next worker, begins with.
#[derive(Resource, Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResumePoint {
    /// A link to the picture, from the `#` on.
    fragment: String,
    is_touring: bool,
    item_index: Option<usize>,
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
            app.insert_resource(resumed)
                .insert_resource(self)
                .add_systems(PreUpdate, restore.after(ShowSystems::Control).run_if(resource_exists::<Self>));
        }
    }
}

fn restore(mut commands: Commands, point: Res<ResumePoint>, mut playback: ResMut<Playback>) {
    // The picture has started as the playlist's last item, but is not to be toured.
    let resumed = playback.playlist.items.pop();
    let scene = resumed.as_ref().map(|item| item.scene.id);
    let items = &playback.playlist.items;
    let is_of_scene = |&index: &usize| items.get(index).is_some_and(|item| Some(item.scene.id) == scene);
    playback.item_index = point.item_index.into_iter().chain(0..items.len()).find(is_of_scene);
    playback.loose_item = resumed;
    playback.is_touring = point.is_touring;

    commands.remove_resource::<ResumePoint>();
}

/// Where the show is. Unlike a [`ResumePoint`], it costs next to nothing to make.
pub struct ShowPosition {
    pub moment: Moment,
    is_touring: bool,
    item_index: Option<usize>,
}

impl ShowPosition {
    pub fn resume_point(&self) -> ResumePoint {
        let &Self { ref moment, is_touring, item_index } = self;
        ResumePoint { fragment: moment.link_fragment(), is_touring, item_index }
    }
}

#[derive(SystemParam)]
pub struct PositionSource<'w> {
    current_scene: Res<'w, CurrentScene>,
    playback: Res<'w, Playback>,
    clock: Res<'w, ShowClock>,
    view: Res<'w, View>,
}

impl PositionSource<'_> {
    pub fn position(&self) -> Option<ShowPosition> {
        let Playback { is_touring, item_index, .. } = *self.playback;
        let moment = self.current_scene.active()?.moment(&self.clock, &self.view);
        // A tour that lingers on a picture is not paused.
        let is_paused = moment.is_paused && (self.clock.is_paused || !is_touring);
        Some(ShowPosition { moment: Moment { is_paused, ..moment }, is_touring, item_index })
    }
}
