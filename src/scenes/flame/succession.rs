//! The flames that follow one another in a visit, each of which morphs into the next.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use bevy::tasks::{AsyncComputeTaskPool, TaskPool};
use fiddlehead::{
    draw::NamedFlame,
    formats::Original,
    maths::flame::{
        Flame,
        fresh::{self, Family},
    },
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Deals fresh flames. Any of them can be dealt without all those before it.
pub struct Dealing {
    /// The flame at place 0, unless that is dealt too.
    pub first: Option<(NamedFlame, Family)>,
    /// Every flame has its name, size and tone curve.
    pub pattern: NamedFlame,
    pub seed: u64,
}

impl Dealing {
    /// Flames at even places are dealt freely, and the others to suit their neighbours.
    fn deal(&self, place: u64) -> (Arc<Flame>, Family) {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(place);
        let family = Family::random(&mut rng);
        match &self.first {
            Some((first, family)) if place == 0 => (first.flame.clone(), *family),
            _ if place.is_multiple_of(2) => (family.deal(&self.pattern.flame, &mut rng).into(), family),
            _ => {
                let neighbours = [place - 1, place + 1].map(|place| self.deal(place));
                let neighbours = neighbours.each_ref().map(|(flame, family)| (&**flame, *family));
                (fresh::between(neighbours, &self.pattern.flame, &mut rng).into(), family)
            }
        }
    }
}

pub enum Succession {
    Only(NamedFlame),
    /// They take turns.
    Pair([NamedFlame; 2]),
    /// Two or more key frames, each with its place from 0 to 1 in their film.
    Keys(Vec<(f64, NamedFlame)>),
    Dealt {
        dealing: Arc<Dealing>,
        flames: BTreeMap<u64, Arc<OnceLock<Arc<Flame>>>>,
    },
}

/// A blend of two flames, under the name of the nearer. `share` is the second's.
pub fn blend(
    pair: [NamedFlame; 2],
    share: f64,
    mix: impl FnOnce(&Flame, &Flame, f64) -> Flame,
) -> NamedFlame {
    /// At the very ends some variations have no weight, and would need another shader.
    const MARGIN: f64 = 1e-6;

    let flame = mix(&pair[0].flame, &pair[1].flame, share.clamp(MARGIN, 1.0 - MARGIN)).into();
    let [first, second] = pair;
    let (nearer, other) = if share < 0.5 { (first, second) } else { (second, first) };
    let original =
        nearer.original.or(other.original).map(|original| Original { is_blended: true, ..original });
    NamedFlame { flame, original, ..nearer }
}

/// The film of key frames after so many turns. It takes as many as it has passages, and then runs backward.
pub fn among_keys(keys: &[(f64, NamedFlame)], turns: f64) -> NamedFlame {
    let place = 1.0 - (1.0 - (turns / (keys.len() - 1) as f64).rem_euclid(2.0)).abs();
    let next = keys.partition_point(|key| key.0 <= place).clamp(1, keys.len() - 1);
    let [(from, first), (to, second)] = [next - 1, next].map(|index| keys[index].clone());
    blend([first, second], (place - from) / (to - from), Flame::toward)
}

impl Succession {
    pub fn dealt(dealing: Dealing) -> Self {
        Self::Dealt { dealing: dealing.into(), flames: BTreeMap::new() }
    }

    /// In a live show, `None` until another thread has dealt the flame.
    pub fn at(&mut self, place: u64, is_live: bool) -> Option<NamedFlame> {
        const KEPT_AROUND: u64 = 3;

        let (dealing, flames) = match self {
            Self::Only(flame) => return Some(flame.clone()),
            Self::Keys(keys) => return Some(keys[0].1.clone()),
            Self::Pair(flames) => return Some(flames[(place % 2) as usize].clone()),
            Self::Dealt { dealing, flames } => (dealing, flames),
        };
        if let Some((first, _)) = dealing.first.as_ref().filter(|_| place == 0) {
            return Some(first.clone());
        }
        flames.retain(|kept, _| kept.abs_diff(place) <= KEPT_AROUND);
        let slot = flames.entry(place).or_insert_with(|| {
            let slot = Arc::new(OnceLock::new());
            let (dealing, filled) = (dealing.clone(), slot.clone());
            let deal = move || _ = filled.set(dealing.deal(place).0);
            if is_live {
                AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move { deal() }).detach();
            } else {
                deal();
            }
            slot
        });
        slot.get().map(|flame| NamedFlame { flame: flame.clone(), ..dealing.pattern.clone() })
    }
}
