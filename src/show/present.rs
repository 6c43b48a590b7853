//! Puts the current scene on screen, and cross-fades from the one before.

use bevy::{
    camera::ScalingMode,
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
};

use super::{
    ShowSystems,
    clock::{FrameTime, ShowClock},
    director::{Director, Playing},
    moment::{CrossFade, Fade, MOST_FADING, Moment, Now},
    notice::Notices,
    pacing::Pacing,
    scene::SceneId,
    stage::Status,
};
use crate::{
    draw::{
        display_list::DisplayList,
        gpu::link::GpuLink,
        layers::{LayerAssets, Layers},
        quality::Effort,
        renderer::{GpuFailure, Renderer},
        request::RenderRequest,
        view::View,
    },
    fractals::geometry::ease,
};

/// Seconds of a cross-fade in the tour, and after a key press.
const TOUR_FADE: f64 = 1.6;
const KEY_FADE: f64 = 0.45;

pub fn plugin(app: &mut App) {
    app.init_resource::<ClearColor>()
        .init_resource::<CrossFade>()
        .init_resource::<LastShown>()
        .add_systems(PreUpdate, leave_afterimage.after(ShowSystems::Direct))
        .add_systems(Update, spawn_scene.in_set(ShowSystems::SetUp))
        .add_systems(
            Update,
            (update_layers, cross_fade, note_what_is_shown, fit_cameras).chain().in_set(ShowSystems::Present),
        );
}

/// A camera that shows the stage. The shaders smooth their own edges and do their own tone mapping.
#[derive(Component, Default)]
#[require(Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled)]
pub struct StageCamera;

/// A camera on another screen, whose shape may differ from the stage's.
#[derive(Component)]
#[require(StageCamera)]
pub struct Mirror;

/// Makes a camera show just this part of the stage, in stage pixels.
#[derive(Component)]
pub struct StageRegion(pub Rect);

/// The entity of the scene that is playing.
#[derive(Component)]
struct Performer {
    /// From 0 to 1 over the cross-fade.
    arrival: f64,
    fade_seconds: f64,
}

/// The last picture of a scene that has ended, kept only while it fades.
#[derive(Component)]
pub struct Afterimage {
    presence: f64,
    ground: LinearRgba,
    moment: Option<Moment>,
    /// Counts the changes of scene.
    number: u64,
}

/// The scene as the last frame showed it.
#[derive(Resource, Default)]
struct LastShown(Option<Moment>);

/// Puts the cross-fade into the present scene at a share of its way.
pub fn set_arrival(world: &mut World, arrival: f64) {
    world.query::<&mut Performer>().iter_mut(world).for_each(|mut performer| performer.arrival = arrival);
}

fn note_what_is_shown(
    mut sources: ParamSet<(Now, ResMut<CrossFade>)>,
    performer: Single<&Performer>,
    afterimages: Query<&Afterimage>,
    mut last_shown: ResMut<LastShown>,
) {
    last_shown.0 = sources.p0().scene_alone();
    let mut fading: Vec<_> = afterimages.iter().filter(|afterimage| afterimage.presence > 0.0).collect();
    fading.sort_by_key(|afterimage| afterimage.number);
    let moment = |afterimage: &Afterimage| {
        Some(Moment {
            fade: Fade { presence: afterimage.presence, ..default() },
            ..afterimage.moment.clone()?
        })
    };
    let outgoing: Vec<_> = fading.into_iter().filter_map(moment).collect();
    sources.p1().0 = Fade { presence: performer.arrival, outgoing };
}

fn leave_afterimage(
    mut commands: Commands,
    next_scene: Res<NextState<SceneId>>,
    performer: Single<(&Layers, &Performer)>,
    afterimages: Query<(Entity, &Afterimage)>,
    ground: Res<ClearColor>,
    mut last_shown: ResMut<LastShown>,
) {
    if matches!(*next_scene, NextState::Unchanged) {
        return;
    }
    if afterimages.count() >= MOST_FADING
        && let Some((faintest, _)) = afterimages.iter().min_by(|a, b| a.1.presence.total_cmp(&b.1.presence))
    {
        commands.entity(faintest).despawn();
    }
    let (layers, performer) = *performer;
    let number = afterimages.iter().map(|(_, afterimage)| afterimage.number + 1).max().unwrap_or(0);
    let afterimage = Afterimage {
        presence: performer.arrival,
        ground: ground.0.into(),
        moment: last_shown.0.take(),
        number,
    };
    commands.spawn((layers.shown_at(0.0), afterimage));
}

fn spawn_scene(
    mut commands: Commands,
    mut playing: ResMut<Playing>,
    director: Res<Director>,
    performer: Option<Single<Entity, With<Performer>>>,
    afterimages: Query<(), With<Afterimage>>,
    mut assets: LayerAssets,
) {
    let Some((id, scene)) = playing.take_arrival() else { return };
    let entity = performer.map_or_else(
        || {
            let arrival = if afterimages.is_empty() { 1.0 } else { 0.0 };
            let performer =
                Performer { arrival, fade_seconds: if director.is_touring { TOUR_FADE } else { KEY_FADE } };
            commands.spawn((performer, assets.create().shown_at(1.0), DespawnOnExit(id))).id()
        },
        |performer| *performer,
    );
    scene.insert_into(&mut commands.entity(entity));
}

fn update_layers(
    layers: Single<&Layers, With<Performer>>,
    playing: Res<Playing>,
    clock: Res<ShowClock>,
    status: Res<Status>,
    display_list: Res<DisplayList>,
    view: Res<View>,
    effort: Res<Effort>,
    mut renderer: ResMut<Renderer>,
    link: Res<GpuLink>,
    mut notices: ResMut<Notices>,
    mut exit: MessageWriter<AppExit>,
    mut assets: LayerAssets,
    mut pacing: ResMut<Pacing>,
) {
    let Some(visit) = playing.visit().filter(|_| *effort != Effort::None) else { return };
    let is_at_rest = (clock.is_paused || status.rests_until.is_some()) && !view.is_gliding();
    let request = RenderRequest {
        list: &display_list,
        lens: view.lens(),
        palette: &visit.cue.palette,
        effort: *effort,
        frame_period: pacing.planned_frame(),
        is_at_rest,
    };
    match renderer.follow_gpu(&link, &request, &mut assets.stats) {
        Some(GpuFailure::FellBack(error)) => {
            let text = format!("Drawing on the CPU instead of the GPU: {error}.");
            warn!("{text}");
            notices.warn(text);
        }
        Some(GpuFailure::Fatal) => _ = exit.write(AppExit::error()),
        None => {}
    }
    assets.update(&layers, &mut renderer, &request);
    if !is_at_rest || !renderer.is_finished() {
        pacing.keep_awake();
    } else if let Some(wait) = status.rests_until.and_then(|time| clock.time_until(time)) {
        pacing.wake_in(wait);
    }
}

fn cross_fade(
    mut commands: Commands,
    performer: Single<(&Layers, &mut Performer)>,
    mut afterimages: Query<(Entity, &Layers, &mut Afterimage)>,
    frame: Res<FrameTime>,
    playing: Res<Playing>,
    mut assets: LayerAssets,
    mut ground: ResMut<ClearColor>,
    mut pacing: ResMut<Pacing>,
) {
    let Some(visit) = playing.visit() else { return };
    let (layers, mut performer) = performer.into_inner();
    // Layers blend in linear light, where an even fade would seem to linger and then drop.
    let opacity = |presence: f64| ease(presence).powf(1.6) as f32;
    let step = frame.animated.as_secs_f64() / performer.fade_seconds;
    performer.arrival = (performer.arrival + step).min(1.0);
    assets.fade(layers, opacity(performer.arrival));

    let mut colour = visit.cue.palette.ground();
    for (entity, layers, mut afterimage) in &mut afterimages {
        afterimage.presence -= step;
        assets.fade(layers, opacity(afterimage.presence));
        colour = colour.mix(&afterimage.ground, ease(afterimage.presence) as f32);
        if afterimage.presence <= 0.0 {
            commands.entity(entity).despawn();
        }
    }
    ground.0 = colour.into();
    if performer.arrival < 1.0 || !afterimages.is_empty() {
        pacing.keep_awake();
    }
}

type CameraFit<'a> = (&'a mut Projection, Has<Mirror>, Option<&'a StageRegion>);

/// Makes one world unit one stage pixel, whatever the window's scale factor. A mirror frames the
/// figure for its own screen instead.
fn fit_cameras(view: Res<View>, mut cameras: Query<CameraFit, With<StageCamera>>) {
    let stage = view.size.as_vec2();
    for (mut projection, is_mirror, region) in &mut cameras {
        let Projection::Orthographic(projection) = &mut *projection else { continue };
        projection.viewport_origin =
            region.map_or(Vec2::splat(0.5), |region| -region.0.min / region.0.size());
        projection.scaling_mode = match (region, if is_mirror { view.room_for_figure() } else { Some(stage) })
        {
            (Some(region), _) => ScalingMode::Fixed { width: region.0.width(), height: region.0.height() },
            (None, Some(room)) => ScalingMode::AutoMin { min_width: room.x, min_height: room.y },
            (None, None) => ScalingMode::AutoMax { max_width: stage.x, max_height: stage.y },
        };
    }
}
