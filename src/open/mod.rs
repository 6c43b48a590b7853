//! Opens what a user gives the show: a file, pasted text, a link or a name.
//!
//! ```text
//!  file or paste ─► recognise ─► formats ─► read ─► content ─► configure ─► scenes and their settings
//! ```
//!
//! What is opened is nothing but settings, so recipes, commands and the panel need no code for it.

mod configure;
pub mod entries;
pub mod input;
mod link;
pub mod live;
mod lsystem;
pub mod names;
pub mod opened;
pub mod palette;
mod read;
mod recognise;
pub mod values;

use std::path::Path;

use self::{
    input::{OpenError, Origin},
    opened::Opened,
    read::Content,
};
use crate::{
    formats::{decode, evolution},
    platform::folders,
    show::{rng::Seed, scene::registry::SceneRegistry},
};

pub fn file(path: &Path, registry: &SceneRegistry) -> Result<Opened, OpenError> {
    let origin = Origin::File(path);
    let (text, formats) = recognise::file(path)?;
    let content = read::first_that_fits(&formats, &text, origin)?;
    // Whatever a file holds either has a seed of its own, or gets one when it is played.
    configure::content(content, origin, registry, Seed(0)).map(|(opened, _)| opened)
}

/// Opens what was on the clipboard, and makes sure that it plays. Also returns remarks on what had to be assumed.
pub fn pasted(text: &str, registry: &SceneRegistry, seed: Seed) -> Result<(Opened, Vec<String>), OpenError> {
    let origin = Origin::Clipboard;
    if text.len() as u64 > decode::MAX_BYTES {
        return Err(origin.error("it is too long"));
    }
    let text = decode::text(text.as_bytes());
    let content = read::first_that_fits(&recognise::pasted(&text), &text, origin)?;
    configure::content(content, origin, registry, seed)
}

/// Opens the part of a link that follows its `#`. `seed` is for a link that has none.
pub fn link(fragment: &str, registry: &SceneRegistry, seed: Seed) -> Result<Opened, OpenError> {
    configure::content(read::link(fragment)?, Origin::Link, registry, seed).map(|(opened, _)| opened)
}

/// The monsters that the user has marked in the evolve scene. Their file is only read.
pub fn favourites(registry: &SceneRegistry) -> Result<Opened, OpenError> {
    let path = folders::data().unwrap_or_default().join(evolution::FILE_NAME);
    let origin = Origin::File(&path);
    let saved = evolution::read(&path).map_err(|error| origin.error(error))?;
    let content = Content::Favourites(saved.map(|saved| saved.favourites).unwrap_or_default());
    configure::content(content, origin, registry, Seed(0)).map(|(opened, _)| opened)
}
