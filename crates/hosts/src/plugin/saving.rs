//! Saves the current picture for the user, as a picture or as a recipe.

use std::path::PathBuf;

use bevy::prelude::*;
use fiddlehead_draw::{DEFAULT_SIZE, FlameCloud, Renderer, clamp_size};
use fiddlehead_formats::{RendererChoice, png};
use fiddlehead_platform::{background::HAS_THREADS, files};
use fiddlehead_show::{
    Moment, MomentSource, Notices, RecordedFrame, SaveFormat, SavingJobs, ShowAction, ShowSystems,
};

use crate::{HostError, offscreen::replay};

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
            Ok((path, None)) => Ok(format!("Saved {}", path.display())),
            Ok((path, Some(note))) => Ok(format!("Saved {}, but {note}", path.display())),
            Err(error) => Err(error.to_string()),
        });
    }
}

/// Also returns a note on where the file falls short.
async fn write(
    mut moment: Moment,
    frames: Vec<RecordedFrame>,
    format: SaveFormat,
    renderer: RendererChoice,
) -> Result<(PathBuf, Option<String>), HostError> {
    let size = clamp_size(moment.size.unwrap_or(DEFAULT_SIZE));
    moment.size = Some(size);
    let ending = match format {
        SaveFormat::Recipe => "toml",
        SaveFormat::Flame => "flam3",
        _ => "png",
    };
    let path =
        files::place_for(&format!("fiddlehead-{}-{}.{ending}", moment.config.scene.id.0, moment.config.seed));
    let failure = |source| HostError::Write { path: path.clone(), source };
    let mut bytes = Vec::new();
    let mut note = None;
    match format {
        SaveFormat::Recipe => bytes = moment.recipe().into(),
        SaveFormat::Flame => {
            let written = frames.last().and_then(|frame| {
                let cloud = frame.display_list.figure::<FlameCloud>()?;
                Some(
                    cloud.written_as_it_came(|size| frame.view.for_file(size).lens(), &moment.config.palette),
                )
            });
            let written =
                written.ok_or_else(|| HostError::Unsupported("there is no flame to save".into()))?;
            note = written.note();
            bytes = written.text.into();
        }
        _ => {
            let picture = replay::render(frames, size, renderer).await?;
            png::write(&mut bytes, &picture, &moment.recipe()).map_err(failure)?;
        }
    }
    files::save_for_user(&path, &bytes).map(|path| (path, note)).map_err(failure)
}
