//! Lindenmayer systems: an axiom, rules applied in parallel, and a turtle that draws the result.
//!
//! ```text
//!                         ┌─► fractint ─┐
//!  text ─► source ─► system             ├─► strokes ─► figure
//!                         └─► book ─────┘
//! ```

pub mod book;
pub mod error;
pub mod figure;
pub mod fractint;
pub mod lineage;
pub mod notation;
pub mod options;
mod order_search;
pub mod source;
pub mod stroke;
pub mod system;
#[cfg(test)]
mod tests;
pub mod text;
mod thinning;

pub use self::{
    book::head::Head,
    figure::{GrowthStyle, TurtleFigure},
    fractint::rules::Rules,
    notation::{Notation, TextFeatures},
    options::Options,
    source::{
        Source,
        header::Header,
        rule_text::{Phase, RuleText},
    },
    stroke::{Stroke, Strokes, Width},
    system::Reading,
    text::{Field, Letter, Letters, Position},
};
