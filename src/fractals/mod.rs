//! The mathematics. Nothing here knows of entities, windows or files.

#![cfg_attr(not(feature = "show-base"), expect(dead_code, reason = "much of it serves only the scenes"))]

pub mod angles;
pub mod attractor;
pub mod axes;
pub mod carpet;
pub mod carpet_pattern;
pub mod close_up;
pub mod curve;
pub mod curve3d;
pub mod dive;
pub mod dragon;
#[cfg(feature = "show-base")]
pub mod evolution;
pub mod families;
pub mod flake;
pub mod flame;
pub mod geometry;
pub mod graph;
pub mod ifs;
pub mod ifs_families;
pub mod interest;
pub mod invader;
pub mod lsystem;
pub mod path_hash;
pub mod spirals;
pub mod splitting;
pub mod tally;
pub mod tiling;
pub mod tinted_ifs;
pub mod tree;

/// Makes a property test try the same cases on every run.
#[cfg(test)]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0xF1DD1E),
        failure_persistence: None,
        ..Default::default()
    }
}
