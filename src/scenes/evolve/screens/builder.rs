//! What every screen works with, and the widgets that they share.

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::{self, Align2, Ui};
use fiddlehead::{
    Palette,
    formats::Shell,
    maths::{Evolution, Genes, IndividualId},
    show::{FramePacing, Notices},
    ui::{Clipboard, GestureTask, Icon, NeedsGesture, WebPage, style},
};

use super::thumbnails::Thumbnails;
use crate::scenes::evolve::{
    store::EvolutionStore,
    voting::{VotingRequest, VotingScreen, VotingState},
};

pub const STAR_SIZE: egui::Vec2 = egui::Vec2::splat(15.0);

/// What the screens write to.
#[derive(SystemParam)]
pub struct ScreenOutputs<'w> {
    pub requests: MessageWriter<'w, VotingRequest>,
    pub clipboard: ResMut<'w, Clipboard>,
    pub notices: ResMut<'w, Notices>,
    pub pacing: ResMut<'w, FramePacing>,
}

/// The monster that the viewer has picked: a member, or a favourite from any time.
#[derive(Debug, Default)]
pub struct Selection {
    pub picked: Option<(Option<IndividualId>, Genes)>,
    /// Genes being edited.
    pub draft: Option<Genes>,
}

/// What every screen works with.
pub struct ScreenBuilder<'a, 'w> {
    pub store: &'a EvolutionStore,
    pub evolution: &'a Evolution,
    pub favourites: &'a [Genes],
    pub voting: &'a mut VotingState,
    pub thumbnails: &'a mut Thumbnails,
    pub selection: &'a mut Selection,
    pub outputs: ScreenOutputs<'w>,
    pub palette: &'a Palette,
    pub page: Option<&'a WebPage>,
    /// As [`style::room`] gives it.
    pub room: egui::Rect,
}

impl ScreenBuilder<'_, '_> {
    pub fn page(&mut self, context: &egui::Context, fill: impl FnOnce(&mut Self, &mut Ui)) {
        const PAGE_MARGIN_SHARE: f32 = 0.03;

        let inner = self.room.shrink(self.room.size().min_elem() * PAGE_MARGIN_SHARE);
        let area = egui::Area::new("evolution".into())
            .fixed_pos(inner.min)
            .order(egui::Order::Background)
            .constrain(false);
        area.fade_in(false).show(context, |ui| {
            ui.set_min_size(inner.size());
            ui.scope_builder(egui::UiBuilder::new().max_rect(inner), |ui| fill(self, ui));
        });
    }

    pub fn request(&mut self, is_wanted: bool, request: VotingRequest) {
        if is_wanted {
            self.outputs.requests.write(request);
        }
    }

    /// The same for a click after which something else is under the pointer. The second half of a double click is
    /// ignored.
    pub fn request_once(&mut self, response: &egui::Response, request: VotingRequest) {
        const DOUBLE_CLICK_SECONDS: f64 = 0.5;

        if response.clicked() {
            let now = response.ctx.input(|input| input.time);
            let is_first =
                self.voting.last_click.replace(now).is_none_or(|last| now - last > DOUBLE_CLICK_SECONDS);
            self.request(is_first, request);
        }
    }

    /// A page's title, with the way back beside it.
    pub fn heading(&mut self, ui: &mut Ui, title: &str, back: VotingScreen) {
        ui.horizontal(|ui| {
            if ui.button(self.with_key("Back", "Esc")).clicked() {
                self.voting.screen = back;
            }
            ui.heading(egui::RichText::new(title).strong());
        });
    }

    /// A button's label with its key, unless there are no keys.
    pub fn with_key(&self, label: &str, key: &str) -> String {
        if self.page.is_some_and(|page| page.is_touch) { label.into() } else { format!("{label}  {key}") }
    }

    /// Copies what opens one monster by itself.
    pub fn copy_button(&mut self, ui: &mut Ui, genes: &Genes) {
        let noun = if self.page.is_some() { "link" } else { "command" };
        if ui.button(format!("Copy its {noun}")).needs_gesture(GestureTask::Copy).clicked() {
            let (angles, palette) = (genes.angles(), self.palette.portable_name());
            let text = match self.page {
                Some(page) => format!("{}#scene=monster&angles={angles}&palette={palette}", page.address),
                None => Shell::USUAL.command(
                    "fiddlehead",
                    ["monster", "--set", &format!("angles={angles}"), "--palette", &palette],
                ),
            };
            self.outputs.clipboard.copy(noun, &text, &mut self.outputs.notices);
        }
    }

    pub fn favourite_button(&mut self, ui: &mut Ui, genes: &Genes) {
        let is_favourite = self.favourites.contains(genes);
        let star = egui::Id::new("star");
        let contents =
            (egui::Atom::grow(), egui::Atom::custom(star, STAR_SIZE), "Favourite", egui::Atom::grow());
        let laid_out = egui::Button::new(contents).selected(is_favourite).atom_ui(ui);
        if let Some(area) = laid_out.rect(star) {
            let icon = if is_favourite { Icon::FullStar } else { Icon::Star };
            icon.paint(ui.painter(), area, ui.visuals().text_color());
        }
        let button = laid_out.response;

        self.request(
            button.on_hover_text("A favourite has a star, and joins the monster scene").clicked(),
            VotingRequest::Favourite(genes.clone()),
        );
    }

    pub fn single(&mut self, context: &egui::Context, genes: &Genes) {
        egui::Area::new("alone".into()).anchor(Align2::LEFT_BOTTOM, [20.0, -16.0]).show(context, |ui| {
            ui.horizontal(|ui| {
                self.heading(ui, "", VotingScreen::Population);
                self.favourite_button(ui, genes);
                ui.weak(genes.angles().in_degrees());
            });
        });
    }

    pub fn confirmation(&mut self, context: &egui::Context) {
        const MAX_WIDTH: f32 = 360.0;
        const FRAME_WIDTH: f32 = 60.0;

        let Some(text) = self.voting.confirmation.as_ref().map(|confirmation| confirmation.text.clone())
        else {
            return;
        };
        egui::Modal::new("question".into()).frame(style::card(context).inner_margin(22)).show(
            context,
            |ui| {
                ui.set_width(MAX_WIDTH.min(self.room.width() - FRAME_WIDTH));
                ui.label(text);
                ui.add_space(6.0);
                ui.horizontal(|ui| {
                    self.request(ui.button("Keep them as they are").clicked(), VotingRequest::Answer(false));
                    self.request(ui.button("Go ahead").clicked(), VotingRequest::Answer(true));
                });
            },
        );
    }
}
