//! The voting screen. The scene paints the two monsters; this puts the controls round them.

use bevy::math::DVec2;
use bevy_egui::egui::{self, Align, Layout, Rect, RichText, Ui, UiBuilder, vec2};
use fiddlehead::counted;

use super::builder::ScreenBuilder;
use crate::scenes::evolve::voting::{Clearance, VotingRequest, VotingScreen};

const BUTTON_WIDTH: f32 = 112.0;
const LEAST_BUTTON_HEIGHT: f32 = 30.0;

impl ScreenBuilder<'_, '_> {
    pub(super) fn pair(&mut self, ui: &mut Ui) {
        const GAP: f32 = 5.0;
        const PROGRESS_BAR: egui::Vec2 = vec2(240.0, 4.0);
        const BUTTON_GAPS: f32 = 21.0;

        let page = ui.max_rect();
        let button = vec2(BUTTON_WIDTH, ui.spacing().interact_size.y.max(LEAST_BUTTON_HEIGHT));
        let buttons_below = button.y / 2.0 + GAP;
        // In a narrow window, the lower monster reaches down to the last row of buttons.
        let lowest_buttons = page.bottom() - button.y - buttons_below;
        let population = &self.evolution.population;
        let (shown_pairs, round) = population.progress();
        for (side, (monster, cell)) in
            population.next_pair().into_iter().zip(self.voting.cells.clone()).enumerate()
        {
            let to_points = |at: DVec2| {
                ui.ctx().viewport_rect().center() + vec2(at.x as f32, -at.y as f32) / ui.pixels_per_point()
            };
            let cell = Rect::from_two_pos(to_points(cell.min), to_points(cell.max)).shrink(6.0);
            let response = ui
                .interact(cell, ui.id().with(side), egui::Sense::click())
                .on_hover_cursor(egui::CursorIcon::PointingHand);
            if response.hovered() {
                ui.painter().rect_stroke(
                    cell,
                    16.0,
                    (1.5, ui.visuals().hyperlink_color),
                    egui::StrokeKind::Inside,
                );
            }
            self.request_once(&response, VotingRequest::Vote(Some(side)));

            let strip = Rect::from_center_size(
                egui::pos2(cell.center().x, (cell.bottom() + buttons_below).min(lowest_buttons)),
                vec2(2.0 * button.x, button.y),
            );
            ui.scope_builder(
                UiBuilder::new().max_rect(strip).layout(Layout::left_to_right(Align::Center)),
                |ui| {
                    let vote = ui.add_sized(
                        [button.x, ui.spacing().interact_size.y],
                        egui::Button::new(self.with_key("This one", ["A", "D"][side])),
                    );
                    self.request_once(
                        &vote.on_hover_text(monster.genes.angles().in_degrees()),
                        VotingRequest::Vote(Some(side)),
                    );
                    self.favourite_button(ui, &monster.genes);
                },
            );
        }

        let header =
            ui.scope_builder(UiBuilder::new().max_rect(page).layout(Layout::top_down(Align::Center)), |ui| {
                ui.heading(RichText::new("Which do you like more?").strong());
                let state = match round.saturating_sub(shown_pairs) {
                    0 => "all seen: breed, or vote on".into(),
                    left => format!("{} to go", counted(left, "pair")),
                };
                let unsaved = if self.store.is_failing() { "  ·  not being saved" } else { "" };
                ui.weak(format!("Generation {}  ·  {state}{unsaved}", population.generation));
                let bar = ui.allocate_exact_size(PROGRESS_BAR, egui::Sense::hover()).0;
                ui.painter().rect_filled(bar, 2.0, ui.visuals().widgets.inactive.bg_fill);
                let filled =
                    bar.with_max_x(bar.left() + bar.width() * shown_pairs.min(round) as f32 / round as f32);
                ui.painter().rect_filled(filled, 2.0, ui.visuals().hyperlink_color);
                bar.bottom()
            });
        if self.page.is_some_and(|page| page.is_touch) {
            let free =
                Rect::from_x_y_ranges(page.x_range(), header.inner + GAP..=page.bottom() - button.y - GAP);
            self.keep_pair_within(ui, free, button.y + GAP);
        }

        let button_size = button.min(vec2((page.width() - BUTTON_GAPS) / 4.0, button.y));
        let row = Rect::from_center_size(
            page.center_bottom() - vec2(0.0, button.y / 2.0),
            vec2(4.0 * button_size.x + BUTTON_GAPS, button.y),
        );
        ui.scope_builder(UiBuilder::new().max_rect(row).layout(Layout::left_to_right(Align::Center)), |ui| {
            let [skip, undo, breed, view] =
                [("Skip", "W"), ("Undo", "U"), ("Breed", "G"), ("Population", "V")]
                    .map(|(label, key)| egui::Button::new(self.with_key(label, key)).min_size(button_size));
            self.request_once(&ui.add(skip), VotingRequest::Vote(None));
            self.request(ui.add_enabled(self.store.can_undo(), undo).clicked(), VotingRequest::Undo);
            self.request_once(&ui.add(breed.selected(shown_pairs >= round)), VotingRequest::Breed);
            if ui.add(view).clicked() {
                self.voting.screen = VotingScreen::Population;
            }
        });
    }

    fn keep_pair_within(&mut self, ui: &Ui, free: Rect, below_each: f32) {
        let window = ui.ctx().viewport_rect();
        let in_heights = |x: f32, y: f32| DVec2::new(x.into(), y.into()) / f64::from(window.height());
        let clearance = Clearance {
            low: in_heights(free.left(), window.bottom() - free.bottom()),
            // A phone's notch is the same on both sides, and a panel is no part of the pair's area.
            high: in_heights(free.left(), free.top()),
            below_each: in_heights(0.0, below_each).y,
        };
        if std::mem::replace(&mut self.voting.clearance, clearance) != clearance {
            self.outputs.pacing.request_frame();
        }
    }
}
