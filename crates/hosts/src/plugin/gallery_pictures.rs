//! Paints the gallery's pictures. A second show, with no window, runs each scene, and the CPU paints what it draws,
//! unless that needs the adapter.

use std::time::Duration;

use bevy::{ecs::error::ignore, prelude::*, time::TimeUpdateStrategy};
use fiddlehead_draw::{DisplayList, RenderMode, View, thumbnail};
use fiddlehead_formats::{Picture, RendererChoice};
use fiddlehead_platform::background::{Job, pause};
use fiddlehead_show::{
    CurrentScene, Moment, MomentSource, Motion, Notices, PicturePainter, PictureRequest, Playlist,
    SceneRegistry, ShowClock, StartConfig, gallery::pictures::PictureWork,
};

use crate::{
    SceneSet,
    offscreen::{headless, replay},
};

pub fn painter(scenes: SceneSet) -> PicturePainter {
    PicturePainter(Box::new(move |work: PictureWork| {
        let scenes = scenes.clone();
        let job = Job::start(async move || {
            let mut app = None;
            while let Some(request) = work.next().await {
                work.deliver((request.figure.picture, paint(&mut app, &scenes, &request).await));
                pause().await;
            }
        });
        // Quitting need not wait for a picture.
        job.detach();
    }))
}

/// The error is empty where the figure is not to blame.
async fn paint(
    app: &mut Option<App>,
    scenes: &SceneSet,
    request: &PictureRequest,
) -> Result<Picture, String> {
    let PictureRequest { figure, size } = request;
    let moment = figure.moment.foremost();
    let (scene, time) = (moment.config.scene, moment.time);
    // A figure with no time is shown finished.
    let config = if moment.time.is_some() { moment.config.clone() } else { moment.figure() };
    let playlist =
        Playlist { motion: if moment.time.is_some() { default() } else { Motion::Off }, ..default() };
    let still = Moment { config, viewpoint: moment.portable_viewpoint(), ..moment };
    let start_config = StartConfig::from_moment(&still, playlist);
    let app = app.get_or_insert_with(|| {
        let mut app = headless::app(scenes.clone(), start_config.clone(), *size, RenderMode::Skip);
        // An outside scene may have systems that need a window.
        app.set_error_handler(ignore).insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
        app
    });
    // A host app's own scenes are in that app alone.
    let known = app.world().resource::<SceneRegistry>().find(scene.id.0);
    known.ok().filter(|known| known.is_same_type_as(scene)).ok_or_else(String::new)?;

    let generation =
        |app: &App| app.world().resource::<CurrentScene>().active().map(|active| active.generation);
    let before = generation(app);
    app.insert_resource(start_config).insert_resource(View::new(*size, default())).update();
    let notices = app.world_mut().resource_mut::<Notices>().take();
    let active = app.world().resource::<CurrentScene>().active().filter(|_| generation(app) != before);
    let active = active.ok_or_else(|| notices.last().map_or(String::new(), |notice| notice.text.clone()))?;
    let (finished, palette) = (active.timeline.finished(), active.config.palette.clone());
    app.world_mut().resource_mut::<ShowClock>().set(time.unwrap_or(finished));
    app.update();

    let world = app.world();
    if let Some(pixels) =
        thumbnail::of_list(world.resource::<DisplayList>(), world.resource::<View>().lens(), &palette)
    {
        return Ok(Picture { size: *size, pixels });
    }
    let frames =
        app.world_mut().run_system_cached(|source: MomentSource| source.frames()).unwrap_or_default();
    replay::render(frames, *size, RendererChoice::Cpu).await.map_err(|error| error.to_string())
}
