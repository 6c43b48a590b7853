//! Turns a device's failures into values.
//!
//! Most reach an error scope. But wgpu panics when mapped memory is touched after its device was lost,
//! which can happen at any moment and cannot be asked about beforehand.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy::tasks::block_on;
use fiddlehead_platform::background::HAS_THREADS;

/// Runs `work`, and keeps any error of the device's from Bevy's handler. Gives the error in one line.
pub fn catching_errors<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T, String> {
    use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
    // A browser answers a scope only after the frame. There any error ends the show, and the page starts another.
    if !HAS_THREADS {
        return Ok(work());
    }
    let scopes = [Validation, Internal, OutOfMemory].map(|filter| device.push_error_scope(filter));
    let result = catch_unwind(AssertUnwindSafe(work));
    // Every scope has to be popped, innermost first.
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).collect();
    match errors.first() {
        Some(error) => Err(in_one_line(error)),
        None => result.map_err(|_| "its memory could not be reached".into()),
    }
}

pub fn in_one_line(error: &wgpu::Error) -> String {
    /// Enough for the cause, without the source code that a compiler quotes.
    const MAX_WORDS: usize = 30;

    error.to_string().split_whitespace().take(MAX_WORDS).collect::<Vec<_>>().join(" ")
}

/// The contents of a buffer whose mapping has ended with `outcome`.
pub fn mapped_bytes(
    buffer: &wgpu::Buffer,
    outcome: Result<(), wgpu::BufferAsyncError>,
) -> Option<wgpu::BufferView> {
    outcome.ok()?;
    catch_unwind(AssertUnwindSafe(|| buffer.get_mapped_range(..))).ok()
}
