//! Shows which of the panel's controls has the keyboard, and keeps it in view.

use bevy_egui::egui::{self, Ui};

#[derive(Default)]
pub struct PanelFocus {
    has_keys: bool,
    /// The control that was last scrolled to.
    shown: Option<egui::Id>,
}

impl PanelFocus {
    pub fn follow(&mut self, context: &egui::Context, has_keys: bool) {
        if std::mem::replace(&mut self.has_keys, has_keys) && !has_keys {
            context
                .memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
            egui::Popup::close_all(context);
            self.shown = None;
        }
    }

    /// Gives the focus to a control, if the panel has only just got the keys.
    pub fn start_at(&self, first: &egui::Response) {
        if self.has_keys && self.shown.is_none() && first.ctx.memory(|memory| memory.focused()).is_none() {
            first.request_focus();
        }
    }

    fn focused(&self, context: &egui::Context) -> Option<egui::Response> {
        context.read_response(context.memory(|memory| memory.focused()).filter(|_| self.has_keys)?)
    }

    /// Call it last within the scroll area.
    pub fn keep_in_view(&mut self, ui: &Ui) {
        const MARGIN: f32 = 30.0;

        let Some(focused) = self.focused(ui.ctx()).filter(|_| !ui.is_sizing_pass()) else { return };
        if self.shown.replace(focused.id) != Some(focused.id) && focused.layer_id == ui.layer_id() {
            ui.scroll_to_rect_animation(
                focused.rect.expand(MARGIN),
                None,
                egui::style::ScrollAnimation::none(),
            );
        }
    }

    pub fn mark(&self, context: &egui::Context) {
        if let Some(focused) = self.focused(context).filter(|focused| focused.interact_rect.is_positive()) {
            let ring = (2.0, context.global_style().visuals.strong_text_color());
            context.layer_painter(focused.layer_id).rect_stroke(
                focused.interact_rect,
                7.0,
                ring,
                egui::StrokeKind::Outside,
            );
        }
    }
}
