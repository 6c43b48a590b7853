//! The rule of an L-system: a small drawing of its first rewrites, in which each part stands for all that grows from it.

use std::sync::Arc;

use bevy::math::{DMat3, DVec2, DVec3};
use fiddlehead::{
    Rule, RulePart, counted,
    maths::lsystem::{Stroke, Strokes, TurtleFigure, lineage::Lineage},
};

use super::pose::Pose;

/// With more origins than this, the drawing is one part.
const MAX_PARTS: usize = 48;
/// About how many points cover the whole figure.
const POINTS: f64 = 120_000.0;

/// A point of the figure, with how far along the branches from the root it lies, from 0 to 1.
type BranchPoint = (DVec3, f32);

/// What grows from one symbol.
struct Family {
    lines: Vec<Vec<DVec2>>,
    points: Arc<[BranchPoint]>,
    strokes: usize,
}

pub struct RuleDrawing {
    families: Vec<Family>,
    order: u32,
}

/// The line of a stroke, or the outline of its polygon.
fn corners(stroke: &Stroke, strokes: &Strokes) -> Vec<DVec3> {
    let Some(polygon) = stroke.polygon else { return vec![stroke.from, stroke.to] };
    let corners = &strokes.polygons[polygon as usize].corners;
    corners.iter().chain(corners.first()).copied().collect()
}

impl RuleDrawing {
    pub fn new(Lineage { small, small_order, whole }: Lineage, is_in_space: bool) -> Self {
        let view = if is_in_space {
            DMat3::from_rotation_x(0.3) * DMat3::from_rotation_y(0.5)
        } else {
            DMat3::IDENTITY
        };
        let mut origins = whole.origins.clone();
        origins.dedup();
        origins.truncate(if origins.len() > MAX_PARTS { 1 } else { MAX_PARTS });
        let family_of = |origin: u32| origins.partition_point(|&first| first <= origin).saturating_sub(1);

        let mut reaches = Vec::<f64>::with_capacity(whole.all.len());
        for stroke in &whole.all {
            let start = stroke.parent.map_or(0.0, |parent| reaches[parent as usize]);
            reaches.push(start + stroke.from.distance(stroke.to));
        }
        let longest = reaches.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let spacing = whole.extent().length / POINTS;
        let mut points = vec![Vec::new(); origins.len()];
        let mut counts = vec![0; origins.len()];
        // How far the next point lies along the next stroke.
        let mut ahead = 0.0;
        for ((stroke, &origin), reach) in whole.all.iter().zip(&whole.origins).zip(reaches) {
            let (family, length) = (family_of(origin), stroke.from.distance(stroke.to));
            counts[family] += 1;
            let corners = corners(stroke, &whole);
            while ahead < length {
                // A polygon's points lie along the ways from its first corner to each of the others in turn.
                let to = corners[1 + points[family].len() % (corners.len() - 1)];
                let point = corners[0].lerp(to, ahead / length);
                points[family].push((point, ((reach - length + ahead) / longest) as f32));
                ahead += spacing;
            }
            ahead -= length;
        }
        let family =
            |(points, strokes): (Vec<_>, _)| Family { lines: Vec::new(), points: points.into(), strokes };
        let mut families: Vec<_> = points.into_iter().zip(counts).map(family).collect();
        for (stroke, &origin) in small.all.iter().zip(&small.origins) {
            let line = corners(stroke, &small).into_iter().map(|corner| (view * corner).truncate()).collect();
            families
                .get_mut(family_of(origin))
                .into_iter()
                .for_each(|family| family.lines.push(Vec::clone(&line)));
        }
        Self { families, order: small_order }
    }

    /// `formula` are the lines of the system's text.
    pub fn rule(&self, figure: &Arc<TurtleFigure>, pose: Pose, formula: &[String]) -> Rule {
        const TONES: [f32; 4] = [0.95, 0.35, 0.7, 0.15];

        let part = |(family, &tone): (&Family, &f32)| {
            let description = match family.strokes {
                1 => "This symbol stays one stroke.".into(),
                count => {
                    format!("This symbol grows into the lit part, of {}.", counted(count as u64, "stroke"))
                }
            };
            let (figure, points) = (figure.clone(), family.points.clone());
            let seen = move |&(point, reach): &BranchPoint| {
                pose.see(&figure, ((point - figure.center) / figure.size).as_vec3(), reach).at
            };
            let part = RulePart::new(description, tone).making(move || points.iter().map(&seen).collect());
            family.lines.iter().fold(part, |part, line| part.with_line(line.iter().copied()))
        };
        let note = format!(
            "The drawing shows the figure after {}. Point at a part of it to see what that grows into.",
            counted(self.order.into(), "rewrite")
        );
        let rule = Rule::new(self.families.iter().zip(TONES.iter().cycle()).map(part)).with_note(note);
        Rule { formula: formula.to_vec(), is_inset: true, ..rule }
    }
}
