//! Turns the mouse, fingers and keys into drags and clicks on the rule.

use std::time::Duration;

use bevy::{
    ecs::system::SystemParam,
    input::{keyboard::Key, touch::TouchPhase},
    math::DVec2,
    prelude::*,
    window::WindowEvent,
};
use bevy_egui::{EguiContexts, egui};
use fiddlehead_draw::View;
use fiddlehead_show::{
    FocusedKey, FramePacing, FrameTime, InputClaims, InputOptions, KeyFocus, Playback, RuleEdit,
    SceneChanged, ShowAction, UiRequest, rule::RuleHandle,
};

use super::{RuleState, layout::Grip};

/// In egui's points: how far from a handle a press may be, and how far a click may stray.
const MOUSE_REACH: f64 = 16.0;
const FINGER_REACH: f64 = 26.0;
const CLICK_SLOP: f64 = 10.0;
/// A handle stays put until the pointer has gone this far, so that a click changes nothing.
const DRAG_SLOP: f64 = 3.0;
/// The arrow keys' drag ends this long after the last of them.
const KEY_DRAG_TIME: Duration = Duration::from_millis(900);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pointer {
    Mouse,
    Finger(u64),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Holder {
    Pointer(Pointer),
    /// With the time that is left.
    Keys(Duration),
    /// The drag ends once its last move has been made.
    Nobody,
}

pub(super) struct Drag {
    pub part: usize,
    handle: RuleHandle,
    holder: Holder,
    /// In stage pixels: where it began, and how far it has come.
    start: DVec2,
    moved: DVec2,
    /// What `moved` was at the last edit, and that edit.
    applied: Option<(DVec2, Option<RuleEdit>)>,
}

#[derive(SystemParam)]
pub(super) struct RuleControl<'w> {
    state: ResMut<'w, RuleState>,
    view: ResMut<'w, View>,
    playback: ResMut<'w, Playback>,
    requests: MessageWriter<'w, UiRequest>,
}

impl RuleControl<'_> {
    fn grab(&mut self, grip: Grip, holder: Holder, start: DVec2) {
        let part = self.state.layout.as_ref().map(|layout| &layout.rule.parts[grip.part]);
        let Some(handle) = part.zip(grip.handle).map(|(part, index)| part.handles[index].clone()) else {
            return;
        };
        self.state.drag =
            Some(Drag { part: grip.part, handle, holder, start, moved: DVec2::ZERO, applied: None });
        self.view.hold_framing();
        self.playback.history.begin_gesture();
    }

    fn click(&mut self, part: usize) {
        let click = self.state.layout.as_ref().and_then(|layout| layout.rule.parts.get(part)?.click.clone());
        self.state.limit = click.clone().and_then(Result::err);
        self.playback.history.end_gesture();
        self.requests.write_batch(click.and_then(Result::ok).map(UiRequest::EditRule));
    }

    fn drag_of(&mut self, pointer: Pointer) -> Option<&mut Drag> {
        self.state.drag.as_mut().filter(|drag| drag.holder == Holder::Pointer(pointer))
    }

    /// Returns whether the rule keeps the press from the camera.
    fn press(&mut self, pointer: Pointer, at: DVec2) -> bool {
        (self.state.limit, self.playback.refused_rule) = (None, None);
        let Some(layout) = &self.state.layout else { return false };
        let reach = if pointer == Pointer::Mouse { MOUSE_REACH } else { FINGER_REACH };
        let is_on_cell = layout.part_at(at).is_some_and(|part| layout.rule.parts[part].click.is_some());
        match layout.handle_near(at, reach) {
            Some(grip) => self.grab(grip, Holder::Pointer(pointer), at),
            // Fingers can still pinch and swipe over cells.
            None => return is_on_cell && pointer == Pointer::Mouse,
        }
        true
    }

    fn release(&mut self, pointer: Pointer, pressed_at: Option<DVec2>, at: DVec2) {
        if let Some(drag) = self.drag_of(pointer) {
            (drag.moved, drag.holder) = (at - drag.start, Holder::Nobody);
            // The figure is left undimmed, to be looked at, until the pointer moves again.
            self.state.pointer = None;
            return;
        }
        let Some(layout) = &self.state.layout else { return };
        if pressed_at.is_some_and(|start| start.distance(at) <= CLICK_SLOP * layout.unit) {
            let part = layout.part_at(at).filter(|&part| layout.rule.parts[part].click.is_some());
            self.state.pointer = part.is_none().then_some(at);
            part.into_iter().for_each(|part| self.click(part));
        }
    }
}

#[derive(Default)]
pub(super) struct PointerMemory {
    /// In logical pixels.
    mouse: Vec2,
    /// A press that may yet be a click, in stage pixels.
    press: Option<(Pointer, DVec2)>,
}

/// It reads the events in their order, so that a press counts where it was made, however slow the frames are.
pub(super) fn follow_pointer(
    mut contexts: EguiContexts,
    options: Res<InputOptions>,
    mut window_events: MessageReader<WindowEvent>,
    mut touches: MessageReader<TouchInput>,
    mut claims: ResMut<InputClaims>,
    mut control: RuleControl,
    mut memory: Local<PointerMemory>,
) {
    let of_mouse = |event: &WindowEvent| match event {
        WindowEvent::CursorMoved(moved) => Some((TouchPhase::Moved, Some(moved.position))),
        WindowEvent::CursorLeft(_) => Some((TouchPhase::Canceled, None)),
        WindowEvent::MouseButtonInput(input) if input.button == MouseButton::Left => {
            Some((if input.state.is_pressed() { TouchPhase::Started } else { TouchPhase::Ended }, None))
        }
        _ => None,
    };
    let of_mouse =
        window_events.read().filter_map(of_mouse).map(|(phase, position)| (Pointer::Mouse, phase, position));
    let of_fingers =
        touches.read().map(|touch| (Pointer::Finger(touch.id), touch.phase, Some(touch.position)));
    for (pointer, phase, position) in of_mouse.chain(of_fingers) {
        let position = position.unwrap_or(memory.mouse);
        if pointer == Pointer::Mouse {
            memory.mouse = position;
        }
        let Some(layout) = control.state.layout.as_ref().filter(|_| options.pointer) else { continue };
        let at =
            (position.as_dvec2() * control.view.pixel_ratio - layout.lens.size / 2.0) * DVec2::new(1.0, -1.0);
        let layer = contexts.ctx_mut().ok().and_then(|context| context.layer_id_at(layout.in_egui(at)));
        let is_free = layer.is_none_or(|layer| layer.order == egui::Order::Background);
        match phase {
            TouchPhase::Started if is_free => {
                let is_taken = control.press(pointer, at);
                claims.pointer = is_taken;
                claims.touch |= is_taken;
                memory.press = Some((pointer, at));
            }
            TouchPhase::Started => memory.press = None,
            TouchPhase::Moved => match control.drag_of(pointer) {
                Some(drag) => drag.moved = at - drag.start,
                None if pointer == Pointer::Mouse => control.state.pointer = is_free.then_some(at),
                None => {}
            },
            TouchPhase::Canceled if pointer == Pointer::Mouse => control.state.pointer = None,
            TouchPhase::Ended | TouchPhase::Canceled => {
                let press =
                    memory.press.take().filter(|press| press.0 == pointer && phase == TouchPhase::Ended);
                control.release(pointer, press.map(|press| press.1), at);
            }
        }
    }
}

pub(super) fn follow_keys(mut keys: MessageReader<FocusedKey>, mut control: RuleControl) {
    /// In egui's points.
    const STEP: f64 = 6.0;
    const LONG_STEP: f64 = 30.0;

    for FocusedKey { key, has_shift, .. } in keys.read().filter(|key| key.focus == KeyFocus::Rule) {
        let state = &mut *control.state;
        let Some(layout) = state.layout.as_ref().filter(|layout| layout.key_stops() > 0) else { continue };
        let (grip, stops) = (layout.grips.get(state.key_grip).copied(), layout.key_stops());
        let way = match key {
            Key::ArrowLeft => DVec2::NEG_X,
            Key::ArrowRight => DVec2::X,
            Key::ArrowUp => DVec2::Y,
            Key::ArrowDown => DVec2::NEG_Y,
            Key::Tab => {
                state.key_grip = (state.key_grip + if *has_shift { stops - 1 } else { 1 }) % stops;
                state.limit = None;
                state.drag.iter_mut().for_each(|drag| drag.holder = Holder::Nobody);
                continue;
            }
            Key::Space | Key::Enter => {
                grip.into_iter().for_each(|grip| control.click(grip.part));
                continue;
            }
            _ => continue,
        };
        match grip {
            Some(grip) if grip.handle.is_some() => {
                let step = way * layout.unit * if *has_shift { LONG_STEP } else { STEP };
                if !state.drag.as_ref().is_some_and(|drag| matches!(drag.holder, Holder::Keys(_))) {
                    control.grab(grip, Holder::Nobody, grip.at);
                }
                if let Some(drag) = &mut control.state.drag {
                    (drag.moved, drag.holder) = (drag.moved + step, Holder::Keys(KEY_DRAG_TIME));
                }
            }
            Some(grip) => {
                let offset = |index: &usize| layout.grips[*index].at - grip.at;
                let ahead =
                    (0..layout.grips.len()).filter(|index| offset(index).normalize_or_zero().dot(way) > 0.8);
                let nearest = ahead.min_by(|a, b| offset(a).length().total_cmp(&offset(b).length()));
                state.key_grip = nearest.unwrap_or(state.key_grip);
            }
            None => state.key_grip = (state.key_grip + if way.x > way.y { 1 } else { stops - 1 }) % stops,
        }
    }
}

/// Edits the rule once for all that a frame's moves come to.
pub(super) fn continue_drag(
    frame: Res<FrameTime>,
    mut changes: MessageReader<SceneChanged>,
    mut actions: MessageReader<ShowAction>,
    mut control: RuleControl,
    mut pacing: ResMut<FramePacing>,
) {
    let RuleControl { state, view, requests, .. } = &mut control;
    let state = &mut **state;
    let is_undoing =
        actions.read().filter(|action| matches!(action, ShowAction::Undo | ShowAction::Redo)).count() > 0;
    if changes.read().count() > 0 || is_undoing || state.layout.is_none() {
        state.limit = None;
        if is_undoing && state.layout.is_some() {
            view.hold_framing();
        }
        if state.drag.take().is_some() || is_undoing {
            view.release_framing();
        }
    }
    let (Some(drag), Some(layout)) = (&mut state.drag, &state.layout) else { return };
    let is_due = drag
        .applied
        .as_ref()
        .map_or(drag.moved.length() > DRAG_SLOP * layout.unit, |last| last.0 != drag.moved);
    if is_due {
        let (edit, limit) = drag.handle.toward(drag.handle.at + drag.moved / layout.lens.scale);
        let last = drag.applied.replace((drag.moved, edit.clone())).and_then(|last| last.1);
        requests.write_batch(edit.filter(|edit| Some(edit) != last.as_ref()).map(UiRequest::EditRule));
        state.limit = limit;
    }
    match &mut drag.holder {
        Holder::Keys(left) if !left.is_zero() => {
            *left = left.saturating_sub(frame.animated);
            pacing.request_frame();
        }
        Holder::Keys(_) | Holder::Nobody => {
            state.drag = None;
            view.release_framing();
        }
        Holder::Pointer(_) => {}
    }
}
