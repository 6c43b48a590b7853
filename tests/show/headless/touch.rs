//! Swipes, pinches and drags.

use std::time::Duration;

use bevy::{input::touch::TouchPhase, prelude::*, window::PrimaryWindow};
use fiddlehead::draw::{View, Viewpoint};

use super::HeadlessShow;

impl HeadlessShow {
    fn with_screen(scene: &str) -> Self {
        let mut show = Self::open(Some(scene), 1);
        show.0.world_mut().spawn((Window::default(), PrimaryWindow));
        show
    }

    /// Each finger goes from its first place to its second, all within one frame. Then the view settles.
    fn gesture(&mut self, fingers: &[[(f32, f32); 2]]) -> Viewpoint {
        for (phase, end) in [(TouchPhase::Started, 0), (TouchPhase::Moved, 1), (TouchPhase::Ended, 1)] {
            for (id, places) in (0..).zip(fingers) {
                let position = places[end].into();
                self.0.world_mut().write_message(TouchInput {
                    phase,
                    position,
                    window: Entity::PLACEHOLDER,
                    force: None,
                    id,
                });
            }
        }
        self.step(Duration::ZERO);
        self.run(3, 10);
        self.get::<View>().viewpoint
    }
}

#[test]
fn a_long_swipe_changes_the_scene_and_a_short_one_or_a_tap_does_nothing() {
    let mut show = HeadlessShow::with_screen("dragon");
    for (to, scene) in [(20.0, "sweep"), (140.0, "dragon"), (50.0, "dragon"), (80.0, "dragon")] {
        assert_eq!(show.gesture(&[[(80.0, 45.0), (to, 50.0)]]), Viewpoint::default());
        assert_eq!(show.scene(), scene);
    }
}

#[test]
fn a_pinch_zooms_by_its_spread_and_then_a_finger_pans_instead_of_swiping() {
    let mut show = HeadlessShow::with_screen("carpet");
    let zoomed = show.gesture(&[[(70.0, 45.0), (50.0, 45.0)], [(90.0, 45.0), (110.0, 45.0)]]);
    assert!((zoomed.zoom - 3.0).abs() < 0.01, "{zoomed:?}");
    let panned = show.gesture(&[[(120.0, 45.0), (20.0, 45.0)]]);
    assert!(show.scene() == "carpet" && panned.center.unwrap().x > zoomed.center.unwrap().x);
    let pinched = show.gesture(&[[(30.0, 45.0), (70.0, 45.0)], [(130.0, 45.0), (90.0, 45.0)]]);
    assert_eq!(pinched, Viewpoint::default());
}
