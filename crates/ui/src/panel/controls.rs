//! The widget for each kind of setting.

use bevy_egui::egui::{self, Ui};
use fiddlehead_maths::Angles;
use fiddlehead_show::{AnySetting, SettingControl};

use crate::{GestureTask, NeedsGesture};

/// Counts that span more than this get a logarithmic slider.
const WIDE_RANGE: u64 = 500;

/// Shows the control for a value, which is empty if there is none. Returns the new value if the viewer changed it.
pub fn edit(ui: &mut Ui, setting: &dyn AnySetting, control: &SettingControl, value: &str) -> Option<String> {
    const NUMBER_WIDTH: f32 = 66.0;
    const MIN_SLIDER_WIDTH: f32 = 40.0;
    const MAX_SHORT_NUMBER: u64 = 99_999;
    const LONG_NUMBER_WIDTH: f32 = 32.0;

    let name = setting.label().name;
    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(MIN_SLIDER_WIDTH);
    match control {
        SettingControl::Whole { min, max } => {
            let mut number = value.replace('_', "").parse::<f64>().map_or(*max, |number| number as u64);
            if *max > MAX_SHORT_NUMBER {
                ui.spacing_mut().slider_width -= LONG_NUMBER_WIDTH;
            }
            // An arrow key would change a large count by only 1.
            let step = if number > WIDE_RANGE { 0.0 } else { 1.0 };
            let slider = egui::Slider::new(&mut number, *min..=*max)
                .step_by(step)
                .logarithmic(max - min > WIDE_RANGE)
                .show_value(!value.is_empty())
                .text(if value.is_empty() { "No limit" } else { "" })
                .update_while_editing(false);
            add_slider(ui, slider).changed().then(|| number.to_string())
        }
        SettingControl::Number { min, max } => {
            let before = value.parse().unwrap_or(*min);
            let mut number = before;
            let slider = egui::Slider::new(&mut number, *min..=*max)
                .clamping(egui::SliderClamping::Edits)
                .update_while_editing(false);
            (add_slider(ui, slider.max_decimals(2)).changed() && !is_only_rounded(before, number, 100.0))
                .then(|| number.to_string())
        }
        SettingControl::Choice(words) => choice(ui, setting, words, value),
        SettingControl::Angles(group) => angle_fields(ui, value, *group).or(text_field(ui, name, value)),
        SettingControl::Lines(_) => lines_field(ui, name, value),
        SettingControl::OrAuto(other) => edit(ui, setting, other, value),
        _ => text_field(ui, name, value),
    }
}

/// The number beside a slider can be typed.
pub fn add_slider(ui: &mut Ui, slider: egui::Slider) -> egui::Response {
    let response = ui.add(slider);
    let number_left = response.rect.left() + ui.spacing().slider_width + ui.spacing().item_spacing.x;
    response.needs_gesture_from(number_left, GestureTask::Type)
}

/// A number box gives back the digits that it showed when it loses focus, which is no edit.
fn is_only_rounded(before: f64, after: f64, steps_per_unit: f64) -> bool {
    ((before * steps_per_unit).round() - after * steps_per_unit).abs() < 1e-6
}

fn choice(ui: &mut Ui, setting: &dyn AnySetting, words: &[&str], current: &str) -> Option<String> {
    const MAX_BUTTONS: usize = 6;

    let chosen = words.iter().position(|word| word.eq_ignore_ascii_case(current));
    let buttons = |ui: &mut Ui, has_frames: bool| -> Vec<_> {
        let button = |(index, word): (usize, &&str)| {
            let is_chosen = chosen == Some(index);
            let button = egui::Button::selectable(is_chosen, setting.title_of(word));
            ui.add(button.frame_when_inactive(has_frames || is_chosen))
        };
        words.iter().enumerate().map(button).collect()
    };
    let picked = |buttons: &[egui::Response]| {
        Some(words[buttons.iter().position(egui::Response::clicked)?].to_owned())
    };
    if words.len() <= MAX_BUTTONS {
        let row = ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(4.0, 4.0);
            buttons(ui, true)
        });
        return picked(&row.inner);
    }
    let list = egui::ComboBox::from_id_salt(setting.label().name)
        .selected_text(if current.is_empty() { "Choose…".into() } else { setting.title_of(current) })
        .width(ui.available_width())
        .height(420.0)
        .show_ui(ui, |ui| {
            let buttons = buttons(ui, false);
            walk_list(ui, &buttons, chosen.unwrap_or(0));
            picked(&buttons)
        });
    let picked = list.inner.flatten()?;
    egui::Popup::close_all(ui.ctx());
    // The keys go on from the list's own button, and not from the top of the panel.
    if ui.memory(|memory| memory.focused().is_some()) {
        list.response.request_focus();
    }
    Some(picked)
}

/// Keeps the keys within an open list. Egui's own arrows would find the controls that lie under it.
fn walk_list(ui: &Ui, buttons: &[egui::Response], start: usize) {
    if ui.is_sizing_pass() || ui.memory(|memory| memory.focused().is_none()) {
        return;
    }
    let [up, down] =
        [egui::Key::ArrowUp, egui::Key::ArrowDown].map(|key| ui.input(|input| input.key_pressed(key)));
    let focused = buttons.iter().position(egui::Response::has_focus);
    let wanted = focused.map_or(start, |index| (index + usize::from(down)).saturating_sub(up.into()));
    let Some(button) = buttons.get(wanted).or(buttons.last()) else { return };
    ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
    if focused != Some(wanted) || button.gained_focus() {
        button.request_focus();
        button.scroll_to_me(None);
    }
}

/// One number to drag for each angle of a list, and buttons that lengthen and shorten it.
fn angle_fields(ui: &mut Ui, value: &str, group: usize) -> Option<String> {
    const FIELD_WIDTH: f32 = 46.0;
    const NEW_ANGLE: f64 = 45.0;

    let before = value.parse::<Angles>().ok()?;
    let mut degrees = before.degrees().to_vec();
    let button_size = egui::Vec2::splat(ui.spacing().interact_size.y);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        ui.spacing_mut().button_padding.x = 4.0;
        for angle in &mut degrees {
            ui.add_sized(
                [FIELD_WIDTH, button_size.y],
                egui::DragValue::new(angle)
                    .speed(0.3)
                    .suffix("°")
                    .custom_formatter(|angle, _| ((angle * 10.0).round() / 10.0).to_string())
                    .max_decimals(1)
                    .update_while_editing(false),
            )
            .needs_gesture(GestureTask::Type);
        }
        if ui.add_sized(button_size, egui::Button::new("+")).on_hover_text("Lengthen the list").clicked() {
            degrees.extend(std::iter::repeat_n(NEW_ANGLE, group));
        }
        if degrees.len() > group
            && ui.add_sized(button_size, egui::Button::new("−")).on_hover_text("Shorten the list").clicked()
        {
            degrees.truncate(degrees.len() - group);
        }
    });
    for (angle, &earlier) in degrees
        .iter_mut()
        .zip(before.degrees())
        .filter(|(angle, earlier)| is_only_rounded(**earlier, **angle, 10.0))
    {
        *angle = earlier;
    }
    Angles::new(degrees).ok().filter(|after| *after != before).map(|after| after.to_string())
}

/// A field that keeps what is being typed to itself, and gives it up on Enter or on leaving.
pub fn text_field(ui: &mut Ui, name: &str, value: &str) -> Option<String> {
    field_with_draft(ui, name, value, |ui, id, text| ui.add(styled(egui::TextEdit::singleline(text), id, ui)))
}

/// The same in several lines, which Ctrl+Enter or a button gives up.
fn lines_field(ui: &mut Ui, name: &str, value: &str) -> Option<String> {
    const MIN_ROWS: usize = 3;
    const MAX_HEIGHT: f32 = 190.0;

    field_with_draft(ui, name, value, |ui, id, text| {
        let area = egui::ScrollArea::vertical().id_salt(id).max_height(MAX_HEIGHT);
        let response = area
            .show(ui, |ui| ui.add(styled(egui::TextEdit::multiline(text).desired_rows(MIN_ROWS), id, ui)))
            .inner;
        if response.has_focus()
            && ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, egui::Key::Enter))
        {
            response.surrender_focus();
        }
        // Pressing the button takes the focus from the field, which is all that it has to do.
        if response.has_focus() && text != value {
            _ = ui.button("Apply (Ctrl+Enter)");
        }
        response
    })
}

fn styled<'a>(field: egui::TextEdit<'a>, id: egui::Id, ui: &Ui) -> egui::TextEdit<'a> {
    const LINE_HEIGHT: f32 = 16.0;

    field
        .id(id)
        .font(egui::TextStyle::Monospace)
        .desired_width(ui.available_width())
        .margin(egui::vec2(7.0, (ui.spacing().interact_size.y - LINE_HEIGHT) / 2.0))
}

fn field_with_draft(
    ui: &mut Ui,
    name: &str,
    value: &str,
    show: impl FnOnce(&mut Ui, egui::Id, &mut String) -> egui::Response,
) -> Option<String> {
    let id = ui.make_persistent_id(name);
    let draft = ui.data_mut(|data| data.remove_temp::<String>(id));
    let mut text = draft.unwrap_or_else(|| value.to_owned());
    let response = show(ui, id.with("field"), &mut text).needs_gesture(GestureTask::Type);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response.lost_focus() && !is_cancelled && text != value).then_some(text)
}
