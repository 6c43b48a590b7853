//! Random bits for each node of a tree, hashed from the path to it.

/// 64 random bits from which those of any descendant follow, with no need to visit the others.
///
/// The root's hash is drawn from its scene's stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PathHash(pub u64);

impl PathHash {
    /// The output function of SplitMix64, by Steele, Lea and Flood, with Stafford's constants.
    pub fn child(self, index: u64) -> Self {
        let mut bits = self.0.wrapping_add((index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(bits ^ (bits >> 31))
    }

    /// A number from 0 up to 1.
    pub fn fraction(self) -> f32 {
        (self.0 >> 40) as f32 / (1 << 24) as f32
    }
}
