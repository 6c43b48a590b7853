//! Runs a map's formula on many points at a time, so that each of its steps is a short loop of vector instructions.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{
    formula::{Binary, Operand, Step, Tailoring, Unary},
    genome::FlameMap,
    map_formula,
};

/// The most points in one run. Their registers then fit the fastest cache.
pub const BATCH: usize = 256;
const LANES: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

/// A number for each point, which a program may use as it likes.
#[derive(Debug, Default)]
pub struct Registers(Vec<Box<[Lanes]>>);

/// A map, with a register in place of each step's index.
#[derive(Debug, Clone)]
pub struct Program {
    steps: Vec<(Step, usize)>,
    result: [Operand; 2],
    registers: usize,
}

impl Program {
    pub fn of(map: &FlameMap) -> Self {
        let (mut steps, mut result) = map_formula::steps_of(map, Tailoring::ToTheseNumbers);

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
        let mut program = Self { steps: Vec::new(), result, registers: 0 };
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
        Self { result, ..program }
    }

    /// Roughly its time for each point, in units of one addition.
    pub fn cost(&self) -> usize {
        const SLOW_STEP: usize = 8;

        let is_slow = |step: &Step| {
            matches!(step, Step::Random | Step::Unary(..) | Step::Binary(Binary::Div | Binary::Atan2, _))
        };
        self.steps.iter().map(|(step, _)| if is_slow(step) { SLOW_STEP } else { 1 }).sum()
    }

    /// Maps the first `count` points in place.
    #[inline(always)]
    pub fn run(
        &self,
        points: &mut [[f64; BATCH]; 2],
        count: usize,
        registers: &mut Registers,
        rng: &mut ChaCha8Rng,
    ) {
        let registers = &mut registers.0;
        if registers.len() < self.registers {
            registers.resize(self.registers, [Lanes::default(); BATCH / LANES].into());
        }
        let length = count.div_ceil(LANES);
        for &(step, register) in &self.steps {
            let mut target = std::mem::take(&mut registers[register]);
            compute(step, &mut target[..length], points, registers, rng);
            registers[register] = target;
        }
        for (coordinates, operand) in points.iter_mut().zip(self.result) {
            let source = Source::of(operand, registers, length);
            for (index, lanes) in coordinates.as_chunks_mut().0[..length].iter_mut().enumerate() {
                *lanes = source.get(index);
            }
        }
    }
}

fn indices(operands: &[Operand]) -> impl Iterator<Item = usize> {
    operands.iter().filter_map(|operand| if let Operand::Step(index) = *operand { Some(index) } else { None })
}

fn rename(operands: &mut [Operand], register_of: &[usize]) {
    for operand in operands {
        if let Operand::Step(index) = operand {
            *index = register_of[*index];
        }
    }
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Number(f64),
    Register(&'a [Lanes]),
}

impl<'a> Source<'a> {
    #[inline(always)]
    fn of(operand: Operand, registers: &'a [Box<[Lanes]>], length: usize) -> Self {
        match operand {
            Operand::Number(number) => Self::Number(number),
            Operand::Step(register) => Self::Register(&registers[register][..length]),
        }
    }

    #[inline(always)]
    fn get(self, index: usize) -> [f64; LANES] {
        match self {
            Self::Number(number) => [number; LANES],
            Self::Register(register) => register[index].0,
        }
    }
}

#[inline(always)]
fn compute(
    step: Step,
    target: &mut [Lanes],
    points: &[[f64; BATCH]; 2],
    registers: &[Box<[Lanes]>],
    rng: &mut ChaCha8Rng,
) {
    let length = target.len();
    // Each use is a loop of its own, with the function inlined.
    macro_rules! each {
        ($($name:ident = $operand:expr),* => $value:expr) => {{
            $(let $name = Source::of($operand, registers, length);)*
            for (index, lanes) in target.iter_mut().enumerate() {
                $(let $name = $name.get(index);)*
                let mut values = [0.0; LANES];
                for lane in 0..LANES {
                    $(let $name = $name[lane];)*
                    values[lane] = $value;
                }
                lanes.0 = values;
            }
        }};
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
    match step {
        Step::X | Step::Y => {
            let coordinates = points[usize::from(step == Step::Y)].as_chunks().0;
            for (lanes, values) in target.iter_mut().zip(coordinates) {
                lanes.0 = *values;
            }
        }
        Step::Random => {
            let mut bits = [0u32; BATCH];
            rng.fill(&mut bits[..length * LANES]);
            for (lanes, bits) in target.iter_mut().zip(bits.as_chunks::<LANES>().0) {
                for (value, &bits) in lanes.0.iter_mut().zip(bits) {
                    *value = (f64::from(bits as i32) + 0.5) * (0.5 / f64::from(1u32 << 31)) + 0.5;
                }
            }
        }
        Step::Unary(function, x) => {
            each_function!(function, Unary: Abs Sqrt Floor Round Trunc Sin Cos Exp Ln, (x = x), (x))
        }
        Step::Binary(function, [a, b]) => {
            each_function!(function, Binary: Add Sub Mul Div Less Atan2, (a = a, b = b), (a, b))
        }
        Step::Select([test, yes, no]) => {
            each!(test = test, yes = yes, no = no => if test == 0.0 { no } else { yes })
        }
        Step::Row([x, y], [a, b, c]) => each!(x = x, y = y => a * x + b * y + c),
    }
}
