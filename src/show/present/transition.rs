//! Spawns the entity of each scene, and cross-fades from the picture of the one before.

use bevy::prelude::*;

use super::snapshot_source::{CurrentCrossFade, SnapshotSource};
use crate::{
    draw::layers::{LayerAssets, Layers},
    fractals::geometry::ease,
    show::{
        playback::state::{CurrentScene, Playback},
        scene::SceneId,
        snapshot::{CrossFade, MAX_FADING, Snapshot},
        time::{clock::FrameTime, pacing::FramePacing},
    },
};

/// Seconds of a cross-fade in the tour, and after a key press.
const TOUR_FADE_SECONDS: f64 = 1.6;

const KEY_FADE_SECONDS: f64 = 0.45;

/// The entity of the scene that is playing.
#[derive(Component)]
pub(super) struct SceneEntity {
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
pub(super) struct LastSnapshot(Option<Snapshot>);

/// Puts the cross-fade into the present scene at a share of its way.
pub fn set_presence(world: &mut World, presence: f64) {
    world
        .query::<&mut SceneEntity>()
        .iter_mut(world)
        .for_each(|mut scene_entity| scene_entity.presence = presence);
}

pub(super) fn keep_outgoing_picture(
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

pub(super) fn spawn_scene(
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
                fade_seconds: if playback.is_touring { TOUR_FADE_SECONDS } else { KEY_FADE_SECONDS },
            };
            commands.spawn((scene_entity, assets.create().shown_at(1.0), DespawnOnExit(id))).id()
        },
        |scene_entity| *scene_entity,
    );
    scene.insert_into(&mut commands.entity(entity));
}

pub(super) fn cross_fade(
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

pub(super) fn record_snapshot(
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
