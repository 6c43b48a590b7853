//! A moment with a name, as the gallery lists it, and the keys that tell it from others.

use std::hash::{DefaultHasher, Hash, Hasher};

use fiddlehead_draw::Viewpoint;
use fiddlehead_formats::StoredFigure;

use crate::{Moment, SceneConfig};

/// It is the same for moments that are alike in some respect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct MomentKey(u64);

impl MomentKey {
    fn of(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Self(hasher.finish())
    }

    fn of_config(SceneConfig { scene, seed, settings, palette, .. }: &SceneConfig) -> Self {
        let value = |name, default| settings.get(name).unwrap_or(default);
        let values = scene.settings().map(|setting| value(setting.label().name, setting.label().default));
        Self::of((scene.id, seed.0, Vec::from_iter(values), Vec::from_iter(palette.colour_list())))
    }

    fn of_film(moment: &Moment) -> Self {
        let Viewpoint { zoom, center, orbit, dive, dive_stage } = moment.portable_viewpoint();
        let points = [center, Some(orbit)].map(|point| point.map(|point| point.to_array().map(f64::to_bits)));
        let numbers = [Some(zoom), dive, Some(moment.fade.presence)].map(|number| number.map(f64::to_bits));
        Self::of((Self::of_config(&moment.config), points, numbers, dive_stage))
    }
}

#[derive(Clone)]
pub struct NamedMoment {
    pub name: String,
    pub moment: Moment,
    /// For one figure with one seed and one palette, at any time and in any view.
    pub figure: MomentKey,
    /// For moments that differ only in their time.
    pub film: MomentKey,
    /// For one picture.
    pub picture: MomentKey,
}

impl NamedMoment {
    pub fn new(name: String, moment: Moment) -> Self {
        let (figure, film) = (MomentKey::of_config(&moment.figure()), MomentKey::of_film(&moment));
        let picture = moment.time.map_or(figure, |time| MomentKey::of((film, time.to_bits())));
        Self { name, moment, figure, film, picture }
    }

    /// The figure as the whole that it will be, whatever showed of it at this moment.
    pub fn whole(&self) -> Self {
        Self::new(self.name.clone(), Moment::at_start(self.moment.figure()))
    }

    pub fn stored(&self) -> StoredFigure {
        StoredFigure { name: self.name.clone(), recipe: self.moment.recipe() }
    }
}
