//! Regroups the slow spirals of a curve, so that a cut into small pieces has few of them.
//!
//! Near 0° and 90°, a chord can come back to its own state after barely shrinking. It then winds round a point
//! thousands of times, and sheds one tiny piece at each step. Any run of steps is a copy of the first run of that
//! length, so runs can be states too:
//!
//! ```text
//!  run 0 = what one step sheds        run k + 1 = run k, and run k again after 2ᵏ steps
//!  the spiral = the longest run, and the spiral again after it
//! ```

use glam::{DAffine3, DMat3, DVec3};

use crate::Branch;

/// A spiral is slow if one step keeps more than this share of the length.
const SLOW: f64 = 0.97;
/// Runs are doubled until they shrink the spiral by this much.
const SHRUNK: f64 = 0.7;
/// A spiral is followed for 2¹⁷ steps. If what is left is still larger than this share, that becomes a straight line.
const MAX_DOUBLINGS: u32 = 17;
const NEGLIGIBLE: f64 = 1e-3;

/// `states` are the branches of each state of a curve. The old states keep their numbers and their figures.
pub fn regroup(states: &mut Vec<Vec<Branch>>) {
    for state in 0..states.len() {
        let Some((mut step, shed)) = slow_step(states, state) else { continue };
        let is_followed = length(&step).powf(f64::from(MAX_DOUBLINGS).exp2()) < NEGLIGIBLE;
        let mut run = add_state(states, shed);
        for _ in 0..MAX_DOUBLINGS {
            if is_followed && length(&step) < SHRUNK {
                break;
            }
            run = add_state(states, vec![run, step.then(&run)]);
            step = step.then(&step);
        }
        if !is_followed {
            step = Branch { map: unturned(&step), state: states.len(), ..step };
            states.push(Branch::halves(step.state));
        }
        states[state] = vec![run, step];
    }
}

/// Whether any spiral takes so many steps that there is no end to its pieces, as within about 4° of 0° or 90°.
pub fn has_very_slow_one(states: &[Vec<Branch>]) -> bool {
    const VERY_SLOW: f64 = 0.997;

    (0..states.len()).filter_map(|state| slow_step(states, state)).any(|(step, _)| length(&step) > VERY_SLOW)
}

/// Of a branch's chord, against its parent's.
fn length(branch: &Branch) -> f64 {
    branch.map.x_axis.length()
}

/// If following the longest child leads slowly back to `start`: that step, and the branches that it sheds.
fn slow_step(states: &[Vec<Branch>], start: usize) -> Option<(Branch, Vec<Branch>)> {
    let mut step = Branch::whole(start);
    let mut shed = Vec::new();
    for _ in 0..states.len() {
        let branches = &states[step.state];
        let longest = branches.iter().position(|branch| length(branch) * length(&step) > SLOW)?;
        let others = branches.iter().enumerate().filter(|&(index, _)| index != longest);
        shed.extend(others.map(|(_, branch)| step.then(branch)));
        step = step.then(&branches[longest]);
        if step.state == start {
            return (!shed.is_empty()).then_some((step, shed));
        }
    }
    None
}

/// Makes a state of some branches, and returns the one branch that stands for them. Like a chord, the new state
/// lies round the origin and is about one unit across.
fn add_state(states: &mut Vec<Vec<Branch>>, branches: Vec<Branch>) -> Branch {
    let ends = |branch: &Branch| [-0.5, 0.5].map(|side| branch.map.translation + side * length(branch));
    let [low, high] = (branches.iter().map(ends))
        .fold([DVec3::MAX, DVec3::MIN], |[low, high], [own_low, own_high]| {
            [low.min(own_low), high.max(own_high)]
        });
    let share: f64 = branches.iter().map(|branch| branch.share).sum();
    let tone =
        branches.iter().map(|branch| f64::from(branch.tone) * branch.share / share).sum::<f64>() as f32;
    let map =
        DAffine3::from_mat3_translation(DMat3::IDENTITY * (high - low).max_element(), low.midpoint(high));
    let back = Branch { map: map.inverse(), tone: -tone, tone_scale: 1.0, share: share.recip(), state: 0 };
    states.push(branches.iter().map(|branch| back.then(branch)).collect());
    Branch { map, tone, tone_scale: 1.0, share, state: states.len() - 1 }
}

/// The map of a step that shrinks toward an end of the chord, without its turn. After thousands of steps, the
/// least change of an angle would spin the line.
fn unturned(step: &Branch) -> DAffine3 {
    let moved = |end: DVec3| step.map.transform_point3(end).distance(end);
    let end = if moved(DVec3::X / 2.0) < moved(DVec3::X / -2.0) { DVec3::X / 2.0 } else { DVec3::X / -2.0 };
    let kept = DVec3::new(1.0, 1.0, 0.0) * length(step);
    DAffine3::from_mat3_translation(DMat3::from_diagonal(kept), end * (1.0 - length(step)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Curve, Reverse, Splitting};

    /// The pieces of state 0 that are no larger than `size`.
    fn cut(states: &[Vec<Branch>], size: f64) -> Vec<Branch> {
        let mut open = vec![Branch::whole(0)];
        let mut pieces = Vec::new();
        while let Some(piece) = open.pop() {
            if length(&piece) <= size {
                pieces.push(piece);
            } else {
                open.extend(states[piece.state].iter().map(|child| piece.then(child)));
            }
        }
        pieces
    }

    fn states(degrees: &[f64]) -> [Vec<Vec<Branch>>; 2] {
        let curve = Curve::of(degrees, Reverse::None);
        let plain: Vec<_> = (0..2 * degrees.len()).map(|state| curve.branches(state)).collect();
        let mut regrouped = plain.clone();
        regroup(&mut regrouped);
        [plain, regrouped]
    }

    #[test]
    fn a_regrouped_spiral_has_its_mass_in_the_same_places_and_far_fewer_pieces() {
        for degrees in [&[2.0][..], &[45.0, 88.0], &[30.0, 2.0, 2.0]] {
            let [plain, regrouped] = states(degrees).map(|states| cut(&states, 0.02));
            let moments = |pieces: &[Branch]| -> DVec3 {
                let moment = |at: DVec3| DVec3::new(at.x, at.y, at.length_squared());
                pieces.iter().map(|piece| moment(piece.map.translation) * piece.share).sum()
            };
            assert!(moments(&plain).abs_diff_eq(moments(&regrouped), 0.01), "{degrees:?}");
            let [plain, regrouped] = states(degrees).map(|states| cut(&states, 0.2).len());
            assert!(regrouped * 3 < plain, "{degrees:?}: {regrouped} of {plain}");
        }
    }

    #[test]
    fn however_slow_a_spiral_is_it_keeps_its_mass_in_few_pieces() {
        for angle in [0.9, 0.5, 0.1, 1e-3, 1e-7, 89.5, 90.001] {
            let pieces = cut(&states(&[angle])[1], 0.1);
            let mass: f64 = pieces.iter().map(|piece| piece.share).sum();
            assert!(
                (mass - 1.0).abs() < 1e-6 && pieces.len() < 20_000,
                "{angle}: {mass} in {}",
                pieces.len()
            );
        }
    }
}
