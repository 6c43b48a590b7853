//! What a scene hands to the stage.

use std::{hash::Hash, mem::discriminant, ops::Range, sync::Arc};

use fiddlehead_draw::{
    camera::{lens::Lens, perspective::Perspective},
    cloud::{ChaosGame, CloudShape, PlaneCloud, PointCloud},
    curves::{CurveShapes, LimitCurves, PlaneCurve},
    display_list::{CacheKey, DensityContent, DensityLayer, DisplayList, MarkSequence, MeshLayer},
    flame::FlameCloud,
    marks::pen::{Drawing, Pen},
};
use fiddlehead_maths::{
    attractor::{Attractor, AttractorPart, SpaceAttractor},
    curve::{Curve, Segment},
};

use super::dive_state::Roots;

/// What happens where marks overlap. A *mark* is a line, disc or polygon that a [`Pen`] draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// Their colours mix, each by the area that it takes of a pixel. Any number of marks can be drawn so.
    Add,
    /// Later marks cover earlier ones. They are drawn as triangles, which is slow for more than a few thousand.
    Cover,
    /// Later marks cover earlier ones, and there may be any number. Each polygon has only one colour.
    CoverMany,
}

impl Blend {
    /// [`Cover`](Self::Cover) for as many marks as that can draw quickly, and [`Add`](Self::Add) for more. It suits
    /// a figure that grows, since the change shows only where marks overlap.
    pub fn cover_if_few(marks: u64) -> Self {
        const FEW_MARKS: u64 = 4_500;

        if marks <= FEW_MARKS { Self::Cover } else { Self::Add }
    }
}

/// All that a scene draws in one frame. Hand it to [`FramedStage::draw`](crate::stage::steps::FramedStage::draw).
///
/// Each kind of figure takes a *key*: any hashable value that changes whenever the figure does. While the key and
/// the view stay the same, nothing is drawn again. A float goes into a key as `to_bits()`. The scene's settings and
/// palette need not be in it.
///
/// A closure may run later, on another thread and at another size, so it has to own its data.
#[must_use = "a figure shows only when it is drawn on the stage"]
pub struct Figure {
    key: CacheKey,
    content: Content,
    opacity: f32,
    /// The figure as plain marks, for a vector file.
    outline: Option<Drawing>,
    overlay: Option<MeshLayer>,
}

enum Content {
    Marks(Blend, Drawing),
    Sequence(MarkSequence),
    Curves(LimitCurves),
    Points(CloudShape, Box<ChaosGame>),
    Flame(FlameCloud),
}

impl Figure {
    fn new(key: impl Hash, content: Content) -> Self {
        let key = CacheKey::of((discriminant(&content), key));
        Self { key, content, opacity: 1.0, outline: None, overlay: None }
    }

    /// The lines and shapes that `drawing` makes with a pen.
    pub fn marks(key: impl Hash, blend: Blend, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) -> Self {
        let drawing: Drawing = Arc::new(drawing);
        Self { outline: Some(drawing.clone()), ..Self::new((blend, key), Content::Marks(blend, drawing)) }
    }

    /// The first `count` items of a sequence, whose marks add up. While the key stays, only new items are drawn,
    /// and at most `per_frame` of them in a live frame.
    pub fn sequence(
        key: impl Hash,
        count: u64,
        per_frame: u64,
        draw_items: impl Fn(&mut Pen, Range<u64>) + Send + Sync + 'static,
    ) -> Self {
        let draw = Arc::new(draw_items);
        let sequence = MarkSequence { count, per_frame, draw: draw.clone() };
        Self::new(key, Content::Sequence(sequence)).with_outline(move |pen| draw(pen, 0..count))
    }

    /// A curve that is split until its segments are smaller than a pixel.
    pub fn limit_curve(key: impl Hash, curve: &Arc<Curve>, roots: Roots<Segment>) -> Self {
        let curve = PlaneCurve { curve: curve.clone(), roots: roots.into(), inset: None };
        Self::limit_curves(key, LimitCurves { shapes: CurveShapes::Plane(vec![curve]), front: 1.0 })
    }

    /// The same for several curves, for a curve in space, or for one that has only partly appeared.
    pub fn limit_curves(key: impl Hash, curves: LimitCurves) -> Self {
        Self::new(key, Content::Curves(curves))
    }

    /// The points of a chaos game. Leave the game's count out of the key, so that only new points are drawn.
    pub fn attractor(
        key: impl Hash,
        attractor: &Arc<Attractor>,
        roots: Roots<AttractorPart>,
        game: ChaosGame,
    ) -> Self {
        let cloud = PlaneCloud { attractor: attractor.clone(), roots: roots.into(), is_moving: false };
        Self::new(key, Content::Points(CloudShape::Plane(cloud), game.into()))
    }

    /// The same for an attractor that changes in every frame. The roots may be several
    /// [copies](fiddlehead_maths::attractor::AttractorPart::copy) of it, of which the first takes most of the points.
    pub fn moving_attractor(
        key: impl Hash,
        attractor: &Arc<Attractor>,
        roots: Roots<AttractorPart>,
        game: ChaosGame,
    ) -> Self {
        let is_moving = !roots.are_of_a_dive();
        let cloud = PlaneCloud { attractor: attractor.clone(), roots: roots.into(), is_moving };
        Self::new(key, Content::Points(CloudShape::Plane(cloud), game.into()))
    }

    /// The points of a chaos game in space, dimmer with distance. A [`Turntable`](crate::stage::turntable::Turntable) gives the
    /// perspective, which changes with the time.
    pub fn space_attractor(
        key: impl Hash,
        attractor: &Arc<SpaceAttractor>,
        perspective: Perspective,
        game: ChaosGame,
    ) -> Self {
        Self::new(key, Content::Points(CloudShape::Space(attractor.clone(), perspective), game.into()))
    }

    /// A fractal flame. Leave its count and its pose out of the key, so that its samples can be kept.
    pub fn flame(key: impl Hash, cloud: FlameCloud) -> Self {
        Self::new(key, Content::Flame(cloud))
    }

    /// Lays up to a few thousand marks over the figure, under a key of their own. Later ones cover earlier ones.
    /// They do not glow, and are left out of an `.svg`. A figure has one overlay.
    pub fn with_overlay(
        self,
        key: impl Hash,
        opacity: f64,
        drawing: impl Fn(&mut Pen) + Send + Sync + 'static,
    ) -> Self {
        let key = CacheKey::of(("overlay", key));
        Self { overlay: Some(MeshLayer { key, opacity: opacity as f32, drawing: Arc::new(drawing) }), ..self }
    }

    /// Dims the figure and its glow, but not its overlay.
    pub(crate) fn with_opacity(self, opacity: f64) -> Self {
        Self { opacity: opacity as f32, ..self }
    }

    /// Says what the figure is in a vector file.
    pub fn with_outline(self, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) -> Self {
        Self { outline: Some(Arc::new(drawing)), ..self }
    }

    /// Whether it is a chaos game of which each point shows. If that moves or is zoomed into, points that have run
    /// together give way to the attractor itself, which costs far less.
    pub fn shows_every_point(&self, lens: Lens) -> bool {
        let Content::Points(shape, game) = &self.content else { return false };
        let cloud = PointCloud::new(shape.clone(), (**game).clone(), lens);
        cloud.accumulates(lens) || cloud.point_share() == 1.0
    }

    /// Takes the place of any figure that is on the list.
    pub(super) fn put_on(self, list: &mut DisplayList, lens: Lens) {
        let Self { key, content, opacity, outline, overlay: mut mesh } = self;
        (list.density, list.flame, list.outline) = (None, None, outline);
        let content = match content {
            Content::Marks(Blend::Add, drawing) => DensityContent::Marks(drawing),
            Content::Marks(Blend::Cover, drawing) if mesh.is_none() => {
                mesh = Some(MeshLayer { key, opacity, drawing: drawing.clone() });
                DensityContent::GlowOf(drawing)
            }
            Content::Marks(Blend::Cover | Blend::CoverMany, drawing) => {
                DensityContent::Marks(Arc::new(move |pen| {
                    pen.cover_earlier_marks();
                    drawing(pen);
                }))
            }
            Content::Flame(cloud) => {
                list.flame = Some((key, cloud));
                list.mesh = mesh;
                return;
            }
            Content::Sequence(sequence) => DensityContent::Sequence(sequence),
            Content::Curves(curves) => DensityContent::Curves(curves),
            Content::Points(shape, game) => DensityContent::Cloud(PointCloud::new(shape, *game, lens).into()),
        };
        // The glow of a mesh is not the picture that the same marks make under an overlay.
        let key = CacheKey::of((discriminant(&content), key));
        list.density = Some(DensityLayer { key, opacity, content });
        list.mesh = mesh;
    }
}
