//! The rule of a curve: its first splits, each with its angle.

use std::{collections::BTreeSet, sync::Arc};

use bevy::math::DVec2;
use fiddlehead_maths::{Chord, Curve, Segment, Splitting, direction};

use crate::{HandleKind, RuleEdit, RulePart};

/// An angle that is first used deeper than this is not shown.
const LEVELS: usize = 5;
const PART_POINTS: f64 = 40_000.0;
/// Of the parts, in turn.
const TONES: [f32; 5] = [0.95, 0.3, 0.75, 0.5, 0.15];

/// A segment whose split is shown.
pub struct ShownSplit<C> {
    pub segment: C,
    /// Whether no earlier one uses its place in the list.
    pub is_first_use: bool,
    pub part: RulePart,
}

/// The splits of the first two levels, and then the first that uses each later place in the list. `angle_of`
/// gives a segment's place in the list and its label.
pub fn splits<S: Splitting + 'static>(
    curve: &Arc<S>,
    flatten: impl Fn(<S::Chord as Chord>::Point) -> DVec2 + Copy + Send + Sync + 'static,
    angle_of: impl Fn(&S::Chord) -> (usize, String),
) -> Vec<ShownSplit<S::Chord>> {
    let (mut shown, mut used, mut segments) = (Vec::new(), BTreeSet::new(), vec![curve.first()]);
    for level in 0..LEVELS {
        for &segment in segments.iter().filter(|segment| segment.length_squared() > 0.0) {
            let (place, label) = angle_of(&segment);
            let is_first_use = used.insert(place);
            if !is_first_use && level > 1 {
                continue;
            }
            let ends = [segment.start(), curve.split(&segment, 1.0)[1].start(), segment.at(1.0)].map(flatten);
            let bent =
                if level == 0 { "the first segment" } else { "the segment that grows into the lit part" };
            let description = format!("Place {} of the list, {label}, bends {bent}.", place + 1);
            let mut part = RulePart::new(description, TONES[shown.len() % TONES.len()])
                .with_guide([ends[0], ends[2]])
                .with_line(ends)
                .with_label(ends[1], label);
            if level > 0 {
                let curve = curve.clone();
                part = part
                    .making(move || curve.sample(segment, PART_POINTS).into_iter().map(flatten).collect());
            }
            shown.push(ShownSplit { segment, is_first_use, part });
        }
        segments = segments.iter().flat_map(|segment| curve.split(segment, 1.0)).collect();
    }
    shown
}

/// The same in the plane, where the first `movable` angles have handles. `edit` gives the settings in which the
/// angle at a place has other degrees.
pub fn flat_parts(
    curve: Curve,
    degrees: &[f64],
    movable: usize,
    edit: impl Fn(usize, f64) -> RuleEdit + Clone + Send + Sync + 'static,
) -> Vec<RulePart> {
    const CIRCLE_SIDES: u32 = 96;

    let curve = Arc::new(curve);
    let angle_of = |segment: &Segment| (segment.place_in_list(), label(degrees[segment.place_in_list()]));
    let with_handle = |ShownSplit { segment, is_first_use, part }: ShownSplit<Segment>| {
        let place = segment.place_in_list();
        if !is_first_use || place >= movable {
            return part;
        }
        let on_circle = |side| {
            segment.at(0.5)
                + direction(360.0 * f64::from(side) / f64::from(CIRCLE_SIDES)).rotate(segment.span() / 2.0)
        };
        let edit = edit.clone();
        part.with_guide((0..=CIRCLE_SIDES).map(on_circle)).with_handle(
            HandleKind::Turn,
            curve.split(&segment, 1.0)[1].start(),
            move |to| Ok(edit(place, segment.degrees_toward(to).round() + 0.0)),
        )
    };
    splits(&curve, |point| point, angle_of).into_iter().map(with_handle).collect()
}

pub fn label(degrees: f64) -> String {
    format!("{}°", (degrees * 10.0).round() / 10.0 + 0.0).replace('-', "−")
}
