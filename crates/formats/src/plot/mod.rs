//! Drawings for a pen plotter.
//!
//! Loose segments become a graph in which no edge is there twice. Its edges are shared among the pens, joined
//! into as few strokes as possible, and ordered for little travel.

mod graph;
mod order;
pub mod paper;
mod pens;
mod strokes;
#[cfg(test)]
mod tests;

use std::{
    io::{self, Write},
    ops::RangeInclusive,
};

use fiddlehead_maths::Bounds;
use glam::{DVec2, UVec2};

use self::{graph::Graph, paper::Paper};
use crate::{Rgb, colour::to_hex, text::xml_escaped};

pub const PENS_RANGE: RangeInclusive<u32> = 1..=16;
pub const MAX_SEGMENTS: usize = 3_000_000;
/// In millimetres.
const PEN_WIDTH: f64 = 0.3;

/// A run of points that the pen passes without lifting.
type Stroke = Vec<DVec2>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SegmentKind {
    Line,
    /// A side of a filled area, which lies to its left. Where two such areas abut, their sides cancel.
    Border,
}

#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub ends: [DVec2; 2],
    pub colour: Rgb,
    pub kind: SegmentKind,
}

/// Segments in any unit, with y up. It stops collecting once it has too many.
#[derive(Debug, Default)]
pub struct Segments(Vec<Segment>);

impl Segments {
    pub fn add(&mut self, segment: Segment) {
        if !self.are_too_many() {
            self.0.push(segment);
        }
    }

    pub fn are_too_many(&self) -> bool {
        self.0.len() > MAX_SEGMENTS
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.0.iter().flat_map(|segment| segment.ends))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum PlotError {
    #[error("there are no strokes to plot in this view at this time; change --at, --zoom or --center")]
    Empty,
    #[error("a plot can have at most {} million segments; lower the order or the depth", MAX_SEGMENTS / 1_000_000)]
    TooManySegments,
}

/// The size in pixels at which to draw for this paper, so that detail stops at about the pen's width.
pub fn stage_size(paper: Paper) -> UVec2 {
    (paper.room() / PEN_WIDTH).round().as_uvec2()
}

/// All that one pen draws, in order.
struct Layer {
    colour: Rgb,
    strokes: Vec<Stroke>,
}

/// In millimetres from the paper's top left corner.
pub struct Plot {
    paper: Paper,
    layers: Vec<Layer>,
}

impl Plot {
    /// Fits the segments inside the paper's margins. A figure with few colours uses fewer pens than it may.
    pub fn new(mut segments: Segments, paper: Paper, max_pens: u32) -> Result<Self, PlotError> {
        if segments.are_too_many() {
            return Err(PlotError::TooManySegments);
        }
        let bounds = segments.bounds();
        if segments.0.is_empty() || bounds.size().max_element() <= 0.0 {
            return Err(PlotError::Empty);
        }
        let scale = (paper.room() / bounds.size()).min_element() * DVec2::new(1.0, -1.0);
        for segment in &mut segments.0 {
            segment.ends = segment.ends.map(|end| (end - bounds.center()) * scale + paper.size / 2.0);
        }
        let graph = Graph::of(&segments.0)?;
        let layer = |pen: pens::PenEdges| Layer {
            colour: pen.colour,
            strokes: order::for_little_travel(strokes::join(&graph.points, &pen.edges)),
        };
        Ok(Self { paper, layers: pens::share(&graph, max_pens as usize).into_iter().map(layer).collect() })
    }

    pub fn pen_count(&self) -> u32 {
        self.layers.len() as u32
    }

    pub fn write_svg(&self, mut out: impl Write, title: &str) -> io::Result<()> {
        let DVec2 { x: width, y: height } = self.paper.size;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(out, "<title>{}</title>", xml_escaped(title))?;
        for (number, Layer { colour, strokes }) in (1..).zip(&self.layers) {
            // Plotters' programs pick a layer by the number that its label starts with.
            writeln!(
                out,
                r#"<g id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} pen" fill="none" stroke="{}" stroke-width="{PEN_WIDTH}" stroke-linecap="round" stroke-linejoin="round">"#,
                to_hex(*colour)
            )?;
            for stroke in strokes {
                write!(out, r#"<path d=""#)?;
                for (index, point) in stroke.iter().enumerate() {
                    let DVec2 { x, y } = (*point * 1000.0).round() / 1000.0;
                    write!(out, "{}{x} {y}", if index == 0 { 'M' } else { 'L' })?;
                }
                writeln!(out, r#""/>"#)?;
            }
            writeln!(out, "</g>")?;
        }
        writeln!(out, "</svg>")
    }
}
