//! Left and Right, in the tour and out of it.

use fiddlehead::{
    ShowAction::{self, NextScene, PreviousScene},
    draw::RenderMode,
    show::{MomentKey, Playback, ShowClock},
};

use super::HeadlessShow;

impl HeadlessShow {
    fn after(&mut self, action: ShowAction) -> MomentKey {
        self.ask(action);
        self.showing().named.picture
    }
}

#[test]
fn left_retraces_the_tour_and_right_returns_and_then_the_tour_goes_on() {
    let mut show = HeadlessShow::open(None, 4);
    show.0.insert_resource(RenderMode::Skip);
    show.ask(PreviousScene);
    assert!(show.was_told("first figure") && show.scene() == "fern");
    let mut seen = Vec::new();
    for _ in 0..15 {
        show.run(2, 10);
        seen.push(show.showing().named.picture);
        show.ask(NextScene);
    }
    let last = show.showing().named.picture;
    let back: Vec<_> = seen.iter().map(|_| show.after(PreviousScene)).collect();
    assert!(back.iter().eq(seen.iter().rev()));
    let forward: Vec<_> = seen.iter().map(|_| show.after(NextScene)).collect();
    assert!(forward[..14] == seen[1..] && forward[14] == last);
    assert!(!seen.contains(&show.after(NextScene)) && show.get::<Playback>().is_touring);
}

#[test]
fn a_figure_that_the_tour_has_left_stays_a_while_when_it_is_called_back() {
    let mut show = HeadlessShow::open(None, 4);
    show.0.insert_resource(RenderMode::Skip);
    show.leave_visit();
    let next = show.scene();
    show.ask(PreviousScene);
    show.run(11, 10);
    assert_eq!(show.scene(), "fern");
    show.run(2, 10);
    assert_eq!(show.scene(), next);
}

#[test]
fn the_pause_of_an_opened_picture_ends_with_it_and_the_viewers_own_lands_on_a_finished_figure() {
    let mut show = HeadlessShow::undrawn("carpet");
    show.follow_link("scene=dragon&time=3&paused=true");
    show.run(1, 5);
    assert_eq!(show.seconds(), 3.0);
    show.type_key('7');
    assert!(!show.get::<ShowClock>().is_paused);
    show.ask(ShowAction::TogglePause);
    show.ask(NextScene);
    assert!(show.get::<ShowClock>().is_paused && show.seconds() >= show.active().timeline.finished);
}
