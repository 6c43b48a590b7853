//! The order of the columns, where no header gives it.
#![warn(missing_docs)]

use super::{PLANE_ROW, weights::SUM_TOLERANCE};

/// The order of the six coefficients in the rows of a table in the plane.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum ColumnOrder {
    /// `a b c d e f`, with a warning if `ShiftInRows` is likelier.
    #[default]
    Auto,
    /// `a b c d e f`: the matrix by rows, and then the shift.
    ShiftLast,
    /// `a b e c d f`: each row of the matrix, followed by its part of the shift.
    ShiftInRows,
    /// `a c b d e f`: the matrix by columns, as in SVG, and then the shift.
    ByColumns,
    /// `p a b c d e f`: the weight, and then the usual order.
    WeightFirst,
}

impl ColumnOrder {
    /// The values of a setting, for `Choice`.
    pub const CHOICES: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("abcdef", Self::ShiftLast),
        ("abecdf", Self::ShiftInRows),
        ("acbdef", Self::ByColumns),
        ("pabcdef", Self::WeightFirst),
    ];

    /// `a b c d e f` from a row in this order.
    fn coefficients(self, row: &[f64]) -> [f64; 6] {
        let columns = match self {
            Self::Auto | Self::ShiftLast | Self::WeightFirst => [0, 1, 2, 3, 4, 5],
            Self::ShiftInRows => [0, 1, 3, 4, 2, 5],
            Self::ByColumns => [0, 2, 1, 3, 4, 5],
        };
        columns.map(|column| row[column])
    }

    /// Puts rows into the usual order, and returns a warning if they may have been meant in another.
    pub(super) fn arrange(self, rows: &mut [Vec<f64>]) -> Option<String> {
        /// Published maps may stretch a little.
        const MAX_STRETCH: f64 = 1.05;
        /// The other order is likelier if its maps are this much rounder, or keep this many times the area.
        const ROUNDER_BY: f64 = 0.2;
        const AREA_FACTOR: f64 = 3.0;

        if rows.iter().any(|row| row.len() > PLANE_ROW) {
            return (!matches!(self, Self::Auto | Self::ShiftLast))
                .then(|| "columns has no effect on maps in space".into());
        }
        let are_weights = |column: usize| {
            let weights = || rows.iter().map(|row| row[column]);
            rows.iter().all(|row| row.len() == PLANE_ROW)
                && weights().all(|weight| weight > 0.0)
                && (weights().sum::<f64>() - 1.0).abs() < SUM_TOLERANCE
        };
        let starts_with_weights = are_weights(0) && !are_weights(PLANE_ROW - 1);
        let [usual, other] = [Self::ShiftLast, Self::ShiftInRows].map(|order| Measures::of(rows, order));
        let is_flat = AREA_FACTOR * usual.area < other.area;
        let margin = if usual.stretch > MAX_STRETCH { 0.0 } else { ROUNDER_BY };
        let is_other_likelier =
            other.stretch < MAX_STRETCH && (is_flat || other.roundness > usual.roundness + margin);
        let is_weight_first = starts_with_weights
            && (usual.stretch > MAX_STRETCH || rows.iter().any(|row| row[PLANE_ROW - 1] <= 0.0));
        for row in rows {
            if self == Self::WeightFirst && row.len() == PLANE_ROW {
                row.rotate_left(1);
            }
            let coefficients = self.coefficients(row);
            row[..coefficients.len()].copy_from_slice(&coefficients);
        }
        if self == Self::Auto && is_weight_first {
            return Some(
                "the first column adds up to 1 and the last does not, so try columns=pabcdef".into(),
            );
        }
        (self == Self::Auto && is_other_likelier).then(|| {
            let fault = if is_flat { "gives a nearly flat figure" } else { "distorts the maps" };
format!("the columns are read as a b c d e f, which {fault}; they are likelier to be a b e c d f, so try columns=abecdf")
        })
    }
}

struct Measures {
    /// The sum of the determinants' sizes, which is near 1 for a figure that has an area.
    area: f64,
    /// The most that any map lengthens a line.
    stretch: f64,
    /// The mean ratio of the axes that a circle gets. It is 1 for maps that keep shapes, as most published ones do.
    roundness: f64,
}

impl Measures {
    fn of(rows: &[Vec<f64>], order: ColumnOrder) -> Self {
        let mut all = Self { area: 0.0, stretch: 0.0, roundness: 0.0 };
        for [a, b, c, d, ..] in rows.iter().map(|row| order.coefficients(row)) {
            let area = (a * d - b * c).abs();
            let stretch = f64::midpoint((a + d).hypot(b - c), (a - d).hypot(b + c));
            all.area += area;
            all.stretch = all.stretch.max(stretch);
            all.roundness += area / stretch.powi(2).max(f64::MIN_POSITIVE) / rows.len() as f64;
        }
        all
    }
}
