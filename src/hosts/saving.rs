//! Saves the present moment to the user's pictures folder, as a picture or as a recipe.

use std::{fs, path::PathBuf, thread::JoinHandle, time::Duration};

use bevy::prelude::*;

use super::{HostError, export};
use crate::{
    draw::view::SIDE_RANGE,
    formats::{folders, output::Output, png},
    show::{
        ShowSystems,
        action::{Action, Keepsake},
        moment::{Moment, Now},
        notice::Notices,
        pacing::Pacing,
    },
};

/// Each picture being saved runs a whole app of its own.
const MOST_AT_ONCE: usize = 2;

pub fn plugin(app: &mut App) {
    app.init_resource::<Saving>().add_systems(Update, save.after(ShowSystems::Present));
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
    mut actions: MessageReader<Action>,
    now: Now,
    mut saving: ResMut<Saving>,
    mut notices: ResMut<Notices>,
    mut pacing: ResMut<Pacing>,
) {
    for action in actions.read() {
        let &Action::Save(keepsake) = action else { continue };
        let Some(moment) = now.moment() else { continue };
        if saving.jobs.len() >= MOST_AT_ONCE {
            notices.tell("Still saving the last pictures");
            continue;
        }
        notices.tell("Saving…");
        saving.jobs.push(std::thread::spawn(move || write(moment, keepsake)));
    }
    for job in saving.jobs.extract_if(.., |job| job.is_finished()) {
        match job.join() {
            Ok(Ok(path)) => notices.tell(format!("Saved {}", path.display())),
            Ok(Err(error)) => notices.warn(error),
            Err(_) => notices.warn("The picture could not be saved"),
        }
    }
    if !saving.jobs.is_empty() {
        pacing.wake_in(Duration::from_millis(300));
    }
}

/// A picture is rendered afresh from its recipe, so that it has no caption and is in full detail.
fn write(mut moment: Moment, keepsake: Keepsake) -> Result<PathBuf, HostError> {
    moment.size = moment
        .size
        .map(|size| size.clamp(UVec2::splat(*SIDE_RANGE.start()), UVec2::splat(*SIDE_RANGE.end())));
    let folder = folders::pictures().unwrap_or_default();
    let ending = if keepsake == Keepsake::Picture { "png" } else { "toml" };
    let path = folder.join(format!("fiddlehead-{}-{}.{ending}", moment.cue.scene.id.0, moment.cue.seed));
    let picture = (keepsake == Keepsake::Picture).then(|| export::still(&moment)).transpose()?;
    let written = fs::create_dir_all(&folder).and_then(|()| {
        let mut output = Output::create(&path)?;
        output.fill(|out| match &picture {
            Some(picture) => png::write(out, picture, &moment.recipe()),
            None => out.write_all(moment.recipe().as_bytes()),
        })?;
        output.commit_beside_any_other()
    });
    written.map_err(|source| HostError::Write { path, source })
}
