//! What a scene's systems work with.

pub mod dive_state;
pub mod figure;
pub mod relatives;
mod shot_state;
pub mod status;
pub mod steps;
pub mod turntable;

use bevy::{ecs::system::SystemParam, math::DVec2, prelude::*};
use fiddlehead_draw::{DisplayList, Framing, Progress, Renderer, Ripple, View};
use fiddlehead_maths::Bounds;

use self::{
    dive_state::{DiveProgress, DiveState},
    shot_state::ShotState,
    status::SceneStatus,
    steps::FramedStage,
};
use crate::{CurrentScene, Rule, Setting, SettingKind, ShowClock, ShowSystems, ShownRule};

pub fn plugin(app: &mut App) {
    app.init_resource::<SceneStatus>()
        .init_resource::<ShownRule>()
        .init_resource::<DiveState>()
        .init_resource::<ShotState>()
        .add_systems(
            Update,
            (
                status::clear.in_set(ShowSystems::Spawn),
                status::report_camera.after(ShowSystems::Draw).before(ShowSystems::Render),
            ),
        );
}

/// The system parameter through which a scene reads the time, sets its caption and draws.
///
/// The stage is cleared in every frame. A scene frames its figure, follows a shot or the dive if it has them, and then draws
/// one [`Figure`](crate::stage::figure::Figure).
///
/// ```text
/// Stage ──framed──► FramedStage ──follow_dive──► ReadyStage ──draw
///                        └───────────────────────────────────draw
/// ```
///
/// [`Scene`](crate::scene::Scene) has an example.
/// Each step uses up the one before it, so a scene cannot draw and then move the camera:
///
/// ```compile_fail,E0382
/// use fiddlehead::{carpet::Carpet, prelude::*};
///
/// fn draw(mut stage: Stage) {
///     let stage = stage.framed(Bounds::centred(DVec2::ONE));
///     stage.draw(Figure::marks((), Blend::Add, |_| {}));
///     stage.follow_dive(&Carpet, [Carpet.root()]);
/// }
/// ```
#[derive(SystemParam)]
#[warn(missing_docs)]
pub struct Stage<'w> {
    clock: Res<'w, ShowClock>,
    view: ResMut<'w, View>,
    display_list: ResMut<'w, DisplayList>,
    status: ResMut<'w, SceneStatus>,
    current_scene: Res<'w, CurrentScene>,
    dive_state: ResMut<'w, DiveState>,
    shot_state: ResMut<'w, ShotState>,
    shown_rule: ResMut<'w, ShownRule>,
    renderer: Res<'w, Renderer>,
}

#[warn(missing_docs)]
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

    /// The width and height of the stage in pixels.
    pub fn size(&self) -> DVec2 {
        self.view.lens().size
    }

    /// What was last framed. While the viewer drags the rule, it stays as it was when the drag began.
    pub fn framed_bounds(&self) -> Bounds {
        self.view.figure()
    }

    /// Points the camera so that `bounds`, in model coordinates, is whole, centred and large.
    pub fn framed(&mut self, bounds: Bounds) -> FramedStage<'_> {
        self.framed_as(bounds, Framing::WithMargin)
    }

    /// The same with another margin, or for a figure in space.
    pub fn framed_as(&mut self, bounds: Bounds, framing: Framing) -> FramedStage<'_> {
        self.view.frame(bounds, framing);

        let dive =
            self.dive_start().zip(self.current_scene.active()).map(|((start, _), active)| DiveProgress {
                generation: active.generation,
                seed: active.config.seed,
                start,
                seconds: self.clock.seconds() - start,
            });
        FramedStage {
            view: &mut self.view,
            display_list: &mut self.display_list,
            dive_state: &mut self.dive_state,
            dive,
            shot_state: &mut self.shot_state,
            active: self.current_scene.active(),
            time: self.clock.seconds(),
        }
    }

    /// Sends slow waves through the palette in this frame, so that colour flows along the figure. `strength` is
    /// from 0 to 1, as from [`Motion::strength_after`](crate::scene::motion::Motion::strength_after). The figure's key need not change.
    pub fn flow_colours(&mut self, strength: f64) {
        const MAX_HEIGHT: f64 = 0.11;
        const SECONDS_PER_WAVE: f64 = 5.0;

        self.display_list.ripple = (strength > 0.0).then(|| Ripple {
            height: (MAX_HEIGHT * strength.min(1.0)) as f32,
            phase: (self.time() / SECONDS_PER_WAVE).fract() as f32,
        });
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

    /// Names the figure that is showing, in a scene that goes from one figure to the next. With this value
    /// in place of the setting's own, the scene has to give that figure by itself. The tour plays a starred figure so,
    /// and knows a hidden one by it.
    pub fn identify<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.status.identity.0.insert(setting.name(), value.to_string());
    }

    /// Describes the figure's [`Rule`] for this frame. `describe` is called only while the viewer wants to see it,
    /// and not during a dive.
    pub fn offer_rule(&mut self, describe: impl FnOnce() -> Rule) {
        if self.wants_rule() {
            self.shown_rule.rule = Some(describe());
        }
    }

    /// Whether a rule that is offered would be shown.
    pub fn wants_rule(&self) -> bool {
        self.shown_rule.is_wanted && self.dive_start().is_none()
    }

    /// All else that the scene can tell the show in this frame.
    pub fn status(&mut self) -> &mut SceneStatus {
        &mut self.status
    }

    /// The camera, with what the viewer has done to it.
    pub fn view(&mut self) -> &mut View {
        &mut self.view
    }

    /// How far the live picture has come, for a figure that is summed up over many frames.
    pub fn progress(&self) -> Progress {
        self.renderer.progress()
    }

    /// Says that the figure is changing its shape, so that stars at different times are different stars.
    pub fn keep_changing(&mut self) {
        self.status.keeps_changing = true;
    }

    /// Gives a saved picture this value, where the picture depends on more than the settings.
    pub fn add_to_recipe<K: SettingKind>(&mut self, setting: &Setting<K>, value: String) {
        self.status.recipe_settings.0.insert(setting.name(), value);
    }

    /// Says that the figure is still being made on another thread, so that frames go on even in a pause.
    pub fn wait_for_figure(&mut self) {
        self.status.is_waiting = true;
    }

    /// Promises that the picture will not change before this show time, so that the program can sleep.
    pub fn rest_until(&mut self, time: f64) {
        self.status.rests_until = Some(time);
    }
}
