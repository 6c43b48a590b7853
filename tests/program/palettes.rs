//! Palettes that users bring.

use crate::sandbox::Sandbox;

const DUSK: &str = "#100C20 #E04080 #FFA030 #C8F0FF\n";
const DUSKS: [&str; 6] = [
    "dusk.hex",
    "dusk.gpl",
    "dusk.pal",
    "dusk.ugr#dusk",
    "#100c20,#e04080,#ffa030,#c8f0ff",
    "100c20-e04080-ffa030-c8f0ff",
];

#[test]
fn every_form_gives_the_same_list_and_the_same_picture_as_a_map() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.write("dusk.map", "16 12 32\n224 64 128\n255 160 48\n200 240 255\n");
    let picture =
        |palette: &str| sandbox.picture(&format!("flake --seed 1 --size 96x64 --palette {palette}"));
    let expected = picture("dusk.map");
    assert_eq!(expected.pixels[0], [16, 12, 32]);
    for palette in DUSKS {
        assert_eq!(sandbox.run(&format!("list {palette}")), DUSK);
        assert!(picture(palette) == expected, "{palette}");
    }
}

#[test]
fn a_picture_keeps_its_colours_when_their_file_is_gone() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.run("render flake --seed 1 --size 96x64 --palette dusk.gpl -o kept.png");
    let expected = sandbox.picture("flake --seed 1 --size 96x64 --palette dusk.gpl");
    std::fs::remove_file(sandbox.path("dusk.gpl")).unwrap();
    assert!(sandbox.picture("kept.png") == expected);
    assert!(sandbox.run("list kept.png").contains("--palette '#100c20,#e04080,#ffa030,#c8f0ff'"));
}

#[test]
fn a_file_of_gradients_lists_them_and_says_which_it_took() {
    let sandbox = Sandbox::with_fixtures();
    let listed = sandbox.run("list dusk.ugr");
    assert!(listed.starts_with(&format!("Dusk  {DUSK}Sea_glass  #02080C #146EDC")), "{listed}");
    assert!(
        sandbox.remarks("render koch --palette dusk.ugr -o a.svg").contains("2 gradients, and this is Dusk")
    );
    for arguments in ["koch --palette dusk.ugr#sea_glass", "dusk.ugr --entry sea_glass"] {
        assert_eq!(sandbox.picture(&format!("{arguments} --size 96x64")).pixels[0], [2, 8, 12]);
    }
    assert!(sandbox.refuse("render koch --palette dusk.ugr#dusc -o a.svg", 1).contains("did you mean Dusk?"));
}

#[test]
fn a_glaring_first_colour_is_told_of_and_kept_only_if_it_was_typed() {
    let sandbox = Sandbox::new();
    sandbox.write("loud.hex", "ff0000\n00ff00\n0000ff\n");
    for (palette, is_kept) in [("loud.hex", false), ("ff0000-00ff00-0000ff", true)] {
        assert!(
            sandbox.remarks(&format!("render koch --palette {palette} -o a.svg")).contains("#ff0000 glares")
        );
        assert_eq!(sandbox.read("a.svg").contains("fill=\"#ff0000\""), is_kept);
    }
    assert!(
        sandbox
            .refuse("render koch --palette #100c20,#e0408 -o a.svg", 2)
            .contains("\"#e0408\" is no colour")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_settings_file_takes_colours_and_files() {
    use crate::desktop::{Desktop, wait_until};

    let desktop = Desktop::start();
    desktop.sandbox.write("dusk.gpl", include_str!("../fixtures/dusk.gpl"));
    for settings in [include_str!("../fixtures/settings-v3.toml"), "palette = 'dusk.gpl'"] {
        desktop.sandbox.write(".config/fiddlehead/settings.toml", settings);
        let (_program, window) = desktop.open("flake --size 320x200 --renderer cpu");
        wait_until("the ground", || desktop.screenshot(window).pixels[0] == [16, 12, 32]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn stops_that_are_edited_in_the_panel_go_into_the_recipe() {
    use crate::desktop::{Desktop, eventually};

    let desktop = Desktop::with_screen("1280x800");
    let (_program, _) = desktop
        .open("flake --at 30 --size 1280x800 --set motion=false --palette 000000-ff0000-00ff00-0000ff");
    desktop.xdotool("key Tab");
    desktop.click(desktop.find_label("Edit colours"));
    // The second stop lies above the start of this label.
    let (x, y) = desktop.find_label("Ground");
    desktop.xdotool(&format!("mousemove {} {} sleep 1 click 3 sleep 2", x - 19, y - 34));
    desktop.click(desktop.find_label("Reverse"));
    desktop.xdotool("key s");
    let saved = eventually("a picture", || {
        desktop.sandbox.files("Pictures").into_iter().find(|name| !name.starts_with('.'))
    });
    assert!(desktop.sandbox.run(&format!("list Pictures/{saved}")).contains("'#000000,#0000ff,#ff0000'"));
}
