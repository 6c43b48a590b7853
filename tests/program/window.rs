//! The real window, driven by real key presses.

use serde_json::Value;

use crate::{
    desktop::{Desktop, Running, wait_until},
    sandbox::Picture,
};

#[test]
fn keys_switch_scenes_and_the_window_comes_to_rest_on_what_render_writes() {
    steer_and_resize("cpu");
}

#[test]
fn the_same_holds_on_the_gpu_renderer() {
    steer_and_resize("gpu");
}

#[test]
fn the_settings_file_chooses_the_renderer_and_a_resized_limit_set_is_drawn_anew() {
    let desktop = Desktop::start();
    let options = "monster --set preset=flowers --seed 1 --at 30 --set motion=false";
    desktop.sandbox.write(".config/fiddlehead/settings.toml", "renderer = \"gpu\"\ncaptions = false");
    let (_program, window) = desktop.open(&format!("{options} --size 320x200"));
    for (width, height) in [(320, 200), (501, 333), (120, 300)] {
        desktop.xdotool(&format!("windowsize --sync {window} {width} {height}"));
        // The two renderers' pictures differ in the last bits.
        let rendered = desktop.sandbox.picture(&format!("{options} --size {width}x{height} --renderer gpu"));
        wait_until("the GPU's picture", || desktop.screenshot(window) == rendered);
    }
}

#[test]
fn typing_in_the_panel_drives_nothing_and_a_long_rule_does_not_widen_it() {
    let desktop = Desktop::start();
    let (mut program, window) =
        desktop.open("garden --set order=2 --seed 1 --at 30 --size 900x600 --no-captions --set motion=false");
    desktop.xdotool("key Tab");
    desktop.click(desktop.find_label("More settings"));
    desktop.xdotool("click --repeat 5 5");
    // The field of the rules lies between their name and that of the next setting.
    let [rules, next] = ["Rules", "Notation"].map(|label| desktop.find_label(label));
    desktop.click((rules.0, rules.1.midpoint(next.1)));
    desktop.xdotool("key ctrl+a");
    // Outside a field, Q would quit and 2 would change the scene.
    desktop.xdotool(&format!("type X=F{}XQ2", "+F-F".repeat(30)));
    desktop.find_label("Apply");
    // The panel is held at its right edge, so a wider one would have its names further left.
    assert_eq!((program.0.try_wait().unwrap(), desktop.find_label("Rules")), (None, rules));
    desktop.xdotool("key ctrl+Return sleep 1");
    desktop.wait_for_title(window, "garden");
    desktop.xdotool("key q");
    assert!(program.exit().success());
}

#[test]
fn a_finished_figure_sways_until_the_viewer_zooms_in() {
    let desktop = Desktop::start();
    let (_program, window) = desktop.open("garden --seed 1 --at 30 --size 320x200 --no-captions");
    let changes = || {
        let before = desktop.screenshot(window);
        desktop.xdotool("sleep 1");
        desktop.screenshot(window) != before
    };
    wait_until("the tree", || desktop.screenshot(window).lit_share() > 0.1);
    assert!(changes());
    desktop.xdotool(&format!("mousemove --window {window} 160 80 click --repeat 5 4"));
    wait_until("it to hold still", || !changes());
    desktop.xdotool("key Home sleep 4");
    assert!(changes());
}

#[test]
fn a_pasted_system_opens_with_a_card_of_what_was_read() {
    let desktop = Desktop::with_screen("1280x800");
    let (mut program, window) = desktop.open("carpet --size 1280x800 --renderer cpu --no-captions");
    desktop.sandbox.write(
        "copied.txt",
        "start : X\nrules : (X → F[+X]-X), (F → FF)\nangle : 25°\nn = 3\nColour: purple",
    );
    let _owner = Running::start(&mut desktop.tool("xclip", "-quiet -selection clipboard copied.txt"));
    wait_until("the garden", || {
        desktop.xdotool("key ctrl+v sleep 1");
        desktop.xdotool(&format!("getwindowname {window}")).trim().ends_with("garden")
    });
    desktop.find_label("purple");
    // The first closes the card, and only the second quits.
    desktop.xdotool("key ctrl+v sleep 2 key Escape sleep 2");
    assert_eq!(desktop.windows(), [window]);
    desktop.xdotool("key Escape");
    assert!(program.exit().success());
}

fn steer_and_resize(renderer: &str) {
    let desktop = Desktop::start();
    let options = format!("--seed 1 --size 480x320 --renderer {renderer} --set motion=false");
    let (mut program, window) = desktop.open(&options);
    desktop.wait_for_title(window, "fern");
    desktop.xdotool("key 2");
    desktop.wait_for_title(window, "dragon");
    desktop.xdotool("key Right Right Up Up Up");
    desktop.wait_for_title(window, "carpet");

    let rendered = desktop.sandbox.picture(&format!("carpet {options}"));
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

#[test]
fn votes_and_generations_outlive_a_kill_and_render_ignores_them() {
    const FILE: &str = ".local/share/fiddlehead/evolution.json";
    let desktop = Desktop::start();
    let untouched = desktop.sandbox.picture("evolve --seed 1 --size 160x90");
    assert!(!desktop.sandbox.path(FILE).exists());
    let saved = || -> (u64, u64) {
        let state: Value = serde_json::from_str(&desktop.sandbox.read(FILE)).unwrap();
        let members = state["population"]["islands"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|island| island.as_array().unwrap());
        (
            state["population"]["generation"].as_u64().unwrap(),
            members.map(|member| member["fitness"].as_u64().unwrap()).sum(),
        )
    };

    let (mut program, window) = desktop.open("evolve --seed 1 --size 640x400");
    desktop.xdotool("key a d w a u");
    wait_until("two votes", || saved() == (1, 2));
    desktop.xdotool("key g d");
    wait_until("a vote in the second generation", || saved() == (2, 1));
    desktop.xdotool(&format!("mousemove --window {window} 160 180 sleep 0.5 click 1"));
    wait_until("a click to vote", || saved() == (2, 2));
    // Kill it in the middle of a burst of votes.
    let typist = Running::start(&mut desktop.tool("xdotool", "key --repeat 60 --delay 8 a"));
    wait_until("the burst", || saved().1 > 5);
    program.signal("KILL");
    program.exit();
    drop(typist);
    desktop.xdotool("keyup a");
    let (generation, votes) = saved();

    let (_program, _) = desktop.open("evolve --seed 2 --size 640x400");
    desktop.xdotool("key d");
    wait_until("one more vote", || saved() == (generation, votes + 1));
    assert!(desktop.sandbox.picture("evolve --seed 1 --size 160x90") == untouched);
    assert_eq!(saved(), (2, votes + 1));
}

#[test]
fn an_open_file_is_reloaded_and_s_saves_beside_earlier_pictures() {
    let desktop = Desktop::start();
    let sandbox = &desktop.sandbox;
    let polygon = |sides: usize| format!("Ring {{\nAngle {sides}\nAxiom {}\n}}", "F+".repeat(sides));
    let options = "ring.l --seed 1 --size 320x200 --at 30 --set motion=false";
    let [hexagon, square] = [6, 4].map(|sides| {
        sandbox.write("ring.l", polygon(sides));
        sandbox.picture(options)
    });
    let (_program, window) = desktop.open(options);
    wait_until("the square", || desktop.screenshot(window).difference(&square) == 0.0);
    sandbox.write("ring.l", polygon(6));
    wait_until("the hexagon", || desktop.screenshot(window).difference(&hexagon) == 0.0);

    sandbox.write("Pictures/fiddlehead-garden-1.png", "an earlier picture");
    desktop.xdotool("key s");
    wait_until("a saved picture", || sandbox.files("Pictures").contains(&"fiddlehead-garden-1-2.png".into()));
    assert!(Picture::read(&sandbox.path("Pictures/fiddlehead-garden-1-2.png")) == hexagon);
    assert_eq!(sandbox.read("Pictures/fiddlehead-garden-1.png"), "an earlier picture");
}
