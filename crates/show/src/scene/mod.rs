//! What a scene declares.

pub mod config;
pub mod kinds;
pub mod migration;
pub mod motion;
pub mod opener;
pub mod opening;
pub mod registry;
pub mod settings;
pub mod setup;
pub mod shot;
pub mod timeline;
pub mod variation;

use bevy::{ecs::component::Mutable, prelude::*};
use fiddlehead_draw::Palette;

use self::{
    migration::Migration,
    opener::Opener,
    settings::{AnySetting, SettingError, Settings},
    setup::Setup,
    timeline::Timeline,
    variation::Variation,
};
use crate::BuildStep;

/// The Bevy state: the [`NAME`](Scene::NAME) of the scene that is playing.
///
/// Use it with `OnEnter`, `in_state` or `DespawnOnExit`. Setting `NextState<SceneId>` does the same as
/// [`ShowAction::ChooseScene`](crate::action::ShowAction::ChooseScene).
#[derive(States, Reflect, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[warn(missing_docs)]
pub struct SceneId(pub &'static str);

/// One fractal of the show.
///
/// The component holds whatever the scene works out from its settings. It is spawned when the
/// scene begins, replaced when a setting changes, and despawned when the scene ends. The scene's
/// own systems, given to [`add_scene`](crate::scene::registry::AddScene::add_scene), draw it on the
/// [`Stage`](crate::stage::Stage).
///
/// ```
/// use bevy::prelude::*;
/// use fiddlehead::{Scene, prelude::*};
///
/// #[derive(Component)]
/// struct Dot;
///
/// impl Scene for Dot {
///     const NAME: &'static str = "dot";
///     const TITLE: &'static str = "A dot";
///     const RULE: &'static str = "Grow for two seconds.";
///
///     fn prepare(_: &mut Setup) -> Result<Self, SettingError> {
///         Ok(Self)
///     }
///
///     fn timeline(&self) -> Timeline {
///         Timeline::resting_from(2.0)
///     }
/// }
///
/// fn draw(mut stage: Stage) {
///     let radius = ease(stage.time() / 2.0);
///     let dot = Figure::marks(radius.to_bits(), Blend::Cover, move |pen| {
///         pen.disc(pen.lens.project(DVec2::ZERO), radius * pen.lens.scale(), pen.palette.at(0.7));
///     });
///     stage.framed(Bounds::centred(DVec2::splat(2.0))).draw(dot);
/// }
///
/// App::new().add_scene::<Dot, _>(draw);
/// ```
#[warn(missing_docs)]
pub trait Scene: Component<Mutability = Mutable> + Sized {
    /// Its name on the command line and in the window's title.
    const NAME: &'static str;
    /// The caption's heading.
    const TITLE: &'static str;
    /// The construction, in one line.
    const RULE: &'static str;
    /// The key that chooses it. It takes that key from the show, and from any scene that was added before it.
    const KEY: Option<char> = None;

    /// Capital letters that mean something only in this scene, each with its line of help.
    const OWN_KEYS: &'static [(char, &'static str)] = &[];
    /// Its settings, besides the [`motion`](Setup::motion) that every scene has.
    const SETTINGS: &'static [&'static dyn AnySetting] = &[];
    /// The built-in palettes that suit it. The first is its default.
    const PALETTES: &'static [&'static str] = &["ember", "lagoon", "aurora", "orchid", "gilt", "tide"];
    /// Scenes with lower numbers come earlier in the first lap of the tour.
    const TOUR_PLACE: u32 = u32::MAX;
    /// The figures that the tour deals, as TOML. `docs/writing-a-scene.md` has the format. Without any, it [varies](Self::vary) itself.
    const TOUR: &'static str = "";
    /// The files and pastes that it opens.
    const OPENS: Opener = Opener::NONE;
    /// Other names by which people know its figures, each with a setting as `name=value` or with none.
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = &[];
    /// The columns of its `.csv`. With none, it has no such export.
    const COLUMNS: &'static [&'static str] = &[];
    /// What a recipe from before its settings last changed has to go through.
    const MIGRATION: Option<Migration> = None;

    /// Builds the scene from its settings and its random numbers.
    ///
    /// # Errors
    /// If the settings do not make a figure.
    fn prepare(setup: &mut Setup) -> Result<Self, SettingError>;

    /// When the figure is finished, and when the tour may move on.
    fn timeline(&self) -> Timeline;

    /// The steps of its build-up, which the time bar marks.
    fn build_steps(&self) -> Vec<BuildStep> {
        Vec::new()
    }

    /// The time at which the tour may start a dive, or `None` if one would not be worth seeing. It is asked only
    /// of a figure that allows dives.
    fn tour_dive(&self) -> Option<f64> {
        Some(self.timeline().soon_after_finish())
    }

    /// Picks fresh values for a visit of the tour, or for a new seed. Values that the user has
    /// pinned win over these.
    fn vary(_variation: &mut Variation) {}

    /// Makes up a figure that none of its presets is, where the seed alone does not.
    fn invent(_variation: &mut Variation) {}

    /// The colours that these settings bring with them, which take the place of [`PALETTES`](Self::PALETTES).
    fn own_palette(_settings: &Settings) -> Option<Palette> {
        None
    }

    /// Its columns, where they depend on the settings.
    fn columns(&self) -> &'static [&'static str] {
        Self::COLUMNS
    }

    /// Calls `row` with the rows of its `.csv` as they stand at `time`.
    fn table(&self, _time: f64, _row: &mut dyn FnMut(&[f64])) {}
}
