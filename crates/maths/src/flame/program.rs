//! Runs a map's formula on many points at a time, so that each of its steps is a short loop of vector instructions.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{
    formula::{Binary, CHANNELS, Channel, Operand, Step, Unary},
    genome::FlamePalette,
    routine::{Routine, indices, rename},
};

/// The most points in one run. Their registers then fit the fastest cache.
pub const BATCH: usize = 256;
/// A run is rounded up to whole vectors of this many numbers.
const LANES: usize = 8;

/// Each channel of each point.
pub type Points = [[f64; BATCH]; CHANNELS];

/// A number for each point.
#[derive(Debug, Clone)]
#[repr(align(64))]
struct Register([f64; BATCH]);

/// Memory that a program may use as it likes.
#[derive(Debug, Default)]
pub struct Registers(Vec<Register>);

#[derive(Debug, Clone, Copy)]
enum Instruction {
    Step(Step),
    /// The first times the second, plus the third. It rounds twice, as the two steps would, but stores only once.
    MultiplyAdd([Operand; 3]),
}

impl Instruction {
    fn operands(&mut self) -> &mut [Operand] {
        match self {
            Self::Step(step) => step.operands(),
            Self::MultiplyAdd(operands) => operands,
        }
    }

    /// One for each step. A sum takes in a product that nothing else reads.
    fn all(mut steps: Vec<Step>, result: &[Operand]) -> Vec<Self> {
        let mut readers = vec![0; steps.len()];
        indices(result).for_each(|index| readers[index] += 1);
        steps.iter_mut().for_each(|step| indices(step.operands()).for_each(|index| readers[index] += 1));
        let factors = |operand| match operand {
            Operand::Step(index) if readers[index] == 1 => match steps[index] {
                Step::Binary(Binary::Mul, factors) => Some(factors),
                _ => None,
            },
            _ => None,
        };
        let fused = |step: Step| {
            let Step::Binary(Binary::Add, [first, second]) = step else { return None };
            let ([a, b], term) = factors(second).zip(Some(first)).or(factors(first).zip(Some(second)))?;
            Some(Self::MultiplyAdd([a, b, term]))
        };
        steps.iter().map(|&step| fused(step).unwrap_or(Self::Step(step))).collect()
    }
}

/// A routine, with a register in place of each step's index.
#[derive(Debug, Clone)]
pub struct Program {
    steps: Vec<(Instruction, usize)>,
    results: Vec<(Channel, Operand)>,
    registers: usize,
    /// Whether it reads or changes the place in the palette.
    pub uses_colour: bool,
}

impl Program {
    pub fn of(Routine { steps, results }: Routine) -> Self {
        let (channels, mut result): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        let uses_colour =
            channels.contains(&Channel::Colour) || steps.contains(&Step::Input(Channel::Colour));
        let mut steps = Instruction::all(steps, &result);

        // For each step that is needed, the last one that reads it.
        let mut last_reader = vec![None; steps.len()];
        let read = |last_reader: &mut [Option<usize>], operands: &[Operand], reader| {
            indices(operands).for_each(|index| _ = last_reader[index].get_or_insert(reader))
        };
        read(&mut last_reader, &result, steps.len());
        for (index, step) in steps.iter_mut().enumerate().rev() {
            if last_reader[index].is_some() {
                read(&mut last_reader, step.operands(), index);
            }
        }
        let mut program = Self { steps: Vec::new(), results: Vec::new(), registers: 0, uses_colour };
        let mut register_of = vec![0; steps.len()];
        let mut free = Vec::new();
        for (index, mut step) in steps.into_iter().enumerate().filter(|step| last_reader[step.0].is_some()) {
            register_of[index] = free.pop().unwrap_or(program.registers);
            program.registers = program.registers.max(register_of[index] + 1);
            for spent in indices(step.operands()).filter(|&read| last_reader[read] == Some(index)) {
                free.extend(Some(register_of[spent]).filter(|register| !free.contains(register)));
            }
            rename(step.operands(), &register_of);
            program.steps.push((step, register_of[index]));
        }
        rename(&mut result, &register_of);
        Self { results: channels.into_iter().zip(result).collect(), ..program }
    }

    /// Roughly its time for each point, in units of one addition.
    pub fn cost(&self) -> usize {
        const SLOW_STEP: usize = 8;

        let cost = |instruction| match instruction {
            Instruction::Step(
                Step::Random
                | Step::Unary(..)
                | Step::Palette(..)
                | Step::Binary(Binary::Div | Binary::Atan2 | Binary::Noise, _),
            ) => SLOW_STEP,
            _ => 1,
        };
        self.steps.iter().map(|step| cost(step.0)).sum()
    }

    pub fn is_random(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.0, Instruction::Step(Step::Random)))
    }

    /// Maps the first `count` points in place.
    #[inline(always)]
    pub fn run(
        &self,
        points: &mut Points,
        count: usize,
        palette: &FlamePalette,
        registers: &mut Registers,
        rng: &mut ChaCha8Rng,
    ) {
        let registers = &mut registers.0;
        if registers.len() < self.registers {
            registers.resize(self.registers, Register([0.0; BATCH]));
        }
        let length = count.next_multiple_of(LANES).min(BATCH);
        for &(step, register) in &self.steps {
            let (below, rest) = registers.split_at_mut(register);
            let (target, above) = rest.split_first_mut().expect("there are enough registers");
            compute(step, &mut target.0[..length], points, [below, above], palette, rng);
        }
        for &(channel, operand) in &self.results {
            let coordinates = &mut points[channel as usize];
            match operand {
                Operand::Number(number) => coordinates[..length].fill(number),
                Operand::Step(register) => {
                    coordinates[..length].copy_from_slice(&registers[register].0[..length])
                }
            }
        }
    }
}

/// `below` and `above` are the registers on either side of the target.
#[inline(always)]
fn compute(
    instruction: Instruction,
    target: &mut [f64],
    points: &Points,
    [below, above]: [&[Register]; 2],
    palette: &FlamePalette,
    rng: &mut ChaCha8Rng,
) {
    let length = target.len();
    // Each use is a loop of its own for each way in which its operands can be numbers, with the function inlined.
    // The loops must stay flat: with an inner loop over lanes, the compiler vectorises the outer one by gathering.
    macro_rules! each {
        ($($name:ident = $operand:expr),* => $value:expr) => { each!(@choose [$($name = $operand),*] [] $value) };
        (@choose [$name:ident = $operand:expr $(, $later:ident = $later_operand:expr)*] [$($register:ident)*] $value:expr) => {
            match $operand {
                Operand::Number($name) => each!(@choose [$($later = $later_operand),*] [$($register)*] $value),
                Operand::Step(register) => {
                    let source = below.get(register).unwrap_or_else(|| &above[register - below.len() - 1]);
                    let $name = &source.0[..length];
                    each!(@choose [$($later = $later_operand),*] [$($register)* $name] $value)
                }
            }
        };
        (@choose [] [] $value:expr) => { target.fill($value) };
        (@choose [] [$($register:ident)*] $value:expr) => {
            for index in 0..length {
                $(let $register = $register[index];)*
                target[index] = $value;
            }
        };
    }
    macro_rules! each_function {
        ($function:expr, $kind:ident: $($case:ident)*, $operands:tt, $arguments:tt) => {
            match $function {
                $($kind::$case => each_function!(@one $kind::$case, $operands, $arguments),)*
            }
        };
        (@one $function:expr, ($($name:ident = $operand:expr),*), $arguments:tt) => {
            each!($($name = $operand),* => $function.of $arguments)
        };
    }
    let step = match instruction {
        Instruction::Step(step) => step,
        Instruction::MultiplyAdd([a, b, c]) => return each!(a = a, b = b, c = c => a * b + c),
    };
    match step {
        Step::Input(channel) => target.copy_from_slice(&points[channel as usize][..length]),
        Step::Palette(part, place) => each!(place = place => palette.at(place)[part]),
        Step::Random => {
            let mut bits = [0u32; BATCH];
            rng.fill(&mut bits[..length]);
            for (value, &bits) in target.iter_mut().zip(&bits) {
                *value = (f64::from(bits as i32) + 0.5) * (0.5 / f64::from(1u32 << 31)) + 0.5;
            }
        }
        Step::Unary(function, x) => {
            each_function!(function, Unary: Abs Sqrt Floor Round Trunc Sin Cos Exp Ln, (x = x), (x))
        }
        Step::Binary(function, [a, b]) => {
            each_function!(function, Binary: Add Sub Mul Div Less Atan2 Noise, (a = a, b = b), (a, b))
        }
        Step::Select([test, yes, no]) => {
            each!(test = test, yes = yes, no = no => if test == 0.0 { no } else { yes })
        }
        Step::Row([x, y], [a, b, c]) => each!(x = x, y = y => a * x + b * y + c),
    }
}
