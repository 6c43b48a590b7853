//! Egui's two text fonts. The page's programs leave out its emoji fonts, which would add a tenth to the download.

use bevy::prelude::*;
use bevy_egui::{
    EguiContext, EguiPreUpdateSet,
    egui::{
        FontData, FontFamily,
        epaint::text::{FontInsert, FontPriority, InsertFontFamily},
    },
};

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, add.after(EguiPreUpdateSet::InitContexts).before(EguiPreUpdateSet::BeginPass));
}

/// Each font stands in for the letters that the other lacks.
fn add(mut contexts: Query<&mut EguiContext, Added<EguiContext>>) {
    let fonts = [
        ("Ubuntu-Light", epaint_default_fonts::UBUNTU_LIGHT, FontFamily::Proportional),
        ("Hack", epaint_default_fonts::HACK_REGULAR, FontFamily::Monospace),
    ];
    for mut context in &mut contexts {
        for (name, bytes, own) in &fonts {
            let families = [FontFamily::Proportional, FontFamily::Monospace].map(|family| {
                let priority = if family == *own { FontPriority::Highest } else { FontPriority::Lowest };
                InsertFontFamily { family, priority }
            });
            context.get_mut().add_font(FontInsert::new(name, FontData::from_static(bytes), families.into()));
        }
    }
}
