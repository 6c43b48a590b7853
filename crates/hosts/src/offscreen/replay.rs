//! Draws recorded frames again, in full detail and with no UI. It needs none of their scenes, so it serves
//! any scene of any app.

use bevy::prelude::*;
use fiddlehead_draw::{DisplayList, Renderer, View};
use fiddlehead_formats::{Picture, RendererChoice};
use fiddlehead_show::{
    AddScene, CurrentScene, Moment, Playlist, RecordedFrame, Scene, SceneConfig, SceneInfo, Seed,
    SettingError, Setup, StartConfig, Timeline,
};

use crate::{HostError, Offscreen};

/// Stands in for each recorded scene.
#[derive(Component)]
struct Replay;

impl Scene for Replay {
    const NAME: &'static str = "replay";
    const TITLE: &'static str = "";
    const RULE: &'static str = "";

    fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
        Ok(Self)
    }

    fn timeline(&self) -> Timeline {
        Timeline::resting_from(0.0)
    }
}

/// The picture of a transition between `frames`, the oldest first.
pub async fn render(
    frames: Vec<RecordedFrame>,
    size: UVec2,
    renderer: RendererChoice,
) -> Result<Picture, HostError> {
    // The seed of each stand-in is the number of its frame.
    let stand_in = |(number, RecordedFrame { moment, .. }): (u64, &RecordedFrame)| Moment {
        config: SceneConfig { scene: SceneInfo::of::<Replay>(), seed: Seed(number), ..moment.config.clone() },
        ..moment.clone()
    };
    let mut moments: Vec<_> = (0..).zip(&frames).map(stand_in).collect();
    let mut last = moments.pop().ok_or_else(|| HostError::Unsupported("there is no picture yet".into()))?;
    last.fade.outgoing = moments;

    let restore =
        move |current_scene: Res<CurrentScene>, mut list: ResMut<DisplayList>, mut view: ResMut<View>| {
            if let Some(frame) =
                current_scene.active().and_then(|active| frames.get(active.config.seed.0 as usize))
            {
                *list = frame.display_list.clone();
                *view = frame.view.for_file(size);
            }
        };
    let scenes = move |app: &mut App| _ = app.add_scene::<Replay, _>(restore.clone());
    let start_config = StartConfig::from_moment(&last, Playlist::default());
    let choose_renderer = |app: &mut App, _: &_| _ = app.insert_resource(Renderer::new(renderer));
    Offscreen::start_async(scenes, start_config, size, choose_renderer)
        .await?
        .read_back(super::without_alpha)
        .await
}
