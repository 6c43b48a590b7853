//! Names the system that is showing, which may be one of a sequence, so that a star brings back that one.

use bevy::prelude::*;
use fiddlehead::{Named, Stage};

use super::{
    Fern,
    living::Living,
    presets::PRESETS,
    rule,
    settings::{FIRST, MAPS, PRESET, TONES},
};

pub(super) fn identify(fern: Single<&Fern>, living: Option<Single<&mut Living>>, mut stage: Stage) {
    let shown = living.and_then(|mut living| living.in_sequence(stage.time()));
    let title = shown.as_ref().map_or(Some(fern.system.title), |(title, _)| *title);
    stage.identify(&FIRST, "fern");
    if let Some(preset) = PRESETS.iter().find(|preset| Some(&*preset.title) == title) {
        return stage.identify(&PRESET, preset.name());
    }
    let Some((_, system)) = shown else { return };
    let [maps, tones] = rule::written(&system);
    stage.identify(&MAPS, maps);
    stage.identify(&TONES, tones);
}
