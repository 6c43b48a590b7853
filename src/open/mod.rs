//! Opens what a user gives the show: a file, pasted text, a link or a name.
//!
//! ```text
//!  file or paste ─► text ─► its format ─► read ─► content ─► configure ─► scenes and their settings
//! ```
//!
//! What is opened is nothing but settings, so recipes, commands and the panel need no code for it.

mod configure;
pub mod entries;
mod flames;
pub mod input;
mod link;
pub mod live;
mod lsystem;
pub mod names;
pub mod opened;
pub mod palette;
mod read;
pub mod values;

use std::path::Path;

use self::{
    input::{FileText, OpenError, Origin},
    opened::{Opened, Opening},
    read::Content,
};
use crate::{
    formats::{
        decode, evolution,
        recognise::{self, Format},
        versioned_json::VersionedFile,
    },
    fractals::evolution::change::Evolution,
    platform::folders,
    scenes::evolve::favourites,
    show::{rng::Seed, scene::registry::SceneRegistry, shelves::ShelfId},
};

/// Here and below, `seed` is for a figure or a link that has none.
pub fn file(path: &Path, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    let FileText { text, format, is_picture } = FileText::read(path)?;
    let origin = Origin::File(path);
    let mut opening = configure::content(read::content(format, &text, origin)?, origin, registry, seed)?;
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
    let text = decode::text(text);
    configure::content(read::content(recognise::format(&text, None), &text, origin)?, origin, registry, seed)
}

/// Opens the part of a link that follows its `#`.
pub fn link(fragment: &str, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    let pairs = crate::formats::link::read(fragment).map_err(|cause| Origin::Link.error(cause))?;
    link::open(pairs, registry, seed).map_err(|cause| Origin::Link.error(cause))
}

/// Opens a whole link, or an address of xcont's page.
pub fn address(address: &str, registry: &SceneRegistry, seed: Seed) -> Result<Opening, OpenError> {
    configure::content(
        read::content(Some(Format::Address), address, Origin::Link)?,
        Origin::Link,
        registry,
        seed,
    )
}

/// The monsters that have a star. The files are only read.
pub fn favourites(registry: &SceneRegistry) -> Result<Opening, OpenError> {
    let folder = folders::data().unwrap_or_default();
    let [path, evolution] = [ShelfId::Stars.file_name(), evolution::FILE_NAME].map(|name| folder.join(name));
    let origin = Origin::File(&path);
    let mut stars = ShelfId::Stars.open(Some(&folder), registry);
    let remarks = stars.read_all().iter().map(|fault| format!("{}: {fault}", path.display())).collect();
    let mut all = favourites::all(&stars);
    match Evolution::read(&evolution) {
        Ok(saved) => favourites::put_unmoved_first(&mut all, saved.as_ref()),
        Err(error) if all.is_empty() => return Err(OpenError::new(&evolution, error)),
        Err(_) => {}
    }
    let content = Content::Favourites(all);
    configure::content(content, origin, registry, Seed(0)).map(|opening| Opening { remarks, ..opening })
}
