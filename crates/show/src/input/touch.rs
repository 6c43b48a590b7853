//! Fingers: a swipe changes the scene, a pinch zooms, and a drag pans or orbits.
//!
//! One finger that sets off sideways on a figure that is not zoomed in swipes. Time plays no part, so a slow frame
//! cannot turn one gesture into another.

use std::collections::BTreeMap;

use bevy::{input::touch::TouchPhase, math::DVec2, prelude::*, window::PrimaryWindow};

use super::camera_control::CameraControl;
use crate::{InputClaims, InputOptions, ShowAction, ShowSystems};

/// In logical pixels: how far a tap may stray, and how far a swipe has to go.
const TAP_SLOP: f64 = 10.0;
const SWIPE_LENGTH: f64 = 50.0;
/// Up to this zoom the whole figure counts as in view. A pinch that ends below it returns to the plain view.
const WHOLE_ZOOM: f64 = 1.05;

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        follow_fingers.run_if(|options: Res<InputOptions>| options.pointer).in_set(ShowSystems::Input),
    );
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Gesture {
    /// No finger is down, or the UI has them.
    #[default]
    None,
    /// With where the finger landed.
    Undecided(DVec2),
    Swipe(DVec2),
    /// With the zoom before it.
    Steering(f64),
}

/// In stage pixels, by id.
#[derive(Default, Deref, DerefMut)]
struct Fingers(BTreeMap<u64, DVec2>);

impl Fingers {
    fn middle(&self) -> DVec2 {
        self.values().sum::<DVec2>() / self.len() as f64
    }

    /// At least 1, so that one finger zooms by a factor of 1.
    fn spread(&self) -> f64 {
        self.values().map(|finger| finger.distance(self.middle())).sum::<f64>().max(1.0)
    }
}

fn follow_fingers(
    window: Single<&Window, With<PrimaryWindow>>,
    claims: Res<InputClaims>,
    mut touches: MessageReader<TouchInput>,
    mut actions: MessageWriter<ShowAction>,
    mut camera: CameraControl,
    mut fingers: Local<Fingers>,
    mut gesture: Local<Gesture>,
) {
    let scale = f64::from(window.scale_factor());
    for touch in touches.read() {
        let at = camera.on_stage(touch.position * window.scale_factor());
        let zoom = camera.view.zoom_to_come();
        let steering = if claims.pointer { Gesture::None } else { Gesture::Steering(zoom) };
        match touch.phase {
            TouchPhase::Started => {
                *gesture = match *gesture {
                    _ if claims.touch => Gesture::None,
                    _ if fingers.is_empty() => Gesture::Undecided(at),
                    Gesture::Undecided(_) | Gesture::Swipe(_) => steering,
                    other => other,
                };
                fingers.insert(touch.id, at);
            }
            TouchPhase::Moved if fingers.contains_key(&touch.id) => {
                if let Gesture::Undecided(start) = *gesture {
                    let moved = (at - start).abs() / scale;
                    if moved.length() < TAP_SLOP {
                        continue;
                    }
                    let is_swipe = moved.x > moved.y && zoom <= WHOLE_ZOOM && !claims.swipes;
                    *gesture = if is_swipe { Gesture::Swipe(start) } else { steering };
                }
                let (middle, spread) = (fingers.middle(), fingers.spread());
                fingers.insert(touch.id, at);
                if matches!(*gesture, Gesture::Steering(_)) {
                    camera.steer(fingers.middle() - middle, fingers.spread() / spread, fingers.middle());
                }
            }
            TouchPhase::Moved => {}
            TouchPhase::Ended | TouchPhase::Canceled => {
                fingers.remove(&touch.id);
                if !fingers.is_empty() {
                    continue;
                }
                let action = match std::mem::take(&mut *gesture) {
                    Gesture::Swipe(start) if (at.x - start.x).abs() > SWIPE_LENGTH * scale => {
                        if at.x < start.x { ShowAction::NextScene } else { ShowAction::PreviousScene }
                    }
                    Gesture::Steering(before) if zoom < before.min(WHOLE_ZOOM) => ShowAction::ResetView,
                    _ => continue,
                };
                actions.write_batch((touch.phase == TouchPhase::Ended).then_some(action));
            }
        }
    }
}
