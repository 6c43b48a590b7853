//! Draws a flake whose children have slid some of the way.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{
    ColourRamp, Placement, Stamp, StampShape,
    draw::Corner,
    maths::{Flake, FlakeNode, Highlights, Invader},
    prelude::*,
    shaded,
    show::scene_parts::sprites::draw_invader,
};

/// The share of a level's time spent sliding.
const SLIDE: f64 = 0.8;
/// Figures with a radius under this many pixels have no children worth drawing.
const FINEST: f64 = 0.7;
/// Nodes with a radius under this many pixels, at 720p, leave no trace where they stood. All
/// that grows from one is then the same small figure many times over.
const MIN_TRACE_RADIUS: f64 = 12.0;
/// A star's inner corners, as a share of the way to the middle of a side.
const STAR_WAIST: f64 = 0.56;
const RAMP_STEPS: u16 = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FlakeShape {
    Polygon,
    Star,
    Dot,
    Invader,
}

#[derive(Clone)]
pub struct FlakeDrawing {
    pub flake: Arc<Flake>,
    pub shape: FlakeShape,
    pub depth: Depth,
    /// How much shows of the traces that parents leave, from 0 to 1.
    pub traces: f64,
}

/// One figure to draw.
struct PlacedShape {
    node: FlakeNode,
    radius: f64,
    /// It has come this share of the way from a parent of this tone.
    origin: (f32, f32),
    opacity: f32,
}

impl PlacedShape {
    fn at_rest(node: FlakeNode, radius: f64) -> Self {
        Self { node, radius, origin: (node.tone, 1.0), opacity: 1.0 }
    }
}

/// How much darker a figure is at its foot than at its top. Large figures are lit from above.
fn relief(lens: Lens, radius: f64) -> f64 {
    const MAX_RELIEF: f64 = 0.2;
    const FULL_RELIEF_RADIUS: f64 = 40.0;

    MAX_RELIEF * ease(radius / lens.line_unit() / FULL_RELIEF_RADIUS)
}

impl FlakeDrawing {
    pub fn draw(&self, pen: &mut Pen, roots: &[FlakeNode], levels: f64) {
        let flake = &*self.flake;
        let lens = pen.lens;
        let mut corners = Vec::new();
        let mut stamp = None;
        let mut open: Vec<_> = roots.iter().map(|&root| lens.project_piece(root)).collect();
        while let Some(node) = open.pop() {
            let disc = flake.disc(&node);
            if !pen.sees(disc) {
                continue;
            }
            // The first nodes that are this small all have the same size. Each invader is a different one.
            if disc.radius < MIN_TRACE_RADIUS * lens.line_unit()
                && node.level > 0
                && self.shape != FlakeShape::Invader
            {
                let stamp = stamp.get_or_insert_with(|| self.stamp(pen, node, levels));
                let turn = flake.turn_of(&node);
                pen.stamp(stamp, Placement { turn, tone: node.tone, ..Placement::at(node.center) });
                continue;
            }
            let slide_progress = self.slide_progress(lens, &node, levels);
            self.draw_trace(pen, &mut corners, &node, slide_progress);
            self.expand(
                lens,
                node,
                slide_progress,
                &mut open,
                |PlacedShape { node, radius, origin: (tone, share), opacity }| {
                    let colour =
                        pen.palette.at(tone).mix(&pen.palette.at(node.tone), share).with_alpha(opacity);
                    self.draw_shape(pen, &mut corners, &node, radius, colour);
                },
            );
        }
    }

    /// How far a node's children have slid out, from 0 to 1.
    fn slide_progress(&self, lens: Lens, node: &FlakeNode, levels: f64) -> f64 {
        const ROUNDING_MARGIN: f64 = 1e-6;

        let level = self.depth.apparent_level(lens, node.level, self.flake.unturned_arm(node));
        if self.flake.disc(node).radius < FINEST {
            0.0
        } else {
            ease((levels - level - ROUNDING_MARGIN) / SLIDE)
        }
    }

    /// Calls `show` with what stands for a node, and puts children that have arrived on `open`.
    fn expand(
        &self,
        lens: Lens,
        node: FlakeNode,
        slide_progress: f64,
        open: &mut Vec<FlakeNode>,
        mut show: impl FnMut(PlacedShape),
    ) {
        const INVADER_FADE_SPEED: f64 = 4.0;

        let flake = &*self.flake;
        let radius = self.flake.disc(&node).radius;
        if slide_progress == 0.0 {
            return show(PlacedShape::at_rest(node, radius));
        }
        // Unlike the other figures, child invaders do not add up to their parent.
        let opacity = if self.shape == FlakeShape::Invader {
            ease(slide_progress * INVADER_FADE_SPEED) as f32
        } else {
            1.0
        };
        if opacity < 1.0 {
            show(PlacedShape { opacity: 1.0 - opacity, ..PlacedShape::at_rest(node, radius) });
        }
        // They shrink a little ahead of their travel, so that they part at once.
        let radius = radius * (flake.ratio + (1.0 - flake.ratio) * (1.0 - slide_progress).powi(4));
        flake.children(&node, lens.unzoomed_scale(), |child| {
            if slide_progress == 1.0 {
                open.push(child);
            } else {
                show(PlacedShape {
                    node: node.toward(child, slide_progress),
                    radius,
                    origin: (node.tone, slide_progress as f32),
                    opacity,
                });
            }
        });
    }

    /// All that grows from a node of this size.
    fn stamp(&self, pen: &Pen, like: FlakeNode, levels: f64) -> Arc<Stamp> {
        let lens = pen.lens;
        let upright = self.flake.upright(like);
        let mut open = vec![upright];
        let mut points = Vec::new();
        let mut radius = 0.0;
        while let Some(node) = open.pop() {
            self.expand(lens, node, self.slide_progress(lens, &node, levels), &mut open, |shown| {
                let (tone, share) = shown.origin;
                points.push((shown.node.center, tone + (shown.node.tone - tone) * share - upright.tone));
                radius = shown.radius;
            });
        }
        let shape = match self.shape {
            FlakeShape::Dot => StampShape::Discs { radius: radius * self.side_middle(0).length() },
            _ => StampShape::Polygons { corners: self.outline().map(|corner| corner * radius).collect() },
        };
        let light = if self.shape == FlakeShape::Dot { 1.0 } else { 1.0 - relief(lens, radius) as f32 };
        Arc::new(Stamp {
            shape,
            points,
            ramp: ColourRamp::sampled(RAMP_STEPS, |tone| shaded(pen.palette.at(tone), light)),
        })
    }

    fn side_middle(&self, index: usize) -> DVec2 {
        let arms = &self.flake.arms;
        arms[index].midpoint(arms[(index + 1) % arms.len()])
    }

    /// The corners of a polygon or a star of radius 1.
    fn outline(&self) -> impl Iterator<Item = DVec2> {
        let waist = |index| (self.shape == FlakeShape::Star).then(|| self.side_middle(index) * STAR_WAIST);
        (self.flake.arms.iter().enumerate())
            .flat_map(move |(index, &arm)| std::iter::once(arm).chain(waist(index)))
    }

    /// A faint trace of where a parent stood. It fades out as a zoom makes it fill the stage.
    fn draw_trace(&self, pen: &mut Pen, corners: &mut Vec<Corner>, node: &FlakeNode, slide_progress: f64) {
        /// As a multiple of the unzoomed figure.
        const GONE_AT_SIZE: f64 = 3.0;
        const TRACE_LIGHT: f32 = 0.8;
        const TRACE_OPACITY: f32 = 0.022;

        let radius = self.flake.disc(node).radius;
        let opacity = self.traces
            * slide_progress
            * ease((GONE_AT_SIZE - node.arm / pen.lens.unzoomed_scale()) / 2.0)
            * ease(radius / pen.lens.line_unit() / MIN_TRACE_RADIUS - 1.0);
        if opacity > 0.0 && self.shape != FlakeShape::Invader {
            let colour =
                shaded(pen.palette.at(node.tone), TRACE_LIGHT).with_alpha(TRACE_OPACITY * opacity as f32);
            self.draw_shape(pen, corners, node, radius, colour);
        }
    }

    fn draw_shape(
        &self,
        pen: &mut Pen,
        corners: &mut Vec<Corner>,
        node: &FlakeNode,
        radius: f64,
        colour: LinearRgba,
    ) {
        const INVADER_CELL_PER_RADIUS: f64 = 0.3;

        let inner_radius = radius * self.side_middle(0).length();
        match self.shape {
            FlakeShape::Dot => pen.disc(node.center, inner_radius, colour),
            FlakeShape::Invader => {
                draw_invader(
                    pen,
                    Invader::from_hash(node.hash, Highlights::Off),
                    node.center,
                    inner_radius * INVADER_CELL_PER_RADIUS,
                    colour,
                );
            }
            FlakeShape::Polygon | FlakeShape::Star => {
                let relief = relief(pen.lens, radius);
                corners.clear();
                corners.extend(self.outline().map(|offset| node.turn.rotate(offset)).map(|offset| {
                    (node.center + offset * radius, shaded(colour, (1.0 - relief * (1.0 - offset.y)) as f32))
                }));
                pen.polygon(corners);
            }
        }
    }
}
