//! What a benchmark run found.

use std::fmt;

use bevy::{math::UVec2, render::renderer::RenderAdapterInfo};
use serde::Serialize;

/// The measurements of one frame, in milliseconds and bytes.
#[derive(Debug, Clone, Copy)]
pub struct FrameMeasurement {
    pub total: f64,
    pub cpu: f64,
    pub uploaded: usize,
    pub short_side: Option<u32>,
    pub samples: u64,
    pub is_diving: bool,
    pub is_close: bool,
}

/// What a run was made on.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Machine {
    pub adapter: String,
    pub driver: String,
    pub backend: &'static str,
    pub is_software: bool,
    pub host: &'static str,
    pub size: [u32; 2],
    pub cores: usize,
}

impl Machine {
    pub fn new(adapter: &RenderAdapterInfo, size: UVec2, host: &'static str) -> Self {
        Self {
            adapter: adapter.name.clone(),
            driver: format!("{} {}", adapter.driver, adapter.driver_info).trim().into(),
            backend: adapter.backend.to_str(),
            is_software: adapter.device_type == wgpu::DeviceType::Cpu,
            host,
            size: size.to_array(),
            cores: bevy::tasks::available_parallelism(),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { adapter, driver, backend, host, size: [width, height], cores, is_software } = self;
        let note = if *is_software { ", a software driver with no GPU" } else { "" };
        write!(f, "{adapter}{note}\ndriver: {driver}, on {backend}\n{cores} cores, {width}x{height}, {host}")
    }
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct BenchReport {
    #[serde(flatten)]
    pub machine: Machine,
    pub renderer: String,
    pub baseline_ms: f64,
    pub peak_resident_mb: Option<f64>,
    pub scenes: Vec<SceneReport>,
}

#[derive(Debug, Clone, Serialize)]
pub struct SceneReport {
    pub name: &'static str,
    /// Measured just before this scene; its ratios are to this.
    pub baseline_ms: f64,
    /// The baseline's own 95th percentile against its median: how noisy the machine was.
    pub noise_ratio: f64,
    pub median_ms: f64,
    pub median_ratio: f64,
    pub p95_ratio: f64,
    /// The median of the frames in a dive alone, if there were any.
    pub dive_ratio: Option<f64>,
    /// The same for the frames of a close shot.
    pub close_ratio: Option<f64>,
    /// The median frame of the transitions from this scene to another of its kind, and the slowest.
    pub transition_ratio: f64,
    pub change_ratio: f64,
    /// The median of the work that no GPU would take over: the app's own systems, with any painting
    /// on the CPU, and writing the GPU renderer's commands.
    pub cpu_ms: f64,
    pub cpu_p95_ms: f64,
    /// In the median frame, and in the worst.
    pub uploaded_bytes: f64,
    pub most_uploaded_bytes: f64,
    /// The lowest resolution drawn.
    #[serde(rename = "lines")]
    pub short_side: u32,
    /// In the frame that took the median time: marks, exact samples, and lookups of impostors.
    pub samples: u64,
}

#[derive(Debug, Default)]
pub struct TimedFrames {
    pub baseline: Vec<FrameMeasurement>,
    pub motion: Vec<FrameMeasurement>,
    pub change: Vec<FrameMeasurement>,
}

pub fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len().saturating_sub(1) as f64 * share).round() as usize).copied().unwrap_or(0.0)
}

impl BenchReport {
    pub fn add(&mut self, name: &'static str, TimedFrames { baseline, motion, change }: &TimedFrames) {
        let totals =
            |frames: &[FrameMeasurement], share| percentile(frames.iter().map(|frame| frame.total), share);
        let baseline_ms = totals(baseline, 0.5);
        let median_ms = totals(motion, 0.5);
        let median_ratio_of = |is_wanted: fn(&FrameMeasurement) -> bool| {
            let wanted: Vec<_> = motion.iter().copied().filter(is_wanted).collect();
            (!wanted.is_empty()).then(|| totals(&wanted, 0.5) / baseline_ms)
        };
        self.scenes.push(SceneReport {
            name,
            baseline_ms,
            noise_ratio: totals(baseline, 0.95) / baseline_ms,
            median_ms,
            median_ratio: median_ms / baseline_ms,
            p95_ratio: totals(motion, 0.95) / baseline_ms,
            dive_ratio: median_ratio_of(|frame| frame.is_diving),
            close_ratio: median_ratio_of(|frame| frame.is_close),
            transition_ratio: totals(change, 0.5) / baseline_ms,
            change_ratio: totals(change, 1.0) / baseline_ms,
            cpu_ms: percentile(motion.iter().map(|frame| frame.cpu), 0.5),
            cpu_p95_ms: percentile(motion.iter().map(|frame| frame.cpu), 0.95),
            uploaded_bytes: percentile(motion.iter().map(|frame| frame.uploaded as f64), 0.5),
            most_uploaded_bytes: percentile(motion.iter().map(|frame| frame.uploaded as f64), 1.0),
            short_side: motion.iter().chain(change).filter_map(|frame| frame.short_side).min().unwrap_or(0),
            samples: motion.iter().find(|frame| frame.total == median_ms).map_or(0, |frame| frame.samples),
        });
        self.baseline_ms = percentile(self.scenes.iter().map(|scene| scene.baseline_ms), 0.5);
    }
}

impl fmt::Display for BenchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { machine, renderer, baseline_ms, .. } = self;
        writeln!(f, "{machine}\nrenderer: {renderer}")?;
        writeln!(
            f,
            "baseline, a window-sized texture replaced every frame: {baseline_ms:.1} ms (timed again before each scene)\n"
        )?;
        writeln!(
            f,
            "scene      median ms  median    95th    dive   close  change   worst  CPU ms   95th  upload MB   most  lines    samples"
        )?;
        for scene in &self.scenes {
            let SceneReport {
                name, median_ms, median_ratio, p95_ratio, transition_ratio, change_ratio, ..
            } = scene;
            let [dive, close] = [scene.dive_ratio, scene.close_ratio]
                .map(|ratio| ratio.map_or_else(String::new, |ratio| format!("{ratio:.2}x")));
            write!(
                f,
                "{name:<10} {median_ms:>9.1} {median_ratio:>6.2}x {p95_ratio:>6.2}x {dive:>7} {close:>7} {transition_ratio:>6.2}x {change_ratio:>6.2}x"
            )?;
            let SceneReport { cpu_ms, cpu_p95_ms, short_side, samples, .. } = scene;
            let uploaded = scene.uploaded_bytes / 1e6;
            let most = scene.most_uploaded_bytes / 1e6;
            writeln!(
                f,
                " {cpu_ms:>7.1} {cpu_p95_ms:>6.1} {uploaded:>10.2} {most:>6.2} {short_side:>6} {samples:>10}"
            )?;
        }
        let noise = percentile(self.scenes.iter().map(|scene| scene.noise_ratio), 0.5);
        writeln!(f, "\nthe baseline's own 95th percentile: {noise:.2}x")?;
        self.peak_resident_mb.map_or(Ok(()), |peak| writeln!(f, "peak resident memory: {peak:.0} MB"))
    }
}
