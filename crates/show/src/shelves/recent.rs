//! Notes each figure that is shown for long enough to be seen.

use std::time::Duration;

use bevy::prelude::*;
use fiddlehead_formats::{ListChange, figure_list::ListLimit};
use fiddlehead_platform::storage::ROOM_FOR_RECENT;

use crate::{
    FramePacing, InputClaims, KeyFocus, MomentKey, Playback, SceneStatus, ShelfId, Shelves, ShowingSource,
    Writing,
};

const LIMIT: ListLimit = ListLimit { figures: 100, bytes: ROOM_FOR_RECENT };
/// For how long the first figure of a visit has to stay, and for how long a later one, such as one being dragged.
const FIRST_STAY: Duration = Duration::from_millis(500);
const LATER_STAY: Duration = Duration::from_secs(3);
/// A figure that morphs without a rest is noted this often.
const LONGEST_GAP: Duration = Duration::from_secs(20);

#[derive(Default)]
pub(super) struct Watch {
    /// The picture on screen, less its time, and the real time at which it came.
    shown: Option<((MomentKey, [u64; 3]), Duration)>,
    is_noted: bool,
    /// The visit, and the real time at which it began.
    visit: Option<(u64, Duration)>,
    /// The real time of the last note in this visit.
    noted: Option<Duration>,
}

pub(super) fn record(
    source: ShowingSource,
    time: Res<Time<Real>>,
    (playback, status, claims): (Res<Playback>, Res<SceneStatus>, Res<InputClaims>),
    mut shelves: ResMut<Shelves>,
    mut pacing: ResMut<FramePacing>,
    mut watch: Local<Watch>,
) {
    // A scene's own screens are no figure, and nothing is seen behind the gallery.
    let is_seen = !status.hides_caption && claims.focus != KeyFocus::Gallery;
    let Some((mut named, active)) = source.current().map(|showing| showing.named).zip(source.active()) else {
        return;
    };
    let (now, viewpoint) = (time.elapsed(), named.moment.viewpoint);
    let place = viewpoint.center.unwrap_or(viewpoint.orbit).extend(viewpoint.zoom);
    let key = (named.figure, place.to_array().map(f64::to_bits));
    if watch.shown.is_none_or(|(shown, _)| shown != key) {
        (watch.shown, watch.is_noted) = (Some((key, now)), false);
    }
    if watch.visit.is_none_or(|(visit, _)| visit != playback.visit) {
        (watch.visit, watch.noted) = (Some((playback.visit, now)), None);
    }
    let Some(((_, since), (_, began))) = watch.shown.zip(watch.visit).filter(|_| is_seen && !watch.is_noted)
    else {
        return;
    };
    let earlier = watch.noted;
    let came_finished = named.moment.time >= Some(active.timeline.finished) && earlier.is_none();
    let due = match earlier {
        Some(earlier) => (since + LATER_STAY).min(earlier + LONGEST_GAP),
        None if came_finished => now,
        None => began + FIRST_STAY,
    };
    if now < due {
        return pacing.request_frame_in(due - now);
    }

    let is_bare = !named.moment.is_paused && named.moment.time < Some(active.timeline.finished);
    if is_bare && earlier.is_none() {
        named = named.whole();
    }
    let shelf = &mut shelves[ShelfId::Recent];
    let removed = shelf.removal(|other| other.figure == named.figure).removed;
    shelf.change(
        ListChange { removed, limit: Some(LIMIT), ..ListChange::adding(named.stored()) },
        Writing::Later,
    );
    (watch.is_noted, watch.noted) = (true, Some(now));
}
