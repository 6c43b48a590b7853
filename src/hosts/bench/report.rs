//! What a benchmark run found.

use std::fmt;

use serde::Serialize;

/// The measurements of one frame, in milliseconds and bytes.
#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub total: f64,
    pub cpu: f64,
    pub uploaded: usize,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Report {
    pub adapter: String,
    pub is_software: bool,
    pub host: &'static str,
    pub size: [u32; 2],
    pub cores: usize,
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
    /// The slowest frame of the cross-fade from this scene to a fresh one.
    pub change_ratio: f64,
    /// The median time in the app's own systems, painting included.
    pub cpu_ms: f64,
    pub uploaded_bytes: f64,
}

#[derive(Debug, Default)]
pub struct Timed {
    pub baseline: Vec<Frame>,
    pub motion: Vec<Frame>,
    pub change: Vec<Frame>,
}

fn percentile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len().saturating_sub(1) as f64 * share).round() as usize).copied().unwrap_or(0.0)
}

impl Report {
    pub fn add(&mut self, name: &'static str, Timed { baseline, motion, change }: &Timed) {
        let totals = |frames: &[Frame], share| percentile(frames.iter().map(|frame| frame.total), share);
        let baseline_ms = totals(baseline, 0.5);
        self.scenes.push(SceneReport {
            name,
            baseline_ms,
            noise_ratio: totals(baseline, 0.95) / baseline_ms,
            median_ms: totals(motion, 0.5),
            median_ratio: totals(motion, 0.5) / baseline_ms,
            p95_ratio: totals(motion, 0.95) / baseline_ms,
            change_ratio: totals(change, 1.0) / baseline_ms,
            cpu_ms: percentile(motion.iter().map(|frame| frame.cpu), 0.5),
            uploaded_bytes: percentile(motion.iter().map(|frame| frame.uploaded as f64), 0.5),
        });
        self.baseline_ms = percentile(self.scenes.iter().map(|scene| scene.baseline_ms), 0.5);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { adapter, host, size: [width, height], cores, baseline_ms, .. } = self;
        let note = if self.is_software { ", a software driver with no GPU" } else { "" };
        writeln!(f, "{adapter}{note}\n{cores} cores, {width}x{height}, {host}")?;
        writeln!(
            f,
            "baseline, a window-sized texture replaced every frame: {baseline_ms:.1} ms (timed again before each scene)\n"
        )?;
        writeln!(f, "scene       median ms   median     95th   change   CPU ms   upload MB")?;
        for SceneReport {
            name,
            median_ms,
            median_ratio,
            p95_ratio,
            change_ratio,
            cpu_ms,
            uploaded_bytes,
            ..
        } in &self.scenes
        {
            let uploaded = uploaded_bytes / 1e6;
            writeln!(
                f,
                "{name:<11} {median_ms:>9.1} {median_ratio:>7.2}x {p95_ratio:>7.2}x {change_ratio:>7.2}x {cpu_ms:>8.1} {uploaded:>11.2}"
            )?;
        }
        let noise = percentile(self.scenes.iter().map(|scene| scene.noise_ratio), 0.5);
        writeln!(f, "\nthe baseline's own 95th percentile: {noise:.2}x")?;
        self.peak_resident_mb.map_or(Ok(()), |peak| writeln!(f, "peak resident memory: {peak:.0} MB"))
    }
}
