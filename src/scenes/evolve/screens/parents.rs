//! The parents tree: a monster at the top, and its ancestors in rows beneath.

use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Rect, Ui, pos2, vec2};
use fiddlehead::maths::{
    Individual, IndividualId,
    evolution::{GeneOrigin, REMEMBERED_GENERATIONS},
};

use super::{builder::ScreenBuilder, thumbnails::PROPORTION};
use crate::scenes::evolve::voting::VotingScreen;

/// Each row's share of the height, from the monster itself to its oldest ancestors.
const ROWS: [f32; REMEMBERED_GENERATIONS + 1] = [0.25, 0.22, 0.2, 0.18, 0.15];
const GENE_HEIGHT: f32 = 16.0;
/// A gene narrower than this shows only its colour.
const LEGIBLE_GENE: f32 = 17.0;
const LEGEND: [(GeneOrigin, &str); 6] = [
    (GeneOrigin::First, "from the first parent"),
    (GeneOrigin::Second, "from the second"),
    (GeneOrigin::Mutation, "mutated"),
    (GeneOrigin::Exchange, "from another island"),
    (GeneOrigin::Edit, "edited"),
    (GeneOrigin::Start, "founder"),
];

/// Fixed colours, so that they stay distinct whatever the palette.
fn colour(source: GeneOrigin) -> Color32 {
    match source {
        GeneOrigin::First => Color32::from_rgb(96, 174, 255),
        GeneOrigin::Second => Color32::from_rgb(255, 176, 72),
        GeneOrigin::Mutation => Color32::from_rgb(255, 92, 164),
        GeneOrigin::Exchange => Color32::from_rgb(92, 226, 150),
        GeneOrigin::Edit => Color32::from_rgb(190, 150, 255),
        GeneOrigin::Start => Color32::from_gray(165),
    }
}

impl ScreenBuilder<'_, '_> {
    pub(super) fn parents(&mut self, ui: &mut Ui, id: IndividualId) {
        let Some(monster) = self.evolution.population.find(id) else {
            self.voting.screen = VotingScreen::Population;
            return;
        };
        self.heading(
            ui,
            if monster.parents.is_empty() { "A founder: it has no parents" } else { "Parents" },
            VotingScreen::Population,
        );
        ui.horizontal_wrapped(|ui| {
            for (source, meaning) in LEGEND {
                // As one widget, a swatch and its meaning stay on one line.
                let swatch = egui::Id::new("swatch");
                let parts =
                    (egui::Atom::custom(swatch, vec2(12.0, 12.0)), egui::RichText::new(meaning).weak());
                let entry = egui::AtomLayout::new(parts).wrap_mode(egui::TextWrapMode::Extend).show(ui);
                if let Some(area) = entry.rect(swatch) {
                    ui.painter().rect_filled(area, 3.0, colour(source));
                }
                ui.add_space(8.0);
            }
        });
        let page = ui.available_rect_before_wrap();
        self.branch(ui, monster, 0, page, page.height());
    }

    /// Draws a monster at the top of `room` and its ancestors below. Returns where a line should meet it.
    fn branch(
        &mut self,
        ui: &mut Ui,
        monster: &Individual,
        row: usize,
        room: Rect,
        tree_height: f32,
    ) -> Pos2 {
        const ROW_GAP: f32 = 20.0;
        const COLUMN_GAP: f32 = 6.0;
        const MAX_GENE_WIDTH: f32 = 30.0;
        const GENE_FILL: f32 = 0.93;
        const FONT_PER_WIDTH: f32 = 0.48;
        const MAX_FONT_SIZE: f32 = 10.5;

        let height = ROWS[row] * tree_height;
        let width = ((height - GENE_HEIGHT - ROW_GAP) / PROPORTION).min(room.width() - COLUMN_GAP).max(8.0);
        let picture = Rect::from_min_size(
            pos2(room.center().x - width / 2.0, room.top()),
            vec2(1.0, PROPORTION) * width,
        );
        self.thumbnails.paint(ui, picture, &monster.genes);
        ui.painter().rect_stroke(picture, 8.0, ui.visuals().window_stroke, egui::StrokeKind::Inside);

        let count = monster.sources.len() as f32;
        let gene_width = ((room.width() - COLUMN_GAP) / count).min(MAX_GENE_WIDTH);
        let strip = Rect::from_center_size(
            picture.center_bottom() + vec2(0.0, GENE_HEIGHT / 2.0 + 2.0),
            vec2(gene_width * count, GENE_HEIGHT),
        );
        for (index, (gene, &source)) in monster.genes.0.iter().zip(&monster.sources).enumerate() {
            let chip = Rect::from_min_size(
                strip.min + vec2(gene_width * index as f32, 0.0),
                vec2(gene_width * GENE_FILL, GENE_HEIGHT),
            );
            ui.painter().rect_filled(chip, 3.0, colour(source));
            if gene_width >= LEGIBLE_GENE {
                ui.painter().text(
                    chip.center(),
                    Align2::CENTER_CENTER,
                    gene,
                    FontId::monospace((gene_width * FONT_PER_WIDTH).min(MAX_FONT_SIZE)),
                    Color32::BLACK,
                );
            }
        }
        let mut tooltip = monster.genes.angles().in_degrees();
        if let Some(moved) = monster.migration {
            let verb = if moved.from_length > monster.sources.len() { "gave up" } else { "took" };
            tooltip += &format!(
                "\nCame from the island of {}: it {verb} {}° at place {}",
                moved.from_length,
                moved.gene,
                moved.position + 1
            );
            ui.painter().text(
                picture.left_top() + vec2(5.0, 3.0),
                Align2::LEFT_TOP,
                "migrant",
                FontId::proportional(11.5),
                colour(GeneOrigin::Exchange),
            );
        }
        let place = ui.id().with((row, room.left() as i32));
        if ui.interact(picture.union(strip), place, egui::Sense::click()).on_hover_text(tooltip).clicked() {
            self.voting.screen = VotingScreen::Single(monster.genes.clone());
        }

        let below = room.with_min_y(room.top() + height);
        let (left, right) = below.split_left_right_at_fraction(0.5);
        let rooms = if monster.parents.len() == 1 { [below, below] } else { [left, right] };
        for ((&id, room), source) in
            monster.parents.iter().zip(rooms).zip([GeneOrigin::First, GeneOrigin::Second])
        {
            if let Some(parent) = self.evolution.population.find(id).filter(|_| row < REMEMBERED_GENERATIONS)
            {
                let from = strip.center_bottom() + vec2(0.0, 1.0);
                let to = self.branch(ui, parent, row + 1, room, tree_height);
                let middle = f32::midpoint(from.y, to.y);
                ui.painter()
                    .line(vec![from, pos2(from.x, middle), pos2(to.x, middle), to], (1.4, colour(source)));
            }
        }
        picture.center_top()
    }
}
