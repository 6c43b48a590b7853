//! The points of a chaos game, as data, and how they are shared among the parts that are in view.

mod cpu;
pub(crate) mod gpu;

use std::{ops::Range, sync::Arc};

use bevy::math::DAffine3;
use fiddlehead_maths::{
    Attractor, AttractorPart, SpaceAttractor, Tree,
    graph::{AnchoredSystem, lifted},
};
use rand_chacha::ChaCha8Rng;

use super::summed::{GpuInput, Summed};
use crate::{
    BrightnessCurve, Drawing, Fidelity, Lens, Lighting, Perspective,
    cpu::canvas::Canvas,
    gpu::limit_sets::LimitSet,
    impostors::Impostors,
    limit_set::{FLAT, PlacedFigure, PlacedPiece, Rule},
};

const MAX_POINTS: u64 = 1_000_000_000;
/// The points that a moving picture draws one by one, on the smallest stage and on the largest.
const MOST_MOVING: [u64; 2] = [100_000, 800_000];

/// The most parts among which a zoomed view shares its points.
const MAX_PARTS: usize = 2_000;
/// About how many points pass before the parts' turns come round again.
const TURNS: f64 = 6_000.0;
/// From this many points on, jittering them is as smooth as weighting them, and far quicker.
pub(crate) const JITTERED_FROM: u64 = 3_000_000;

/// The first points of an orbit, which [`Ifs::play`](fiddlehead_maths::ifs::Ifs::play) gives for the same `rng`.
#[derive(Debug, Clone)]
#[warn(missing_docs)]
pub struct ChaosGame {
    /// Chooses the maps.
    pub rng: ChaCha8Rng,
    /// The points so far. At most 10⁹ are drawn.
    pub count: u64,
    /// The count that it will grow to, from which the GPU renderer chooses the weight of a point.
    pub final_count: u64,
}

/// The first points of one orbit.
#[derive(Clone)]
pub struct PointCloud {
    pub shape: CloudShape,
    pub rng: ChaCha8Rng,
    pub count: u64,
    /// The count that it will grow to.
    pub final_count: u64,
    /// The most points that a moving picture draws one by one.
    pub most_moving: u64,
}

impl Summed for PointCloud {
    fn add_to(&self, canvas: &mut Canvas, items: Range<u64>, impostors: &mut Impostors) {
        let is_moving = canvas.fidelity == Fidelity::Draft && !self.accumulates(canvas.lens);
        match is_moving.then(|| impostors.of_cloud(self, canvas.lens, &canvas.palette)).flatten() {
            Some(picture) => cpu::paint_with_impostors(canvas, self, &picture),
            None => cpu::paint(canvas, self, items),
        }
    }

    fn for_gpu(&self) -> GpuInput<'_> {
        GpuInput::LimitSet(LimitSet::Cloud(self))
    }

    fn brightness_curve(&self) -> BrightnessCurve {
        Self::BRIGHTNESS_CURVE
    }

    fn items(&self) -> u64 {
        self.count
    }

    fn items_per_frame(&self, lens: Lens) -> u64 {
        if self.accumulates(lens) { 100_000 } else { u64::MAX }
    }

    fn thinned(&self, samples: u64) -> Self {
        Self { count: self.count.min(samples), ..self.clone() }
    }

    fn stage(&mut self, lens: Lens, _: bool) -> Option<Drawing> {
        /// With more than this many for each pixel, points run together.
        const MOVING_POINTS_PER_PIXEL: f64 = 0.2;

        let most_moving = (MOVING_POINTS_PER_PIXEL * lens.size.element_product()) as u64;
        self.most_moving = most_moving.clamp(MOST_MOVING[0], MOST_MOVING[1]);
        None
    }
}

impl PointCloud {
    pub fn new(shape: CloudShape, ChaosGame { rng, count, final_count }: ChaosGame) -> Self {
        let count = count.min(MAX_POINTS);
        Self {
            shape,
            rng,
            count,
            final_count: final_count.clamp(count, MAX_POINTS),
            most_moving: MOST_MOVING[0],
        }
    }

    pub(crate) const BRIGHTNESS_CURVE: BrightnessCurve = BrightnessCurve::Density { contrast: 150.0 };

    /// Whether the points of one frame can stay for the next, so that a frame need draw only the new ones.
    pub fn accumulates(&self, lens: Lens) -> bool {
        matches!(&self.shape, CloudShape::Plane(plane) if lens.zoom <= 1.0 && !plane.is_moving)
    }

    /// The share of a moving picture's light that comes from points. The rest comes from the attractor itself,
    /// which is what ever more points tend to. The grain then falls much as it would if all were drawn.
    pub fn point_share(&self) -> f32 {
        /// The points are gone when their grain would be this much fainter than at the most that are drawn.
        const FAINTEST_GRAIN: f32 = 0.25;

        let grain = (self.most_moving as f32 / self.count as f32).sqrt();
        ((grain - FAINTEST_GRAIN) / (1.0 - FAINTEST_GRAIN)).clamp(0.0, 1.0)
    }

    pub(crate) fn system(&self) -> &AnchoredSystem {
        match &self.shape {
            CloudShape::Plane(plane) => &plane.attractor.system,
            CloudShape::Space(attractor, _) => &attractor.system,
        }
    }

    /// The parts in view, and for each the points in a row that it takes when they take an orbit in turn.
    pub(crate) fn placed(&self, lens: Lens) -> (PlacedFigure, Vec<usize>) {
        let AnchoredSystem { anchor, anchor_tone, branches, .. } = self.system();
        let piece = |map: DAffine3, shade: &dyn Fn(f32) -> f32, mass| PlacedPiece {
            map: map * DAffine3::from_translation(*anchor),
            state: 0,
            mass,
            tone: shade(*anchor_tone),
            tone_scale: shade(1.0) - shade(0.0),
        };
        let (parts, lighting) = match &self.shape {
            CloudShape::Plane(plane) => {
                let placed = |part: &AttractorPart, mass| {
                    piece(
                        FLAT * lifted(part.affine),
                        &plane.attractor.shading(part, lens.unzoomed_scale()),
                        mass,
                    )
                };
                let with_turns = |visible: &VisiblePart| (placed(&visible.part, visible.mass), visible.turns);
                let parts = match plane.whole(lens) {
                    Some(root) => vec![(placed(&root, 1.0), 1)],
                    None => plane.orbit_parts(lens).iter().map(with_turns).collect(),
                };
                (parts, Lighting::FLAT)
            }
            CloudShape::Space(attractor, perspective) => {
                let map = perspective.homogeneous(lens) * perspective.to_eye(lens);
                (vec![(piece(map, &attractor.shading(), 1.0), 1)], Perspective::lighting())
            }
        };
        let (pieces, turns) = parts.into_iter().unzip();
        let rule = Rule::Maps(branches.clone());
        let pixels = lens.size.element_product();
        (PlacedFigure { rule, pieces, lighting, light: 1.0, scale: lens.scale(), pixels }, turns)
    }
}

#[derive(Clone)]
pub enum CloudShape {
    Plane(PlaneCloud),
    Space(Arc<SpaceAttractor>, Perspective),
}

#[derive(Clone)]
pub struct PlaneCloud {
    pub attractor: Arc<Attractor>,
    pub roots: Arc<[AttractorPart]>,
    /// The roots are whole copies of an attractor that changes in every frame, so no points can be kept.
    pub is_moving: bool,
}

/// A part in view, in pixels. Any point of the attractor, sent through its map, is a point of it.
pub(crate) struct VisiblePart {
    pub part: AttractorPart,
    /// Its part of the light.
    pub mass: f64,
    /// Its part of the points. Faint parts get more points than their mass gives them, each lighter, so that they are not grainy.
    pub points: f64,
    /// How many points in a row it takes, when the parts take them in turn.
    pub turns: usize,
}

impl PlaneCloud {
    /// The whole attractor in pixels, unless the view has gone into it.
    pub(crate) fn whole(&self, lens: Lens) -> Option<AttractorPart> {
        match *self.roots {
            [root] if lens.zoom <= 1.0 && !self.is_moving => Some(lens.project_piece(root)),
            _ => None,
        }
    }

    /// The parts that share the points of an orbit. Whole copies keep their turns, so that no point hops between them.
    pub(crate) fn orbit_parts(&self, lens: Lens) -> Vec<VisiblePart> {
        const TURNS_OF_FIRST: usize = 4;

        if !self.is_moving || lens.zoom > 1.0 {
            return self.visible_parts(lens);
        }
        let all_turns = (self.roots.len() + TURNS_OF_FIRST - 1) as f64;
        let copy = |(index, &root): (usize, &AttractorPart)| {
            let turns = if index == 0 { TURNS_OF_FIRST } else { 1 };
            let points = turns as f64 / all_turns;
            VisiblePart { part: lens.project_piece(root), mass: root.log_share.exp(), points, turns }
        };
        self.roots.iter().enumerate().map(copy).collect()
    }

    pub(crate) fn visible_parts(&self, lens: Lens) -> Vec<VisiblePart> {
        const PARTS_PER_DIAGONAL: f64 = 9.0;
        /// Below 1, so that faint parts get more points than their mass would give them.
        const POINTS_EXPONENT: f64 = 0.7;

        let roots = self.roots.iter().map(|&root| lens.project_piece(root));
        let parts = self.attractor.visible_pieces(
            roots,
            lens.window(),
            lens.unzoomed_scale(),
            lens.size.length() / PARTS_PER_DIAGONAL,
            MAX_PARTS,
        );
        let heaviest = parts.iter().map(|part| part.log_share).fold(f64::MIN, f64::max);
        let mass = |part: &AttractorPart| (part.log_share - heaviest).exp();
        let demand = |part: &AttractorPart| mass(part).powf(POINTS_EXPONENT);
        let total_demand: f64 = parts.iter().map(demand).sum();
        let visible_part = |part: &AttractorPart| {
            let points = demand(part) / total_demand;
            VisiblePart { part: *part, mass: mass(part), points, turns: (points * TURNS).ceil() as usize }
        };
        parts.iter().map(visible_part).collect()
    }
}
