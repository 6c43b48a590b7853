//! The population by island, and what can be done with one of its monsters.

use bevy_egui::egui::{self, Align2, Rect, Ui, UiBuilder, vec2};
use fiddlehead::{
    counted,
    maths::{EvolutionChange, Genes, IndividualId, evolution::MAX_ANGLE},
    ui::{GestureTask, Icon, NeedsGesture, style},
};

use super::{
    builder::{STAR_SIZE, ScreenBuilder, Selection},
    thumbnails::PROPORTION,
};
use crate::scenes::evolve::voting::{VotingRequest, VotingScreen};

const DETAILS_WIDTH: f32 = 280.0;
const MIN_THUMBNAIL: f32 = 150.0;

impl ScreenBuilder<'_, '_> {
    pub(super) fn population(&mut self, ui: &mut Ui) {
        const GAP: f32 = 16.0;

        let population = &self.evolution.population;
        self.heading(ui, &format!("Generation {}", population.generation), VotingScreen::Pair);
        let page = ui.available_rect_before_wrap();
        let (grid, details) =
            page.split_left_right_at_x(page.right() - DETAILS_WIDTH.min(page.width() / 2.0));

        let is_current = |(id, genes): &(Option<IndividualId>, Genes)| {
            id.is_none_or(|id| population.members().any(|member| member.id == id && member.genes == *genes))
        };
        if !self.selection.picked.as_ref().is_some_and(is_current) {
            let same = population.members().find(|member| {
                self.selection.picked.as_ref().is_some_and(|picked| picked.0 == Some(member.id))
            });
            let fallback = same.or(population.members().next());
            *self.selection = Selection {
                picked: fallback.map(|monster| (Some(monster.id), monster.genes.clone())),
                draft: None,
            };
        }
        ui.scope_builder(UiBuilder::new().max_rect(grid.with_max_x(grid.right() - GAP)), |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                for (length, island) in population.shape().lengths.zip(&population.islands) {
                    let title = format!("Island of {}", counted(length as u64, "gene"));
                    self.thumbnail_row(
                        ui,
                        &title,
                        island.iter().map(|monster| (Some(monster.id), &monster.genes, monster.fitness)),
                    );
                }
                if !self.favourites.is_empty() {
                    self.thumbnail_row(
                        ui,
                        "Favourites",
                        self.favourites.iter().map(|genes| (None, genes, 0)),
                    );
                }
            });
        });
        ui.scope_builder(UiBuilder::new().max_rect(details), |ui| {
            style::card(ui.ctx()).show(ui, |ui| {
                egui::ScrollArea::vertical().id_salt("details").show(ui, |ui| self.details(ui))
            });
        });
    }

    fn thumbnail_row<'g>(
        &mut self,
        ui: &mut Ui,
        title: &str,
        monsters: impl Iterator<Item = (Option<IndividualId>, &'g Genes, u32)>,
    ) {
        const LABEL_HEIGHT: f32 = 18.0;

        style::section(ui, title);
        let gap = ui.spacing().item_spacing.x;
        let room = ui.available_width() + gap - 1.0;
        let width = room / (room / (MIN_THUMBNAIL + gap)).floor().max(1.0) - gap;
        ui.horizontal_wrapped(|ui| {
            for (id, genes, fitness) in monsters {
                let (area, response) = ui.allocate_exact_size(
                    vec2(width, width * PROPORTION + LABEL_HEIGHT),
                    egui::Sense::click(),
                );
                self.thumbnails.paint(ui, area.with_max_y(area.bottom() - LABEL_HEIGHT), genes);
                let is_picked =
                    self.selection.picked.as_ref().is_some_and(|picked| picked.0 == id && picked.1 == *genes);
                let accent = ui.visuals().hyperlink_color;
                let outline = if is_picked || response.hovered() {
                    egui::Stroke::new(1.5, accent)
                } else {
                    ui.visuals().window_stroke
                };
                ui.painter().rect_stroke(area, 8.0, outline, egui::StrokeKind::Inside);
                let write = |corner: Align2, text: &str, colour| {
                    ui.painter().text(
                        corner.pos_in_rect(&area.shrink(5.0)),
                        corner,
                        text,
                        egui::FontId::proportional(12.5),
                        colour,
                    )
                };
                if id.is_some() {
                    write(
                        Align2::LEFT_BOTTOM,
                        &counted(fitness.into(), "vote"),
                        if fitness > 0 { accent } else { ui.visuals().weak_text_color() },
                    );
                }
                if ui.is_rect_visible(area) && self.favourites.contains(genes) {
                    let corner = Align2::RIGHT_TOP.align_size_within_rect(STAR_SIZE, area.shrink(5.0));
                    Icon::FullStar.paint(ui.painter(), corner, accent);
                }
                if response.clicked() {
                    *self.selection = Selection { picked: Some((id, genes.clone())), draft: None };
                }
                if response.double_clicked() {
                    self.voting.screen = VotingScreen::Single(genes.clone());
                }
            }
        });
    }

    fn details(&mut self, ui: &mut Ui) {
        let Some((id, saved)) = self.selection.picked.clone() else { return };
        let mut genes = self.selection.draft.clone().unwrap_or(saved.clone());
        let preview: Rect = ui.allocate_space(vec2(1.0, PROPORTION) * ui.available_width()).1;
        self.thumbnails.paint_or_keep(ui, preview, &genes);
        style::section(ui, "Genes: drag or type to edit");
        ui.horizontal_wrapped(|ui| {
            for gene in &mut genes.0 {
                ui.add_sized(
                    [54.0, ui.spacing().interact_size.y],
                    egui::DragValue::new(gene).range(-MAX_ANGLE..=MAX_ANGLE).speed(0.3).suffix("°"),
                )
                .needs_gesture(GestureTask::Type);
            }
        });
        self.selection.draft = (genes != saved).then(|| genes.clone());
        if genes != saved {
            ui.horizontal(|ui| {
                if let Some(id) = id {
                    self.request(
                        ui.button("Keep the edit").clicked(),
                        VotingRequest::Change(EvolutionChange::Edit(id, genes.clone())),
                    );
                }
                self.selection.draft.take_if(|_| ui.button("Revert").clicked());
            });
        }
        ui.add_space(6.0);
        ui.vertical_centered_justified(|ui| {
            if ui.button("View full screen").clicked() {
                self.voting.screen = VotingScreen::Single(genes.clone());
            }
            self.favourite_button(ui, &genes);
            self.copy_button(ui, &genes);
            if let Some(id) = id.filter(|_| genes == saved) {
                if ui.button("Show its parents").clicked() {
                    self.voting.screen = VotingScreen::Parents(id);
                }
                self.request(
                    ui.button("Start an island of its mutants").clicked(),
                    VotingRequest::Change(EvolutionChange::FillIsland(id)),
                );
            }
        });
    }
}
