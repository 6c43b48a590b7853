//! Everything in front of the picture: caption, help, settings panel and notices.

pub mod caption;
pub mod clipboard;
mod controls;
mod entries;
mod help;
mod input;
pub mod overlays;
pub mod palettes;
mod panel;
pub mod preferences;
pub mod scene_screens;
pub mod style;
mod summary_card;
pub mod web_page;

use bevy::prelude::*;
use bevy_egui::{EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass};

use self::{
    caption::Captions,
    overlays::Overlays,
    scene_screens::{CloseSceneScreen, SceneScreens},
};
use crate::show::systems::ShowSystems;

pub fn plugin(app: &mut App) {
    if !app.is_plugin_added::<EguiPlugin>() {
        app.add_plugins(EguiPlugin { bindless_mode_array_size: None });
    }
    app.world_mut().resource_mut::<EguiGlobalSettings>().enable_ime = false;
    app.init_resource::<Overlays>()
        .init_resource::<Captions>()
        .init_resource::<clipboard::Clipboard>()
        .add_plugins(input::plugin)
        .init_resource::<SceneScreens>()
        .add_message::<CloseSceneScreen>()
        .add_systems(PreUpdate, overlays::handle_actions.after(ShowSystems::Input))
        .configure_sets(
            EguiPrimaryContextPass,
            (UiSystems::Captions, UiSystems::SceneScreens, UiSystems::Overlays).chain(),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (
                (reset_scene_screens, style::apply, caption::show).chain().in_set(UiSystems::Captions),
                (
                    summary_card::show,
                    caption::show_notices,
                    panel::show,
                    panel::copy_command,
                    help::show,
                    input::claim_input,
                )
                    .chain()
                    .in_set(UiSystems::Overlays),
            ),
        );
}

/// The order of the egui pass, from back to front.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UiSystems {
    Captions,
    SceneScreens,
    Overlays,
}

fn reset_scene_screens(mut screens: ResMut<SceneScreens>) {
    *screens = default();
}
