//! Hands the display list to the CPU or the GPU renderer, and falls back from one to the other.

use bevy::{prelude::*, render::renderer::RenderAdapterInfo};

use super::{
    cpu::CpuRenderer,
    gpu::{
        GpuRenderer,
        job::Job,
        link::{GpuError, GpuLink, GpuStatus},
    },
    marks::{mesh::MeshBuilder, pen::Pen},
    request::{PictureKey, RenderRequest, RenderStats},
    textures::DensityTextures,
};
use crate::formats::preferences::RendererChoice;

pub fn plugin(app: &mut App) {
    app.init_resource::<Renderer>().add_systems(Startup, start_gpu);
}

/// `auto` draws on the CPU until the adapter has passed its test, so the first picture is never
/// late and never wrong.
fn start_gpu(renderer: Res<Renderer>, adapter: Option<Res<RenderAdapterInfo>>, link: Res<GpuLink>) {
    let is_hardware = adapter.is_some_and(|adapter| adapter.device_type != wgpu::DeviceType::Cpu);
    link.set_status(match renderer.choice {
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

    /// Reads what the render world has reported. Gives each failure once.
    pub fn follow_gpu(
        &mut self,
        link: &GpuLink,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<GpuFailure> {
        let (reports, encoding) = link.take_reports();
        stats.encoding = encoding;
        reports.into_iter().for_each(|report| self.gpu.record_report(report, request, stats));
        if self.choice == RendererChoice::Auto && self.gpu.is_too_slow() {
            link.set_status(GpuStatus::Failed(GpuError::TooSlow));
        }

        let status = link.status();
        let used_gpu = self.uses_gpu();
        let is_news = std::mem::replace(&mut self.gpu_status, status.clone()) != status;
        if self.uses_gpu() != used_gpu {
            self.forget();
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
                let jobs = self.gpu.render(layer, request, stats);
                DensityUpdate { textures: jobs.iter().find_map(Job::textures), jobs }
            }
            Some(layer) => {
                DensityUpdate { textures: self.cpu.render(layer, request, stats), jobs: Vec::new() }
            }
        }
    }
}
