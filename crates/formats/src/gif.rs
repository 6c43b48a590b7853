//! Looping GIFs. Each frame has a palette of its own, and holds only the pixels that changed.

use std::io::{self, Write};

use color_quant::NeuQuant;
use glam::UVec2;

use crate::Picture;

/// Players slow down any frame shorter than two hundredths of a second.
pub const MAX_FPS: u32 = 50;
/// Two indices are set apart: the commonest colour, kept exact, and "unchanged".
const COMMONEST: u8 = 254;
const UNCHANGED: u8 = 255;
/// A pixel that has drifted by no more than this since it was last written is left as it is.
const STILL: u8 = 2;

pub struct Gif<W: Write> {
    encoder: gif::Encoder<W>,
    fps: u64,
    frames: u64,
    /// The true colour of each pixel when it was last written.
    shown: Vec<[u8; 3]>,
}

/// Colours are told apart to six bits a channel.
fn bin(colour: [u8; 3]) -> usize {
    colour.iter().fold(0, |bin, &channel| bin << 6 | usize::from(channel >> 2))
}

impl<W: Write> Gif<W> {
    /// Each side must fit 16 bits.
    pub fn new(out: W, size: UVec2, fps: u32) -> io::Result<Self> {
        let mut encoder =
            gif::Encoder::new(out, size.x as u16, size.y as u16, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, fps: fps.into(), frames: 0, shown: Vec::new() })
    }

    pub fn add(&mut self, picture: &Picture) -> io::Result<()> {
        let is_first = self.shown.is_empty();
        self.shown.resize(picture.pixels.len(), [0; 3]);
        let has_changed = |(now, shown): (&[u8; 3], &[u8; 3])| {
            is_first || (0..3).any(|channel| now[channel].abs_diff(shown[channel]) > STILL)
        };
        let changed: Vec<_> = picture.pixels.iter().zip(&self.shown).map(has_changed).collect();

        let mut bins = vec![(0u32, [0; 3]); 1 << 18];
        for (&pixel, _) in picture.pixels.iter().zip(&changed).filter(|(_, changed)| **changed) {
            let (count, typical) = &mut bins[bin(pixel)];
            *typical = if *count == 0 { pixel } else { *typical };
            *count += 1;
        }
        let commonest = bins.iter().max_by_key(|bin| bin.0).map_or([0; 3], |bin| bin.1);
        let quantiser = train(&bins);
        let index_of = |&(count, colour): &(u32, [u8; 3])| match colour {
            _ if count == 0 => UNCHANGED,
            _ if colour == commonest => COMMONEST,
            [red, green, blue] => quantiser.index_of(&[red, green, blue, 255]) as u8,
        };
        let indices: Vec<_> = bins.iter().map(index_of).collect();

        let mut buffer = vec![UNCHANGED; changed.len()];
        for (at, &pixel) in picture.pixels.iter().enumerate().filter(|&(at, _)| changed[at]) {
            buffer[at] = indices[bin(pixel)];
            self.shown[at] = pixel;
        }
        // Delays are whole hundredths, so spread the rounding and keep the total exact.
        let hundredths = |frames: u64| (frames * 100 + self.fps / 2) / self.fps;
        let frame = gif::Frame {
            width: picture.size.x as u16,
            height: picture.size.y as u16,
            delay: (hundredths(self.frames + 1) - hundredths(self.frames)) as u16,
            dispose: gif::DisposalMethod::Keep,
            transparent: (!is_first).then_some(UNCHANGED),
            palette: Some([&quantiser.color_map_rgb()[..], &commonest, &[0; 3]].concat()),
            buffer: buffer.into(),
            ..Default::default()
        };
        self.frames += 1;
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(io::Error::other)
    }
}

/// Weighs colours by the root of their count, or the ground would take most of the palette.
fn train(bins: &[(u32, [u8; 3])]) -> NeuQuant {
    const GOLDEN_RATIO_FRACTION: f64 = 0.618_033_988_75;
    const TRAINING_SAMPLES: usize = 24_000;
    let weighed = bins.iter().flat_map(|&(count, [red, green, blue])| {
        std::iter::repeat_n([red, green, blue, 255], count.isqrt() as usize)
    });
    let weighed: Vec<_> = weighed.collect();
    // The golden ratio visits the colours evenly, and in no order.
    let sample = |index: usize| {
        weighed
            .get(((index as f64 * GOLDEN_RATIO_FRACTION).fract() * weighed.len() as f64) as usize)
            .copied()
            .unwrap_or([0; 4])
    };
    NeuQuant::new(1, COMMONEST.into(), (0..TRAINING_SAMPLES).map(sample).collect::<Vec<_>>().as_flattened())
}
