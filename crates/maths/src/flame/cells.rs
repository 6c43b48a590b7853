//! Memory for cells that are visited in no order. Most of that time is spent waiting for memory, which hints shorten.

use std::ops::{Deref, DerefMut, Range};

/// Red, green and blue times the weight, and then the weight.
pub type Colour = [u32; 4];

const LARGE_PAGE_BYTES: usize = 2 << 20;

pub struct Cells {
    /// The system gives no memory to the unused ends.
    memory: Vec<Colour>,
    used: Range<usize>,
}

impl Cells {
    pub const PER_LARGE_PAGE: usize = LARGE_PAGE_BYTES / size_of::<Colour>();

    pub fn new(count: usize) -> Self {
        if count < Self::PER_LARGE_PAGE || !cfg!(target_os = "linux") {
            return Self { memory: vec![[0; 4]; count], used: 0..count };
        }
        let mut memory = vec![[0; 4]; count + Self::PER_LARGE_PAGE];
        let start = memory.as_ptr().addr().wrapping_neg() % LARGE_PAGE_BYTES / size_of::<Colour>();
        ask_for_large_pages(&mut memory[start..start + count]);
        Self { memory, used: start..start + count }
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the standard library has no such hint")]
fn ask_for_large_pages(cells: &mut [Colour]) {
    // SAFETY: the memory is ours, and the advice does not change what it holds.
    unsafe { libc::madvise(cells.as_mut_ptr().cast(), size_of_val(cells), libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn ask_for_large_pages(_: &mut [Colour]) {}

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "the standard library has no safe form of this hint")]
#[inline(always)]
pub fn prefetch(cells: &[Colour], index: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    // SAFETY: every such processor has the instruction, and it accepts any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(cells.as_ptr().wrapping_add(index).cast()) };
}

#[cfg(not(target_arch = "x86_64"))]
pub fn prefetch(_: &[Colour], _: usize) {}

impl Deref for Cells {
    type Target = [Colour];

    fn deref(&self) -> &[Colour] {
        &self.memory[self.used.clone()]
    }
}

impl DerefMut for Cells {
    fn deref_mut(&mut self) -> &mut [Colour] {
        &mut self.memory[self.used.clone()]
    }
}
