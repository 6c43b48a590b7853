//! Turns a target and its options into the way the show opens, checking all of it first.

use std::{path::Path, sync::Arc};

use super::{args::PictureArgs, failure::Failure};
use crate::{
    draw::{palette::Palette, view::Focus},
    formats::text::{excerpt, suggestion},
    hosts::window::{DEFAULT_SIZE, Launch},
    show::{
        catalogue::{Catalogue, Entry},
        director::Opening,
        programme::Programme,
        rng::Seed,
    },
};

pub fn launch(
    catalogue: &Catalogue,
    target: Option<&Path>,
    picture: &PictureArgs,
) -> Result<Launch, Failure> {
    Ok(Launch {
        size: picture.size,
        quality: picture.quality,
        ..Launch::new(build(catalogue, target, picture)?)
    })
}

/// `auto` is `None`: each scene chooses.
pub fn palette(name: &str) -> Result<Option<Arc<Palette>>, Failure> {
    if name.eq_ignore_ascii_case("auto") {
        return Ok(None);
    }
    Palette::named(name).map(Some).ok_or_else(|| {
        let names = Palette::built_in().iter().map(|palette| palette.name());
        Failure::usage(format!("there is no palette {:?}; {}", excerpt(name), suggestion(name, names)))
    })
}

pub fn build(
    catalogue: &Catalogue,
    target: Option<&Path>,
    picture: &PictureArgs,
) -> Result<Opening, Failure> {
    let mut opening = Opening::tour(Programme::of_all(catalogue), picture.seed.unwrap_or_else(Seed::random));
    if let Some(name) = target.map(Path::to_string_lossy).filter(|name| !name.eq_ignore_ascii_case("tour")) {
        let scene = catalogue.find(&name)?;
        opening.first = catalogue.iter().position(|entry| entry.id == scene.id);
    }
    opening.focus = Focus {
        zoom: picture.zoom.unwrap_or(opening.focus.zoom),
        center: picture.center.or(opening.focus.center),
        ..opening.focus
    };
    opening.programme.palette = picture.palette.as_deref().map_or(Ok(None), palette)?;
    for (key, value) in &picture.set {
        pin(&mut opening, catalogue, key, value)?;
    }
    // Values that are each in range can still be too much together.
    for &scene in catalogue.iter().filter(|scene| opening.programme.pins.contains_key(&scene.id)) {
        let first = opening
            .first
            .map(|place| opening.programme.items[place].clone())
            .filter(|item| item.scene.id == scene.id);
        opening
            .programme
            .cue(&first.unwrap_or(scene.into()), opening.seed, None)
            .prepare(picture.size.unwrap_or(DEFAULT_SIZE))?;
    }
    Ok(opening)
}

/// Pins a setting of the scene that the key names, or the target, or else of all that have it.
fn pin(opening: &mut Opening, catalogue: &Catalogue, key: &str, value: &str) -> Result<(), Failure> {
    let names = |scene: &Entry| scene.settings.iter().map(|setting| setting.label().name).collect::<Vec<_>>();
    let (scenes, key) = match (key.split_once('.'), opening.first) {
        (Some((scene, key)), _) => (vec![catalogue.find(scene)?], key),
        (None, Some(place)) => (vec![opening.programme.items[place].scene], key),
        (None, None) => (
            catalogue.iter().copied().filter(|scene| names(scene).contains(&&*key.to_lowercase())).collect(),
            key,
        ),
    };
    let mut outcomes = scenes.iter().map(|scene| scene.set(opening.programme.pins_of(scene.id), key, value));
    let Some(first) = outcomes.next() else {
        let all: std::collections::BTreeSet<_> = catalogue.iter().flat_map(names).collect();
        return Err(Failure::usage(format!(
            "no scene has a setting {:?}; {}",
            excerpt(key),
            suggestion(key, all)
        )));
    };
    // In the tour, `preset=oak` is meant for the scene that has such a preset.
    Ok(outcomes.fold(first, Result::or)?)
}
