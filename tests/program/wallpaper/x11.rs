//! The wallpaper under Openbox.

use std::process::Stdio;

use x11rb::{
    CURRENT_TIME,
    protocol::xproto::{ConnectionExt, ScreenSaver},
};

use super::{
    MOVING, OLD_BACKGROUND,
    openbox::{Area, area_of},
    shows_figure, shows_old_background, wait_for_motion, wait_for_stillness,
};
use crate::{
    desktop::{Desktop, Running, eventually, wait_until},
    sandbox::{Picture, refusal, succeed},
};

const WHOLE_SCREEN: Area = [0, 0, 720, 300];
/// A figure that is finished from the start.
const STILL: &str = "wallpaper carpet --set pattern=sierpinski --seed 1 --at 100";

impl Desktop {
    pub fn wait_for_figures(&self, expected: [bool; 2]) {
        let is_right = |monitor: usize| {
            (if expected[monitor] { shows_figure } else { shows_old_background })(&self.monitor(monitor))
        };
        wait_until(&format!("figures on {expected:?}"), || is_right(0) && is_right(1));
    }
}

#[test]
fn it_lies_under_windows_and_the_panel_takes_no_input_and_leaves_the_old_background() {
    let desktop = Desktop::with_two_monitors();
    let _openbox = desktop.start_openbox();
    let panel = desktop.open_window("dock", [0, 280, 720, 20], None);
    let editor = desktop.open_window("normal", [0, 0, 60, 40], None);
    desktop.xdotool(&format!("windowmove {editor} 0 0 windowactivate --sync {editor}"));
    let mut wallpaper = Running::start(desktop.command(MOVING).stderr(Stdio::piped()));
    (0..2).for_each(|monitor| wait_for_motion("a figure", || desktop.monitor(monitor)));

    let windows = desktop.wallpapers();
    assert_eq!(desktop.focus(), editor);
    assert!(desktop.stack()[..2].iter().all(|window| windows.contains(window)));
    assert!(
        desktop.monitor(1).pixels.last() == desktop.screenshot(panel).pixels.last(),
        "the panel is in view"
    );
    for (monitor, window) in windows.into_iter().enumerate() {
        let [left, _, width, height] = area_of(monitor);
        assert_eq!(desktop.size(window), (width, height));
        let states = desktop.property(window, "_NET_WM_STATE");
        let has = |state| states.contains(&desktop.atom(&format!("_NET_WM_STATE_{state}")));
        assert!(has("SKIP_TASKBAR") && has("SKIP_PAGER") && !has("FULLSCREEN"));

        desktop.xdotool(&format!("mousemove {} 200 click 1 key q key Escape", left + 200));
        let pointer = desktop.connection.query_pointer(desktop.root()).unwrap().reply().unwrap();
        assert_eq!(pointer.child, x11rb::NONE, "the pointer is on the root");
        assert!(!windows.contains(&desktop.focus()));
    }
    wait_for_motion("the show to go on", || desktop.monitor(0));

    wallpaper.signal("TERM");
    assert!(wallpaper.exit().success());
    desktop.wait_for_figures([false; 2]);
    assert_eq!(std::io::read_to_string(wallpaper.0.stderr.take().unwrap()).unwrap(), "");
}

#[test]
fn a_covered_monitor_rests_alone_and_resumes_on_show_desktop_and_on_another_workspace() {
    let desktop = Desktop::with_two_monitors();
    let _openbox = desktop.start_openbox();
    let wallpaper = Running::start(&mut desktop.command(MOVING));
    desktop.wait_for_figures([true; 2]);
    let windows = desktop.wallpapers();
    // The server keeps a covered window's picture.
    let drawn = |monitor: usize| desktop.screenshot(windows[monitor]);
    let wait_for_both = |what| (0..2).for_each(|monitor| wait_for_motion(what, || desktop.monitor(monitor)));
    let wait_for_rest = || {
        (0..2).for_each(|monitor| wait_for_stillness("a rest", || drawn(monitor)));
        wallpaper.wait_for_rest();
    };

    let film = desktop.cover(0, true);
    wait_for_stillness("the covered monitor to rest", || drawn(0));
    let resting = drawn(0);
    wait_for_motion("the other monitor", || desktop.monitor(1));
    assert!(drawn(0) == resting);

    let editor = desktop.cover(1, false);
    wait_for_rest();
    desktop.xdotool("set_desktop 1");
    wait_for_both("another workspace");
    desktop.xdotool("set_desktop 0");
    wait_for_rest();
    desktop.ask(desktop.root(), "_NET_SHOWING_DESKTOP", [1, 0, 0, 0, 0]);
    wait_for_both("show desktop");
    desktop.ask(desktop.root(), "_NET_SHOWING_DESKTOP", [0; 5]);
    wait_for_rest();
    desktop.xdotool(&format!("windowminimize {film} windowminimize {editor}"));
    wait_for_both("minimised windows");
}

#[test]
fn it_rests_while_the_screen_is_blanked_or_locked_and_needs_no_window_manager() {
    let desktop = Desktop::with_two_monitors();
    let wallpaper = Running::start(&mut desktop.command(MOVING));
    wait_for_motion("a figure", || desktop.monitor(0));
    let blank = |mode| desktop.connection.force_screen_saver(mode).unwrap().check().unwrap();
    blank(ScreenSaver::ACTIVE);
    wallpaper.wait_for_rest();
    blank(ScreenSaver::RESET);
    wait_for_motion("the screen to light up", || desktop.monitor(0));

    let locker = desktop.open_window("unmanaged", WHOLE_SCREEN, None);
    let window = desktop.wallpapers()[0];
    wait_for_stillness("a rest", || desktop.screenshot(window));
    desktop.connection.destroy_window(locker).unwrap().check().unwrap();
    wait_for_motion("the screen to be unlocked", || desktop.monitor(0));

    // At login the window manager may come second.
    let _openbox = desktop.start_openbox();
    wait_until("two managed windows", || desktop.stack().len() == 2);
    wait_for_motion("a managed window", || desktop.monitor(1));
}

#[test]
fn it_hides_the_desktops_icons_only_when_told_to() {
    let desktop = Desktop::with_two_monitors();
    let _openbox = desktop.start_openbox();
    let compositor = desktop.open_window("unmanaged", [0, 0, 1, 1], None);
    desktop.connection.set_selection_owner(compositor, desktop.atom("_NET_WM_CM_S0"), CURRENT_TIME).unwrap();

    let clear_icons = desktop.open_window("desktop", WHOLE_SCREEN, Some(0));
    let mut wallpaper = Running::start(desktop.command(MOVING).stderr(Stdio::piped()));
    wait_until("see-through icons on top", || desktop.stack().get(2) == Some(&clear_icons));

    // One window with icons and background, which has an alpha channel and does not use it.
    let icons = desktop.open_window("desktop", WHOLE_SCREEN, Some(255));
    assert_eq!(wallpaper.exit().code(), Some(1));
    let message = refusal(&desktop.command(MOVING).output().unwrap(), 1);
    assert!(
        message.contains("files draws the desktop's icons") && message.contains("--over-icons"),
        "{message}"
    );

    let _wallpaper = Running::start(desktop.command(MOVING).arg("--over-icons"));
    desktop.wait_for_figures([true; 2]);
    desktop.xdotool("mousemove 200 200 click 1");
    // The icons come up again as soon as the wallpaper has risen, so it finds the same order several times running.
    for _ in 0..3 {
        wait_until("the wallpaper on top", || !desktop.stack()[2..].contains(&icons));
        desktop.xdotool(&format!("windowraise {icons} sleep 0.1"));
    }
    wait_until("the wallpaper on top", || !desktop.stack()[2..].contains(&icons));
    desktop.wait_for_figures([true; 2]);
}

#[test]
fn on_battery_it_holds_a_finished_figure_unless_told_to_play() {
    let desktop = Desktop::with_two_monitors();
    let set_battery = |status| desktop.sandbox.set_battery(status);
    set_battery("Discharging");
    let building = "wallpaper carpet --set pattern=sierpinski --set motion=true --palette ember --brightness 100 --no-calm --monitors primary";
    let wallpaper = Running::start(&mut desktop.command(building));
    desktop.wait_for_figures([false, true]);
    let wait_for_hold = || {
        wait_for_stillness("a held picture", || desktop.monitor(1));
        wallpaper.wait_for_rest();
        // A row through the finished carpet crosses dozens of holes; one that is being built has few.
        let picture = desktop.monitor(1);
        let edges = |row: &[[u8; 3]]| row.array_windows().filter(|[a, b]| a[0].abs_diff(b[0]) > 20).count();
        assert!(picture.pixels.chunks(picture.size.0).map(edges).max() > Some(50));
    };
    wait_for_hold();
    set_battery("Charging");
    wait_for_motion("the mains", || desktop.monitor(1));
    set_battery("Discharging");
    wait_for_hold();

    let _playing = Running::start(desktop.command(MOVING).args(["--on-battery", "play"]));
    wait_for_motion("a figure on battery", || desktop.monitor(0));
}

#[test]
fn a_second_replaces_the_first_unless_it_fails_and_stop_ends_it() {
    let desktop = Desktop::with_two_monitors();
    let stop = || succeed(&mut desktop.command("wallpaper stop"));
    assert!(stop().contains("No wallpaper"));
    let mut first = Running::start(desktop.command(MOVING).args(["--monitors", "each"]));
    desktop.wait_for_figures([true; 2]);
    refusal(&desktop.command("wallpaper frn").output().unwrap(), 2);
    wait_for_motion("the first to go on", || desktop.monitor(1));

    let mut second = Running::start(desktop.command(MOVING).args(["--monitors", "primary"]));
    assert!(first.exit().success());
    desktop.wait_for_figures([false, true]);
    assert!(stop().contains("Stopped") && second.exit().success());
    desktop.wait_for_figures([false; 2]);
    assert!(stop().contains("No wallpaper"));
}

#[test]
fn monitors_come_and_go_in_every_mode() {
    let desktop = Desktop::with_two_monitors();
    let _openbox = desktop.start_openbox();
    for mode in ["mirror", "span", "each"] {
        let mut wallpaper = Running::start(desktop.command(MOVING).args(["--monitors", mode]));
        let wait_for = |count| wait_until(mode, || desktop.windows().len() == count);
        wait_for(2);
        wait_for_motion(mode, || desktop.monitor(0));
        desktop.unplug(1);
        wait_for(1);
        desktop.wait_for_figures([true, false]);
        desktop.plug_in(1, area_of(1));
        wait_until(mode, || desktop.monitor(1).pixels[0] != OLD_BACKGROUND);
        wait_for_motion(mode, || desktop.screenshot(desktop.root()));
        wallpaper.signal("KILL");
        wallpaper.exit();
        wait_for(0);
    }
}

#[test]
fn only_the_monitors_that_are_named_are_used_and_one_that_is_absent_is_waited_for() {
    let desktop = Desktop::with_two_monitors();
    desktop.unplug(1);
    for choice in ["Monitor 1", "each,monitor 1,DP-9"] {
        let mut wallpaper =
            Running::start(desktop.command(MOVING).args(["--monitors", choice]).stderr(Stdio::piped()));
        wait_until("a process that draws", || wallpaper.children().len() == 1);
        desktop.plug_in(1, area_of(1));
        desktop.wait_for_figures([false, true]);
        desktop.unplug(1);
        desktop.wait_for_figures([false; 2]);
        wallpaper.signal("TERM");
        let warning = std::io::read_to_string(wallpaper.0.stderr.take().unwrap()).unwrap();
        assert!(warning.contains("No monitor named") && warning.contains("[\"monitor 0\"]"), "{warning}");
    }
}

#[test]
fn equal_monitors_show_equal_flames_and_no_frame_may_tear() {
    const FIFO: &str = "2";

    let desktop = Desktop::with_screen("640x200");
    (0..2).for_each(|monitor| desktop.plug_in(monitor, [320 * monitor as u16, 0, 320, 200]));
    let command = desktop.command("wallpaper halo --at 13 --set quality=20 --brightness 100 --seconds 600");
    let _wallpaper = Running::start(&mut desktop.sandbox.with_stand_in_driver(command));
    wait_until("the same flame on both", || {
        let screen = desktop.screenshot(desktop.root());
        let [left, right] = [0, 320].map(|left| screen.crop((left, 0), (320, 200)));
        left.lit_share() > 0.02 && left == right
    });
    assert_eq!(desktop.sandbox.read("present-modes").lines().collect::<Vec<_>>(), [FIFO; 2]);
}

#[test]
fn a_wider_monitor_shows_only_the_ground_beyond_the_picture() {
    let desktop = Desktop::with_two_monitors();
    desktop.unplug(1);
    desktop.plug_in(1, [400, 0, 320, 100]);
    let grove = "wallpaper campion --set shot=low --set motion=calm --seed 1 --at 16 --brightness 100";
    let _wallpaper = Running::start(&mut desktop.command(grove));
    let look = || desktop.monitor(1).crop((0, 0), (320, 100));
    let picture = eventually("a grove", || Some(look()).filter(shows_figure));
    // The other monitor's picture is 4:3, so at this height it is 133 pixels wide.
    for left in [0, 230] {
        let beside = picture.crop((left, 0), (90, 100));
        assert!(beside.pixels.iter().all(|pixel| *pixel == picture.pixels[0]));
    }
}

#[test]
fn neither_it_nor_the_window_starts_with_a_flash_of_unwritten_memory() {
    // With this variable, glibc fills new memory with the complement of its value.
    const FILLING: u8 = 0xaa;

    for host in ["wallpaper", "--size 320x200"] {
        let desktop = Desktop::with_screen("320x200");
        let mut command = desktop.command(&format!("{host} carpet --no-captions"));
        let _show = Running::start(command.env("MALLOC_PERTURB_", (!FILLING).to_string()));
        // The flash would last for one frame, so each probe takes many looks.
        wait_until("the carpet", || {
            (0..500).map(|_| desktop.screenshot(desktop.root())).any(|screen| {
                assert_ne!(screen.pixels[0], [FILLING; 3], "{host}");
                screen.lit_share() > 0.1
            })
        });
    }
}

#[test]
fn by_default_it_is_dim_and_has_no_captions_whatever_the_settings_file_says() {
    let desktop = Desktop::with_screen("640x400");
    desktop
        .sandbox
        .write(".config/fiddlehead/settings.toml", "captions = true\npalette = \"000000-ffffff-ffffff\"\n");
    let settled = |options: &str| {
        let _wallpaper = Running::start(&mut desktop.command(&format!("{STILL} {options}")));
        let look = || desktop.screenshot(desktop.root());
        wait_until("a figure", || shows_figure(&look()));
        wait_for_stillness("a finished figure", look);
        look()
    };
    let [dim, bright] = ["", "--brightness 100"].map(settled);
    let brightest =
        |picture: &Picture| picture.pixels.iter().map(|pixel| f64::from(pixel[1])).fold(0.0, f64::max);
    assert!((brightest(&dim) / brightest(&bright) - 0.6).abs() < 0.03, "{}", brightest(&dim));

    // The square figure leaves the sides of the screen to the captions.
    let has_caption =
        |picture: &Picture| [0, 570].iter().any(|&left| picture.crop((left, 0), (70, 400)).lit_share() > 0.0);
    assert!(!has_caption(&bright));
    let _wallpaper = Running::start(&mut desktop.command("wallpaper carpet --captions"));
    eventually("a caption", || has_caption(&desktop.screenshot(desktop.root())).then_some(()));
}
