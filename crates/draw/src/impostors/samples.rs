//! Samples of each state of a system, from which its impostors are painted.

use std::sync::OnceLock;

use bevy::math::{Mat3A, Vec3A, Vec4, Vec4Swizzles};

use super::system::{MAX_SPLITS, Part, System, TooCostly};
use crate::rounding::rough_log2;

/// The radius in pixels of a part that one sample may stand for.
const GRAIN: f32 = 0.5;
/// Each list of a state is √2 times as fine as the one before.
const LISTS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    /// The place, and then the tone.
    pub at: Vec4,
    pub mass: f32,
}

type List = Result<Box<[Sample]>, TooCostly>;

/// Lists that are made when they are first needed. A large part is cut until its own parts fit one.
pub struct SampleLists(Vec<[OnceLock<List>; LISTS]>);

impl SampleLists {
    pub fn new(system: &System) -> Self {
        Self(vec![[const { OnceLock::new() }; LISTS]; system.states.len()])
    }

    /// Fills `samples` with those of a part whose map gives pixels in x and y.
    pub fn sample(&self, system: &System, part: Part, samples: &mut Vec<Sample>) -> Result<(), TooCostly> {
        // Samples run out only where parts lie many deep, and there coarser ones still leave no gaps.
        self.sample_at(GRAIN, system, part, samples)
            .or_else(|_| self.sample_at(3.0 * GRAIN, system, part, samples))
    }

    fn sample_at(
        &self,
        grain: f32,
        system: &System,
        part: Part,
        samples: &mut Vec<Sample>,
    ) -> Result<(), TooCostly> {
        const MAX_SAMPLES: usize = 250_000;

        samples.clear();
        let mut outcome = Ok(());
        system.descend(part, &mut { MAX_SPLITS }, |part| {
            let grains = part.stretch() * system.states[part.state].radius / grain;
            let level = (rough_log2(grains * grains) + 1.0) as usize;
            if outcome.is_err() || level >= LISTS {
                return outcome.is_ok();
            }
            outcome = self.list(system, part.state, level).and_then(|list| {
                samples.extend(list.iter().map(placing(part)));
                if samples.len() > MAX_SAMPLES { Err(TooCostly) } else { Ok(()) }
            });
            false
        })?;
        outcome
    }

    fn list(&self, system: &System, state: usize, level: usize) -> Result<&[Sample], TooCostly> {
        let grain = || system.states[state].radius * 0.5f32.powf(level as f32 / 2.0);
        self.0[state][level]
            .get_or_init(|| list_samples(system, state, grain()))
            .as_deref()
            .map_err(|&error| error)
    }
}

#[inline]
fn placing(part: &Part) -> impl Fn(&Sample) -> Sample {
    let Mat3A { x_axis, y_axis, z_axis } = part.map.matrix3;
    let [x_axis, y_axis, z_axis] = [x_axis, y_axis, z_axis].map(|axis| axis.extend(0.0));
    let tone_axis = Vec4::W * part.tone_scale;
    let origin = part.map.translation.extend(part.tone);
    let mass = part.mass;
    move |&Sample { at, mass: share }| Sample {
        at: origin + x_axis * at.xxxx() + y_axis * at.yyyy() + z_axis * at.zzzz() + tone_axis * at,
        mass: mass * share,
    }
}

/// One sample for each part of this radius. An uneven split leaves many far smaller parts, which are merged
/// with their neighbours on the path.
fn list_samples(system: &System, state: usize, grain: f32) -> List {
    const INTERLEAVED: usize = 7;

    let mut samples: Vec<Sample> = Vec::new();
    let mut last_radius = f32::INFINITY;
    system.descend(Part::whole(state), &mut { MAX_SPLITS }, |part| {
        let radius = part.stretch() * system.states[part.state].radius;
        if radius > grain {
            return true;
        }
        let at = part.map.translation.extend(part.tone);
        let distance = samples.last().map_or(0.0, |last| Vec3A::from_vec4(last.at - at).length());
        let merged_radius = (distance + radius + last_radius) / 2.0;
        match samples.last_mut() {
            Some(last) if merged_radius <= grain => {
                last.mass += part.mass;
                last.at = last.at.lerp(at, part.mass / last.mass.max(f32::MIN_POSITIVE));
                last_radius = merged_radius.max(last_radius).max(radius);
            }
            _ => {
                samples.push(Sample { at, mass: part.mass });
                last_radius = radius;
            }
        }
        false
    })?;
    // Adding to a texel is slow while the last addition to it is under way, so neighbours are kept apart.
    Ok((0..INTERLEAVED).flat_map(|first| samples.iter().skip(first).step_by(INTERLEAVED)).copied().collect())
}
