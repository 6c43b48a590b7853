//! The turtle: one position, two headings and a branch stack.

use glam::DVec2;

use super::tokens::{Heading, TurtleCommand};
use crate::{
    PathHash, direction,
    lsystem::stroke::{Stroke, Width},
};

const FIRST_COLOUR: u8 = 15;

#[derive(Debug, Clone, Copy)]
struct TurtleState {
    at: DVec2,
    /// Degrees, stepped and free, and the direction of each once it has been needed.
    headings: [(f64, Option<DVec2>); 2],
    step: f64,
    /// -1 while left and right are swapped.
    handedness: f64,
    colour: u8,
    last_stroke: Option<u32>,
}

pub struct Turtle {
    state: TurtleState,
    saved: Vec<TurtleState>,
    angle: f64,
    strokes: u32,
    jitter: Option<PathHash>,
}

impl Turtle {
    pub fn new(angle: f64, heading: f64, jitter: Option<PathHash>) -> Self {
        let state = TurtleState {
            at: DVec2::ZERO,
            headings: [(heading, None); 2],
            step: 1.0,
            handedness: 1.0,
            colour: FIRST_COLOUR,
            last_stroke: None,
        };
        Self { state, saved: Vec::new(), angle, strokes: 0, jitter }
    }

    #[inline]
    pub fn execute(&mut self, command: TurtleCommand) -> Option<Stroke> {
        match command {
            TurtleCommand::Draw(heading) => {
                let from = self.advance(heading);
                let parent = self.state.last_stroke.replace(self.strokes);
                self.strokes += 1;
                return Some(Stroke {
                    from: from.extend(0.0),
                    to: self.state.at.extend(0.0),
                    parent,
                    colour: self.state.colour.into(),
                    width: Width::Auto,
                    polygon: None,
                });
            }
            TurtleCommand::Move(heading) => _ = self.advance(heading),
            TurtleCommand::Turn(Heading::Stepped, steps) => {
                self.turn(Heading::Stepped, steps * self.angle * self.state.handedness)
            }
            TurtleCommand::Turn(Heading::Free, degrees) => {
                self.turn(Heading::Free, degrees * self.state.handedness)
            }
            TurtleCommand::TurnBack => self.turn(Heading::Stepped, -self.half_turn()),
            TurtleCommand::Mirror => self.state.handedness = -self.state.handedness,
            TurtleCommand::Scale(factor) => self.state.step *= factor,
            TurtleCommand::SetColour(index) => self.state.colour = (index as u8).max(1),
            TurtleCommand::ShiftColour(by) => {
                // Index 0 is the ground, so step over it in the direction of travel.
                let index = (i32::from(self.state.colour) + by) as u8;
                self.state.colour = if index == 0 { by.signum() as u8 } else { index };
            }
            TurtleCommand::Save => {
                self.saved.push(self.state);
                self.perturb();
            }
            TurtleCommand::Restore => {
                self.state = self.saved.pop().unwrap_or(self.state);
                self.perturb();
            }
            TurtleCommand::Nothing => {}
        }
        None
    }

    /// Returns where the turtle was.
    fn advance(&mut self, heading: Heading) -> DVec2 {
        let (degrees, known) = &mut self.state.headings[heading as usize];
        let to = self.state.at + *known.get_or_insert_with(|| direction(*degrees)) * self.state.step;
        std::mem::replace(&mut self.state.at, to)
    }

    fn perturb(&mut self) {
        /// The whole range of the turn in degrees, and of the step as a share.
        const TURN: f64 = 11.0;
        const STEP: f64 = 0.16;

        let Some(hash) = self.jitter else { return };
        let [turn, step] = [1, 2].map(|index| f64::from(hash.child(index).fraction()) - 0.5);
        self.jitter = Some(hash.child(0));
        self.turn(Heading::Stepped, turn * TURN);
        self.state.step *= 1.0 + step * STEP;
    }

    fn turn(&mut self, heading: Heading, degrees: f64) {
        let heading = &mut self.state.headings[heading as usize];
        *heading = (heading.0 + degrees, None);
    }

    /// With an odd number of steps to the circle, half a turn is rounded down to whole steps.
    fn half_turn(&self) -> f64 {
        let steps = 360.0 / self.angle;
        if (steps - steps.round()).abs() < 1e-6 { (steps.round() / 2.0).trunc() * self.angle } else { 180.0 }
    }
}
