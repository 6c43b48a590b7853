//! Runs every example.

use std::fs;

use crate::sandbox::{Picture, Sandbox, example, succeed};

#[test]
fn no_example_is_left_out() {
    let tests = include_str!("examples.rs");
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = file.unwrap().path();
        assert!(tests.contains(&format!("example({:?})", path.file_stem().unwrap())), "{path:?}");
    }
}

#[test]
fn mathematics_prints_a_fern_and_the_size_of_the_dragon() {
    let printed = succeed(&mut Sandbox::new().tool(&example("mathematics")));
    assert!(printed.matches([':', '*']).count() > 500, "{printed}");
    // The limit is 3/2 wide and 1 high.
    assert!(printed.contains("65537 vertices span [1.49") && printed.contains(", 0.99"), "{printed}");
}

#[test]
fn custom_scene_is_listed_rendered_toured_and_reopened() {
    let sandbox = Sandbox::new();
    let run = |arguments: &str| succeed(sandbox.tool(&example("custom_scene")).args(arguments.split(' ')));
    assert!(run("list").contains("htree (key X): H tree"));

    // Two levels make an H, whose crossbar passes through the middle of the picture.
    run("render htree --set depth=2 --size 320x180 -o h.png");
    let picture = Picture::read(&sandbox.path("h.png"));
    assert!(picture.pixels[90 * 320 + 160] != picture.pixels[45 * 320 + 160]);
    assert!(run("list h.png").starts_with("custom_scene htree "));
    run("render h.png -o again.png");
    assert!(Picture::read(&sandbox.path("again.png")) == picture);
    run("render htree --set depth=2 -o h.svg");
    assert_eq!(sandbox.read("h.svg").matches("<path").count(), 2);

    run("render tour --at 12 --size 320x180 -o tour.png");
    assert!(run("list tour.png").starts_with("custom_scene htree "));
}

#[cfg(target_os = "linux")]
mod in_a_window {
    use super::*;
    use crate::desktop::{Desktop, eventually, wait_until};

    #[test]
    fn custom_scene_saves_what_it_shows_and_runs_as_a_screensaver() {
        let desktop = Desktop::start();
        let sandbox = &desktop.sandbox;
        let command = |arguments: &str| desktop.tool(&example("custom_scene"), arguments);
        let options = "htree --seed 1 --at 30 --size 320x200";
        succeed(&mut command(&format!("render {options} -o h.png")));

        let (mut program, _) = desktop.open_command(command(options), "^Fiddlehead");
        desktop.xdotool("key s");
        wait_until("a saved picture", || sandbox.files("Pictures") == ["fiddlehead-htree-1.png"]);
        assert!(
            Picture::read(&sandbox.path("Pictures/fiddlehead-htree-1.png"))
                == Picture::read(&sandbox.path("h.png"))
        );
        desktop.xdotool("key q");
        assert!(program.exit().success());

        let (_saver, window) = desktop.open_command(command("screensaver --scenes htree"), "^Fiddlehead");
        desktop.wait_for_title(window, "htree");
    }

    #[test]
    fn dragged_rule_has_a_handle_that_is_held_at_its_limit_and_a_place_in_the_gallery() {
        let desktop = Desktop::start();
        let command =
            desktop.tool(&example("dragged_rule"), "tree --seed 1 --at 30 --size 900x600 --set angle=90");
        let (_program, window) = desktop.open_command(command, "^Fiddlehead");
        desktop.xdotool("key i");
        let tip = eventually("the handle", || desktop.handles(window).first().copied());
        desktop.drag(tip, (2, tip.1));
        // The rule's card is at the top left, and nothing else has the pure orange of a warning.
        let is_warning =
            |&&[red, green, blue]: &&[u8; 3]| red > 180 && (90..150).contains(&green) && blue < 25;
        wait_until("the hint", || {
            desktop.screenshot(window).pixels[..110 * 900].iter().filter(is_warning).count() > 100
        });
        desktop.xdotool("key s");
        wait_until("a picture", || desktop.sandbox.files("Pictures") == ["fiddlehead-tree-1.png"]);
        let listed =
            succeed(&mut desktop.tool(&example("dragged_rule"), "list Pictures/fiddlehead-tree-1.png"));
        assert!(listed.contains("angle=90") && listed.contains("ratio=0.800"), "{listed}");

        desktop.xdotool("key 4 Return b i n a r y Return");
        desktop.wait_for_title(window, "tree");
    }

    #[test]
    fn embedded_has_its_sprite_over_the_show_and_quits_on_q() {
        let desktop = Desktop::with_screen("1280x720");
        let (mut program, window) = desktop.open_command(desktop.tool(&example("embedded"), ""), ".");
        let white_pixels =
            || desktop.screenshot(window).pixels.iter().filter(|&&pixel| pixel == [255; 3]).count();
        wait_until("the sprite", || white_pixels() >= 23 * 23);
        desktop.xdotool("key 4");
        wait_until("the carpet", || desktop.screenshot(window).lit_share() > 0.05);
        desktop.xdotool("key q");
        assert!(program.exit().success());
    }

    #[test]
    fn gallery_keeps_its_wall_and_its_keys_and_steers_the_painting() {
        let desktop = Desktop::with_screen("1280x720");
        let (mut program, window) = desktop.open_command(desktop.tool(&example("gallery"), ""), "^Gallery");
        desktop.wait_for_title(window, "Barnsley fern");
        desktop.xdotool("key q 7 Escape space");
        desktop.wait_for_title(window, "Heighway dragon");
        wait_until("a figure in the frame", || {
            let screen = desktop.screenshot(window);
            let pixels = (100..460).flat_map(|y| &screen.pixels[y * 1280..][340..940]).copied().collect();
            (0.005..0.5).contains(&Picture { size: (600, 360), pixels }.lit_share())
        });
        assert_eq!(desktop.screenshot(window).pixels[0], [92, 33, 36]);
        assert_eq!(program.0.try_wait().unwrap(), None);
    }
}
