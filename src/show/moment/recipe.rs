//! A moment as a recipe, and back.

use std::sync::Arc;

use bevy::prelude::*;
use toml::Spanned;

use super::{MAX_FADING, Moment, SceneChange};
use crate::{
    draw::{
        camera::view::{COORDINATE_RANGE, View, Viewpoint, ZOOM_RANGE, clamp_size},
        palette::Palette,
    },
    formats::{
        lenient_toml::{TomlError, tidy},
        recipe::{PaletteRecipe, Recipe, Scalar, ViewRecipe, unspanned},
    },
    show::{
        rng::Seed,
        scene::{
            config::SceneConfig,
            kinds::Number,
            registry::SceneRegistry,
            settings::{SettingKind, Settings},
            timeline::TIME_RANGE,
        },
    },
};

impl Moment {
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
        let mut settings = Settings::default();
        for (name, value) in &recipe.settings {
            checked(text, value, |value| scene.set(&mut settings, name, &value.to_string()))?;
        }
        scene.upgrade_settings(&mut settings, recipe.version);
        let palette = match recipe.palette {
            Some(palette) => checked(text, &palette, Palette::from_recipe)?,
            None => scene.default_palette(&settings),
        };
        let config = SceneConfig { scene, seed, settings, palette, title: recipe.title };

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
        let size = recipe.size.map(|size| clamp_size(size.into_inner().into()));
        let moment = Self {
            config,
            viewpoint: recipe
                .view
                .map_or(Ok(Viewpoint::default()), |view| checked(text, &view, viewpoint))?,
            time: recipe
                .time
                .map(|time| checked(text, &time, |&time| within(TIME_RANGE, time)))
                .transpose()?,
            size,
            fade: SceneChange {
                transition: recipe.transition.unwrap_or_default(),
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
        let size = moment.size.unwrap_or(View::default().size);
        checked(text, &recipe.scene, |_| {
            moment
                .config
                .prepare(size)
                .and_then(|_| moment.config.check_dive(moment.viewpoint.dive, moment.time, size))
        })?;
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

impl Palette {
    fn recipe(&self) -> PaletteRecipe {
        if self.is_built_in() {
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
