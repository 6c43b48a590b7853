//! Ranks monsters by the measure of interest and by how unlike the others they are.

use fiddlehead::{
    Curve, ease,
    maths::{Interest, Splitting, families::flat_interest, interest::WORTH_SHOWING},
};

/// Whether one child takes so much of each segment that the curve, or one end of it, is a line that winds inward.
pub fn is_spiral(curve: &Curve) -> bool {
    /// That of splits at 30°.
    const LEAST_ENTROPY: f64 = 0.56;
    /// After this many splits, no piece may still have more than this share of the curve.
    const LEVELS: u32 = 8;
    const MAX_SHARE: f64 = 0.09;

    curve.entropy() < LEAST_ENTROPY
        || curve.vertices(LEVELS).array_windows().any(|[start, end]| start.distance_squared(*end) > MAX_SHARE)
}

/// What has been measured of a monster.
#[derive(Debug, Clone, Copy)]
pub struct Contender {
    pub interest: Interest,
    /// From 0 to 1.
    worth: f64,
}

impl Contender {
    pub fn new(curve: &Curve) -> Self {
        /// What a dull figure is worth beside a rich one, so that being different can still save it.
        const BASE_WORTH: f64 = 0.1;
        /// A curve whose splits have less entropy is little more than one line that winds inward.
        const RICH_ENTROPY: f64 = 0.4;

        let interest = flat_interest(curve);
        let merit = (interest.score() / WORTH_SHOWING).min(1.0) * ease(curve.entropy() / RICH_ENTROPY);
        Self { interest, worth: BASE_WORTH + (1.0 - BASE_WORTH) * merit }
    }
}

/// The indices of the contenders, best first. Each is worth less the more it looks like one that ranks above it.
/// The first is judged against all the others.
pub fn rank_with_novelty(contenders: &[Contender]) -> Vec<usize> {
    /// Outlines that differ by this much count as wholly new.
    const NOVEL_DIFFERENCE: f64 = 0.55;

    let mut left: Vec<_> = (0..contenders.len()).collect();
    let mut ranked = Vec::<usize>::new();
    let fitness = |index: usize, ranked: &[usize]| {
        let Contender { interest, worth } = contenders[index];
        if ranked.is_empty() {
            return worth
                * worth
                * contenders.iter().map(|other| interest.difference(other.interest)).sum::<f64>();
        }
        let differences = ranked.iter().map(|&above| interest.difference(contenders[above].interest));
        worth * differences.fold(NOVEL_DIFFERENCE, f64::min).powi(2)
    };
    while let Some(best) =
        (0..left.len()).max_by(|&a, &b| fitness(left[a], &ranked).total_cmp(&fitness(left[b], &ranked)))
    {
        ranked.push(left.remove(best));
    }
    ranked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twins_and_plain_spirals_rank_below_figures_that_are_different() {
        let contenders = ["12", "45", "12", "-12", "30,-30,-60,60", "3"]
            .map(|angles| Contender::new(&Curve::new(&angles.parse().unwrap())));
        let ranked = rank_with_novelty(&contenders);
        assert!(ranked[..2].contains(&1) && ranked[..2].contains(&4), "{ranked:?}");
        assert!(ranked[4..].iter().all(|index| [0, 2, 3].contains(index)), "{ranked:?}");
    }
}
