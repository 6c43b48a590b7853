//! A pattern as text: its rows from the top, with 1 for a cell that stays.

use fiddlehead::{SettingControl, SettingKind, carpet::Pattern};

const FORM: &str = "3 to 5 rows of as many digits, such as 111/101/111";

#[derive(Debug)]
pub struct Mask;

impl Mask {
    pub fn write(pattern: Pattern) -> String {
        let mut rows = vec![vec!['0'; pattern.grid() as usize]; pattern.grid() as usize];
        pattern.kept().for_each(|cell| rows[cell.y as usize][cell.x as usize] = '1');
        rows.into_iter().rev().map(String::from_iter).collect::<Vec<_>>().join("/")
    }
}

impl SettingKind for Mask {
    type Value = Pattern;

    fn parse(&self, text: &str) -> Result<Pattern, String> {
        let rows: Vec<_> = text.split('/').rev().map(|row| row.trim().as_bytes()).collect();
        let is_row = |row: &&[u8]| row.len() == rows.len() && row.iter().all(|digit| b"01".contains(digit));
        if !(3..=5).contains(&rows.len()) || !rows.iter().all(is_row) {
            return Err(format!("expected {FORM}, where 1 keeps a cell and 0 cuts it out"));
        }
        Pattern::new(rows.len() as u32, |cell| rows[cell.y as usize][cell.x as usize] == b'1')
            .ok_or_else(|| "keep at least two cells, and cut out at least one".into())
    }

    fn control(&self) -> SettingControl {
        SettingControl::Text(FORM)
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::UVec2;

    use super::*;

    #[test]
    fn the_first_row_is_the_top_and_a_mask_that_makes_no_carpet_is_refused() {
        assert_eq!(Mask.parse("111/101/111"), Ok(Pattern::SIERPINSKI));
        assert_eq!(Vec::from_iter(Mask.parse("110/111/111").unwrap().removed()), [UVec2::new(2, 2)]);
        assert_eq!(Mask::write(Mask.parse("110/011/111").unwrap()), "110/011/111");
        for text in ["", "11/10", "111/10/111", "111/1x1/111", "111/111/111", "000/010/000"] {
            assert!(Mask.parse(text).is_err(), "{text}");
        }
    }
}
