//! What the viewer has done to the camera: zoom and pan on top of the scene's own framing.

use std::ops::RangeInclusive;

use bevy::{math::DVec2, prelude::*};
use fiddlehead_maths::{Bounds, ease};

use super::{
    displacement::{Displacement, FILL},
    held_framing::HeldFraming,
};
use crate::Lens;

/// Beyond the upper end, an `f64` can no longer name a pixel.
pub const ZOOM_RANGE: RangeInclusive<f64> = 0.01..=1e13;
pub const COORDINATE_RANGE: RangeInclusive<f64> = -1e12..=1e12;
/// The pixels on a side of a picture or window that is asked for.
pub const SIDE_RANGE: RangeInclusive<u32> = 16..=8192;
/// The stage where no size is asked for.
pub const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

/// The rate, per second, at which an animated zoom or reset settles.
const SETTLING_RATE: f64 = 11.0;

/// The nearest size whose sides are in [`SIDE_RANGE`].
pub fn clamp_size(size: UVec2) -> UVec2 {
    size.clamp(UVec2::splat(*SIDE_RANGE.start()), UVec2::splat(*SIDE_RANGE.end()))
}

/// The zoom, pan, orbit and dive that the viewer has applied to the scene's own framing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Viewpoint {
    pub zoom: f64,
    /// In model coordinates. `None` follows the figure.
    pub center: Option<DVec2>,
    /// Degrees about a solid figure's axis, and over its top.
    pub orbit: DVec2,
    /// The show time at which the dive began from here.
    pub dive: Option<f64>,
    /// The stage for which the dive steers, once it has begun. A resize then keeps the place.
    pub dive_stage: Option<UVec2>,
}

impl Viewpoint {
    /// Whether it is zoomed or panned.
    pub fn names_a_place(self) -> bool {
        self.zoom != 1.0 || self.center.is_some()
    }
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self { zoom: 1.0, center: None, orbit: DVec2::ZERO, dive: None, dive_stage: None }
    }
}

/// Where the dive is, in the coordinates of its present step.
#[derive(Debug, Clone, Copy)]
pub struct DiveCamera {
    pub center: DVec2,
    /// From 1 to 2 over a step.
    pub zoom: f64,
    pub step: u64,
    /// Of the zoom, in all.
    pub doublings: f64,
}

/// Where a shot has the camera.
#[derive(Debug, Clone, Copy)]
pub struct ShotCamera {
    /// In the coordinates that the scene frames.
    pub center: DVec2,
    pub zoom: f64,
    /// From 0 for the whole figure to 1.
    pub closeness: f64,
}

/// How much of the stage a figure takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    WithMargin,
    /// With none.
    Tight,
    /// With none, for a picture that goes on beyond what is framed, and so fills any stage.
    Overflowing,
    /// The same for a picture in space. Dragging orbits it.
    OverflowingInSpace,
    /// With a margin, for a figure in space. Dragging orbits it.
    Orbiting,
    /// With a margin, for a grid whose rows run down. The scene negates y; the viewer need not.
    Grid,
    /// The same with no margin.
    EdgeToEdgeGrid,
}

impl Framing {
    /// The share of the stage that the figure may take.
    fn fill(self) -> f64 {
        if matches!(self, Self::Tight | Self::Overflowing | Self::OverflowingInSpace | Self::EdgeToEdgeGrid) {
            1.0
        } else {
            FILL
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
enum ViewAnimation {
    #[default]
    Resting,
    /// `remaining` is the logarithm of the zoom still to come, about a fixed stage pixel.
    Zooming {
        remaining: f64,
        about: DVec2,
    },
    Resetting,
}

#[derive(Resource, Debug, Clone)]
pub struct View {
    /// The stage, in physical pixels.
    pub size: UVec2,
    /// Its pixels for each logical pixel of the display.
    pub pixel_ratio: f64,
    pub viewpoint: Viewpoint,
    /// The share of the stage's width, on the right, that a panel hides.
    pub panel_share: f64,
    /// The share of its height, at the bottom, that the panel hides in a narrow window.
    pub sheet_share: f64,
    /// The share of its width, on the left, that a notch hides. The figure comes that far only beside a panel.
    pub notch_share: f64,
    pub displacement: Displacement,
    /// Whether a shot moves the camera whenever `viewpoint` is the default.
    pub has_shot: bool,
    shot: Option<ShotCamera>,
    /// The scene's own framing, before `viewpoint`.
    default_lens: Lens,
    framing: Framing,
    /// What was framed.
    figure: Bounds,
    held: Option<HeldFraming>,
    animation: ViewAnimation,
    /// The dive's lens for this frame, and the doublings of the zoom so far.
    dive_lens: Option<(Lens, DiveCamera)>,
}

impl Default for View {
    fn default() -> Self {
        Self::new(DEFAULT_SIZE, Viewpoint::default())
    }
}

impl View {
    pub fn new(size: UVec2, viewpoint: Viewpoint) -> Self {
        let default_lens = Lens::fitting(Bounds::centred(DVec2::ONE), size.as_dvec2(), size.as_dvec2());
        Self {
            size,
            viewpoint,
            pixel_ratio: 1.0,
            panel_share: 0.0,
            sheet_share: 0.0,
            notch_share: 0.0,
            held: None,
            displacement: Displacement::NONE,
            has_shot: false,
            shot: None,
            default_lens,
            framing: Framing::WithMargin,
            figure: Bounds::centred(DVec2::ONE),
            animation: ViewAnimation::Resting,
            dive_lens: None,
        }
    }

    pub fn frame(&mut self, bounds: Bounds, framing: Framing) {
        self.framing = framing;
        self.figure = self.held.map_or(bounds, |held| held.frame(bounds));
        self.dive_lens = None;
        (self.has_shot, self.shot) = (false, None);
        self.default_lens = self.default_lens_on(self.size, self.hidden_pixels());
    }

    /// Keeps the present framing, whatever the scene frames.
    pub fn hold_framing(&mut self) {
        self.held = Some(HeldFraming { bounds: self.figure, seconds_since_release: None });
    }

    /// Lets the camera glide from a held framing to the scene's.
    pub fn release_framing(&mut self) {
        self.held.iter_mut().for_each(|held| _ = held.seconds_since_release.get_or_insert(0.0));
    }

    /// The part of the model that the whole stage shows before any zoom.
    pub fn room(&self) -> Bounds {
        let lens = self.dive_default_lens();
        Bounds::around(lens.window().corners().map(|corner| lens.center + corner / lens.scale))
    }

    /// What the scene has framed.
    pub fn figure(&self) -> Bounds {
        self.figure
    }

    /// The same view on a stage of this size that no panel covers.
    pub fn for_file(&self, size: UVec2) -> Self {
        let mut view =
            Self { size, panel_share: 0.0, sheet_share: 0.0, notch_share: 0.0, held: None, ..self.clone() };
        view.frame(self.figure, self.framing);
        if let Some((_, camera)) = self.dive_lens {
            view.follow_dive(camera);
        }
        view.shot = self.shot;
        view
    }

    /// The pixels that the figure keeps clear of: on the right beyond those on the left, and as a negative y, at the bottom.
    fn hidden_pixels(&self) -> DVec2 {
        let shares = DVec2::new(self.panel_share - self.notch_share, -self.sheet_share);
        if self.framing == Framing::EdgeToEdgeGrid { DVec2::ZERO } else { self.size.as_dvec2() * shares }
    }

    /// The scene's own framing on a stage of some size.
    fn default_lens_on(&self, size: UVec2, hidden: DVec2) -> Lens {
        let size = size.as_dvec2();
        let fill = self.framing.fill();
        let notches = if hidden.x > 0.0 { 2.0 * self.notch_share * size.x } else { 0.0 };
        let mut default_lens =
            Lens::fitting(self.figure, (size - hidden.abs() - DVec2::X * notches) * fill, size);
        if self.framing != Framing::EdgeToEdgeGrid && self.displacement != Displacement::NONE {
            default_lens.scale *= self.displacement.scale;
            default_lens.center -= self.displacement.shift * self.figure.size() / self.displacement.scale;
        }
        default_lens.center += hidden / 2.0 / default_lens.scale;
        default_lens
    }

    /// The stage for which a scene lays itself out.
    pub fn layout_size(&self) -> UVec2 {
        self.viewpoint.dive_stage.unwrap_or(self.size)
    }

    /// The stage pixels that the figure takes with its margin, or `None` if it fills the stage.
    pub fn room_for_figure(&self) -> Option<Vec2> {
        let is_whole = !matches!(
            self.framing,
            Framing::EdgeToEdgeGrid | Framing::Overflowing | Framing::OverflowingInSpace
        ) && self.viewpoint.zoom == 1.0
            && self.viewpoint.center.is_none();
        let room =
            self.figure.size() * self.default_lens.scale / (self.framing.fill() * self.displacement.scale);
        is_whole.then(|| room.as_vec2().max(Vec2::ONE))
    }

    /// From 0 while a shot shows the whole figure, or there is none, to 1.
    pub fn closeness(&self) -> f64 {
        self.shot.map_or(0.0, |shot| shot.closeness)
    }

    /// Follows a shot until the scene next frames its figure.
    pub fn follow_shot(&mut self, camera: ShotCamera) {
        self.shot = Some(camera);
    }

    /// Hands the camera to the viewer, just where a shot has it.
    pub fn leave_shot(&mut self) {
        let lens = self.lens();
        if self.shot.take().is_some() {
            self.viewpoint.zoom = lens.zoom;
            self.viewpoint.center = Some(self.flipped(lens.center));
        }
    }

    /// From the coordinates that the viewer knows to the lens's, or back.
    fn flipped(&self, point: DVec2) -> DVec2 {
        if matches!(self.framing, Framing::Grid | Framing::EdgeToEdgeGrid) {
            DVec2::new(point.x, -point.y)
        } else {
            point
        }
    }

    /// The whole figure, as a dive sees it: on its own stage, with no panel.
    pub fn dive_default_lens(&self) -> Lens {
        self.default_lens_on(self.layout_size(), DVec2::ZERO)
    }

    /// The lens from which a dive starts.
    pub fn dive_start(&self) -> Lens {
        self.focused(self.dive_default_lens())
    }

    /// Follows a dive until the scene next frames its figure. The dive's own stage
    /// is enlarged to cover the present one, and a panel only slides it.
    pub fn follow_dive(&mut self, camera: DiveCamera) {
        let DiveCamera { center, zoom, step, .. } = camera;
        let cover = (self.size.as_dvec2() / self.layout_size().as_dvec2()).max_element();
        // The first step starts from the smaller picture beside the panel.
        let settled = if step == 0 { ease(zoom.log2()) } else { 1.0 };
        let squeeze = self.default_lens.scale / self.default_lens_on(self.size, DVec2::ZERO).scale;
        let scale = self.dive_default_lens().scale * cover * squeeze.powf(1.0 - settled) * zoom;
        let slide = self.hidden_pixels() / 2.0 * if self.viewpoint.center.is_some() { settled } else { 1.0 };
        let center = center + slide / scale;
        self.dive_lens =
            Some((Lens { center, scale, zoom, dive_step: step + 1, ..self.default_lens }, camera));
    }

    /// How often the zoom has doubled, during a dive.
    pub fn doublings(&self) -> Option<f64> {
        self.dive_lens.map(|(_, camera)| camera.doublings)
    }

    pub fn lens(&self) -> Lens {
        let whole = self.default_lens;
        match (self.dive_lens, self.shot) {
            (Some((lens, _)), _) => lens,
            (None, Some(ShotCamera { center, zoom, .. })) => {
                let scale = whole.scale * zoom;
                Lens { center: center + self.hidden_pixels() / 2.0 / scale, scale, zoom, ..whole }
            }
            (None, None) => self.focused(whole),
        }
    }

    fn focused(&self, default_lens: Lens) -> Lens {
        let Viewpoint { zoom, center, orbit, .. } = self.viewpoint;
        let center = center.map_or(default_lens.center, |center| self.flipped(center));
        Lens { center, scale: default_lens.scale * zoom, zoom, orbit, ..default_lens }
    }

    /// Follows a drag of so many stage pixels: a flat figure moves, and a solid one turns.
    pub fn drag(&mut self, by: DVec2) {
        /// The turn for a drag across the stage's shorter side.
        const ORBIT_DEGREES: f64 = 170.0;

        let lens = self.lens();
        if matches!(self.framing, Framing::Orbiting | Framing::OverflowingInSpace) {
            self.viewpoint.orbit +=
                DVec2::new(by.x, -by.y) * ORBIT_DEGREES / lens.size.min_element() / lens.zoom.max(1.0).sqrt();
        } else {
            self.viewpoint.center = Some(self.flipped(lens.center - by / lens.scale));
        }
        if matches!(self.animation, ViewAnimation::Resetting) {
            self.animation = ViewAnimation::Resting;
        }
    }

    /// Starts a zoom by `factor` that keeps the stage pixel `about` in place.
    pub fn zoom(&mut self, factor: f64, about: DVec2) {
        self.animation = ViewAnimation::Zooming { remaining: self.pending_log_zoom() + factor.ln(), about };
    }

    fn pending_log_zoom(&self) -> f64 {
        if let ViewAnimation::Zooming { remaining, .. } = self.animation { remaining } else { 0.0 }
    }

    /// The zoom once the wheel's animation has settled.
    pub fn zoom_to_come(&self) -> f64 {
        self.viewpoint.zoom * self.pending_log_zoom().exp()
    }

    pub fn animate_reset(&mut self) {
        self.leave_shot();
        self.animation = ViewAnimation::Resetting;
    }

    pub fn jump_to(&mut self, viewpoint: Viewpoint) {
        self.viewpoint = viewpoint;
        self.animation = ViewAnimation::Resting;
        (self.dive_lens, self.shot, self.held) = (None, None, None);
    }

    pub fn is_animating(&self) -> bool {
        !matches!(self.animation, ViewAnimation::Resting)
            || self.held.is_some_and(|held| held.seconds_since_release.is_some())
    }

    pub fn advance(&mut self, seconds: f64) {
        const NEGLIGIBLE_LOG_ZOOM: f64 = 0.002;
        /// Against the speed of a zoom.
        const RESET_SPEED: f64 = 0.6;
        const NEGLIGIBLE_TURN_AND_ZOOM: f64 = 0.001;
        const NEGLIGIBLE_PIXELS: f64 = 0.3;

        self.held = self.held.and_then(|held| held.after(seconds));
        let share = 1.0 - (-SETTLING_RATE * seconds).exp();
        let before = self.lens();
        match self.animation {
            ViewAnimation::Resting => {}
            ViewAnimation::Zooming { remaining, about } => {
                let is_last = remaining.abs() < NEGLIGIBLE_LOG_ZOOM;
                let step = if is_last { remaining } else { remaining * share };
                self.viewpoint.zoom =
                    (before.zoom * step.exp()).clamp(*ZOOM_RANGE.start(), *ZOOM_RANGE.end());
                self.viewpoint.center = Some(
                    self.flipped(before.center + about * (1.0 / before.scale - 1.0 / self.lens().scale)),
                );
                self.animation = if is_last {
                    ViewAnimation::Resting
                } else {
                    ViewAnimation::Zooming { remaining: remaining - step, about }
                };
            }
            ViewAnimation::Resetting => {
                let zoom = before.zoom.powf(1.0 - share * RESET_SPEED);
                // From deep inside, draw back first and slide only once the figure is in sight.
                let offset =
                    (before.center - self.default_lens.center) * (1.0 - share * RESET_SPEED / zoom.max(1.0));
                let orbit = self.viewpoint.orbit * (1.0 - share * RESET_SPEED);
                self.viewpoint = Viewpoint {
                    zoom,
                    center: Some(self.flipped(self.default_lens.center + offset)),
                    orbit,
                    ..default()
                };
                if zoom.ln().abs() + orbit.length().to_radians() < NEGLIGIBLE_TURN_AND_ZOOM
                    && offset.length() * self.default_lens.scale < NEGLIGIBLE_PIXELS
                {
                    // At the default, a shot would snatch the camera back.
                    let center = self.has_shot.then(|| self.flipped(self.default_lens.center));
                    self.jump_to(Viewpoint { center, ..default() });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settle(view: &mut View) {
        (0..600).for_each(|_| view.advance(1.0 / 60.0));
        assert!(!view.is_animating());
    }

    #[test]
    fn a_figure_is_whole_centred_and_large_on_any_screen() {
        let figure = Bounds { min: DVec2::new(-2.0, 0.0), max: DVec2::new(3.0, 10.0) };
        for size in [(1280, 720), (3440, 1440), (1080, 1920), (200, 150), (1, 1)] {
            let mut view = View::new(size.into(), Viewpoint::default());
            view.frame(figure, Framing::WithMargin);
            let shown = Bounds::around(figure.corners().map(|corner| view.lens().project(corner)));
            assert!(shown.center().length() < 1e-9);
            assert!((0.85..0.95).contains(&(shown.size() / view.size.as_dvec2()).max_element()));
        }
    }

    #[test]
    fn a_mirror_as_large_as_the_stage_needs_just_the_stage_however_the_figure_is_framed() {
        use Framing::*;
        for framing in [WithMargin, Tight, Overflowing, OverflowingInSpace, Orbiting, Grid, EdgeToEdgeGrid] {
            let mut view = View { displacement: Displacement::within_stage([1.0; 3]), ..default() };
            view.frame(Bounds::centred(DVec2::new(4.0, 3.0)), framing);
            let room = view.room_for_figure().map_or(1.0, |room| (room / view.size.as_vec2()).max_element());
            assert!((room - 1.0).abs() < 1e-5, "{framing:?}: {room}");
        }
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_home_returns() {
        let mut view = View::default();
        let point = DVec2::new(0.2, -0.1);
        let pointer = view.lens().project(point);
        view.zoom(1e6, pointer);
        settle(&mut view);
        assert!((view.viewpoint.zoom / 1e6 - 1.0).abs() < 1e-9);
        assert!(view.lens().project(point).abs_diff_eq(pointer, 1e-3));
        view.animate_reset();
        settle(&mut view);
        assert_eq!(view.viewpoint, Viewpoint::default());
    }
}
