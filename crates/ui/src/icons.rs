//! The little pictures on buttons, drawn as lines so that they are sharp at any size.

use std::f32::consts::{PI, TAU};

use bevy_egui::egui::{self, Color32, Pos2, Rect, Shape, Stroke, Vec2};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Icon {
    Play,
    Pause,
    Previous,
    Next,
    Gallery,
    Rule,
    Settings,
    Star,
    FullStar,
    Hidden,
    Die,
    Undo,
    Redo,
    Close,
    Search,
}

/// Draws in a square whose sides run from −10 to 10, with y down.
struct IconPainter<'a> {
    painter: &'a egui::Painter,
    center: Pos2,
    scale: Vec2,
    stroke: Stroke,
}

impl IconPainter<'_> {
    fn placed(&self, points: impl IntoIterator<Item = impl Into<Vec2>>) -> Vec<Pos2> {
        points.into_iter().map(|point| self.center + point.into() * self.scale).collect()
    }

    fn line(&self, points: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.painter.add(Shape::line(self.placed(points), self.stroke));
    }

    fn fill(&self, corners: impl IntoIterator<Item = impl Into<Vec2>>) {
        self.painter.add(Shape::convex_polygon(self.placed(corners), self.stroke.color, Stroke::NONE));
    }

    fn dot(&self, center: [f32; 2], radius: f32) {
        self.painter.circle_filled(self.placed([center])[0], radius * self.scale.y, self.stroke.color);
    }

    fn area(&self, corners: [[f32; 2]; 2]) -> Rect {
        Rect::from_points(&self.placed(corners))
    }

    fn block(&self, corners: [[f32; 2]; 2]) {
        self.painter.rect_filled(self.area(corners), 1.2 * self.scale.y, self.stroke.color);
    }

    fn frame(&self, corners: [[f32; 2]; 2], rounding: f32) {
        self.painter.rect_stroke(
            self.area(corners),
            rounding * self.scale.y,
            self.stroke,
            egui::StrokeKind::Middle,
        );
    }

    fn star(&self, is_full: bool) {
        let corner = |index: u8| {
            Vec2::angled(TAU * f32::from(index) / 10.0 - PI / 2.0)
                * if index.is_multiple_of(2) { 8.6 } else { 4.0 }
                + Vec2::Y * 0.7
        };
        // A star is not convex, but each of its arms is, together with the middle.
        for arm in (0..10).step_by(2).filter(|_| is_full) {
            self.fill([corner(arm + 9), corner(arm), corner(arm + 1), corner(arm + 5)]);
        }
        self.painter.add(Shape::closed_line(self.placed((0..10).map(corner)), self.stroke));
    }
}

impl Icon {
    pub fn paint(self, painter: &egui::Painter, area: Rect, colour: Color32) {
        let unit = area.height() / 20.0;
        let way = if matches!(self, Self::Previous | Self::Redo) { -1.0 } else { 1.0 };
        let stroke = Stroke::new(1.5 * unit, colour);
        let icon = IconPainter { painter, center: area.center(), scale: egui::vec2(way, 1.0) * unit, stroke };
        match self {
            Self::Play => icon.fill([[-5.0, -8.0], [8.0, 0.0], [-5.0, 8.0]]),
            Self::Pause => [-6.0, 2.0].into_iter().for_each(|x| icon.block([[x, -7.5], [x + 4.0, 7.5]])),
            Self::Previous | Self::Next => {
                icon.fill([[-6.0, -6.0], [3.5, 0.0], [-6.0, 6.0]]);
                icon.block([[4.0, -6.0], [6.4, 6.0]]);
            }
            Self::Gallery => {
                for [x, y] in [[-7.5, -7.5], [1.0, -7.5], [-7.5, 1.0], [1.0, 1.0]] {
                    icon.block([[x, y], [x + 6.5, y + 6.5]]);
                }
            }
            Self::Rule => {
                let corners = [[-7.0, 6.0], [0.0, -6.0], [7.0, 6.0]];
                icon.line(corners);
                corners.into_iter().for_each(|corner| icon.dot(corner, 2.6));
            }
            Self::Settings => {
                for (y, knob) in [(-4.5, 3.0), (4.5, -3.0)] {
                    icon.line([[-8.0, y], [8.0, y]]);
                    icon.dot([knob, y], 2.8);
                }
            }
            Self::Star | Self::FullStar => icon.star(self == Self::FullStar),
            Self::Hidden => {
                painter.circle_stroke(area.center(), 7.5 * unit, stroke);
                icon.line([[-5.3, 5.3], [5.3, -5.3]]);
            }
            Self::Die => {
                icon.frame([[-7.5, -7.5], [7.5, 7.5]], 3.5);
                [[-3.4, -3.4], [3.4, -3.4], [0.0, 0.0], [-3.4, 3.4], [3.4, 3.4]]
                    .into_iter()
                    .for_each(|pip| icon.dot(pip, 1.35));
            }
            Self::Undo | Self::Redo => {
                let bend = (0..=10u8).map(|step| {
                    Vec2::angled(PI * (f32::from(step) / 10.0 - 0.5)) * 5.0 + egui::vec2(2.0, 2.0)
                });
                icon.line([egui::vec2(-5.0, -3.0)].into_iter().chain(bend).chain([egui::vec2(-3.0, 7.0)]));
                icon.fill([[-8.5, -3.0], [-3.0, -7.5], [-3.0, 1.5]]);
            }
            Self::Close => [6.0, -6.0].into_iter().for_each(|y| icon.line([[-6.0, y], [6.0, -y]])),
            Self::Search => {
                painter.circle_stroke(icon.placed([[-1.5, -1.5]])[0], 5.0 * unit, stroke);
                icon.line([[2.5, 2.5], [7.5, 7.5]]);
            }
        }
    }
}
