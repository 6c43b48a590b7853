//! The settings panel. It reads the show's state and changes it only through actions.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, Ui},
};

use super::{
    clipboard::Clipboard,
    controls, entries,
    overlays::Overlays,
    palettes, preferences, style,
    web_page::{BUTTON_CORNER, WebPage},
};
use crate::{
    draw::{camera::view::View, display_list::DisplayList, renderer::Renderer},
    formats::text::printable,
    show::{
        action::{SaveFormat, ShowAction},
        jobs::SavingJobs,
        moment::command::ProgramName,
        notices::Notices,
        playback::state::{ActiveScene, CurrentScene, Playback},
        preferences::ActivePreferences,
        present::moment_source::MomentSource,
        scene::{
            registry::SceneRegistry,
            settings::{AnySetting, SettingLabel},
        },
        stage::status::SceneStatus,
        time::{
            clock::{FrameTime, SPEED_RANGE, ShowClock},
            pacing::FramePacing,
        },
    },
};

const WIDTH: f32 = 306.0;
/// The panel's width with its frame and the gap to the window's edge.
const FOOTPRINT: f32 = WIDTH + 46.0;
const SLIDE_SECONDS: f32 = 0.25;

#[derive(SystemParam)]
pub struct Panel<'w> {
    registry: Res<'w, SceneRegistry>,
    playback: Res<'w, Playback>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    renderer: Res<'w, Renderer>,
    display_list: Res<'w, DisplayList>,
    page: Option<Res<'w, WebPage>>,
    actions: MessageWriter<'w, ShowAction>,
    notices: ResMut<'w, Notices>,
    jobs: ResMut<'w, SavingJobs>,
    preferences: ResMut<'w, ActivePreferences>,
}

pub fn show(
    mut contexts: EguiContexts,
    overlays: Res<Overlays>,
    current_scene: Res<CurrentScene>,
    frame: Res<FrameTime>,
    mut panel: Panel,
    mut view: ResMut<View>,
    mut pacing: ResMut<FramePacing>,
    mut openness: Local<f32>,
    mut search: Local<String>,
) -> Result {
    const MARGIN: f32 = 12.0;
    /// The frame, and the gap below it.
    const FRAME_HEIGHT: f32 = 46.0;

    let context = contexts.ctx_mut()?;
    let screen = context.viewport_rect().size();
    let step = frame.animated.as_secs_f32() / SLIDE_SECONDS;
    let before = *openness;
    *openness = (before + if overlays.panel { step } else { -step }).clamp(0.0, 1.0);
    if *openness != before || *openness != f32::from(overlays.panel) {
        pacing.request_frame();
    }
    let shown = egui::emath::easing::cubic_out(*openness);
    // The figure moves aside, unless that would leave it no room.
    view.panel_share = if screen.x > 2.0 * FOOTPRINT { f64::from(shown * FOOTPRINT / screen.x) } else { 0.0 };
    let Some(active) = current_scene.active().filter(|_| shown > 0.0) else { return Ok(()) };

    let top = if panel.page.is_some() { BUTTON_CORNER / context.zoom_factor() } else { MARGIN };
    let area =
        egui::Area::new("panel".into()).anchor(Align2::RIGHT_TOP, [FOOTPRINT * (1.0 - shown) - MARGIN, top]);
    area.constrain(false).fade_in(false).show(context, |ui| {
        style::card(context).show(ui, |ui| {
            ui.set_width(WIDTH);
            let height = screen.y - top - FRAME_HEIGHT;
            egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                panel.scenes(ui, active);
                let entry = entries::show(ui, &panel.playback, &mut search);
                panel.actions.write_batch(entry.map(ShowAction::ChooseItem));
                panel.settings(ui, active);
                let is_pinned = panel.playback.playlist.palette.is_some();
                panel.actions.write_batch(palettes::show(ui, &active.config.palette, is_pinned));
                panel.playback(ui, active);
                panel.save_buttons(ui);
                ui.collapsing(if panel.page.is_some() { "Tour" } else { "Tour and screensaver" }, |ui| {
                    let Panel { preferences, registry, jobs, page, .. } = &mut panel;
                    preferences::show(ui, preferences, registry, jobs, page.as_deref());
                });
            });
        });
    });
    Ok(())
}

pub fn copy_command(
    mut actions: MessageReader<ShowAction>,
    source: MomentSource,
    program: Res<ProgramName>,
    page: Option<Res<WebPage>>,
    mut clipboard: ResMut<Clipboard>,
    mut notices: ResMut<Notices>,
) {
    for moment in
        actions.read().filter(|action| **action == ShowAction::CopyCommand).filter_map(|_| source.moment())
    {
        match &page {
            Some(page) => {
                clipboard.copy("link", &format!("{}{}", page.address, moment.link_fragment()), &mut notices)
            }
            None => clipboard.copy("command", &moment.command(*program), &mut notices),
        }
    }
}

impl Panel<'_> {
    fn send_if(&mut self, is_wanted: bool, action: ShowAction) {
        if is_wanted {
            self.actions.write(action);
        }
    }

    fn scenes(&mut self, ui: &mut Ui, active: &ActiveScene) {
        style::section(ui, "Scene");
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for scene in self.registry.iter() {
                let button = ui.selectable_label(scene.id == active.config.scene.id, scene.id.0);
                if button.on_hover_text(scene.title).clicked() {
                    self.actions.write(ShowAction::ChooseScene(scene.id));
                }
            }
        });
    }

    fn settings(&mut self, ui: &mut Ui, active: &ActiveScene) {
        let scene = active.config.scene;
        style::section(ui, "Settings");
        for setting in scene.settings() {
            ui.push_id((scene.id.0, setting.label().name), |ui| self.setting(ui, active, setting));
        }
    }

    fn setting(&mut self, ui: &mut Ui, active: &ActiveScene, setting: &dyn AnySetting) {
        let SettingLabel { name, default, .. } = setting.label();
        let control = setting.control();
        let has_lines = controls::has_several_lines(&control);
        let refused = self.playback.refused.as_ref().filter(|refused| refused.setting == name);
        let error = refused.map(|refused| refused.error.to_string());
        // Lines that were refused stay in their editor, to be corrected.
        let kept = refused.filter(|_| has_lines).map(|refused| &*refused.value);
        let value = kept.or(active.config.settings.get(name)).unwrap_or(default).to_owned();
        let chosen = self.status.chosen.get(name).or(active.chosen.get(name)).map(str::to_owned);

        let row = ui.horizontal_top(|ui| {
            self.setting_name(ui, active, setting);
            ui.vertical(|ui| controls::edit(ui, name, &control, &value, chosen.as_deref())).inner
        });
        let mut edited = row.inner;
        if has_lines {
            let shown = chosen.as_ref().filter(|_| value.eq_ignore_ascii_case("auto")).unwrap_or(&value);
            edited = edited.or(controls::lines_field(ui, name, shown));
        }
        self.send_if(edited.is_some(), ShowAction::PinSetting(name, edited));

        let problem = self.status.problem.as_ref().filter(|problem| problem.setting == name);
        if let Some(error) = error.or(problem.map(|problem| problem.text.clone())) {
            let cause = error.strip_prefix(&format!("{name}: ")).unwrap_or(&error);
            ui.colored_label(ui.visuals().error_fg_color, printable(cause));
        }
        for warning in active.warnings.iter().filter(|warning| warning.setting == name) {
            ui.colored_label(ui.visuals().warn_fg_color, printable(&warning.text));
        }
    }

    /// Coloured if the setting is pinned, which a click then undoes.
    fn setting_name(&mut self, ui: &mut Ui, active: &ActiveScene, setting: &dyn AnySetting) {
        const SIZE: egui::Vec2 = egui::vec2(70.0, 24.0);

        let SettingLabel { name, help, .. } = setting.label();
        let pins = self.playback.playlist.pins.get(&active.config.scene.id);
        let is_pinned = pins.is_some_and(|pins| pins.get(name).is_some());
        let (text, help) = if is_pinned {
            (
                egui::RichText::new(name).color(ui.visuals().hyperlink_color),
                format!("{help}\nPinned. Click to release it."),
            )
        } else {
            (name.into(), help.to_owned())
        };
        let heading =
            ui.allocate_ui_with_layout(SIZE, egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.set_min_width(SIZE.x);
                ui.add(egui::Label::new(text).sense(egui::Sense::click()))
            });
        self.send_if(
            heading.inner.on_hover_text(help).clicked() && is_pinned,
            ShowAction::PinSetting(name, None),
        );
    }

    fn save_buttons(&mut self, ui: &mut Ui) {
        style::section(ui, "Keep this");
        ui.horizontal_wrapped(|ui| {
            self.send_if(ui.button("Picture").clicked(), ShowAction::Save(SaveFormat::Picture));
            self.send_if(ui.button("Recipe").clicked(), ShowAction::Save(SaveFormat::Recipe));
            let has_flame = self.display_list.flame.is_some();
            self.send_if(has_flame && ui.button("Flame file").clicked(), ShowAction::Save(SaveFormat::Flame));
            let copy = if self.page.is_some() { "Copy link" } else { "Copy command" };
            self.send_if(ui.button(copy).clicked(), ShowAction::CopyCommand);
            self.send_if(self.page.is_some() && ui.button("Open…").clicked(), ShowAction::PickFile);
        });
    }

    fn playback(&mut self, ui: &mut Ui, active: &ActiveScene) {
        const NUMBER_WIDTH: f32 = 70.0;

        style::section(ui, "Show");
        ui.horizontal(|ui| {
            self.send_if(
                ui.button(if self.clock.is_paused { "Play" } else { "Pause" }).clicked(),
                ShowAction::TogglePause,
            );
            self.send_if(ui.button("Restart").clicked(), ShowAction::Restart);
            self.send_if(
                ui.add_enabled(active.timeline.dives_from.is_some(), egui::Button::new("Dive")).clicked(),
                ShowAction::ToggleDive,
            );
            self.send_if(
                ui.checkbox(&mut { self.playback.is_touring }, "Tour").clicked(),
                ShowAction::ToggleTour,
            );
        });
        ui.horizontal(|ui| {
            ui.label("speed");
            ui.spacing_mut().slider_width = ui.available_width() - NUMBER_WIDTH;
            let mut speed = self.clock.speed;
            let slider = egui::Slider::new(&mut speed, SPEED_RANGE)
                .logarithmic(true)
                .clamping(egui::SliderClamping::Edits);
            self.send_if(ui.add(slider.suffix("×").max_decimals(2)).changed(), ShowAction::SetSpeed(speed));
        });
        ui.horizontal(|ui| {
            ui.label("seed");
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.send_if(ui.button("New").clicked(), ShowAction::NewSeed);
                match controls::text_field(ui, "seed", &active.config.seed.to_string())
                    .map(|text| text.parse())
                {
                    Some(Ok(seed)) => self.send_if(true, ShowAction::SetSeed(seed)),
                    Some(Err(error)) => self.notices.warn(error),
                    None => {}
                }
            });
        });
        ui.horizontal_wrapped(|ui| {
            ui.label("renderer");
            ui.weak(self.renderer.describe());
        });
    }
}
