//! Smaller plants of the same kind, which stand beside a narrow one, or in rows behind it.

use bevy::math::{DAffine2, DMat3, DVec2, DVec3, Vec3Swizzles};
use fiddlehead::{
    Bounds, FramedStage, Perspective, Relative,
    maths::{
        PathHash,
        lsystem::{TurtleFigure, system::LSystem},
    },
};

use super::{
    drawing::GrownFigure,
    pose::{Placing, Pose},
    wind::Wind,
};

/// The lines and polygons of a plant, from the nearest to the farthest. All are drawn in every frame.
const MAX_RUNS: [usize; 3] = [2_800, 1_900, 1_200];
/// Different individuals, which are turned and mirrored to make more.
const INDIVIDUALS: u64 = 2;
/// A larger plant is too slow to grow again, so its relatives are copies of it.
const MAX_REGROWN_RUNS: usize = 16_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Layout {
    #[default]
    Beside,
    /// In rows that go on beyond the stage, for a camera that moves past them.
    Rows,
}

#[derive(Default)]
pub struct Grove {
    plants: Vec<Plant>,
    pub layout: Layout,
}

struct Plant {
    /// One for each of [`MAX_RUNS`].
    thinned: [GrownFigure; 3],
    /// Makes it fit the box of the main plant, from any side.
    enlargement: f64,
}

/// Where one plant of the grove stands.
struct Place {
    /// It stays with the place, and chooses the individual, its turn and its gusts.
    number: u32,
    /// An index into [`MAX_RUNS`].
    remoteness: usize,
    /// From the main plant.
    map: DAffine2,
    light: f64,
}

impl Place {
    fn beside(relative: Relative) -> Self {
        let remoteness = relative.number as usize % MAX_RUNS.len();
        Self { number: relative.number, remoteness, map: relative.map(), light: relative.light.powf(1.1) }
    }

    /// Those that are in view, the farthest first. Far rows seem to move with the camera.
    fn in_rows(stage: &FramedStage, whole: Bounds) -> impl Iterator<Item = Self> {
        /// The size and the light of each row.
        const ROWS: [(usize, f64, f64); 2] = [(2, 0.5, 0.3), (0, 0.8, 0.62)];
        /// From one plant of a row to the next, in its own widths, but at least in its own heights.
        const SPACING: DVec2 = DVec2::new(0.8, 0.52);
        /// Shares of the figure's height: that of the horizon, and the most by which a plant is out of line.
        const HORIZON: f64 = 0.2;
        const DISORDER: f64 = 0.14;
        /// However far the viewer zooms out.
        const MAX_EACH_WAY: f64 = 8.0;

        let (lens, figure) = (stage.lens(), stage.figure());
        let foot = DVec2::new(figure.center().x, figure.min.y);
        let camera = lens.center.x - foot.x;
        let half_view = lens.window().max.x / lens.scale();
        let spacing = (whole.size() * SPACING).max_element();
        ROWS.into_iter().flat_map(move |(remoteness, scale, light)| {
            let reach =
                (half_view / scale / spacing + 0.5 * whole.size().x / spacing + DISORDER).min(MAX_EACH_WAY);
            let middle = camera / spacing - 0.5;
            ((middle - reach).ceil() as i32..=(middle + reach).floor() as i32).map(move |column| {
                let hash = PathHash(remoteness as u64).child(column.cast_unsigned().into());
                let [aside, size] =
                    [0, 1].map(|purpose| 2.0 * f64::from(hash.child(purpose).fraction()) - 1.0);
                let along = (f64::from(column) + 0.5 + DISORDER * aside) * spacing;
                let own_foot = foot
                    + DVec2::new(
                        camera + (along - camera) * scale,
                        (1.0 - scale) * HORIZON * figure.size().y,
                    );
                let scaling = DVec2::new(aside.signum(), 1.0) * scale * (1.0 + DISORDER * size);
                let map = DAffine2::from_scale_angle_translation(scaling, 0.0, own_foot - foot * scaling);
                Self { number: hash.0 as u32 % 12, remoteness, map, light }
            })
        })
    }
}

impl Grove {
    /// Empty unless the figure stands on its root.
    pub fn around(figure: &TurtleFigure, system: &LSystem, hash: PathHash, layout: Layout) -> Self {
        const MAX_BELOW_ROOT: f64 = 0.15;

        if figure.bounds.min.y < -MAX_BELOW_ROOT * figure.bounds.size().y {
            return Self::default();
        }
        let plant = |own: &TurtleFigure| {
            let enlargement = figure.size / own.size;
            let fitting =
                if system.is_in_space() { narrowest_half_width(figure) / reach(own) } else { enlargement };
            let thinned = MAX_RUNS.map(|runs| GrownFigure::new(own.thinned(runs)));
            Plant { thinned, enlargement: enlargement.min(fitting) }
        };
        if figure.runs.len() > MAX_REGROWN_RUNS {
            return Self { plants: vec![plant(figure)], layout };
        }
        let individuals = (0..INDIVIDUALS).filter_map(|number| system.grow(hash.child(number)).ok());
        Self { plants: individuals.map(|grown| plant(&grown.figure)).collect(), layout }
    }

    /// The plants round the figure that was framed, whose full-grown bounds are `whole`. `wind_at` takes a place's number.
    pub fn seen(
        &self,
        stage: &FramedStage,
        whole: Bounds,
        age: f64,
        perspective: Option<Perspective>,
        wind_at: impl Fn(u32) -> Option<Wind>,
    ) -> Vec<GrownFigure> {
        const RADIANS_PER_NUMBER: f64 = 2.4;
        const MAX_LIGHT: f64 = 0.85;

        // A plant in space turns about the middle of its place.
        let centring = perspective.map_or(0.0, |seen| stage.figure().center().x - seen.see(DVec3::ZERO).at.x);
        let seen = |Place { number, remoteness, map, light }| {
            let plant = self.plants.iter().cycle().nth((number / 2) as usize)?;
            let turn = if perspective.is_some() { RADIANS_PER_NUMBER * f64::from(number) } else { 0.0 };
            let placing = Placing {
                to_main: DMat3::from_rotation_y(turn) * plant.enlargement,
                aside: map * DAffine2::from_translation(DVec2::X * centring),
                light: (MAX_LIGHT * light) as f32,
            };
            Some(
                plant.thinned[remoteness]
                    .seen(age, Pose { perspective, wind: wind_at(number), placing: Some(placing) }),
            )
        };
        match self.layout {
            Layout::Beside => stage.relatives().into_iter().map(Place::beside).filter_map(seen).collect(),
            Layout::Rows => Place::in_rows(stage, whole).filter_map(seen).collect(),
        }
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
