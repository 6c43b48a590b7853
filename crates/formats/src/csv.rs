//! Tables of numbers.

use std::io::{self, Write};

/// Writes a header, and then the rows that `table` gives, with every digit that matters.
pub fn write(
    mut out: impl Write,
    columns: &[&str],
    table: impl FnOnce(&mut dyn FnMut(&[f64])),
) -> io::Result<()> {
    let mut outcome = writeln!(out, "{}", columns.join(","));
    table(&mut |row| {
        if outcome.is_ok() {
            outcome = write_row(&mut out, row);
        }
    });
    outcome
}

fn write_row(out: &mut impl Write, row: &[f64]) -> io::Result<()> {
    for (index, number) in row.iter().enumerate() {
        // Adding zero turns -0 into 0.
        write!(out, "{}{}", number + 0.0, if index + 1 == row.len() { '\n' } else { ',' })?;
    }
    Ok(())
}
