//! Decides which marks to record, upload and draw in a frame.
//!
//! A light drawing is recorded again whenever the view moves. A heavy one stays on the adapter and is
//! moved there, while a fresh recording is made in the background and uploaded a batch at a time.

use std::{ops::Range, sync::Arc};

use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready};

use super::recorder::{MarkBatch, record, record_draft};
use crate::{
    Lens, MarkSequence, Palette, PictureKey, RenderMode, RenderRequest, RenderStats, Reprojection, Work,
    impostors::ImpostorPicture,
};

/// A recording with more bytes than this is heavy.
const LIGHT_BYTES: usize = 1_900_000;
/// The most items of a sequence that a live frame records.
const MAX_PER_FRAME: u64 = 20_000;
/// A sequence with more items than this is drawn and let go, and starts over when the view moves.
const MAX_KEPT: u64 = 1_200_000;

struct Recording {
    /// Its count is that of the items recorded so far.
    key: PictureKey,
    batches: Vec<Arc<MarkBatch>>,
    /// Stamps that are drawn as impostors. With any, it is a draft, and good for its own view alone.
    stamps: Option<Arc<ImpostorPicture>>,
}

impl Recording {
    fn empty(key: PictureKey) -> Self {
        Self { key: PictureKey { count: 0, ..key }, batches: Vec::new(), stamps: None }
    }

    /// `None` if its other marks are so many that it is better kept whole, to be moved.
    fn draft(drawing: &MarkSequence, key: PictureKey, palette: &Palette) -> Option<Self> {
        let (batches, stamps) = record_draft(key.lens, palette, |pen| (drawing.draw)(pen, 0..key.count));
        let stamps = Some(stamps).filter(|stamps| !stamps.quads.is_empty()).map(Arc::new);
        (stamps.is_none() || byte_count(&batches) <= LIGHT_BYTES).then_some(Self { key, batches, stamps })
    }

    /// Records the items up to `count`, and returns the indices of their batches.
    fn extend(&mut self, sequence: &MarkSequence, palette: &Palette, count: u64) -> Range<usize> {
        let first = self.batches.len();
        let items = self.key.count..count;
        if !items.is_empty() {
            self.batches.extend(record(self.key.lens, palette, |pen| (sequence.draw)(pen, items)));
            self.key.count = count;
        }
        first..self.batches.len()
    }
}

fn byte_count(batches: &[Arc<MarkBatch>]) -> usize {
    batches.iter().map(|batch| batch.upload.byte_count()).sum()
}

enum Replacement {
    Recording(Task<Recording>),
    /// With the number of its batches that are on the adapter.
    Uploading(Recording, usize),
}

#[derive(Default)]
pub struct MarkPlanner {
    shown: Option<Recording>,
    /// The view in the picture texture, which may differ from the recording's.
    drawn_for: Option<Lens>,
    replacement: Option<Replacement>,
}

impl MarkPlanner {
    pub fn is_showing(&self, key: PictureKey) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.key == key && shown.stamps.is_none())
            && self.drawn_for == Some(key.lens)
    }

    /// `key` has the lens to draw with. A plain drawing is a sequence of one item.
    pub fn plan(
        &mut self,
        sequence: &MarkSequence,
        key: PictureKey,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Vec<Work> {
        let is_live = matches!(request.render_mode, RenderMode::Live(_));
        let per_frame = if is_live { sequence.per_frame.min(MAX_PER_FRAME) } else { u64::MAX };
        let is_heavy = |shown: &Recording| key.count > per_frame || byte_count(&shown.batches) > LIGHT_BYTES;
        let may_move = |shown: &Recording| {
            is_live
                && key.count <= MAX_KEPT
                && is_heavy(shown)
                && key.lens.reprojection(shown.key.lens).is_some()
        };
        let is_usable = |shown: &Recording| {
            let is_same_content = PictureKey { lens: shown.key.lens, ..key }.extends(shown.key);
            is_same_content
                && !(request.is_at_rest && shown.stamps.is_some())
                && (shown.key.lens == key.lens && self.drawn_for == Some(key.lens) || may_move(shown))
        };
        let mut shown = self.shown.take().filter(is_usable).unwrap_or_else(|| {
            *self = Self::default();
            let is_draft = is_live && !request.is_at_rest && key.count == 1;
            let draft = is_draft.then(|| Recording::draft(sequence, key, request.palette)).flatten();
            stats.uploaded_bytes += draft.as_ref().map_or(0, |draft| byte_count(&draft.batches));
            draft.unwrap_or_else(|| Recording::empty(key))
        });

        let mut works = Vec::new();
        if shown.key.lens == key.lens {
            self.replacement = None;
        } else if let Some(fresh) = self.replace(sequence, key, request, &mut works, stats) {
            shown = fresh;
            self.drawn_for = None;
        }

        // A frame that uploads part of a replacement leaves new items for later.
        let step = if works.is_empty() { per_frame } else { 0 };
        let added =
            shown.extend(sequence, request.palette, key.count.min(shown.key.count.saturating_add(step)));
        stats.uploaded_bytes += byte_count(&shown.batches[added.clone()]);
        let clears = self.drawn_for.replace(key.lens) != Some(key.lens);
        if clears || !added.is_empty() {
            let batches = shown.batches[if clears { 0 } else { added.start }..].to_vec();
            stats.samples += batches.iter().map(|batch| batch.quad_count()).sum::<u64>();
            let view = key.lens.reprojection(shown.key.lens).unwrap_or(Reprojection::NONE);
            let stamps = shown.stamps.clone().filter(|_| clears);
            stats.samples += stamps.as_ref().map_or(0, |stamps| stamps.samples());
            works.push(Work::Marks { batches, stamps, view, clears });
        }
        if key.count > MAX_KEPT {
            shown.batches.clear();
        }
        self.shown = Some(shown);
        works
    }

    /// Takes the fresh recording one step further, and returns it once all of it is on the adapter.
    fn replace(
        &mut self,
        sequence: &MarkSequence,
        key: PictureKey,
        request: &RenderRequest,
        works: &mut Vec<Work>,
        stats: &mut RenderStats,
    ) -> Option<Recording> {
        self.replacement = Some(match self.replacement.take() {
            None => {
                let sequence = sequence.clone();
                let palette = request.palette.clone();
                Replacement::Recording(AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(
                    async move {
                        let mut recording = Recording::empty(key);
                        recording.extend(&sequence, &palette, key.count);
                        recording
                    },
                ))
            }
            Some(Replacement::Recording(mut task)) => match check_ready(&mut task) {
                Some(recording) => Replacement::Uploading(recording, 0),
                None => Replacement::Recording(task),
            },
            Some(Replacement::Uploading(recording, uploaded)) => {
                let Some(batch) = recording.batches.get(uploaded) else {
                    return Some(recording).filter(|recording| recording.key.count <= key.count);
                };
                stats.uploaded_bytes += batch.upload.byte_count();
                works.push(Work::Preload(batch.clone()));
                Replacement::Uploading(recording, uploaded + 1)
            }
        });
        None
    }
}
