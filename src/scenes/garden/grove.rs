//! Smaller plants of the same kind, which stand beside a narrow one.

use bevy::math::{DAffine2, DMat3, DVec2, DVec3, Vec3Swizzles};

use super::{
    drawing::GrownFigure,
    pose::{Placing, Pose},
    wind::Wind,
};
use crate::{
    draw::camera::perspective::Perspective,
    fractals::{
        geometry::Bounds,
        lsystem::{figure::TurtleFigure, system::LSystem},
        path_hash::PathHash,
    },
    show::stage::{relatives::Relative, steps::FramedStage},
};

/// The lines and polygons of the relatives on one side, from the largest outward. All are drawn in every frame.
const MAX_RUNS: [usize; 3] = [2_400, 1_600, 900];
/// Different individuals, which are turned and mirrored to make more.
const INDIVIDUALS: u64 = 2;
/// A larger plant is too slow to grow again, so its relatives are copies of it.
const MAX_REGROWN_RUNS: usize = 16_000;

#[derive(Default)]
pub struct Grove(Vec<Plant>);

struct Plant {
    /// One for each of [`MAX_RUNS`].
    pruned: [GrownFigure; 3],
    /// Makes it fit the box of the main plant, from any side.
    enlargement: f64,
}

impl Grove {
    /// Empty unless the figure stands on its root.
    pub fn beside(figure: &TurtleFigure, system: &LSystem, hash: PathHash) -> Self {
        const MAX_BELOW_ROOT: f64 = 0.15;

        if figure.bounds.min.y < -MAX_BELOW_ROOT * figure.bounds.size().y {
            return Self::default();
        }
        let plant = |own: &TurtleFigure| {
            let enlargement = figure.size / own.size;
            let fitting =
                if system.is_in_space() { narrowest_half_width(figure) / reach(own) } else { enlargement };
            let pruned = MAX_RUNS.map(|runs| GrownFigure::new(own.pruned(runs)));
            Plant { pruned, enlargement: enlargement.min(fitting) }
        };
        if figure.runs.len() > MAX_REGROWN_RUNS {
            return Self(vec![plant(figure)]);
        }
        let individuals = (0..INDIVIDUALS).filter_map(|number| system.grow(hash.child(number)).ok());
        Self(individuals.map(|grown| plant(&grown.figure)).collect())
    }

    /// The plants that have room beside the figure that was framed.
    pub fn seen(
        &self,
        stage: &FramedStage,
        age: f64,
        perspective: Option<Perspective>,
        wind_at: impl Fn(Relative) -> Option<Wind>,
    ) -> Vec<GrownFigure> {
        const RADIANS_PER_NUMBER: f64 = 2.4;
        const MAX_LIGHT: f64 = 0.8;

        // A plant in space turns about the middle of its place.
        let centring = perspective.map_or(0.0, |seen| stage.room().center().x - seen.see(DVec3::ZERO).at.x);
        let plants = |relative: Relative| {
            self.0.iter().cycle().nth((relative.number / 2) as usize).zip(Some(relative))
        };
        let seen = |(plant, relative): (&Plant, Relative)| {
            let turn =
                if perspective.is_some() { RADIANS_PER_NUMBER * f64::from(relative.number) } else { 0.0 };
            let placing = Placing {
                to_main: DMat3::from_rotation_y(turn) * plant.enlargement,
                aside: relative.map() * DAffine2::from_translation(DVec2::X * centring),
                light: (MAX_LIGHT * relative.light.powf(1.5)) as f32,
            };
            plant.pruned[relative.number as usize % MAX_RUNS.len()]
                .seen(age, Pose { perspective, wind: wind_at(relative), placing: Some(placing) })
        };
        stage.relatives().into_iter().filter_map(plants).map(seen).collect()
    }
}

/// The ends of its runs, seen from above.
fn ground_plan(figure: &TurtleFigure) -> impl Iterator<Item = DVec2> {
    figure.runs.iter().map(|run| figure.in_model(run.ends[1]).xz())
}

fn reach(figure: &TurtleFigure) -> f64 {
    ground_plan(figure).map(DVec2::length).fold(f64::MIN_POSITIVE, f64::max)
}

fn narrowest_half_width(figure: &TurtleFigure) -> f64 {
    /// Few plants reach their farthest just when they are seen from the side.
    const SPARE: f64 = 1.12;

    Bounds::around(ground_plan(figure)).size().min_element() / 2.0 * SPARE
}
