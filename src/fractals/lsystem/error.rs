//! The limits on a system, and why one is refused.

pub const MAX_ORDER: u32 = 200;
pub const MAX_SEGMENTS: u64 = 1_100_000;
/// The most symbols that the turtle may visit, drawn or not.
pub const MAX_SYMBOLS: u64 = 40_000_000;
/// The most characters in the axiom and rules together.
pub const MAX_LENGTH: usize = 100_000;
/// The deepest that brackets may nest within one string.
pub const MAX_NESTING: usize = 256;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LSystemError {
    #[error(
        "{0:?} is not a rule; write one symbol, an equals sign and its replacement, such as F=F+G; G=F-G"
    )]
    NotARule(String),
    #[error("the axiom and rules have {0} characters, and the most is {MAX_LENGTH}")]
    TooLong(usize),
    #[error("brackets nest more than {MAX_NESTING} deep")]
    TooNested,
    #[error("it draws nothing at any order that fits; the axiom must lead to a drawing letter such as F")]
    NeverDraws,
    #[error("order {0} draws nothing; the lowest that does is {1}")]
    DrawsLater(u32, u32),
    #[error(
        "order {0} is too large (at most {MAX_SEGMENTS} segments and {MAX_SYMBOLS} symbols); the highest that fits is {1}"
    )]
    TooLarge(u32, u32),
    #[error("its lines have no length, or grow beyond all bounds; check the numbers after @")]
    NoExtent,
}
