//! Paints a flame. In a live show that happens on other threads, and the frames show the latest picture.

use std::{ops::Range, sync::Arc, time::Duration};

use bevy::{
    math::UVec2,
    platform::time::Instant,
    tasks::{AsyncComputeTaskPool, ComputeTaskPool, Task, TaskPool, futures::check_ready},
};
use fiddlehead_maths::flame::{FlamePicture, Vectors};

use crate::{
    DensityTextures, FlameCloud, Lens, Painter, Palette, PictureEncoding, PictureKey, Progress, RenderMode,
    RenderRequest, RenderStats, Texels, parallel,
};

/// The time that a live picture spends on samples before it is shown again.
const SAMPLING_TIME: Duration = Duration::from_millis(80);
const FIRST_SAMPLES: u64 = 400_000;

struct Painting {
    /// With the count that the picture has, or will have when its task is done.
    key: PictureKey,
    pose: f64,
    picture: Arc<FlamePicture>,
}

struct Update {
    textures: DensityTextures,
    samples: u64,
    sampling: Duration,
}

#[derive(Default)]
pub struct FlamePainter {
    painting: Option<Painting>,
    /// With the time at which it began.
    task: Option<(Task<Update>, Instant)>,
    /// Where the budget is less than the usual, the threads rest until then.
    next_start: Option<Instant>,
    /// As many as the last update could have added in its time.
    affordable_samples: u64,
    is_finished: bool,
}

impl Painter for FlamePainter {
    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn progress(&self) -> Progress {
        Progress {
            samples: self.painting.as_ref().map_or(0, |painting| painting.key.count),
            moving_side: None,
        }
    }
}

impl FlamePainter {
    pub(crate) fn has_content_of(&self, key: PictureKey) -> bool {
        self.painting.as_ref().is_some_and(|painting| painting.key.content == key.content)
    }

    /// The density layer's textures, if they have to change.
    pub(crate) fn render(
        &mut self,
        cloud: &FlameCloud,
        wanted: PictureKey,
        request: &RenderRequest,
        stats: &mut RenderStats,
    ) -> Option<DensityTextures> {
        let is_live = matches!(request.render_mode, RenderMode::Live(_));
        let mut update = None;
        if let Some((task, started)) = &mut self.task {
            self.is_finished = false;
            update = Some(check_ready(task)?);
            if let RenderMode::Live(budget) = request.render_mode {
                self.next_start = Some(*started + started.elapsed().div_f64(budget.time_factor));
            }
            self.task = None;
        }
        self.is_finished = self
            .painting
            .as_ref()
            .is_some_and(|painting| (painting.key, painting.pose) == (wanted, cloud.pose));
        if !self.is_finished && (!is_live || self.next_start.is_none_or(|start| start <= Instant::now())) {
            let most = if is_live { self.affordable_samples.max(FIRST_SAMPLES) } else { u64::MAX };
            let work = self.next_work(cloud, wanted, request, most);
            if is_live {
                let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
                self.task = Some((pool.spawn(async move { work(pool) }), Instant::now()));
            } else {
                update = Some(work(ComputeTaskPool::get_or_init(TaskPool::default)));
                self.is_finished = true;
            }
        }
        let Update { textures, samples, sampling } = update?;
        if samples >= FIRST_SAMPLES {
            self.affordable_samples =
                (samples as f64 * SAMPLING_TIME.div_duration_f64(sampling).min(2.0)) as u64;
        }
        stats.samples = samples;
        stats.short_side = Some(textures.picture.size.min_element());
        Some(textures)
    }

    /// The work of adding at most so many samples, and making the picture of them all.
    fn next_work(
        &mut self,
        cloud: &FlameCloud,
        wanted: PictureKey,
        request: &RenderRequest,
        most: u64,
    ) -> impl FnOnce(&TaskPool) -> Update + use<> {
        let shot = cloud.shot(request.lens);
        self.painting.take_if(|painting| !wanted.extends(painting.key) || painting.pose != cloud.pose);
        let painting = self.painting.get_or_insert_with(|| {
            let mut flame = cloud.seen(request.lens, request.palette);
            // More cells would make each update several times as slow, for little that shows.
            if matches!(request.render_mode, RenderMode::Live(_)) {
                flame.supersample = 1;
            }
            Painting {
                key: PictureKey { count: 0, ..wanted },
                pose: cloud.pose,
                picture: Arc::new(FlamePicture::new(&flame, shot, Vectors::widest())),
            }
        });
        let samples = (wanted.count - painting.key.count).min(most);
        painting.key.count += samples;
        let (picture, count, lens) = (painting.picture.clone(), painting.key.count, request.lens);
        let widest_blur = cloud.widest_blur(count, lens);
        move |pool| {
            let started = Instant::now();
            play(&picture, count - samples..count, pool);
            let sampling = started.elapsed();
            let texels =
                Texels::Bytes(Arc::new(develop(&picture, widest_blur, shot.size, pool).into_flattened()));
            let textures = DensityTextures::finished(lens, shot.size, texels, PictureEncoding::SrgbColours);
            Update { textures, samples, sampling }
        }
    }
}

/// The whole picture at once, in sRGB.
pub fn painted(cloud: &FlameCloud, lens: Lens, palette: &Palette, pool: &TaskPool) -> Vec<[u8; 4]> {
    let shot = cloud.shot(lens);
    let picture = FlamePicture::new(&cloud.seen(lens, palette), shot, Vectors::widest());
    play(&picture, 0..cloud.count, pool);
    develop(&picture, cloud.widest_blur(cloud.count, lens), shot.size, pool)
}

fn play(picture: &FlamePicture, samples: Range<u64>, pool: &TaskPool) {
    // The last jobs are short, so that no thread waits long for another.
    let count = samples.end - samples.start;
    let ends = [count / 4, count / 16, 0].into_iter().filter(|&left| left == 0 || left > FIRST_SAMPLES);
    let jobs: Vec<_> = ends
        .flat_map(|left| (0..picture.group_count()).map(move |group| (group, samples.end - left)))
        .collect();
    parallel::map_on(pool, &jobs, 1, |&(group, count)| picture.play(group, count));
}

fn develop(picture: &FlamePicture, widest_blur: f64, size: UVec2, pool: &TaskPool) -> Vec<[u8; 4]> {
    /// The cells near a band's edge are read for both bands.
    const BAND_ROWS: u32 = 90;

    let tops = Vec::from_iter((0..size.y).step_by(BAND_ROWS as usize));
    let pixels = picture.developer(widest_blur);
    parallel::map_on(pool, &tops, 1, |&top| pixels(top..(top + BAND_ROWS).min(size.y))).concat()
}
