//! Shows what has been opened while the show is live.

use bevy::prelude::*;

use super::{entries, input::OpenError, opened::Opened, palette::OpenedPalette};
use crate::show::{
    action::ShowAction,
    notices::Notices,
    playback::{actions::PlaylistReloaded, state::Playback},
    rng::{Seed, ShowRng},
    scene::registry::SceneRegistry,
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ReadCause {
    Dropped,
    /// With remarks on what had to be assumed.
    Pasted(Vec<String>),
    Saved,
}

pub struct ReadOutcome {
    pub cause: ReadCause,
    pub contents: Result<Opened, OpenError>,
}

impl ReadOutcome {
    pub fn pasted(text: &str, registry: &SceneRegistry, seed: Seed) -> Self {
        let (remarks, contents) = match super::pasted(text, registry, seed) {
            Ok((contents, remarks)) => (remarks, Ok(contents)),
            Err(error) => (Vec::new(), Err(error)),
        };
        Self { cause: ReadCause::Pasted(remarks), contents }
    }
}

pub fn show(
    In(ReadOutcome { cause, contents }): In<ReadOutcome>,
    mut commands: Commands,
    registry: Res<SceneRegistry>,
    playback: Res<Playback>,
    mut rng: ResMut<ShowRng>,
    mut notices: ResMut<Notices>,
) {
    if cause != ReadCause::Dropped {
        notices.clear();
    }
    if let ReadCause::Pasted(remarks) = &cause {
        remarks.iter().for_each(|remark| notices.warn(format!("The pasted text: {remark}")));
    }
    match (cause, contents) {
        (_, Err(error)) => notices.warn(error),
        (_, Ok(Opened::Palette(OpenedPalette { palette, warnings }))) => {
            warnings.into_iter().for_each(|warning| notices.warn(warning));
            _ = commands.write_message(ShowAction::PinPalette(Some(palette)))
        }
        (ReadCause::Saved, Ok(Opened::Entries(items))) => _ = commands.write_message(PlaylistReloaded(items)),
        (_, Ok(Opened::Entries(items))) if items.iter().all(|item| item.parse_error().is_some()) => {
            items
                .first()
                .and_then(entries::error)
                .into_iter()
                .for_each(|item_error| notices.warn(item_error));
        }
        (_, Ok(contents)) => {
            let is_recipe = matches!(contents, Opened::Recipe(_));
            let mut start_config = contents.start_config(&registry, rng.next_seed());
            let pinned = playback.playlist.palette.clone().filter(|_| !is_recipe);
            start_config.playlist.palette = start_config.playlist.palette.or(pinned);
            commands.insert_resource(start_config);
        }
    }
}
