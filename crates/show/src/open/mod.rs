//! Opens what a user gives the show: a file, pasted text, a link or a name.
//!
//! ```text
//!  file or paste ─► text ─► its format ─► the scene that opens it ─► that scene's settings
//! ```
//!
//! What is opened is nothing but settings, so recipes, commands and the panel need no code for it.

mod configure;
pub mod entries;
pub mod input;
mod link;
pub mod names;
pub mod opened;
pub mod palette;
pub mod values;

use std::path::Path;

use fiddlehead_formats::{Format, decode};

use self::{
    input::{FileText, OpenError, Origin},
    opened::{Opened, Opening},
};
use crate::{SceneRegistry, Seed, scene::opener::Gathered};

/// Here and below, `seed` is for a figure or a link that has none.
pub fn file(path: &Path, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    let FileText { text, format, is_picture } = FileText::read(path)?;
    let mut opening = configure::text(&text, format, Origin::File(path), registry, seed)?;
    if let Opened::Recipe(moment) = &mut opening.opened {
        moment.is_paused |= is_picture;
    }
    Ok(opening)
}

/// Opens what was on the clipboard, and makes sure that it plays.
pub fn pasted(text: &[u8], registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    let origin = Origin::Clipboard;
    if text.len() as u64 > decode::MAX_BYTES {
        return Err(origin.error("it is too long"));
    }
    let FileText { text, format, .. } =
        FileText::of_bytes(text, None).map_err(|cause| origin.error(cause))?;
    configure::text(&text, format, origin, registry, seed)
}

/// Opens the part of a link that follows its `#`.
pub fn link(fragment: &str, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    let pairs = fiddlehead_formats::link::read(fragment).map_err(|cause| Origin::Link.error(cause))?;
    link::open(pairs, registry, seed).map_err(|cause| Origin::Link.error(cause))
}

/// Opens a whole link, or an address of xcont's page.
pub fn address(address: &str, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    configure::text(address, Some(Format::Address), Origin::Link, registry, seed)
}

/// Opens the saved figures that a scene offers under this name, if one does.
pub fn collection(name: &str, registry: &SceneRegistry) -> Option<Result<Opening, String>> {
    let (scene, collection) = registry.collection(name)?;
    let open = |Gathered { file, entries, remarks }| Opening {
        remarks,
        ..configure::entries(scene, &file, entries).into()
    };
    Some((collection.gather)(registry).map(open))
}
