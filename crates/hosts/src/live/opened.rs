//! Shows what has been opened while the show is live.

use bevy::prelude::*;
use fiddlehead_show::{
    Notices, Opened, OpenedPalette, Playback, Playlist, PlaylistItem, PlaylistReloaded, SceneRegistry,
    SettingError, ShowAction, ShowRng,
    open::{entries, input::OpenError, opened::Opening},
};
use fiddlehead_ui::{Overlays, overlays::SummaryCard};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReadCause {
    Dropped,
    Pasted,
    Saved,
    /// The page's own address has changed.
    #[cfg(target_family = "wasm")]
    Followed,
}

pub struct ReadOutcome {
    pub cause: ReadCause,
    pub contents: Result<Opening, OpenError>,
}

pub fn show(
    In(ReadOutcome { cause, mut contents }): In<ReadOutcome>,
    mut offered: Local<Option<String>>,
    mut commands: Commands,
    registry: Res<SceneRegistry>,
    playback: Res<Playback>,
    mut rng: ResMut<ShowRng>,
    mut notices: ResMut<Notices>,
    overlays: Option<ResMut<Overlays>>,
) {
    if matches!(cause, ReadCause::Pasted | ReadCause::Saved) {
        notices.clear();
    }
    let unpinned = Playlist::default();
    if let Ok(Opening { opened: Opened::Entries(items), .. }) = &mut contents
        && cause != ReadCause::Saved
        && items.iter().all(|item| unpinned.refusal(item).is_some())
        && let Some(shortfall) =
            items.iter().find_map(|item| Some(item.locate(SettingError(unpinned.shortfall(item)?.into()))))
    {
        if offered.replace(shortfall.0.clone()) != Some(shortfall.0.clone()) {
            return notices.warn(format!("{shortfall}. Paste or open it again to see what can be drawn"));
        }
        *items = items.drain(..).map(PlaylistItem::approximated).collect();
        notices.clear();
    }
    let remarks = contents.as_ref().map_or(Vec::new(), |opening| opening.remarks.clone());
    remarks.iter().for_each(|remark| notices.warn(remark));
    // A card from before would seem to tell of this text.
    let mut card = None;
    match (cause, contents) {
        (_, Err(error)) => notices.warn(error),
        (_, Ok(Opening { opened: Opened::Palette(OpenedPalette { palette, warnings }), .. })) => {
            warnings.into_iter().for_each(|warning| notices.warn(warning));
            _ = commands.write_message(ShowAction::PinPalette(Some(palette)))
        }
        (ReadCause::Saved, Ok(Opening { opened: Opened::Entries(items), .. })) => {
            _ = commands.write_message(PlaylistReloaded(items))
        }
        (_, Ok(Opening { opened: Opened::Entries(items), .. }))
            if items.iter().all(|item| item.parse_error().is_some()) =>
        {
            items
                .first()
                .and_then(|item| entries::error(&unpinned, item))
                .into_iter()
                .for_each(|item_error| notices.warn(item_error));
        }
        (_, Ok(contents)) => {
            let is_recipe = matches!(contents.opened, Opened::Recipe(_));
            let mut start_config = contents.start_config(&registry, rng.next_seed());
            let pinned = playback.playlist.palette.clone().filter(|_| !is_recipe);
            start_config.playlist.palette = start_config.playlist.palette.or(pinned);
            commands.insert_resource(start_config);
            card = matches!(cause, ReadCause::Pasted | ReadCause::Dropped)
                .then_some(SummaryCard { remarks, age: None });
        }
    }
    overlays.into_iter().for_each(|mut overlays| overlays.summary = card.take());
}
