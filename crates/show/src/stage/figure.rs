//! What a scene hands to the stage.
#![warn(missing_docs)]

use std::{
    any::{Any, TypeId},
    hash::Hash,
    ops::Range,
    sync::Arc,
};

use fiddlehead_draw::{
    Blend, CacheKey, ChaosGame, CloudShape, CurveShapes, DisplayList, Drawing, FigureKind, Lens, LimitCurves,
    MarkSequence, Marks, Pen, Perspective, PlaneCloud, PlaneCurve, PointCloud,
    display_list::{DensityLayer, MeshLayer},
};
use fiddlehead_maths::{Attractor, AttractorPart, Curve, Segment, SpaceAttractor};

use crate::Roots;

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
    kind: Box<dyn FigureKind>,
    opacity: f32,
    /// The figure as plain marks, for a vector file.
    outline: Option<Drawing>,
    overlay: Option<MeshLayer>,
}

impl Figure {
    /// A figure of any kind, such as one with shaders of your own.
    pub fn new<K: FigureKind>(key: impl Hash, kind: K) -> Self {
        let key = CacheKey::of((TypeId::of::<K>(), key));
        Self { key, outline: kind.outline(), kind: Box::new(kind), opacity: 1.0, overlay: None }
    }

    /// The lines and shapes that `drawing` makes with a pen.
    pub fn marks(key: impl Hash, blend: Blend, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) -> Self {
        Self::new((blend, key), Marks { blend, drawing: Arc::new(drawing) })
    }

    /// The first `count` items of a sequence, whose marks add up. While the key stays, only new items are drawn,
    /// and at most `per_frame` of them in a live frame.
    pub fn sequence(
        key: impl Hash,
        count: u64,
        per_frame: u64,
        draw_items: impl Fn(&mut Pen, Range<u64>) + Send + Sync + 'static,
    ) -> Self {
        Self::new(key, MarkSequence { count, per_frame, draw: Arc::new(draw_items) })
    }

    /// A curve that is split until its segments are smaller than a pixel.
    pub fn limit_curve(key: impl Hash, curve: &Arc<Curve>, roots: Roots<Segment>) -> Self {
        let curve = PlaneCurve { curve: curve.clone(), roots: roots.into(), inset: None };
        Self::new(key, LimitCurves { shapes: CurveShapes::Plane(vec![curve]), front: 1.0 })
    }

    /// The points of a chaos game. Leave the game's count out of the key, so that only new points are drawn.
    pub fn attractor(
        key: impl Hash,
        attractor: &Arc<Attractor>,
        roots: Roots<AttractorPart>,
        game: ChaosGame,
    ) -> Self {
        let cloud = PlaneCloud { attractor: attractor.clone(), roots: roots.into(), is_moving: false };
        Self::new(key, PointCloud::new(CloudShape::Plane(cloud), game))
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
        Self::new(key, PointCloud::new(CloudShape::Plane(cloud), game))
    }

    /// The points of a chaos game in space, dimmer with distance. A [`Turntable`](crate::stage::turntable::Turntable) gives the
    /// perspective, which changes with the time.
    pub fn space_attractor(
        key: impl Hash,
        attractor: &Arc<SpaceAttractor>,
        perspective: Perspective,
        game: ChaosGame,
    ) -> Self {
        Self::new(key, PointCloud::new(CloudShape::Space(attractor.clone(), perspective), game))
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
        let Some(mut cloud) = (&*self.kind as &dyn Any).downcast_ref::<PointCloud>().cloned() else {
            return false;
        };
        cloud.put_on_stage(lens, false);
        cloud.accumulates(lens) || cloud.point_share() == 1.0
    }

    /// Takes the place of any figure that is on the list.
    pub(super) fn put_on(self, list: &mut DisplayList, lens: Lens) {
        let Self { key, mut kind, opacity, outline, overlay } = self;
        let mesh =
            kind.put_on_stage(lens, overlay.is_some()).map(|drawing| MeshLayer { key, opacity, drawing });
        // The glow of a mesh is not the picture that the same marks make under an overlay.
        let key = CacheKey::of((mesh.is_some(), key));
        list.density = Some(DensityLayer { key, opacity, figure: kind.into() });
        (list.mesh, list.outline) = (overlay.or(mesh), outline);
    }
}
