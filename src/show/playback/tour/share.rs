//! Parts the tour's figures among shows that run side by side, so that no two show the same one.

use bevy::prelude::*;

/// This show is number `index` of `count`.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq)]
pub struct FigureShare {
    pub index: usize,
    pub count: usize,
}

impl Default for FigureShare {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FigureShare {
    /// This show's part of a list that all of them have. If the list is too short to go round, parts repeat.
    pub fn of<T>(self, all: Vec<T>) -> Vec<T> {
        let parts = self.count.min(all.len()).max(1);
        all.into_iter().skip(self.index % parts).step_by(parts).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everything_goes_to_one_show_and_no_show_is_left_with_nothing() {
        let parts = |all: &[u8]| [0, 1, 2].map(|index| FigureShare { index, count: 3 }.of(all.to_vec()));
        assert_eq!(parts(&[1, 2, 3, 4, 5]), [vec![1, 4], vec![2, 5], vec![3]]);
        assert_eq!(parts(&[1, 2]), [[1], [2], [1]]);
        assert_eq!(parts(&[]), [[0; 0]; 3]);
    }
}
