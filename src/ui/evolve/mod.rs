//! The screens of the evolution: the pair, the population and the parents tree.

mod pair;
mod parents;
mod population;
mod thumbnails;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, Ui},
};

use self::{population::Selection, thumbnails::Thumbnails};
use super::{clipboard::Clipboard, style};
use crate::{
    draw::{camera::view::View, palette::Palette},
    fractals::evolution::{
        Genes,
        change::{Evolution, EvolutionChange},
    },
    scenes::evolve::{
        store::EvolutionStore,
        voting::{VotingRequest, VotingScreen, VotingState},
    },
    show::{notices::Notices, playback::state::CurrentScene, time::pacing::FramePacing},
};

/// Where the screens' wishes go.
#[derive(SystemParam)]
pub struct ScreenOutputs<'w> {
    requests: MessageWriter<'w, VotingRequest>,
    clipboard: ResMut<'w, Clipboard>,
    notices: ResMut<'w, Notices>,
    pacing: ResMut<'w, FramePacing>,
}

/// What every screen works with.
struct ScreenBuilder<'a, 'w> {
    store: &'a EvolutionStore,
    evolution: &'a Evolution,
    voting: &'a mut VotingState,
    thumbnails: &'a mut Thumbnails,
    selection: &'a mut Selection,
    outputs: ScreenOutputs<'w>,
    /// The part of a command that asks for the current palette, if it has a name.
    palette_option: String,
    /// The part of the window that the panel leaves free.
    room: egui::Rect,
}

/// Steps back by one screen, and returns whether there was one to step back from.
pub fn step_back(voting: &mut VotingState) -> bool {
    match voting.screen {
        VotingScreen::Pair => return false,
        VotingScreen::Population => voting.screen = VotingScreen::Pair,
        VotingScreen::Parents(_) | VotingScreen::Single(_) => voting.screen = VotingScreen::Population,
    }
    true
}

pub fn show(
    mut contexts: EguiContexts,
    voting: Option<ResMut<VotingState>>,
    store: Res<EvolutionStore>,
    current_scene: Res<CurrentScene>,
    view: Res<View>,
    outputs: ScreenOutputs,
    mut thumbnails: Local<Thumbnails>,
    mut selection: Local<Selection>,
) -> Result {
    let (Some(mut voting), Some(evolution), Some(active)) =
        (voting, store.evolution(), current_scene.active())
    else {
        *thumbnails = Thumbnails::default();
        return Ok(());
    };
    let context = contexts.ctx_mut()?;
    thumbnails.begin_frame(&active.config.palette);
    let window = context.viewport_rect();
    let mut screens = ScreenBuilder {
        store: &store,
        evolution,
        voting: &mut voting,
        thumbnails: &mut thumbnails,
        selection: &mut selection,
        outputs,
        palette_option: Palette::named(active.config.palette.name())
            .map(|palette| format!(" --palette {}", palette.name()))
            .unwrap_or_default(),
        room: window.with_max_x(window.right() - window.width() * view.panel_share as f32),
    };
    match screens.voting.screen.clone() {
        VotingScreen::Pair => screens.page(context, ScreenBuilder::pair),
        VotingScreen::Population => screens.page(context, ScreenBuilder::population),
        VotingScreen::Parents(id) => screens.page(context, |screens, ui| screens.parents(ui, id)),
        VotingScreen::Single(genes) => screens.single(context, &genes),
    }
    screens.confirmation(context);
    if screens.thumbnails.is_waiting() {
        screens.outputs.pacing.request_frame();
    }
    Ok(())
}

impl ScreenBuilder<'_, '_> {
    fn page(&mut self, context: &egui::Context, fill: impl FnOnce(&mut Self, &mut Ui)) {
        let inner = self.room.shrink(self.room.size().min_elem() * 0.03);
        let area = egui::Area::new("evolution".into())
            .fixed_pos(inner.min)
            .order(egui::Order::Background)
            .constrain(false);
        area.fade_in(false).show(context, |ui| {
            ui.set_min_size(inner.size());
            ui.scope_builder(egui::UiBuilder::new().max_rect(inner), |ui| fill(self, ui));
        });
    }

    fn request(&mut self, is_wanted: bool, request: VotingRequest) {
        if is_wanted {
            self.outputs.requests.write(request);
        }
    }

    /// A page's title, with the way back beside it.
    fn heading(&mut self, ui: &mut Ui, title: &str, back: VotingScreen) {
        ui.horizontal(|ui| {
            if ui.button("Back  Esc").clicked() {
                self.voting.screen = back;
            }
            ui.heading(egui::RichText::new(title).strong());
        });
    }

    fn favourite_button(&mut self, ui: &mut Ui, genes: &Genes) {
        let is_favourite = self.evolution.favourites.contains(genes);
        let button = ui.add(
            egui::Button::new(if is_favourite { "★ Favourite" } else { "☆ Favourite" })
                .selected(is_favourite),
        );
        let change =
            if is_favourite { EvolutionChange::RemoveFavourite } else { EvolutionChange::AddFavourite };
        self.request(
            button.on_hover_text("Favourites join the monster scene").clicked(),
            VotingRequest::Change(change(genes.clone())),
        );
    }

    fn single(&mut self, context: &egui::Context, genes: &Genes) {
        egui::Area::new("alone".into()).anchor(Align2::LEFT_BOTTOM, [20.0, -16.0]).show(context, |ui| {
            ui.horizontal(|ui| {
                self.heading(ui, "", VotingScreen::Population);
                self.favourite_button(ui, genes);
                ui.weak(genes.angles().in_degrees());
            });
        });
    }

    fn confirmation(&mut self, context: &egui::Context) {
        let Some(text) = self.voting.confirmation.as_ref().map(|confirmation| confirmation.text.clone())
        else {
            return;
        };
        egui::Modal::new("question".into()).frame(style::card(context).inner_margin(22)).show(
            context,
            |ui| {
                ui.set_width(360.0);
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
