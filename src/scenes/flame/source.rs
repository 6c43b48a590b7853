//! Reads the settings that say which flames are shown.

use std::sync::Arc;

use fiddlehead::{
    MultilineText, Opener, Palette, Preset, SettingKind,
    draw::{NamedFlame, kinds::flame::own_palette},
    formats::{FlameFile, Original, flame, fractint::Entry},
    maths::flame::{Flame, FlameCamera, fresh::Family, picture},
    prelude::*,
};
use rand::RngExt;

use super::{
    presets::{FRESH, FlamePreset, PRESETS},
    succession::{Dealing, Succession},
};

type FlameText = Setting<OrAuto<MultilineText>>;

pub const PRESET: Setting<Preset<FlamePreset>> = Setting::new(
    "preset",
    Preset(|| &PRESETS),
    "whirlpool",
    "one of our flames, or a fresh one from the seed",
)
.yielding_to(&["flame", "next", "pose"])
.labelled("Figure")
.featured();
pub const FLAME: FlameText = Setting::new(
    "flame",
    OrAuto(MultilineText("the text of a .flam3 file")),
    "auto",
    "a flame of your own, in place of the preset",
)
.labelled("Own flame");
pub const NEXT: FlameText = Setting::new(
    "next",
    OrAuto(MultilineText("none, a preset, or the text of a .flam3 file")),
    "auto",
    "the flame that it morphs into and back from; auto is fresh ones after a preset, and none after your own",
)
.labelled("Next flame");

pub const MORPH: Setting<Choice<Morph>> = Setting::new(
    "morph",
    Choice(&[("sheep", Morph::Sheep), ("keys", Morph::Keys)]),
    "sheep",
    "how it passes into the next: turning, as in Electric Sheep, or as key frames do, by the time of each",
);

/// All of them are in the settings of the first.
pub const MAX_KEY_FRAMES: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Morph {
    Sheep,
    Keys,
}

pub struct Source {
    pub flames: Succession,
    /// The first flame, or the pattern for it if it is still to be dealt.
    pub first: Arc<Flame>,
    pub own_palette: Option<Arc<Palette>>,
    /// The most that a sample takes, in units of one addition.
    pub sample_cost: usize,
    /// As [`FlameFile::preview_quality`].
    pub preview_quality: Option<f64>,
}

/// A flame that has been read and tried.
struct Checked {
    named: NamedFlame,
    has_palette: bool,
    sample_cost: usize,
    time: f64,
    preview_quality: Option<f64>,
}

impl Checked {
    fn of(file: FlameFile, setting: &FlameText) -> Result<Self, SettingError> {
        let FlameFile { flame, name, artist, has_palette, time, preview_quality, .. } = file;
        let sample_cost = picture::sample_cost(&flame).map_err(|error| setting.refuse(error))?;
        let named = NamedFlame {
            flame: flame.into(),
            title: name.unwrap_or("Fractal flame".into()),
            artist,
            original: None,
        };
        Ok(Self { named, has_palette, sample_cost, time, preview_quality })
    }

    fn own(text: &str, setting: &FlameText, setup: &mut Setup) -> Result<Self, SettingError> {
        let file = flame::read(text).map_err(|error| setting.refuse(error))?;
        let shortfall = file.account.shortfall();
        match &shortfall {
            Some(shortfall) if !setup.get(&Opener::APPROXIMATE)? => {
                return Err(setting.refuse(Opener::refusal(shortfall)));
            }
            Some(shortfall) => {
                setup.warn(setting, format!("{shortfall}, so the picture is not its artist's"))
            }
            None => {}
        }
        file.warnings.iter().for_each(|warning| setup.warn(setting, warning));
        let mut checked = Self::of(file, setting).map_err(|error| match shortfall {
            Some(shortfall) => setting.refuse(format!("{shortfall}, and without that there is no picture")),
            None => error,
        })?;
        checked.named.original = Some(Original { text: text.into(), is_blended: false });
        Ok(checked)
    }

    fn preset(preset: &FlamePreset) -> Result<Self, SettingError> {
        let mut file = flame::read(&preset.flame).map_err(|error| PRESET.refuse(error))?;
        file.name = Some(preset.title.clone());
        Self::of(file, &FLAME)
    }

    /// The same view with the size of the first flame's picture. It has that flame's colours if it has none.
    fn following(self, first: &Flame) -> NamedFlame {
        let mut flame = (*self.named.flame).clone();
        let growth = (first.camera.size.as_dvec2() / flame.camera.size.as_dvec2()).min_element();
        let scale = flame.camera.pixels_per_unit() * growth / first.camera.zoom.exp2();
        flame.camera =
            FlameCamera { size: first.camera.size, zoom: first.camera.zoom, scale, ..flame.camera };
        if !self.has_palette {
            (flame.palette, flame.tone.background) = (first.palette.clone(), first.tone.background);
        }
        NamedFlame { flame: flame.into(), ..self.named }
    }
}

impl Source {
    pub fn read(setup: &mut Setup) -> Result<Self, SettingError> {
        setup.overridden_by(&PRESET, &FLAME);
        let (preset, own) = (setup.get(&PRESET)?, setup.get(&FLAME)?);
        let first = match &own {
            Some(text) => Checked::own(text, &FLAME, setup)?,
            None => Checked::preset(preset)?,
        };
        if own.is_some() {
            setup.report(&FLAME, flame::outline(&first.named.flame));
        }
        let is_dealt = own.is_none() && preset.family.is_none();
        let seed = setup.rng().random();
        let dealt = |family| {
            let first = (!is_dealt).then(|| (first.named.clone(), family));
            let pattern =
                Checked::preset(Preset(|| &PRESETS).parse(FRESH).map_err(|error| PRESET.refuse(error))?)?;
            let pattern =
                first.as_ref().map_or(pattern.named.clone(), |first| pattern.following(&first.0.flame));
            Ok::<_, SettingError>(Succession::dealt(Dealing { first, pattern, seed }))
        };
        let alone = || {
            let dealt = is_dealt.then(|| dealt(Family::Spiral)).transpose()?;
            Ok::<_, SettingError>(
                dealt.and_then(|mut flames| flames.at(0, false)).unwrap_or(first.named.clone()),
            )
        };
        let mut sample_cost = first.sample_cost;
        let next = setup.get(&NEXT)?.unwrap_or(if own.is_some() { "none" } else { FRESH }.into());
        let flames = if next.eq_ignore_ascii_case("none") {
            Succession::Only(alone()?)
        } else if next.eq_ignore_ascii_case(FRESH) {
            dealt(preset.family.filter(|_| own.is_none()).unwrap_or(Family::Silk))?
        } else if setup.get(&MORPH)? == Morph::Keys && flame::is_flame(&next) {
            let later = later_keys(&next, setup)?;
            sample_cost = 2 * later.iter().map(|key| key.sample_cost).fold(sample_cost, usize::max);
            let times = [first.time].into_iter().chain(later.iter().map(|key| key.time)).collect();
            let later = later.into_iter().map(|key| key.following(&first.named.flame));
            Succession::Keys(places(times).into_iter().zip([alone()?].into_iter().chain(later)).collect())
        } else {
            let second = if flame::is_flame(&next) {
                Checked::own(&next, &NEXT, setup)
            } else {
                Checked::preset(Preset(|| &PRESETS).parse(&next).map_err(|error| NEXT.refuse(error))?)
            }?;
            // In a morph each map has the variations of both.
            sample_cost += second.sample_cost;
            Succession::Pair([alone()?, second.following(&first.named.flame)])
        };
        let own_palette = first.has_palette.then(|| own_palette(&first.named.flame).into());
        Ok(Self {
            flames,
            first: first.named.flame,
            own_palette,
            sample_cost,
            preview_quality: first.preview_quality,
        })
    }
}

fn later_keys(text: &str, setup: &mut Setup) -> Result<Vec<Checked>, SettingError> {
    let entries = flame::entries(text).map_err(|error| NEXT.refuse(error))?;
    if entries.len() >= MAX_KEY_FRAMES {
        return Err(NEXT.refuse(format!("a film can have at most {MAX_KEY_FRAMES} key frames")));
    }
    let key = |entry: Entry<String>| {
        Checked::own(&entry.content.map_err(|error| NEXT.refuse(error))?, &NEXT, setup)
    };
    entries.into_iter().map(key).collect()
}

/// From 0 to 1. Unless their times rise, key frames are evenly spaced.
fn places(times: Vec<f64>) -> Vec<f64> {
    let evenly = (0..times.len()).map(|index| index as f64).collect();
    let times = if times.is_sorted_by(|a, b| a < b) { times } else { evenly };
    times.iter().map(|time| (time - times[0]) / (times[times.len() - 1] - times[0])).collect()
}
