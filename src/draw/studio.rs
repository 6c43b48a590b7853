//! Decides what to paint in a frame: nothing, a draft, or the full picture.

use std::{sync::Arc, time::Instant};

use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};

use super::{
    canvas::{Cancel, Canvas, Finish},
    easel::{Easel, Painting},
    ink::Ink,
    lens::Lens,
    palette::Palette,
    pen::Pen,
    plate::{Plate, Texels},
    quality::{Effort, Throttle},
};

/// A canvas that only feeds the glow needs no more lines than this.
const GLOW_LINES: f64 = 180.0;

/// Everything, apart from how far a pile has grown, that decides a layer's pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Signature {
    edition: u64,
    pose: f64,
    lens: Lens,
    is_glow_only: bool,
}

/// The full picture, on its way from another thread. Dropping it stops the work.
struct Refinement {
    task: Task<Plate>,
    cancel: Cancel,
}

impl Drop for Refinement {
    fn drop(&mut self) {
        self.cancel.set();
    }
}

#[derive(Default)]
enum Progress {
    #[default]
    Drafted,
    Refining(Refinement),
    Finished,
}

/// The conditions under which this frame is made.
pub struct Sitting<'a> {
    pub easel: &'a Easel,
    pub lens: Lens,
    pub palette: &'a Arc<Palette>,
    pub effort: Effort,
    /// Whether the picture is expected to stay, which makes it worth refining.
    pub is_at_rest: bool,
}

#[derive(Resource, Default)]
pub struct Studio {
    canvas: Option<Canvas>,
    /// The items of a pile that are on that canvas.
    piled: u64,
    wanted: Option<(Signature, u64)>,
    progress: Progress,
    throttle: Throttle,
    sketched: Option<Signature>,
}

impl Studio {
    /// Whether the full picture is showing.
    pub fn is_finished(&self) -> bool {
        self.wanted.is_none() || matches!(self.progress, Progress::Finished)
    }

    /// The mesh for the ink layer, if it has to change.
    pub fn sketch(&mut self, sitting: &Sitting) -> Option<Mesh> {
        let Sitting { easel, lens, palette, .. } = *sitting;
        let signature = (easel.sketch.as_ref()).map(|sketch| Signature {
            edition: easel.edition,
            pose: sketch.pose,
            lens,
            is_glow_only: false,
        });
        if std::mem::replace(&mut self.sketched, signature) == signature {
            return None;
        }
        let mut ink = Ink::new();
        if let Some(sketch) = &easel.sketch {
            (sketch.drawing)(&mut Pen::new(lens, palette, &mut ink));
        }
        Some(ink.into_mesh())
    }

    /// The plate for the canvas layer, if it has to change.
    pub fn paint(&mut self, sitting: &Sitting) -> Option<Plate> {
        let Some(painting) = &sitting.easel.painting else {
            self.progress = Progress::Drafted;
            return self.wanted.take().map(|_| Plate::blank());
        };
        let Painting { pose, is_glow_only, .. } = *painting;
        let wanted = (
            Signature { edition: sitting.easel.edition, pose, lens: sitting.lens, is_glow_only },
            painting.count(),
        );
        let before = self.wanted.replace(wanted);
        if before != Some(wanted) {
            self.progress = Progress::Drafted;
            let continues =
                before.is_some_and(|(signature, count)| signature == wanted.0 && count <= wanted.1);
            return Some(self.paint_now(painting, sitting, continues));
        }
        match &mut self.progress {
            Progress::Drafted if sitting.is_at_rest => {
                self.progress = Progress::Refining(refine(painting.clone(), sitting));
                // Only a pile that is slow to paint again has any further use for its draft.
                self.canvas.take_if(|_| painting.pile.is_none_or(|pile| pile.count <= pile.per_frame));
                None
            }
            Progress::Drafted => (self.piled < wanted.1).then(|| self.paint_now(painting, sitting, true)),
            Progress::Refining(refinement) => {
                let plate = check_ready(&mut refinement.task)?;
                self.progress = Progress::Finished;
                Some(plate)
            }
            Progress::Finished => None,
        }
    }

    fn paint_now(&mut self, painting: &Painting, sitting: &Sitting, continues: bool) -> Plate {
        let started = Instant::now();
        let lines = sitting.lens.size.min_element();
        let (factor, finish) = match sitting.effort {
            _ if painting.is_glow_only => ((GLOW_LINES / lines).min(1.0), Finish::Full),
            Effort::Exact | Effort::None => (1.0, Finish::Full),
            Effort::Live { quality, .. } => (self.throttle.factor(quality, lines), Finish::Draft),
        };
        let lens = sitting.lens.resampled(factor);
        let continues = continues && self.canvas.is_some();
        let canvas = self.canvas.get_or_insert_with(|| Canvas::new(lens, sitting.palette.clone(), finish));
        if !continues || canvas.lens != lens || finish == Finish::Full {
            canvas.reset(lens, sitting.palette.clone(), finish);
            self.piled = 0;
        }
        let until = match (painting.pile, finish) {
            (Some(pile), Finish::Draft) => pile.count.min(self.piled.saturating_add(pile.per_frame)),
            _ => painting.count(),
        };
        (painting.painter)(canvas, std::mem::replace(&mut self.piled, until)..until);

        let developing = Instant::now();
        let mut plate = Plate::develop(canvas, painting.tone);
        if painting.is_glow_only {
            plate.picture = Texels::blank_picture();
        }
        match sitting.effort {
            Effort::Live { budget, quality } if finish == Finish::Draft => {
                // Fewer pixels make a pile cheaper to develop, but not to add to.
                let took = if continues { developing } else { started }.elapsed();
                let is_small = painting.pile.is_some_and(|pile| pile.count <= pile.per_frame);
                let load = took
                    .div_duration_f64(budget)
                    .max(plate.picture.bytes.len() as f64 / quality.upload_budget());
                self.throttle.record(load, !continues || is_small);
            }
            _ => self.progress = Progress::Finished,
        }
        plate
    }
}

fn refine(painting: Painting, sitting: &Sitting) -> Refinement {
    let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
    let mut canvas = Canvas::new(sitting.lens, sitting.palette.clone(), Finish::Full).on(pool);
    let cancel = canvas.cancel.clone();
    let task = pool.spawn(async move {
        (painting.painter)(&mut canvas, 0..painting.count());
        if canvas.cancel.is_set() { Plate::blank() } else { Plate::develop(&canvas, painting.tone) }
    });
    Refinement { task, cancel }
}
