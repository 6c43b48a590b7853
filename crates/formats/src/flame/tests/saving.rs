use fiddlehead_maths::flame::Flame;
use glam::{DVec2, DVec4};

use super::{APOPHYSIS, FRACTORIUM, IN_SPACE, read, true_flame, with_map};
use crate::{
    Original, WrittenFlame,
    flame::{save, with_usual_blending, write},
};

fn saved(flame: &Flame, text: &str, is_blended: bool) -> WrittenFlame {
    save(flame, "", None, Some(&Original { text: text.into(), is_blended }))
}

#[test]
fn a_written_flame_reads_back_whole_and_names_what_flam3_lacks() {
    let text = "<flame size='30 20' center='0.1 1e-30' zoom='1' quality='9' cam_pitch='0.5' cam_dof='0.1' filter_shape='mitchell' palette_mode='linear'>
        <xform weight='2' animate='0' chaos='1 0.5' julian='1' julian#1#='2' julian#1#_power='5' post_curl='1' log='1'
            log_base='3'><motion motion_frequency='2' motion_function='sin' coefs='0 0 0 0 1 2' swirl='0.5'/></xform>
        <xform weight='1' hemisphere='1'/><finalxform bubble='1' opacity='0.5'/><color index='0' rgb='255 0 51'/></flame>";
    let flame = read(text).unwrap().flame;
    let written = write(&flame, "<b> & \"c\"", Some("Zoë's"));
    let file = read(&written.text).unwrap();
    assert_eq!((file.name.as_deref(), file.artist.as_deref()), (Some("<b> & \"c\""), Some("Zoë's")));
    assert_eq!(write(&file.flame, "<b> & \"c\"", Some("Zoë's")).text, written.text);
    assert_eq!((&file.flame.final_map, file.flame.camera), (&flame.final_map, flame.camera));
    assert_eq!(file.flame.turned(0.1).maps, flame.turned(0.1).maps);
    assert!(written.foreign.iter().eq([
        "hemisphere",
        "julian#1#",
        "log_base",
        "post_curl",
        "the third dimension"
    ]));
}

#[test]
fn what_we_do_not_understand_is_saved_as_it_came() {
    let text = with_map(
        "palette='9000' shiny='2'",
        "hexes='1' hexes_power='3' swirl='1'><motion motion_frequency='2' swirl='2'/></xform><shading>soft</shading><edit",
    );
    let file = read(&text).unwrap();
    let written = saved(&file.flame.turned(0.25), &text, false);
    let again = read(&written.text).unwrap();
    assert_eq!((again.account, again.flame.turned(0.0).maps), (file.account, file.flame.turned(0.25).maps));
    assert!(written.text.contains("<shading>soft"));
    assert!(written.text.contains("hexes_power=\"3\"") && written.note().unwrap().contains("hexes"));
}

#[test]
fn a_flame_of_another_program_is_saved_in_its_words_with_the_new_view_and_colours() {
    let mut flame = true_flame(IN_SPACE).turned(0.1);
    (flame.camera.size, flame.camera.center, flame.camera.scale) =
        ([80, 50].into(), DVec2::new(1.0, 2.0), 30.0);
    flame.camera.space = flame.camera.space.map(|space| space.orbited(DVec2::new(30.0, 10.0)));
    (flame.palette.colours, flame.grading.gradient) = (vec![DVec4::new(1.0, 0.2, 0.0, 1.0); 256], None);
    let mut again = true_flame(&saved(&flame, IN_SPACE, false).text);
    assert!(again.camera.center.abs_diff_eq(flame.camera.center, 1e-12));
    again.camera.center = flame.camera.center;
    assert_eq!(again, flame);
    assert!(!saved(&flame.morphed(&flame, 0.5), IN_SPACE, true).is_whole);
}

#[test]
fn a_flame_goes_into_flam3s_words_only_if_they_mean_the_same() {
    for (dialect, map, is_for_flam3) in [
        (FRACTORIUM, "bubble='1' flatten='1'", true),
        (FRACTORIUM, "sin='1'", false),
        (FRACTORIUM, "pre_blur='1' linear='1'", false),
        (APOPHYSIS, "pre_blur='1' linear3D='1'", true),
        (APOPHYSIS, "fan2='1'", false),
    ] {
        let text = with_map(dialect, map);
        let written = saved(&true_flame(&text), &text, false);
        assert_eq!([written.note().is_none(), !written.text.contains("version")], [is_for_flam3; 2], "{map}");
    }
}

#[test]
fn a_wish_for_another_blend_can_be_taken_out() {
    let plain = with_usual_blending(&with_map("interpolation_type='linear' palette_interpolation='rgb'", ""))
        .unwrap();
    assert_eq!((true_flame(&plain), with_usual_blending(&plain)), (true_flame(&with_map("", "")), None));
}
