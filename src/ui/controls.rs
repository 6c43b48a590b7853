//! The widget for each kind of setting.

use bevy_egui::egui::{self, Ui};

use crate::{fractals::angles::Angles, show::scene::settings::SettingControl};

/// Counts that span more than this get a logarithmic slider.
const WIDE_RANGE: u64 = 500;

/// Shows the control for a value, and returns the new value if the viewer changed it.
///
/// `chosen` is what the scene made of `auto`, if it has said.
pub fn edit(
    ui: &mut Ui,
    name: &str,
    control: &SettingControl,
    value: &str,
    chosen: Option<&str>,
) -> Option<String> {
    const NUMBER_WIDTH: f32 = 66.0;
    const MIN_SLIDER_WIDTH: f32 = 40.0;
    const MAX_SHORT_NUMBER: u64 = 99_999;
    const LONG_NUMBER_WIDTH: f32 = 32.0;

    ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH).max(MIN_SLIDER_WIDTH);
    match control {
        SettingControl::Whole { min, max } => {
            let mut number = value.replace('_', "").parse::<f64>().map_or(*min, |number| number as u64);
            if *max > MAX_SHORT_NUMBER {
                ui.spacing_mut().slider_width -= LONG_NUMBER_WIDTH;
            }
            let slider = egui::Slider::new(&mut number, *min..=*max)
                .logarithmic(max - min > WIDE_RANGE)
                .show_value(!value.is_empty())
                .update_while_editing(false);
            ui.add(slider).changed().then(|| number.to_string())
        }
        SettingControl::Number { min, max } => {
            let before = value.parse().unwrap_or(*min);
            let mut number = before;
            let slider = egui::Slider::new(&mut number, *min..=*max)
                .clamping(egui::SliderClamping::Edits)
                .update_while_editing(false);
            (ui.add(slider.max_decimals(2)).changed() && !is_only_rounded(before, number, 100.0))
                .then(|| number.to_string())
        }
        SettingControl::Choice(words) => choice(ui, name, words, value),
        SettingControl::Angles(group) => text_field(ui, name, value).or(angle_fields(ui, value, *group)),
        SettingControl::Text(_) => text_field(ui, name, value),
        SettingControl::Lines(_) => None,
        SettingControl::OrAuto(other) => {
            if let SettingControl::Choice(words) = &**other {
                let picked = choice(ui, name, &[&["auto"], &words[..]].concat(), value);
                if let Some(chosen) = chosen.filter(|_| value == "auto") {
                    ui.small(format!("now {chosen}"));
                }
                return picked;
            }
            let is_auto = value.eq_ignore_ascii_case("auto");
            let shown = if is_auto { chosen.unwrap_or("") } else { value };
            // The editor of several lines comes below, at the panel's full width.
            if has_several_lines(other) {
                return (ui.selectable_label(is_auto, "auto").clicked() && !is_auto).then(|| "auto".into());
            }
            ui.horizontal_top(|ui| {
                let released = ui.selectable_label(is_auto, "auto").clicked() && !is_auto;
                let edited = ui.vertical(|ui| edit(ui, name, other, shown, None)).inner;
                edited.or(released.then(|| "auto".into()))
            })
            .inner
        }
    }
}

/// Whether the value is edited with [`lines_field`], below what [`edit`] shows.
pub fn has_several_lines(control: &SettingControl) -> bool {
    match control {
        SettingControl::OrAuto(other) => has_several_lines(other),
        _ => matches!(control, SettingControl::Lines(_)),
    }
}

/// A number box gives back the digits that it showed when it loses focus, which is no edit.
fn is_only_rounded(before: f64, after: f64, steps_per_unit: f64) -> bool {
    ((before * steps_per_unit).round() - after * steps_per_unit).abs() < 1e-6
}

fn choice(ui: &mut Ui, name: &str, words: &[&str], current: &str) -> Option<String> {
    const CHARACTERS_IN_A_ROW: usize = 30;

    let mut picked = None;
    let mut offer = |ui: &mut Ui| {
        for &word in words {
            if ui.selectable_label(word.eq_ignore_ascii_case(current), word).clicked() {
                picked = Some(word.to_owned());
            }
        }
    };
    if words.concat().len() + 3 * words.len() <= CHARACTERS_IN_A_ROW {
        ui.horizontal_wrapped(offer);
    } else {
        egui::ComboBox::from_id_salt(name)
            .selected_text(current)
            .width(ui.available_width())
            .height(420.0)
            .show_ui(ui, &mut offer);
    }
    picked
}

/// One number to drag for each angle of a list, and buttons that lengthen and shorten it.
fn angle_fields(ui: &mut Ui, value: &str, group: usize) -> Option<String> {
    const FIELD_SIZE: [f32; 2] = [46.0, 22.0];
    const BUTTON_SIZE: [f32; 2] = [22.0, 22.0];
    const NEW_ANGLE: f64 = 45.0;

    let before = value.parse::<Angles>().ok()?;
    let mut degrees = before.degrees().to_vec();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        ui.spacing_mut().button_padding.x = 4.0;
        for angle in &mut degrees {
            ui.add_sized(
                FIELD_SIZE,
                egui::DragValue::new(angle)
                    .speed(0.3)
                    .suffix("°")
                    .min_decimals(0)
                    .max_decimals(1)
                    .update_while_editing(false),
            );
        }
        if ui.add_sized(BUTTON_SIZE, egui::Button::new("+")).on_hover_text("Lengthen the list").clicked() {
            degrees.extend(std::iter::repeat_n(NEW_ANGLE, group));
        }
        if degrees.len() > group
            && ui.add_sized(BUTTON_SIZE, egui::Button::new("−")).on_hover_text("Shorten the list").clicked()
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
pub fn lines_field(ui: &mut Ui, name: &str, value: &str) -> Option<String> {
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
    field
        .id(id)
        .font(egui::TextStyle::Monospace)
        .desired_width(ui.available_width())
        .margin(egui::vec2(7.0, 4.0))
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
    let response = show(ui, id.with("field"), &mut text);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response.lost_focus() && !is_cancelled && text != value).then_some(text)
}
