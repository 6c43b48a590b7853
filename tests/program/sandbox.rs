//! Runs the program in a folder of its own, with no display and none of the user's files.

use std::{
    fs,
    io::BufReader,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fiddlehead");

/// An example's binary, which `cargo test` builds unless it is given a target.
pub fn example(name: &str) -> String {
    Path::new(PROGRAM).with_file_name("examples").join(name).to_str().unwrap().into()
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with_fixtures() -> Self {
        let sandbox = Self::new();
        let entries = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
        for entry in entries.map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn tool(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("HOME", self.0.path()).env("XDG_RUNTIME_DIR", self.0.path());
        command.env("FIDDLEHEAD_POWER_SUPPLIES", self.path("power"));
        for name in [
            "SWAYSOCK",
            "HYPRLAND_INSTANCE_SIGNATURE",
            "DISPLAY",
            "WAYLAND_DISPLAY",
            "WAYLAND_SOCKET",
            "XDG_DATA_HOME",
            "XDG_CONFIG_HOME",
            "XSCREENSAVER_WINDOW",
        ] {
            command.env_remove(name);
        }
        command
    }

    /// Runs another program, which must succeed, and returns what it printed.
    pub fn run_tool(&self, program: &str, arguments: &str) -> String {
        succeed(self.tool(program).args(arguments.split_whitespace()))
    }

    /// The program, with arguments that are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.tool(PROGRAM);
        command.args(arguments.split_whitespace());
        command
    }

    /// Runs the program, which must succeed, and returns what it printed.
    pub fn run(&self, arguments: &str) -> String {
        succeed(&mut self.command(arguments))
    }

    /// Runs the program, which must succeed, and returns its notes and warnings.
    pub fn remarks(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let remarks = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {remarks}");
        remarks
    }

    /// Runs the program, which must fail cleanly with this status, and returns its message.
    pub fn refuse(&self, arguments: &str, status: i32) -> String {
        refusal(&self.command(arguments).output().unwrap(), status)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Gives the machine a battery, with a status such as `Charging`.
    pub fn set_battery(&self, status: &str) {
        self.write("power/BAT0/type", "Battery\n");
        self.write("power/BAT0/status", status);
    }

    /// The names in a folder, but for the graphics driver's cache.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .filter(|name| name != ".cache")
            .collect();
        names.sort();
        names
    }

    /// The header and the rows of a scene's `.csv`.
    pub fn table(&self, arguments: &str) -> (String, Vec<Vec<f64>>) {
        self.run(&format!("render {arguments} -o table.csv"));
        parse_table(&self.read("table.csv"))
    }

    pub fn picture(&self, arguments: &str) -> Picture {
        self.run(&format!("render {arguments} -o picture.png"));
        Picture::read(&self.path("picture.png"))
    }
}

pub fn parse_table(text: &str) -> (String, Vec<Vec<f64>>) {
    let (header, rows) = text.split_once('\n').unwrap();
    (
        header.trim().into(),
        rows.lines().map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect(),
    )
}

pub fn succeed(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs what the tests need"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn refusal(output: &Output, status: i32) -> String {
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains("error: ") && !message.contains("panicked"), "{message}");
    message
}

#[derive(PartialEq)]
pub struct Picture {
    pub size: (usize, usize),
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub fn read(path: &Path) -> Self {
        let mut reader =
            png::Decoder::new(BufReader::new(fs::File::open(path).unwrap())).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let pixels =
            bytes.chunks(info.color_type.samples()).map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
        Self { size: (info.width as usize, info.height as usize), pixels }
    }

    pub fn crop(&self, (left, top): (usize, usize), size: (usize, usize)) -> Self {
        let rows = self.pixels.chunks(self.size.0).skip(top).take(size.1);
        Self { size, pixels: rows.flat_map(|row| &row[left..][..size.0]).copied().collect() }
    }

    /// The share of pixels that are clearly brighter than a dark ground.
    pub fn lit_share(&self) -> f64 {
        self.pixels.iter().filter(|pixel| pixel.iter().any(|&channel| channel > 90)).count() as f64
            / self.pixels.len() as f64
    }

    /// The share of pixels that differ by more than the eye would forgive.
    pub fn difference(&self, other: &Self) -> f64 {
        assert_eq!(self.size, other.size);
        let differs =
            |(a, b): &(&[u8; 3], &[u8; 3])| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 20);
        self.pixels.iter().zip(&other.pixels).filter(differs).count() as f64 / self.pixels.len() as f64
    }
}
