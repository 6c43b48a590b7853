//! What the adapter is told about a flame.

use std::sync::Arc;

use fiddlehead_maths::flame::{FlameShot, filter::Filter, genome::Estimator, grading::Grading, tone::Tone};

/// Even if all of these land in one pixel, they fill only half of its sums.
pub const MAX_JOB_SAMPLES: u64 = 1 << 23;

/// A flame in one pose, ready to be played.
pub struct FlameProgram {
    pub pipeline: wgpu::ComputePipeline,
    pub numbers: Vec<f32>,
    pub tables: Vec<f32>,
    pub map_count: u32,
    pub has_smooth_palette: bool,
    pub orbit_count: u32,
    pub shot: FlameShot,
}

pub struct FlameSamples {
    pub program: Arc<FlameProgram>,
    /// If the sums fade first, the share of them that is kept.
    pub kept: Option<f64>,
    /// The samples that the orbits have given before. At 0 they begin afresh.
    pub first: u64,
    pub count: u32,
}

/// How the sums become a picture.
pub struct FlameDevelopment {
    /// What a sample adds to its pixel's probability for each unit of area.
    pub density: f64,
    pub estimator: Estimator,
    pub filter: Filter,
    pub tone: Tone,
    pub faint_light: f64,
    pub grading: Grading,
}
