//! Asks a host for small pictures of figures, which it paints in the background.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use async_channel::{Receiver, Sender};
use bevy::prelude::*;
use fiddlehead_formats::Picture;

use crate::{MomentKey, NamedMoment};

pub struct PictureRequest {
    pub figure: Arc<NamedMoment>,
    pub size: UVec2,
}

/// A figure's picture, or the reason why it has none.
pub type PaintedPicture = (MomentKey, Result<Picture, String>);

#[derive(Default)]
struct Queue {
    waiting: VecDeque<PictureRequest>,
    /// Those that the painter has taken, and the gallery has not yet received.
    taken: Vec<MomentKey>,
}

fn lock(queue: &Mutex<Queue>) -> MutexGuard<'_, Queue> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The gallery's end. Dropping it ends the painter.
pub struct PictureOrders {
    queue: Arc<Mutex<Queue>>,
    wake: Sender<()>,
    painted: Receiver<PaintedPicture>,
}

/// The painter's end.
pub struct PictureWork {
    queue: Arc<Mutex<Queue>>,
    woken: Receiver<()>,
    painted: Sender<PaintedPicture>,
}

/// A host inserts this. It starts a painter, which costs nothing until then.
#[derive(Resource)]
pub struct PicturePainter(pub Box<dyn Fn(PictureWork) + Send + Sync>);

impl PicturePainter {
    pub fn start(&self) -> PictureOrders {
        let queue = Arc::<Mutex<Queue>>::default();
        let (wake, woken) = async_channel::bounded(1);
        let (sender, painted) = async_channel::unbounded();
        self.0(PictureWork { queue: queue.clone(), woken, painted: sender });
        PictureOrders { queue, wake, painted }
    }
}

impl PictureOrders {
    /// Replaces all that is still waiting. The first is painted first.
    pub fn want(&self, requests: impl Iterator<Item = PictureRequest>) {
        let Queue { waiting, taken } = &mut *lock(&self.queue);
        *waiting = requests.filter(|request| !taken.contains(&request.figure.picture)).collect();
        if !waiting.is_empty() {
            _ = self.wake.try_send(());
        }
    }

    /// If the painter has stopped short, the picture that it was at comes as a failure.
    pub fn receive(&self) -> Option<PaintedPicture> {
        let has_stopped = self.has_stopped();
        let taken = &mut lock(&self.queue).taken;
        let lost = || Some((*taken.first().filter(|_| has_stopped)?, Err(String::new())));
        let painted = self.painted.try_recv().ok().or_else(lost)?;
        taken.retain(|key| *key != painted.0);
        Some(painted)
    }

    pub fn has_stopped(&self) -> bool {
        self.painted.is_closed()
    }
}

impl PictureWork {
    /// Waits for a request. There is none once the gallery has closed.
    pub async fn next(&self) -> Option<PictureRequest> {
        while !self.woken.is_closed() {
            {
                let Queue { waiting, taken } = &mut *lock(&self.queue);
                if let Some(request) = waiting.pop_front() {
                    taken.push(request.figure.picture);
                    return Some(request);
                }
            }
            self.woken.recv().await.ok()?;
        }
        None
    }

    pub fn deliver(&self, picture: PaintedPicture) {
        _ = self.painted.try_send(picture);
    }
}
