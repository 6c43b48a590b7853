//! Works out how long each frame kept the adapter busy.

use std::time::Duration;

use bevy::platform::time::Instant;

/// What a submission was for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SpanKind {
    /// A job of the GPU renderer.
    Job,
    /// One that only adds this many samples to a flame.
    FlameSamples(u32),
    /// Bevy's own passes, which put the layers on the screen.
    Cameras,
}

/// One piece of work on the adapter.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub frame: u64,
    pub kind: SpanKind,
    pub submitted: Instant,
    /// `None` where that cannot be heard of at once, as in a browser.
    pub completed: Option<Instant>,
    /// From the adapter's timestamps, if it has any that can be believed.
    pub measured: Option<Duration>,
}

#[derive(Debug, Default)]
pub struct BusyMeter {
    last_completed: Option<Instant>,
    /// The frame that spans are arriving for, and its cost so far.
    open: Option<(u64, Duration)>,
}

impl BusyMeter {
    /// Of the span that is to be added next.
    pub fn busy_time(&self, span: Span) -> Option<Duration> {
        // Work may queue behind several frames. It begins only once what came before is done.
        let began = self.last_completed.map_or(span.submitted, |before| before.max(span.submitted));
        span.measured.or_else(|| Some(span.completed?.saturating_duration_since(began)))
    }

    /// Takes spans in the order of their submission. With the first of a frame, it gives the cost of the one before.
    ///
    /// A span that does not `count` is another program's work, which ours only has to wait for.
    pub fn add(&mut self, span: Span, counts: bool) -> Option<Duration> {
        let busy = self.busy_time(span);
        self.last_completed = span.completed;
        let finished = self.open.take_if(|(frame, _)| *frame != span.frame);
        if let Some(busy) = busy.filter(|_| counts) {
            self.open.get_or_insert((span.frame, Duration::ZERO)).1 += busy;
        }
        finished.map(|(_, cost)| cost)
    }
}
