//! The endless zoom.

use std::time::Duration;

use bevy::{math::DVec2, prelude::*};
use fiddlehead::{
    ShowAction,
    draw::{View, wgpu},
    show::{Notices, SceneStatus},
};
use half::f16;

use super::HeadlessShow;

impl HeadlessShow {
    fn diving(scene: &str) -> Self {
        let mut show = Self::open(Some(scene), 4);
        match scene {
            "swarm" => show.ask(ShowAction::PinSetting("tile", Some("fractal".into()))),
            "fern" => show.ask(ShowAction::PinSetting("points", Some("600000".into()))),
            _ => {}
        }
        show.type_key('z');
        show.run(1, 8);
        show
    }

    /// The sum of each channel of the canvas.
    fn light(&self) -> Vec3 {
        let mut images = self
            .get::<Assets<Image>>()
            .iter()
            .filter(|(_, image)| image.texture_descriptor.format == wgpu::TextureFormat::Rgba16Float)
            .filter_map(|(_, image)| image.data.as_ref());
        let halves =
            images.next().unwrap().as_chunks().0.iter().map(|&half| f16::from_le_bytes(half).to_f32());
        halves.collect::<Vec<_>>().chunks(4).map(Vec3::from_slice).sum()
    }
}

#[test]
fn no_seam_shows_at_a_rebase_near_the_top_or_far_down() {
    for scene in ["fern", "sweep", "carpet", "monster", "flake", "invader", "swarm"] {
        let mut show = HeadlessShow::diving(scene);
        let start = show.get::<View>().viewpoint.dive.unwrap();
        for step in (12..24).chain(1_000..1_004) {
            // A step takes 2 s, and the run-up has cost 1.5 s.
            let rebase = start + 1.5 + 2.0 * f64::from(step);
            let [before, after] = [-0.002, 0.002].map(|offset| {
                show.jump_to(rebase + offset);
                show.light()
            });
            assert!(
                before.length() > 20.0 && before.distance(after) < 0.04 * before.length(),
                "{scene}, leg {step}: {before} became {after}"
            );
        }
        assert!(
            show.get::<SceneStatus>().readout.contains("8.6e301"),
            "2^1003 is not {}",
            show.get::<SceneStatus>().readout
        );
    }
}

#[test]
fn z_dives_and_comes_back_but_not_where_there_is_a_bottom() {
    let mut show = HeadlessShow::diving("carpet");
    show.run(5, 2);
    show.type_key('z');
    show.run(1, 8);
    let mut undisturbed = HeadlessShow::open(Some("carpet"), 4);
    undisturbed.jump_to(show.seconds());
    assert!(show.geometry() == undisturbed.geometry());

    show.ask(ShowAction::PinSetting("depth", Some("3".into())));
    show.type_key('z');
    assert!(
        show.get::<View>().viewpoint.dive.is_none()
            && show.get::<Notices>().current()[0].text.contains("no endless zoom")
    );
}

#[test]
fn the_panel_only_slides_a_dive_and_a_resize_keeps_its_place() {
    for scene in ["fern", "monster", "carpet", "swarm"] {
        let mut show = HeadlessShow::diving(scene);
        show.jump_to(show.seconds() + 40.0);
        let before = show.get::<View>().lens();
        let light = show.light();
        let mut change = |size: UVec2, panel_share: f64| {
            let mut view = show.0.world_mut().resource_mut::<View>();
            view.size = size;
            view.panel_share = panel_share;
            show.step(Duration::ZERO);
            (show.get::<View>().lens(), show.light())
        };
        let (slid, _) = change(UVec2::new(160, 90), 0.25);
        assert_eq!(slid.scale, before.scale, "{scene}");
        // Half of the 40 pixels covered. The swarm fills the stage, so it has nowhere to go.
        let slide = if scene == "swarm" { 0.0 } else { -20.0 };
        assert!(slid.project(before.center).abs_diff_eq(DVec2::new(slide, 0.0), 1e-6), "{scene}");

        let (tall, _) = change(UVec2::new(100, 180), 0.0);
        assert_eq!((tall.center, tall.scale), (before.center, 2.0 * before.scale), "{scene}");
        assert_eq!(change(UVec2::new(160, 90), 0.0), (before, light), "{scene}");
    }
}
