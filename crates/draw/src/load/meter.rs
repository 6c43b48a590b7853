//! Works out how long each frame kept the adapter busy.

use std::{collections::VecDeque, time::Duration};

use bevy::platform::time::Instant;

/// So many echoes are kept. If most of them take this long, the clock says nothing of the adapter.
const ECHOES: usize = 5;
const LATE_ECHO: Duration = Duration::from_millis(30);

/// What a submission was for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SpanKind {
    /// A job of the GPU renderer.
    Job,
    /// One that only adds this many samples.
    Samples(u32),
    /// Bevy's own passes, which put the layers on the screen.
    Cameras,
    /// No work at all. A browser tells of finished work only after a while, and this takes that wait upon itself.
    Echo,
}

/// One piece of work on the adapter.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub frame: u64,
    pub kind: SpanKind,
    pub submitted: Instant,
    /// `None` if nobody was listening for that.
    pub completed: Option<Instant>,
    /// From the adapter's timestamps, if it has any that can be believed.
    pub measured: Option<Duration>,
}

#[derive(Debug, Default)]
pub struct BusyMeter {
    last_completed: Option<Instant>,
    has_timestamps: bool,
    /// The frame that spans are arriving for, and its cost so far.
    open: Option<(u64, Duration)>,
    /// Whether each of the latest echoes from an idle adapter came late.
    late_echoes: VecDeque<bool>,
}

impl BusyMeter {
    /// Whether the latest work had timestamps that could be believed.
    pub fn has_timestamps(&self) -> bool {
        self.has_timestamps
    }

    /// Of the span that is to be added next.
    pub fn busy_time(&self, span: Span) -> Option<Duration> {
        // Work may queue behind several frames. It begins only once what came before is done.
        let began = self.last_completed.map_or(span.submitted, |before| before.max(span.submitted));
        let is_heard_late =
            2 * self.late_echoes.iter().filter(|&&is_late| is_late).count() > self.late_echoes.len();
        span.measured
            .or_else(|| Some(span.completed.filter(|_| !is_heard_late)?.saturating_duration_since(began)))
    }

    /// Takes spans in the order of their submission. With the first of a frame, it gives the cost of the one before.
    ///
    /// A span that does not `count` is another program's work, which ours only has to wait for.
    pub fn add(&mut self, span: Span, counts: bool) -> Option<Duration> {
        let busy = self.busy_time(span).filter(|_| span.kind != SpanKind::Echo);
        let was_idle = self.last_completed.is_none_or(|before| before <= span.submitted);
        if let Some(completed) = span.completed.filter(|_| was_idle && span.kind == SpanKind::Echo) {
            self.late_echoes.truncate(ECHOES - 1);
            self.late_echoes.push_front(completed - span.submitted > LATE_ECHO);
        }
        (self.last_completed, self.has_timestamps) = (span.completed, span.measured.is_some());
        let finished = self.open.take_if(|(frame, _)| *frame != span.frame);
        if let Some(busy) = busy.filter(|_| counts) {
            self.open.get_or_insert((span.frame, Duration::ZERO)).1 += busy;
        }
        finished.map(|(_, cost)| cost)
    }
}
