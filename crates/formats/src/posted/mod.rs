//! What the readers of L-systems and of tables share, to find a figure in a text as people post it.
//!
//! ```text
//!  text ─► markup ─► lines and literals ─► a role for each part ─► plain lines ─► grammar
//!                                                   └─► notes
//! ```
//!
//! Only markup and comments are removed without a word. Every other part gets a role, and is then either passed on
//! to the grammar or quoted in a note.

pub mod literal;
pub mod markup;
pub mod notes;

/// How the text of an L-system or of a table is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
#[warn(missing_docs)]
pub enum TextReading {
    /// It may have prose, comments and markup, or be part of a program.
    #[default]
    Auto,
    /// It is taken as it stands, as recipes before version 5 took it.
    Literal,
}

#[warn(missing_docs)]
impl TextReading {
    /// The values of a setting, for `Choice`.
    pub const CHOICES: &[(&str, Self)] = &[("auto", Self::Auto), ("literal", Self::Literal)];
    /// The first version of recipes in which texts are read with `Auto`.
    pub const RECIPE_VERSION: u64 = 5;
}
