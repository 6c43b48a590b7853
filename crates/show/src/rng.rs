//! The shared random number generator, and seeds.

use std::{fmt, str::FromStr};

use bevy::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Seeds that the show picks stay below this, so that they are easy to read off and type.
const PICKED_BELOW: u64 = 1_000_000;

/// The number from which all of a picture's random choices follow.
#[derive(Reflect, Debug, Clone, Copy, PartialEq, Eq)]
#[warn(missing_docs)]
pub struct Seed(pub u64);

#[warn(missing_docs)]
impl Seed {
    /// One that is short enough to type.
    pub fn random() -> Self {
        Self(rand::random_range(0..PICKED_BELOW))
    }

    /// The stream that this seed holds for one purpose, such as a scene's name. No stream is
    /// affected by what is drawn from another.
    pub fn stream(self, purpose: &str) -> ChaCha8Rng {
        // FNV-1a, because the standard hasher may change between Rust releases.
        let id = purpose.bytes().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
        });
        let mut rng = ChaCha8Rng::seed_from_u64(self.0);
        rng.set_stream(id);
        rng
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Seed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.trim().parse().map(Self).map_err(|_| format!("a seed is a whole number from 0 to {}", u64::MAX))
    }
}

/// The shared generator, seeded once. It shuffles the tour and gives each visit its seed, from
/// which the scene takes its own stream; so a visit's seed alone brings its picture back.
#[derive(Resource, Debug, Deref, DerefMut)]
pub struct ShowRng(ChaCha8Rng);

impl ShowRng {
    pub fn new(seed: Seed) -> Self {
        Self(seed.stream("show"))
    }

    pub fn next_seed(&mut self) -> Seed {
        Seed(self.0.random_range(0..PICKED_BELOW))
    }
}
