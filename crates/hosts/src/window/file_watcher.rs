//! Opens what is dropped or pasted on a live window, and reloads files that are saved again.

use std::{
    path::{Path, PathBuf},
    sync::{
        Mutex,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::Duration,
};

use bevy::prelude::*;
use fiddlehead_formats::palette::split_entry;
use fiddlehead_platform::storage::Stamp;
use fiddlehead_show::{
    Opened, SceneRegistry, Seed, ShowAction, ShowRng, ShowSystems,
    open::{self, opened::Opening, palette},
};
use fiddlehead_ui::Clipboard;

use crate::live::{
    frames::Waker,
    opened::{self, ReadCause, ReadOutcome},
};

/// How often files are looked at. One that has changed is read when it has been still this long.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

enum ReadRequest {
    File(PathBuf),
    Text(String, Seed),
}

#[derive(Resource)]
struct FileReader {
    requests: Sender<ReadRequest>,
    read_files: Mutex<Receiver<ReadOutcome>>,
}

/// Reading and watching happen on a thread of their own, so that an idle show can stay asleep.
pub fn watch(app: &mut App, files: Vec<PathBuf>) {
    let registry = app.world().resource::<SceneRegistry>().clone();
    let waker = Waker::of(app.world());
    let (requests, requested) = mpsc::channel();
    let (sender, read_files) = mpsc::channel();
    let watched_file =
        |path: PathBuf| WatchedFile { is_palette: palette::is_palette_file(&path), ..WatchedFile::new(path) };
    let mut watched: Vec<_> = files.into_iter().map(watched_file).collect();
    thread::spawn(move || {
        // Returns whether it is a palette, if it opened.
        let send = |cause, contents: Result<Opening, _>| {
            let is_palette =
                contents.as_ref().ok().map(|opening| matches!(opening.opened, Opened::Palette(_)));
            _ = sender.send(ReadOutcome { cause, contents });
            waker.wake();
            is_palette
        };
        let read = |cause, path: &Path| send(cause, open::file(path, &registry, Seed::random()));
        loop {
            match requested.recv_timeout(if watched.is_empty() { Duration::MAX } else { POLL_INTERVAL }) {
                Ok(ReadRequest::Text(text, seed)) => {
                    let is_palette = send(ReadCause::Pasted, open::pasted(text.as_bytes(), &registry, seed));
                    watched.retain(|file| Some(file.is_palette) != is_palette);
                }
                Ok(ReadRequest::File(path)) => {
                    let file = WatchedFile::new(path);
                    if let Some(is_palette) = read(ReadCause::Dropped, &file.path) {
                        watched.retain(|other| other.is_palette != is_palette);
                        watched.push(WatchedFile { is_palette, ..file });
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
    app.init_resource::<Clipboard>()
        .insert_resource(FileReader { requests, read_files: Mutex::new(read_files) })
        .add_systems(
            PreUpdate,
            (show_read_files.in_set(ShowSystems::Tick), request_reads.after(ShowSystems::Input)),
        );
}

struct WatchedFile {
    path: PathBuf,
    is_palette: bool,
    when_read: Stamp,
    when_seen: Stamp,
}

fn file_version(path: &Path) -> Stamp {
    Stamp::of(split_entry(path).0)
}

impl WatchedFile {
    fn new(path: PathBuf) -> Self {
        Self { when_read: file_version(&path), when_seen: file_version(&path), path, is_palette: false }
    }

    /// Editors truncate or remove a file as they save it, so wait until it is there and still.
    fn saved(&mut self) -> Option<&Path> {
        let now = file_version(&self.path);
        let is_still = std::mem::replace(&mut self.when_seen, now) == now && now.exists();
        (is_still && std::mem::replace(&mut self.when_read, now) != now).then_some(&self.path)
    }
}

fn request_reads(
    reader: Res<FileReader>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut actions: MessageReader<ShowAction>,
    mut clipboard: ResMut<Clipboard>,
    mut rng: ResMut<ShowRng>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            _ = reader.requests.send(ReadRequest::File(path_buf.clone()));
        }
    }
    for _ in actions.read().filter(|action| **action == ShowAction::Paste) {
        _ = reader.requests.send(ReadRequest::Text(clipboard.text(), rng.next_seed()));
    }
}

fn show_read_files(mut commands: Commands, reader: Res<FileReader>) {
    for opened in reader.read_files.lock().iter().flat_map(|read_files| read_files.try_iter()) {
        commands.run_system_cached_with(opened::show, opened);
    }
}
