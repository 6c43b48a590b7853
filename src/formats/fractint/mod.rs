//! Fractint's `.ifs`, `.l` and `.map` files, as documented and as people really wrote them.

mod blocks;
pub mod ifs;
pub mod lsystem;
pub mod map;
#[cfg(test)]
pub(super) mod tests;

pub const MAX_ENTRIES: usize = 50_000;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ParseError {
    pub line: usize,
    pub cause: String,
}

impl ParseError {
    pub fn new(line: usize, cause: impl ToString) -> Self {
        Self { line, cause: cause.to_string() }
    }
}

/// One fractal of a file. A broken one does not spoil the others.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry<T> {
    pub name: String,
    pub line: usize,
    pub content: Result<T, ParseError>,
}
