//! The same app with no window, on a clock that moves only when told to.

pub mod headless;
mod readback;
pub mod replay;
pub mod transparency;

use std::time::Duration;

use bevy::{
    asset::RenderAssetUsages,
    camera::RenderTarget,
    log::LogPlugin,
    platform::time::Instant,
    prelude::*,
    render::{
        RenderApp,
        render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages},
    },
    tasks::block_on,
    time::TimeUpdateStrategy,
    window::ExitCondition,
};
use fiddlehead_draw::{GpuChannel, RenderMode, Renderer, View};
use fiddlehead_formats::{Picture, RendererChoice};
use fiddlehead_platform::background::pause;
use fiddlehead_show::{
    FrameTime, Moment, MomentSource, Playback, StageCamera, StartConfig,
    playback::{restoring::WarmingUp, tour},
};

use crate::{
    HostError, RenderErrors,
    engine::{self, adapter::Adapter},
};

/// How long the shaders may take to load and compile.
const COMPILE_TIMEOUT: Duration = Duration::from_secs(60);

pub struct Offscreen {
    pub app: App,
    target: Handle<Image>,
    size: UVec2,
}

impl Offscreen {
    /// Starts the show and draws its first frame. `extend` may add to the app before that.
    pub fn start(
        scenes: impl Plugin,
        start_config: StartConfig,
        size: UVec2,
        extend: impl FnOnce(&mut App, &Adapter),
    ) -> Result<Self, HostError> {
        block_on(Self::start_async(scenes, start_config, size, extend))
    }

    /// The same where nothing may block.
    async fn start_async(
        scenes: impl Plugin,
        start_config: StartConfig,
        size: UVec2,
        extend: impl FnOnce(&mut App, &Adapter),
    ) -> Result<Self, HostError> {
        let adapter = Adapter::for_files()?;
        adapter.check_size(size)?;
        let mut plugins = engine::offscreen_plugins(&adapter).set(WindowPlugin {
            primary_window: None,
            exit_condition: ExitCondition::DontExit,
            ..default()
        });
        // A process has one logger, and a window may have started it.
        if bevy::log::tracing::dispatcher::has_been_set() {
            plugins = plugins.disable::<LogPlugin>();
        }
        let mut app = App::new();
        app.add_plugins(plugins)
            .insert_resource(View::new(size, start_config.viewpoint))
            .insert_resource(StartConfig { is_paused: false, ..start_config })
            .insert_resource(RenderMode::Exact)
            // Files are then the same everywhere.
            .insert_resource(Renderer::new(RendererChoice::Cpu))
            .insert_resource(FrameTime { cap: Duration::MAX, ..default() })
            .add_plugins((fiddlehead_show::plugin, scenes));
        extend(&mut app, &adapter);
        engine::use_single_threaded_executors(&mut app);
        engine::finish(&mut app).await;

        let extent = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
        let mut image = Image::new_uninit(
            extent,
            TextureDimension::D2,
            TextureFormat::Rgba8UnormSrgb,
            RenderAssetUsages::default(),
        );
        image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let target = app.world_mut().resource_mut::<Assets<Image>>().add(image);
        app.world_mut().spawn((StageCamera, RenderTarget::from(target.clone())));

        let mut offscreen = Self { app, target, size };
        offscreen.warm_up().await?;
        // Each figure of a transition may need shaders of its own.
        while !offscreen.app.world().resource::<Playback>().to_restore.is_empty() {
            offscreen.step(Duration::ZERO)?;
            offscreen.warm_up().await?;
        }
        Ok(offscreen)
    }

    /// Draws until a frame has needed no pipeline that was not there before it.
    async fn warm_up(&mut self) -> Result<(), HostError> {
        let started = Instant::now();
        let mut ready_before = 0;
        self.app.insert_resource(WarmingUp);
        while started.elapsed() < COMPILE_TIMEOUT {
            self.step(Duration::ZERO)?;
            let ready = engine::ready_pipelines(&self.app);
            if ready > 0 && ready == ready_before {
                self.app.world_mut().remove_resource::<WarmingUp>();
                return Ok(());
            }
            ready_before = ready;
            pause().await;
        }
        Err(HostError::Graphics("its shaders did not compile".into()))
    }

    /// Moves the clock on and draws one frame.
    pub fn step(&mut self, by: Duration) -> Result<(), HostError> {
        self.app.insert_resource(TimeUpdateStrategy::ManualDuration(by));
        self.app.update();
        let gpu = self.app.world().resource::<GpuChannel>();
        let renderer = self.app.world().resource::<Renderer>();
        // The show itself would notice only in its next frame, and this one may be the picture.
        let has_failed = renderer.choice() == RendererChoice::Gpu && gpu.error().is_some();
        if has_failed || self.app.should_exit().is_some_and(|exit| exit.is_error()) {
            return Err(RenderErrors::of(&self.app).cause());
        }
        Ok(())
    }

    /// Moves the clock on by any amount, stopping at each of the tour's changes on the way.
    pub fn seek(&mut self, mut by: Duration) -> Result<(), HostError> {
        while !by.is_zero() {
            let to_change = self.app.world_mut().run_system_cached(tour::time_to_change).ok().flatten();
            let step = to_change.map_or(by, |wait| by.min(wait.max(Duration::from_millis(1))));
            self.step(step)?;
            by -= step;
        }
        Ok(())
    }

    pub fn moment(&mut self) -> Option<Moment> {
        self.app.world_mut().run_system_cached(|source: MomentSource| source.moment()).ok()?
    }

    /// Waits until the adapter has done all that it was given.
    #[cfg(not(target_family = "wasm"))]
    pub fn wait(&self) -> Result<(), HostError> {
        engine::wait_for_adapter(self.app.world())
    }

    /// The last frame that was drawn.
    pub fn capture(&self) -> Result<Picture, HostError> {
        block_on(self.read_back(without_alpha))
    }

    /// The last frame with no ground. The app must have [`transparency::plugin`].
    pub fn capture_figure(&self) -> Result<Picture<4>, HostError> {
        let remover = transparency::GroundRemover::of(self.app.world());
        block_on(self.read_back(|pixel| remover.remove_from(pixel)))
    }

    async fn read_back<const CHANNELS: usize>(
        &self,
        convert: impl Fn([u8; 4]) -> [u8; CHANNELS],
    ) -> Result<Picture<CHANNELS>, HostError> {
        readback::read_image(self.app.sub_app(RenderApp).world(), &self.target, self.size, convert).await
    }
}

fn without_alpha([red, green, blue, _]: [u8; 4]) -> [u8; 3] {
    [red, green, blue]
}
