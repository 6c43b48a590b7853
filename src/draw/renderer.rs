//! Hands the display list to the CPU or the GPU renderer, and falls back from one to the other.

use std::time::Duration;

use bevy::{prelude::*, render::renderer::RenderAdapterInfo};

use super::{
    cpu::CpuRenderer,
    gpu::{
        GpuRenderer,
        channel::{GpuChannel, GpuError, GpuStatus},
        job::Job,
    },
    load::{
        governor::{Demand, Governor},
        meter::{BusyMeter, SpanKind},
    },
    marks::{mesh::MeshBuilder, pen::Pen},
    quality::RenderMode,
    request::{PictureKey, RenderRequest, RenderStats},
    textures::DensityTextures,
};
use crate::formats::preferences::RendererChoice;

pub fn plugin(app: &mut App) {
    app.init_resource::<Renderer>().add_systems(Startup, start_gpu);
}

/// `auto` draws on the CPU until the adapter has passed its test, so the first picture is never
/// late and never wrong.
fn start_gpu(renderer: Res<Renderer>, adapter: Option<Res<RenderAdapterInfo>>, channel: Res<GpuChannel>) {
    let is_hardware = adapter.is_some_and(|adapter| adapter.device_type != wgpu::DeviceType::Cpu);
    channel.set_status(match renderer.choice {
        RendererChoice::Gpu => GpuStatus::InUse,
        RendererChoice::Auto if is_hardware => GpuStatus::Checking,
        RendererChoice::Auto | RendererChoice::Cpu => GpuStatus::Unused,
    });
}

/// What has become of a GPU renderer that failed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GpuFailure {
    FellBack(GpuError),
    /// It was asked for by name, so nothing takes its place.
    Fatal,
}

/// What has to change in the density layer.
#[derive(Default)]
pub(super) struct DensityUpdate {
    pub textures: Option<DensityTextures>,
    pub jobs: Vec<Job>,
}

#[derive(Resource, Default)]
pub struct Renderer {
    choice: RendererChoice,
    /// As it was at the start of this frame.
    gpu_status: GpuStatus,
    cpu: CpuRenderer,
    gpu: GpuRenderer,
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
            _ if self.uses_gpu() => "GPU".into(),
            GpuStatus::Checking => "CPU, while the GPU is tested".into(),
            GpuStatus::Failed(error) => format!("CPU, not the GPU: {error}"),
            GpuStatus::Unused | GpuStatus::InUse => "CPU".into(),
        }
    }

    /// Whether the full picture is showing, and no more frames are needed to go on with anything.
    pub fn is_finished(&self) -> bool {
        let is_drawn = if self.uses_gpu() { self.gpu.is_finished() } else { self.cpu.is_finished() };
        (is_drawn || !self.has_density) && self.gpu_status != GpuStatus::Checking
    }

    /// For a host that times its own frames: the shortest period, from `wanted` up, that the adapter can afford.
    pub fn affordable_period(&mut self, wanted: Duration) -> Duration {
        self.wanted_period = Some(wanted);
        wanted.max(self.governor.shortest_period())
    }

    fn demand(&self, request: &RenderRequest) -> Option<Demand> {
        let RenderMode::Live(budget) = request.render_mode else { return None };
        Some(Demand {
            budget,
            period: self.wanted_period.unwrap_or(request.frame_period),
            short_side: request.lens.short_side(),
            logical_short_side: request.lens.short_side() / request.pixel_ratio,
            // The CPU renderer chooses its resolution by its own time.
            may_drop_samples: self.uses_gpu(),
            may_drop_pixels: self.uses_gpu() && self.choice != RendererChoice::Gpu,
            is_at_rest: request.is_at_rest,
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
            if let (Some(cost), Some(demand)) =
                (self.meter.add(span, owns_cameras || span.kind == SpanKind::Job), &demand)
            {
                self.governor.record(cost, demand);
            }
        }
        if self.choice == RendererChoice::Auto && self.uses_gpu() && self.governor.is_too_slow() {
            channel.set_status(GpuStatus::Failed(GpuError::TooSlow));
        }

        let status = channel.status();
        let used_gpu = self.uses_gpu();
        let is_news = std::mem::replace(&mut self.gpu_status, status.clone()) != status;
        if self.uses_gpu() != used_gpu {
            self.forget();
            self.governor = Governor::default();
        }
        match status {
            GpuStatus::Failed(_) if is_news && self.uses_gpu() => Some(GpuFailure::Fatal),
            GpuStatus::Failed(error) if is_news => Some(GpuFailure::FellBack(error)),
            _ => None,
        }
    }

    fn forget(&mut self) {
        self.cpu.forget();
        self.gpu.forget();
    }

    /// The mesh layer's triangles, if they have to change.
    pub(super) fn mesh(&mut self, request: &RenderRequest) -> Option<Mesh> {
        let key = request.mesh_key();
        if std::mem::replace(&mut self.meshed, key) == key {
            return None;
        }
        let mut builder = MeshBuilder::new();
        if let Some(layer) = &request.list.mesh {
            (layer.drawing)(&mut Pen::new(request.lens, request.palette, &mut builder));
        }
        Some(builder.into_mesh())
    }

    pub(super) fn density(&mut self, request: &RenderRequest, stats: &mut RenderStats) -> DensityUpdate {
        let had_density = std::mem::replace(&mut self.has_density, request.list.density.is_some());
        match &request.list.density {
            None => {
                self.forget();
                DensityUpdate { textures: had_density.then(DensityTextures::blank), jobs: Vec::new() }
            }
            Some(layer) if self.uses_gpu() => {
                let step = self.demand(request).map(|demand| self.governor.step(&demand));
                let jobs = self.gpu.render(layer, request, step, stats);
                DensityUpdate { textures: jobs.iter().find_map(Job::textures), jobs }
            }
            Some(layer) => {
                DensityUpdate { textures: self.cpu.render(layer, request, stats), jobs: Vec::new() }
            }
        }
    }
}
