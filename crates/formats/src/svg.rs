//! SVG made of a few long paths with relative whole coordinates, which keeps it small.

use std::{
    collections::HashMap,
    fmt::Write as _,
    io::{self, Write},
};

use glam::{DVec2, I64Vec2, UVec2};

use crate::{Rgb, colour::to_hex, text::xml_escaped};

/// Units of the drawing in one pixel.
const UNITS_PER_PIXEL: f64 = 20.0;

/// Everything in one style is one path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct PathStyle {
    /// Sixteen levels a channel.
    colour: [u8; 3],
    /// In hundredths.
    opacity: u8,
    /// `None` is a fill.
    width: Option<u32>,
}

struct SvgPath {
    style: PathStyle,
    data: String,
    at: I64Vec2,
}

impl SvgPath {
    fn step(&mut self, command: char, to: I64Vec2) {
        let by = to - std::mem::replace(&mut self.at, to);
        _ = match (command, by.x, by.y) {
            ('l', x, 0) => write!(self.data, "h{x}"),
            ('l', 0, y) => write!(self.data, "v{y}"),
            (_, x, y @ ..0) => write!(self.data, "{command}{x}{y}"),
            (_, x, y) => write!(self.data, "{command}{x} {y}"),
        };
    }
}

/// Takes pixels with the origin in the middle and y up, and colours as sRGB with opacity.
pub struct Svg {
    size: UVec2,
    paths: Vec<SvgPath>,
    by_style: HashMap<PathStyle, usize>,
}

impl Svg {
    pub fn new(size: UVec2) -> Self {
        Self { size, paths: Vec::new(), by_style: HashMap::new() }
    }

    fn place(&self, at: DVec2) -> I64Vec2 {
        ((DVec2::new(at.x, -at.y) + self.size.as_dvec2() / 2.0) * UNITS_PER_PIXEL).round().as_i64vec2()
    }

    fn path(&mut self, [red, green, blue, opacity]: [f32; 4], width: Option<f64>) -> Option<&mut SvgPath> {
        const MAX_CHANNEL: f32 = 15.0;
        const WIDTH_STEP: f64 = 1.1;

        let style = PathStyle {
            colour: [red, green, blue].map(|channel| (channel.clamp(0.0, 1.0) * MAX_CHANNEL).round() as u8),
            opacity: (opacity.min(1.0) * 50.0).round() as u8 * 2,
            // Widths within a tenth of each other look the same.
            width: width.map(|width| {
                WIDTH_STEP.powf((width * UNITS_PER_PIXEL).log(WIDTH_STEP).round()).round() as u32
            }),
        };
        (style.opacity > 0).then(|| {
            let index = *self.by_style.entry(style).or_insert(self.paths.len());
            if index == self.paths.len() {
                self.paths.push(SvgPath { style, data: String::new(), at: I64Vec2::ZERO });
            }
            &mut self.paths[index]
        })
    }

    /// What follows goes in paths of its own, above the earlier ones.
    pub fn begin_layer(&mut self) {
        self.by_style.clear();
    }

    /// A line that starts where its style's last one ended continues it. One of no length is a dot.
    pub fn line(&mut self, from: DVec2, to: DVec2, width: f64, colour: [f32; 4]) {
        let from = self.place(from);
        let to = self.place(to);
        if let Some(path) = self.path(colour, Some(width)) {
            if path.at != from || path.data.is_empty() {
                path.step('m', from);
            }
            path.step('l', to);
        }
    }

    pub fn polygon(&mut self, corners: impl Iterator<Item = DVec2>, colour: [f32; 4]) {
        let corners: Vec<_> = corners.map(|corner| self.place(corner)).collect();
        if let (Some(path), [first, rest @ ..]) = (self.path(colour, None), &corners[..]) {
            path.step('m', *first);
            rest.iter().for_each(|&corner| path.step('l', corner));
            path.data.push('z');
            path.at = *first;
        }
    }

    pub fn write(&self, mut out: impl Write, title: &str, ground: Option<Rgb>) -> io::Result<()> {
        let UVec2 { x: width, y: height } = self.size;
        let units = self.size * UNITS_PER_PIXEL as u32;
        let title = xml_escaped(title);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}">"#,
            units.x, units.y
        )?;
        writeln!(out, "<title>{title}</title>")?;
        if let Some(ground) = ground.map(to_hex) {
            writeln!(out, r#"<rect id="ground" width="{}" height="{}" fill="{ground}"/>"#, units.x, units.y)?;
        }
        writeln!(out, r#"<g fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
        // Faint traces go underneath.
        let (faint, solid): (Vec<_>, Vec<_>) = self.paths.iter().partition(|path| path.style.opacity < 100);
        for SvgPath { style: PathStyle { colour: [red, green, blue], opacity, width }, data, .. } in
            faint.into_iter().chain(solid)
        {
            match width {
                Some(width) => {
                    write!(out, r##"<path stroke="#{red:x}{green:x}{blue:x}" stroke-width="{width}""##)?
                }
                None => write!(out, r##"<path fill="#{red:x}{green:x}{blue:x}""##)?,
            }
            if *opacity < 100 {
                write!(out, r#" opacity=".{opacity:02}""#)?;
            }
            writeln!(out, r#" d="{data}"/>"#)?;
        }
        writeln!(out, "</g>\n</svg>")
    }
}
