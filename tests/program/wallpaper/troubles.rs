//! What the wallpaper outlives.

use std::{fs, io::Write, process::Stdio};

use super::{MOVING, wait_for_motion, wait_for_stillness};
use crate::{
    desktop::{Desktop, Running, eventually, signal, wait_until},
    sandbox::succeed,
};

const GASKET: &str = "gasket {\n0.5 0 0 0.5 0 0\n0.5 0 0 0.5 1 0\n0.5 0 0 0.5 0 1\n}\n";

#[test]
fn after_a_lost_device_it_comes_back_as_it_was_and_can_be_stopped_meanwhile() {
    let desktop = Desktop::with_two_monitors();
    let mut wallpaper = Running::start(&mut desktop.sandbox.with_stand_in_driver(desktop.command(MOVING)));
    wait_for_motion("a figure", || desktop.monitor(0));
    succeed(&mut desktop.command("remote pause"));
    wait_for_stillness("a pause", || desktop.monitor(0));
    let paused = desktop.monitor(0);
    let lose_device = || {
        let before = wallpaper.children();
        desktop.sandbox.write("lose", "");
        // It has to draw a frame to answer this, and may die before it does.
        desktop.command("remote star").output().unwrap();
        wait_until("the loss", || wallpaper.children() != before);
    };

    lose_device();
    wait_until("a new process", || wallpaper.children().len() == 1);
    wait_until("the same picture", || desktop.monitor(0).difference(&paused) < 0.001);

    lose_device();
    assert!(succeed(&mut desktop.command("wallpaper stop")).contains("Stopped"));
    assert!(wallpaper.exit().success());
}

#[test]
fn a_process_that_dies_costs_one_monitor_for_a_moment_even_when_its_inputs_are_gone() {
    let desktop = Desktop::with_two_monitors();
    let sandbox = &desktop.sandbox;
    sandbox.write("gasket.ifs", GASKET);
    sandbox.write("red.hex", "000000\nff0000\nff0000\n");
    sandbox.run("render carpet --size 64x36 -o carpet.png");
    let mut command = desktop.command(
        "wallpaper gasket.ifs - carpet.png --palette red.hex --monitors each --at 9 --brightness 100",
    );
    let mut wallpaper = Running::start(command.stdin(Stdio::piped()));
    wallpaper.0.stdin.take().unwrap().write_all(GASKET.as_bytes()).unwrap();
    desktop.wait_for_figures([true; 2]);
    ["gasket.ifs", "carpet.png", "red.hex"]
        .iter()
        .for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());

    let first = wallpaper.children();
    for (&dying, name) in first.iter().zip(["KILL", "TERM"]) {
        let spared = wallpaper.children().into_iter().find(|&process| process != dying).unwrap();
        signal(dying, name);
        let now = eventually("another process", || {
            Some(wallpaper.children()).filter(|now| now.len() == 2 && !now.contains(&dying))
        });
        assert!(now.contains(&spared));
        desktop.wait_for_figures([true; 2]);
    }
    assert!(
        desktop.screenshot(desktop.root()).pixels.iter().all(|[_, green, blue]| green.abs_diff(*blue) < 3)
    );
}
