//! Fractint's notation: one rule for each letter, and a turtle in the plane.
//!
//! The rewritten string is never built. Its size is counted from the rules, and the turtle walks
//! the tree of rewrites with a stack as deep as the order.

pub mod rules;
mod tokens;
mod turtle;

use self::{
    rules::Rules,
    tokens::{Token, TurtleCommand, normalise_symbol, tokenise},
    turtle::Turtle,
};
use super::{
    error::{LSystemError, MAX_LENGTH, MAX_ORDER, MAX_SEGMENTS, MAX_SYMBOLS},
    order_search::{AUTO_ORDER_LIMIT, OrderSearch, OrderSize},
    stroke::{Extent, Stroke},
};
use crate::PathHash;

/// A command, and the string that replaces it while there are rewrites left.
type CompiledToken = (TurtleCommand, Option<usize>);

#[derive(Debug, Clone)]
pub struct FractintSystem {
    /// The rules' strings, and last the axiom.
    strings: Vec<Vec<CompiledToken>>,
    /// By order.
    sizes: Vec<OrderSize>,
    angle: f64,
    heading: f64,
    /// If given, each branch is turned and scaled a little at random.
    pub jitter: Option<PathHash>,
}

impl FractintSystem {
    /// `angle` is one step of turning and `heading` the turtle's first direction, both in degrees.
    pub fn new(
        axiom: &str,
        rules: &Rules,
        drawing_letters: &str,
        angle: f64,
        heading: f64,
    ) -> Result<Self, LSystemError> {
        let length = axiom.len() + rules.0.values().map(String::len).sum::<usize>();
        if length > MAX_LENGTH {
            return Err(LSystemError::TooLong(length));
        }
        let drawing_letters: String =
            drawing_letters.chars().filter(|letter| letter.is_alphanumeric()).map(normalise_symbol).collect();
        let symbols: Vec<_> = rules.0.keys().copied().collect();
        let word = |Token { symbol, command }| {
            (command, symbols.binary_search(&symbol).ok().filter(|_| !"[]".contains(symbol)))
        };
        let strings = (rules.0.values().map(String::as_str).chain([axiom]))
            .map(|text| {
                Ok(tokenise(text, &drawing_letters)?
                    .into_iter()
                    .map(word)
                    .filter(|word| *word != (TurtleCommand::Nothing, None))
                    .collect())
            })
            .collect::<Result<Vec<_>, _>>()?;
        Ok(Self { sizes: count(&strings), strings, angle, heading, jitter: None })
    }

    /// Known without drawing anything. `None` for an order past the limits.
    pub fn size(&self, order: u32) -> Option<OrderSize> {
        self.sizes.get(order as usize).copied()
    }

    fn drawing_orders(&self) -> impl Iterator<Item = (u32, OrderSize)> {
        (0..).zip(self.sizes.iter().copied()).filter(|(_, size)| size.segments > 0)
    }

    /// Whether any order that fits has a line.
    pub fn check_draws(&self) -> Result<(), LSystemError> {
        self.drawing_orders().next().map(drop).ok_or(LSystemError::NeverDraws)
    }

    pub fn check(&self, order: u32) -> Result<(), LSystemError> {
        let (lowest, _) = self.drawing_orders().next().ok_or(LSystemError::NeverDraws)?;
        match self.size(order) {
            None => Err(LSystemError::TooLarge(order, self.sizes.len() as u32 - 1)),
            Some(size) if size.segments == 0 => Err(LSystemError::DrawsLater(order, lowest)),
            Some(_) => Ok(()),
        }
    }

    /// Whether some order draws something, found with little work.
    pub fn check_any(&self) -> Result<(), LSystemError> {
        let mut cheap = self
            .drawing_orders()
            .enumerate()
            .take_while(|(tried, (_, size))| *tried == 0 || *tried < 8 && size.is_within(AUTO_ORDER_LIMIT))
            .peekable();
        cheap.peek().ok_or(LSystemError::NeverDraws)?;
        if cheap.any(|(_, (order, _))| self.measure(order).is_usable()) {
            Ok(())
        } else {
            Err(LSystemError::NoExtent)
        }
    }

    /// The highest order whose segments can still be told apart, and are not too many.
    pub fn best_order(&self) -> Result<u32, LSystemError> {
        let mut search = OrderSearch::default();
        _ = self.drawing_orders().all(|(order, size)| search.consider(order, size, || self.measure(order)));
        search.best()
    }

    pub fn highest_order_within(&self, symbols: u64) -> u32 {
        self.sizes.iter().take_while(|size| size.symbols <= symbols).count().saturating_sub(1) as u32
    }

    fn measure(&self, order: u32) -> Extent {
        Extent::of(self.strokes(order), &[])
    }

    /// The lines in the order in which the turtle draws them.
    pub fn strokes(&self, order: u32) -> impl Iterator<Item = Stroke> {
        self.traced_strokes(order, 0).map(|(_, stroke)| stroke)
    }

    /// The same, each with a number for the symbol that it descends from in the word of `origin_order`.
    pub fn traced_strokes(&self, order: u32, origin_order: u32) -> impl Iterator<Item = (u32, Stroke)> {
        let mut origin = 0;
        let mut turtle = Turtle::new(self.angle, self.heading, self.jitter);
        let mut open: Vec<_> = self.strings.last().map(|axiom| axiom.iter()).into_iter().collect();
        std::iter::from_fn(move || {
            loop {
                origin += u32::from(open.len() <= origin_order as usize + 1);
                match open.last_mut()?.next() {
                    None => _ = open.pop(),
                    Some(&(_, Some(rule))) if open.len() <= order as usize => {
                        open.push(self.strings[rule].iter())
                    }
                    Some(&(command, _)) => {
                        if let Some(stroke) = turtle.execute(command) {
                            return Some((origin, stroke));
                        }
                    }
                }
            }
        })
    }
}

/// The size of the axiom, which is the last string, at each order up to the first that does not fit.
fn count(strings: &[Vec<CompiledToken>]) -> Vec<OrderSize> {
    let mut of_strings: Option<Vec<OrderSize>> = None;
    let next_order = |_| {
        let of_word = |&(command, rule): &CompiledToken| match of_strings.as_ref().zip(rule) {
            Some((sizes, rule)) => {
                OrderSize { symbols: sizes[rule].symbols.saturating_add(1), ..sizes[rule] }
            }
            None => OrderSize { segments: matches!(command, TurtleCommand::Draw(_)).into(), symbols: 1 },
        };
        let add = |a: OrderSize, b: OrderSize| OrderSize {
            segments: a.segments.saturating_add(b.segments),
            symbols: a.symbols.saturating_add(b.symbols),
        };
        let sizes =
            strings.iter().map(|string| string.iter().map(of_word).fold(OrderSize::default(), add)).collect();
        of_strings
            .insert(sizes)
            .last()
            .copied()
            .filter(|size| size.is_within(OrderSize { segments: MAX_SEGMENTS, symbols: MAX_SYMBOLS }))
    };
    (0..=MAX_ORDER).map_while(next_order).collect()
}

#[cfg(test)]
pub mod tests {
    use glam::DVec2;
    use proptest::prelude::*;

    use super::*;
    use crate::{Curve, dragon};

    pub fn system(axiom: &str, rules: &str, angle: f64) -> FractintSystem {
        let rules = Rules::parse(rules).unwrap();
        FractintSystem::new(axiom, &rules, &rules.usual_drawing_letters(axiom), angle, 0.0).unwrap()
    }

    fn ends(axiom: &str, angle: f64) -> Vec<(f64, f64)> {
        let rounded = |point: DVec2| ((point * 1e4).round() / 1e4).into();
        system(axiom, "", angle).strokes(0).map(|stroke| rounded(stroke.to.truncate())).collect()
    }

    #[test]
    fn the_three_dragons_agree() {
        let rewritten: Vec<_> =
            system("F", "F=F+G; G=F-G", 90.0).strokes(12).map(|stroke| stroke.to.truncate()).collect();
        assert!(dragon::vertices(12).skip(1).eq(rewritten.iter().copied()));
        // The angle list runs from (0, 0) to (1, 0) and bends the other way.
        let split = Curve::new(&"45,-45".parse().unwrap()).vertices(12);
        let similar = |vertex: &DVec2| rewritten[4_095].rotate(DVec2::new(vertex.x, -vertex.y));
        assert!(split[1..].iter().map(similar).zip(&rewritten).all(|(a, b)| a.abs_diff_eq(*b, 1e-9)));
    }

    #[test]
    fn the_turtle_obeys_every_command() {
        assert_eq!(ends("f+F-gF", 90.0), [(1.0, 0.0), (1.0, 1.0), (3.0, 1.0)]);
        assert_eq!(ends("+D\\90MD/180DF", 90.0), [(1.0, 0.0), (1.0, 2.0), (1.0, 1.0), (1.0, 2.0)]);
        assert_eq!(ends("!+F\\90D", 90.0), [(0.0, -1.0), (0.0, -2.0)]);
        assert_eq!(
            ends("@4F@I2F@Q4F@IQ16F@QI4F", 90.0),
            [(4.0, 0.0), (6.0, 0.0), (10.0, 0.0), (11.0, 0.0), (11.5, 0.0)]
        );
        assert_eq!(ends("[+@2!F]+F", 90.0), [(0.0, 2.0), (0.0, 1.0)]);
        assert_eq!(ends("!|F", 120.0), [(-0.5, -0.866)]);
        let colours: Vec<_> =
            system("FC255F<1F>1F[C7F]>3F", "", 90.0).strokes(0).map(|stroke| stroke.colour as u8).collect();
        assert_eq!(colours, [15, 255, 1, 255, 7, 252]);
    }

    #[test]
    fn brackets_and_numbers_stay_within_their_string() {
        let end = |axiom, rules| system(axiom, rules, 90.0).strokes(1).last().unwrap().to.truncate();
        assert_eq!(end("XF", "X=F]FFF"), DVec2::new(2.0, 0.0));
        assert_eq!(end("XF", "X=[+FFF"), DVec2::new(1.0, 0.0));
        assert_eq!(end("@2XF", "X=5"), DVec2::new(2.0, 0.0));
        assert_eq!(end("CF", "C=FF"), DVec2::new(3.0, 0.0));
    }

    #[test]
    fn orders_that_do_not_work_are_refused_with_one_that_does() {
        // 4^10 = 1,048,576 segments is the last within the limit.
        assert_eq!(system("F", "F=F+F--F+F", 60.0).check(50), Err(LSystemError::TooLarge(50, 10)));
        assert_eq!(system("X", "X=Y; Y=F", 60.0).check(1), Err(LSystemError::DrawsLater(1, 2)));
        assert_eq!(system("X", "X=XX+X; Y=F", 60.0).best_order(), Err(LSystemError::NeverDraws));
    }

    #[test]
    fn dust_stops_at_the_last_order_that_can_be_seen() {
        // 1/3^5 of the width is over two pixels at 720p, and 1/3^6 is under one.
        let rules = Rules::parse("F=FGF; G=GGG").unwrap();
        assert_eq!(FractintSystem::new("F", &rules, "F", 60.0, 0.0).unwrap().best_order(), Ok(5));
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(200))]

        #[test]
        fn lazy_walking_and_counting_match_rewriting_the_string(x in "[FX+-]{0,6}", f in "[FX+-]{0,4}", order in 0..5u32) {
            let rewrite = |text: String, _| text.chars().map(|c| match c { 'X' => x.clone(), 'F' => f.clone(), _ => c.into() }).collect();
            let written = (0..order).fold("FX".to_owned(), rewrite);
            let lazy = system("FX", &format!("X={x};F={f}"), 60.0);
            prop_assert_eq!(lazy.size(order).unwrap().segments as usize, written.matches('F').count());
            prop_assert!(lazy.strokes(order).eq(system(&written, "", 60.0).strokes(0)));
        }
    }
}
