//! A moment of the show, and its two written forms: a recipe and a command.

use std::sync::Arc;

use bevy::{ecs::system::SystemParam, prelude::*};
use toml::Spanned;

use super::{
    clock::{ShowClock, TIME_RANGE},
    config::SceneConfig,
    kinds::Number,
    playback::CurrentScene,
    playlist::{Playlist, PlaylistItem},
    registry::SceneRegistry,
    rng::Seed,
    settings::SettingKind,
    stage::SceneStatus,
    start_config::StartConfig,
};
use crate::{
    draw::{
        palette::Palette,
        view::{COORDINATE_RANGE, SIDE_RANGE, View, Viewpoint, ZOOM_RANGE},
    },
    formats::{
        lenient_toml::{TomlError, tidy},
        recipe::{PaletteRecipe, Recipe, Scalar, ViewRecipe, unspanned},
        text::printable,
    },
};

/// Everything that decides one picture.
#[derive(Clone)]
pub struct Snapshot {
    pub config: SceneConfig,
    pub viewpoint: Viewpoint,
    /// `None` is the start in a window, and the finished figure in a file.
    pub time: Option<f64>,
    pub size: Option<UVec2>,
    pub fade: CrossFade,
}

/// Fading pictures kept at once, however fast the keys are pressed.
pub const MAX_FADING: usize = 2;

/// A cross-fade, as far as it has come.
#[derive(Clone)]
pub struct CrossFade {
    /// How much of the scene shows, from 0 to 1.
    pub presence: f64,
    /// The last pictures of the scenes before it, oldest first. Each has a presence, but no others fading.
    pub outgoing: Vec<Snapshot>,
}

impl Default for CrossFade {
    fn default() -> Self {
        Self { presence: 1.0, outgoing: Vec::new() }
    }
}

/// The cross-fade on screen.
#[derive(Resource, Default)]
pub(super) struct CurrentCrossFade(pub CrossFade);

/// Reads the present moment off a running show.
#[derive(SystemParam)]
pub struct SnapshotSource<'w> {
    current_scene: Res<'w, CurrentScene>,
    clock: Res<'w, ShowClock>,
    status: Res<'w, SceneStatus>,
    view: Res<'w, View>,
    fade: Res<'w, CurrentCrossFade>,
}

impl SnapshotSource<'_> {
    pub fn snapshot(&self) -> Option<Snapshot> {
        Some(Snapshot { fade: self.fade.0.clone(), ..self.without_cross_fade()? })
    }

    pub(super) fn without_cross_fade(&self) -> Option<Snapshot> {
        let mut config = self.current_scene.active()?.config.clone();
        config.settings = config.settings.under(&self.status.recipe_settings);
        Some(Snapshot {
            config,
            viewpoint: self.view.viewpoint,
            time: Some(self.clock.seconds()),
            size: Some(self.view.size),
            fade: CrossFade::default(),
        })
    }
}

impl Snapshot {
    pub fn item(&self) -> PlaylistItem {
        let SceneConfig { scene, settings, palette, title, .. } = self.config.clone();
        PlaylistItem { settings, title, palette: Some(palette), ..scene.into() }
    }

    /// Names every setting, so that the picture outlasts any change of defaults.
    pub fn recipe(&self) -> String {
        self.to_recipe().to_toml()
    }

    fn to_recipe(&self) -> Recipe {
        let Self { config, viewpoint, time, size, fade } = self;
        let text = |text: &str| unspanned(Scalar::Text(text.into()));
        let mut recipe = Recipe::of_scene(config.scene.id.0);
        recipe.title.clone_from(&config.title);
        recipe.seed = Some(text(&config.seed.to_string()));
        recipe.time = time.map(unspanned);
        recipe.size = size.map(|size| unspanned(size.into()));
        recipe.palette = Some(unspanned(config.palette.recipe()));
        for label in config.scene.settings.iter().map(|setting| setting.label()) {
            recipe
                .settings
                .insert(label.name.into(), text(config.settings.get(label.name).unwrap_or(label.default)));
        }
        let view = ViewRecipe {
            zoom: Some(viewpoint.zoom),
            center: viewpoint.center.map(Into::into),
            orbit: Some(viewpoint.orbit.into()),
            dive: viewpoint.dive,
            dive_stage: viewpoint.dive_stage.filter(|&stage| Some(stage) != *size).map(Into::into),
        };
        recipe.view = (*viewpoint != Viewpoint::default()).then(|| unspanned(view));
        recipe.fading = fade.outgoing.iter().map(Self::to_recipe).collect();
        recipe.presence = (fade.presence < 1.0).then(|| unspanned(fade.presence));
        recipe
    }

    pub fn from_recipe(text: &str, registry: &SceneRegistry) -> Result<Self, TomlError> {
        let text = tidy(text);
        Self::read(Recipe::parse(&text)?, &text, registry)
    }

    /// `text` is what the recipe's spans refer to.
    fn read(recipe: Recipe, text: &str, registry: &SceneRegistry) -> Result<Self, TomlError> {
        if recipe.fading.len() > MAX_FADING || recipe.fading.iter().any(|fading| !fading.fading.is_empty()) {
            let cause = format!("at most {MAX_FADING} scenes can be fading, and they have none of their own");
            return Err(TomlError::at(text, recipe.fading[0].scene.span().start, cause));
        }
        let scene = checked(text, &recipe.scene, |name| registry.find(name))?;
        let seed = recipe
            .seed
            .map_or(Ok(Seed(0)), |seed| checked(text, &seed, |seed| seed.to_string().parse::<Seed>()))?;
        let mut item = PlaylistItem { title: recipe.title, ..scene.into() };
        for (name, value) in &recipe.settings {
            checked(text, value, |value| scene.set(&mut item.settings, name, &value.to_string()))?;
        }
        item.palette =
            recipe.palette.map(|palette| checked(text, &palette, Palette::from_recipe)).transpose()?;

        let within = |range, number: f64| Number(range).parse(&number.to_string());
        let pair = |pair: [f64; 2]| {
            Ok::<_, String>((within(COORDINATE_RANGE, pair[0])?, within(COORDINATE_RANGE, pair[1])?).into())
        };
        let viewpoint = |view: &ViewRecipe| {
            Ok::<_, String>(Viewpoint {
                zoom: within(ZOOM_RANGE, view.zoom.unwrap_or(1.0))?,
                center: view.center.map(pair).transpose()?,
                orbit: pair(view.orbit.unwrap_or_default())?,
                dive: view.dive.map(|time| within(TIME_RANGE, time)).transpose()?,
                dive_stage: view
                    .dive_stage
                    .map(|stage| UVec2::from(stage.map(|side| side.clamp(1, u16::MAX.into())))),
            })
        };
        // A window can be smaller or larger than any picture that is written.
        let size = |size: Spanned<[u32; 2]>| {
            UVec2::from(size.into_inner().map(|side| side.clamp(*SIDE_RANGE.start(), *SIDE_RANGE.end())))
        };
        let snapshot = Self {
            config: Playlist::default().config(&item, seed, None),
            viewpoint: recipe
                .view
                .map_or(Ok(Viewpoint::default()), |view| checked(text, &view, viewpoint))?,
            time: recipe
                .time
                .map(|time| checked(text, &time, |&time| within(TIME_RANGE, time)))
                .transpose()?,
            size: recipe.size.map(size),
            fade: CrossFade {
                presence: recipe
                    .presence
                    .map_or(Ok(1.0), |share| checked(text, &share, |&share| within(0.0..=1.0, share)))?,
                outgoing: recipe
                    .fading
                    .into_iter()
                    .map(|fading| Self::read(fading, text, registry))
                    .collect::<Result<_, _>>()?,
            },
        };
        let size = snapshot.size.unwrap_or(View::default().size);
        checked(text, &recipe.scene, |_| {
            snapshot
                .config
                .prepare(size)
                .and_then(|_| StartConfig::at(&snapshot, Playlist::default()).check_dive(size))
        })?;
        Ok(snapshot)
    }

    /// The command that opens the window at this moment, quoted for a POSIX shell.
    pub fn command(&self) -> String {
        let Self { config, viewpoint, time, .. } = self;
        let mut options = vec![("seed", config.seed.to_string()), ("palette", config.palette.name().into())];
        for label in config.scene.settings.iter().map(|setting| setting.label()) {
            options.extend(
                config
                    .settings
                    .get(label.name)
                    .filter(|&value| value != label.default)
                    .map(|value| ("set", format!("{}={value}", label.name))),
            );
        }
        let pair = |pair: bevy::math::DVec2| format!("{},{}", pair.x, pair.y);
        let view = [
            ("zoom", (viewpoint.zoom != 1.0).then(|| viewpoint.zoom.to_string())),
            ("center", viewpoint.center.map(pair)),
            ("orbit", (viewpoint.orbit != Viewpoint::default().orbit).then(|| pair(viewpoint.orbit))),
            ("dive", viewpoint.dive.map(|time| time.to_string())),
            (
                "dive-stage",
                viewpoint
                    .dive_stage
                    .or(viewpoint.dive.and(self.size))
                    .map(|stage| format!("{}x{}", stage.x, stage.y)),
            ),
            ("at", time.map(|time| time.to_string())),
        ];
        options.extend(view.into_iter().filter_map(|(flag, value)| Some((flag, value?))));
        let quoted = |value: &str| {
            shlex::try_quote(&printable(&value.replace('\n', ";").replace('\t', " ")))
                .map(String::from)
                .unwrap_or_default()
        };
        options.iter().fold(format!("fiddlehead {}", config.scene.id.0), |command, (flag, value)| {
            format!("{command} --{flag} {}", quoted(value))
        })
    }
}

/// Reads a value of a recipe, and blames its line for any error.
fn checked<T, U, E: ToString>(
    text: &str,
    value: &Spanned<T>,
    read: impl FnOnce(&T) -> Result<U, E>,
) -> Result<U, TomlError> {
    read(value.get_ref()).map_err(|error| TomlError::at(text, value.span().start, error))
}

impl Palette {
    fn recipe(&self) -> PaletteRecipe {
        if Self::built_in().iter().any(|built_in| **built_in == *self) {
            return PaletteRecipe::BuiltIn(self.name().into());
        }
        let (ground, stops) = self.colours();
        PaletteRecipe::Own {
            // A file's palette is named by its path, which would give away the user's folders.
            name: self.short_name().into(),
            ground: ground.to_hex(),
            stops: stops.iter().map(Srgba::to_hex).collect(),
        }
    }

    fn from_recipe(recipe: &PaletteRecipe) -> Result<Arc<Self>, String> {
        let colour = |hex: &String| {
            Srgba::hex(hex)
                .map(|colour| colour.with_alpha(1.0))
                .map_err(|_| "a colour is written as #rrggbb".to_owned())
        };
        match recipe {
            PaletteRecipe::BuiltIn(name) => Self::find(name),
            PaletteRecipe::Own { stops, .. } if stops.is_empty() => {
                Err("a palette needs at least one stop".into())
            }
            PaletteRecipe::Own { name, ground, stops } => Ok(Arc::new(Self::new(
                name.clone(),
                colour(ground)?,
                stops.iter().map(colour).collect::<Result<_, _>>()?,
            ))),
        }
    }
}
