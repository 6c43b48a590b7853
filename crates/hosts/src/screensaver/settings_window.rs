//! The screensaver's settings, beside a tour that follows them.

use bevy::{prelude::*, tasks::block_on, window::WindowResolution};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use fiddlehead_draw::View;
use fiddlehead_show::{
    ActivePreferences, CurrentScene, InputOptions, Notices, Playback, SceneRegistry, ShowAction,
};
use fiddlehead_ui::{UiSystems, palettes, preferences, style};

use crate::{HostError, Launch, live::frames, window};

const SIZE: UVec2 = UVec2::new(1040, 640);
const CONTROLS_WIDTH: f32 = 340.0;
/// The frame round the controls, and the gaps to the window's edges.
const SURROUND: egui::Vec2 = egui::vec2(46.0, 58.0);
const MARGIN: f32 = 12.0;
const BUTTON: egui::Vec2 = egui::vec2(96.0, 30.0);

pub fn app(launch: Launch) -> Result<App, HostError> {
    let input = InputOptions { keys: false, pointer: false, ..default() };
    let window = Window { resolution: WindowResolution::new(SIZE.x, SIZE.y), ..default() };
    let mut app =
        window::app(Launch { input, title: Some("Fiddlehead screensaver settings"), ..launch }, window)?;
    app.insert_resource(window::FRAME_CAP)
        .add_plugins(frames::plugin)
        .add_systems(EguiPrimaryContextPass, show.after(UiSystems::Overlays));
    Ok(app)
}

fn show(
    mut contexts: EguiContexts,
    registry: Res<SceneRegistry>,
    current_scene: Res<CurrentScene>,
    playback: Res<Playback>,
    mut settings: ResMut<ActivePreferences>,
    mut view: ResMut<View>,
    mut notices: ResMut<Notices>,
    mut actions: MessageWriter<ShowAction>,
) -> Result {
    let context = contexts.ctx_mut()?;
    let Some(active) = current_scene.active() else { return Ok(()) };
    let screen = context.viewport_rect().size();
    view.panel_share = f64::from((CONTROLS_WIDTH + SURROUND.x) / screen.x).min(0.5);
    let mut is_accepted = false;
    let mut is_cancelled =
        !egui::Popup::is_any_open(context) && context.input(|input| input.key_pressed(egui::Key::Escape));
    egui::Area::new("screensaver".into()).anchor(egui::Align2::RIGHT_TOP, [-MARGIN, MARGIN]).show(
        context,
        |ui| {
            style::card(context).show(ui, |ui| {
                ui.set_width(CONTROLS_WIDTH);
                let height = screen.y - SURROUND.y - BUTTON.y - ui.spacing().item_spacing.y;
                egui::ScrollArea::vertical()
                    .max_height(height)
                    .min_scrolled_height(height)
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        ui.heading(egui::RichText::new("Screensaver").strong());
                        preferences::edit(ui, &mut settings, &registry, None);
                        actions.write_batch(palettes::show(
                            ui,
                            &active.config.palette,
                            playback.playlist.palette.is_some(),
                        ));
                    });
                ui.horizontal(|ui| {
                    is_accepted = ui.add(egui::Button::new("OK").min_size(BUTTON).selected(true)).clicked();
                    is_cancelled |= ui.add(egui::Button::new("Cancel").min_size(BUTTON)).clicked();
                });
            });
        },
    );
    let save = |file| {
        block_on(preferences::save(
            settings.values.clone(),
            file,
            registry.iter().map(|scene| scene.id.0).collect(),
        ))
    };
    match is_accepted
        .then(|| settings.file.clone().map_or(Err("There is no folder for settings".into()), save))
    {
        Some(Err(warning)) => notices.warn(warning),
        saved => _ = actions.write_batch((saved.is_some() || is_cancelled).then_some(ShowAction::Quit)),
    }
    Ok(())
}
