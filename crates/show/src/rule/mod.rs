//! A figure's rule as data: what a scene offers to be drawn over its figure, pointed at and dragged.

mod map_frame;

use std::sync::Arc;

use bevy::{math::DVec2, prelude::*};

pub use self::map_frame::MapFrame;
use crate::{Setting, SettingKind, Settings};

/// The rule that is on show. Scenes describe theirs only while it is wanted.
#[derive(Resource, Default)]
pub struct ShownRule {
    pub is_wanted: bool,
    /// As the scene has described it in this frame.
    pub rule: Option<Rule>,
}

/// The little rule that makes a whole figure, as the key I draws it over that figure. A scene hands it to
/// [`Stage::offer_rule`](crate::stage::Stage::offer_rule).
///
/// A rule is a list of [`RulePart`]s. Their points are in the coordinates that the scene frames.
///
/// ```
/// use fiddlehead::{HandleKind, Rule, RuleEdit, RulePart, prelude::*};
///
/// const LENGTH: Setting<Number> = Setting::new("length", Number(0.1..=2.0), "1", "of the arm");
///
/// fn offer(stage: &mut Stage, length: f64) {
///     let tip = DVec2::X * length;
///     stage.offer_rule(|| {
///         let arm = RulePart::new("The arm", 0.7).with_line([DVec2::ZERO, tip]);
///         Rule::new([arm.with_handle(HandleKind::Move, tip, |to| Ok(RuleEdit::set(&LENGTH, to.x)))])
///     });
/// }
/// ```
#[derive(Clone, Default)]
#[must_use = "a rule shows only when it is offered to the stage"]
#[warn(missing_docs)]
pub struct Rule {
    #[doc(hidden)]
    pub parts: Vec<RulePart>,
    #[doc(hidden)]
    pub note: String,
    /// The rule as its notation writes it.
    pub formula: Vec<String>,
    /// Its lines and handles are a small drawing with coordinates of its own, and do not lie on the figure.
    pub is_inset: bool,
}

#[warn(missing_docs)]
impl Rule {
    /// Later parts are drawn over earlier ones.
    pub fn new(parts: impl IntoIterator<Item = RulePart>) -> Self {
        Self { parts: parts.into_iter().collect(), ..default() }
    }

    /// Adds a sentence or two that say what the drawing means, and what the viewer can do with it.
    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }
}

/// One part of a [`Rule`], such as a map, a segment or a cell.
#[derive(Clone)]
#[must_use = "a part shows only in a rule"]
#[warn(missing_docs)]
pub struct RulePart {
    #[doc(hidden)]
    pub description: String,
    #[doc(hidden)]
    pub tone: f32,
    #[doc(hidden)]
    pub lines: Vec<RuleLine>,
    #[doc(hidden)]
    pub area: Vec<DVec2>,
    #[doc(hidden)]
    pub label: Option<(DVec2, String)>,
    #[doc(hidden)]
    pub points: Option<Arc<dyn Fn() -> Vec<MadePoint> + Send + Sync>>,
    #[doc(hidden)]
    pub handles: Vec<RuleHandle>,
    #[doc(hidden)]
    pub click: Option<Result<RuleEdit, String>>,
}

/// A point of the figure, and the share of its light that comes from one part of the rule.
pub(crate) type MadePoint = (DVec2, f32);

#[derive(Debug, Clone, PartialEq)]
pub struct RuleLine {
    pub points: Vec<DVec2>,
    pub is_guide: bool,
}

#[derive(Clone)]
pub struct RuleHandle {
    pub kind: HandleKind,
    pub at: DVec2,
    pub drag: Arc<dyn Fn(DVec2) -> Result<RuleEdit, String> + Send + Sync>,
}

/// What dragging a handle does. Each kind has a shape of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[warn(missing_docs)]
pub enum HandleKind {
    /// A square.
    Move,
    /// A disc. It may scale as well.
    Turn,
    /// A diamond.
    Stretch,
}

#[warn(missing_docs)]
impl RulePart {
    /// The viewer reads the description while pointing at the part. `tone` is its place in the palette.
    pub fn new(description: impl Into<String>, tone: f32) -> Self {
        Self {
            description: description.into(),
            tone,
            lines: Vec::new(),
            area: Vec::new(),
            label: None,
            points: None,
            handles: Vec::new(),
            click: None,
        }
    }

    /// Adds a line through these points.
    pub fn with_line(mut self, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.lines.push(RuleLine { points: points.into_iter().collect(), is_guide: false });
        self
    }

    /// Adds a fainter line, which helps to explain the others.
    pub fn with_guide(mut self, points: impl IntoIterator<Item = DVec2>) -> Self {
        self.lines.push(RuleLine { points: points.into_iter().collect(), is_guide: true });
        self
    }

    /// Gives it a polygon, and draws a line round that. Pointing into the polygon points at the part, and
    /// lights up the figure there, unless the part says what it is [making](Self::making).
    pub fn with_area(mut self, corners: impl IntoIterator<Item = DVec2>) -> Self {
        self.area = corners.into_iter().collect();
        let outline: Vec<_> = self.area.iter().chain(self.area.first()).copied().collect();
        self.with_line(outline)
    }

    /// Draws all its lines so far as guides.
    pub fn faint(mut self) -> Self {
        self.lines.iter_mut().for_each(|line| line.is_guide = true);
        self
    }

    /// Writes a few characters at a point.
    pub fn with_label(self, at: DVec2, text: impl Into<String>) -> Self {
        Self { label: Some((at, text.into())), ..self }
    }

    /// Says which part of the figure it makes, by some tens of thousands of points that cover that part. `points`
    /// is called only while the viewer points at it.
    pub fn making(self, points: impl Fn() -> Vec<DVec2> + Send + Sync + 'static) -> Self {
        self.making_shares(move || points().into_iter().map(|point| (point, 1.0)).collect())
    }

    /// The same for parts whose points lie among each other's.
    pub fn making_shares(self, points: impl Fn() -> Vec<MadePoint> + Send + Sync + 'static) -> Self {
        Self { points: Some(Arc::new(points)), ..self }
    }

    /// Adds a handle at a point. `drag` gives the settings for a point to which the handle is taken, or the reason
    /// why it cannot go there. The handle is then held at the limit, and the viewer is told that reason.
    ///
    /// The closure from the frame in which a drag begins serves the whole drag.
    pub fn with_handle(
        mut self,
        kind: HandleKind,
        at: DVec2,
        drag: impl Fn(DVec2) -> Result<RuleEdit, String> + Send + Sync + 'static,
    ) -> Self {
        self.handles.push(RuleHandle { kind, at, drag: Arc::new(drag) });
        self
    }

    /// Says what a click into its [area](Self::with_area) does, or why it can do nothing.
    pub fn with_click(self, edit: Result<RuleEdit, String>) -> Self {
        Self { click: Some(edit), ..self }
    }
}

/// The settings that a drag or a click on a [`Rule`] gives to the figure.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use = "an edit does nothing until a rule's part returns it"]
#[warn(missing_docs)]
pub struct RuleEdit(pub Settings);

#[warn(missing_docs)]
impl RuleEdit {
    /// Gives a setting a value, written as `--set` takes it.
    pub fn set<K: SettingKind>(setting: &Setting<K>, value: impl ToString) -> Self {
        Self(Settings::default().with(setting, value))
    }

    /// Sets another as well.
    pub fn and<K: SettingKind>(self, setting: &Setting<K>, value: impl ToString) -> Self {
        Self(self.0.with(setting, value))
    }
}

impl RuleHandle {
    /// The edit that takes it to a point. If it cannot go there, that of the last point on the way that it can go
    /// to, and the reason.
    pub fn toward(&self, to: DVec2) -> (Option<RuleEdit>, Option<String>) {
        const HALVINGS: u32 = 12;

        let mut reason = match (self.drag)(to) {
            Ok(edit) => return (Some(edit), None),
            Err(reason) => reason,
        };
        let (mut allowed, mut refused, mut edit) = (self.at, to, None);
        for _ in 0..HALVINGS {
            let middle = allowed.midpoint(refused);
            match (self.drag)(middle) {
                Ok(nearer) => (allowed, edit) = (middle, Some(nearer)),
                Err(nearer) => (refused, reason) = (middle, nearer),
            }
        }
        (edit, Some(reason))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;

    #[test]
    fn a_handle_is_held_at_its_limit_and_says_why() {
        const LENGTH: Setting<Number> = Setting::new("length", Number(0.0..=9.0), "1", "");
        let drag =
            |to: DVec2| if to.x <= 3.0 { Ok(RuleEdit::set(&LENGTH, to.x)) } else { Err("too long".into()) };
        let handle = &RulePart::new("", 0.0).with_handle(HandleKind::Move, DVec2::X, drag).handles[0];
        assert_eq!(handle.toward(DVec2::X * 2.0), (Some(RuleEdit::set(&LENGTH, 2)), None));

        let (edit, reason) = handle.toward(DVec2::X * 8.0);
        let length: f64 = edit.unwrap().0.get("length").unwrap().parse().unwrap();
        assert!((2.99..=3.0).contains(&length) && reason.unwrap() == "too long");
    }
}
