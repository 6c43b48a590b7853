//! The limits on a system, and why one is refused.

use super::text::{Field, Letter, Position};

pub const MAX_ORDER: u32 = 200;
/// In the book's notation, the corners of polygons have the same limit.
pub const MAX_SEGMENTS: u64 = 1_100_000;
/// The most symbols that Fractint's turtle may visit, drawn or not.
pub const MAX_SYMBOLS: u64 = 40_000_000;
/// The most bytes in the axiom and rules together.
pub const MAX_LENGTH: usize = 100_000;
/// The deepest that brackets, or an expression, may nest within one string.
pub const MAX_NESTING: usize = 256;

/// The most modules, and values of parameters, in a word of the book's notation. Each takes 8 bytes.
pub const MAX_MODULES: usize = 4_000_000;
pub const MAX_VALUES: usize = 8_000_000;
pub const MAX_PARAMETERS: usize = 32;
/// The most modules written, rules tried and operations computed, in all the rewrites together.
pub const MAX_WORK: u64 = 100_000_000;
/// The deepest that branches may nest in the finished word.
pub const MAX_DEPTH: usize = 10_000;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LSystemError {
    #[error(
        "{0:?} is not a rule; write one symbol, an equals sign and its replacement, such as F=F+G; G=F-G"
    )]
    NotARule(String),
    #[error("it has no axiom and no rule; write a rule as in F → F+F--F+F")]
    Empty,
    #[error("{position}: {cause}")]
    Syntax { position: Position, cause: String },
    #[error("{0}: it divides by zero")]
    DividesByZero(Position),
    #[error("{0}: the result is too large, or no real number")]
    NotFinite(Position),
    #[error("{0} is only in the book's notation; set notation=book, with rules written in it")]
    NeedsBook(&'static str),
    #[error("the axiom and rules have {0} characters, and the most is {MAX_LENGTH}")]
    TooLong(usize),
    #[error("brackets nest more than {MAX_NESTING} deep")]
    TooNested,
    #[error("branches nest more than {MAX_DEPTH} deep; lower the order")]
    TooDeep,
    #[error("the braces of its polygons do not match; each {{ needs one }} after it")]
    UnmatchedBrace,
    #[error("it draws nothing at any order that fits; the axiom must lead to a drawing letter such as F")]
    NeverDraws,
    #[error("order {0} draws nothing; the lowest that does is {1}")]
    DrawsLater(u32, u32),
    #[error(
        "order {0} is too large (at most {MAX_SEGMENTS} segments and {MAX_SYMBOLS} symbols); the highest that fits is {1}"
    )]
    TooLarge(u32, u32),
    #[error(
        "order {0} is too large (at most {MAX_SEGMENTS} segments, {MAX_MODULES} modules, {MAX_VALUES} parameters and {MAX_WORK} operations); choose one below {1}"
    )]
    TooManyModules(u32, u32),
    #[error(
        "its lines have no length, or grow beyond all bounds; check the numbers that set a step's length"
    )]
    NoExtent,
}

impl LSystemError {
    pub fn at(letter: Letter, cause: impl ToString) -> Self {
        Self::Syntax { position: letter.position, cause: cause.to_string() }
    }

    pub fn not_a_rule(text: &str) -> Self {
        const QUOTED_LENGTH: usize = 40;
        Self::NotARule(text.chars().take(QUOTED_LENGTH).collect())
    }

    /// The text that it points into, if it points anywhere.
    pub fn field(&self) -> Option<Field> {
        match self {
            Self::Syntax { position, .. } | Self::DividesByZero(position) | Self::NotFinite(position) => {
                Some(position.field)
            }
            _ => None,
        }
    }
}
