//! The points or the line that lead from one figure to the next, in the transitions that have them.

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use fiddlehead_draw::{
    Appearance, DisplayList, LayerAssets, Layers, RenderMode, View,
    layers::flight::{FlightAssets, FlightLayer, FlightState},
    transition::{StagedFigure, flight, unbending::Unbending},
};
use fiddlehead_formats::Transition;

use super::{
    phases,
    pictures::{OutgoingPicture, SceneEntity},
};
use crate::{CurrentScene, FramePacing, Motion, StageRenderLayers};

/// Over both pictures, and below 2.
const DEPTH: f32 = 1.6;

enum Shape {
    Flight(Mesh),
    Unbending(Unbending),
}

impl Shape {
    fn between(figures: &[StagedFigure; 2], transition: Transition) -> Option<Self> {
        if transition == Transition::Unbend {
            Unbending::between(figures).map(Self::Unbending)
        } else {
            flight::mesh(figures).map(Self::Flight)
        }
    }
}

enum Progress {
    Preparing(Task<Option<Shape>>),
    /// The figures have nothing to go between.
    Empty,
    Flight(FlightLayer),
    Unbending(Unbending, Layers),
}

/// It leaves with the transition, or with the scene that it leads to.
#[derive(Component)]
pub(super) struct InBetweenEntity(Progress);

pub(super) fn show(
    mut commands: Commands,
    scene_entity: Single<&SceneEntity>,
    mut shown: Option<Single<(Entity, &mut InBetweenEntity)>>,
    outgoing_pictures: Query<&OutgoingPicture>,
    current_scene: Res<CurrentScene>,
    list: Res<DisplayList>,
    view: Res<View>,
    render_mode: Res<RenderMode>,
    render_layers: Res<StageRenderLayers>,
    mut layer_assets: LayerAssets,
    mut flight_assets: FlightAssets,
    mut pacing: ResMut<FramePacing>,
) {
    let &SceneEntity { presence, transition, .. } = *scene_entity;
    let is_under_way = transition.has_in_between() && presence < 1.0 && *render_mode != RenderMode::Skip;
    let Some(config) = current_scene.active().map(|active| &active.config).filter(|_| is_under_way) else {
        return shown.into_iter().for_each(|shown| commands.entity(shown.0).despawn());
    };
    let mut fresh = InBetweenEntity(Progress::Empty);
    let mut made = None;
    let (entity, InBetweenEntity(progress)) = match shown.as_deref_mut() {
        Some((entity, shown)) => (*entity, &mut **shown),
        // A scene may still be making its figure.
        None if list.density.is_none() => return,
        None => {
            let latest = outgoing_pictures.iter().max_by_key(|picture| picture.number);
            let Some(frame) = latest.and_then(|picture| picture.last_frame.clone()) else { return };
            let figures = [
                StagedFigure {
                    lens: frame.view.lens(),
                    list: frame.display_list,
                    palette: frame.moment.config.palette,
                },
                StagedFigure { lens: view.lens(), list: list.clone(), palette: config.palette.clone() },
            ];
            let make = move || Shape::between(&figures, transition);
            match *render_mode {
                RenderMode::Live(_) => {
                    fresh.0 = Progress::Preparing(AsyncComputeTaskPool::get().spawn(async move { make() }))
                }
                _ => made = Some(make()),
            }
            (commands.spawn((Name::new("In between"), DespawnOnExit(config.scene.id))).id(), &mut fresh)
        }
    };
    if let Progress::Preparing(task) = progress {
        made = check_ready(task);
    }
    match made {
        None => {}
        Some(None) => *progress = Progress::Empty,
        Some(Some(Shape::Flight(mesh))) => {
            let (layer, bundle) = flight_assets.create(layer_assets.add_mesh(mesh));
            commands.entity(entity).insert((
                bundle,
                render_layers.0.clone(),
                Transform::from_xyz(0.0, 0.0, DEPTH),
            ));
            *progress = Progress::Flight(layer);
        }
        Some(Some(Shape::Unbending(unbending))) => {
            let layers = layer_assets.create();
            commands.entity(entity).insert(layers.shown_at(DEPTH - Layers::MESH_DEPTH, &render_layers));
            *progress = Progress::Unbending(unbending, layers);
        }
    }

    if matches!(progress, Progress::Preparing(_)) {
        pacing.request_frame();
    }
    let phase = phases::in_between(transition, presence);
    let short_side = view.size.min_element() as f32;
    match progress {
        Progress::Preparing(_) | Progress::Empty => {}
        Progress::Flight(layer) => {
            let swirl = if config.settings.motion() == Motion::Full { 1.0 } else { 0.4 };
            let state =
                FlightState { progress: phase.progress as f32, opacity: phase.opacity, swirl, short_side };
            flight_assets.update(layer, state);
        }
        Progress::Unbending(unbending, layers) => {
            layer_assets.draw_on_mesh(layers, view.lens(), &config.palette, |pen| {
                unbending.draw(pen, phase.progress)
            });
            layer_assets.set_appearance(layers, Appearance::faded(phase.opacity), short_side);
        }
    }
    if shown.is_none() {
        commands.entity(entity).insert(fresh);
    }
}
