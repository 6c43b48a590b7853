//! The limits of angle-list curves, as data, and the pieces of them that are in view.

mod cpu;
pub(crate) mod gpu;
mod subdivision;

use std::{ops::Range, sync::Arc};

use bevy::math::DAffine3;
use fiddlehead_maths::{
    Bounds, Chord, Curve, Disc, Segment, SpaceCurve, Splitting, spirals, splitting::MAX_PIECES,
    tree::subdivide,
};

use super::summed::{GpuInput, Summed};
use crate::{
    BrightnessCurve, Fidelity, Lens, Lighting, Perspective,
    cpu::canvas::Canvas,
    gpu::limit_sets::LimitSet,
    impostors::Impostors,
    limit_set::{FLAT, PlacedFigure, PlacedPiece, Rule},
};

/// How far from a segment's middle its curve is taken to stray, in lengths of the segment.
const SPACE_REACH: f64 = 3.0;
/// The most dots along a chord that stayed long.
pub(crate) const LONGEST_ROW: f64 = 2_048.0;
/// The share of the path over which a limit fades in.
pub(crate) const REVEAL_BLEND: f32 = 0.3;

/// Curves refined to below a pixel, under one exposure.
#[derive(Clone)]
pub struct LimitCurves {
    pub shapes: CurveShapes,
    /// The share of the path along which the limit has appeared.
    pub front: f64,
}

impl Summed for LimitCurves {
    fn add_to(&self, canvas: &mut Canvas, _: Range<u64>, impostors: &mut Impostors) {
        let picture = match canvas.fidelity {
            Fidelity::Draft => impostors.of_curves(self, canvas.lens, &canvas.palette),
            Fidelity::Full => Impostors::as_full_picture(self, canvas.lens, &canvas.palette),
        };
        let Some(picture) = picture else { return cpu::paint(canvas, self) };
        canvas.add_quads(&picture, picture.gain);
        canvas.known_gain = Some(1.0);
    }

    fn for_gpu(&self) -> GpuInput<'_> {
        GpuInput::LimitSet(LimitSet::Curves(self))
    }

    fn brightness_curve(&self) -> BrightnessCurve {
        Self::BRIGHTNESS_CURVE
    }
}

impl LimitCurves {
    pub(crate) const BRIGHTNESS_CURVE: BrightnessCurve = BrightnessCurve::Density { contrast: 60.0 };

    /// Whether samples would run out before they had reached the pixels, so that even the full picture is better
    /// drawn from impostors.
    pub(crate) fn outruns_samples(&self) -> bool {
        let winds_slowly = |rule: Rule| spirals::has_very_slow_one(&rule.states().0);
        match &self.shapes {
            CurveShapes::Plane(planes) => {
                planes.iter().any(|plane| winds_slowly(Rule::PlaneCurve(plane.curve.clone())))
            }
            CurveShapes::Space(..) => false,
        }
    }

    pub(crate) fn placed(&self, lens: Lens) -> Vec<PlacedFigure> {
        match &self.shapes {
            CurveShapes::Plane(planes) => {
                let placed = |plane: &PlaneCurve| PlacedFigure {
                    light: plane.light(),
                    ..plane.largest_pieces(lens).placed(Rule::PlaneCurve(plane.curve.clone()), FLAT)
                };
                planes.iter().map(placed).collect()
            }
            CurveShapes::Space(curve, perspective) => {
                let visible = if lens.zoom <= 1.0 {
                    whole_in_space(curve, *perspective, lens)
                } else {
                    visible_pieces_in_space(curve, *perspective, lens)
                };
                let figure = visible.placed(Rule::SpaceCurve(curve.clone()), perspective.homogeneous(lens));
                vec![PlacedFigure { lighting: Perspective::lighting(), ..figure }]
            }
        }
    }
}

/// How far a limit has appeared at a place on the path, from 0 to 1.
pub fn revealed(front: f64, tone: f32) -> f32 {
    ((front as f32 * (1.0 + REVEAL_BLEND) - tone.clamp(0.0, 1.0)) / REVEAL_BLEND).clamp(0.0, 1.0)
}

#[derive(Clone)]
pub enum CurveShapes {
    Plane(Vec<PlaneCurve>),
    Space(Arc<SpaceCurve>, Perspective),
}

#[derive(Clone)]
pub struct PlaneCurve {
    pub curve: Arc<Curve>,
    pub roots: Arc<[Segment]>,
    /// `None` if the curve has the stage to itself.
    pub inset: Option<Inset>,
}

/// A curve's place among others.
#[derive(Debug, Clone, Copy)]
pub struct Inset {
    /// The curve's own bounds, which are fitted into the cell.
    pub bounds: Bounds,
    /// In the coordinates that the scene frames.
    pub cell: Bounds,
    /// How heavy its dots are beside those of the others.
    pub weight: f32,
    /// Its colours fade to the ground as this falls from 1 to 0.
    pub light: f32,
}

impl Inset {
    /// The share of its cell that a curve may fill.
    const FILL: f64 = 0.92;
    /// Enough for threads to share a whole curve.
    const PIECES: usize = 32;
}

/// How finely a limit set is drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Detail {
    /// Chords shorter than this many pixels are never split.
    pub finest: f64,
    /// The most samples for each pixel of the stage.
    pub samples_per_pixel: f64,
}

impl Detail {
    pub const FULL: Self = Self { finest: 0.3, samples_per_pixel: 8.0 };

    /// The most samples on the whole stage.
    pub fn samples(self, lens: Lens) -> f64 {
        self.samples_per_pixel * lens.size.element_product()
    }
}

/// The pieces of one curve that are in view, with lengths in pixels.
pub(crate) struct VisiblePieces<'a, S: Splitting> {
    pub rule: &'a S,
    /// Each with the weight of a square pixel of it.
    pub pieces: Vec<(S::Chord, f32)>,
    /// How far a piece reaches from its middle, in lengths of itself. `None` if all is on the stage.
    pub reach: Option<f64>,
    /// The curve's own lens.
    pub lens: Lens,
    /// The pixels that are this curve's to fill, which set its budget of samples.
    pixels: f64,
}

impl<S: Splitting> VisiblePieces<'_, S> {
    /// The sum of the pieces' squared lengths.
    pub fn mass(&self) -> f64 {
        self.pieces.iter().map(|(piece, _)| piece.length_squared()).sum()
    }

    /// The length in pixels at which chords stop splitting.
    pub fn grain(&self, detail: Detail) -> f64 {
        self.rule.grain_for(self.mass(), detail.samples_per_pixel * self.pixels).max(detail.finest)
    }

    /// `to_stage` takes the pieces' coordinates to homogeneous stage pixels.
    pub fn placed_pieces(&self, to_stage: DAffine3) -> impl Iterator<Item = (PlacedPiece, &S::Chord)> {
        let chords = self.pieces.iter().filter(|(chord, _)| chord.length_squared() > 0.0);
        chords.map(move |(chord, weight)| {
            let piece = PlacedPiece {
                map: to_stage * chord.placement(),
                state: chord.state(),
                mass: chord.length_squared() * f64::from(*weight),
                tone: chord.tone(),
                tone_scale: (chord.length_squared() / self.lens.unzoomed_scale().powi(2)).min(1.0) as f32,
            };
            (piece, chord)
        })
    }

    fn placed(&self, rule: Rule, to_stage: DAffine3) -> PlacedFigure {
        PlacedFigure {
            rule,
            pieces: self.placed_pieces(to_stage).map(|(piece, _)| piece).collect(),
            lighting: Lighting::FLAT,
            light: 1.0,
            scale: self.lens.scale(),
            pixels: self.pixels,
        }
    }
}

/// A chord that stays longer than this is a row of dots, one to a pixel.
pub(crate) fn longest_dot(grain: f64) -> f64 {
    const MAX_DOT_LENGTH: f64 = 2.5;

    grain.clamp(1.0, MAX_DOT_LENGTH)
}

impl PlaneCurve {
    pub(crate) fn light(&self) -> f32 {
        self.inset.map_or(1.0, |inset| inset.light)
    }

    /// Its roots, whether they are in view or not.
    fn whole(&self, stage: Lens) -> VisiblePieces<'_, Curve> {
        let (lens, room) = self.inset.map_or((stage, stage.size), |Inset { bounds, cell, .. }| {
            // The cell's own lens, so that a curve has its whole palette however small it is shown.
            let room = cell.size() * stage.scale();
            let mut lens = Lens::fitting(bounds, room * Inset::FILL, stage.size);
            lens.center -= stage.project(cell.center()) / lens.scale();
            (lens, room)
        });
        let pieces = self.roots.iter().map(|&root| (lens.project_piece(root), self.weight())).collect();
        VisiblePieces {
            rule: &self.curve,
            pieces,
            reach: None,
            lens,
            pixels: room.min(stage.size).element_product(),
        }
    }

    fn weight(&self) -> f32 {
        self.inset.map_or(1.0, |inset| inset.weight)
    }

    /// Pieces that are cut only as far as a zoom needs `f64` for.
    fn largest_pieces(&self, stage: Lens) -> VisiblePieces<'_, Curve> {
        let is_unzoomed = stage.zoom <= 1.0 && matches!(*self.roots, [root] if root.length_squared() <= 1.0);
        if is_unzoomed { self.whole(stage) } else { self.visible_pieces(stage) }
    }

    pub(crate) fn visible_pieces(&self, stage: Lens) -> VisiblePieces<'_, Curve> {
        const PLANE_PIECES_ACROSS: f64 = 8.0;

        let whole = self.whole(stage);
        let lens = whole.lens;
        let roots = whole.pieces.iter().map(|&(root, _)| root);
        // Measuring a curve's reach costs more than all the rest, for a stage full of small ones.
        let is_whole = self.inset.is_some_and(|Inset { cell, .. }| {
            cell.corners().into_iter().all(|corner| stage.window().grown(1.0).contains(stage.project(corner)))
        });
        let mut pieces = if is_whole {
            let curve = &self.curve;
            let per_unit_squared = lens.unzoomed_scale().powi(-2);
            subdivide(
                roots.map(|root| (root, 1.0)),
                Inset::PIECES,
                |_| true,
                |(piece, _)| curve.stays_straight(piece),
                |(piece, _), open| {
                    open.extend(curve.split(piece, per_unit_squared).map(|child| (child, 1.0)))
                },
            )
        } else {
            self.curve.merged_visible_pieces(
                roots,
                lens.window(),
                lens.unzoomed_scale(),
                lens.short_side() / PLANE_PIECES_ACROSS,
            )
        };
        pieces.iter_mut().for_each(|(_, weight)| *weight *= self.weight());
        VisiblePieces { pieces, reach: (!is_whole).then(|| self.curve.reach()), ..whole }
    }
}

/// The first chord, in eye space.
fn whole_in_space(curve: &SpaceCurve, perspective: Perspective, lens: Lens) -> VisiblePieces<'_, SpaceCurve> {
    let pieces = vec![(curve.first().moved(perspective.center, perspective.turn, lens.scale()), 1.0)];
    VisiblePieces { rule: curve, pieces, reach: Some(SPACE_REACH), lens, pixels: lens.size.element_product() }
}

/// The pieces are in eye space.
pub(crate) fn visible_pieces_in_space(
    curve: &SpaceCurve,
    perspective: Perspective,
    lens: Lens,
) -> VisiblePieces<'_, SpaceCurve> {
    const SPACE_PIECES_ACROSS: f64 = 16.0;
    /// Room for what perspective enlarges.
    const NEAR_SCALE: f64 = 1.5;
    let project = perspective.projection(lens);
    let small = (lens.short_side() / SPACE_PIECES_ACROSS).powi(2);
    let whole = whole_in_space(curve, perspective, lens);
    let pieces = subdivide(
        [whole.pieces[0].0],
        MAX_PIECES,
        |segment| {
            let radius = segment.length_squared().sqrt() * SPACE_REACH * NEAR_SCALE;
            lens.window().meets(Disc { center: project(segment.at(0.5)).0, radius })
        },
        |segment| segment.length_squared() < small || curve.stays_straight(segment),
        |segment, open| open.extend(curve.split(segment, lens.unzoomed_scale().powi(-2))),
    );
    VisiblePieces { pieces: pieces.into_iter().map(|piece| (piece, 1.0)).collect(), ..whole }
}
