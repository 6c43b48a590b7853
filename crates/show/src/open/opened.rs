//! What has been opened, and how the show starts on it.

use crate::{Moment, OpenedPalette, Playlist, PlaylistItem, SceneRegistry, Seed, StartConfig};

pub enum Opened {
    /// Never empty.
    Entries(Vec<PlaylistItem>),
    Recipe(Box<Moment>),
    /// From a link that names no scene.
    Tour(Box<StartConfig>),
    Palette(OpenedPalette),
}

pub struct Opening {
    pub opened: Opened,
    /// What had to be assumed or left out, beyond what the scene will say of its settings.
    pub remarks: Vec<String>,
    /// False for a link that leaves the colours to its scene.
    pub has_colours: bool,
}

impl From<Opened> for Opening {
    fn from(opened: Opened) -> Self {
        Self { opened, remarks: Vec::new(), has_colours: true }
    }
}

impl Opening {
    /// A file of many entries is toured.
    pub fn start_config(self, registry: &SceneRegistry, seed: Seed) -> StartConfig {
        let mut start_config = StartConfig::tour(Playlist::of_all(registry), seed);
        match self.opened {
            Opened::Entries(items) => {
                start_config.first = (items.len() == 1).then_some(0);
                start_config.playlist.items = items;
            }
            Opened::Recipe(moment) => {
                start_config = StartConfig::from_moment(&moment, start_config.playlist);
                if let Some(item) = start_config.playlist.items.last_mut() {
                    item.palette.take_if(|_| !self.has_colours && item.settings.0.is_empty());
                }
            }
            Opened::Tour(tour) => return *tour,
            Opened::Palette(opened) => start_config.playlist.palette = Some(opened.palette),
        }
        start_config
    }
}
