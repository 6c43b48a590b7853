//! The way of drawing that the first releases had. Scenes that were written for it go on working.
//!
//! These methods have to be called in the right order, and a second call that draws on a layer replaces the first.
//! They are hidden from the reference, and Clippy refuses them in this crate.

use std::sync::Arc;

use super::{
    Stage,
    figure::{Blend, Figure},
    relatives::Relative,
};
use crate::{
    draw::{
        camera::{lens::Lens, perspective::Perspective, view::Framing},
        cloud::ChaosGame,
        display_list::MeshLayer,
        marks::pen::Pen,
    },
    fractals::{
        attractor::{Attractor, AttractorPart, SpaceAttractor},
        curve::Curve,
        geometry::Bounds,
        tree::Tree,
    },
};

#[doc(hidden)]
impl Stage<'_> {
    pub fn frame(&mut self, bounds: Bounds) {
        self.view.frame(bounds, Framing::WithMargin);
    }

    pub fn room(&self) -> Bounds {
        self.view.room()
    }

    pub fn relatives(&self) -> Vec<Relative> {
        Relative::in_view(&self.view)
    }

    pub fn roots<T: Tree>(&mut self, tree: &T, root: T::Piece) -> Arc<[T::Piece]> {
        self.as_framed().follow_dive(tree, [root]).1.into()
    }

    pub fn lens(&self) -> Lens {
        self.view.lens()
    }

    pub fn draw(&mut self, cache_key: f64, marks: u64, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) {
        self.as_framed().draw(Figure::marks(cache_key.to_bits(), Blend::cover_if_few(marks), drawing));
    }

    pub fn draw_on_density(&mut self, cache_key: f64, drawing: impl Fn(&mut Pen) + Send + Sync + 'static) {
        self.as_framed().draw(Figure::marks(cache_key.to_bits(), Blend::Add, drawing));
    }

    pub fn draw_on_mesh(
        &mut self,
        cache_key: f64,
        opacity: f64,
        drawing: impl Fn(&mut Pen) + Send + Sync + 'static,
    ) {
        self.display_list.mesh = Some(MeshLayer::overlay(cache_key.to_bits(), opacity, Arc::new(drawing)));
    }

    pub fn draw_attractor(&mut self, cache_key: f64, attractor: &Arc<Attractor>, game: ChaosGame) {
        let (stage, roots) = self.as_framed().follow_dive(&**attractor, [attractor.root()]);
        stage.draw(Figure::attractor(cache_key.to_bits(), attractor, roots, game));
    }

    pub fn draw_moving_attractor(
        &mut self,
        attractor: &Arc<Attractor>,
        copies: &[AttractorPart],
        game: ChaosGame,
    ) {
        let key = self.time().to_bits();
        let (stage, roots) = self.as_framed().follow_dive(&**attractor, copies.iter().copied());
        stage.draw(Figure::moving_attractor(key, attractor, roots, game));
    }

    pub fn draw_space_attractor(
        &mut self,
        attractor: &Arc<SpaceAttractor>,
        perspective: Perspective,
        game: ChaosGame,
    ) {
        let key = self.time().to_bits();
        self.as_framed().draw(Figure::space_attractor(key, attractor, perspective, game));
    }

    pub fn draw_limit_curve(&mut self, cache_key: f64, curve: &Arc<Curve>) {
        let (stage, roots) = self.as_framed().follow_dive(&**curve, [curve.root()]);
        stage.draw(Figure::limit_curve(cache_key.to_bits(), curve, roots));
    }
}
