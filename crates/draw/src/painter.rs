//! What a kind of figure is asked for in a frame, what it answers, and what it keeps for the next.

use std::{any::Any, time::Duration};

use crate::{
    Demand, DensityTextures, GpuChannel, Job, PictureKey, RenderRequest, RenderStats, Route, ShaderSupport,
    Step, cpu::throttle::CpuThrottle,
};

/// One frame's work on a figure.
pub struct PaintOrder<'a> {
    pub request: &'a RenderRequest<'a>,
    /// The picture that is wanted. While it stays the same, nothing need be painted.
    pub key: PictureKey,
    pub route: Route,
    /// In a live show, what the frame may cost, and the pixels and samples that the adapter can afford.
    pub live: Option<(Demand, Step)>,
    /// For compiling shaders. An app with no renderer has none.
    pub device: Option<&'a wgpu::Device>,
    pub support: ShaderSupport,
    pub stats: &'a mut RenderStats,
    pub(crate) channel: &'a GpuChannel,
    pub(crate) throttle: &'a mut CpuThrottle,
}

impl PaintOrder<'_> {
    /// The update in which the adapter does these jobs.
    pub fn queue(&self, jobs: Vec<Job>) -> DensityUpdate {
        DensityUpdate { textures: jobs.iter().find_map(|job| job.textures(self.support)), jobs }
    }
}

/// What has to change in the density layer. By default, nothing does.
#[derive(Default)]
pub struct DensityUpdate {
    pub textures: Option<DensityTextures>,
    pub jobs: Vec<Job>,
}

impl DensityUpdate {
    /// One that the CPU has painted, if there are textures.
    pub fn painted(textures: Option<DensityTextures>) -> Self {
        Self { textures, jobs: Vec::new() }
    }
}

/// What a kind of figure keeps from one frame to the next.
pub trait Painter: Any + Send + Sync {
    /// Whether the full picture is showing, so that no more frames are needed.
    fn is_finished(&self) -> bool;

    fn progress(&self) -> Progress {
        Progress::default()
    }

    /// Tells it for how long a frame kept the adapter busy.
    fn record_frame(&mut self, _cost: Duration, _demand: &Demand) {}

    /// The same for one of its jobs that only added samples.
    fn record_samples(&mut self, _count: u32, _busy: Duration) {}
}

/// How far a live picture has come, for a kind of figure that is summed up over many frames.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Progress {
    /// The samples that it has. They may lag behind those that the scene asks for.
    pub samples: u64,
    /// The short side at which it would have enough of them to move, if there is one.
    pub moving_side: Option<f64>,
}

/// Holds the painter of the figure on the stage. It is emptied when the route changes, or a frame does without it.
#[derive(Default)]
pub struct PainterSlot {
    pub(crate) painter: Option<Box<dyn Painter>>,
    pub(crate) was_used: bool,
}

impl PainterSlot {
    /// The last frame's painter, if it is of this type.
    pub fn peek<P: Painter>(&self) -> Option<&P> {
        (self.painter.as_deref()? as &dyn Any).downcast_ref()
    }

    /// The same, or else a new one in its place.
    pub fn get<P: Painter + Default>(&mut self) -> &mut P {
        self.was_used = true;
        self.painter.take_if(|painter| !(&**painter as &dyn Any).is::<P>());
        let painter: &mut dyn Any = &mut **self.painter.get_or_insert_with(|| Box::<P>::default());
        painter.downcast_mut().expect("one of another type has just been replaced")
    }
}
