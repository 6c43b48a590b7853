//! Writes the shader that plays a flame. Its maps are the formulas that the CPU runs, with their numbers in a buffer.

use fiddlehead_maths::flame::{
    Channel, Flame, FlameMap, Operand, Routine, Routines, Step, Tailoring,
    formula::{Binary, Unary},
    genome::{MAX_MAPS, PALETTE_LENGTH},
    orbits::{ESCAPED, FUSE, MAX_TRIES, ORBIT_LENGTH, POSTPONED_STEPS},
};

pub const MAPS_SOURCE: &str = include_str!("../../../../assets/shaders/flame_maps.wgsl");
const ORBITS_SOURCE: &str = include_str!("../../../../assets/shaders/flame_orbits.wgsl");

/// What a sample adds to its pixel's weight.
pub const SAMPLE_WEIGHT: u32 = 255;
pub const WORKGROUP_ORBITS: u32 = 64;
/// A longer shader could take minutes to compile, or a driver's patience to run.
const MAX_STEPS: usize = 4_000;

/// Those of `Point` in `flame_maps.wgsl`, one for each channel.
const FIELDS: [&str; 7] = ["x", "y", "height", "colour", "red", "green", "blue"];

/// The maps of a flame as WGSL.
#[derive(Debug, Default)]
pub struct MapCode {
    /// It stays the same while a flame turns or morphs.
    pub text: String,
    pub numbers: Vec<f32>,
    steps: usize,
}

impl MapCode {
    /// `None` if the flame is too large for a shader. `pixel` is the length of one in the flame's plane.
    pub fn of(flame: &Flame, pixel: f64) -> Option<Self> {
        let routines = Routines::of(flame, pixel, Tailoring::ToAnyNumbers);
        let mut code = Self::default();
        code.text += "fn apply_map(map: u32, point: Point) -> Point {\n";
        code.add_choice(0, &routines.maps)?;
        code.text += "}\nfn apply_final_map(point: Point) -> Point {\n";
        code.add(routines.final_map.as_ref().unwrap_or(&Routine::default()))?;
        code.text += "}\nfn apply_view(point: Point) -> Point {\n";
        code.add(&routines.view)?;
        let (has_final_map, has_rgb) = (flame.final_map.is_some(), routines.needs(Channel::Red));
        code.text += &format!("}}\nconst HAS_FINAL_MAP = {has_final_map};\nconst HAS_RGB = {has_rgb};\n");
        Some(code)
    }

    /// Halves the maps again and again. Mesa turns a long `switch` into branches that nest too deep for it.
    fn add_choice(&mut self, first: usize, maps: &[Routine]) -> Option<()> {
        let (low, high) = maps.split_at(maps.len() / 2);
        if low.is_empty() {
            return self.add(high.first()?);
        }
        self.text += &format!("if map < {}u {{\n", first + low.len());
        self.add_choice(first, low)?;
        self.text += "} else {\n";
        self.add_choice(first + low.len(), high)?;
        self.text += "}\n";
        Some(())
    }

    fn add(&mut self, Routine { steps, results }: &Routine) -> Option<()> {
        self.steps += steps.len();
        for (index, &step) in steps.iter().enumerate() {
            let expression = self.expression(step);
            self.text += &format!("let s{index} = {expression};\n");
        }
        self.text += "var image = point;\n";
        for &(channel, operand) in results {
            let value = self.name(operand);
            self.text += &format!("image.{} = {value};\n", FIELDS[channel as usize]);
        }
        self.text += "return image;\n";
        (self.steps <= MAX_STEPS).then_some(())
    }

    fn name(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Step(index) => format!("s{index}"),
            Operand::Number(number) => {
                self.numbers.push(number as f32);
                format!("numbers[{}]", self.numbers.len() - 1)
            }
        }
    }

    fn expression(&mut self, step: Step) -> String {
        match step {
            Step::Input(channel) => format!("point.{}", FIELDS[channel as usize]),
            Step::Palette(part, place) => format!("colour_at({})[{part}]", self.name(place)),
            Step::Random => "random()".into(),
            Step::Unary(function, x) => {
                let x = self.name(x);
                match function {
                    Unary::Abs => format!("abs({x})"),
                    Unary::Sqrt => format!("sqrt({x})"),
                    Unary::Floor => format!("floor({x})"),
                    Unary::Round => format!("round({x})"),
                    Unary::Trunc => format!("trunc({x})"),
                    Unary::Sin => format!("sin(small_angle({x}))"),
                    Unary::Cos => format!("cos(small_angle({x}))"),
                    Unary::Exp => format!("exp({x})"),
                    Unary::Ln => format!("log({x})"),
                }
            }
            Step::Binary(function, operands) => {
                let [a, b] = operands.map(|operand| self.name(operand));
                match function {
                    Binary::Add => format!("{a} + {b}"),
                    Binary::Sub => format!("{a} - {b}"),
                    Binary::Mul => format!("{a} * {b}"),
                    Binary::Div => format!("{a} / {b}"),
                    Binary::Less => format!("f32({a} < {b})"),
                    Binary::Atan2 => format!("angle_of({a}, {b})"),
                    Binary::Noise => format!("noise({a}, {b})"),
                }
            }
            Step::Select(operands) => {
                let [test, yes, no] = operands.map(|operand| self.name(operand));
                format!("select({yes}, {no}, {test} == 0.0)")
            }
            Step::Row(point, numbers) => {
                let [x, y] = point.map(|operand| self.name(operand));
                let [a, b, c] = numbers.map(|number| self.name(Operand::Number(number)));
                format!("{a} * {x} + {b} * {y} + {c}")
            }
        }
    }
}

/// The whole module for the text of a [`MapCode`].
pub fn source(maps: &str) -> String {
    format!(
        "const FUSE = {FUSE}u; const ORBIT_LENGTH = {ORBIT_LENGTH}u; const POSTPONED_STEPS = {POSTPONED_STEPS}u;
        const ESCAPED = {ESCAPED:?}; const MAX_TRIES = {MAX_TRIES}u; const MAX_MAPS = {MAX_MAPS};
        const SAMPLE_WEIGHT = {SAMPLE_WEIGHT}.0; const WORKGROUP_ORBITS = {WORKGROUP_ORBITS};
        {MAPS_SOURCE}{ORBITS_SOURCE}{maps}"
    )
}

/// Mirrors `Tables` in `flame_orbits.wgsl`.
pub fn tables(flame: &Flame) -> Vec<f32> {
    let colours = &flame.palette.colours;
    let colour = |index: usize| {
        let colour = colours[index * colours.len() / PALETTE_LENGTH];
        colour.to_array().map(|channel| channel.clamp(0.0, colour.w.clamp(0.0, 1.0)))
    };
    let style = |map: &FlameMap, shown| [1.0 - map.colour_speed, map.colour_speed * map.colour, shown, 0.0];
    let mut numbers: Vec<_> = (0..PALETTE_LENGTH).flat_map(colour).collect();
    numbers.extend(flame.maps.iter().flat_map(|map| style(map, map.visibility())));
    numbers.extend(flame.final_map.iter().flat_map(|map| style(map, map.opacity)));
    numbers.resize(4 * (PALETTE_LENGTH + MAX_MAPS + 1), 0.0);
    for xaos in [&[][..]].into_iter().chain(flame.maps.iter().map(|map| &map.xaos[..])) {
        let total: f64 = flame.weights_after(xaos).sum();
        numbers.extend(flame.weights_after(xaos).scan(0.0, |below, weight| {
            *below += weight;
            Some(*below / total)
        }));
    }
    // A binding is at least as large as its struct with one element in the last array, rounded up.
    numbers.extend([0.0; 4]);
    numbers.into_iter().map(|number| number as f32).collect()
}
