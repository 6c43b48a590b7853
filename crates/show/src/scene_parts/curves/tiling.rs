//! Colours a dive into the dragon as tiles within tiles.
//!
//! The dragon fills its area evenly, so from close by it has no light and shade. But it is tiled by smaller dragons.
//! The two halves of each are moved apart in the palette, for as long as they have a size that shows well.

use fiddlehead_draw::Lens;
use fiddlehead_maths::{Chord, Curve, Segment, Splitting, Tree, ease};

/// The lengths of a segment, in short sides of the stage, at which its halves start to differ, differ most, and
/// differ no more.
const LENGTHS: [f64; 3] = [0.035, 0.09, 1.2];
/// The most by which a half's tone moves.
const CONTRAST: f64 = 0.07;

/// The tiles that are in view. They have their full contrast at a `strength` of 1.
pub fn tiles(curve: &Curve, roots: &[Segment], lens: Lens, strength: f64) -> Vec<Segment> {
    let [shortest, clearest, longest] = LENGTHS;
    let (mut open, mut tiles) = (roots.to_vec(), Vec::new());
    while let Some(segment) = open.pop() {
        if !curve.meets(&lens.project_piece(segment), lens.window()) {
            continue;
        }
        let length = segment.span().length() * lens.scale() / lens.short_side();
        if length <= shortest {
            tiles.push(segment);
            continue;
        }
        let way = |from: f64, to: f64| ease((length / from).ln() / (to / from).ln());
        let shift = (strength * CONTRAST * way(shortest, clearest) * way(longest, clearest)) as f32;
        let [first, second] = curve.split(&segment, 1.0);
        open.extend([first.with_tone(first.tone() - shift), second.with_tone(second.tone() + shift)]);
    }
    tiles
}
