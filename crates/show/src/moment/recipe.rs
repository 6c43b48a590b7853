//! A moment as a recipe, and back.

use std::{collections::BTreeMap, sync::Arc};

use bevy::prelude::*;
use fiddlehead_draw::{
    DEFAULT_SIZE, Palette, Viewpoint,
    camera::view::{COORDINATE_RANGE, ZOOM_RANGE},
    clamp_size,
};
use fiddlehead_formats::{
    TomlError,
    lenient_toml::tidy,
    recipe::{PaletteRecipe, Recipe, Scalar, ViewRecipe, unspanned},
};
use toml::Spanned;

use super::MAX_FADING;
use crate::{
    Moment, Number, SceneChange, SceneConfig, SceneRegistry, Seed, SettingError, SettingKind, Settings,
    scene::{config::check_dive_length, timeline::TIME_RANGE},
};

impl Moment {
    /// Names every setting, so that the picture outlasts any change of defaults.
    pub fn recipe(&self) -> String {
        self.to_recipe().to_toml()
    }

    fn to_recipe(&self) -> Recipe {
        let Self { config, identity, viewpoint, time, is_paused, size, fade } = self;
        let text = |text: &str| unspanned(Scalar::Text(text.into()));
        let mut recipe = Recipe::of_scene(config.scene.id.0);

        recipe.title.clone_from(&config.title);
        recipe.seed = Some(text(&config.seed.to_string()));
        recipe.time = time.map(unspanned);
        recipe.paused = *is_paused;
        recipe.figure = identity.0.iter().map(|(&name, value)| (name.into(), text(value))).collect();
        recipe.size = size.map(|size| unspanned(size.into()));
        recipe.palette = Some(unspanned(palette_recipe(&config.palette)));
        for label in config.scene.settings().map(|setting| setting.label()) {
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
        recipe.transition =
            Some(fade.transition).filter(|&transition| transition != default() && fade.presence < 1.0);
        recipe
    }

    /// Reads a recipe, and makes sure that it plays.
    pub fn from_recipe(text: &str, registry: &SceneRegistry) -> Result<Self, TomlError> {
        let text = tidy(text);
        let recipe = Recipe::parse(&text)?;
        let moment = Self::read(&recipe, &text, registry)?;
        for (recipe, moment) in recipe.fading.iter().zip(&moment.fade.outgoing).chain([(&recipe, &moment)]) {
            checked(&text, &recipe.scene, |_| moment.check())?;
        }
        Ok(moment)
    }

    /// The same without making the figure, which takes far longer than reading.
    pub fn from_untried_recipe(text: &str, registry: &SceneRegistry) -> Result<Self, TomlError> {
        let text = tidy(text);
        Self::read(&Recipe::parse(&text)?, &text, registry)
    }

    /// Whether it can be played.
    pub fn check(&self) -> Result<(), SettingError> {
        let size = self.size.unwrap_or(DEFAULT_SIZE);
        self.config.prepare(size).and_then(|_| self.config.check_dive(self.viewpoint.dive, self.time, size))
    }

    /// `text` is what the recipe's spans refer to.
    fn read(recipe: &Recipe, text: &str, registry: &SceneRegistry) -> Result<Self, TomlError> {
        if recipe.fading.len() > MAX_FADING || recipe.fading.iter().any(|fading| !fading.fading.is_empty()) {
            let cause = format!("at most {MAX_FADING} scenes can be fading, and they have none of their own");
            return Err(TomlError::at(text, recipe.fading[0].scene.span().start, cause));
        }
        let scene = checked(text, &recipe.scene, |name| registry.find(name))?;
        let seed = recipe
            .seed
            .as_ref()
            .map_or(Ok(Seed(0)), |seed| checked(text, seed, |seed| seed.to_string().parse::<Seed>()))?;
        let read_settings = |table: &BTreeMap<String, Spanned<Scalar>>| {
            let mut settings = Settings::default();
            for (name, value) in table {
                checked(text, value, |value| scene.set(&mut settings, name, &value.to_string()))?;
            }
            Ok(settings)
        };
        let mut settings = read_settings(&recipe.settings)?;
        scene.upgrade_settings(&mut settings, recipe.version);
        let palette = match &recipe.palette {
            Some(palette) => checked(text, palette, palette_of)?,
            None => scene.default_palette(&settings),
        };
        let config = SceneConfig { scene, seed, settings, palette, title: recipe.title.clone() };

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
        let size = recipe.size.as_ref().map(|size| clamp_size((*size.get_ref()).into()));
        let moment = Self {
            config,
            identity: read_settings(&recipe.figure)?,
            is_paused: recipe.paused,
            viewpoint: recipe
                .view
                .as_ref()
                .map_or(Ok(Viewpoint::default()), |view| checked(text, view, viewpoint))?,
            time: recipe
                .time
                .as_ref()
                .map(|time| checked(text, time, |&time| within(TIME_RANGE, time)))
                .transpose()?,
            size,
            fade: SceneChange {
                transition: recipe.transition.unwrap_or_default(),
                presence: recipe
                    .presence
                    .as_ref()
                    .map_or(Ok(1.0), |share| checked(text, share, |&share| within(0.0..=1.0, share)))?,
                outgoing: recipe
                    .fading
                    .iter()
                    .map(|fading| Self::read(fading, text, registry))
                    .collect::<Result<_, _>>()?,
            },
        };
        checked(text, &recipe.scene, |_| check_dive_length(moment.viewpoint.dive, moment.time))?;
        Ok(moment)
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

fn palette_recipe(palette: &Palette) -> PaletteRecipe {
    if palette.is_built_in() {
        return PaletteRecipe::BuiltIn(palette.name().into());
    }
    let (ground, stops) = palette.colours();
    PaletteRecipe::Own {
        // A file's palette is named by its path, which would give away the user's folders.
        name: palette.short_name().into(),
        ground: ground.to_hex(),
        stops: stops.iter().map(Srgba::to_hex).collect(),
    }
}

fn palette_of(recipe: &PaletteRecipe) -> Result<Arc<Palette>, String> {
    let colour = |hex: &String| {
        Srgba::hex(hex)
            .map(|colour| colour.with_alpha(1.0))
            .map_err(|_| "a colour is written as #rrggbb".to_owned())
    };
    match recipe {
        PaletteRecipe::BuiltIn(name) => Palette::find(name),
        PaletteRecipe::Own { stops, .. } if stops.is_empty() => {
            Err("a palette needs at least one stop".into())
        }
        PaletteRecipe::Own { name, ground, stops } => Ok(Arc::new(Palette::new(
            name.clone(),
            colour(ground)?,
            stops.iter().map(colour).collect::<Result<_, _>>()?,
        ))),
    }
}
