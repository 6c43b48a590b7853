//! A flame's maps, chances and colours, in the form in which its orbits use them.

use glam::{DAffine2, DVec4, UVec2};

use super::{
    formula::{Channel, Tailoring},
    genome::{Flame, FlameMap, FlamePalette},
    histogram::{ColourRamp, Colours, ONE},
    program::Program,
    routine::{Routine, Routines},
};

/// A map is picked from a table with this many entries.
pub const CHOICES: usize = 1 << 14;

pub struct CompiledMap {
    pub program: Program,
    /// A colour is multiplied by the first, and gains the second.
    pub colouring: [f32; 2],
    /// Indices of its table of choices, and of its visibility among the different ones, unless it is invisible.
    pub choices: usize,
    pub visibility: Option<u32>,
}

impl CompiledMap {
    fn new(map: &FlameMap, routine: Routine, choices: usize, visibility: Option<u32>) -> Self {
        let colouring = [1.0 - map.colour_speed, map.colour_speed * map.colour].map(|number| number as f32);
        Self { program: Program::of(routine), colouring, choices, visibility }
    }
}

/// A flame, ready to be played onto a grid of cells.
pub struct Game {
    pub maps: Vec<CompiledMap>,
    /// With the chance that it is applied.
    pub final_map: Option<(CompiledMap, f64)>,
    pub view: Program,
    /// The first is for an orbit's first step, and for maps with no xaos.
    pub choices: Vec<[u8; CHOICES]>,
    /// What points have to carry besides x, y and their place in the palette.
    pub extra_channels: Vec<Channel>,
    pub palette: FlamePalette,
    pub to_cells: DAffine2,
    pub cells: UVec2,
}

impl Game {
    /// Also returns the colours that its samples refer to. A pixel has `supersample` cells along each side.
    pub fn new(flame: &Flame, to_cells: DAffine2, cells: UVec2, supersample: u32) -> (Self, Colours) {
        let pixel = f64::from(supersample) / to_cells.x_axis.length();
        let routines = Routines::of(flame, pixel, Tailoring::ToTheseNumbers);
        let extra_channels = [Channel::Height, Channel::Red, Channel::Green, Channel::Blue];
        let extra_channels = extra_channels.into_iter().filter(|&channel| routines.needs(channel)).collect();
        let mut choices = vec![choice_table(flame, &[])];
        let mut visibilities = Vec::new();
        let compile = |(map, routine): (&FlameMap, Routine)| {
            let has_xaos = map.xaos.iter().any(|&factor| factor != 1.0);
            choices.extend(has_xaos.then(|| choice_table(flame, &map.xaos)));
            let visibility = map.visibility();
            let known = visibilities.iter().position(|&known| known == visibility);
            visibilities.extend(known.is_none().then_some(visibility));
            let index = known.unwrap_or(visibilities.len() - 1) as u32;
            CompiledMap::new(
                map,
                routine,
                if has_xaos { choices.len() - 1 } else { 0 },
                (visibility > 0.0).then_some(index),
            )
        };
        let maps = flame.maps.iter().zip(routines.maps).map(compile).collect();
        let final_map = flame.final_map.as_ref().zip(routines.final_map);
        let game = Self {
            maps,
            final_map: final_map.map(|(map, routine)| (CompiledMap::new(map, routine, 0, None), map.opacity)),
            view: Program::of(routines.view),
            choices,
            extra_channels,
            palette: flame.palette.clone(),
            to_cells,
            cells,
        };
        let colours = if game.plots_rgb() {
            Colours::Weights(
                visibilities.iter().map(|visibility| (visibility * ONE).round() as u32).collect(),
            )
        } else {
            Colours::Ramps(
                visibilities.iter().flat_map(|&visibility| ramps(&flame.palette, visibility)).collect(),
            )
        };
        (game, colours)
    }

    pub fn plots_rgb(&self) -> bool {
        self.extra_channels.contains(&Channel::Red)
    }

    /// Roughly the time of its slowest step, in units of one addition.
    pub fn cost(&self) -> usize {
        let slowest = self.maps.iter().map(|map| map.program.cost()).max().unwrap_or(0);
        slowest + self.final_map.as_ref().map_or(0, |(map, _)| map.program.cost()) + self.view.cost()
    }
}

fn ramps(palette: &FlamePalette, visibility: f64) -> impl Iterator<Item = ColourRamp> {
    let colour = move |index: usize| {
        let colour = palette.colours[index.min(palette.colours.len() - 1)].clamp(DVec4::ZERO, DVec4::ONE);
        (colour.min(DVec4::splat(colour.w)) * visibility * ONE).round().as_ivec4()
    };
    (0..palette.colours.len()).map(move |index| ColourRamp {
        start: colour(index).into(),
        rise: (colour(index + usize::from(palette.is_smooth)) - colour(index)).into(),
    })
}

fn choice_table(flame: &Flame, xaos: &[f64]) -> [u8; CHOICES] {
    let weights = || flame.weights_after(xaos);
    let total: f64 = weights().sum();
    let mut table = [0; CHOICES];
    let mut below = 0.0;
    for (map, weight) in weights().enumerate().filter(|weighted| weighted.1 > 0.0) {
        table[((below / total * CHOICES as f64).ceil() as usize).min(CHOICES)..].fill(map as u8);
        below += weight;
    }
    table
}
