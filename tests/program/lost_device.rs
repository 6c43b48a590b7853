//! A window whose graphics device is lost.

use std::{fs, process::Stdio, thread, time::Duration};

use crate::desktop::{Desktop, Running, eventually, wait_until};

#[test]
fn the_window_comes_back_with_what_it_showed_though_its_file_is_gone_and_the_driver_is_slow() {
    let desktop = Desktop::start();
    let sandbox = &desktop.sandbox;
    sandbox.write("line.ifs", "line {\n0.5 0 0 0.5 0 0\n0.5 0 0 0.5 1 1\n}\n");
    let command = desktop.command("line.ifs --at 9 --no-captions --size 640x400");
    let (_show, window) = desktop.open_command(sandbox.with_stand_in_driver(command), "^Fiddlehead");
    desktop.xdotool(&format!("windowsize --sync {window} 700 500 key 4"));
    desktop.wait_for_title(window, "carpet");
    wait_until("a carpet", || desktop.screenshot(window).lit_share() > 0.2);
    desktop.xdotool("key space");
    // Notices and the time bar lie above and below this.
    let middle = |window| desktop.screenshot(window).crop((0, 130), (700, 200));
    let paused = eventually("a pause", || {
        let before = middle(window);
        thread::sleep(Duration::from_secs(3));
        (middle(window) == before).then_some(before)
    });

    fs::remove_file(sandbox.path("line.ifs")).unwrap();
    sandbox.write("absent", "");
    sandbox.write("lose", "");
    desktop.xdotool("mousemove 50 50 mousemove 60 60");
    wait_until("the window to go", || desktop.windows().is_empty());
    thread::sleep(Duration::from_secs(4));
    fs::remove_file(sandbox.path("absent")).unwrap();
    let window = eventually("a new window", || desktop.windows().first().copied());
    wait_until("the same picture", || {
        desktop.size(window) == (700, 500) && middle(window).difference(&paused) < 0.001
    });
}

#[test]
fn a_software_driver_is_not_taken_for_a_gpu_that_is_on_its_way_back() {
    let desktop = Desktop::with_screen("320x200");
    let sandbox = &desktop.sandbox;
    sandbox.write("hardware", "");
    let command = sandbox.with_stand_in_driver(desktop.command("monster3d --renderer cpu --size 320x200"));
    let _show = desktop.open_command(command, "^Fiddlehead");
    fs::remove_file(sandbox.path("hardware")).unwrap();
    sandbox.write("lose", "");
    wait_until("the window to go", || desktop.windows().is_empty());
    // The first try comes after two seconds, and the last after thirty.
    thread::sleep(Duration::from_secs(5));
    assert!(desktop.windows().is_empty());
    sandbox.write("hardware", "");
    wait_until("a new window", || desktop.windows().len() == 1);
}

#[test]
fn a_device_that_is_lost_every_time_is_given_up_by_the_window_and_by_the_wallpaper() {
    let desktop = Desktop::with_screen("320x200");
    desktop.sandbox.write("keep", "");
    desktop.sandbox.write("lose", "");
    let start = |arguments| {
        Running::start(
            desktop.sandbox.with_stand_in_driver(desktop.command(arguments)).stderr(Stdio::piped()),
        )
    };
    for (mut show, told) in
        [(start("--size 320x200"), "device was lost"), (start("wallpaper"), "several times in a row")]
    {
        assert_eq!(show.exit().code(), Some(1));
        let message = std::io::read_to_string(show.0.stderr.take().unwrap()).unwrap();
        assert!(message.contains(told) && !message.contains("panicked"), "{message}");
    }
}
