//! The gallery, the time bar, the rule and the panel, in the real window.

use crate::{
    desktop::{Desktop, eventually, wait_until},
    sandbox::Picture,
};

const STARS: &str = ".local/share/fiddlehead/stars.json";
/// The figure is whole, and stands still.
const STILL: &str = "--seed 1 --size 900x600 --at 30 --set motion=false --renderer cpu";

impl Desktop {
    /// Presses S, and gives the picture and the command that opens it.
    pub fn save_picture(&self) -> (Picture, String) {
        _ = std::fs::remove_dir_all(self.sandbox.path("Pictures"));
        self.xdotool("key s");
        let is_saved = |name: &String| name.ends_with(".png");
        let name = eventually("a picture", || self.sandbox.files("Pictures").into_iter().find(is_saved));
        let path = format!("Pictures/{name}");
        (Picture::read(&self.sandbox.path(&path)), self.sandbox.run(&format!("list {path}")))
    }

    pub fn drag(&self, (x, y): (i32, i32), (to_x, to_y): (i32, i32)) {
        self.xdotool(&format!("mousemove {x} {y} sleep 1 mousedown 1 sleep 0.5"));
        self.xdotool(&format!("mousemove {} {} sleep 0.5", x.midpoint(to_x), y.midpoint(to_y)));
        self.xdotool(&format!("mousemove {to_x} {to_y} sleep 0.5 mouseup 1 sleep 1"));
    }

    fn wait_to_show(&self, window: u32, what: &str, picture: &Picture) {
        wait_until(what, || self.screenshot(window) == *picture);
    }

    /// The middles of the white patches that handles are, from the top left.
    pub fn handles(&self, window: u32) -> Vec<(i32, i32)> {
        const RADIUS: i32 = 3;

        let Picture { size: (width, height), pixels } = self.screenshot(window);
        let at = |x: i32, y: i32| pixels[y as usize * width + x as usize];
        let is_middle = |&(x, y): &(i32, i32)| {
            let mut around =
                (-RADIUS..=RADIUS).flat_map(|dx| (-RADIUS..=RADIUS).map(move |dy| at(x + dx, y + dy)));
            at(x, y).iter().all(|&level| level > 215) && around.all(|pixel| pixel == at(x, y))
        };
        let all = (RADIUS..height as i32 - RADIUS)
            .flat_map(|y| (RADIUS..width as i32 - RADIUS).map(move |x| (x, y)));
        let mut found: Vec<(i32, i32)> = Vec::new();
        for (x, y) in all.filter(is_middle) {
            if found.iter().all(|other| other.0.abs_diff(x) + other.1.abs_diff(y) > 12) {
                found.push((x, y));
            }
        }
        found
    }
}

#[test]
fn typing_in_the_gallery_opens_a_plant_and_a_star_outlives_a_kill_and_is_toured() {
    let desktop = Desktop::start();
    let (mut program, window) = desktop.open("carpet --seed 1 --size 900x600");
    // These come within a frame or two. Outside the gallery, L would choose a flame and Q would quit.
    desktop.xdotool("key --delay 1 Return q BackSpace w i l l o w asterisk Return");
    desktop.wait_for_title(window, "garden");
    assert!(desktop.save_picture().1.contains("preset=willow"));
    wait_until("the star", || desktop.sandbox.path(STARS).exists());
    program.signal("KILL");
    program.exit();

    let (_saver, window) = desktop.open("screensaver --starred --seconds 1");
    for _ in 0..4 {
        assert!(desktop.xdotool(&format!("sleep 0.7 getwindowname {window}")).trim().ends_with("garden"));
    }
}

#[test]
fn the_gallery_of_a_file_of_thousands_shows_pictures_and_a_click_opens_an_entry() {
    let desktop = Desktop::start();
    let entry =
        |number: u32| format!("Ring{number} {{\nAngle {}\nAxiom {}\n}}\n", 3 + number % 9, "F+".repeat(12));
    desktop.sandbox.write("rings.l", (0..3000).map(entry).collect::<String>());
    let (_program, window) = desktop.open("rings.l --seed 1 --size 900x600 --no-captions --set motion=false");
    desktop.xdotool("key Return type ring2999");
    desktop.find_label("Ring2999");
    wait_until("its picture", || {
        let screen = desktop.screenshot(window);
        let pixels = (110..230).flat_map(|y| &screen.pixels[y * 900..][50..190]).copied().collect();
        Picture { size: (140, 120), pixels }.lit_share() > 0.02
    });
    desktop.click((100, 160));
    // 2999 leaves 2 when divided by 9, so it has five sides.
    assert!(desktop.save_picture().1.contains("angle=72"));
}

#[test]
fn dragging_the_time_bar_winds_the_figure_back_and_the_bar_then_leaves() {
    let desktop = Desktop::start();
    let (_program, window) = desktop.open(&format!("carpet {STILL} --no-captions"));
    desktop.xdotool("key space sleep 2 mousemove 400 300 sleep 0.5");
    desktop.drag((500, 570), (5, 570));
    desktop.xdotool("mousemove 400 300");
    let at =
        |time: u32| desktop.sandbox.picture(&format!("carpet {}", STILL.replace("30", &time.to_string())));
    desktop.wait_to_show(window, "the uncut square", &at(0));
    desktop.xdotool("key --repeat 6 shift+Right key shift+Left");
    desktop.wait_to_show(window, "the fifth second", &at(5));
}

#[test]
fn a_dragged_angle_is_a_setting_that_is_saved_without_the_rule_and_undone() {
    let desktop = Desktop::start();
    let monster = |angles: &str| format!("monster --set angles={angles} {STILL}");
    let (_program, window) = desktop.open(&format!("{} --no-captions", monster("45")));
    desktop.xdotool("key i");
    let apex = eventually("the handle", || desktop.handles(window).first().copied());
    // The Lévy curve is 2 wide, so its first segment has half of the 89% that it fills. The circle's middle lies below
    // the apex, and an angle of 30° is a sixth of a turn from its right end.
    let radius = 0.89 * 900.0 / 2.02 / 2.0;
    desktop.drag(apex, (apex.0 + (radius * 0.5) as i32, apex.1 + (radius * (1.0 - 0.75f64.sqrt())) as i32));
    let bent = desktop.sandbox.picture(&monster("30"));
    wait_until("the saved picture to be the plain figure", || desktop.save_picture().0 == bent);

    desktop.xdotool("key i ctrl+z");
    desktop.wait_to_show(window, "the first figure", &desktop.sandbox.picture(&monster("45")));
    desktop.xdotool("key ctrl+shift+z");
    desktop.wait_to_show(window, "the bent figure", &bent);
}

#[test]
fn the_mouse_and_the_keys_alone_change_cells_and_the_keys_work_the_panel() {
    let desktop = Desktop::start();
    let carpet = |options: &str| desktop.sandbox.picture(&format!("carpet {STILL} {options}"));
    let (_program, window) = desktop.open(&format!("carpet {STILL} --no-captions"));
    desktop.xdotool("key i sleep 1");
    desktop.click((620, 120));
    // With the focus, the arrows pick a cell and not a scene, and Space does not pause.
    desktop.xdotool("key k Down Down space Escape i");
    desktop.wait_to_show(window, "two cells cut out", &carpet("--set mask=110/101/011"));

    // Past the two buttons and the die comes the first pattern, and then Vicsek's.
    desktop.xdotool("mousemove 5 5 key k sleep 2 key Tab Tab Tab Tab space sleep 1 key Escape Escape");
    desktop.wait_to_show(window, "the cross", &carpet("--set pattern=vicsek"));
}
