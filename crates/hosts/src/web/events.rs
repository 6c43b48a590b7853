//! What the page tells the show, as the messages that winit would have caused.

use bevy::{
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput, NativeKey, NativeKeyCode},
        mouse::{MouseButtonInput, MouseScrollUnit, MouseWheel},
        touch::TouchPhase,
    },
    prelude::*,
    reflect::{
        Typed,
        enums::{DynamicEnum, DynamicVariant},
    },
    window::{PrimaryWindow, WindowEvent, WindowResized, WindowScaleFactorChanged},
};
use fiddlehead_show::{ActivePreferences, InputClaims, Notices, SceneRegistry, Seed, ShowAction, open};
use fiddlehead_ui::{Clipboard, WebPage};
use serde::Deserialize;

use super::{canvas::CanvasSize, requests::ShownFragment};
use crate::live::opened::{self, ReadCause, ReadOutcome};

/// Positions are in logical pixels.
#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum PageEvent {
    Resize(CanvasSize),
    /// With the names that the W3C gives keys, which are Bevy's too.
    Key {
        code: String,
        key: String,
        is_down: bool,
        repeat: bool,
    },
    Mouse {
        phase: Phase,
        button: i16,
        x: f32,
        y: f32,
    },
    Wheel {
        x: f32,
        y: f32,
    },
    Touch {
        phase: Phase,
        id: i64,
        x: f32,
        y: f32,
    },
    Paste {
        text: String,
    },
    File {
        name: String,
    },
    Link {
        fragment: String,
    },
    Calm {
        is_calm: bool,
    },
    Panel,
    /// Another tab has changed the storage. It only causes a frame, in which the show looks for itself.
    Stored,
    Warning {
        text: String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Phase {
    Down,
    Move,
    Up,
    Cancel,
}

impl PageEvent {
    pub fn apply(self, world: &mut World) {
        let Ok(window) = world.query_filtered::<Entity, With<PrimaryWindow>>().single(world) else { return };
        match self {
            Self::Resize(size) => resize(world, window, size),
            Self::Key { code, key, is_down, repeat } => press(world, window, &code, &key, is_down, repeat),
            Self::Mouse { phase, button, x, y } => move_mouse(world, window, phase, button, Vec2::new(x, y)),
            Self::Wheel { x, y } => {
                world.write_message(MouseWheel {
                    unit: MouseScrollUnit::Pixel,
                    x,
                    y,
                    window,
                    phase: TouchPhase::Moved,
                });
            }
            Self::Touch { phase, id, x, y } => {
                let phase = match phase {
                    Phase::Down => TouchPhase::Started,
                    Phase::Move => TouchPhase::Moved,
                    Phase::Up => TouchPhase::Ended,
                    Phase::Cancel => TouchPhase::Canceled,
                };
                world.write_message(TouchInput {
                    phase,
                    position: Vec2::new(x, y),
                    window,
                    force: None,
                    id: id.cast_unsigned(),
                });
            }
            Self::Paste { text } if world.resource::<InputClaims>().keyboard => {
                world.resource_mut::<Clipboard>().pasted = text;
                for (key, is_down) in [("Control", true), ("v", true), ("v", false), ("Control", false)] {
                    press(
                        world,
                        window,
                        if key == "v" { "KeyV" } else { "ControlLeft" },
                        key,
                        is_down,
                        false,
                    );
                }
            }
            Self::Paste { text } => show_outcome(world, |registry| ReadOutcome {
                cause: ReadCause::Pasted,
                contents: open::pasted(text.as_bytes(), registry, Seed::random()),
            }),
            Self::File { name } => show_outcome(world, |registry| ReadOutcome {
                cause: ReadCause::Dropped,
                contents: open::file(name.as_ref(), registry, Seed::random()),
            }),
            Self::Link { fragment } => open_link(world, fragment.trim_start_matches('#')),
            Self::Calm { is_calm } => {
                world.resource_mut::<ActivePreferences>().values.calm = is_calm.then_some(true)
            }
            Self::Panel => _ = world.write_message(ShowAction::TogglePanel),
            Self::Stored => {}
            Self::Warning { text } => world.resource_mut::<Notices>().warn(text),
        }
    }
}

fn show_outcome(world: &mut World, read: impl FnOnce(&SceneRegistry) -> ReadOutcome) {
    let outcome = read(world.resource());
    _ = world.run_system_cached_with(opened::show, outcome);
}

/// A bad link gives a notice and the tour.
fn open_link(world: &mut World, fragment: &str) {
    let read = |world: &World, fragment| open::link(fragment, world.resource(), Seed::random());
    world.resource_mut::<Notices>().clear();
    let contents = read(world, fragment).or_else(|error| {
        world.resource_mut::<Notices>().warn(error);
        read(world, "")
    });
    world.insert_resource(ShownFragment::default());
    show_outcome(world, |_| ReadOutcome { cause: ReadCause::Followed, contents });
}

fn resize(world: &mut World, window: Entity, size: CanvasSize) {
    let resolution = size.resolution(*world.resource());
    world.resource_mut::<WebPage>().insets = size.insets;
    world.write_message(WindowScaleFactorChanged { window, scale_factor: resolution.scale_factor().into() });
    world.write_message(WindowResized { window, width: resolution.width(), height: resolution.height() });
    world.get_mut::<Window>(window).into_iter().for_each(|mut window| window.resolution = resolution.clone());
}

fn state(is_down: bool) -> ButtonState {
    if is_down { ButtonState::Pressed } else { ButtonState::Released }
}

/// The variant of this name that has no fields.
fn variant<T: Typed + FromReflect>(name: &str) -> Option<T> {
    T::type_info().as_enum().ok()?.variant(name)?.as_unit_variant().ok()?;
    T::from_reflect(&DynamicEnum::new(name, DynamicVariant::Unit))
}

fn press(world: &mut World, window: Entity, code: &str, key: &str, is_down: bool, repeat: bool) {
    let key_code = variant(code).unwrap_or(KeyCode::Unidentified(NativeKeyCode::Unidentified));
    let logical_key = match key {
        " " => Key::Space,
        _ if key.chars().count() == 1 => Key::Character(key.into()),
        _ => variant(key).unwrap_or(Key::Unidentified(NativeKey::Unidentified)),
    };
    world.write_message(KeyboardInput {
        key_code,
        logical_key,
        state: state(is_down),
        text: None,
        repeat,
        window,
    });
}

/// `bevy_egui` reads the mouse from `WindowEvent`, and the show from the window and its own messages.
fn move_mouse(world: &mut World, window: Entity, phase: Phase, button: i16, position: Vec2) {
    world
        .get_mut::<Window>(window)
        .into_iter()
        .for_each(|mut window| window.set_cursor_position(Some(position)));
    world.write_message(WindowEvent::CursorMoved(CursorMoved { window, position, delta: None }));
    if phase != Phase::Move {
        let button = match button {
            1 => MouseButton::Middle,
            2 => MouseButton::Right,
            _ => MouseButton::Left,
        };
        let input = MouseButtonInput { button, state: state(phase == Phase::Down), window };
        world.write_message(input);
        world.write_message(WindowEvent::MouseButtonInput(input));
    }
}
