//! Hands the display list to the CPU or the GPU renderer, and falls back from one to the other.

use std::time::Duration;

use bevy::{
    prelude::*,
    render::renderer::{RenderAdapterInfo, RenderDevice},
};
use fiddlehead_formats::RendererChoice;
use fiddlehead_platform::background::HAS_THREADS;

use crate::{
    Demand, DensityTextures, DensityUpdate, GpuChannel, GpuError, GpuStatus, PaintOrder, PainterSlot, Pen,
    PictureKey, Progress, RenderMode, RenderRequest, RenderStats, Route, ShaderSupport, SpanKind,
    cpu::throttle::CpuThrottle,
    display_list::DensityLayer,
    load::{governor::Governor, meter::BusyMeter},
    marks::mesh::MeshBuilder,
};

/// The wait before an adapter that was too slow is tried again. It doubles with each try, at most so often.
const RETRY_WAIT: Duration = Duration::from_secs(60);
const MOST_DOUBLINGS: u32 = 4;

pub fn plugin(app: &mut App) {
    app.init_resource::<Renderer>().add_systems(Startup, start_gpu).add_systems(First, try_slow_gpu_again);
}

/// `auto` draws on the CPU until the adapter has passed its test, so the first picture is never
/// late and never wrong.
fn start_gpu(
    mut renderer: ResMut<Renderer>,
    adapter: Option<Res<RenderAdapterInfo>>,
    device: Option<Res<RenderDevice>>,
    channel: Res<GpuChannel>,
) {
    renderer.device = device.map(|device| device.wgpu_device().clone());
    if renderer.device.as_ref().is_some_and(|device| ShaderSupport::of(device) != ShaderSupport::Compute) {
        channel.do_without_compute();
    }
    renderer.support = channel.support();
    renderer.is_hardware =
        adapter.as_ref().is_some_and(|adapter| adapter.device_type != wgpu::DeviceType::Cpu);
    // The CPU renderer beats a software driver only where it has threads.
    let may_be_faster = renderer.is_hardware || adapter.is_some() && !HAS_THREADS;
    channel.set_status(match renderer.choice {
        RendererChoice::Gpu => GpuStatus::InUse,
        RendererChoice::Auto if may_be_faster => GpuStatus::Checking,
        RendererChoice::Auto | RendererChoice::Cpu => GpuStatus::Unused,
    });
}

fn try_slow_gpu_again(
    time: Res<Time<Real>>,
    channel: Res<GpuChannel>,
    mut renderer: ResMut<Renderer>,
    mut waited: Local<Duration>,
) {
    if renderer.gpu_status == GpuStatus::Failed(GpuError::TooSlow) {
        *waited += time.delta();
        if *waited >= RETRY_WAIT * (1 << renderer.retries.min(MOST_DOUBLINGS)) {
            (*waited, renderer.retries) = (Duration::ZERO, renderer.retries + 1);
            channel.forgive_slowness();
        }
    }
}

/// What has become of a GPU renderer that failed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GpuFailure {
    FellBack(GpuError),
    /// It was asked for by name, so nothing takes its place.
    Fatal,
}

#[derive(Resource, Default)]
pub struct Renderer {
    choice: RendererChoice,
    /// As it was at the start of this frame.
    gpu_status: GpuStatus,
    support: ShaderSupport,
    is_hardware: bool,
    /// How often the adapter has been tried again after it was too slow.
    retries: u32,
    device: Option<wgpu::Device>,
    route: Route,
    slot: PainterSlot,
    throttle: CpuThrottle,
    meter: BusyMeter,
    governor: Governor,
    /// The time between frames that the host would like, if it lets the governor lengthen that.
    wanted_period: Option<Duration>,
    has_density: bool,
    meshed: Option<PictureKey>,
}

impl Renderer {
    pub fn new(choice: RendererChoice) -> Self {
        Self { choice, ..default() }
    }

    pub fn choice(&self) -> RendererChoice {
        self.choice
    }

    pub fn uses_gpu(&self) -> bool {
        self.choice == RendererChoice::Gpu || self.gpu_status == GpuStatus::InUse
    }

    /// Which renderer draws, and why if that is not the one wanted.
    pub fn describe(&self) -> String {
        match &self.gpu_status {
            _ if self.uses_gpu() && self.support == ShaderSupport::Compute => "GPU".into(),
            _ if self.uses_gpu() => "GPU and CPU, with no compute shaders".into(),
            GpuStatus::Checking => "CPU, while the GPU is tested".into(),
            GpuStatus::Failed(error) => format!("CPU, not the GPU: {error}"),
            GpuStatus::Unused | GpuStatus::InUse => "CPU".into(),
        }
    }

    /// Whether the full picture is showing, and no more frames are needed to go on with anything.
    pub fn is_finished(&self) -> bool {
        let is_drawn = self.slot.painter.as_ref().is_none_or(|painter| painter.is_finished());
        is_drawn && self.gpu_status != GpuStatus::Checking
    }

    pub fn progress(&self) -> Progress {
        self.slot.painter.as_ref().map(|painter| painter.progress()).unwrap_or_default()
    }

    pub fn has_timestamps(&self) -> bool {
        self.meter.has_timestamps()
    }

    /// For a host that times its own frames: the shortest period, from `wanted` up, that the adapter can afford.
    pub fn affordable_period(&mut self, wanted: Duration) -> Duration {
        self.wanted_period = Some(wanted);
        wanted.max(self.governor.shortest_period())
    }

    fn demand(&self, request: &RenderRequest) -> Option<Demand> {
        let RenderMode::Live(budget) = request.render_mode else { return None };
        let uses_adapter = self.uses_gpu() || self.route == Route::Adapter;
        Some(Demand {
            budget,
            period: self.wanted_period.unwrap_or(request.frame_period),
            short_side: request.lens.short_side(),
            logical_short_side: request.lens.short_side() / request.pixel_ratio,
            // The CPU renderer chooses its resolution by its own time.
            may_drop_samples: uses_adapter,
            may_drop_pixels: uses_adapter && self.choice != RendererChoice::Gpu,
            // A software driver's cores are the user's, and another app's frames are its own affair.
            may_saturate: budget.may_saturate && self.is_hardware && self.wanted_period.is_some(),
            is_at_rest: request.is_at_rest
                || request.list.density.as_ref().is_some_and(|layer| layer.figure.stands_still()),
        })
    }

    /// Reads what the render world has reported. Gives each failure of the GPU renderer once.
    pub fn follow_adapter(
        &mut self,
        channel: &GpuChannel,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<GpuFailure> {
        let reports = channel.take_reports();
        stats.encoding = reports.encoding;
        stats.samples += reports.samples;
        stats.uploaded_bytes += reports.uploaded_bytes;
        let demand = self.demand(request);
        // Any other host's cameras show more than the show.
        let owns_cameras = self.wanted_period.is_some();
        channel.set_times_cameras(demand.is_some() && (owns_cameras || self.uses_gpu()));
        for span in reports.spans {
            let busy = self.meter.busy_time(span);
            let cost = self.meter.add(span, owns_cameras || span.kind != SpanKind::Cameras);
            let frame = cost.zip(demand.as_ref());
            frame.into_iter().for_each(|(cost, demand)| self.governor.record(cost, demand));
            if let Some(painter) = &mut self.slot.painter {
                frame
                    .into_iter()
                    .for_each(|(cost, demand)| painter.record_frame(cost, &self.governor.granted(*demand)));
                if let (SpanKind::Samples(count), Some(busy)) = (span.kind, busy) {
                    painter.record_samples(count, busy);
                }
            }
        }
        if HAS_THREADS
            && self.choice == RendererChoice::Auto
            && self.uses_gpu()
            && self.governor.is_too_slow()
        {
            channel.set_status(GpuStatus::Failed(GpuError::TooSlow));
        }

        let status = channel.status();
        let used_gpu = self.uses_gpu();
        let is_news = std::mem::replace(&mut self.gpu_status, status.clone()) != status;
        if self.uses_gpu() != used_gpu {
            self.governor = Governor::default();
        }
        match status {
            GpuStatus::Failed(_) if is_news && self.uses_gpu() => Some(GpuFailure::Fatal),
            // The viewer has been told once.
            GpuStatus::Failed(GpuError::TooSlow) if self.retries > 0 => None,
            GpuStatus::Failed(error) if is_news => Some(GpuFailure::FellBack(error)),
            _ => None,
        }
    }

    /// The mesh layer's triangles, if they have to change.
    pub(super) fn mesh(&mut self, request: &RenderRequest) -> Option<Mesh> {
        let key = request.mesh_key();
        if std::mem::replace(&mut self.meshed, key) == key {
            return None;
        }
        let mut builder = MeshBuilder::default();
        if let Some(layer) = &request.list.mesh {
            (layer.drawing)(&mut Pen::new(request.lens, request.palette, &mut builder));
        }
        Some(builder.into_mesh())
    }

    pub(super) fn density(
        &mut self,
        request: &RenderRequest,
        channel: &GpuChannel,
        stats: &mut RenderStats,
    ) -> DensityUpdate {
        let had_density = std::mem::replace(&mut self.has_density, request.list.density.is_some());
        let Some(DensityLayer { key, figure, .. }) = &request.list.density else {
            self.slot = default();
            return DensityUpdate::painted(had_density.then(DensityTextures::blank));
        };
        let route = Route::choose(figure.needs(), self.uses_gpu().then_some(self.support));
        if std::mem::replace(&mut self.route, route) != route {
            self.slot = default();
        }
        let mut order = PaintOrder {
            request,
            key: request.key(*key, figure.count()),
            route,
            live: self
                .demand(request)
                .map(|demand| (self.governor.granted(demand), self.governor.step(&demand))),
            device: self.device.as_ref(),
            support: self.support,
            stats,
            channel,
            throttle: &mut self.throttle,
        };
        let update = figure.clone().paint(&mut self.slot, &mut order);
        if !std::mem::take(&mut self.slot.was_used) {
            self.slot = default();
        }
        update
    }
}
