//! Moving the clock by hand, and the steps that the time bar marks.

use bevy::{input::keyboard::Key, prelude::*};
use fiddlehead::{ShowAction, show::SceneStatus};

use super::{HeadlessShow, scene_names};

impl HeadlessShow {
    fn wind(&mut self, code: KeyCode, arrow: Key) {
        self.chord(&[(KeyCode::ShiftLeft, Key::Shift), (code, arrow)]);
    }
}

#[test]
fn shift_and_an_arrow_wind_a_second_each_way_also_in_a_pause() {
    let mut show = HeadlessShow::open(Some("dragon"), 1);
    show.ask(ShowAction::Seek(4.25));
    show.ask(ShowAction::SetPaused(true));
    show.wind(KeyCode::ArrowRight, Key::ArrowRight);
    assert_eq!((show.scene(), show.seconds()), ("dragon", 5.25));
    show.wind(KeyCode::ArrowLeft, Key::ArrowLeft);
    assert_eq!(show.seconds(), 4.25);
    (0..9).for_each(|_| show.wind(KeyCode::ArrowLeft, Key::ArrowLeft));
    assert_eq!(show.seconds(), 0.0);
    for odd in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        [ShowAction::Seek(odd), ShowAction::Wind(odd)].into_iter().for_each(|action| show.ask(action));
        assert!(show.seconds().is_finite());
    }
}

#[test]
fn winding_back_from_a_long_rest_goes_into_the_build_up() {
    let mut show = HeadlessShow::open(Some("carpet"), 1);
    show.ask(ShowAction::PinSetting("motion", Some("false".into())));
    show.jump_to(500.0);
    show.wind(KeyCode::ArrowLeft, Key::ArrowLeft);
    assert!((show.active().timeline.finished() - show.seconds() - 1.0).abs() < 1e-6);
}

#[test]
fn each_mark_is_where_the_caption_says_that_its_step_is_done() {
    let captions = |scene| {
        let mut show = HeadlessShow::open(Some(scene), 1);
        let caption_at = |step: &fiddlehead::BuildStep| {
            show.ask(ShowAction::Seek(step.time - 1e-6));
            (step.name.clone(), show.get::<SceneStatus>().readout.clone())
        };
        HeadlessShow::open(Some(scene), 1).active().steps.iter().map(caption_at).collect::<Vec<_>>()
    };
    let folds = captions("dragon");
    assert_eq!(folds.len(), 16);
    for ((name, caption), fold) in folds.iter().zip(1..) {
        assert!(*name == format!("fold {fold}") && caption.starts_with(&format!("{name},")), "{caption}");
    }
    let stops: Vec<_> = captions("sweep").into_iter().filter(|(name, _)| name.ends_with('°')).collect();
    assert_eq!(stops.len(), 180 / 5);
    for ((name, caption), stop) in stops.iter().zip(1..) {
        let angle = format!("{}°", 90 - (45 + 5 * stop) % 180);
        // A half turn changes nothing, so the caption arrives at 90° as at -90°.
        let says_so =
            caption.contains(&format!("and {angle}")) || angle == "90°" && caption.ends_with("-90°");
        assert!(name.replace('−', "-") == angle && says_so, "{name} {caption}");
    }
    for scene in scene_names() {
        assert!(
            HeadlessShow::open(Some(scene), 1).active().steps.is_sorted_by(|a, b| a.time <= b.time),
            "{scene}"
        );
    }
}
