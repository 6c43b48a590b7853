//! The system of maps that the settings give: a preset, or a table of the user's own.

use std::sync::Arc;

use bevy::math::DVec2;
use fiddlehead::{Attractor, Ifs, MapTable, SettingError, Setup, SpaceAttractor, TableReader, TintedIfs};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{
    presets::IfsPreset,
    settings::{COLUMNS, FIRST, MAPS, PRESET, READING, TONES, WEIGHTS},
};

/// The title of a system that is typed or random.
pub const NAMELESS: &str = "Iterated function system";

pub struct MapSystem {
    pub title: &'static str,
    pub preset: Option<&'static IfsPreset>,
    pub maps: MapTable,
    tones: Vec<f32>,
    pub attractor: AnyAttractor,
}

impl MapSystem {
    pub fn read(setup: &mut Setup) -> Result<Self, SettingError> {
        setup.overridden_by(&PRESET, &MAPS);
        setup.overridden_by(&FIRST, &MAPS);
        setup.overridden_by(&FIRST, &PRESET);
        let preset = setup.get(&PRESET)?.unwrap_or(setup.get(&FIRST)?);
        let reader = TableReader::new(setup.get(&WEIGHTS)?)
            .with_columns(setup.get(&COLUMNS)?)
            .with_reading(setup.get(&READING)?);
        let (preset, (maps, warnings), tones) = match setup.get(&MAPS)? {
            Some(rows) => (
                None,
                reader.read(&rows).map_err(|error| MAPS.refuse(error))?,
                setup.get(&TONES)?.unwrap_or_default(),
            ),
            None => (Some(preset), (MapTable::Plane(preset.maps()), Vec::new()), preset.tones.clone()),
        };
        warnings.iter().for_each(|warning| setup.warn(&MAPS, warning));
        // A warning may be the reason why there is no figure.
        let attractor = AnyAttractor::find(&maps, &tones)
            .map_err(|error| MAPS.refuse([&[error.to_string()], &warnings[..]].concat().join("; ")))?;
        setup.report(&MAPS, maps.to_string().replace("; ", "\n"));
        Ok(Self { title: preset.map_or(NAMELESS, |preset| &preset.title), preset, maps, tones, attractor })
    }

    /// `None` for a system in space.
    pub fn tinted(&self) -> Option<TintedIfs> {
        if let MapTable::Plane(maps) = &self.maps { Some(TintedIfs::new(maps, &self.tones)) } else { None }
    }
}

pub enum AnyAttractor {
    Plane(Arc<Attractor>),
    Space(Arc<SpaceAttractor>),
}

impl AnyAttractor {
    fn find(maps: &MapTable, tones: &[f32]) -> Result<Self, Box<dyn std::error::Error>> {
        Ok(match maps {
            MapTable::Plane(maps) => Self::Plane(Attractor::find(Ifs::new(maps)?.with_tones(tones))?.into()),
            MapTable::Space(maps) => Self::Space(SpaceAttractor::find(Ifs::new(maps)?)?.into()),
        })
    }

    /// Calls `each` with the coordinates of the game's first points.
    pub fn play(&self, rng: &ChaCha8Rng, count: u64, each: &mut dyn FnMut(&[f64])) {
        match self {
            Self::Plane(attractor) => attractor.ifs().play(rng, 0..count, |point, _| each(&point.to_array())),
            Self::Space(attractor) => attractor.ifs().play(rng, 0..count, |point, _| each(&point.to_array())),
        }
    }
}

/// Enough to show a shot where the attractor is.
pub fn points_of(ifs: &Ifs) -> Vec<DVec2> {
    let mut points = Vec::new();
    ifs.play(&ChaCha8Rng::seed_from_u64(0), 300..20_000, |point, _| points.push(point));
    points
}
