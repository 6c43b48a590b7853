//! The screensaver by itself, in a host's window, and under the real daemon.

use std::{
    fs,
    os::unix::{fs::MetadataExt, process::CommandExt},
    process::Stdio,
    thread,
    time::Duration,
};

use serde_json::Value;
use x11rb::{
    connection::Connection,
    protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, ScreenSaver, WindowClass},
};

use crate::{
    desktop::{Desktop, NOBODY, Running, eventually, wait_until},
    sandbox::{PROGRAM, Sandbox, refusal, succeed},
};

impl Desktop {
    fn host_window(&self) -> u32 {
        let window = self.connection.generate_id().unwrap();
        let black = CreateWindowAux::new().background_pixel(0);
        self.connection
            .create_window(0, window, self.root(), 40, 30, 500, 400, 0, WindowClass::INPUT_OUTPUT, 0, &black)
            .unwrap();
        self.connection.map_window(window).unwrap().check().unwrap();
        window
    }

    fn wait_for_picture(&self, window: u32) {
        wait_until("a picture", || self.screenshot(window).lit_share() > 0.02);
    }
}

#[test]
fn it_covers_the_screen_outlasts_jitter_and_ends_on_real_input() {
    let desktop = Desktop::start();
    for input in ["key x", "click 1", "mousemove_relative 60 40"] {
        desktop.xdotool("mousemove 300 300");
        let mut saver = Running::start(&mut desktop.command("screensaver carpet"));
        let window = eventually("a window", || desktop.windows().first().copied());
        desktop.wait_for_picture(window);
        assert_eq!(desktop.size(window), (960, 600));
        for _ in 0..8 {
            desktop.xdotool("mousemove 302 301 sleep 0.1 mousemove 300 300 sleep 0.1");
        }
        assert_eq!(saver.0.try_wait().unwrap(), None, "jitter ended it");
        desktop.xdotool(input);
        assert!(saver.exit().success(), "{input}");
    }
}

#[test]
fn on_a_software_driver_a_finished_figure_rests() {
    let desktop = Desktop::start();
    let _saver = Running::start(&mut desktop.command("screensaver invader --set depth=1 --no-captions"));
    let window = eventually("a window", || desktop.windows().first().copied());
    desktop.wait_for_picture(window);
    wait_until("a rest", || {
        let before = desktop.screenshot(window);
        thread::sleep(Duration::from_secs(2));
        desktop.screenshot(window) == before
    });
}

#[test]
fn hosted_it_follows_the_window_takes_no_focus_and_ends_with_its_host() {
    let desktop = Desktop::start();
    for (arguments, is_in_variable) in
        [("", true), ("-root", true), ("-window-id {decimal}", false), ("--root --window-id {hex}", false)]
    {
        let host = desktop.host_window();
        let focus = desktop.focus();
        let arguments =
            arguments.replace("{decimal}", &host.to_string()).replace("{hex}", &format!("{host:#x}"));
        let mut command = desktop.command(&format!("--scenes carpet {arguments}"));
        command
            .env("XSCREENSAVER_WINDOW", if is_in_variable { format!("{host:#X}") } else { "0x1".into() })
            .env("WAYLAND_DISPLAY", "absent");
        let mut saver = Running::start(&mut command);
        desktop.wait_for_picture(host);

        let ours = desktop.connection.query_tree(host).unwrap().reply().unwrap().children[0];
        desktop
            .connection
            .configure_window(host, &ConfigureWindowAux::new().width(200).height(150))
            .unwrap()
            .check()
            .unwrap();
        wait_until("the preview's size", || desktop.size(ours) == (200, 150));
        desktop.xdotool("mousemove 60 60 click 1 key q");
        desktop.wait_for_picture(host);
        assert_eq!((desktop.focus(), saver.0.try_wait().unwrap()), (focus, None));

        if is_in_variable {
            saver.signal("TERM");
            assert!(saver.exit().success());
        }
        desktop.connection.destroy_window(host).unwrap().check().unwrap();
        assert!(saver.exit().success());
    }
    assert!(
        refusal(&desktop.command("--window-id 0x7654321").output().unwrap(), 1)
            .contains("no window 0x7654321")
    );
}

#[test]
fn a_broken_settings_file_warns_with_its_line_and_the_show_goes_on() {
    let desktop = Desktop::start();
    desktop.sandbox.write(".config/fiddlehead/settings.toml", "calm = true\nfps = fast\n");
    let log = fs::File::create(desktop.sandbox.path("log")).unwrap();
    let _saver = Running::start(desktop.command("--root --scenes carpet").stderr(log));
    desktop.wait_for_picture(desktop.root());
    assert!(desktop.sandbox.read("log").contains("settings.toml: line 2"));
}

#[test]
fn the_settings_file_chooses_the_scenes_unless_a_flag_does_and_render_ignores_it() {
    let desktop = Desktop::start();
    let plain = desktop.sandbox.picture("tour --seed 1 --size 160x90");
    desktop.sandbox.write(".config/fiddlehead/settings.toml", "scenes = [\"flake\"]\npalette = \"paper\"\n");
    assert!(desktop.sandbox.picture("tour --seed 1 --size 160x90") == plain);
    for (flags, scene, is_light) in [("", "flake", true), ("--scenes carpet --palette auto", "carpet", false)]
    {
        let (_program, window) = desktop.open(&format!("--size 320x200 {flags}"));
        desktop.wait_for_title(window, scene);
        assert_eq!(desktop.screenshot(window).pixels[0][0] > 200, is_light);
    }
}

#[test]
fn the_real_daemon_runs_it_once_it_is_installed() {
    let desktop = Desktop::start();
    let sandbox = &desktop.sandbox;
    sandbox
        .write(".xscreensaver", "mode: one\nselected: 0\nfade: False\nsplash: False\ndpmsEnabled: False\n");
    sandbox.write(".config/fiddlehead/settings.toml", "scenes = [\"carpet\"]\n");
    sandbox.run("screensaver install --prefix usr");
    succeed(sandbox.tool("chmod").args(["-R", "a+rwX", "."]));
    let mut daemon = desktop.tool("xscreensaver", "--no-splash");
    // The daemon runs no programs for root, so where the tests are root it gets an ordinary user.
    if sandbox.path(".").metadata().unwrap().uid() == 0 {
        daemon.uid(NOBODY).gid(NOBODY);
    }
    let _daemon = Running::start(daemon.stderr(Stdio::null()));
    wait_until("the daemon", || {
        desktop.tool("xscreensaver-command", "-activate").output().unwrap().status.success()
    });
    // By the time that it is seen, the carpet may have a hole in its very middle.
    wait_until("a carpet in the middle of the screen", || {
        let screen = desktop.screenshot(desktop.root());
        let is_lit = |pixel: &[u8; 3]| pixel.iter().any(|&channel| channel > 40);
        screen.lit_share() > 0.05
            && screen.pixels[300 * 960..][330..630].iter().any(is_lit)
            && !is_lit(&screen.pixels[0])
    });
    succeed(&mut desktop.tool("xscreensaver-command", "-deactivate"));
    wait_until("the saver to end", || desktop.windows().is_empty());
}

#[test]
fn installing_keeps_other_settings_can_be_repeated_and_is_undone() {
    let sandbox = Sandbox::new();
    let before = b"# Caf\xe9\ntimeout: 0:07:00\nprograms: \\\n  maze --root \\n\\\n\nlock: True\n";
    sandbox.write(".xscreensaver", before);
    let files = [
        "libexec/xscreensaver/fiddlehead",
        "share/xscreensaver/config/fiddlehead.xml",
        "share/applications/screensavers/fiddlehead.desktop",
    ];
    let told = sandbox.run("screensaver install --prefix usr");
    assert!(files.iter().all(|file| told.contains(file) && sandbox.path("usr").join(file).is_file()));
    assert_eq!(
        sandbox.path("usr").join(files[0]).metadata().unwrap().len(),
        fs::metadata(PROGRAM).unwrap().len()
    );
    assert!(sandbox.read(&format!("usr/{}", files[1])).contains("arg-set=\"--palette ember\""));
    assert!(!sandbox.read(&format!("usr/{}", files[1])).contains("arg-unset"), "Xfce reads it as arg-set");
    let entry = sandbox.read(&format!("usr/{}", files[2]));
    assert!(entry.contains("Categories=Screensaver;"));
    assert!(entry.contains("OnlyShowIn=MATE;XFCE;"), "other desktops would list it among their applications");

    let once = fs::read(sandbox.path(".xscreensaver")).unwrap();
    assert!(!sandbox.run("screensaver install --prefix usr").contains("Wrote"));
    assert_eq!(fs::read(sandbox.path(".xscreensaver")).unwrap(), once);
    for _ in 0..2 {
        sandbox.run("screensaver uninstall --prefix usr");
        assert_eq!(fs::read(sandbox.path(".xscreensaver")).unwrap(), before);
        assert!(files.iter().all(|file| !sandbox.path("usr").join(file).exists()));
    }
}

#[test]
fn the_files_of_a_package_are_left_to_it() {
    let sandbox = Sandbox::new();
    let options = "usr/share/xscreensaver/config/fiddlehead.xml";
    sandbox.write("usr/bin/fiddlehead", "packaged");
    sandbox.write(options, "packaged");
    let link = sandbox.path("usr/libexec/xscreensaver/fiddlehead");
    fs::create_dir_all(link.parent().unwrap()).unwrap();
    std::os::unix::fs::symlink("../../bin/fiddlehead", &link).unwrap();
    for (action, is_listed) in [("install", true), ("uninstall", false)] {
        assert!(sandbox.run(&format!("screensaver {action} --prefix usr")).contains("Left to its package"));
        assert_eq!(sandbox.read(".xscreensaver").contains("fiddlehead"), is_listed);
        assert_eq!([fs::read_to_string(&link).unwrap(), sandbox.read(options)], ["packaged"; 2]);
    }
}

#[test]
fn a_paused_show_stops_drawing_and_goes_on_again() {
    let desktop = Desktop::start();
    let (program, window) = desktop.open("monster3d --size 320x200 --no-captions");
    desktop.xdotool("key space");
    wait_until("two seconds with no work at all", || program.ticks_in_two_seconds() == 0);

    // A program that had hung would be just as quiet.
    desktop.xdotool("key space");
    for _ in 0..3 {
        let before = desktop.screenshot(window);
        wait_until("the figure to move on", || desktop.screenshot(window) != before);
    }
}

#[test]
fn a_blanked_screen_stops_the_saver_until_it_lights_up() {
    let desktop = Desktop::start();
    let saver = Running::start(&mut desktop.command("--root --scenes monster3d"));
    desktop.wait_for_picture(desktop.root());
    let blank = |mode| desktop.connection.force_screen_saver(mode).unwrap().check().unwrap();
    blank(ScreenSaver::ACTIVE);
    wait_until("two seconds with no work at all", || saver.ticks_in_two_seconds() == 0);
    blank(ScreenSaver::RESET);
    wait_until("work", || saver.ticks_in_two_seconds() > 10);
}

#[test]
fn a_second_saver_leaves_quietly() {
    let desktop = Desktop::start();
    let mut first = Running::start(&mut desktop.command("screensaver carpet --monitors span"));
    desktop.wait_for_picture(eventually("a window", || desktop.windows().first().copied()));
    let second = desktop.command("screensaver").output().unwrap();
    assert!(second.status.success() && second.stderr.is_empty());
    assert_eq!((first.0.try_wait().unwrap(), desktop.windows().len()), (None, 1));
}

#[test]
fn starting_fullscreen_prints_nothing() {
    let desktop = Desktop::start();
    let log = fs::File::create(desktop.sandbox.path("log")).unwrap();
    let _program = Running::start(desktop.command("carpet --fullscreen").stderr(log));
    desktop.wait_for_picture(desktop.root());
    assert_eq!(desktop.sandbox.read("log"), "");
}

#[test]
fn a_short_soak_stays_flat() {
    let report = Sandbox::new().run("soak --seed 1 --changes 500 --renderer cpu --size 320x180 --json");
    let report: Value = serde_json::from_str(&report).unwrap();
    assert!(report["is_flat"] == true && report["readings"].as_array().unwrap().len() >= 4, "{report}");
}

#[test]
fn a_short_soak_on_the_gpu_renderer_gains_little_more_than_the_drivers_compiled_code() {
    // llvmpipe goes on compiling variants of the same shaders. That adds up to 15 kB a change, which is about the
    // soak's own limit. A flame of another kind would add more.
    const MOST_KB_PER_CHANGE: f64 = 30.0;

    let soak = "soak --seed 1 --changes 500 --renderer gpu --size 160x90 --json \
                --set flame.preset=halo --set flame.next=none";
    let report: Value =
        serde_json::from_slice(&Sandbox::new().command(soak).output().unwrap().stdout).unwrap();
    let readings = report["readings"].as_array().unwrap();
    let counts = |reading: &Value| ["entities", "assets"].map(|name| reading[name].as_u64().unwrap());
    assert!(readings.len() >= 4 && readings.iter().all(|reading| counts(reading) == counts(&readings[0])));
    assert!(report["allocated_kb_per_change"].as_f64().unwrap() < MOST_KB_PER_CHANGE, "{report}");
    assert!(report["memory_growth"].as_f64().unwrap() < 0.15, "{report}");
}

#[test]
fn the_settings_window_saves_on_ok_and_not_on_escape() {
    const FILE: &str = ".config/fiddlehead/settings.toml";
    let desktop = Desktop::with_screen("1040x640");
    desktop.sandbox.write(FILE, "seconds = 20 # mine\n");
    for is_saved in [false, true] {
        let (mut program, _) = desktop.open("screensaver settings");
        desktop.click(desktop.find_label("Calm motion"));
        if is_saved {
            desktop.click(desktop.find_label("OK"));
        } else {
            desktop.xdotool("key Escape");
        }
        assert!(program.exit().success());
        let saved = desktop.sandbox.read(FILE);
        assert!(saved.contains("# mine") && saved.contains("calm = true") == is_saved, "{saved}");
    }
}
