//! Arithmetic that records itself. A variation is written once with these numbers, and the record is what runs.

use std::{
    cell::RefCell,
    f64::consts::{FRAC_PI_2, TAU},
    ops::{Add, Div, Mul, Neg, Sub},
};

use glam::DAffine2;

use super::maths;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Abs,
    Sqrt,
    Floor,
    Round,
    Trunc,
    Sin,
    Cos,
    Exp,
    Ln,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// 1 if the first is less, and otherwise 0.
    Less,
    Atan2,
    /// From -1 to 1, and always the same for two whole numbers.
    Noise,
}

impl Unary {
    #[inline(always)]
    pub fn of(self, x: f64) -> f64 {
        match self {
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Floor => x.floor(),
            Self::Round => x.round_ties_even(),
            Self::Trunc => x.trunc(),
            Self::Sin => maths::sin(x),
            Self::Cos => maths::cos(x),
            Self::Exp => maths::exp(x),
            Self::Ln => maths::ln(x),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Less => {
                if a < b {
                    1.0
                } else {
                    0.0
                }
            }
            Self::Atan2 => maths::atan2(a, b),
            Self::Noise => maths::noise(a, b),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Operand {
    /// The same for every point.
    Number(f64),
    /// The index of an earlier step.
    Step(usize),
}

/// One of the numbers that a point carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    X,
    Y,
    Height,
    /// Its place in the palette.
    Colour,
    /// In a flame whose maps give colours that need not be in the palette.
    Red,
    Green,
    Blue,
}

pub const CHANNELS: usize = 7;

impl Channel {
    pub const ALL: [Self; CHANNELS] =
        [Self::X, Self::Y, Self::Height, Self::Colour, Self::Red, Self::Green, Self::Blue];
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    Input(Channel),
    /// Uniform from 0 up to 1.
    Random,
    Unary(Unary, Operand),
    Binary(Binary, [Operand; 2]),
    /// The second where the first is not 0, and otherwise the third.
    Select([Operand; 3]),
    /// A row of an affine map: the two operands times the first two numbers, plus the third.
    Row([Operand; 2], [f64; 3]),
    /// The red, green or blue of a place in the palette.
    Palette(usize, Operand),
}

impl Step {
    pub fn operands(&mut self) -> &mut [Operand] {
        match self {
            Self::Input(_) | Self::Random => &mut [],
            Self::Unary(_, operand) | Self::Palette(_, operand) => std::slice::from_mut(operand),
            Self::Binary(_, operands) | Self::Row(operands, _) => operands,
            Self::Select(operands) => operands,
        }
    }
}

/// What a formula's steps may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tailoring {
    /// Steps are spared where a number is 0 or 1, or where two numbers are equal.
    ToTheseNumbers,
    /// The steps stay the same while the numbers change, so one shader serves a whole loop.
    ToAnyNumbers,
}

#[derive(Debug)]
pub(crate) struct Formula {
    steps: RefCell<Vec<Step>>,
    tailoring: Tailoring,
}

impl Formula {
    pub fn new(tailoring: Tailoring) -> Self {
        Self { steps: RefCell::default(), tailoring }
    }

    pub fn input(&self) -> Carried<'_> {
        let [x, y, height, colour, rgb @ ..] = Channel::ALL.map(|channel| self.record(Step::Input(channel)));
        Carried { point: xy(x, y).at(height), colour, rgb }
    }

    pub fn number(&self, number: f64) -> Real<'_> {
        Real { formula: self, operand: Operand::Number(number) }
    }

    pub fn random(&self) -> Real<'_> {
        self.record(Step::Random)
    }

    pub fn into_steps(self) -> Vec<Step> {
        self.steps.into_inner()
    }

    /// Computes at once what is the same for every point, and records no step twice.
    fn record(&self, mut step: Step) -> Real<'_> {
        use Operand::Number;

        let has_numbers = matches!(step, Step::Row(..))
            || step.operands().iter().any(|operand| matches!(operand, Number(_)));
        let operand = match step {
            Step::Unary(function, Number(x)) => Number(function.of(x)),
            Step::Binary(function, [Number(a), Number(b)]) => Number(function.of(a, b)),
            Step::Select([Number(condition), Number(yes), Number(no)]) => {
                Number(if condition == 0.0 { no } else { yes })
            }
            _ if step == Step::Random || has_numbers && self.tailoring == Tailoring::ToAnyNumbers => {
                self.push(step)
            }
            Step::Binary(Binary::Mul, [Number(1.0), other])
            | Step::Binary(Binary::Add, [Number(0.0), other]) => other,
            Step::Binary(Binary::Mul | Binary::Div, [other, Number(1.0)]) => other,
            Step::Binary(Binary::Add | Binary::Sub, [other, Number(0.0)]) => other,
            Step::Select([Number(condition), yes, no]) => {
                if condition == 0.0 {
                    no
                } else {
                    yes
                }
            }
            Step::Row([x, _], [1.0, 0.0, 0.0]) | Step::Row([_, x], [0.0, 1.0, 0.0]) => x,
            _ => {
                let earlier = self.steps.borrow().iter().position(|earlier| *earlier == step);
                earlier.map_or_else(|| self.push(step), Operand::Step)
            }
        };
        Real { formula: self, operand }
    }

    fn push(&self, step: Step) -> Operand {
        let mut steps = self.steps.borrow_mut();
        steps.push(step);
        Operand::Step(steps.len() - 1)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Real<'a> {
    formula: &'a Formula,
    pub operand: Operand,
}

/// What may stand beside a [`Real`].
pub trait Term: Copy {
    fn operand(self) -> Operand;
}

impl Term for f64 {
    fn operand(self) -> Operand {
        Operand::Number(self)
    }
}

impl Term for Real<'_> {
    fn operand(self) -> Operand {
        self.operand
    }
}

macro_rules! unary_functions {
    ($($name:ident: $function:ident),*) => {
        $(pub fn $name(self) -> Self {
            self.formula.record(Step::Unary(Unary::$function, self.operand))
        })*
    };
}

impl<'a> Real<'a> {
    unary_functions!(abs: Abs, sqrt: Sqrt, floor: Floor, round: Round, trunc: Trunc, sin: Sin, cos: Cos, exp: Exp, ln: Ln);

    fn binary(self, function: Binary, a: impl Term, b: impl Term) -> Self {
        self.formula.record(Step::Binary(function, [a.operand(), b.operand()]))
    }

    pub fn below(self, other: impl Term) -> Self {
        self.binary(Binary::Less, self, other)
    }

    pub fn above(self, other: impl Term) -> Self {
        self.binary(Binary::Less, other, self)
    }

    pub fn noise(self, other: Self) -> Self {
        self.binary(Binary::Noise, self, other)
    }

    /// The red, green and blue at this place in the palette.
    pub fn in_palette(self) -> [Self; 3] {
        [0, 1, 2].map(|part| self.formula.record(Step::Palette(part, self.operand)))
    }

    /// From 0 up to 1.
    pub fn fraction(self) -> Self {
        self - self.floor()
    }

    /// `yes` where this is not 0.
    pub fn select(self, yes: impl Term, no: impl Term) -> Self {
        self.formula.record(Step::Select([self.operand, yes.operand(), no.operand()]))
    }

    pub fn select_point(self, yes: Complex, no: Complex) -> Complex<'a> {
        xy(self.select(yes.x, no.x), self.select(yes.y, no.y))
    }

    pub fn max(self, other: impl Term) -> Self {
        self.below(other).select(other, self)
    }

    pub fn min(self, other: impl Term) -> Self {
        self.above(other).select(other, self)
    }

    /// ±1, and 1 at 0.
    pub fn sign(self) -> Self {
        self.below(0.0).select(-1.0, 1.0)
    }

    /// ±1, and -1 at 0.
    pub fn strict_sign(self) -> Self {
        self.above(0.0).select(1.0, -1.0)
    }

    /// The remainder that has the sign of this.
    pub fn remainder(self, divisor: Self) -> Self {
        self - divisor * (self / divisor).trunc()
    }

    pub fn squared(self) -> Self {
        self * self
    }

    /// This must not be negative.
    pub fn pow(self, exponent: Self) -> Self {
        (self.ln() * exponent).exp()
    }

    pub fn atan2(self, x: Self) -> Self {
        self.binary(Binary::Atan2, self, x)
    }

    pub fn tan(self) -> Self {
        self.sin() / self.cos()
    }

    pub fn asin(self) -> Self {
        self.atan2((1.0 - self.squared()).sqrt())
    }

    pub fn acos(self) -> Self {
        FRAC_PI_2 - self.asin()
    }

    pub fn sinh(self) -> Self {
        (self.exp() - 1.0 / self.exp()) * 0.5
    }

    pub fn cosh(self) -> Self {
        (self.exp() + 1.0 / self.exp()) * 0.5
    }

    /// The point of the unit circle at this angle.
    pub fn cis(self) -> Complex<'a> {
        xy(self.cos(), self.sin())
    }

    /// The same for a share of a whole turn.
    pub fn turned(self) -> Complex<'a> {
        (self * TAU).cis()
    }
}

macro_rules! operators {
    ($($operator:ident: $name:ident),*) => {
        $(impl<T: Term> $operator<T> for Real<'_> {
            type Output = Self;

            fn $name(self, other: T) -> Self {
                self.binary(Binary::$operator, self, other)
            }
        }

        impl<'a> $operator<Real<'a>> for f64 {
            type Output = Real<'a>;

            fn $name(self, other: Real<'a>) -> Real<'a> {
                other.binary(Binary::$operator, self, other)
            }
        })*
    };
}

operators!(Add: add, Sub: sub, Mul: mul, Div: div);

impl Neg for Real<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

/// A point, which is also the complex number x + iy.
#[derive(Debug, Clone, Copy)]
pub struct Complex<'a> {
    pub x: Real<'a>,
    pub y: Real<'a>,
}

pub fn xy<'a>(x: Real<'a>, y: Real<'a>) -> Complex<'a> {
    Complex { x, y }
}

impl<'a> Complex<'a> {
    pub fn mapped(self, affine: DAffine2) -> Self {
        let row = |axis: usize| {
            let numbers = affine.to_cols_array_2d().map(|column| column[axis]);
            self.x.formula.record(Step::Row([self.x.operand, self.y.operand], numbers))
        };
        xy(row(0), row(1))
    }

    pub fn at(self, height: Real<'a>) -> Point<'a> {
        Point { plane: self, height }
    }

    pub fn length_squared(self) -> Real<'a> {
        self.x.squared() + self.y.squared()
    }

    pub fn length(self) -> Real<'a> {
        self.length_squared().sqrt()
    }

    pub fn angle(self) -> Real<'a> {
        self.y.atan2(self.x)
    }

    pub fn swapped(self) -> Self {
        xy(self.y, self.x)
    }

    pub fn conjugate(self) -> Self {
        xy(self.x, -self.y)
    }

    /// Moved along the real axis.
    pub fn plus(self, shift: impl Term) -> Self {
        xy(self.x + shift, self.y)
    }

    pub fn times(self, other: Self) -> Self {
        xy(self.x * other.x - self.y * other.y, self.x * other.y + self.y * other.x)
    }

    pub fn inverse(self) -> Self {
        self.conjugate() / self.length_squared()
    }

    pub fn over(self, other: Self) -> Self {
        self.times(other.inverse())
    }

    pub fn exp(self) -> Self {
        self.y.cis() * self.x.exp()
    }

    pub fn ln(self) -> Self {
        xy(self.length_squared().ln() * 0.5, self.angle())
    }

    pub fn sin(self) -> Self {
        xy(self.x.sin() * self.y.cosh(), self.x.cos() * self.y.sinh())
    }

    pub fn cos(self) -> Self {
        xy(self.x.cos() * self.y.cosh(), -self.x.sin() * self.y.sinh())
    }

    pub fn tan(self) -> Self {
        self.sin().over(self.cos())
    }

    pub fn tanh(self) -> Self {
        self.sinh().over(self.cosh())
    }

    pub fn sinh(self) -> Self {
        self.swapped().sin().swapped()
    }

    pub fn cosh(self) -> Self {
        self.swapped().cos().conjugate()
    }
}

impl Add for Complex<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        xy(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Complex<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        xy(self.x - other.x, self.y - other.y)
    }
}

impl<T: Term> Mul<T> for Complex<'_> {
    type Output = Self;

    fn mul(self, factor: T) -> Self {
        xy(self.x * factor, self.y * factor)
    }
}

impl<'a> Div<Real<'a>> for Complex<'a> {
    type Output = Self;

    fn div(self, divisor: Real<'a>) -> Self {
        self * (1.0 / divisor)
    }
}

/// A point in space.
#[derive(Debug, Clone, Copy)]
pub struct Point<'a> {
    pub plane: Complex<'a>,
    pub height: Real<'a>,
}

impl<'a> Point<'a> {
    pub fn length_squared(self) -> Real<'a> {
        self.plane.length_squared() + self.height.squared()
    }

    pub fn distance(self, other: Self) -> Real<'a> {
        (self.plane - other.plane).at(self.height - other.height).length_squared().sqrt()
    }
}

impl<'a> Mul<Real<'a>> for Point<'a> {
    type Output = Self;

    fn mul(self, factor: Real<'a>) -> Self {
        (self.plane * factor).at(self.height * factor)
    }
}

/// A number for each [`Channel`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Carried<'a> {
    pub point: Point<'a>,
    pub colour: Real<'a>,
    pub rgb: [Real<'a>; 3],
}

impl Carried<'_> {
    pub fn operands(self) -> [Operand; CHANNELS] {
        let Self { point: Point { plane, height }, colour, rgb: [red, green, blue] } = self;
        [plane.x, plane.y, height, colour, red, green, blue].map(|number| number.operand)
    }
}
