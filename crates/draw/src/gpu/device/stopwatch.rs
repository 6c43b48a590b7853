//! Times work on the adapter, by its timestamps where they can be believed and otherwise by the clock.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use bevy::{platform::time::Instant, prelude::*};
use fiddlehead_platform::background::HAS_THREADS;
use wgpu::BufferUsages;

use super::poller::Poller;
use crate::{GpuChannel, OwnedBuffer, Span, SpanKind, gpu::errors::mapped_bytes};

/// A report has two timestamps, and then a count of samples.
const COUNT_OFFSET: u64 = 16;
const REPORT_BYTES: u64 = 24;

pub struct Stopwatch {
    device: wgpu::Device,
    channel: GpuChannel,
    queue: wgpu::Queue,
    /// Under WebGL2, mapping a buffer stalls the frame.
    may_map: bool,
    /// With the buffer that they resolve into.
    timestamps: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    /// Zero on a software driver, whose timestamps miss most of its work.
    nanoseconds_per_tick: f64,
    /// Whether the last report had timestamps that could be believed.
    has_measured: Arc<AtomicBool>,
    poller: Poller,
}

impl Stopwatch {
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        adapter: &wgpu::AdapterInfo,
        channel: GpuChannel,
    ) -> Self {
        let timestamps = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
            let resolved = wgpu::BufferDescriptor {
                label: Some("timestamps"),
                size: COUNT_OFFSET,
                usage,
                mapped_at_creation: false,
            };
            (device.create_query_set(&queries), device.create_buffer(&resolved))
        });
        Self {
            device: device.clone(),
            queue: queue.clone(),
            may_map: adapter.backend != wgpu::Backend::Gl,
            channel,
            timestamps,
            nanoseconds_per_tick: if adapter.device_type == wgpu::DeviceType::Cpu {
                0.0
            } else {
                queue.get_timestamp_period().into()
            },
            has_measured: default(),
            poller: Poller::new(device.clone(), queue.clone(), adapter.backend),
        }
    }

    /// Call it before a frame's work. Without it, a browser's delay in answering would count as the adapter's time.
    pub fn send_echo(&mut self, frame: u64) {
        if !HAS_THREADS && !self.has_measured.load(Ordering::Relaxed) {
            let mut commands = self.device.create_command_encoder(&default());
            self.start(&mut commands);
            self.stop(&mut commands, frame, SpanKind::Echo, None);
            self.queue.submit([commands.finish()]);
        }
    }

    /// Core WebGPU writes timestamps only at the ends of a pass.
    fn write_timestamp(&self, commands: &mut wgpu::CommandEncoder, index: u32) {
        if let Some((query_set, _)) = &self.timestamps {
            let writes = wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(index),
                end_of_pass_write_index: None,
            };
            commands.begin_compute_pass(&wgpu::ComputePassDescriptor {
                label: None,
                timestamp_writes: Some(writes),
            });
        }
    }

    pub fn start(&self, commands: &mut wgpu::CommandEncoder) {
        self.write_timestamp(commands, 0);
    }

    /// For commands that are about to be submitted. Once they are done, the span is reported, with any count of
    /// samples. No frame waits for that.
    pub fn stop(
        &mut self,
        commands: &mut wgpu::CommandEncoder,
        frame: u64,
        kind: SpanKind,
        sample_count: Option<&wgpu::Buffer>,
    ) {
        let report_span = self.reporter(frame, kind);
        if !self.may_map {
            return commands.on_submitted_work_done(move || report_span([0; 3]));
        }
        self.write_timestamp(commands, 1);
        let report = OwnedBuffer::new(
            &self.device,
            "report",
            REPORT_BYTES,
            BufferUsages::MAP_READ | BufferUsages::COPY_DST,
        );
        if let Some((queries, resolved)) = &self.timestamps {
            commands.resolve_query_set(queries, 0..2, resolved, 0);
            commands.copy_buffer_to_buffer(resolved, 0, &report, 0, COUNT_OFFSET);
        }
        match sample_count {
            Some(count) => commands.copy_buffer_to_buffer(count, 0, &report, COUNT_OFFSET, 4),
            // A buffer that no command uses would be mapped at once.
            None => commands.clear_buffer(&report, COUNT_OFFSET, None),
        }

        commands.map_buffer_on_submit(&report.clone(), wgpu::MapMode::Read, .., move |outcome| {
            if let Some(bytes) = mapped_bytes(&report, outcome) {
                report_span(bytemuck::pod_read_unaligned(&bytes));
            }
        });
    }

    /// What to call with the numbers of a report as soon as its work is done.
    fn reporter(&mut self, frame: u64, kind: SpanKind) -> impl FnOnce([u64; 3]) + Send + use<> {
        let polling = (!self.has_measured.load(Ordering::Relaxed)).then(|| self.poller.poll_while_held());
        let (channel, has_measured, nanoseconds_per_tick) =
            (self.channel.clone(), self.has_measured.clone(), self.nanoseconds_per_tick);
        let submitted = Instant::now();
        move |[began, ended, samples]| {
            let now = Instant::now();
            let ticked =
                Duration::from_nanos((ended.wrapping_sub(began) as f64 * nanoseconds_per_tick) as u64);
            // Metal gives zeros for an empty pass, and some drivers give ticks of two different clocks.
            let measured = Some(ticked).filter(|&ticked| !ticked.is_zero() && ticked <= now - submitted);
            has_measured.store(measured.is_some(), Ordering::Relaxed);
            channel.report(|reports| {
                reports.spans.push(Span {
                    frame,
                    kind,
                    submitted,
                    completed: polling.map(|_| now),
                    measured,
                });
                reports.samples += samples;
            });
        }
    }
}
