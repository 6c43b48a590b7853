//! Files in a live window: opens those dropped on it, and reloads those that are saved again.

use std::{
    path::{Path, PathBuf},
    sync::{
        Mutex,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::{Duration, SystemTime},
};

use bevy::prelude::*;

use crate::{
    hosts::{
        live::frames::Waker,
        target::{self, FileContents, OpenError},
    },
    show::{
        action::ShowAction,
        notices::Notices,
        playback::{actions::PlaylistReloaded, state::Playback},
        rng::ShowRng,
        scene::registry::SceneRegistry,
        systems::ShowSystems,
    },
};

/// How often files are looked at. One that has changed is read when it has been still this long.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ReadCause {
    Dropped,
    Saved,
}

type ReadFile = (ReadCause, Result<FileContents, OpenError>);

#[derive(Resource)]
struct FileReader {
    drops: Sender<PathBuf>,
    read_files: Mutex<Receiver<ReadFile>>,
}

/// Reading and watching happen on a thread of their own, so that an idle show can stay asleep.
pub fn watch(app: &mut App, files: Vec<PathBuf>) {
    let registry = app.world().resource::<SceneRegistry>().clone();
    let waker = Waker::of(app.world());
    let (drops, dropped) = mpsc::channel();
    let (sender, read_files) = mpsc::channel();
    let mut watched: Vec<_> = files.into_iter().map(WatchedFile::new).collect();
    thread::spawn(move || {
        let read = |cause, path: &Path| {
            let contents = target::open(path, &registry);
            let is_readable = contents.is_ok();
            _ = sender.send((cause, contents));
            waker.wake();
            is_readable
        };
        loop {
            match dropped.recv_timeout(if watched.is_empty() { Duration::MAX } else { POLL_INTERVAL }) {
                Ok(path) => {
                    let file = WatchedFile::new(path);
                    if read(ReadCause::Dropped, &file.path) {
                        watched.retain(|other| other.is_palette() != file.is_palette());
                        watched.push(file);
                    }
                }
                Err(RecvTimeoutError::Timeout) => watched
                    .iter_mut()
                    .filter_map(WatchedFile::saved)
                    .for_each(|path| _ = read(ReadCause::Saved, path)),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    });
    app.insert_resource(FileReader { drops, read_files: Mutex::new(read_files) })
        .add_systems(PreUpdate, apply_read_files.in_set(ShowSystems::Tick));
}

type FileVersion = Option<(SystemTime, u64)>;

struct WatchedFile {
    path: PathBuf,
    when_read: FileVersion,
    when_seen: FileVersion,
}

fn file_version(path: &Path) -> FileVersion {
    path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

impl WatchedFile {
    fn new(path: PathBuf) -> Self {
        Self { when_read: file_version(&path), when_seen: file_version(&path), path }
    }

    fn is_palette(&self) -> bool {
        self.path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("map"))
    }

    /// Editors truncate or remove a file as they save it, so wait until it is there and still.
    fn saved(&mut self) -> Option<&Path> {
        let now = file_version(&self.path);
        let is_still = std::mem::replace(&mut self.when_seen, now) == now && now.is_some();
        (is_still && std::mem::replace(&mut self.when_read, now) != now).then_some(&self.path)
    }
}

fn apply_read_files(
    mut commands: Commands,
    reader: Res<FileReader>,
    registry: Res<SceneRegistry>,
    playback: Res<Playback>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut rng: ResMut<ShowRng>,
    mut notices: ResMut<Notices>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            _ = reader.drops.send(path_buf.clone());
        }
    }
    for (cause, contents) in reader.read_files.lock().iter().flat_map(|read_files| read_files.try_iter()) {
        if cause == ReadCause::Saved {
            notices.clear();
        }
        match (cause, contents) {
            (_, Err(error)) => notices.warn(error),
            (_, Ok(FileContents::Palette(palette))) => {
                _ = commands.write_message(ShowAction::PinPalette(Some(palette)))
            }
            (ReadCause::Saved, Ok(FileContents::Entries(items))) => {
                _ = commands.write_message(PlaylistReloaded(items))
            }
            (_, Ok(FileContents::Entries(items)))
                if items.iter().all(|item| item.parse_error().is_some()) =>
            {
                items
                    .first()
                    .and_then(target::item_error)
                    .into_iter()
                    .for_each(|item_error| notices.warn(item_error));
            }
            (_, Ok(contents)) => {
                let is_recipe = matches!(contents, FileContents::Recipe(_));
                let mut start_config = contents.start_config(&registry, rng.next_seed());
                start_config.playlist.palette = playback.playlist.palette.clone().filter(|_| !is_recipe);
                commands.insert_resource(start_config);
            }
        }
    }
}
