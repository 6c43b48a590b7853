//! The wallpaper under sway, and on a compositor with no layer shell.

use std::{
    fs::File,
    io::{Read, Write},
    os::unix::net::UnixListener,
    thread,
    time::Duration,
};

use super::{
    MOVING, shows_figure, shows_old_background,
    sway::{BAR_COLOUR, Sway},
    wait_for_motion,
};
use crate::{
    desktop::{Running, wait_until},
    sandbox::{Sandbox, refusal},
};

impl Sway {
    fn wait_for_both(&self, what: &str) {
        (0..2).for_each(|monitor| wait_for_motion(what, || self.monitor(monitor)));
    }

    fn wait_for_old_background(&self) {
        wait_until("the old background", || {
            (0..2).all(|monitor| shows_old_background(&self.monitor(monitor)))
        });
    }
}

#[test]
fn it_is_no_window_leaves_the_bar_in_view_and_rests_only_where_it_is_covered() {
    let sway = Sway::start();
    let log = File::create(sway.sandbox.path("log")).unwrap();
    let mut wallpaper = Running::start(sway.command(MOVING).env("WAYLAND_DEBUG", "client").stderr(log));
    sway.wait_for_both("a figure");
    assert_eq!(sway.window_count(), 0);
    assert!((0..2).all(|monitor| sway.monitor(monitor).pixels.last() == Some(&BAR_COLOUR)));
    let requests = sway.sandbox.read("log");
    let count = |request: &str| requests.matches(request).count();
    assert_eq!(
        [".set_input_region(wl_region", ".set_keyboard_interactivity(0)", ".add(", ".get_keyboard("]
            .map(count),
        [2, 2, 0, 0]
    );

    let wait_for_drawing_on = |count: usize| {
        wait_until(&format!("frames on {count} surfaces"), || {
            let start = sway.sandbox.read("log").len();
            thread::sleep(Duration::from_secs(2));
            let requests = sway.sandbox.read("log").split_off(start);
            let surfaces =
                requests.lines().filter_map(|line| line.split_once(".attach(")?.0.rsplit(' ').next());
            surfaces.collect::<std::collections::BTreeSet<_>>().len() == count
        });
    };
    let _film = sway.cover(0);
    wait_for_drawing_on(1);
    wait_for_motion("the other monitor", || sway.monitor(1));
    let _game = sway.cover(1);
    wait_for_drawing_on(0);
    wallpaper.wait_for_rest();
    sway.ask("workspace 8; focus output HEADLESS-1; workspace 9");
    sway.wait_for_both("other workspaces");

    wallpaper.signal("TERM");
    assert!(wallpaper.exit().success());
    sway.wait_for_old_background();
}

#[test]
fn it_follows_monitors_as_they_come_go_turn_and_scale_and_ends_with_the_desktop() {
    let mut sway = Sway::start();
    let mut wallpaper = Running::start(&mut sway.command(MOVING));
    sway.wait_for_both("a figure");
    sway.ask("output HEADLESS-1 transform 90 scale 1.5");
    sway.wait_for_both("a monitor on its side");
    sway.ask("create_output");
    wait_until("a figure on a new monitor", || shows_figure(&sway.monitor(2)));
    sway.ask("output HEADLESS-3 disable; output HEADLESS-1 disable");
    wait_for_motion("the monitor that is left", || sway.monitor(1));

    sway.process.signal("TERM");
    sway.process.exit();
    assert!(wallpaper.exit().success());
}

#[test]
fn each_monitor_gets_a_figure_of_its_own_from_the_wallpaper_and_the_screensaver() {
    let sway = Sway::start();
    let halves = |corners: &[&str]| -> String {
        corners.iter().map(|corner| format!("0.5 0 0 0.5 {corner}\n")).collect()
    };
    let (square, line) = (halves(&["0 0", "0 1", "1 0", "1 1"]), halves(&["0 0", "1 1"]));
    sway.sandbox.write("two.ifs", format!("square {{\n{square}}}\nline {{\n{line}}}\n"));
    for host in ["wallpaper --brightness 100", "screensaver --no-captions"] {
        let mut show =
            Running::start(&mut sway.command(&format!("{host} two.ifs --monitors each --at 8 --seed 1")));
        wait_until("a square on one monitor, and a line on the other", || {
            let pictures = [0, 1].map(|monitor| sway.monitor(monitor));
            let [square, line] = pictures.each_ref().map(|picture| picture.lit_share());
            !pictures.iter().any(shows_old_background) && square > 0.1 && (0.001..0.03).contains(&line)
        });
        if host.starts_with("screensaver") {
            // Closing the second monitor's window stands for input there.
            sway.ask("focus output HEADLESS-2; kill");
        } else {
            show.signal("TERM");
        }
        assert!(show.exit().success());
        sway.wait_for_old_background();
    }
}

#[test]
fn it_lies_on_the_lowest_layer_until_another_background_starts_and_then_above_that() {
    let mut sway = Sway::without_background();
    let log = File::create(sway.sandbox.path("log")).unwrap();
    let _wallpaper = Running::start(sway.command(MOVING).env("WAYLAND_DEBUG", "client").stderr(log));
    let surfaces_on = |sway: &Sway, layer: u32| {
        sway.sandbox.read("log").matches(&format!(", {layer}, \"fiddlehead-wallpaper\")")).count()
    };
    sway.wait_for_both("a figure");
    assert_eq!([0, 1].map(|layer| surfaces_on(&sway, layer)), [2, 0]);

    // Under this name, swaybg stands in for Hyprland's.
    sway.sandbox.run_tool("cp", "/usr/bin/swaybg hyprpaper");
    sway.start_background(sway.sandbox.path("hyprpaper").to_str().unwrap());
    wait_until("the next layer", || surfaces_on(&sway, 1) == 2);
    sway.wait_for_both("a figure above the other background");
}

#[test]
fn the_screensaver_leaves_black_the_monitors_that_are_not_chosen() {
    let sway = Sway::start();
    for (choice, shown) in [("headless-2", 1), ("each,HEADLESS-2", 1), ("span,HEADLESS-1", 0), ("primary", 0)]
    {
        let saver =
            Running::start(&mut sway.command(&format!("screensaver carpet --at 20 --monitors {choice}")));
        wait_until(choice, || {
            shows_figure(&sway.monitor(shown))
                && sway.monitor(1 - shown).pixels.iter().all(|&pixel| pixel == [0; 3])
        });
        drop(saver);
        sway.wait_for_old_background();
    }
}

#[test]
fn a_desktop_with_no_layer_shell_is_told_what_works_there() {
    const SYNC: [u8; 4] = (12u32 << 16).to_ne_bytes();

    let sandbox = Sandbox::new();
    let listener = UnixListener::bind(sandbox.path("bare")).unwrap();
    // A compositor that offers nothing. Both requests of the display have three words, and `sync` wants a `done`.
    thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let mut request = [0; 12];
            while client.read_exact(&mut request).is_ok() {
                if request[4..8] == SYNC {
                    _ = client.write_all(&[&request[8..], &SYNC, &[0; 4]].concat());
                }
            }
        }
    });
    let output = |arguments| sandbox.command(arguments).env("WAYLAND_DISPLAY", "bare").output().unwrap();
    let message = refusal(&output("wallpaper"), 1);
    assert!(
        ["GNOME", "fiddlehead screensaver", "fiddlehead render"].iter().all(|word| message.contains(word)),
        "{message}"
    );
    assert!(String::from_utf8(output("wallpaper install").stderr).unwrap().contains("warning: this desktop"));
}
