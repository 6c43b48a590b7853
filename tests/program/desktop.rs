//! A private X server, and the program running on it.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Command, ExitStatus, Stdio},
    thread,
    time::{Duration, Instant},
};

use x11rb::{
    connection::Connection,
    protocol::xproto::{ConnectionExt, ImageFormat},
    rust_connection::RustConnection,
};

use crate::sandbox::{Picture, Sandbox, succeed};

/// Long enough for the slowest machine; a passing test never waits it out.
const PATIENCE: Duration = Duration::from_secs(90);
/// The user for programs that refuse to run as root.
pub const NOBODY: u32 = 65_534;

/// Waits until `probe` gives something.
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || holds().then_some(()));
}

const LABEL_FILE: &str = ".labels";
/// In `/proc/ID/stat`, counted from the one after the name.
const PARENT_FIELD: usize = 1;
const TICK_FIELDS: [usize; 2] = [11, 12];

/// Zero for a process that has ended.
fn status_number(process: u32, field: usize) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    status.rsplit_once(") ").map_or(0, |(_, fields)| fields.split(' ').nth(field).unwrap().parse().unwrap())
}

pub fn signal(process: u32, name: &str) {
    succeed(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]));
}

/// A child process that ends with the test.
pub struct Running(pub Child);

impl Running {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| {
            panic!("{command:?}: {error}; scripts/test installs what the tests need")
        }))
    }

    pub fn exit(&mut self) -> ExitStatus {
        eventually("the process to end", || self.0.try_wait().unwrap())
    }

    pub fn signal(&self, name: &str) {
        signal(self.0.id(), name);
    }

    /// The processes that it has started.
    pub fn children(&self) -> Vec<u32> {
        let names = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name());
        let ids = names.filter_map(|name| name.to_str()?.parse().ok());
        ids.filter(|&id| status_number(id, PARENT_FIELD) == u64::from(self.0.id())).collect()
    }

    /// Of processor time, with that of its children.
    pub fn ticks_in_two_seconds(&self) -> u64 {
        let ids = [self.children(), vec![self.0.id()]].concat();
        let ticks =
            || ids.iter().flat_map(|&id| TICK_FIELDS.map(|field| status_number(id, field))).sum::<u64>();
        let before = ticks();
        thread::sleep(Duration::from_secs(2));
        ticks().abs_diff(before)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal("TERM");
            self.signal("CONT");
            _ = self.0.wait();
        }
    }
}

pub struct Desktop {
    pub connection: RustConnection,
    display: String,
    _server: Running,
    pub sandbox: Sandbox,
}

impl Desktop {
    pub fn start() -> Self {
        Self::with_screen("960x600")
    }

    pub fn with_screen(size: &str) -> Self {
        let arguments =
            ["-displayfd", "1", "-screen", "0", &format!("{size}x24"), "-nolisten", "tcp", "-noreset"];
        let mut server =
            Running::start(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());
        Self {
            connection: x11rb::connect(Some(&display)).unwrap().0,
            display,
            _server: server,
            sandbox: Sandbox::new(),
        }
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.sandbox.command(arguments);
        command.env("DISPLAY", &self.display).env("FIDDLEHEAD_LABELS", self.sandbox.path(LABEL_FILE));
        command
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Command {
        let mut command = self.sandbox.tool(program);
        command.args(arguments.split_whitespace()).env("DISPLAY", &self.display);
        command
    }

    pub fn root(&self) -> u32 {
        self.connection.setup().roots[0].root
    }

    pub fn focus(&self) -> u32 {
        self.connection.get_input_focus().unwrap().reply().unwrap().focus
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        succeed(&mut self.tool("xdotool", arguments))
    }

    /// Waits for a label to show, and gives its middle on the screen.
    pub fn find_label(&self, label: &str) -> (i32, i32) {
        let look = || {
            let listed = fs::read_to_string(self.sandbox.path(LABEL_FILE)).ok()?;
            let mut words =
                listed.lines().filter(|line| line.contains(label)).min_by_key(|line| line.len())?.split(' ');
            Some((words.next()?.parse().ok()?, words.next()?.parse().ok()?))
        };
        // A panel slides in, so the label has to stay in one place.
        eventually(label, || {
            let place = look()?;
            thread::sleep(Duration::from_millis(700));
            (look()? == place).then_some(place)
        })
    }

    /// The button stays down for over a second, as it seems to when frames are slow. That has to count as a click.
    pub fn click(&self, (x, y): (i32, i32)) {
        self.xdotool(&format!("mousemove {x} {y} sleep 1 mousedown 1 sleep 1.5 mouseup 1 sleep 1"));
    }

    /// The program's windows that are on screen.
    pub fn windows(&self) -> Vec<u32> {
        self.windows_named("^Fiddlehead")
    }

    fn windows_named(&self, pattern: &str) -> Vec<u32> {
        let found =
            self.tool("xdotool", &format!("search --onlyvisible --name {pattern}")).output().unwrap().stdout;
        String::from_utf8(found).unwrap().lines().map(|id| id.parse().unwrap()).collect()
    }

    /// Starts the program, and gives its window the keyboard once it shows something.
    pub fn open(&self, arguments: &str) -> (Running, u32) {
        self.open_command(self.command(arguments), "^Fiddlehead")
    }

    /// The same for any program, whose window's title matches `pattern`.
    pub fn open_command(&self, mut command: Command, pattern: &str) -> (Running, u32) {
        let program = Running::start(&mut command);
        let window = eventually("a window", || self.windows_named(pattern).first().copied());
        wait_until("a picture", || self.screenshot(window).lit_share() > 0.0005);
        self.xdotool(&format!("windowfocus --sync {window}"));
        (program, window)
    }

    pub fn wait_for_title(&self, window: u32, scene: &str) {
        wait_until(scene, || self.xdotool(&format!("getwindowname {window}")).trim().ends_with(scene));
    }

    pub fn size(&self, window: u32) -> (u16, u16) {
        let geometry = self.connection.get_geometry(window).unwrap().reply().unwrap();
        (geometry.width, geometry.height)
    }

    pub fn screenshot(&self, window: u32) -> Picture {
        // The window may shrink between the two requests.
        eventually("a screenshot", || {
            let (width, height) = self.size(window);
            let image = self
                .connection
                .get_image(ImageFormat::Z_PIXMAP, window, 0, 0, width, height, !0)
                .unwrap()
                .reply()
                .ok()?;
            let pixels = image.data.chunks(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect();
            Some(Picture { size: (width.into(), height.into()), pixels })
        })
    }
}
