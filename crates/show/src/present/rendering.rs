//! Hands the display list to the renderer, and asks for the next frame if one is needed.

use bevy::prelude::*;
use fiddlehead_draw::{
    DisplayList, GpuChannel, LayerAssets, Layers, RenderMode, RenderRequest, Renderer, View,
    renderer::GpuFailure,
};

use super::pictures::SceneEntity;
use crate::{CurrentScene, FramePacing, Notices, SceneStatus, ShowClock};

pub(super) fn update_layers(
    scene_entity: Single<(&Layers, &SceneEntity)>,
    current_scene: Res<CurrentScene>,
    clock: Res<ShowClock>,
    status: Res<SceneStatus>,
    display_list: Res<DisplayList>,
    view: Res<View>,
    render_mode: Res<RenderMode>,
    mut renderer: ResMut<Renderer>,
    channel: Res<GpuChannel>,
    mut notices: ResMut<Notices>,
    mut exit: MessageWriter<AppExit>,
    mut assets: LayerAssets,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active().filter(|_| *render_mode != RenderMode::Skip) else { return };
    let (layers, SceneEntity { transition, .. }) = *scene_entity;
    let lingers = !clock.delay.is_zero() && !transition.has_in_between();
    let is_at_rest = (clock.is_stopped() || lingers || status.rests_until.is_some())
        && !view.is_animating()
        && !clock.is_moved_by_hand();
    let request = RenderRequest {
        list: &display_list,
        lens: view.lens(),
        palette: &display_list.palette(&active.config.palette),
        render_mode: *render_mode,
        pixel_ratio: view.pixel_ratio,
        frame_period: pacing.planned_frame(),
        is_at_rest,
    };
    match renderer.follow_adapter(&channel, &request, &mut assets.stats) {
        Some(GpuFailure::FellBack(error)) => {
            let text = format!("Drawing on the CPU instead of the GPU: {error}.");
            warn!("{text}");
            notices.warn(text);
        }
        Some(GpuFailure::Fatal) => _ = exit.write(AppExit::error()),
        None => {}
    }
    assets.update(layers, &mut renderer, &request);
    if !is_at_rest || status.is_waiting || !renderer.is_finished() {
        pacing.request_frame();
    } else if let Some(wait) =
        status.rests_until.or(lingers.then(|| clock.seconds())).and_then(|time| clock.time_until(time))
    {
        pacing.request_frame_in(wait);
    }
}
