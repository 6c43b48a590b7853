//! Spawns the entity of each scene, and cross-fades from the picture of the one before.

use bevy::prelude::*;

use super::{
    cameras::{Ground, StageRenderLayers},
    moment_source::MomentSource,
    pictures::{OutgoingPicture, RecordedFrame, SceneEntity},
};
use crate::{
    draw::layers::{LayerAssets, Layers},
    fractals::geometry::ease,
    show::{
        moment::MAX_FADING,
        playback::state::{CurrentScene, Playback},
        scene::SceneId,
        time::{clock::FrameTime, pacing::FramePacing},
    },
};

/// Seconds of a cross-fade in the tour, and after a key press.
const TOUR_FADE_SECONDS: f64 = 1.6;
const KEY_FADE_SECONDS: f64 = 0.45;
const OUTGOING_DEPTH: f32 = 0.0;
const SCENE_DEPTH: f32 = 1.0;
/// Layers blend in linear light, where an even fade would seem to linger and then drop.
const FADE_GAMMA: f64 = 1.6;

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
    ground: Res<Ground>,
    mut last_frame: ResMut<LastFrame>,
    render_layers: Res<StageRenderLayers>,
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
        ground: ground.0,
        last_frame: last_frame.0.take(),
        number,
    };
    commands.spawn((
        Name::new("Outgoing picture"),
        layers.shown_at(OUTGOING_DEPTH, &render_layers),
        outgoing_picture,
    ));
}

pub(super) fn spawn_scene(
    mut commands: Commands,
    mut current_scene: ResMut<CurrentScene>,
    playback: Res<Playback>,
    render_layers: Res<StageRenderLayers>,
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
            commands
                .spawn((
                    Name::new(id.0),
                    scene_entity,
                    assets.create().shown_at(SCENE_DEPTH, &render_layers),
                    DespawnOnExit(id),
                ))
                .id()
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
    mut ground: ResMut<Ground>,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active() else { return };
    let (layers, mut scene_entity) = scene_entity.into_inner();
    let opacity = |presence: f64| ease(presence).powf(FADE_GAMMA) as f32;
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
    ground.0 = colour;
    if scene_entity.presence < 1.0 || !outgoing_pictures.is_empty() {
        pacing.request_frame();
    }
}

/// A scene is gone by the time that its picture starts to fade, so each frame is kept until the next.
#[derive(Resource, Default)]
pub(super) struct LastFrame(Option<RecordedFrame>);

pub(super) fn record_frame(source: MomentSource, mut last_frame: ResMut<LastFrame>) {
    last_frame.0 = source.current_frame();
}
