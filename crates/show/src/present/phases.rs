//! How much of each picture shows, and where, at each point of a transition.

use fiddlehead_draw::{Appearance, layers::Iris};
use fiddlehead_formats::Transition;
use fiddlehead_maths::ease;

/// Layers blend in linear light, where an even fade would seem to linger and then drop.
const FADE_GAMMA: f64 = 1.6;

/// From 0 before `start` to 1 after `end`, as an opacity that seems to rise evenly.
fn rising(progress: f64, [start, end]: [f64; 2]) -> f32 {
    ease((progress - start) / (end - start)).powf(FADE_GAMMA) as f32
}

fn falling(progress: f64, [start, end]: [f64; 2]) -> f32 {
    rising(progress, [end, start])
}

/// How far the points or the line between two figures have come, and how much of them shows.
#[derive(Debug, Clone, Copy)]
pub struct InBetween {
    pub progress: f64,
    pub opacity: f32,
}

/// `presence` falls from 1 to 0.
pub fn outgoing(transition: Transition, presence: f64) -> Appearance {
    const DIVE_ZOOM: f64 = 4.0;

    let progress = 1.0 - presence;
    match transition {
        Transition::CrossFade => Appearance::faded(rising(presence, [0.0, 1.0])),
        Transition::Points => Appearance::faded(falling(progress, [0.02, 0.3])),
        Transition::Unbend => Appearance::faded(falling(progress, [0.0, 0.2])),
        Transition::Dive => Appearance {
            opacity: falling(progress, [0.3, 0.8]),
            scale: DIVE_ZOOM.powf(progress * (0.6 + 0.4 * progress)) as f32,
            iris: Some(Iris { hidden_at: dive_radius(progress), shown_at: dive_radius(progress) + DIVE_RIM }),
        },
    }
}

/// `progress` rises from 0 to 1.
pub fn incoming(transition: Transition, progress: f64) -> Appearance {
    match transition {
        _ if progress >= 1.0 => Appearance::faded(1.0),
        Transition::CrossFade => Appearance::faded(rising(progress, [0.0, 1.0])),
        Transition::Points => Appearance::faded(rising(progress, [0.68, 0.97])),
        Transition::Unbend => Appearance::faded(rising(progress, [0.8, 0.98])),
        Transition::Dive => Appearance {
            opacity: rising(progress, [0.05, 0.6]),
            scale: dive_scale(progress),
            iris: Some(Iris { shown_at: dive_radius(progress), hidden_at: dive_radius(progress) + DIVE_RIM }),
        },
    }
}

pub fn in_between(transition: Transition, progress: f64) -> InBetween {
    let ([start, end], appearing, vanishing) = match transition {
        Transition::Unbend => ([0.06, 0.92], [0.0, 0.12], [0.88, 1.0]),
        _ => ([0.08, 0.88], [0.0, 0.14], [0.8, 0.99]),
    };
    InBetween {
        progress: ((progress - start) / (end - start)).clamp(0.0, 1.0),
        opacity: rising(progress, appearing) * falling(progress, vanishing),
    }
}

/// The soft rim of the opening through which a dive passes, in short sides.
const DIVE_RIM: f32 = 0.22;
/// By this point of a dive, the new picture has its full size.
const DIVE_ARRIVAL: f64 = 0.72;

fn dive_scale(progress: f64) -> f32 {
    /// Any smaller, and the picture would shimmer.
    const FIRST_SCALE: f64 = 0.25;

    FIRST_SCALE.powf((1.0 - progress / DIVE_ARRIVAL).max(0.0).powi(2)) as f32
}

/// Of the opening, without its rim. It hides the edges of the new picture until those have left the stage.
fn dive_radius(progress: f64) -> f32 {
    /// Beyond the corners of the widest stage.
    const LAST_RADIUS: f64 = 5.0;

    let within_picture = 0.5 * dive_scale(progress) * ease(progress / (0.5 * DIVE_ARRIVAL)) as f32;
    let beyond = ((progress - 0.8 * DIVE_ARRIVAL) / (1.0 - 0.8 * DIVE_ARRIVAL)).max(0.0);
    within_picture - DIVE_RIM + (0.7 * beyond.powi(2) + LAST_RADIUS * beyond.powi(12)) as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_transition_leads_from_one_picture_to_the_other_by_small_steps() {
        for transition in [Transition::CrossFade, Transition::Points, Transition::Dive, Transition::Unbend] {
            let frames = (transition.seconds() * 60.0) as u32;
            let opacities: Vec<_> = (0..=frames)
                .map(|frame| f64::from(frame) / f64::from(frames))
                .map(|progress| {
                    [outgoing(transition, 1.0 - progress).opacity, incoming(transition, progress).opacity]
                })
                .collect();
            assert_eq!([opacities[0], opacities[frames as usize]], [[1.0, 0.0], [0.0, 1.0]]);
            let is_small = |[a, b]: &[[f32; 2]; 2]| (a[0] - b[0]).abs() < 0.04 && (a[1] - b[1]).abs() < 0.04;
            assert!(opacities.array_windows().all(is_small), "{transition:?}");
            assert_eq!([outgoing(transition, 1.0).scale, incoming(transition, 0.99).scale], [1.0; 2]);
        }
    }
}
