//! Smaller plants of the same kind, which stand beside a narrow one.

use bevy::math::{DMat3, DVec3};

use super::{
    drawing::{GrownFigure, Placing},
    wind::Wind,
};
use crate::{
    draw::camera::perspective::Perspective,
    fractals::{
        lsystem::{figure::Figure, system::LSystem},
        path_hash::PathHash,
    },
    show::stage::relatives::Relative,
};

/// The lines and polygons of one relative. They are small and dim, and all are drawn in every frame.
const MAX_RUNS: usize = 3_600;
/// Different individuals, which are turned and mirrored to make more.
const INDIVIDUALS: u64 = 2;
/// A larger plant is too slow to grow again, so its relatives are copies of it.
const MAX_REGROWN_RUNS: usize = 16_000;

#[derive(Default)]
pub struct Grove(Vec<GrownFigure>);

impl Grove {
    /// Empty unless the figure stands on its root.
    pub fn beside(figure: &Figure, system: &LSystem, hash: PathHash) -> Self {
        const MAX_BELOW_ROOT: f64 = 0.15;

        if figure.bounds.min.y < -MAX_BELOW_ROOT * figure.bounds.size().y {
            return Self::default();
        }
        if figure.runs.len() > MAX_REGROWN_RUNS {
            return Self(vec![GrownFigure::new(figure.pruned(MAX_RUNS))]);
        }
        let individuals = (0..INDIVIDUALS).filter_map(|number| system.grow(hash.child(number)).ok());
        Self(individuals.map(|grown| GrownFigure::new(grown.figure.pruned(MAX_RUNS))).collect())
    }

    /// The plants in these places, as tall there as `main` would be.
    pub fn seen(
        &self,
        main: &Figure,
        places: Vec<Relative>,
        age: f64,
        perspective: Option<Perspective>,
        wind_at: impl Fn(Relative) -> Option<Wind>,
    ) -> Vec<GrownFigure> {
        const RADIANS_PER_NUMBER: f64 = 2.4;

        let plants = |relative: Relative| {
            self.0.iter().cycle().nth((relative.number / 2) as usize).zip(Some(relative))
        };
        let seen = |(plant, relative): (&GrownFigure, Relative)| {
            let turn =
                if perspective.is_some() { RADIANS_PER_NUMBER * f64::from(relative.number) } else { 0.0 };
            let enlargement = DMat3::from_diagonal(DVec3::splat(main.size / plant.figure.size));
            let placing = Placing { relative, to_main: DMat3::from_rotation_y(turn) * enlargement };
            plant.seen(age, perspective).in_wind(wind_at(relative)).placed(placing)
        };
        places.into_iter().filter_map(plants).map(seen).collect()
    }
}
