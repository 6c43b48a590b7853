//! Fractint's `.ifs`, `.l` and `.map` files, as documented and as people really wrote them.

pub mod blocks;
pub mod ifs;
pub mod lsystem;
pub mod map;
use crate::ParseError;

#[cfg(test)]
pub(super) mod tests;

pub const MAX_ENTRIES: usize = 50_000;

/// One fractal of a file. A broken one does not spoil the others.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry<T> {
    pub name: String,
    pub line: usize,
    pub content: Result<T, ParseError>,
    /// The lines that were left out, and why it may have been misread.
    pub warnings: Vec<String>,
    /// Why only an approximation of it can be drawn.
    pub shortfall: Option<String>,
}

impl<T> Entry<T> {
    /// One that has no place in a file, or is all of one.
    pub fn alone(name: String, content: Result<T, ParseError>) -> Self {
        Self { name, line: 1, content, warnings: Vec::new(), shortfall: None }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Entry<U> {
        let Self { name, line, content, warnings, shortfall } = self;
        Entry { name, line, content: content.map(change), warnings, shortfall }
    }
}
