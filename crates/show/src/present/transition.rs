//! Spawns the entity of each scene, and leads over to it from the picture of the one before.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_draw::{LayerAssets, Layers, View};
use fiddlehead_formats::Transition;
use fiddlehead_maths::ease;

use super::{
    cameras::Ground,
    phases,
    pictures::{OutgoingPicture, SceneEntity},
};
use crate::{
    CurrentScene, FramePacing, FrameTime, MomentSource, Playback, RecordedFrame, SceneChange, SceneId,
    ShowClock, StageRenderLayers, moment::MAX_FADING, scene::setup::Detachment,
};

/// Seconds of the cross-fade after a key press, and of the fade from black.
const KEY_FADE_SECONDS: f64 = 0.45;
const FADE_IN_SECONDS: f64 = 3.0;
const OUTGOING_DEPTH: f32 = 0.0;
const SCENE_DEPTH: f32 = 1.0;

/// Puts the transition into the present scene at a share of its way.
pub fn set_progress(world: &mut World, change: &SceneChange) {
    for mut scene_entity in world.query::<&mut SceneEntity>().iter_mut(world) {
        (scene_entity.presence, scene_entity.transition) = (change.presence, change.transition);
    }
    if change.transition.has_in_between() {
        world.resource_mut::<ShowClock>().delay =
            Duration::from_secs_f64((1.0 - change.presence) * change.transition.seconds());
    }
}

/// A system for `Startup`, after which the first scene fades in from black.
pub fn start_from_black(mut commands: Commands, mut assets: LayerAssets) {
    let black = OutgoingPicture { presence: 1.0, ground: LinearRgba::BLACK, last_frame: None, number: 0 };
    commands.spawn((Name::new("Black picture"), assets.create(), black));
}

pub(super) fn keep_outgoing_picture(
    mut commands: Commands,
    next_scene: Res<NextState<SceneId>>,
    scene_entity: Single<(&Layers, &SceneEntity)>,
    mut outgoing_pictures: Query<(Entity, &mut OutgoingPicture)>,
    playback: Res<Playback>,
    ground: Res<Ground>,
    mut last_frame: ResMut<LastFrame>,
    render_layers: Res<StageRenderLayers>,
) {
    if matches!(*next_scene, NextState::Unchanged) {
        return;
    }
    if playback.restored.is_some_and(|restored| restored.is_first) {
        return outgoing_pictures.iter().for_each(|(picture, _)| commands.entity(picture).despawn());
    }
    if outgoing_pictures.count() >= MAX_FADING
        && let Some((faintest, _)) =
            outgoing_pictures.iter().min_by(|a, b| a.1.presence.total_cmp(&b.1.presence))
    {
        commands.entity(faintest).despawn();
    }
    let (layers, &SceneEntity { mut presence, transition, .. }) = *scene_entity;
    // The pictures of a transition that is cut short go on from about the opacity that they have.
    if transition != Transition::CrossFade {
        presence = phases::incoming(transition, presence).opacity.into();
        for (_, mut picture) in &mut outgoing_pictures {
            picture.presence = phases::outgoing(transition, picture.presence).opacity.into();
        }
    }
    let number =
        outgoing_pictures.iter().map(|(_, outgoing_picture)| outgoing_picture.number + 1).max().unwrap_or(0);
    let outgoing_picture =
        OutgoingPicture { presence, ground: ground.0, last_frame: last_frame.0.take(), number };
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
    clock: Res<ShowClock>,
    render_layers: Res<StageRenderLayers>,
    scene_entity: Option<Single<Entity, With<SceneEntity>>>,
    outgoing_pictures: Query<&OutgoingPicture>,
    mut assets: LayerAssets,
    mut attached: Local<Vec<Detachment>>,
) {
    let Some((id, (scene, attachments))) = current_scene.take_unspawned() else { return };
    let entity = scene_entity.map_or_else(
        || {
            let transition = playback.transition;
            let is_first = outgoing_pictures.iter().all(|picture| picture.last_frame.is_none());
            let usual = if outgoing_pictures.is_empty() { 1.0 } else { 0.0 };
            let scene_entity = SceneEntity {
                presence: playback.restored.map_or(usual, |restored| restored.presence),
                came_by_hand: playback.came_by_hand,
                is_restored: playback.restored.is_some(),
                transition,
                transition_seconds: match () {
                    () if is_first => FADE_IN_SECONDS,
                    () if !playback.came_by_hand => transition.seconds() / clock.rate(),
                    () => KEY_FADE_SECONDS,
                },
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
    let mut entity = commands.entity(entity);
    attached.drain(..).for_each(|detach| detach(&mut entity));
    scene.insert_into(&mut entity);
    attached.extend(attachments.into_iter().map(|attach| attach(&mut entity)));
}

pub(super) fn advance(
    mut commands: Commands,
    scene_entity: Single<(&Layers, &mut SceneEntity)>,
    mut outgoing_pictures: Query<(Entity, &Layers, &mut OutgoingPicture)>,
    frame: Res<FrameTime>,
    clock: Res<ShowClock>,
    current_scene: Res<CurrentScene>,
    view: Res<View>,
    mut assets: LayerAssets,
    mut ground: ResMut<Ground>,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active() else { return };
    let (layers, mut scene_entity) = scene_entity.into_inner();
    let SceneEntity { presence, transition, transition_seconds, .. } = *scene_entity;
    let is_paused = scene_entity.stands_still(&clock);
    let short_side = view.size.min_element() as f32;
    // What flies between two figures keeps time with the clock, which waits for it.
    let step = match (transition.has_in_between(), clock.delay.as_secs_f64()) {
        (true, 0.0) => 1.0,
        (true, delay) => 1.0 - delay / transition.seconds() - presence,
        (false, _) if is_paused => 0.0,
        (false, _) => frame.animated.as_secs_f64() / transition_seconds,
    };
    scene_entity.presence = (presence + step).min(1.0);
    assets.set_appearance(layers, phases::incoming(transition, scene_entity.presence), short_side);

    let mut colour = active.config.palette.ground();
    for (entity, layers, mut outgoing_picture) in &mut outgoing_pictures {
        outgoing_picture.presence -= step;
        assets.set_appearance(layers, phases::outgoing(transition, outgoing_picture.presence), short_side);
        colour = colour.mix(&outgoing_picture.ground, ease(outgoing_picture.presence) as f32);
        if outgoing_picture.presence <= 0.0 {
            commands.entity(entity).despawn();
        }
    }
    ground.0 = colour;

    if (scene_entity.presence < 1.0 || !outgoing_pictures.is_empty()) && !is_paused {
        pacing.request_frame();
    }
}

/// A scene is gone by the time that its picture starts to fade, so each frame is kept until the next.
#[derive(Resource, Default)]
pub(super) struct LastFrame(Option<RecordedFrame>);

pub(super) fn record_frame(source: MomentSource, mut last_frame: ResMut<LastFrame>) {
    last_frame.0 = source.current_frame();
}
