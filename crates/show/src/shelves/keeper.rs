//! Stars and hides figures, so that it can be undone.

use bevy::{ecs::system::SystemParam, prelude::*};
use fiddlehead_formats::ListChange;

use crate::{
    FramePacing, NamedMoment, Notices, Playback, SceneStatus, ShelfId, Shelves, ShowAction, Showing,
    ShowingSource, TourNames, Writing,
};

#[derive(SystemParam)]
pub struct Keeper<'w> {
    pub shelves: ResMut<'w, Shelves>,
    pub playback: ResMut<'w, Playback>,
    pub notices: ResMut<'w, Notices>,
    pub pacing: ResMut<'w, FramePacing>,
}

impl Keeper<'_> {
    /// Here and below, it returns what the viewer is told.
    pub fn change(&mut self, shelf: ShelfId, change: ListChange) -> String {
        let notice = shelf.describe(&change);
        self.notices.info(&notice);
        self.shelves[shelf].change(change.clone(), Writing::Now);
        self.playback.history.record_on_shelf(shelf, change);
        self.pacing.request_frame();
        notice
    }

    /// Takes the figures that stand for this one off a shelf, or else puts it there.
    pub fn toggle(
        &mut self,
        shelf: ShelfId,
        figure: &NamedMoment,
        is_same: impl Fn(&NamedMoment) -> bool,
    ) -> String {
        let removal = self.shelves[shelf].removal(is_same);
        self.change(
            shelf,
            if removal.removed.is_empty() { ListChange::adding(figure.stored()) } else { removal },
        )
    }

    pub fn toggle_hidden(&mut self, figure: &NamedMoment) -> String {
        self.toggle(ShelfId::Hidden, &figure.whole(), is_like(figure))
    }

    pub fn is_hidden(&self, figure: &NamedMoment) -> bool {
        let is_like = is_like(figure);
        self.shelves[ShelfId::Hidden].figures().any(|hidden| is_like(hidden))
    }

    pub fn toggle_star(&mut self, showing: &Showing) -> String {
        self.toggle(ShelfId::Stars, &showing.named, |star| showing.is_starred_by(star))
    }

    /// The tour leaves a figure as soon as it is hidden.
    pub fn toggle_hidden_and_leave(&mut self, source: &ShowingSource, showing: &Showing) -> String {
        let is_current = source.current().is_some_and(|current| current.named.figure == showing.named.figure);
        self.playback.is_unwanted = is_current && self.playback.is_touring && !self.is_hidden(&showing.named);
        self.toggle_hidden(&showing.named)
    }
}

/// Tells whether the tour takes another figure for this one.
fn is_like(figure: &NamedMoment) -> impl Fn(&NamedMoment) -> bool + use<> {
    let names = TourNames::default();
    let own = names.of(&figure.moment.figure());
    move |other| names.of(&other.moment.figure()) == own
}

pub(super) fn handle_actions(
    mut actions: MessageReader<ShowAction>,
    source: ShowingSource,
    status: Res<SceneStatus>,
    mut keeper: Keeper,
) {
    for action in actions.read() {
        let is_star = *action == ShowAction::ToggleStar && !status.takes_star;
        match (is_star || *action == ShowAction::ToggleHidden).then(|| source.foremost()).flatten() {
            Some(showing) if is_star => _ = keeper.toggle_star(&showing),
            Some(showing) => _ = keeper.toggle_hidden_and_leave(&source, &showing),
            None => {}
        }
    }
}
