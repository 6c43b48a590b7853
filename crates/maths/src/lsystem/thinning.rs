//! Makes a plant quicker to draw, with as little change to its look as can be.

use super::figure::{Run, TurtleFigure};
use crate::PathHash;

impl TurtleFigure {
    /// The same plant with about `count` runs at most, for a distant view. It keeps its main stems and a random part
    /// of its foliage, which is enlarged to cover what all of it did.
    pub fn thinned(&self, count: usize) -> Self {
        const STEM_SHARE: f64 = 0.35;
        const MAX_ENLARGEMENT: f32 = 2.4;
        /// A twig gains weight by its width too, so it grows by only this power of the enlargement.
        const TWIG_GROWTH: f32 = 0.7;

        if self.runs.len() <= count {
            return self.clone();
        }
        let stem_count = (STEM_SHARE * count as f64) as usize;
        let least_load = self.least_load(stem_count);
        let has_leaves = !self.polygons.is_empty();
        let is_foliage = |run: &Run| run.load <= least_load && (run.polygon.is_some() || !has_leaves);
        let share = ((count - stem_count) as f32
            / self.runs.iter().filter(|run| is_foliage(run)).count() as f32)
            .min(1.0);
        let enlargement = share.sqrt().recip().min(MAX_ENLARGEMENT);

        let mut polygons = self.polygons.clone();
        let kept = |(index, &run): (u64, &Run)| {
            if run.load > least_load {
                return Some(run);
            }
            let [base, tip] =
                (is_foliage(&run) && PathHash(0).child(index).fraction() < share).then_some(run.ends)?;
            let growth = if has_leaves { enlargement } else { enlargement.powf(TWIG_GROWTH) };
            // A leaf grows from its stalk, and a twig backward, so that the crown keeps its outline.
            let ends =
                if has_leaves { [base, base.lerp(tip, growth)] } else { [tip.lerp(base, growth), tip] };
            for corner in run.polygon.iter().flat_map(|&polygon| 0..self.polygons[polygon as usize].len()) {
                let corners = &mut polygons[run.polygon? as usize];
                corners[corner] = base.lerp(corners[corner], growth);
            }
            Some(Run { ends, ..run })
        };
        let runs = (0..).zip(&self.runs).filter_map(kept).collect();
        self.with_runs(runs, polygons)
    }

    /// The same plant with at most `count` runs: those that carry the most, so that none loses its parent.
    pub fn pruned(&self, count: usize) -> Self {
        let least_load = self.least_load(count);
        self.with_runs(
            self.runs.iter().filter(|run| run.load > least_load).copied().collect(),
            self.polygons.clone(),
        )
    }

    /// At most `count` runs carry more than this.
    fn least_load(&self, count: usize) -> f32 {
        let mut loads: Vec<_> = self.runs.iter().map(|run| run.load).collect();
        loads
            .len()
            .checked_sub(count + 1)
            .map_or(-1.0, |rank| *loads.select_nth_unstable_by(rank, f32::total_cmp).1)
    }

    fn with_runs(&self, runs: Vec<Run>, polygons: Vec<Box<[glam::Vec3]>>) -> Self {
        let length = |runs: &[Run]| runs.iter().map(|run| run.ends[0].distance(run.ends[1])).sum::<f32>();
        let kept_length = self.kept_length * (length(&runs) / length(&self.runs)).min(1.0);
        Self { kept_length, runs, polygons, grown_bounds: self.grown_bounds.clone(), ..*self }
    }
}
