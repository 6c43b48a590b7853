//! The notation of *The Algorithmic Beauty of Plants*, by Prusinkiewicz and Lindenmayer: stochastic, parametric
//! and context-sensitive rules, and a turtle in space.
//!
//! A module's fate can depend on its values, its neighbours and the seed, so each word is written out in full,
//! and the limits are checked meanwhile.

pub mod expression;
pub mod grammar;
pub mod head;
pub mod symbols;
mod turtle;
pub mod word;

use self::{grammar::Grammar, symbols::BookCommand, word::Derivation};
use super::{
    error::{LSystemError, MAX_MODULES, MAX_ORDER},
    options::Options,
    order_search::{AUTO_ORDER_LIMIT, OrderSearch, OrderSize},
    source::Source,
    stroke::Strokes,
};
use crate::PathHash;

#[derive(Debug, Clone)]
pub struct BookSystem {
    pub grammar: Grammar,
    options: Options,
}

impl BookSystem {
    pub fn new(source: &Source, options: &Options) -> Result<Self, LSystemError> {
        source.error.clone().map_or(Ok(()), Err)?;
        let mut grammar = Grammar::read(&source.rules, options)?;
        grammar.depths.clone_from(&source.depths);
        if !grammar.uses(|command| matches!(command, BookCommand::Draw | BookCommand::OpenPolygon)) {
            return Err(LSystemError::NeverDraws);
        }
        Ok(Self { grammar, options: options.clone() })
    }

    pub fn is_in_space(&self) -> bool {
        self.grammar.uses(BookCommand::leaves_the_plane)
            || self.options.tropism.is_some_and(|tropism| tropism.z != 0.0)
    }

    /// The derivation at `order`, or at the highest below it that has at most `max_modules`.
    pub fn derive(
        &self,
        order: u32,
        max_modules: usize,
        hash: PathHash,
    ) -> Result<Derivation<'_>, LSystemError> {
        let mut derivation = Derivation::start(&self.grammar, hash)?;
        while derivation.order < order && derivation.advance(max_modules)? {}
        Ok(derivation)
    }

    pub fn draw(&self, derivation: &mut Derivation) -> Result<Option<Strokes>, LSystemError> {
        let Some(word) = derivation.interpreted()? else { return Ok(None) };
        turtle::draw(&word, &self.grammar, &self.options)
    }

    pub fn strokes(&self, order: u32, hash: PathHash) -> Result<Strokes, LSystemError> {
        let mut derivation = self.derive(order, MAX_MODULES, hash)?;
        let strokes = if derivation.order == order { self.draw(&mut derivation)? } else { None };
        let strokes =
            strokes.ok_or(LSystemError::TooManyModules(order, (derivation.order + 1).min(order)))?;
        drop(derivation);
        if strokes.all.is_empty() {
            let search = self.search_order(hash)?;
            return Err(LSystemError::DrawsLater(order, search.lowest().ok_or(LSystemError::NeverDraws)?));
        }
        Ok(strokes)
    }

    /// The strokes, if any, with their origins in the word of `origin_order`.
    pub fn traced_strokes(
        &self,
        order: u32,
        origin_order: u32,
        hash: PathHash,
    ) -> Result<Strokes, LSystemError> {
        let mut derivation = self.derive(origin_order, MAX_MODULES, hash)?;
        derivation.word.origins = (0..derivation.word.modules.len() as u32).collect();
        while derivation.order < order && derivation.advance(MAX_MODULES)? {}
        Ok(self.draw(&mut derivation)?.unwrap_or_default())
    }

    pub fn search_order(&self, hash: PathHash) -> Result<OrderSearch, LSystemError> {
        let mut search = OrderSearch::default();
        let mut derivation = Derivation::start(&self.grammar, hash)?;
        loop {
            let Some(strokes) = self.draw(&mut derivation)? else { return Ok(search) };
            let size = OrderSize {
                segments: strokes.all.len() as u64,
                symbols: derivation.word.modules.len() as u64,
            };
            let is_worth_going_on = search.consider(derivation.order, size, || strokes.extent());
            drop(strokes);
            if !is_worth_going_on
                || derivation.order == MAX_ORDER
                || !derivation.advance(AUTO_ORDER_LIMIT.symbols as usize)?
                || derivation.is_finished
            {
                return Ok(search);
            }
        }
    }
}
