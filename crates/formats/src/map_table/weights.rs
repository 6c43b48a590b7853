//! Turns the last column of a table into probabilities.
#![warn(missing_docs)]

/// Printed weights are rounded, so a sum this near to 1 is taken for 1.
pub(super) const SUM_TOLERANCE: f64 = 0.05;

/// How the weights of a table are read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// Weights that rise to 1 or to 100 are running sums. Others are scaled to add up to 1, unless they nearly do.
    Auto,
    /// As in Fractint: a step takes the first map whose running sum reaches a random number below 1, or else the
    /// last. Only weights that would leave nothing but the first map are scaled.
    Fractint,
}

impl Weights {
    /// Makes them probabilities, and returns a warning if they may have been meant otherwise.
    pub(super) fn settle(self, weights: &mut [&mut f64]) -> Option<String> {
        let given: Vec<f64> = weights.iter().map(|weight| **weight).collect();
        let sum: f64 = given.iter().sum();
        let mut scale_to_one = |shares: &[f64]| {
            let total: f64 = shares.iter().map(|share| share.max(0.0)).sum();
            weights.iter_mut().zip(shares).for_each(|(weight, share)| **weight = share.max(0.0) / total);
            None
        };
        let leaves_only_the_first = given.first().is_some_and(|&first| first >= 1.0);
        let is_changeable = self == Self::Auto || leaves_only_the_first;
        match first_never_picked(&given) {
            _ if are_running_sums(&given) && is_changeable => {
                let before = std::iter::once(&0.0).chain(&given);
                scale_to_one(&given.iter().zip(before).map(|(sum, before)| sum - before).collect::<Vec<_>>())
            }
            _ if are_running_sums(&given) => Some(
                "the weights rise to 1 like running sums, but Fractint adds them up; weights=auto reads them as sums".into(),
            ),
            Some(_) if is_changeable => scale_to_one(&given),
            Some(index) => Some(format!(
                "the weights add up to {sum:.2}, so in Fractint map {} is never picked; weights=auto scales them",
                index + 1
            )),
            None if (sum - 1.0).abs() <= SUM_TOLERANCE || self != Self::Auto => None,
            None if given.iter().any(|&weight| weight > 0.0) => scale_to_one(&given),
            None => Some(format!(
                "the weights add up to {sum:.2}, so the last map gets whatever the others leave of 1"
            )),
        }
    }
}

fn are_running_sums(weights: &[f64]) -> bool {
    let rises = weights.array_windows().all(|[before, after]| before < after);
    rises && matches!(weights, [first, _, .., 1.0 | 100.0] | [first, 1.0] if *first > 0.0)
}

/// The first map that has a weight, though those before it already add up to 1.
fn first_never_picked(weights: &[f64]) -> Option<usize> {
    /// The chaos game picks with 16 bits.
    const ALMOST_ONE: f64 = 1.0 - 0.5 / 65_536.0;

    let mut sum = 0.0;
    let mut highest = 0f64;
    weights.iter().position(|&weight| {
        highest = highest.max(sum);
        sum += weight;
        weight > 0.0 && highest >= ALMOST_ONE
    })
}
