//! Each show listens on a socket of its own, in a folder that only its user can enter.

use std::{
    fs::{self, DirBuilder, Permissions},
    io::{self, BufRead, BufReader, Read, Write},
    os::unix::{
        fs::{DirBuilderExt, PermissionsExt},
        net::{UnixListener, UnixStream},
    },
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use fiddlehead_formats::Keyword;
use fiddlehead_platform::folders;
use fiddlehead_show::shared_file;

use super::{Call, Listener, RemoteCommand};

const FOLDER: &str = "fiddlehead-remote";
const OWNER_ONLY: u32 = 0o700;
const PATIENCE: Duration = Duration::from_secs(15);
const LONGEST_LINE: u64 = 4_096;

impl Listener {
    /// What the names of its sockets end in.
    fn ending(self) -> &'static str {
        match self {
            Self::Screensaver => "saver",
            Self::Wallpaper => "wall",
        }
    }
}

pub fn listen(listener: Listener, pass_on: impl Fn(Call) + Send + 'static) -> io::Result<()> {
    let folder = folders::runtime().ok_or(io::ErrorKind::NotFound)?.join(FOLDER);
    DirBuilder::new().recursive(true).mode(OWNER_ONLY).create(&folder)?;
    // It fails on a folder that another user has made.
    fs::set_permissions(&folder, Permissions::from_mode(OWNER_ONLY))?;
    // A show ends without tidying up, so this clears away the sockets of earlier ones.
    drop(connect_all(&folder, listener));
    let socket = UnixListener::bind(folder.join(format!("{}.{}", std::process::id(), listener.ending())))?;
    thread::spawn(move || socket.incoming().flatten().for_each(|stream| _ = serve(&stream, &pass_on)));
    Ok(())
}

fn serve(mut stream: &UnixStream, pass_on: impl Fn(Call)) -> io::Result<()> {
    let command = RemoteCommand::from_word(&read_line(stream)?).map_err(io::Error::other)?;
    let (sender, answer) = async_channel::bounded(1);
    pass_on((command, sender));
    let answer = answer.recv_blocking().map_err(io::Error::other)?;
    if matches!(command, RemoteCommand::Star | RemoteCommand::Hide) {
        shared_file::flush_all();
    }
    writeln!(stream, "{}", answer.replace('\n', " "))
}

fn read_line(stream: &UnixStream) -> io::Result<String> {
    stream.set_read_timeout(Some(PATIENCE))?;
    BufReader::new(stream.take(LONGEST_LINE))
        .lines()
        .next()
        .unwrap_or(Err(io::ErrorKind::UnexpectedEof.into()))
}

/// Removes the sockets on which nobody listens.
fn connect_all(folder: &Path, listener: Listener) -> Vec<UnixStream> {
    let connect = |path: PathBuf| {
        let is_dead = |error: &io::Error| error.kind() == io::ErrorKind::ConnectionRefused;
        UnixStream::connect(&path)
            .inspect_err(|error| _ = is_dead(error).then(|| fs::remove_file(&path)))
            .ok()
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths
        .filter(|path| path.extension().is_some_and(|ending| ending == listener.ending()))
        .filter_map(connect)
        .collect()
}

pub fn send(command: RemoteCommand) -> io::Result<Vec<String>> {
    // Xfce and MATE keep the name of the runtime folder from a saver, which then uses the cache.
    let mut places: Vec<_> = [folders::runtime(), folders::cache()].into_iter().flatten().collect();
    places.dedup();
    let connect =
        |listener| Vec::from_iter(places.iter().flat_map(|place| connect_all(&place.join(FOLDER), listener)));
    let shows =
        [Listener::Screensaver, Listener::Wallpaper].into_iter().map(connect).find(|shows| !shows.is_empty());
    let shows = shows.ok_or_else(|| {
        io::Error::other(
            "no wallpaper or screensaver of yours is running; start one with `fiddlehead wallpaper`",
        )
    })?;
    let answers = shows.iter().try_for_each(|mut show| writeln!(show, "{}", command.word()));
    answers.and_then(|()| shows.iter().map(read_line).collect()).map_err(|error| {
        io::Error::other(format!("the show does not answer ({error}); if it is suspended, resume it"))
    })
}
