//! Shows the stage in the primary window.

use bevy::{prelude::*, window::PrimaryWindow};
use fiddlehead_draw::View;
use fiddlehead_show::ShowSystems;

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, follow_window.in_set(ShowSystems::Tick));
}

/// Takes the place of the window's size, for a stage that spans several.
#[derive(Resource)]
pub struct FixedStageSize(pub UVec2);

fn follow_window(
    window: Single<&Window, With<PrimaryWindow>>,
    fixed: Option<Res<FixedStageSize>>,
    mut view: ResMut<View>,
) {
    let size = fixed.map_or(window.physical_size(), |fixed| fixed.0);
    // A minimised window may report no size at all; keep the last real one.
    if size.min_element() > 0 {
        view.size = size;
        view.pixel_ratio = window.scale_factor().into();
    }
}
