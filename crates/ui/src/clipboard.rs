//! The system's clipboard, for buttons and for text fields.

use bevy::prelude::*;
use bevy_egui::{EguiInput, EguiOutput, egui};
use fiddlehead_platform::clipboard::SystemClipboard;
use fiddlehead_show::{MomentSource, Notices, ProgramName, ShowAction};

use crate::WebPage;

#[derive(Resource, Default, Deref, DerefMut)]
pub struct Clipboard(SystemClipboard);

impl Clipboard {
    /// `noun` says what the text is.
    pub fn copy(&mut self, noun: &str, text: &str, notices: &mut Notices) {
        if self.set_text(text) {
            notices.info(format!("The {noun} is on the clipboard"));
        } else {
            notices.warn(format!("There is no clipboard here. The {noun} is: {text}"));
        }
    }
}

pub fn copy_command(
    mut actions: MessageReader<ShowAction>,
    source: MomentSource,
    program: Res<ProgramName>,
    page: Option<Res<WebPage>>,
    mut clipboard: ResMut<Clipboard>,
    mut notices: ResMut<Notices>,
) {
    for moment in actions
        .read()
        .filter(|action| **action == ShowAction::CopyCommand)
        .filter_map(|_| source.linked_moment())
    {
        match &page {
            Some(page) => {
                clipboard.copy("link", &format!("{}{}", page.address, moment.link_fragment()), &mut notices)
            }
            None => clipboard.copy("command", &moment.command(*program), &mut notices),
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
                clipboard.set_text(text);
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
