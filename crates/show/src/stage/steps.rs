//! The steps from framing a figure to drawing it. Each step is a type that gives way to the next, so that they
//! cannot be taken in a wrong order.
#![warn(missing_docs)]

use bevy::math::DVec2;
use fiddlehead_draw::{DisplayList, Lens, View};
use fiddlehead_maths::{Bounds, Tree};

use super::{
    dive_state::{DiveProgress, DiveState},
    shot_state::ShotState,
};
use crate::{ActiveScene, Figure, Relative, Roots};

/// The stage, once the figure has been [framed](crate::stage::Stage::framed). A shot or a dive may still move the camera.
#[must_use = "nothing shows until a figure is drawn on it"]
pub struct FramedStage<'s> {
    pub(super) view: &'s mut View,
    pub(super) display_list: &'s mut DisplayList,
    pub(super) dive_state: &'s mut DiveState,
    pub(super) dive: Option<DiveProgress>,
    pub(super) shot_state: &'s mut ShotState,
    pub(super) active: Option<&'s ActiveScene>,
    pub(super) time: f64,
}

impl<'s> FramedStage<'s> {
    /// The part of the model that the whole stage shows before any zoom.
    pub fn room(&self) -> Bounds {
        self.view.room()
    }

    /// Places for up to six smaller copies of the figure, as far as there is room beside it.
    pub fn relatives(&self) -> Vec<Relative> {
        Relative::in_view(self.view)
    }

    /// Lets the scene's [`Shot`](crate::scene::shot::Shot) take the camera close, to where the figure has most to show.
    ///
    /// `points_at` gives some thousands of points that cover the figure at any show time, in the coordinates that
    /// were framed. It is called only when the camera sets off.
    pub fn follow_shot(self, points_at: impl FnMut(f64) -> Vec<DVec2>) -> Self {
        if let Some(active) = self.active {
            self.shot_state.direct(active, self.time, self.view, points_at);
        }
        self
    }

    /// How the model lies on the stage, unless a dive moves the camera.
    pub fn lens(&self) -> Lens {
        self.view.lens()
    }

    /// What was framed.
    pub fn figure(&self) -> Bounds {
        self.view.figure()
    }

    /// Lets the endless zoom, or *dive*, go into a figure that is made of smaller copies of itself.
    ///
    /// It returns the pieces to draw, in model coordinates. Those are `roots`, or during a dive their descendants
    /// that are in view. A dive replaces a piece by its children once its radius is 12 times the stage's shorter
    /// side. If the piece has marks of its own, fade them before that with [`Depth::opacity`](fiddlehead_draw::camera::depth::Depth::opacity).
    ///
    /// ```
    /// use bevy::prelude::*;
    /// use fiddlehead::{carpet::Carpet, prelude::*};
    ///
    /// fn draw(mut stage: Stage) {
    ///     let depth = Depth::new(None, 4).with_sizes(1.0, 3.0);
    ///     let stage = stage.framed(Bounds::around([DVec2::ZERO, DVec2::ONE]));
    ///     let (stage, roots) = stage.follow_dive(&Carpet, [Carpet.root()]);
    ///     stage.draw(Figure::marks((), Blend::Add, move |pen| {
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
    ///     }));
    /// }
    /// ```
    pub fn follow_dive<T: Tree>(
        self,
        tree: &T,
        roots: impl IntoIterator<Item = T::Piece>,
    ) -> (ReadyStage<'s>, Roots<T::Piece>) {
        let roots: Vec<_> = roots.into_iter().collect();
        let (stage, dived_into) = self.follow_dive_with(tree, || roots.clone());
        (stage, dived_into.unwrap_or_else(|| Roots::of_whole_figure(roots)))
    }

    /// The same for roots that are too many to list in every frame. There are no pieces unless a dive is under way.
    pub fn follow_dive_with<T: Tree>(
        self,
        tree: &T,
        roots: impl Fn() -> Vec<T::Piece>,
    ) -> (ReadyStage<'s>, Option<Roots<T::Piece>>) {
        let pieces = self.dive.and_then(|dive| self.dive_state.advance_to(dive, self.view, tree, roots));
        (self.without_dive(), pieces)
    }

    /// Goes on to the last step, for a scene that has no dive but needs the [lens](ReadyStage::lens).
    pub fn without_dive(self) -> ReadyStage<'s> {
        ReadyStage { view: self.view, display_list: self.display_list }
    }

    /// Draws a figure that has no dive.
    pub fn draw(self, figure: Figure) {
        self.without_dive().draw(figure);
    }
}

/// The stage, once the camera has its place for this frame.
#[must_use = "nothing shows until a figure is drawn on it"]
pub struct ReadyStage<'s> {
    view: &'s View,
    display_list: &'s mut DisplayList,
}

impl ReadyStage<'_> {
    /// How the model lies on the stage.
    pub fn lens(&self) -> Lens {
        self.view.lens()
    }

    /// How often the zoom has doubled in the dive that is under way, or 0.
    pub fn dive_doublings(&self) -> f64 {
        self.view.doublings().unwrap_or(0.0)
    }

    /// From 0 unless a shot is close, to 1.
    pub fn closeness(&self) -> f64 {
        self.view.closeness()
    }

    /// Draws the figure of this frame.
    pub fn draw(self, figure: Figure) {
        figure.put_on(self.display_list, self.view.lens());
    }
}
