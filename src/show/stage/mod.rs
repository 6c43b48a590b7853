//! What a scene's systems work with.

mod dive_state;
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
    scene::settings::{Setting, SettingKind},
    systems::ShowSystems,
    time::clock::ShowClock,
};
use crate::{
    draw::{
        camera::{
            lens::Lens,
            view::{Framing, View},
        },
        display_list::DisplayList,
        marks::pen::Pen,
    },
    fractals::{geometry::Bounds, tree::Tree},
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

    /// The pieces to draw: the root, or during a dive what has become of it.
    pub(crate) fn roots<T: Tree>(&mut self, tree: &T, root: T::Piece) -> Arc<[T::Piece]> {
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

    /// Sets the live figures in the caption.
    pub fn caption(&mut self, readout: impl Into<String>) {
        self.status.readout = readout.into();
    }

    pub(crate) fn set_title(&mut self, title: impl Into<String>) {
        self.status.title = Some(title.into());
    }

    pub(crate) fn report<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.status.chosen.0.insert(setting.name(), value.to_string());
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

    pub(crate) fn lens(&self) -> Lens {
        self.view.lens()
    }

    pub(crate) fn display_list(&mut self) -> &mut DisplayList {
        &mut self.display_list
    }

    /// Promises that the picture will not change before this show time.
    pub(crate) fn rest_until(&mut self, time: f64) {
        self.status.rests_until = Some(time);
    }
}
