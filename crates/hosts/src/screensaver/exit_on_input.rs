//! Ends the screensaver on a key, a click or a real move of the pointer. A few keys may steer it instead.

use std::{collections::VecDeque, time::Duration};

use bevy::{
    input::{
        keyboard::{Key, KeyboardInput},
        mouse::{MouseButtonInput, MouseWheel},
    },
    prelude::*,
    window::{WindowCloseRequested, WindowCreated},
};
use fiddlehead_show::{
    ActivePreferences, FramePacing, SceneRegistry, ShowAction, ShowSystems, input::keys::steering_action,
};

/// A new window brings events that nobody caused, and the key that started us may still be down.
const GRACE_PERIOD: Duration = Duration::from_secs(1);
/// The pointer must travel this many pixels within a second, as in XScreenSaver.
const REAL_MOVE: f32 = 10.0;
const MOVE_PERIOD: Duration = Duration::from_secs(1);

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, end_on_input.in_set(ShowSystems::Tick));
}

#[derive(Default)]
struct InputWatch {
    ignore_until: Duration,
    /// The window that the pointer is in, and its last position.
    pointer: Option<(Entity, Vec2)>,
    /// When the current stretch of movement began, and where.
    movement: Option<(Duration, Vec2)>,
}

impl InputWatch {
    fn is_real_move(&mut self, moved: &CursorMoved, now: Duration) -> bool {
        let before = self
            .pointer
            .replace((moved.window, moved.position))
            .filter(|(window, _)| *window == moved.window);
        let Some((_, before)) = before.filter(|_| now >= self.ignore_until) else {
            self.movement = None;
            return false;
        };
        self.movement.take_if(|(began, _)| now - *began > MOVE_PERIOD);
        self.movement.get_or_insert((now, before)).1.distance(moved.position) >= REAL_MOVE
    }
}

fn end_on_input(
    time: Res<Time<Real>>,
    mut keys: MessageReader<KeyboardInput>,
    mut buttons: MessageReader<MouseButtonInput>,
    mut wheel: MessageReader<MouseWheel>,
    mut touches: MessageReader<TouchInput>,
    mut moves: MessageReader<CursorMoved>,
    mut created: MessageReader<WindowCreated>,
    mut closed: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
    (preferences, registry): (Res<ActivePreferences>, Res<SceneRegistry>),
    mut actions: MessageWriter<ShowAction>,
    mut pacing: ResMut<FramePacing>,
    mut steps: Local<VecDeque<ShowAction>>,
    mut watch: Local<InputWatch>,
) {
    let now = time.elapsed();
    if created.read().count() > 0 {
        watch.ignore_until = now + GRACE_PERIOD;
    }
    let mut steers = |key: &KeyboardInput| {
        let action = steering_action(key, &registry);
        // On most layouts, a star is typed with one of these.
        let is_taken = action.is_some() || matches!(key.logical_key, Key::Shift | Key::AltGraph);
        steps.extend(action);
        is_taken
    };
    let takes_keys = preferences.values.keys.unwrap_or(false);
    let presses = keys
        .read()
        .filter(|key| key.state.is_pressed() && !key.repeat && !(takes_keys && steers(key)))
        .count()
        + buttons.read().filter(|button| button.state.is_pressed()).count()
        + wheel.read().count()
        + touches.read().count();
    // One in a frame, so that a star goes to the figure that was showing.
    if let Some(step) = steps.pop_front() {
        actions.write(step);
        pacing.request_frame();
    }
    let real_moves = moves.read().filter(|moved| watch.is_real_move(moved, now)).count();
    if presses + real_moves > 0 && now >= watch.ignore_until || closed.read().count() > 0 {
        exit.write(AppExit::Success);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether any of these moves, each a time in tenths of a second and a position, is real.
    fn wakes(moves: impl IntoIterator<Item = (u64, f32)>) -> bool {
        let mut watch = InputWatch { ignore_until: GRACE_PERIOD, ..default() };
        moves.into_iter().any(|(tenths, x)| {
            let moved = CursorMoved { window: Entity::PLACEHOLDER, position: Vec2::new(x, 0.0), delta: None };
            watch.is_real_move(&moved, Duration::from_millis(100 * tenths))
        })
    }

    #[test]
    fn only_a_real_move_after_the_first_moments_wakes() {
        assert!(!wakes([(0, 0.0), (3, 500.0), (9, 0.0), (11, 2.0)]), "the first moments");
        assert!(!wakes([(50, 700.0)]), "a first sighting is no move");
        assert!(!wakes((0..600).map(|tenth| (tenth, (tenth % 2) as f32 * 4.0))), "jitter");
        assert!(!wakes((0..600).map(|tenth| (tenth, tenth as f32 * 0.5))), "a slow creep");
        assert!(wakes([(0, 0.0), (600, 40.0)]));
        assert!(wakes((20..30).map(|tenth| (tenth, tenth as f32 * 3.0))));
    }
}
