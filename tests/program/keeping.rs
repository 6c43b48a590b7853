//! Stars, recent figures and the way back in the real window, steering from outside, and inputs that must survive.

use std::{
    fs,
    os::unix::{
        fs::{PermissionsExt, symlink},
        process::CommandExt,
    },
};

use crate::{
    desktop::{Desktop, NOBODY, Running, wait_until},
    sandbox::{Picture, Sandbox, refusal, succeed},
};

impl Sandbox {
    fn shelf(&self, name: &str) -> String {
        fs::read_to_string(self.path(&format!(".local/share/fiddlehead/{name}.json"))).unwrap_or_default()
    }

    fn count_on_shelf(&self, name: &str) -> usize {
        self.shelf(name).matches("\"recipe\"").count()
    }
}

#[test]
fn two_seeds_are_two_stars_and_a_saved_picture_opens_paused_until_space() {
    let desktop = Desktop::start();
    let saved = desktop.sandbox.picture("sweep --seed 3 --at 24 --size 640x400");
    let (_program, window) = desktop.open("picture.png --no-captions --renderer cpu");
    desktop.find_label("Space");
    wait_until("the picture", || desktop.screenshot(window).difference(&saved) == 0.0);
    desktop.xdotool("key space");
    wait_until("it to play", || desktop.screenshot(window).difference(&saved) > 0.02);
    desktop.xdotool("key 8 n asterisk n asterisk");
    wait_until("two stars", || desktop.sandbox.count_on_shelf("stars") == 2);
}

#[test]
fn what_a_screensaver_showed_last_outlives_it_and_is_starred_in_the_gallery_and_cleared() {
    let desktop = Desktop::start();
    let (mut saver, window) = desktop.open("screensaver dragon hexaflake --keys --seconds 600");
    wait_until("the first figure to be written", || desktop.sandbox.count_on_shelf("recent") == 1);
    desktop.xdotool("sleep 1 key Right");
    desktop.wait_for_title(window, "flake");
    desktop.xdotool("sleep 3");
    saver.signal("TERM");
    assert!(saver.exit().success() && desktop.sandbox.count_on_shelf("recent") == 2);

    // A pair to vote on is no figure, so the flake stays the latest.
    let (_program, _) = desktop.open("evolve --size 900x600");
    desktop.xdotool("key Return");
    desktop.click(desktop.find_label("Recently"));
    desktop.xdotool("key asterisk");
    wait_until("the star", || desktop.sandbox.shelf("stars").contains("Hexaflake"));
    desktop.xdotool("key Right Delete");
    wait_until("the hidden one", || desktop.sandbox.shelf("hidden").contains("dragon"));
    desktop.click(desktop.find_label("Clear"));
    wait_until("no recent figures", || desktop.sandbox.count_on_shelf("recent") == 0);
    desktop.click(desktop.find_label("Hidden"));
    desktop.xdotool("key Delete");
    wait_until("no hidden figures", || desktop.sandbox.count_on_shelf("hidden") == 0);
}

#[test]
fn four_keys_steer_a_screensaver_that_allows_it_and_any_other_ends_it() {
    let desktop = Desktop::start();
    desktop.sandbox.write(".config/fiddlehead/settings.toml", "keys = true");
    let (mut saver, window) = desktop.open("screensaver carpet dragon flake --seconds 600");
    for (keys, scene) in [("Right", "dragon"), ("asterisk Left", "carpet"), ("x", "dragon")] {
        desktop.xdotool(&format!("sleep 1.5 key {keys}"));
        desktop.wait_for_title(window, scene);
    }
    desktop.xdotool("key a");
    assert!(saver.exit().success());
    assert!(
        desktop.sandbox.shelf("stars").contains("dragon")
            && desktop.sandbox.shelf("hidden").contains("carpet")
    );

    let (mut saver, _) = desktop.open("screensaver --no-keys");
    desktop.xdotool("sleep 1.5 key Right");
    assert!(saver.exit().success());
}

#[test]
fn remote_steers_the_users_own_wallpaper_or_a_screensaver_over_it() {
    let desktop = Desktop::start();
    let sandbox = &desktop.sandbox;
    assert!(sandbox.refuse("remote next", 1).contains("no wallpaper or screensaver"));
    assert!(sandbox.refuse("remote jump", 2).contains("previous"));
    let _wallpaper = Running::start(&mut desktop.command("wallpaper carpet dragon hexaflake"));
    wait_until("the wallpaper", || sandbox.command("remote next").output().unwrap().status.success());
    for (command, answer) in [
        ("star", "Heighway dragon has a star\n"),
        ("star", "Heighway dragon has a star already\n"),
        ("previous", "Playing Sierpiński carpet\n"),
        ("hide", "The tour will never show Sierpiński carpet again\n"),
        ("pause", "Paused on Heighway dragon\n"),
        ("pause", "Playing Heighway dragon\n"),
    ] {
        assert_eq!(sandbox.run(&format!("remote {command}")), answer);
    }
    assert_eq!(["stars", "hidden"].map(|name| sandbox.count_on_shelf(name)), [1, 1]);

    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode();
    assert_eq!(mode("fiddlehead-remote") & 0o077, 0);
    if succeed(sandbox.tool("id").arg("-u")).trim() == "0" {
        fs::copy(crate::sandbox::PROGRAM, sandbox.path("program")).unwrap();
        fs::set_permissions(sandbox.path(""), fs::Permissions::from_mode(0o755)).unwrap();
        let mut other_user = sandbox.tool(sandbox.path("program").to_str().unwrap());
        refusal(&other_user.args(["remote", "next"]).uid(NOBODY).output().unwrap(), 1);
    }

    let mut saver = Running::start(&mut desktop.command("screensaver koch"));
    wait_until("its window beside the wallpaper's", || desktop.windows().len() == 2);
    assert_eq!(sandbox.run("remote pause"), "Paused on Koch snowflake\n");
    saver.signal("KILL");
    saver.exit();
    assert_eq!(sandbox.run("remote pause"), "Paused on Heighway dragon\n");
}

#[test]
fn a_double_click_casts_one_vote() {
    let desktop = Desktop::start();
    let (_program, window) = desktop.open("evolve --seed 1 --size 320x240");
    let sum = |field: &str| -> u64 {
        let saved: serde_json::Value = serde_json::from_str(&desktop.sandbox.shelf("evolution")).unwrap();
        let islands = saved["population"]["islands"].as_array().unwrap();
        islands
            .iter()
            .flat_map(|island| island.as_array().unwrap())
            .map(|member| member[field].as_u64().unwrap())
            .sum()
    };
    desktop.xdotool(&format!(
        "mousemove --window {window} 80 110 sleep 2 click --repeat 2 --delay 120 1 sleep 2 key w"
    ));
    wait_until("the skipped pair", || sum("seen") > 2 * sum("fitness"));
    assert_eq!(sum("fitness"), 1);
}

#[test]
fn a_film_plays_several_targets_in_order_and_loops() {
    let sandbox = Sandbox::new();
    let saved = sandbox.picture("hexaflake --seed 3 --at 30 --zoom 3 --size 160x90");
    fs::rename(sandbox.path("picture.png"), sandbox.path("mine.png")).unwrap();
    let list = "carpet mine.png koch --seed 1 --seconds 4 --size 160x90";
    sandbox.run(&format!("render {list} --fps 2 -o list.mp4"));
    let length = sandbox.run_tool("ffprobe", "-v error -show_entries format=duration -of csv=p=0 list.mp4");
    assert_eq!(length.trim().parse::<f64>().unwrap(), 12.0);
    let at = |time: u32| {
        let picture = sandbox.picture(&format!("{list} --at {time}"));
        (sandbox.run("list picture.png").split(' ').nth(1).unwrap().to_owned(), picture)
    };
    let [first, second, third, again]: [(String, Picture); 4] = [3, 7, 11, 15].map(at);
    assert_eq!([first.0, second.0, third.0, again.0], ["carpet", "flake", "garden", "carpet"]);
    assert!(second.1 == saved && again.1 == first.1);
    assert!(sandbox.refuse("carpet koch --entry 1", 2).contains("--entry is for one file"));
}

#[test]
fn render_never_destroys_its_input() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.write("f.csv", include_str!("../fixtures/posted/fern-spreadsheet.csv"));
    sandbox.write("pack.flam3", sandbox.read("samples.flame"));
    sandbox.write("folder/other", "");
    symlink("f.csv", sandbox.path("link.csv")).unwrap();
    sandbox.run("render flake --seed 1 --size 64x64 -o own.png");
    let all = || ["f.csv", "pack.flam3", "own.png"].map(|name| fs::read(sandbox.path(name)).unwrap());
    let before = all();
    for arguments in [
        "f.csv -o f.csv",
        "./f.csv -o folder/../f.csv",
        "link.csv -o f.csv",
        "f.csv -o link.csv",
        "pack.flam3 -o pack.flam3",
        "own.png --set sides=7 -o own.png",
        "carpet own.png --size 64x64 -o own.png",
    ] {
        assert!(
            sandbox.refuse(&format!("render {arguments}"), 2).contains("is also the input"),
            "{arguments}"
        );
    }
    let piped =
        sandbox.command("render - -o f.csv").stdin(fs::File::open(sandbox.path("f.csv")).unwrap()).output();
    refusal(&piped.unwrap(), 2);
    assert!(all() == before);

    sandbox.run("render own.png --size 128x128 -o own.png");
    assert_eq!(Picture::read(&sandbox.path("own.png")).size, (128, 128));
}

#[test]
fn the_outline_of_a_picture_between_figures_is_that_of_the_figure_that_is_coming() {
    let sandbox = Sandbox::with_fixtures();
    let link = sandbox.read("link-v7.txt");
    sandbox.run(&format!("render {link} -o between.svg"));
    sandbox.run(&format!("render {} -o alone.svg", link.split("&presence").next().unwrap()));
    assert_eq!(sandbox.read("between.svg"), sandbox.read("alone.svg"));
}

#[test]
fn a_bad_star_costs_only_itself_among_the_favourites_and_is_named() {
    let sandbox = Sandbox::new();
    let star = |name, angles| {
        let recipe = format!("scene = 'monster'\nversion = 7\n[settings]\nangles = '{angles}'");
        serde_json::json!({ "name": name, "recipe": recipe })
    };
    let stars =
        serde_json::json!({ "version": 1, "stars": [star("Bad", "20,many"), star("Good", "45,10,-60")] });
    sandbox.write(".local/share/fiddlehead/stars.json", stars.to_string());
    assert!(sandbox.remarks("list favourites").contains("\"Bad\" is left out"));
    assert_eq!(succeed(&mut sandbox.command("list favourites")), "1  45,10,-60\n");
}

#[test]
fn render_ignores_stars_and_hidden_figures() {
    let sandbox = Sandbox::with_fixtures();
    let tour = || sandbox.picture("tour --seed 2 --at 500 --size 64x36");
    let before = tour();
    for name in ["stars", "hidden"] {
        sandbox
            .write(&format!(".local/share/fiddlehead/{name}.json"), sandbox.read(&format!("{name}-v1.json")));
    }
    assert!(tour() == before && sandbox.shelf("recent").is_empty());
}

#[test]
fn a_flame_that_is_saved_from_the_window_keeps_its_name_quality_and_size() {
    const NAME: &str = "A flame with a name that is much longer than any caption would care to show in full";

    let desktop = Desktop::with_screen("1000x1300");
    desktop.sandbox.write(
        "mine.flam3",
        format!(
            r#"<flame name="{NAME}" size="1600 900" scale="300" quality="1000">
            <xform weight="1" color="0" linear="1" coefs="0.5 0 0 0.5 -0.5 0"/>
            <xform weight="1" color="1" spherical="1" coefs="0.5 0.3 -0.3 0.5 0.5 0"/></flame>"#
        ),
    );
    let (_program, _) = desktop.open("mine.flam3 --seed 1 --size 900x1250 --no-captions --at 6 --paused");
    desktop.xdotool("key Tab");
    desktop.click(desktop.find_label("file"));
    wait_until("the file", || desktop.sandbox.path("Pictures/fiddlehead-flame-1.flam3").exists());
    let saved = desktop.sandbox.read("Pictures/fiddlehead-flame-1.flam3");
    for attribute in [&format!("name=\"{NAME}\""), "size=\"1600 900\"", "quality=\"1000\"", "center=\"0 0\""]
    {
        assert!(saved.contains(attribute), "{attribute}: {}", saved.lines().next().unwrap());
    }
}
