//! A system in space, which turns on a table.

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{MapTable, SpaceAttractor, Turntable, prelude::*};

use super::{Fern, growth::Growth, rule};

/// For which the tour watches the finished figure.
const TURNING_SECONDS: f64 = 10.0;

#[derive(Component)]
pub struct InSpace {
    attractor: Arc<SpaceAttractor>,
    turntable: Turntable,
}

impl InSpace {
    pub fn attach(setup: &mut Setup, attractor: &Arc<SpaceAttractor>, growth: Growth) -> Timeline {
        setup.attach(Self {
            attractor: attractor.clone(),
            turntable: Turntable::standing(attractor.sample()),
        });
        Timeline::moving(growth.finished(), growth.finished() + TURNING_SECONDS)
    }
}

pub(super) fn draw(scene: Single<(&mut Fern, &mut InSpace)>, mut stage: Stage) {
    let (mut fern, in_space) = scene.into_inner();
    let InSpace { attractor, turntable } = in_space.into_inner();
    let key = stage.time().to_bits();
    let (framed, perspective) = turntable.framed(&mut stage, |_| attractor.sample().to_vec());
    let framed = framed.follow_shot(|time| turntable.flattened(time, attractor.sample().iter().copied()));
    let figure = Figure::space_attractor(key, attractor, perspective, fern.game.clone());
    fern.show(framed.without_dive(), figure);
    if let MapTable::Space(maps) = &fern.system.maps {
        stage.offer_rule(|| rule::in_space(maps, attractor.sample(), perspective));
    }
}
