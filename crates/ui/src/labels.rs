//! Lists the texts that egui shows, so that a test finds a widget by its label wherever the layout has put it.

use bevy::prelude::*;
use bevy_egui::{EguiFullOutput, EguiPostUpdateSet, egui};

pub fn plugin(app: &mut App) {
    let collect = collect.after(EguiPostUpdateSet::EndPass).before(EguiPostUpdateSet::ProcessOutput);
    app.init_resource::<ShownLabels>().add_systems(PostUpdate, collect);
}

/// Each with its middle in the window's own pixels, from back to front.
#[derive(Resource, Debug, Default, PartialEq)]
pub struct ShownLabels(Vec<(egui::Pos2, String)>);

impl ShownLabels {
    /// A line of `x y text` for each, from front to back, for a window whose corner is at `origin`.
    pub fn listed(&self, origin: IVec2) -> String {
        let line = |(at, text): &(egui::Pos2, String)| {
            format!("{} {} {}\n", origin.x + at.x as i32, origin.y + at.y as i32, text.replace('\n', " "))
        };
        self.0.iter().rev().map(line).collect()
    }
}

fn collect(output: Single<&EguiFullOutput>, mut shown: ResMut<ShownLabels>) {
    let Some(output) = &output.0 else { return };
    let label = |clipped: &egui::epaint::ClippedShape| {
        let egui::Shape::Text(text) = &clipped.shape else { return None };
        let middle = Some(text.visual_bounding_rect().center())
            .filter(|&middle| clipped.clip_rect.contains(middle))?;
        Some((middle * output.pixels_per_point, text.galley.text().into()))
    };
    shown.set_if_neq(ShownLabels(output.shapes.iter().filter_map(label).collect()));
}
