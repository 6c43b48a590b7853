//! Four dragons turn into place round their first vertex, where they fit with no gap, and fold up again.

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{direction, ease};

const WAIT_SECONDS: f64 = 1.5;
const SECONDS_PER_COPY: f64 = 2.4;
const WHOLE_SECONDS: f64 = 7.0;
const CLOSING_SECONDS: f64 = 5.0;
/// From the finished dragon to the moment at which the four start to fold up.
pub const OPEN_UNTIL: f64 = WAIT_SECONDS + 3.0 * SECONDS_PER_COPY + WHOLE_SECONDS;
const CYCLE_SECONDS: f64 = OPEN_UNTIL + CLOSING_SECONDS;

#[derive(Component, Default)]
pub struct Pinwheel(pub Vec<DragonCopy>);

/// One of the dragons.
#[derive(Debug, Clone, Copy)]
pub struct DragonCopy {
    /// Where it has the unit vector along x.
    pub turn: DVec2,
    /// Its part of the palette.
    pub first_tone: f64,
    pub tone_range: f64,
    /// It fades into the ground as this falls from 1 to 0.
    pub light: f32,
}

impl DragonCopy {
    pub const PLAIN: Self = Self { turn: DVec2::X, first_tone: 0.0, tone_range: 1.0, light: 1.0 };
}

/// The dragons so many seconds after the first was finished. One that sets off has the colours of the one that it lies on.
pub fn copies_at(seconds: f64) -> Vec<DragonCopy> {
    if seconds <= 0.0 {
        return vec![DragonCopy::PLAIN];
    }
    let within = seconds % CYCLE_SECONDS;
    let swings = ((within - WAIT_SECONDS) / SECONDS_PER_COPY).clamp(0.0, 3.0);
    let quarter_turns =
        (swings.floor() + ease(swings.fract())) * (1.0 - ease((within - OPEN_UNTIL) / CLOSING_SECONDS));
    // All turn together too, by half a turn in a cycle, which leaves the single dragon lying level.
    let spin = 180.0
        * ((seconds / CYCLE_SECONDS).floor()
            + ease((within - WAIT_SECONDS) / (CYCLE_SECONDS - WAIT_SECONDS)));
    let copy = |number: u32| {
        let own_turns = f64::from(number).min(quarter_turns);
        let tone_range = (1.0 + quarter_turns).recip();
        DragonCopy {
            turn: direction(spin + 90.0 * own_turns),
            first_tone: own_turns * tone_range,
            tone_range,
            light: 1.0,
        }
    };
    (0..=quarter_turns.ceil() as u32).map(copy).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use fiddlehead::dragon;

    use super::*;

    #[test]
    fn the_four_dragons_share_no_edge_and_cover_every_edge_near_the_middle() {
        let copies = copies_at(OPEN_UNTIL);
        let path: Vec<_> = dragon::vertices(12).collect();
        let upright = DVec2::new(copies[0].turn.x, -copies[0].turn.y);
        let doubled_middles = copies.iter().flat_map(|copy| {
            path.array_windows()
                .map(|&[from, to]| upright.rotate(copy.turn.rotate(from + to)).round().as_ivec2())
        });
        let edges: HashSet<_> = doubled_middles.collect();
        assert_eq!(edges.len(), 4 << 12);
        assert!((-10..10).all(|x| (-10..10).all(|y| edges.contains(&(2 * x + 1, 2 * y).into()))));
    }
}
