//! Finds the highest order whose segments can still be told apart, and are not too many.

use super::{error::LSystemError, stroke::Extent};

/// How much an order makes. Counts stop at the largest `u64`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct OrderSize {
    pub segments: u64,
    pub symbols: u64,
}

impl OrderSize {
    pub fn is_within(self, limit: Self) -> bool {
        self.segments <= limit.segments && self.symbols <= limit.symbols
    }
}

pub const AUTO_ORDER_LIMIT: OrderSize = OrderSize { segments: 70_000, symbols: 2_000_000 };
/// The least mean length of a segment, as a share of the figure: three pixels or so at 720p.
const FINEST_SHARE: f64 = 0.005;
/// Fewer segments than this may be a third as long, since they do not crowd each other.
const CROWDED_SEGMENTS: u64 = 2_000;

#[derive(Debug, Default)]
pub struct OrderSearch {
    lowest: Option<u32>,
    best: Option<u32>,
    symbols_spent: u64,
}

impl OrderSearch {
    /// Takes the orders from 0 up, and returns whether to go on.
    pub fn consider(&mut self, order: u32, size: OrderSize, measure: impl FnOnce() -> Extent) -> bool {
        if size.segments == 0 {
            return true;
        }
        self.symbols_spent += size.symbols;
        let is_first = *self.lowest.get_or_insert(order) == order;
        if !is_first
            && (!size.is_within(AUTO_ORDER_LIMIT) || self.symbols_spent > 2 * AUTO_ORDER_LIMIT.symbols)
        {
            return false;
        }
        let extent = measure();
        let share = extent.length / size.segments as f64 / extent.size();
        let finest = if size.segments > CROWDED_SEGMENTS { FINEST_SHARE } else { FINEST_SHARE / 3.0 };
        if self.best.is_some() && share < finest {
            return false;
        }
        self.best = extent.is_usable().then_some(order).or(self.best);
        true
    }

    /// The lowest order that draws anything.
    pub fn lowest(&self) -> Option<u32> {
        self.lowest
    }

    pub fn best(&self) -> Result<u32, LSystemError> {
        self.best.ok_or(if self.lowest.is_none() { LSystemError::NeverDraws } else { LSystemError::NoExtent })
    }
}
