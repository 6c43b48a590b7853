//! Keeps the path of a shot from frame to frame, and points the view along it.

use bevy::{math::DVec2, prelude::*};
use fiddlehead_draw::{View, camera::view::ShotCamera};
use fiddlehead_maths::{
    Bounds, PathHash,
    close_up::{CloseUp, Subject},
};
use rand::RngExt;

use crate::{ActiveScene, Motion, Shot};

/// What a path follows from. If any of it changes, the path is found again.
#[derive(Debug, Clone, Copy, PartialEq)]
struct PathInputs {
    generation: u64,
    stay: [f64; 2],
    size: UVec2,
}

#[derive(Resource, Default)]
pub(super) struct ShotState(Option<(PathInputs, Option<CloseUp>)>);

impl ShotState {
    /// `points_at` gives points of the figure at any show time.
    pub fn direct(
        &mut self,
        active: &ActiveScene,
        time: f64,
        view: &mut View,
        points_at: impl FnMut(f64) -> Vec<DVec2>,
    ) {
        let shot = Shot::of(&active.config.settings);
        if shot == Shot::Whole {
            return;
        }
        view.has_shot = true;
        let phase = shot.phase(active.timeline.shots_from, time);
        if phase.closeness == 0.0 || view.viewpoint != default() {
            return;
        }
        let inputs = PathInputs { generation: active.generation, stay: phase.stay, size: view.size };
        self.0.take_if(|(known, _)| *known != inputs);
        let (_, path) = self.0.get_or_insert_with(|| (inputs, find_path(active, shot, inputs, points_at)));
        let Some(path) = path else { return };
        let whole = view.dive_default_lens();
        let zoom = whole.size.y / path.height * phase.creep / whole.scale;
        view.follow_shot(toward(whole.center, path.center(phase.travelled), zoom, phase.closeness));
    }
}

fn find_path(
    active: &ActiveScene,
    shot: Shot,
    PathInputs { stay: [arrives, leaves], size, .. }: PathInputs,
    mut points_at: impl FnMut(f64) -> Vec<DVec2>,
) -> Option<CloseUp> {
    const CALM_DEPTH: f64 = 0.6;

    let aspect = f64::from(size.x) / f64::from(size.y);
    let hash = PathHash(active.config.seed.stream("shot").random()).child(arrives as u64);
    if shot == Shot::Low {
        let path = CloseUp::past_foot(Bounds::around(points_at(arrives)), aspect, hash);
        return Some(path).filter(|path| path.height.is_normal() && path.height > 0.0);
    }
    let figures = [0.0, 1.0, 2.0, 3.0].map(|third| points_at(arrives.lerp(leaves, third / 3.0)));
    let subject = if shot == Shot::Glide { Subject::Edge } else { Subject::Body };
    let depth = if active.config.settings.motion() == Motion::Calm { CALM_DEPTH } else { 1.0 };
    CloseUp::find(&figures, subject, aspect, depth, hash)
}

/// The camera on its way from the whole figure to a close view that has this zoom. One point of the stage stands
/// still meanwhile. A figure that is still smaller than the close view stays whole.
fn toward(whole: DVec2, close: DVec2, zoom: f64, closeness: f64) -> ShotCamera {
    /// How suddenly the camera stops drawing back from a growing figure.
    const SHARPNESS: f64 = 8.0;

    let outgrown = 1.0 / (1.0 + zoom.powf(-SHARPNESS));
    let full_zoom = (1.0 + zoom.powf(SHARPNESS)).powf(SHARPNESS.recip());
    let zoom = full_zoom.powf(closeness);
    let way = if full_zoom > 1.0 { (1.0 - zoom.recip()) / (1.0 - full_zoom.recip()) } else { 0.0 };
    ShotCamera { center: whole.lerp(close, way * outgrown), zoom, closeness: closeness * outgrown }
}
