//! Paints the full picture without holding up the frames.

use std::{sync::Arc, time::Duration};

use bevy::tasks::{Task, futures::check_ready};
use fiddlehead_platform::background::HAS_THREADS;

use super::{background_canvas, canvas::Canvas, interruption::Cancel, resolve::BufferPool};
use crate::{DensityTextures, PictureEncoding, RenderRequest, impostors::Impostors, kinds::summed::Summed};

/// Short enough for a control to follow the hand meanwhile.
const SLICE: Duration = Duration::from_millis(30);

/// Dropping it stops the work.
pub enum Refinement {
    OnThreads(Task<DensityTextures>, Cancel),
    /// Where there are no threads, each frame paints for a while.
    InSlices(Box<Canvas>, Arc<dyn Summed>),
}

impl Drop for Refinement {
    fn drop(&mut self) {
        if let Self::OnThreads(_, cancel) = self {
            cancel.set();
        }
    }
}

impl Refinement {
    pub fn start(content: Arc<dyn Summed>, request: &RenderRequest) -> Self {
        let mut canvas = background_canvas(request.lens, request.palette.clone());
        if !HAS_THREADS {
            return Self::InSlices(Box::new(canvas), content);
        }
        let cancel = canvas.cancel.clone();
        let task = canvas.pool.spawn(async move {
            paint_all(&mut canvas, &*content);
            if canvas.cancel.is_set() { DensityTextures::blank() } else { textures(&mut canvas, &*content) }
        });
        Self::OnThreads(task, cancel)
    }

    /// The picture, once it is done.
    pub fn advance(&mut self) -> Option<DensityTextures> {
        match self {
            Self::OnThreads(task, _) => check_ready(task),
            Self::InSlices(canvas, content) => {
                paint_for(SLICE, canvas, &**content).then(|| textures(canvas, &**content))
            }
        }
    }
}

fn paint_all(canvas: &mut Canvas, content: &dyn Summed) {
    content.add_to(canvas, 0..content.items(), &mut Impostors::default());
}

/// Returns whether the picture is done.
fn paint_for(time: Duration, canvas: &mut Canvas, content: &dyn Summed) -> bool {
    canvas.slice = canvas.slice.next(time);
    paint_all(canvas, content);
    !canvas.slice.is_cut_short()
}

fn textures(canvas: &mut Canvas, content: &dyn Summed) -> DensityTextures {
    canvas.resolve(content.brightness_curve(), PictureEncoding::HalfFloats, &mut BufferPool::default())
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec2;
    use fiddlehead_maths::{Bounds, Curve, Reverse, Splitting};

    use super::*;
    use crate::{CurveShapes, Lens, LimitCurves, Palette, PlaneCurve};

    #[test]
    fn a_picture_painted_in_slices_is_the_one_painted_at_once() {
        let curves = [45.0, 40.0].map(|angle| {
            let curve = Curve::of(&[angle, -angle], Reverse::None);
            PlaneCurve { roots: [curve.first()].into(), curve: Arc::new(curve), inset: None }
        });
        let content = LimitCurves { shapes: CurveShapes::Plane(curves.into()), front: 1.0 };
        let size = DVec2::splat(600.0);
        let lens = Lens::fitting(Bounds::centred(DVec2::splat(3.0)), size, size);
        let [mut at_once, mut sliced] =
            [(); 2].map(|()| background_canvas(lens, Palette::built_in()[0].clone()));
        paint_all(&mut at_once, &content);
        let slices = (1..).find(|_| paint_for(Duration::ZERO, &mut sliced, &content));
        assert!(slices > Some(1) && at_once.samples > 0 && at_once.cells == sliced.cells);
    }
}
