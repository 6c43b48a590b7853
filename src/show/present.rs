//! Puts the current scene on screen, and cross-fades from the one before.

use bevy::{
    camera::ScalingMode,
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    prelude::*,
};

use super::{
    ShowSystems,
    clock::{FrameTime, ShowClock},
    notice::Notices,
    pacing::FramePacing,
    playback::{CurrentScene, Playback},
    scene::SceneId,
    snapshot::{CrossFade, CurrentCrossFade, MAX_FADING, Snapshot, SnapshotSource},
    stage::SceneStatus,
};
use crate::{
    draw::{
        display_list::DisplayList,
        gpu::link::GpuLink,
        layers::{LayerAssets, Layers},
        quality::RenderMode,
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
        .init_resource::<CurrentCrossFade>()
        .init_resource::<LastSnapshot>()
        .add_systems(PreUpdate, keep_outgoing_picture.after(ShowSystems::Control))
        .add_systems(Update, spawn_scene.in_set(ShowSystems::Spawn))
        .add_systems(
            Update,
            (update_layers, cross_fade, record_snapshot, fit_cameras).chain().in_set(ShowSystems::Render),
        );
}

/// A camera that shows the stage. The shaders smooth their own edges and do their own tone mapping.
#[derive(Component, Default)]
#[require(Camera2d, Msaa::Off, Tonemapping::None, DebandDither::Disabled)]
pub struct StageCamera;

/// A camera on another screen, whose shape may differ from the stage's.
#[derive(Component)]
#[require(StageCamera)]
pub struct MirrorCamera;

/// Makes a camera show just this part of the stage, in stage pixels.
#[derive(Component)]
pub struct StageRegion(pub Rect);

/// The entity of the scene that is playing.
#[derive(Component)]
struct SceneEntity {
    /// From 0 to 1 over the cross-fade.
    presence: f64,
    fade_seconds: f64,
}

/// The last picture of a scene that has ended, kept only while it fades.
#[derive(Component)]
pub struct OutgoingPicture {
    presence: f64,
    ground: LinearRgba,
    snapshot: Option<Snapshot>,
    /// Counts the changes of scene.
    number: u64,
}

/// The scene as the last frame showed it.
#[derive(Resource, Default)]
struct LastSnapshot(Option<Snapshot>);

/// Puts the cross-fade into the present scene at a share of its way.
pub fn set_presence(world: &mut World, presence: f64) {
    world
        .query::<&mut SceneEntity>()
        .iter_mut(world)
        .for_each(|mut scene_entity| scene_entity.presence = presence);
}

fn record_snapshot(
    mut sources: ParamSet<(SnapshotSource, ResMut<CurrentCrossFade>)>,
    scene_entity: Single<&SceneEntity>,
    outgoing_pictures: Query<&OutgoingPicture>,
    mut last_snapshot: ResMut<LastSnapshot>,
) {
    last_snapshot.0 = sources.p0().without_cross_fade();
    let mut fading: Vec<_> =
        outgoing_pictures.iter().filter(|outgoing_picture| outgoing_picture.presence > 0.0).collect();
    fading.sort_by_key(|outgoing_picture| outgoing_picture.number);
    let snapshot = |outgoing_picture: &OutgoingPicture| {
        Some(Snapshot {
            fade: CrossFade { presence: outgoing_picture.presence, ..default() },
            ..outgoing_picture.snapshot.clone()?
        })
    };
    let outgoing: Vec<_> = fading.into_iter().filter_map(snapshot).collect();
    sources.p1().0 = CrossFade { presence: scene_entity.presence, outgoing };
}

fn keep_outgoing_picture(
    mut commands: Commands,
    next_scene: Res<NextState<SceneId>>,
    scene_entity: Single<(&Layers, &SceneEntity)>,
    outgoing_pictures: Query<(Entity, &OutgoingPicture)>,
    ground: Res<ClearColor>,
    mut last_snapshot: ResMut<LastSnapshot>,
) {
    if matches!(*next_scene, NextState::Unchanged) {
        return;
    }
    if outgoing_pictures.count() >= MAX_FADING
        && let Some((faintest, _)) =
            outgoing_pictures.iter().min_by(|a, b| a.1.presence.total_cmp(&b.1.presence))
    {
        commands.entity(faintest).despawn();
    }
    let (layers, scene_entity) = *scene_entity;
    let number =
        outgoing_pictures.iter().map(|(_, outgoing_picture)| outgoing_picture.number + 1).max().unwrap_or(0);
    let outgoing_picture = OutgoingPicture {
        presence: scene_entity.presence,
        ground: ground.0.into(),
        snapshot: last_snapshot.0.take(),
        number,
    };
    commands.spawn((layers.shown_at(0.0), outgoing_picture));
}

fn spawn_scene(
    mut commands: Commands,
    mut current_scene: ResMut<CurrentScene>,
    playback: Res<Playback>,
    scene_entity: Option<Single<Entity, With<SceneEntity>>>,
    outgoing_pictures: Query<(), With<OutgoingPicture>>,
    mut assets: LayerAssets,
) {
    let Some((id, scene)) = current_scene.take_unspawned() else { return };
    let entity = scene_entity.map_or_else(
        || {
            let presence = if outgoing_pictures.is_empty() { 1.0 } else { 0.0 };
            let scene_entity = SceneEntity {
                presence,
                fade_seconds: if playback.is_touring { TOUR_FADE } else { KEY_FADE },
            };
            commands.spawn((scene_entity, assets.create().shown_at(1.0), DespawnOnExit(id))).id()
        },
        |scene_entity| *scene_entity,
    );
    scene.insert_into(&mut commands.entity(entity));
}

fn update_layers(
    layers: Single<&Layers, With<SceneEntity>>,
    current_scene: Res<CurrentScene>,
    clock: Res<ShowClock>,
    status: Res<SceneStatus>,
    display_list: Res<DisplayList>,
    view: Res<View>,
    render_mode: Res<RenderMode>,
    mut renderer: ResMut<Renderer>,
    link: Res<GpuLink>,
    mut notices: ResMut<Notices>,
    mut exit: MessageWriter<AppExit>,
    mut assets: LayerAssets,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active().filter(|_| *render_mode != RenderMode::Skip) else { return };
    let is_at_rest = (clock.is_paused || status.rests_until.is_some()) && !view.is_animating();
    let request = RenderRequest {
        list: &display_list,
        lens: view.lens(),
        palette: &active.config.palette,
        render_mode: *render_mode,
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
        pacing.request_frame();
    } else if let Some(wait) = status.rests_until.and_then(|time| clock.time_until(time)) {
        pacing.request_frame_in(wait);
    }
}

fn cross_fade(
    mut commands: Commands,
    scene_entity: Single<(&Layers, &mut SceneEntity)>,
    mut outgoing_pictures: Query<(Entity, &Layers, &mut OutgoingPicture)>,
    frame: Res<FrameTime>,
    current_scene: Res<CurrentScene>,
    mut assets: LayerAssets,
    mut ground: ResMut<ClearColor>,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active() else { return };
    let (layers, mut scene_entity) = scene_entity.into_inner();
    // Layers blend in linear light, where an even fade would seem to linger and then drop.
    let opacity = |presence: f64| ease(presence).powf(1.6) as f32;
    let step = frame.animated.as_secs_f64() / scene_entity.fade_seconds;
    scene_entity.presence = (scene_entity.presence + step).min(1.0);
    assets.fade(layers, opacity(scene_entity.presence));

    let mut colour = active.config.palette.ground();
    for (entity, layers, mut outgoing_picture) in &mut outgoing_pictures {
        outgoing_picture.presence -= step;
        assets.fade(layers, opacity(outgoing_picture.presence));
        colour = colour.mix(&outgoing_picture.ground, ease(outgoing_picture.presence) as f32);
        if outgoing_picture.presence <= 0.0 {
            commands.entity(entity).despawn();
        }
    }
    ground.0 = colour.into();
    if scene_entity.presence < 1.0 || !outgoing_pictures.is_empty() {
        pacing.request_frame();
    }
}

type CameraFit<'a> = (&'a mut Projection, Has<MirrorCamera>, Option<&'a StageRegion>);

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
