//! Saves the current picture to the user's pictures folder, as a picture or as a recipe.

use std::{fs, path::PathBuf, thread::JoinHandle, time::Duration};

use bevy::prelude::*;

use crate::{
    draw::camera::view::{DEFAULT_SIZE, clamp_size},
    formats::{atomic_file::AtomicFile, folders, png},
    hosts::{error::HostError, offscreen::replay},
    show::{
        action::{SaveFormat, ShowAction},
        notices::Notices,
        present::{pictures::RecordedFrame, snapshot_source::SnapshotSource},
        snapshot::Snapshot,
        systems::ShowSystems,
        time::pacing::FramePacing,
    },
};

/// Each picture being saved runs a whole app of its own.
const MAX_AT_ONCE: usize = 2;

pub fn plugin(app: &mut App) {
    app.init_resource::<Saving>().add_systems(Update, save.after(ShowSystems::Render));
}

#[derive(Resource, Default)]
struct Saving {
    jobs: Vec<JoinHandle<Result<PathBuf, HostError>>>,
}

/// Quitting waits for what is being saved.
impl Drop for Saving {
    fn drop(&mut self) {
        self.jobs.drain(..).for_each(|job| _ = job.join());
    }
}

fn save(
    mut actions: MessageReader<ShowAction>,
    source: SnapshotSource,
    mut saving: ResMut<Saving>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<FramePacing>,
) {
    const POLL_INTERVAL: Duration = Duration::from_millis(300);

    for action in actions.read() {
        let &ShowAction::Save(format) = action else { continue };
        let Some(snapshot) = source.snapshot() else { continue };
        if saving.jobs.len() >= MAX_AT_ONCE {
            notices.info("Still saving the last pictures");
            continue;
        }
        notices.info("Saving…");
        let frames = source.frames();
        saving.jobs.push(std::thread::spawn(move || write(snapshot, frames, format)));
    }
    for job in saving.jobs.extract_if(.., |job| job.is_finished()) {
        match job.join() {
            Ok(Ok(path)) => notices.info(format!("Saved {}", path.display())),
            Ok(Err(error)) => notices.warn(error),
            Err(_) => notices.warn("The picture could not be saved"),
        }
    }
    if !saving.jobs.is_empty() {
        pacing.request_frame_in(POLL_INTERVAL);
    }
}

fn write(
    mut snapshot: Snapshot,
    frames: Vec<RecordedFrame>,
    format: SaveFormat,
) -> Result<PathBuf, HostError> {
    let size = clamp_size(snapshot.size.unwrap_or(DEFAULT_SIZE));
    snapshot.size = Some(size);
    let folder = folders::pictures().unwrap_or_default();
    let ending = if format == SaveFormat::Picture { "png" } else { "toml" };
    let path =
        folder.join(format!("fiddlehead-{}-{}.{ending}", snapshot.config.scene.id.0, snapshot.config.seed));
    let picture = (format == SaveFormat::Picture).then(|| replay::render(frames, size)).transpose()?;
    let written = fs::create_dir_all(&folder).and_then(|()| {
        let mut output = AtomicFile::create(&path)?;
        output.fill(|out| match &picture {
            Some(picture) => png::write(out, picture, &snapshot.recipe()),
            None => out.write_all(snapshot.recipe().as_bytes()),
        })?;
        output.commit_under_free_name()
    });
    written.map_err(|source| HostError::Write { path, source })
}
