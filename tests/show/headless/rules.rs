//! The rules that the scenes offer, and what dragging and clicking them does.

use bevy::math::DVec2;
use fiddlehead::{
    Bounds, HandleKind, Rule, RuleEdit, ShowAction,
    draw::{RenderMode, View},
    show::{Playback, ShownRule, UiRequest},
};

use super::{HeadlessShow, scene_names};

impl HeadlessShow {
    /// A second after the figure is finished, so that the wind has bent it.
    fn with_rule(scene: &str, settings: &[(&'static str, &str)]) -> Self {
        let mut show = Self::open(Some(scene), 1);
        show.0.insert_resource(RenderMode::Skip).world_mut().resource_mut::<ShownRule>().is_wanted = true;
        settings.iter().for_each(|&(name, value)| show.ask(ShowAction::PinSetting(name, Some(value.into()))));
        show.jump_to(show.active().timeline.finished() + 1.0);
        show.wait_until(|show| !show.rule().parts.is_empty());
        show
    }

    fn rule(&self) -> Rule {
        self.get::<ShownRule>().rule.clone().unwrap()
    }

    fn edit_rule(&mut self, edit: RuleEdit) {
        self.0.world_mut().write_message(UiRequest::EditRule(edit));
        self.step(Default::default());
        assert_eq!(self.get::<Playback>().refused_rule, None);
        assert_eq!(self.active().warnings, []);
    }

    /// Returns the reason why it was held short, if it was.
    fn drag(&mut self, part: usize, handle: usize, to: DVec2) -> Option<String> {
        self.0.world_mut().resource_mut::<View>().hold_framing();
        let (edit, limit) = self.rule().parts[part].handles[handle].toward(to);
        self.edit_rule(edit.unwrap());
        limit
    }

    fn setting(&self, name: &str) -> &str {
        self.active().config.settings.get(name).unwrap_or_default()
    }
}

#[test]
fn every_scene_but_evolve_has_a_rule_whose_parts_lie_on_its_figure() {
    for scene in scene_names().into_iter().filter(|&scene| scene != "evolve") {
        let show = HeadlessShow::with_rule(scene, &[]);
        let room = show.get::<View>().room();
        let room = room.grown(0.05 * room.size().max_element());
        let rule = show.rule();
        assert!(rule.parts.len() >= 2 && !rule.note.is_empty(), "{scene}");
        for part in &rule.parts {
            let points = part.points.as_ref().map_or(Vec::new(), |points| points());
            let mut points = points.into_iter().map(|(point, _)| point);
            assert!(!part.lines.is_empty() && points.all(|point| room.contains(point)), "{scene}");
        }
    }
}

#[test]
fn nothing_is_described_while_the_rule_is_hidden() {
    assert!(HeadlessShow::open(Some("fern"), 1).get::<ShownRule>().rule.is_none());
}

#[test]
fn the_frames_of_the_triangle_are_its_three_halves() {
    let show = HeadlessShow::with_rule("fern", &[("preset", "triangle"), ("motion", "false")]);
    let height = 0.75f64.sqrt();
    for (part, corner) in show.rule().parts.iter().zip([[0.0, 0.0], [0.5, 0.0], [0.25, height / 2.0]]) {
        let made = Bounds::around(part.points.as_ref().unwrap()().into_iter().map(|(point, _)| point));
        for Bounds { min, max } in [Bounds::around(part.area.clone()), made] {
            assert!(
                min.abs_diff_eq(corner.into(), 0.01)
                    && (max - min).abs_diff_eq(DVec2::new(0.5, height / 2.0), 0.01)
            );
        }
    }
}

#[test]
fn a_maps_handle_goes_where_it_is_dragged_while_the_camera_and_the_other_maps_stay() {
    for (scene, time) in [("fern", 16.0), ("fern", 21.0), ("fern", 34.0), ("flame", 20.0)] {
        for handle in 0..3 {
            let mut show = HeadlessShow::with_rule(scene, &[]);
            show.jump_to(time);
            let (before, lens) = (show.rule(), show.get::<View>().lens());
            let [middle, at] = [0, handle].map(|handle| before.parts[1].handles[handle].at);
            // Inward, so that the map still shrinks.
            let to = at.lerp(middle, 0.3) + DVec2::splat(0.1 / lens.scale());
            assert_eq!(show.drag(1, handle, to), None);

            let after = show.rule();
            let is_at = |found: DVec2, wanted: DVec2| found.distance(wanted) * lens.scale() < 0.01;
            assert!(is_at(after.parts[1].handles[handle].at, to), "{scene} at {time}");
            assert!(after.parts[0].area.iter().zip(&before.parts[0].area).all(|(&a, &b)| is_at(a, b)));
            assert!(
                show.get::<View>().lens() == lens
                    && (after.parts[1].tone - before.parts[1].tone).abs() < 1e-3
            );
        }
    }
}

#[test]
fn a_map_that_would_not_shrink_is_held_just_short_of_that() {
    let mut show = HeadlessShow::with_rule("fern", &[("preset", "triangle"), ("motion", "false")]);
    assert_eq!(show.rule().parts[0].handles[1].kind, HandleKind::Turn);
    assert!(show.drag(0, 1, DVec2::new(0.25, 9.0)).unwrap().contains("has to shrink"));
    let scale: f64 = show.setting("maps").split(' ').next().unwrap().parse().unwrap();
    assert!((0.97..1.0).contains(&scale), "{scale}");
}

#[test]
fn pulling_a_monsters_bend_sets_that_angle_alone() {
    let mut show = HeadlessShow::with_rule("monster", &[("angles", "45,-45")]);
    // Seen from the origin, this is 30° above the first segment, and on its circle.
    show.drag(0, 0, DVec2::new(0.75, 0.75f64.sqrt() / 2.0));
    assert_eq!(show.setting("angles"), "30,-45");

    for reverse in ["none", "first", "second", "both"] {
        let mut show =
            HeadlessShow::with_rule("monster", &[("angles", "30,-45,60,20"), ("reverse", reverse)]);
        let places = (0..show.rule().parts.len()).filter(|&part| !show.rule().parts[part].handles.is_empty());
        let places: Vec<_> = places.collect();
        assert_eq!(places.len(), 4);
        for part in places {
            show.drag(part, 0, show.rule().parts[part].handles[0].at);
            assert_eq!(show.setting("angles"), "30,-45,60,20");
        }
    }
}

#[test]
fn a_click_toggles_a_cell_and_the_scenes_key_brings_the_usual_figure_back() {
    let click = |show: &mut HeadlessShow, cell: usize| {
        show.rule().parts[cell].click.clone().unwrap().map(|edit| show.edit_rule(edit))
    };
    let mut show = HeadlessShow::with_rule("carpet", &[]);
    assert!(click(&mut show, 4).unwrap_err().contains("cut out at least one"));
    click(&mut show, 2).unwrap();
    assert_eq!(show.setting("mask"), "110/101/111");
    show.type_key('4');
    assert_eq!(show.setting("mask"), "");

    // The first of an id's 15 bits is the top left cell, and 0 is ink.
    let mut show = HeadlessShow::with_rule("invader", &[("id", "0")]);
    click(&mut show, 4).unwrap();
    assert_eq!(show.setting("id"), "16384");
}

#[test]
fn a_flakes_second_child_at_a_sixth_of_a_turn_makes_six_corners() {
    let mut show = HeadlessShow::with_rule("flake", &[("motion", "false")]);
    show.drag(1, 0, fiddlehead::direction(150.0));
    assert_eq!(show.setting("sides"), "6");
}
