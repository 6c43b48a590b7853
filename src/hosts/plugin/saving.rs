//! Saves the current picture for the user, as a picture or as a recipe.

use std::path::PathBuf;

use bevy::prelude::*;

use crate::{
    draw::{
        camera::view::{DEFAULT_SIZE, clamp_size},
        renderer::Renderer,
    },
    formats::{png, preferences::RendererChoice},
    hosts::{error::HostError, offscreen::replay},
    platform::{background::HAS_THREADS, files},
    show::{
        action::{SaveFormat, ShowAction},
        jobs::SavingJobs,
        moment::Moment,
        notices::Notices,
        present::{moment_source::MomentSource, pictures::RecordedFrame},
        systems::ShowSystems,
    },
};

/// Each picture being saved runs a whole app of its own.
const MAX_AT_ONCE: usize = 2;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, save.after(ShowSystems::Render));
}

fn save(
    mut actions: MessageReader<ShowAction>,
    source: MomentSource,
    renderer: Res<Renderer>,
    mut jobs: ResMut<SavingJobs>,
    mut notices: ResMut<Notices>,
) {
    for action in actions.read() {
        let &ShowAction::Save(format) = action else { continue };
        let Some(moment) = source.moment() else { continue };
        if jobs.count() >= MAX_AT_ONCE {
            notices.info("Still saving the last pictures");
            continue;
        }
        notices.info("Saving…");
        let frames = source.frames();
        // The CPU's picture is the same everywhere, but with one thread it would stop the show for seconds.
        let renderer =
            if !HAS_THREADS && renderer.uses_gpu() { RendererChoice::Gpu } else { RendererChoice::Cpu };
        jobs.start(async move || match write(moment, frames, format, renderer).await {
            Ok(path) => Ok(format!("Saved {}", path.display())),
            Err(error) => Err(error.to_string()),
        });
    }
}

async fn write(
    mut moment: Moment,
    frames: Vec<RecordedFrame>,
    format: SaveFormat,
    renderer: RendererChoice,
) -> Result<PathBuf, HostError> {
    let size = clamp_size(moment.size.unwrap_or(DEFAULT_SIZE));
    moment.size = Some(size);
    let ending = if format == SaveFormat::Picture { "png" } else { "toml" };
    let path =
        files::place_for(&format!("fiddlehead-{}-{}.{ending}", moment.config.scene.id.0, moment.config.seed));
    let failure = |source| HostError::Write { path: path.clone(), source };
    let mut bytes = Vec::new();
    match format {
        SaveFormat::Picture => {
            let picture = replay::render(frames, size, renderer).await?;
            png::write(&mut bytes, &picture, &moment.recipe()).map_err(failure)?;
        }
        SaveFormat::Recipe => bytes = moment.recipe().into(),
    }
    files::save_for_user(&path, &bytes).map_err(failure)
}
