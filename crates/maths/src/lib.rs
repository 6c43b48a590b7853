//! The mathematics. Nothing here knows of entities, windows or files.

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

pub use self::{
    angles::{Angles, AnglesError},
    attractor::{Attractor, AttractorPart, NoAttractor, SpaceAttractor},
    curve::{Curve, Reverse, Segment},
    curve3d::SpaceCurve,
    evolution::{
        BreedingRates, Genes, Individual, IndividualId, PopulationShape,
        change::{Evolution, EvolutionChange, Vote},
    },
    flake::{Flake, FlakeNode},
    geometry::{Bounds, Disc, direction, ease},
    graph::Branch,
    ifs::{Affine, Ifs, Map, MapCountError},
    interest::Interest,
    invader::{Highlights, Invader, InvaderCell, InvaderTree, NestedInvader},
    path_hash::PathHash,
    splitting::{Chord, Splitting},
    tiling::Tile,
    tinted_ifs::TintedIfs,
    tree::{Piece, Tree},
};
