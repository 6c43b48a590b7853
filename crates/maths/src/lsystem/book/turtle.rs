//! The turtle in space, with widths, polygons and tropism.

use glam::{DQuat, DVec3};

use super::{
    grammar::Grammar,
    symbols::{Axis, BookCommand},
    word::Word,
};
use crate::{
    direction,
    lsystem::{
        error::{LSystemError, MAX_DEPTH, MAX_SEGMENTS},
        options::Options,
        stroke::{Stroke, Strokes, Width},
    },
};

/// What `!` multiplies the width by.
const NARROWING: f32 = 0.7;

#[derive(Debug, Clone, Copy)]
struct SpaceState {
    at: DVec3,
    heading: DVec3,
    left: DVec3,
    up: DVec3,
    step: f64,
    width: Width,
    colour: f32,
    last_stroke: Option<u32>,
}

impl SpaceState {
    fn rotate(&mut self, axis: Axis, degrees: f64) {
        let (first, second) = match axis {
            Axis::Up => (&mut self.heading, &mut self.left),
            Axis::Left => (&mut self.up, &mut self.heading),
            Axis::Heading => (&mut self.left, &mut self.up),
        };
        let turn = direction(degrees);
        let turned = *first * turn.x + *second * turn.y;
        *second = *second * turn.x - *first * turn.y;
        *first = turned;
    }

    /// Bends by the torque of the tropism on the step, in radians.
    fn bend(&mut self, tropism: DVec3) {
        let bend = DQuat::from_scaled_axis(self.heading.cross(tropism));
        for axis in [&mut self.heading, &mut self.left, &mut self.up] {
            *axis = bend * *axis;
        }
    }

    fn stroke(&self, from: DVec3, to: DVec3) -> Stroke {
        Stroke { from, to, parent: self.last_stroke, colour: self.colour, width: self.width, polygon: None }
    }
}

/// A polygon whose `}` has not yet come.
struct OpenPolygon {
    start: SpaceState,
    visited: Vec<DVec3>,
    /// If there are any, they take the place of `visited`.
    marked: Vec<DVec3>,
    has_drawn_edges: bool,
}

/// `None` if there would be more than [`MAX_SEGMENTS`] strokes and corners.
pub fn draw(word: &Word, grammar: &Grammar, options: &Options) -> Result<Option<Strokes>, LSystemError> {
    let vertical = direction(options.heading()).extend(0.0);
    let mut state = SpaceState {
        at: DVec3::ZERO,
        heading: vertical,
        left: DVec3::Z.cross(vertical),
        up: DVec3::Z,
        step: 1.0,
        width: if grammar.uses(|command| command == BookCommand::Width) {
            Width::OfTrunk(1.0)
        } else {
            Width::Auto
        },
        colour: 0.0,
        last_stroke: None,
    };
    let mut saved = Vec::new();
    let mut polygons = Vec::<OpenPolygon>::new();
    let mut strokes = Strokes::default();
    let mut open_corners = 0;
    for (index, &module) in word.modules.iter().enumerate() {
        let value = word.values_of(module).first().copied();
        match grammar.symbols[module.symbol].command {
            command @ (BookCommand::Draw | BookCommand::Move) => {
                let from = state.at;
                state.at += state.heading * state.step * value.unwrap_or(1.0);
                if command == BookCommand::Draw {
                    strokes.all.push(state.stroke(from, state.at));
                    state.last_stroke = Some(strokes.all.len() as u32 - 1);
                    options.tropism.into_iter().for_each(|tropism| state.bend(tropism));
                }
                if let Some(polygon) = polygons.last_mut() {
                    polygon.visited.push(state.at);
                    polygon.has_drawn_edges |= command == BookCommand::Draw;
                    open_corners += 1;
                }
            }
            BookCommand::Rotate(axis, sign) => state.rotate(axis, sign * value.unwrap_or(options.angle())),
            BookCommand::TurnRound => state.rotate(Axis::Up, 180.0),
            BookCommand::RollLevel => {
                state.left = vertical.cross(state.heading).try_normalize().unwrap_or(state.left);
                state.up = state.heading.cross(state.left);
            }
            BookCommand::Width => {
                state.width =
                    value.map_or(state.width.times(NARROWING), |width| Width::InModel(width.abs() as f32))
            }
            BookCommand::Colour => {
                state.colour = value.map_or(state.colour + 1.0, |colour| colour.clamp(-1e6, 1e6) as f32)
            }
            BookCommand::Scale(power) => state.step *= value.or(options.scale).unwrap_or(1.0).powi(power),
            BookCommand::Push => saved.push(state),
            BookCommand::Pop => state = saved.pop().unwrap_or(state),
            BookCommand::OpenPolygon => {
                polygons.push(OpenPolygon {
                    start: state,
                    visited: vec![state.at],
                    marked: Vec::new(),
                    has_drawn_edges: false,
                });
            }
            BookCommand::Vertex => {
                polygons.last_mut().into_iter().for_each(|polygon| polygon.marked.push(state.at));
                open_corners += 1;
            }
            BookCommand::ClosePolygon => {
                let OpenPolygon { start, visited, marked, has_drawn_edges } =
                    polygons.pop().ok_or(LSystemError::UnmatchedBrace)?;
                let is_outlined = has_drawn_edges && marked.is_empty();
                strokes.add_polygon(
                    start.stroke(start.at, start.at),
                    if marked.is_empty() { visited } else { marked },
                    is_outlined,
                );
            }
            BookCommand::Cut | BookCommand::Nothing => {}
        }
        if let Some(&origin) = word.origins.get(index) {
            strokes.origins.resize(strokes.all.len(), origin);
        }
        if saved.len().max(polygons.len()) > MAX_DEPTH {
            return Err(LSystemError::TooDeep);
        }
        if strokes.all.len().max(open_corners) as u64 > MAX_SEGMENTS {
            return Ok(None);
        }
    }
    if polygons.is_empty() { Ok(Some(strokes)) } else { Err(LSystemError::UnmatchedBrace) }
}
