//! Arithmetic and conditions in rules.
//!
//! The crates for this either bind a minus more tightly than a power, so that `-s^2` is positive, or give no
//! position for an error, or have another licence.

use std::collections::HashMap;

use crate::{
    PathHash,
    lsystem::{
        error::{LSystemError, MAX_NESTING},
        text::{Letter, Letters, Position},
    },
};

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// Angles are in degrees, as everywhere in a system.
const UNARY_FUNCTIONS: [(&str, Unary); 12] = [
    ("sin", |x| x.to_radians().sin()),
    ("cos", |x| x.to_radians().cos()),
    ("tan", |x| x.to_radians().tan()),
    ("asin", |x| x.asin().to_degrees()),
    ("acos", |x| x.acos().to_degrees()),
    ("atan", |x| x.atan().to_degrees()),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("abs", f64::abs),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
];
const BINARY_FUNCTIONS: [(&str, Binary); 2] = [("min", f64::min), ("max", f64::max)];

/// How tightly an operator binds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Lowest,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

/// A sign that begins another comes after it.
const OPERATORS: [(&str, Precedence, Binary); 20] = [
    ("||", Precedence::Or, |a, b| (a != 0.0 || b != 0.0).into()),
    ("|", Precedence::Or, |a, b| (a != 0.0 || b != 0.0).into()),
    ("&&", Precedence::And, |a, b| (a != 0.0 && b != 0.0).into()),
    ("&", Precedence::And, |a, b| (a != 0.0 && b != 0.0).into()),
    ("<=", Precedence::Comparison, |a, b| (a <= b).into()),
    ("≤", Precedence::Comparison, |a, b| (a <= b).into()),
    (">=", Precedence::Comparison, |a, b| (a >= b).into()),
    ("≥", Precedence::Comparison, |a, b| (a >= b).into()),
    ("==", Precedence::Comparison, |a, b| (a == b).into()),
    ("=", Precedence::Comparison, |a, b| (a == b).into()),
    ("!=", Precedence::Comparison, |a, b| (a != b).into()),
    ("≠", Precedence::Comparison, |a, b| (a != b).into()),
    ("<", Precedence::Comparison, |a, b| (a < b).into()),
    (">", Precedence::Comparison, |a, b| (a > b).into()),
    ("+", Precedence::Sum, |a, b| a + b),
    ("-", Precedence::Sum, |a, b| a - b),
    ("*", Precedence::Product, |a, b| a * b),
    ("/", Precedence::Product, |a, b| a / b),
    ("%", Precedence::Product, f64::rem_euclid),
    ("^", Precedence::Power, f64::powf),
];

#[derive(Debug, Clone, Copy)]
enum Operation {
    Number(f64),
    Parameter(usize),
    Unary(Unary),
    Binary(Binary),
    /// One whose second operand must not be 0.
    Division(Binary),
    /// A number from the seed, between two others.
    Random,
}

/// Operations in postfix order, so that evaluating needs no recursion.
#[derive(Debug, Clone)]
pub struct Expression(Vec<(Operation, Position)>);

/// The names that an expression can use.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub parameters: &'a [String],
    pub constants: &'a HashMap<String, f64>,
}

/// What expressions are evaluated with.
pub struct Evaluator {
    pub parameters: Vec<f64>,
    /// The source of the next random number.
    pub hash: PathHash,
    /// Counts the operations.
    pub work: u64,
    stack: Vec<f64>,
}

impl Evaluator {
    pub fn new(hash: PathHash) -> Self {
        Self { parameters: Vec::new(), hash, work: 0, stack: Vec::new() }
    }

    /// A number from 0 up to 1.
    pub fn random(&mut self) -> f64 {
        self.hash = self.hash.child(0);
        self.hash.fraction().into()
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Result<f64, LSystemError> {
        self.work += expression.0.len() as u64;
        self.stack.clear();
        // The top of the stack is kept apart.
        let mut top = 0.0;
        for &(operation, position) in &expression.0 {
            let mut below = || self.stack.pop().unwrap_or_default();
            top = match operation {
                Operation::Number(number) => {
                    self.stack.push(top);
                    number
                }
                Operation::Parameter(index) => {
                    self.stack.push(top);
                    self.parameters[index]
                }
                Operation::Unary(function) => function(top),
                Operation::Division(_) if top == 0.0 => return Err(LSystemError::DividesByZero(position)),
                Operation::Binary(function) | Operation::Division(function) => function(below(), top),
                Operation::Random => {
                    let low = below();
                    low + (top - low) * self.random()
                }
            };
            if !top.is_finite() {
                return Err(LSystemError::NotFinite(position));
            }
        }
        Ok(top)
    }
}

impl Expression {
    /// `before` is the letter in front of the text, to point at if that is empty.
    pub fn parse(text: &[Letter], before: Letter, scope: Scope) -> Result<Self, LSystemError> {
        let mut parser = Parser { rest: text.trim(), last: before, scope, operations: Vec::new(), depth: 0 };
        parser.expression(Precedence::Lowest)?;
        match parser.rest.first() {
            Some(&extra) => Err(LSystemError::at(
                extra,
                format!("expected an operator such as * before {:?}", extra.char),
            )),
            None => Ok(Self(parser.operations)),
        }
    }
}

/// The value of an expression that has no parameters.
pub fn constant_value(text: &[Letter], constants: &HashMap<String, f64>) -> Option<f64> {
    let parsed = Expression::parse(text, *text.first()?, Scope { parameters: &[], constants }).ok()?;
    Evaluator::new(PathHash(0)).evaluate(&parsed).ok()
}

struct Parser<'a> {
    rest: &'a [Letter],
    /// The last letter that was taken.
    last: Letter,
    scope: Scope<'a>,
    operations: Vec<(Operation, Position)>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, count: usize) -> &'a [Letter] {
        let (taken, rest) = self.rest.split_at(count);
        self.last = taken.last().copied().unwrap_or(self.last);
        self.rest = &rest[rest.iter().take_while(|letter| letter.char.is_whitespace()).count()..];
        taken
    }

    fn take_sign(&mut self, sign: &str) -> bool {
        let is_next = self.rest.begins_with(sign);
        if is_next {
            self.take(sign.chars().count());
        }
        is_next
    }

    fn expect(&mut self, sign: &str) -> Result<(), LSystemError> {
        if self.take_sign(sign) { Ok(()) } else { Err(self.refuse(format!("expected {sign}"))) }
    }

    fn refuse(&self, cause: impl ToString) -> LSystemError {
        LSystemError::at(self.rest.first().copied().unwrap_or(self.last), cause)
    }

    /// Reads operands and the operators between them that bind more tightly than `outer`.
    fn expression(&mut self, outer: Precedence) -> Result<(), LSystemError> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.refuse(format!("the expression nests more than {MAX_NESTING} deep")));
        }
        self.operand()?;
        while let Some(&(sign, precedence, function)) = OPERATORS
            .iter()
            .find(|(sign, ..)| self.rest.begins_with(sign))
            .filter(|operator| operator.1 > outer)
        {
            self.take_sign(sign);
            let position = self.last.position;
            // Powers group from the right.
            self.expression(precedence.min(Precedence::Sign))?;
            let operation =
                if "/%".contains(sign) { Operation::Division(function) } else { Operation::Binary(function) };
            self.operations.push((operation, position));
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), LSystemError> {
        let Some(&Letter { char, position, .. }) = self.rest.first() else {
            return Err(self.refuse("a number is missing"));
        };
        let operation = match char {
            '-' | '+' | '!' => {
                self.take(1);
                self.expression(Precedence::Sign)?;
                Operation::Unary(match char {
                    '-' => |x| -x,
                    '!' => |x| (x == 0.0).into(),
                    _ => |x| x,
                })
            }
            '(' => {
                self.take(1);
                self.expression(Precedence::Lowest)?;
                return self.expect(")");
            }
            '0'..='9' | '.' => self.number()?,
            _ if char.is_alphabetic() => self.name()?,
            _ => return Err(self.refuse(format!("expected a number or a name, not {char:?}"))),
        };
        self.operations.push((operation, position));
        Ok(())
    }

    fn number(&mut self) -> Result<Operation, LSystemError> {
        let digits_from = |start: usize| {
            start
                + self
                    .rest
                    .iter()
                    .skip(start)
                    .take_while(|letter| letter.char.is_ascii_digit() || letter.char == '.')
                    .count()
        };
        let mantissa = digits_from(0);
        let exponent = ["e-", "e+", "e"].into_iter().find(|sign| self.rest[mantissa..].begins_with(sign));
        let start = mantissa + exponent.map_or(0, str::len);
        let length = Some(digits_from(start)).filter(|&end| end > start).unwrap_or(mantissa);
        let text = self.rest[..length].text();
        let number = text.parse().map_err(|_| self.refuse(format!("{text:.20} is not a number")))?;
        self.take(length);
        ["°", "º", "◦"].into_iter().for_each(|degrees| _ = self.take_sign(degrees));
        Ok(Operation::Number(number))
    }

    fn name(&mut self) -> Result<Operation, LSystemError> {
        let start = self.rest[0];
        let name = self.take(self.rest.iter().take_while(|letter| is_name_part(letter.char)).count()).text();
        if let Some(index) = self.scope.parameters.iter().position(|parameter| *parameter == name) {
            return Ok(Operation::Parameter(index));
        }
        let pi = ["pi", "π"].contains(&&*name).then_some(std::f64::consts::PI);
        if let Some(value) = self.scope.constants.get(&name).copied().or(pi) {
            return Ok(Operation::Number(value));
        }
        if !self.take_sign("(") {
            return Err(LSystemError::at(
                start,
                format!(
                    "{name:.20} is no parameter of this rule and no constant; define it, as in {name:.20} = 0.5"
                ),
            ));
        }
        let unary = UNARY_FUNCTIONS
            .iter()
            .find(|function| function.0 == name)
            .map(|function| (Operation::Unary(function.1), 1));
        let binary = BINARY_FUNCTIONS
            .iter()
            .find(|function| function.0 == name)
            .map(|function| (Operation::Binary(function.1), 2));
        let (operation, arguments) = match &*name {
            "random" => (Operation::Random, 2),
            "ran" => {
                self.operations.push((Operation::Number(0.0), start.position));
                (Operation::Random, 1)
            }
            _ => unary.or(binary).ok_or_else(|| {
                LSystemError::at(start, format!("the function {name:.20} is not supported"))
            })?,
        };
        for argument in 1..=arguments {
            self.expression(Precedence::Lowest)?;
            self.expect(if argument == arguments { ")" } else { "," })?;
        }
        Ok(operation)
    }
}

pub fn is_name_part(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::lsystem::text::{Field, letters};

    /// With s = 3 and the constant c = 10.
    fn value(text: &str) -> Result<f64, String> {
        let text = letters(&format!(":{text}"), Field::Rules);
        let scope = Scope { parameters: &["s".into()], constants: &HashMap::from([("c".into(), 10.0)]) };
        let mut evaluator = Evaluator { parameters: vec![3.0], ..Evaluator::new(PathHash(1)) };
        Expression::parse(&text[1..], text[0], scope)
            .and_then(|parsed| evaluator.evaluate(&parsed))
            .map_err(|error| error.to_string())
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        for (text, expected) in [
            ("1 + 2 * s", 7.0),
            ("c - 4 - s", 3.0),
            ("c / 4 / 2", 1.25),
            ("-s^2", -9.0),
            ("2^s^2", 512.0),
            ("2 ∧ −1", 0.5),
            ("(1 + s) ∗ .5e1", 20.0),
            ("-7 % s", 2.0),
            ("s > 1 & s <= 2 | c = 10", 1.0),
            ("!(s != 3) && s + 1 ≥ 5", 0.0),
            ("max(sqrt(16), cos(0°)) + floor(sin(90) * 2.5)", 6.0),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
        assert!((2.0..3.0).contains(&value("random(2, s)").unwrap()) && value("ran(1) = ran(1)") == Ok(0.0));
    }

    #[test]
    fn an_error_names_its_cause_and_column() {
        for (text, told) in [
            ("c / (s - 3)", "column 4: it divides by zero"),
            ("1 + sqrt(-s)", "column 6: the result is too large, or no real number"),
            ("2 s", "column 4: expected an operator"),
            ("s * t", "column 6: t is no parameter"),
            ("nran(1, 2)", "column 2: the function nran is not supported"),
            ("s +", "column 4: a number is missing"),
            (&"(".repeat(9_999), "nests more than 256 deep"),
        ] {
            assert!(value(text).unwrap_err().contains(told), "{:?}", value(text));
        }
    }

    /// An expression with all its parentheses, and its value.
    fn sums_and_products() -> impl Strategy<Value = (String, f64)> {
        let leaf = prop_oneof![
            (0..9u8).prop_map(|digit| (digit.to_string(), digit.into())),
            Just(("s".into(), 3.0))
        ];
        leaf.prop_recursive(4, 16, 2, |inner| {
            (inner.clone(), 0..3, inner).prop_map(|((a, x), operator, (b, y))| match operator {
                0 => (format!("({a}+{b})"), x + y),
                1 => (format!("({a} - {b})"), x - y),
                _ => (format!("{a}*{b}"), x * y),
            })
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(300))]

        #[test]
        fn a_written_expression_has_the_value_that_it_was_built_with((text, expected) in sums_and_products()) {
            prop_assert_eq!(value(&text), Ok(expected));
        }
    }
}
