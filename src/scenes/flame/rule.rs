//! The rule of a flame: each map as the frame into which it takes a square, before its variations bend that.

use std::sync::Arc;

use bevy::math::{DAffine2, DVec2};
use fiddlehead::{
    Bounds, MapFrame, Rule, RuleEdit, RulePart,
    draw::{FlameCloud, kinds::flame::to_model},
    formats::flame,
    maths::flame::{FlameMap, picture::sample_cost},
};

/// Of the square, against the height of the flame's picture.
const SIDE: f64 = 0.45;

/// `room` is the part of the model that the stage shows. `edit` gives the settings for the text of a flame.
pub fn maps(
    cloud: &FlameCloud,
    room: Bounds,
    edit: impl Fn(String) -> RuleEdit + Copy + Send + Sync + 'static,
) -> Rule {
    let shown = &cloud.shown.flame;
    let to_model = to_model(shown.camera);
    let (cloud, outline) = (Arc::new(cloud.clone()), flame::outline(shown));
    let part = |(index, (&FlameMap { before, colour, .. }, line)): (usize, (&FlameMap, &str))| {
        let frame = MapFrame {
            bounds: Bounds::centred(DVec2::splat(SIDE)),
            map: to_model * before * to_model.inverse(),
        };
        let (share, variations) = line.trim().split_once("  ").unwrap_or_default();
        let description =
            format!("Map {} has {share} of the weight, and is bent by {variations}.", index + 1);
        let (for_points, for_edits) = (cloud.clone(), cloud.clone());
        let part = frame
            .outline(RulePart::new(description, colour as f32))
            .with_label(frame.map.translation, (index + 1).to_string())
            .making_shares(move || for_points.shares_of_map(index, room));
        frame.add_handles(part, move |map| {
            written(&for_edits, index, to_model.inverse() * map * to_model).map(edit)
        })
    };
    Rule::new(shown.maps.iter().zip(outline.lines()).enumerate().map(part)).with_note(
        "Each map takes the middle of the picture into a frame, and then bends it. Drag a square to move a frame, a \
         disc to turn and scale it, or a diamond to stretch it.",
    )
}

/// The text of the flame in which a map has another affine part.
fn written(cloud: &FlameCloud, index: usize, before: DAffine2) -> Result<String, String> {
    let mut changed = (*cloud.shown.flame).clone();
    changed.maps[index].before =
        DAffine2::from_cols_array(&before.to_cols_array().map(|number| (number * 1e6).round() / 1e6));
    sample_cost(&changed).map_err(|error| format!("That would leave no flame: {error}."))?;
    let written = cloud.shown.saved(&changed);
    if !written.is_whole {
        return Err("This flame cannot be changed in the middle of its morph.".into());
    }
    Ok(if cloud.own_palette.is_some() { written.text } else { written.text_without_colours() })
}
