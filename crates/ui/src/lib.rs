//! Everything in front of the picture: caption, time bar, gallery, rule, help, settings panel and notices.

pub mod caption;
pub mod clipboard;
mod fading;
mod gallery;
pub mod gesture_controls;
mod help;
pub mod icons;
mod input;
pub mod labels;
pub mod overlays;
pub mod palettes;
mod panel;
pub mod preferences;
mod rule;
pub mod scene_screens;
pub mod style;
mod summary_card;
mod time_bar;
pub mod web_page;
mod widgets;

use bevy::prelude::*;
use bevy_egui::{EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass};
use fiddlehead_show::{InputOptions, ShowSystems};

use self::scene_screens::CloseSceneScreen;
pub use self::{
    caption::Captions,
    clipboard::Clipboard,
    gesture_controls::{GestureTask, NeedsGesture},
    icons::Icon,
    labels::ShownLabels,
    overlays::Overlays,
    scene_screens::SceneScreens,
    web_page::WebPage,
};

pub fn plugin(app: &mut App) {
    if !app.is_plugin_added::<EguiPlugin>() {
        app.add_plugins(EguiPlugin { bindless_mode_array_size: None });
    }
    app.world_mut().resource_mut::<EguiGlobalSettings>().enable_ime = false;
    app.init_resource::<Overlays>()
        .init_resource::<Captions>()
        .init_resource::<clipboard::Clipboard>()
        .init_resource::<gesture_controls::GestureControls>()
        .init_resource::<time_bar::TimeBar>()
        .init_resource::<gallery::Gallery>()
        .add_plugins((input::plugin, rule::plugin))
        .init_resource::<SceneScreens>()
        .add_message::<CloseSceneScreen>()
        .add_systems(
            PreUpdate,
            overlays::handle_actions.after(ShowSystems::Input).before(ShowSystems::Control),
        )
        .configure_sets(
            EguiPrimaryContextPass,
            (UiSystems::Captions, UiSystems::SceneScreens, UiSystems::Overlays).chain(),
        )
        .add_systems(
            EguiPrimaryContextPass,
            (
                (reset_scene_screens, style::apply, caption::show).chain().in_set(UiSystems::Captions),
                (
                    rule::card::show,
                    time_bar::show.run_if(is_interactive),
                    summary_card::show,
                    caption::hint_at_playing.run_if(is_interactive),
                    caption::show_notices,
                    panel::show,
                    clipboard::copy_command,
                    gallery::show,
                    help::show,
                    input::follow_gestures,
                    input::claim_input,
                    gesture_controls::collect,
                )
                    .chain()
                    .in_set(UiSystems::Overlays),
            ),
        );
}

/// Call it once the app has all its plugins.
pub fn finish(app: &mut App) {
    rule::finish(app);
}

fn is_interactive(options: Res<InputOptions>, captions: Res<Captions>) -> bool {
    options.pointer && *captions != Captions::Brief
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
