//! Questions about the entries of a file that has been opened.

use bevy::math::UVec2;

use super::lsystem;
use crate::{
    draw::camera::view::{SIDE_RANGE, clamp_size},
    formats::{
        flame,
        text::{excerpt, suggestion},
    },
    scenes::{
        flame::{FLAME, FlameScene},
        garden::GardenScene,
        monster::{self, MonsterScene},
    },
    show::{
        playback::playlist::{Playlist, PlaylistItem},
        rng::Seed,
        scene::Scene,
    },
};

/// Why an entry cannot be played, with its file and line. Far quicker than playing it.
pub fn error(item: &PlaylistItem) -> Option<String> {
    let config = Playlist::default().config(item, Seed(0), None);
    let setting_error = || {
        let quick_check =
            is_of::<GardenScene>(item).then(|| lsystem::check_entry(&config.settings)).flatten();
        quick_check.unwrap_or_else(|| config.prepare(UVec2::splat(*SIDE_RANGE.start())).map(drop)).err()
    };
    item.parse_error().or_else(setting_error).map(|error| item.locate(error).to_string())
}

/// Of two entries with one name, the first.
pub fn find(items: &[PlaylistItem], name: &str) -> Result<usize, String> {
    let names = || items.iter().map(|item| item.title.as_deref().unwrap_or_default());
    let wanted = excerpt(name.trim()).to_lowercase();
    names()
        .position(|listed| listed.to_lowercase() == wanted)
        .ok_or_else(|| format!("there is no entry {:?}; {}", excerpt(name), suggestion(name, names())))
}

/// A favourite is named only by a number, so a list shows its angles.
pub fn favourite_angles(item: &PlaylistItem) -> Option<&str> {
    item.settings.get(monster::ANGLES.name()).filter(|_| is_of::<MonsterScene>(item))
}

/// The degrees in one turn of a Fractint L-system.
pub fn turn_degrees(item: &PlaylistItem) -> Option<f64> {
    lsystem::entry_degrees(&item.settings).filter(|_| is_of::<GardenScene>(item))
}

/// The size of the picture that a flame's file asks for.
pub fn picture_size(item: &PlaylistItem) -> Option<UVec2> {
    let text = item.settings.get(FLAME.name()).filter(|_| is_of::<FlameScene>(item))?;
    let size = flame::read(text).ok()?.flame.camera.size.as_dvec2();
    let shrinking = (f64::from(*SIDE_RANGE.end()) / size.max_element()).min(1.0);
    Some(clamp_size((size * shrinking).round().as_uvec2()))
}

fn is_of<S: Scene>(item: &PlaylistItem) -> bool {
    item.scene.id.0 == S::NAME
}
