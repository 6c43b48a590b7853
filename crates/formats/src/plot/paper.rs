//! The sheet that a plot is drawn on.

use std::{ops::RangeInclusive, str::FromStr};

use glam::{DVec2, Vec2Swizzles};

const NAMED: [(&str, DVec2); 5] = [
    ("a5", DVec2::new(148.0, 210.0)),
    ("a4", DVec2::new(210.0, 297.0)),
    ("a3", DVec2::new(297.0, 420.0)),
    ("a2", DVec2::new(420.0, 594.0)),
    ("letter", DVec2::new(215.9, 279.4)),
];
const SIDE_RANGE: RangeInclusive<f64> = 20.0..=2_000.0;

/// All lengths are in millimetres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Paper {
    pub size: DVec2,
    /// A sheet that is known only by its name may lie either way.
    can_turn: bool,
}

impl Paper {
    /// The size inside the margins.
    pub fn room(self) -> DVec2 {
        const MARGIN: f64 = 15.0;
        const MAX_MARGIN_SHARE: f64 = 0.1;

        self.size - 2.0 * MARGIN.min(MAX_MARGIN_SHARE * self.size.min_element())
    }

    /// The same sheet, turned if that makes a figure of this size clearly larger.
    pub fn turned_for(self, figure: DVec2) -> Self {
        const MIN_GAIN: f64 = 1.02;

        let turned = Self { size: self.size.yx(), ..self };
        let scale = |paper: Self| (paper.room() / figure).min_element();
        if self.can_turn && scale(turned) > MIN_GAIN * scale(self) { turned } else { self }
    }
}

impl FromStr for Paper {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        if let Some(&(_, size)) = NAMED.iter().find(|(name, _)| *name == text) {
            return Ok(Self { size, can_turn: true });
        }
        let side = |text: &str| {
            text.trim().trim_end_matches("mm").trim().parse().ok().filter(|side| SIDE_RANGE.contains(side))
        };
        let sides = text.split_once(['x', '×']).filter(|_| text.ends_with("mm"));
        let size = sides.and_then(|(width, height)| Some(DVec2::new(side(width)?, side(height)?)));
        size.map(|size| Self { size, can_turn: false }).ok_or_else(|| {
            format!(
                "expected {}, or a size such as 300x200mm, with sides from {} to {}",
                NAMED.map(|(name, _)| name).join(", "),
                SIDE_RANGE.start(),
                SIDE_RANGE.end()
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_named_sheet_turns_for_a_wide_figure() {
        let size = |text: &str| text.parse::<Paper>().unwrap().turned_for(DVec2::new(2.0, 1.0)).size;
        assert_eq!(size(" A4"), DVec2::new(297.0, 210.0));
        assert!(size("letter").abs_diff_eq(DVec2::new(11.0, 8.5) * 25.4, 1e-9));
        assert_eq!(size("100.5mm × 200 MM"), DVec2::new(100.5, 200.0));
    }

    #[test]
    fn a_size_needs_its_unit_and_sides_within_the_limits() {
        for text in ["300x200", "30x20cm", "19x100mm", "2001x100mm", "nanx100mm", "100,5x100mm", "mm", ""] {
            assert!(text.parse::<Paper>().unwrap_err().contains("300x200mm"), "{text}");
        }
    }
}
