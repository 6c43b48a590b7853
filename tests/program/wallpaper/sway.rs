//! A headless sway with two monitors, a background and a bar.

use std::{
    fs,
    os::unix::{fs::MetadataExt, process::CommandExt},
    process::{Command, Stdio},
};

use serde_json::Value;

use super::{MONITORS, OLD_BACKGROUND, shows_old_background};
use crate::{
    desktop::{NOBODY, Running, eventually, wait_until},
    sandbox::{Picture, Sandbox, succeed},
};

pub const BAR_COLOUR: [u8; 3] = [0, 0, 0x50];

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub struct Sway {
    pub process: Running,
    background: Option<Running>,
    socket: String,
    pub sandbox: Sandbox,
}

impl Sway {
    pub fn start() -> Self {
        let mut sway = Self::without_background();
        sway.start_background("swaybg");
        wait_until("its background and bar", || {
            [0, 1]
                .map(|monitor| sway.monitor(monitor))
                .iter()
                .all(|picture| shows_old_background(picture) && picture.pixels.last() == Some(&BAR_COLOUR))
        });
        sway
    }

    /// It runs as the wallpaper's user, which sway's own would not under root.
    pub fn start_background(&mut self, program: &str) {
        let mut swaybg = self.sandbox.tool(program);
        swaybg
            .args(["--color", &hex(OLD_BACKGROUND)])
            .env("WAYLAND_DISPLAY", "wayland-1")
            .stderr(Stdio::null());
        self.background = Some(Running::start(&mut swaybg));
    }

    pub fn without_background() -> Self {
        let sandbox = Sandbox::new();
        let [(left_width, height), (right_width, _)] = MONITORS;
        let config = [
            "xwayland disable".into(),
            "swaybg_command -".into(),
            format!("output HEADLESS-1 mode {left_width}x{height} position 0 0"),
            format!("output HEADLESS-2 mode {right_width}x{height} position {left_width} 0"),
            format!("bar {{\nheight 10\nworkspace_buttons no\ncolors background {}\n}}\n", hex(BAR_COLOUR)),
        ];
        sandbox.write("config", config.join("\n"));
        let mut sway = sandbox.tool("sway");
        sway.args(["--config", "config"]).stderr(Stdio::null());
        sway.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman"), ("WLR_HEADLESS_OUTPUTS", "2")]);
        // Sway does not run as root.
        if sandbox.path(".").metadata().unwrap().uid() == 0 {
            std::os::unix::fs::chown(sandbox.path("."), Some(NOBODY), None).unwrap();
            sway.uid(NOBODY).gid(NOBODY);
        }
        let process = Running::start(&mut sway);
        let socket =
            eventually("sway", || sandbox.files(".").into_iter().find(|name| name.starts_with("sway-ipc")));
        let sway = Self { process, background: None, socket, sandbox };
        wait_until("its outputs", || sway.ask("-t get_outputs").as_array().unwrap().len() == 2);
        sway
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.sandbox.command(arguments);
        command.env("WAYLAND_DISPLAY", "wayland-1");
        command
    }

    pub fn ask(&self, message: &str) -> Value {
        serde_json::from_str(
            &self.sandbox.run_tool("swaymsg", &format!("--socket {} --raw {message}", self.socket)),
        )
        .unwrap()
    }

    /// In the monitor's own pixels.
    pub fn monitor(&self, monitor: usize) -> Picture {
        let mut grim = self.sandbox.tool("grim");
        succeed(grim.env("WAYLAND_DISPLAY", "wayland-1").args([
            "-o",
            &format!("HEADLESS-{}", monitor + 1),
            "shot.png",
        ]));
        let picture = Picture::read(&self.sandbox.path("shot.png"));
        fs::remove_file(self.sandbox.path("shot.png")).unwrap();
        picture
    }

    pub fn window_count(&self) -> usize {
        self.ask("-t get_tree").to_string().matches("\"app_id\"").count()
    }

    /// Opens a fullscreen window on a monitor.
    pub fn cover(&self, monitor: usize) -> Running {
        self.ask(&format!("focus output HEADLESS-{}", monitor + 1));
        let before = self.window_count();
        let window = Running::start(
            &mut self.command("carpet --at 100 --set motion=false --no-captions --palette paper"),
        );
        wait_until("a window", || self.window_count() > before);
        self.ask("fullscreen enable");
        window
    }
}
