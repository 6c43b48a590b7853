//! What a scene's systems work with.

mod dive_state;
pub mod relatives;
pub mod status;
pub mod turntable;

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, math::DVec2, prelude::*};

use self::{
    dive_state::{DiveInputs, DiveState},
    status::SceneStatus,
};
use super::{
    playback::state::CurrentScene,
    scene::{
        settings::{Setting, SettingKind},
        setup::SettingWarning,
    },
    systems::ShowSystems,
    time::clock::ShowClock,
};
use crate::{
    draw::{
        camera::{
            lens::Lens,
            perspective::Perspective,
            view::{Framing, View},
        },
        cloud::{ChaosGame, CloudShape, PlaneCloud, PointCloud},
        curves::{CurveShapes, LimitCurves, PlaneCurve},
        display_list::{DensityContent, DisplayList},
        marks::pen::Pen,
        palette::Ripple,
    },
    fractals::{
        attractor::{Attractor, AttractorPart, SpaceAttractor},
        curve::Curve,
        geometry::Bounds,
        tree::Tree,
    },
};

pub fn plugin(app: &mut App) {
    app.init_resource::<SceneStatus>().init_resource::<DiveState>().add_systems(
        Update,
        (
            status::clear.in_set(ShowSystems::Spawn),
            status::report_dive.after(ShowSystems::Draw).before(ShowSystems::Render),
        ),
    );
}

/// The system parameter through which a scene reads the time, frames its figure and draws.
///
/// The stage is cleared in every frame. It has a density layer and above it a mesh layer, and each holds one
/// drawing: a second call that draws on a layer replaces the first.
#[derive(SystemParam)]
pub struct Stage<'w> {
    clock: Res<'w, ShowClock>,
    view: ResMut<'w, View>,
    display_list: ResMut<'w, DisplayList>,
    status: ResMut<'w, SceneStatus>,
    current_scene: Res<'w, CurrentScene>,
    dive_state: ResMut<'w, DiveState>,
}

impl Stage<'_> {
    /// Seconds of show time since the scene began. Make the picture a function of this alone.
    pub fn time(&self) -> f64 {
        self.dive_start().map_or(self.clock.seconds(), |(_, still_at)| still_at)
    }

    /// If a dive is under way: when it began, and the time at which the figure stands still for it.
    fn dive_start(&self) -> Option<(f64, f64)> {
        let earliest = self.current_scene.active()?.timeline.dives_from?;
        self.view
            .viewpoint
            .dive
            .filter(|&start| start <= self.clock.seconds())
            .map(|start| (start, start.max(earliest)))
    }

    /// While a dive is under way, the pieces to draw in place of `roots`. Call it after framing.
    pub(crate) fn dive<T: Tree>(
        &mut self,
        tree: &T,
        roots: impl Fn() -> Vec<T::Piece>,
    ) -> Option<Arc<[T::Piece]>> {
        let (start, _) = self.dive_start()?;
        let active = self.current_scene.active()?;
        self.view.viewpoint.dive_stage = Some(self.view.layout_size());
        let inputs = DiveInputs {
            generation: active.generation,
            seed: active.config.seed,
            start,
            lens: self.view.dive_start(),
        };
        self.dive_state.advance_to(inputs, self.clock.seconds() - start, &mut self.view, tree, roots)
    }

    /// The pieces to draw, in model coordinates: `root`, or during a dive those of its descendants that are in
    /// view. Call it after [`frame`](Self::frame).
    ///
    /// A dive replaces a piece by its children once its radius is 12 times the stage's shorter side. If the piece
    /// has marks of its own, fade them before that with [`Depth::opacity`](crate::Depth::opacity).
    ///
    /// ```
    /// use bevy::prelude::*;
    /// use fiddlehead::{carpet::Carpet, prelude::*};
    ///
    /// fn draw(mut stage: Stage) {
    ///     let depth = Depth::new(None, 4).with_sizes(1.0, 3.0);
    ///     stage.frame(Bounds::around([DVec2::ZERO, DVec2::ONE]));
    ///     let roots = stage.roots(&Carpet, Carpet.root());
    ///     stage.draw_on_density(0.0, move |pen| {
    ///         let lens = pen.lens;
    ///         let mut open: Vec<_> = roots.iter().map(|&root| lens.project_piece(root)).collect();
    ///         while let Some(square) = open.pop() {
    ///             let level = depth.apparent_level(lens, square.level, square.side);
    ///             if level < depth.levels().into() && pen.sees(Carpet.disc(&square)) {
    ///                 let colour = pen.palette.at(0.7).with_alpha(depth.opacity(lens, square.side));
    ///                 pen.square(square.center, square.side / 3.0, colour);
    ///                 Carpet.children(&square, lens.unzoomed_scale(), |child| open.push(child));
    ///             }
    ///         }
    ///     });
    /// }
    /// ```
    pub fn roots<T: Tree>(&mut self, tree: &T, root: T::Piece) -> Arc<[T::Piece]> {
        self.dive(tree, || vec![root]).unwrap_or_else(|| [root].into())
    }

    /// Points the camera so that `bounds`, in model coordinates, is whole, centred and large.
    pub fn frame(&mut self, bounds: Bounds) {
        self.view.frame(bounds, Framing::WithMargin);
    }

    /// Draws lines and shapes. `marks` is about how many: a few thousand go through lyon, and
    /// more are summed into the pixels.
    ///
    /// `cache_key` is any number that changes whenever the drawing does. While it and the view stay
    /// the same, nothing is drawn again.
    pub fn draw(&mut self, cache_key: f64, marks: u64, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) {
        self.display_list.draw(cache_key, marks, Arc::new(drawing));
    }

    /// Draws on the density layer, where marks add up with their exact areas, however few there are. See
    /// [`draw`](Self::draw) for `cache_key`.
    pub fn draw_on_density(&mut self, cache_key: f64, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) {
        self.display_list.draw_on_density(cache_key, Arc::new(drawing));
    }

    /// Draws up to a few thousand marks on the mesh layer, above the density layer. Later marks cover earlier
    /// ones. They do not glow, and are left out of an `.svg`.
    pub fn draw_on_mesh(
        &mut self,
        cache_key: f64,
        opacity: f64,
        drawing: impl Fn(&mut Pen) + Send + Sync + 'static,
    ) {
        self.display_list.set_mesh(cache_key, opacity, Arc::new(drawing));
    }

    /// Draws the points of a chaos game on the density layer, and follows any dive into them. Call it after
    /// [`frame`](Self::frame).
    ///
    /// `cache_key` must change whenever the attractor or the game's `rng` does. While it stays, a higher count
    /// only adds the new points.
    pub fn draw_attractor(&mut self, cache_key: f64, attractor: &Arc<Attractor>, game: ChaosGame) {
        let roots = self.roots(&**attractor, attractor.root());
        let shape = CloudShape::Plane(PlaneCloud { attractor: attractor.clone(), roots, is_moving: false });
        self.draw_cloud(cache_key, shape, game);
    }

    /// The same for an attractor that changes in every frame, as one or more
    /// [copies](crate::AttractorPart::copy). The first takes most of the points.
    pub fn draw_moving_attractor(
        &mut self,
        attractor: &Arc<Attractor>,
        copies: &[AttractorPart],
        game: ChaosGame,
    ) {
        let dived_into = self.dive(&**attractor, || copies.to_vec());
        let is_moving = dived_into.is_none();
        let roots = dived_into.unwrap_or_else(|| copies.into());
        let shape = CloudShape::Plane(PlaneCloud { attractor: attractor.clone(), roots, is_moving });
        let cache_key = self.time();
        self.draw_cloud(cache_key, shape, game);
    }

    /// Draws the points of a chaos game in space on the density layer, dimmer with distance.
    pub fn draw_space_attractor(
        &mut self,
        attractor: &Arc<SpaceAttractor>,
        perspective: Perspective,
        game: ChaosGame,
    ) {
        let shape = CloudShape::Space(attractor.clone(), perspective);
        // The perspective changes with the time.
        let cache_key = self.time();
        self.draw_cloud(cache_key, shape, game);
    }

    fn draw_cloud(&mut self, cache_key: f64, shape: CloudShape, game: ChaosGame) {
        let cloud = PointCloud::new(shape, game, self.lens());
        self.display_list.set_density(cache_key, DensityContent::Cloud(Box::new(cloud)));
    }

    /// Whether the attractor that was drawn in this frame shows each of its game's points. If it moves or is
    /// zoomed into, points that have run together give way to the attractor itself, which costs far less.
    pub fn shows_every_point(&self) -> bool {
        self.display_list
            .cloud()
            .is_some_and(|cloud| cloud.accumulates(self.lens()) || cloud.point_share() == 1.0)
    }

    /// Draws a curve split to below a pixel on the density layer, and follows any dive into it. Call it after
    /// [`frame`](Self::frame). `cache_key` must change whenever the curve does.
    pub fn draw_limit_curve(&mut self, cache_key: f64, curve: &Arc<Curve>) {
        let roots = self.roots(&**curve, curve.root());
        let shapes = CurveShapes::Plane(vec![PlaneCurve { curve: curve.clone(), roots, inset: None }]);
        self.display_list.set_density(cache_key, DensityContent::Curves(LimitCurves { shapes, front: 1.0 }));
    }

    /// Sends slow waves through the palette in this frame, so that colour flows along the figure. `strength` is
    /// from 0 to 1, as from [`Motion::strength_after`](crate::Motion::strength_after). No cache key need change.
    pub fn flow_colours(&mut self, strength: f64) {
        const MAX_HEIGHT: f64 = 0.11;
        const SECONDS_PER_WAVE: f64 = 5.0;

        self.display_list.ripple = (strength > 0.0).then(|| Ripple {
            height: (MAX_HEIGHT * strength.min(1.0)) as f32,
            phase: (self.time() / SECONDS_PER_WAVE).fract() as f32,
        });
    }

    /// How often the zoom has doubled in the dive that is under way, or 0. Call it after [`roots`](Self::roots).
    pub(crate) fn dive_doublings(&self) -> f64 {
        self.view.doublings().unwrap_or(0.0)
    }

    /// Sets the line of the caption that changes as the scene plays, such as "fold 12, 4,096 segments".
    pub fn caption(&mut self, readout: impl Into<String>) {
        self.status.readout = readout.into();
    }

    /// Replaces the scene's title in the caption, for this frame.
    pub fn set_title(&mut self, title: impl Into<String>) {
        self.status.title = Some(title.into());
    }

    /// Tells the panel what `auto` has come to, where that changes as the scene plays.
    pub fn report<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.status.chosen.0.insert(setting.name(), value.to_string());
    }

    /// Shows an error beside a setting in the panel, for this frame.
    pub(crate) fn report_problem<K: SettingKind>(&mut self, setting: &Setting<K>, text: impl ToString) {
        self.status.problem = Some(SettingWarning { setting: setting.name(), text: text.to_string() });
    }

    pub(crate) fn frame_as(&mut self, bounds: Bounds, framing: Framing) {
        self.view.frame(bounds, framing);
    }

    /// How far the viewer has turned a figure in space: about its axis, and over the top.
    pub(crate) fn orbit(&self) -> DVec2 {
        self.view.viewpoint.orbit
    }

    pub(crate) fn add_to_recipe<K: SettingKind>(&mut self, setting: &Setting<K>, value: String) {
        self.status.recipe_settings.0.insert(setting.name(), value);
    }

    pub(crate) fn reset_view(&mut self) {
        self.view.jump_to(default());
    }

    pub(crate) fn hide_caption(&mut self) {
        self.status.hides_caption = true;
    }

    /// The share of the stage's width that the panel hides.
    pub(crate) fn panel_share(&self) -> f64 {
        self.view.panel_share
    }

    /// How the model lies on the stage. Call it after [`frame`](Self::frame) and [`roots`](Self::roots).
    pub fn lens(&self) -> Lens {
        self.view.lens()
    }

    pub(crate) fn display_list(&mut self) -> &mut DisplayList {
        &mut self.display_list
    }

    /// Promises that the picture will not change before this show time, so that the program can sleep.
    pub fn rest_until(&mut self, time: f64) {
        self.status.rests_until = Some(time);
    }
}
