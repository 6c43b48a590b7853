//! The bar along the bottom, which appears when the pointer moves: the buttons of a player, and a track to wind along.

use std::time::Duration;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, Rect, Sense, Ui},
};
use fiddlehead_draw::View;
use fiddlehead_show::{
    ActiveScene, CurrentScene, FramePacing, FrameTime, SceneChanged, SceneStatus, ShelfId, Shelves,
    ShowAction, ShowClock, ShowingSource, ShownRule,
};

use crate::{Icon, Overlays, WebPage, fading::Fading, rule::RuleState, style, widgets::IconButton};

const SHOWN_SECONDS: f64 = 3.0;
const FADE_SECONDS: f64 = 0.25;
const MARGIN: f32 = 12.0;
const PADDING: egui::Margin = egui::Margin::symmetric(8, 4);
const MAX_WIDTH: f32 = 1100.0;
/// A narrower bar has its track above its buttons.
const ONE_ROW_WIDTH: f32 = 600.0;

#[derive(Resource, Default)]
pub struct TimeBar {
    fading: Fading,
    /// The latest time of this visit so far. A figure may live on past its planned end.
    latest_time: f64,
    pub is_held: bool,
    pub opacity: f32,
}

#[derive(SystemParam)]
pub struct BarSources<'w, 's> {
    current_scene: Res<'w, CurrentScene>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    view: Res<'w, View>,
    overlays: ResMut<'w, Overlays>,
    rule: Res<'w, ShownRule>,
    rule_state: Res<'w, RuleState>,
    shelves: Res<'w, Shelves>,
    showing: ShowingSource<'w, 's>,
    page: Option<Res<'w, WebPage>>,
}

pub fn show(
    mut contexts: EguiContexts,
    mut sources: BarSources,
    mut bar: ResMut<TimeBar>,
    mut actions: ParamSet<(MessageReader<ShowAction>, MessageWriter<ShowAction>)>,
    mut changes: MessageReader<SceneChanged>,
    (frame, time): (Res<FrameTime>, Res<Time<Real>>),
    mut pacing: ResMut<FramePacing>,
) -> Result {
    /// A window that opens under the pointer hears of it as a move.
    const OPENING: Duration = Duration::from_millis(1500);

    let context = contexts.ctx_mut()?;
    let Some(active) = sources.current_scene.active() else { return Ok(()) };
    let has_moved = context.input(|input| {
        let is_move = |event: &egui::Event| matches!(event, egui::Event::PointerMoved(_));
        input.pointer.any_pressed() || time.elapsed() > OPENING && input.events.iter().any(is_move)
    });
    let is_wound = actions.p0().read().filter(|action| matches!(action, ShowAction::Wind(_))).count() > 0;
    bar.fading.age(&frame);
    if sources.rule_state.is_dragged() {
        bar.fading.release();
    } else if has_moved || is_wound {
        bar.fading.hold_for(SHOWN_SECONDS);
    }
    let screen = context.content_rect();
    let is_covered =
        sources.overlays.gallery || sources.status.hides_caption || sources.view.sheet_share > 0.0;
    if is_covered || screen.size().min_elem() < style::SMALLEST_SIDE {
        bar.fading = default();
    }
    if changes.read().count() > 0 {
        bar.latest_time = 0.0;
    }
    let is_touch = sources.page.as_ref().is_some_and(|page| page.is_touch);
    let side = if is_touch { 44.0 } else { 36.0 };
    let room = style::room(context, &sources.view).width();
    let width = (room - 2.0 * MARGIN).min(MAX_WIDTH) - PADDING.sum().x;
    sources.overlays.bar_height =
        MARGIN + PADDING.sum().y + if width < ONE_ROW_WIDTH { 2.0 * side } else { side };
    bar.opacity = bar.fading.opacity(FADE_SECONDS, &frame, &mut pacing);
    bar.is_held = false;
    if bar.opacity == 0.0 {
        return Ok(());
    }

    let mut row = BarRow { sources: &sources, active, bar: &mut bar, side, asked: Vec::new() };
    let area = egui::Area::new("time bar".into())
        .anchor(Align2::CENTER_BOTTOM, [(room - screen.width()) / 2.0, -MARGIN]);
    let shown = area.fade_in(false).constrain(false).show(context, |ui| {
        ui.set_opacity(row.bar.opacity);
        style::card(context).inner_margin(PADDING).show(ui, |ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
            row.contents(ui, width);
        });
    });
    actions.p1().write_batch(row.asked);
    if shown.response.contains_pointer() || bar.is_held {
        bar.fading.hold_for(SHOWN_SECONDS);
    }
    Ok(())
}

struct BarRow<'a, 'w, 's> {
    sources: &'a BarSources<'w, 's>,
    active: &'a ActiveScene,
    bar: &'a mut TimeBar,
    /// Of a button.
    side: f32,
    asked: Vec<ShowAction>,
}

impl BarRow<'_, '_, '_> {
    fn contents(&mut self, ui: &mut Ui, width: f32) {
        let BarSources { clock, overlays, rule, shelves, showing, .. } = self.sources;
        let (toggle, toggling) = if clock.is_paused || clock.is_held() {
            (Icon::Play, "Play (Space)")
        } else {
            (Icon::Pause, "Pause (Space)")
        };
        let stars = &shelves[ShelfId::Stars];
        let showing = showing.foremost().filter(|_| stars.is_read());
        let star =
            if showing.is_some_and(|showing| showing.is_on(stars)) { Icon::FullStar } else { Icon::Star };
        let left = [
            (IconButton::new(Icon::Previous, "Previous (Left)"), ShowAction::PreviousScene),
            (IconButton::new(toggle, toggling), ShowAction::TogglePause),
            (IconButton::new(Icon::Next, "Next (Right)"), ShowAction::NextScene),
        ];
        let right = [
            (IconButton::new(star, "Star this picture (*)"), ShowAction::ToggleStar),
            (IconButton::new(Icon::Rule, "Show the rule (I)").lit(rule.is_wanted), ShowAction::ToggleRule),
            (IconButton::new(Icon::Gallery, "Gallery (Enter)"), ShowAction::ToggleGallery),
            (IconButton::new(Icon::Settings, "Settings (Tab)").lit(overlays.panel), ShowAction::TogglePanel),
        ];
        let between = width - (left.len() + right.len()) as f32 * self.side;
        if width < ONE_ROW_WIDTH {
            self.track(ui, width);
        }
        ui.horizontal(|ui| {
            self.buttons(ui, left);
            if width < ONE_ROW_WIDTH {
                ui.add_space(between.max(0.0))
            } else {
                self.track(ui, between)
            }
            self.buttons(ui, right);
        });
    }

    fn buttons(&mut self, ui: &mut Ui, buttons: impl IntoIterator<Item = (IconButton, ShowAction)>) {
        for (button, action) in buttons {
            self.asked.extend(ui.add(button.large(self.side)).clicked().then_some(action));
        }
    }

    /// The show time at the track's right end.
    fn length(&mut self) -> f64 {
        const SHORTEST: f64 = 0.1;

        let (timeline, view) = (self.active.timeline, &self.sources.view);
        if !timeline.keeps_moving && !view.has_shot && view.viewpoint.dive.is_none() {
            return timeline.finished.max(SHORTEST);
        }
        self.bar.latest_time = self.bar.latest_time.max(self.sources.clock.seconds());
        self.active.end(view.viewpoint).max(self.bar.latest_time).max(SHORTEST)
    }

    fn track(&mut self, ui: &mut Ui, width: f32) {
        const INSET: f32 = 16.0;
        const THICKNESS: f32 = 4.0;
        /// A press this near to a mark goes to its step.
        const SNAP: f32 = 5.0;

        let (area, response) =
            ui.allocate_exact_size(egui::vec2(width, self.side), Sense::CLICK | Sense::DRAG);
        let line = Rect::from_center_size(area.center(), egui::vec2(width - 2.0 * INSET, THICKNESS));
        let length = self.length();
        let x_of = |time: f64| egui::lerp(line.x_range(), (time / length).clamp(0.0, 1.0) as f32);
        let time_at = |x: f32| length * f64::from(egui::remap_clamp(x, line.x_range(), 0.0..=1.0));
        let steps = self.active.steps.iter().filter(|step| step.time <= length);
        let step_near = |x: f32| {
            let distance = |time: f64| (x_of(time) - x).abs();
            steps
                .clone()
                .filter(|step| distance(step.time) <= SNAP)
                .min_by(|a, b| distance(a.time).total_cmp(&distance(b.time)))
        };

        let mut now = self.sources.clock.seconds();
        let held_at = response.interact_pointer_pos();
        if let Some(at) = held_at {
            let has_moved = ui.input(|input| input.pointer.is_decidedly_dragging());
            let wanted = step_near(at.x).filter(|_| !has_moved).map_or(time_at(at.x), |step| step.time);
            self.asked.extend(((wanted - now).abs() > 1e-6).then_some(ShowAction::Seek(wanted)));
            (now, self.bar.is_held) = (wanted, true);
        }

        let (visuals, painter) = (ui.visuals(), ui.painter());
        painter.rect_filled(line, THICKNESS / 2.0, visuals.widgets.hovered.bg_fill);
        painter.rect_filled(line.with_max_x(x_of(now)), THICKNESS / 2.0, visuals.hyperlink_color);
        let mut last_x = f32::NEG_INFINITY;
        // Marks that would run together are left out.
        for step in steps
            .clone()
            .filter(|step| x_of(step.time) - std::mem::replace(&mut last_x, x_of(step.time)) >= 3.0)
        {
            let colour = if step.time <= now { visuals.text_color() } else { visuals.weak_text_color() };
            let mark =
                Rect::from_center_size(egui::pos2(x_of(step.time), line.center().y), egui::vec2(1.5, 10.0));
            painter.rect_filled(mark, 0.75, colour.gamma_multiply(0.8));
        }
        let pointed_at = held_at.or(response.hover_pos());
        let radius = if pointed_at.is_some() { 8.0 } else { 6.5 };
        painter.circle_filled(egui::pos2(x_of(now), line.center().y), radius, visuals.strong_text_color());

        if let Some(at) = pointed_at {
            let seconds = time_at(at.x) as u64;
            let text = step_near(at.x)
                .map_or_else(|| format!("{}:{:02}", seconds / 60, seconds % 60), |step| step.name.clone());
            let above = egui::pos2(line.x_range().clamp(at.x), area.top() - 22.0);
            let layer = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
            style::tag(&layer, visuals, above, text);
        }
    }
}
