//! The real window, driven by real key presses.

use crate::desktop::{Desktop, wait_until};

#[test]
fn keys_switch_scenes_and_the_window_comes_to_rest_on_what_render_writes() {
    let desktop = Desktop::start();
    let (mut program, window) = desktop.open("--seed 1 --size 480x320");
    desktop.wait_for_title(window, "fern");
    desktop.xdotool("key 2");
    desktop.wait_for_title(window, "dragon");
    desktop.xdotool("key Right Right Up Up Up");
    desktop.wait_for_title(window, "carpet");

    let rendered = desktop.sandbox.picture("carpet --seed 1 --size 480x320");
    let is_showing_it = || desktop.screenshot(window).difference(&rendered) == 0.0;
    wait_until("the finished carpet, with its caption gone", is_showing_it);
    for (open, close) in [("key h", "key Escape"), ("key Tab", "key Escape")] {
        desktop.xdotool(open);
        wait_until(open, || desktop.screenshot(window).difference(&rendered) > 0.05);
        desktop.xdotool(close);
        wait_until(close, is_showing_it);
    }
    desktop.xdotool(&format!("mousemove --window {window} 100 100 click --repeat 3 4"));
    wait_until("a zoom", || desktop.screenshot(window).difference(&rendered) > 0.2);
    desktop.xdotool("key Home");
    wait_until("the view to return", is_showing_it);

    desktop.xdotool(&format!("windowsize {window} 1 1 sleep 0.5 windowsize {window} 480 320"));
    wait_until("the picture after a resize", is_showing_it);
    desktop.xdotool("key q");
    assert!(program.exit().success());
}
