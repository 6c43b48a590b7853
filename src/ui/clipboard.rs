//! The system's clipboard, for buttons and for text fields.

use bevy::prelude::*;
use bevy_egui::{EguiInput, EguiOutput, egui};

use crate::show::notices::Notices;

/// Opened when first needed, and then kept: on X11 the copied text lives only as long as this does.
#[derive(Resource, Default)]
pub struct Clipboard(Option<arboard::Clipboard>);

impl Clipboard {
    fn open(&mut self) -> Result<&mut arboard::Clipboard, arboard::Error> {
        let opened = self.0.take().map_or_else(arboard::Clipboard::new, Ok)?;
        Ok(self.0.insert(opened))
    }

    /// Empty if there is no clipboard, or no text on it.
    pub fn text(&mut self) -> String {
        self.open().and_then(|clipboard| clipboard.get_text()).unwrap_or_default()
    }

    pub fn copy_command(&mut self, command: &str, notices: &mut Notices) {
        match self.open().and_then(|clipboard| clipboard.set_text(command)) {
            Ok(()) => notices.info("The command is on the clipboard"),
            Err(_) => notices.warn(format!("There is no clipboard here. The command is: {command}")),
        }
    }
}

/// `bevy_egui`'s own clipboard support would bring image codecs with it.
pub fn handle_clipboard_events(
    mut contexts: Query<(&mut EguiInput, &EguiOutput)>,
    mut clipboard: ResMut<Clipboard>,
) {
    for (mut input, output) in &mut contexts {
        for command in &output.platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                _ = clipboard.open().and_then(|clipboard| clipboard.set_text(text));
            }
        }
        for event in &mut input.events {
            let egui::Event::Key {
                key, pressed: true, modifiers: egui::Modifiers { command: true, .. }, ..
            } = event
            else {
                continue;
            };
            match key {
                egui::Key::C => *event = egui::Event::Copy,
                egui::Key::X => *event = egui::Event::Cut,
                egui::Key::V => *event = egui::Event::Paste(clipboard.text()),
                _ => {}
            }
        }
    }
}
