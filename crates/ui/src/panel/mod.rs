//! The settings panel. It reads the show's state and changes it only through messages.

mod controls;
mod focus;
mod sections;
mod settings;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2},
};
use fiddlehead_draw::{DisplayList, Renderer, View};
use fiddlehead_show::{
    ActivePreferences, CurrentScene, FramePacing, FrameTime, InputClaims, KeyFocus, Notices, Playback,
    SavingJobs, SceneRegistry, SceneStatus, ShowAction, ShowClock, ShowRng, UiRequest,
};

use self::focus::PanelFocus;
use crate::{Overlays, WebPage, style, web_page::BUTTON_CORNER};

const WIDTH: f32 = 306.0;
const MARGIN: f32 = 12.0;
/// The panel's width with its frame and the gap to the window's edge.
const FOOTPRINT: f32 = WIDTH + 46.0;
/// The share of an upright window's height that the panel takes, as a sheet along the bottom.
const SHEET_SHARE: f32 = 0.52;
const SLIDE_SECONDS: f32 = 0.25;

#[derive(SystemParam)]
pub struct Panel<'w> {
    registry: Res<'w, SceneRegistry>,
    playback: Res<'w, Playback>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    renderer: Res<'w, Renderer>,
    display_list: Res<'w, DisplayList>,
    preferences: Res<'w, ActivePreferences>,
    claims: Res<'w, InputClaims>,
    page: Option<Res<'w, WebPage>>,
    actions: MessageWriter<'w, ShowAction>,
    requests: MessageWriter<'w, UiRequest>,
    notices: ResMut<'w, Notices>,
    jobs: ResMut<'w, SavingJobs>,
    rng: ResMut<'w, ShowRng>,
}

pub fn show(
    mut contexts: EguiContexts,
    overlays: Res<Overlays>,
    current_scene: Res<CurrentScene>,
    frame: Res<FrameTime>,
    mut panel: Panel,
    mut view: ResMut<View>,
    mut pacing: ResMut<FramePacing>,
    mut openness: Local<f32>,
    mut focus: Local<PanelFocus>,
) -> Result {
    let context = contexts.ctx_mut()?;
    let screen = context.content_rect().size();
    let step = frame.animated.as_secs_f32() / SLIDE_SECONDS;
    let before = *openness;
    *openness = (before + if overlays.panel { step } else { -step }).clamp(0.0, 1.0);
    if *openness != before || *openness != f32::from(overlays.panel) {
        pacing.request_frame();
    }
    let shown = egui::emath::easing::cubic_out(*openness);
    let is_sheet = screen.x < 2.0 * FOOTPRINT && screen.y > screen.x;
    let window = context.viewport_rect();
    // From the panel's far edge to the window's, whatever a notch takes of that.
    let reach = egui::vec2(FOOTPRINT, screen.y * SHEET_SHARE) + (window.max - context.content_rect().max);
    let shares = shown * reach / window.size();
    // The figure moves aside, unless that would leave it no room.
    view.panel_share = if screen.x > 1.6 * FOOTPRINT && !is_sheet { shares.x.into() } else { 0.0 };
    let notch = shown * context.content_rect().left() / window.width();
    view.notch_share = f64::from(notch).min(view.panel_share);
    view.sheet_share = if is_sheet { shares.y.into() } else { 0.0 };
    focus.follow(context, panel.claims.focus == KeyFocus::Panel);
    let Some(active) = current_scene.active().filter(|_| shown > 0.0 && !overlays.gallery) else {
        return Ok(());
    };

    let card = style::card(context);
    let top = if panel.page.is_some() { BUTTON_CORNER / context.zoom_factor() } else { MARGIN };
    let (align, offset, outer) = if is_sheet {
        let size = egui::vec2(screen.x - MARGIN, screen.y * SHEET_SHARE - MARGIN / 2.0);
        (Align2::CENTER_BOTTOM, [0.0, reach.y * (1.0 - shown) - MARGIN / 2.0], size)
    } else {
        let size = egui::vec2((FOOTPRINT - MARGIN).min(screen.x - MARGIN), screen.y - top - MARGIN);
        (Align2::RIGHT_TOP, [reach.x * (1.0 - shown) - MARGIN, top], size)
    };
    let inner = (outer - card.total_margin().sum()).max(egui::Vec2::ZERO);
    egui::Area::new("panel".into()).anchor(align, offset).constrain(false).fade_in(false).show(
        context,
        |ui| {
            card.show(ui, |ui| {
                ui.set_width(inner.x);
                panel.heading(ui, active);
                let height = inner.y - ui.min_rect().height() - ui.spacing().item_spacing.y;
                let scroll = egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height);
                scroll.auto_shrink([false, !is_sheet]).show(ui, |ui| {
                    focus.start_at(&panel.gallery_button(ui));
                    panel.sections(ui, active);
                    focus.keep_in_view(ui);
                });
            });
        },
    );
    focus.mark(context);
    Ok(())
}

impl Panel<'_> {
    fn send_if(&mut self, is_wanted: bool, action: ShowAction) {
        if is_wanted {
            self.actions.write(action);
        }
    }
}
