//! Installing the wallpaper, and what it refuses.

use super::{shows_figure, shows_old_background};
use crate::{
    desktop::{Desktop, wait_until},
    sandbox::{PROGRAM, Sandbox, succeed},
};

const ENTRY: &str = ".config/autostart/fiddlehead-wallpaper.desktop";

#[test]
fn what_is_installed_starts_at_login_from_any_folder_and_can_be_undone() {
    const FILE: &str = "my $HOME 100%.ifs";

    let desktop = Desktop::with_two_monitors();
    let sandbox = &desktop.sandbox;
    sandbox.write(FILE, "gasket {\n0.5 0 0 0.5 0 0 0.33\n0.5 0 0 0.5 1 0 0.33\n0.5 0 0 0.5 0 1 0.34\n}\n");
    sandbox.write("white.hex", "000000\nffffff\nffffff\n");
    sandbox.run("wallpaper install fern");
    let mut install = sandbox.command("wallpaper install --palette=white.hex --at 100 --monitors primary");
    assert!(succeed(install.arg(FILE)).contains(ENTRY));
    assert_eq!(sandbox.files(".config/autostart").len(), 1);

    // GLib reads the entry as a desktop does.
    let mut login = desktop.tool("gio", "launch");
    assert!(login.arg(sandbox.path(ENTRY)).current_dir("/").status().unwrap().success());
    wait_until("a figure", || shows_figure(&desktop.monitor(1)));
    assert!(shows_old_background(&desktop.monitor(0)));
    assert!(desktop.monitor(1).pixels.iter().all(|[red, _, blue]| red.abs_diff(*blue) < 3), "the palette");
    succeed(&mut desktop.command("wallpaper stop"));

    assert!(sandbox.run("wallpaper uninstall").contains("Removed") && !sandbox.path(ENTRY).exists());
    assert!(sandbox.run("wallpaper uninstall").contains("Not there"));
}

#[test]
fn sway_is_given_a_line_for_its_configuration_and_a_name_stays_a_name() {
    let sandbox = Sandbox::new();
    sandbox.write("fern", "");
    let told = succeed(sandbox.command("wallpaper install fern --scenes fern,dragon").env("SWAYSOCK", "any"));
    assert!(told.contains(&format!("exec {PROGRAM} wallpaper fern --scenes 'fern,dragon'")), "{told}");
}

#[test]
fn hyprland_is_given_a_line_of_lua_and_one_for_its_older_configuration() {
    let sandbox = Sandbox::new();
    let mut install = sandbox.command("wallpaper install --palette #102030-#ffffff --monitors DP\"1");
    let told = succeed(install.env("HYPRLAND_INSTANCE_SIGNATURE", "any"));
    for line in [
        format!(
            r#"hl.on("hyprland.start", function () hl.exec_cmd("{PROGRAM} wallpaper --palette '#102030-#ffffff' --monitors 'DP\"1'") end)"#
        ),
        format!("exec-once = {PROGRAM} wallpaper --palette '##102030-##ffffff' --monitors 'DP\"1'"),
    ] {
        assert!(told.contains(&line), "{told}");
    }
}

#[test]
fn mistakes_are_refused_and_nothing_is_installed() {
    let sandbox = Sandbox::new();
    for (arguments, status, told) in [
        ("wallpaper", 1, "no display"),
        ("wallpaper --brightness 0", 2, "5..=100"),
        ("wallpaper --on-battery sleep", 2, "hold, play"),
        ("wallpaper --monitors eahc", 2, "none of mirror, span, primary, each"),
        ("wallpaper --root", 2, "leave out --root"),
        ("wallpaper install frn", 2, "did you mean fern?"),
        ("wallpaper install missing.ifs", 1, "missing.ifs"),
        ("wallpaper install -", 2, "no standard input"),
    ] {
        let message = sandbox.refuse(arguments, status);
        assert!(message.contains(told), "{arguments}: {message}");
    }
    assert!(!sandbox.path(ENTRY).exists());
}
