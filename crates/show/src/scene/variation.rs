//! Fresh values for the settings of a scene, so that no two visits are alike.

use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::{Setting, SettingKind, Settings};

/// Why a scene is being varied.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariationCause {
    /// The tour has come to it for the nth time, counted from 0.
    Tour(usize),
    NewSeed,
}

/// Collects a scene's fresh values for one visit.
#[warn(missing_docs)]
pub struct Variation {
    #[doc(hidden)]
    pub rng: ChaCha8Rng,
    /// Why the scene is being varied.
    pub cause: VariationCause,
    #[doc(hidden)]
    pub settings: Settings,
}

#[warn(missing_docs)]
impl Variation {
    /// The random numbers of this visit.
    pub fn rng(&mut self) -> &mut ChaCha8Rng {
        &mut self.rng
    }

    /// Gives a setting one of these values at random.
    pub fn pick<K: SettingKind>(&mut self, setting: &Setting<K>, values: &[impl ToString]) {
        if let Some(value) = values.choose(&mut self.rng) {
            self.set(setting, value.to_string());
        }
    }

    /// Gives a setting this value.
    pub fn set<K: SettingKind>(&mut self, setting: &Setting<K>, value: impl ToString) {
        self.settings.0.insert(setting.name(), value.to_string());
    }

    /// Whether this is the tour's first lap, which shows each scene in its best-known form.
    pub fn is_first_lap(&self) -> bool {
        self.cause == VariationCause::Tour(0)
    }
}
