//! A system in either notation: which one it is in, what to warn of, and its figure.

use glam::DVec3;

use super::{
    book::{BookSystem, symbols::BookCommand},
    error::{LSystemError, MAX_LENGTH},
    figure::TurtleFigure,
    fractint::{FractintSystem, rules::Rules},
    notation::{Notation, TextFeatures},
    options::Options,
    source::Source,
    stroke::Strokes,
    text::Letters,
};
use crate::PathHash;

/// The two readings are compared at the highest order that has no more symbols than this.
const COMPARED_SYMBOLS: usize = 20_000;

#[derive(Debug, Clone)]
pub enum Reading {
    Fractint(FractintSystem),
    Book(Box<BookSystem>),
}

#[derive(Debug, Clone)]
pub struct LSystem {
    pub reading: Reading,
    /// With the axiom and the drawing letters that were assumed, where there were none.
    pub options: Options,
    /// Reasons for which the picture may not be the one that was meant. Each is one line.
    pub warnings: Vec<String>,
    /// It was read in Fractint's notation, though the book's works too and draws another figure.
    pub is_ambiguous: bool,
}

/// A system at one order.
pub struct Grown {
    pub order: u32,
    pub figure: TurtleFigure,
    /// The lines that the figure stands for.
    pub segments: u64,
}

impl LSystem {
    /// With no `notation`, takes the book's if the text needs it, and otherwise Fractint's.
    pub fn read(source: &Source, options: Options, notation: Option<Notation>) -> Result<Self, LSystemError> {
        if let Some(axiom) = options.axiom.as_ref().filter(|axiom| axiom.len() > MAX_LENGTH) {
            return Err(LSystemError::TooLong(axiom.len()));
        }
        let features = TextFeatures::new(source, &options);
        let book = || Self::of_book(source, &options);
        let fractint = || Self::of_fractint(source, &options);
        let mut system = match notation {
            Some(Notation::Book) => book()?,
            None if features.needs_book() => book()?,
            Some(Notation::Fractint) => {
                let mut system = fractint()?;
                if features.has_numbers_of_the_book() {
                    system.warnings.push(
                        "Fractint's notation ignores parameters and weights; notation=book reads them".into(),
                    );
                }
                system
            }
            None => match fractint() {
                Ok(mut system) => {
                    system.is_ambiguous = system.differs_from_book(source);
                    if system.is_ambiguous {
                        let difference =
                            features.difference(system.options.draw.as_deref().unwrap_or_default());
                        system.warnings.push(format!("read in Fractint's notation, where {difference}; notation=book draws the other figure"));
                    }
                    system.warnings.extend(features.unmatched_bracket());
                    system
                }
                Err(error) => book().map_err(|_| error)?,
            },
        };
        let do_variables_draw = match &system.reading {
            Reading::Fractint(_) => options.draw.is_none() && !features.has_any("FfDd"),
            Reading::Book(book) => {
                book.grammar.do_variables_draw && !book.grammar.uses(|command| command == BookCommand::Move)
            }
        };
        if do_variables_draw && source.error.is_none() && !features.has_any("+-&^|GM") {
            system.warnings.push("every letter draws and nothing turns, so this is one line; name the letters that only move, as in move=B, or add + and -".into());
        }
        Ok(system)
    }

    fn of_book(source: &Source, options: &Options) -> Result<Self, LSystemError> {
        let book = BookSystem::new(source, options)?;
        let axiom = options.axiom.clone().or_else(|| book.grammar.assumed_axiom.clone());
        Ok(Self {
            reading: Reading::Book(Box::new(book)),
            options: Options { axiom, ..options.clone() },
            warnings: Vec::new(),
            is_ambiguous: false,
        })
    }

    fn of_fractint(source: &Source, options: &Options) -> Result<Self, LSystemError> {
        let book_only = options.book_only().or(TextFeatures::new(source, options).later_phase());
        book_only.map_or(Ok(()), |name| Err(LSystemError::NeedsBook(name)))?;
        let rules = source.plain_rules.clone().map_or_else(|| fractint_rules(source), Ok)?;
        let axiom = options.axiom.clone().unwrap_or_else(|| source.first_symbol());
        let draw = options.draw.clone().unwrap_or_else(|| rules.usual_drawing_letters(&axiom.text()));
        let system = FractintSystem::new(&axiom.text(), &rules, &draw, options.angle(), options.heading())?;
        options.order.map_or_else(|| system.check_draws(), |order| system.check(order))?;
        let options = Options { axiom: Some(axiom), draw: Some(draw), ..options.clone() };
        Ok(Self { reading: Reading::Fractint(system), options, warnings: Vec::new(), is_ambiguous: false })
    }

    /// Whether the book's reading works too, and draws another figure than this one of Fractint's.
    fn differs_from_book(&self, source: &Source) -> bool {
        const TOLERANCE: f64 = 1e-6;

        let Reading::Fractint(fractint) = &self.reading else { return false };
        let Ok(book) =
            BookSystem::new(source, &Options { draw: source.options.draw.clone(), ..self.options.clone() })
        else {
            return false;
        };
        let order = fractint
            .highest_order_within(COMPARED_SYMBOLS as u64)
            .min(self.options.order.unwrap_or(u32::MAX));
        let Ok(mut derivation) = book.derive(order, COMPARED_SYMBOLS, PathHash(0)) else { return false };
        let Ok(Some(strokes)) = book.draw(&mut derivation) else { return false };
        let own: Vec<_> = fractint.strokes(derivation.order).collect();
        let is_near = |a: DVec3, b: DVec3| a.abs_diff_eq(b, TOLERANCE);
        !strokes.all.is_empty()
            && (own.len() != strokes.all.len()
                || own
                    .iter()
                    .zip(&strokes.all)
                    .any(|(a, b)| !is_near(a.from, b.from) || !is_near(a.to, b.to)))
    }

    pub fn notation(&self) -> Notation {
        match self.reading {
            Reading::Fractint(_) => Notation::Fractint,
            Reading::Book(_) => Notation::Book,
        }
    }

    pub fn is_in_space(&self) -> bool {
        matches!(&self.reading, Reading::Book(book) if book.is_in_space())
    }

    /// Whether it is known to grow within a frame or two. The size of a book's word shows only as it is written.
    pub fn is_quick_to_grow(&self) -> bool {
        const FEW_SEGMENTS: u64 = 100_000;

        let Reading::Fractint(system) = &self.reading else { return false };
        self.options
            .order
            .and_then(|order| system.size(order))
            .is_none_or(|size| size.segments <= FEW_SEGMENTS)
    }

    /// The order that was asked for, or else the highest that can be resolved.
    fn order(&self, hash: PathHash) -> Result<u32, LSystemError> {
        match (self.options.order, &self.reading) {
            (Some(order), _) => Ok(order),
            (None, Reading::Fractint(system)) => system.best_order(),
            (None, Reading::Book(system)) => system.search_order(hash)?.best(),
        }
    }

    /// `hash` decides all that is left to chance.
    pub fn grow(&self, hash: PathHash) -> Result<Grown, LSystemError> {
        let order = self.order(hash)?;
        match &self.reading {
            Reading::Fractint(system) => {
                let figure = TurtleFigure::new(|| system.strokes(order), &[])?;
                Ok(Grown { order, figure, segments: system.size(order).map_or(0, |size| size.segments) })
            }
            Reading::Book(system) => {
                let mut strokes = system.strokes(order, hash)?;
                if self.is_in_space() {
                    strokes.turn_about_z(90.0 - self.options.heading());
                }
                let Strokes { all, polygons, .. } = &strokes;
                let figure = TurtleFigure::new(|| all.iter().copied(), polygons)?;
                Ok(Grown { order, figure, segments: (all.len() - polygons.len()) as u64 })
            }
        }
    }

    /// Calls `each` with the two ends of every line, in the order in which the turtle draws them.
    pub fn each_segment(&self, order: u32, hash: PathHash, each: impl FnMut([DVec3; 2])) {
        match &self.reading {
            Reading::Fractint(system) => {
                system.strokes(order).map(|stroke| [stroke.from, stroke.to]).for_each(each)
            }
            Reading::Book(system) => {
                system.strokes(order, hash).unwrap_or_default().segments().for_each(each)
            }
        }
    }
}

fn fractint_rules(source: &Source) -> Result<Rules, LSystemError> {
    let mut rules = Rules::default();
    for rule in &source.rules {
        match rule.head[..] {
            [symbol] => rules.add(symbol.char, &rule.successor.text()),
            _ => {
                return Err(LSystemError::at(
                    rule.head[0],
                    "in Fractint's notation a rule has one letter before its arrow; set notation=book",
                ));
            }
        }
    }
    Ok(rules)
}
