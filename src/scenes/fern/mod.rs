//! The chaos game: pick one of a few maps at random, move the point, and leave a dot. The dots pile up into a fern,
//! or into the *attractor* of any other system of maps. [`Ifs::play`](fiddlehead::Ifs::play) is that loop, and this
//! scene says how far it has been played.

mod first_points;
mod growth;
mod identity;
mod living;
mod migration;
mod presets;
mod rule;
mod settings;
mod space;
mod system;
mod tables;
mod tones;

use std::sync::Arc;

use bevy::prelude::*;
use fiddlehead::{Attractor, BuildStep, ChaosGame, Opener, ReadyStage, Scene, prelude::*, show::Migration};

use self::{
    growth::Growth,
    living::Living,
    space::InSpace,
    system::{AnyAttractor, MapSystem},
};

pub fn plugin(app: &mut App) {
    // Bevy skips a system whose `Single` finds nothing, so only one of these three runs: that of the component which
    // `prepare` has attached. `living::draw` is `draw_still` with wind and morphs.
    let draw = (draw_still, living::draw, space::draw);
    app.add_scene::<Fern, _>((gain_points, draw, caption, identity::identify, rule::offer).chain());
}

#[derive(Component)]
struct Fern {
    system: MapSystem,
    growth: Growth,
    /// The random numbers that pick the maps, and how many points have been played.
    game: ChaosGame,
    timeline: Timeline,
    /// In a moving picture, points that have run together give way to the attractor itself.
    shows_every_point: bool,
}

/// A figure in the plane that does not move.
#[derive(Component)]
struct Still(Arc<Attractor>);

impl Scene for Fern {
    const NAME: &'static str = "fern";
    const TITLE: &'static str = "Barnsley fern";
    const RULE: &'static str = "Pick one of a few maps at random, move the point, leave a dot. Repeat.";
    const KEY: Option<char> = Some('1');
    const SETTINGS: &'static [&'static dyn AnySetting] = settings::ALL;
    const PALETTES: &'static [&'static str] = &["verdant", "lagoon", "gilt", "ember", "orchid"];
    const TOUR_PLACE: u32 = 10;
    const TOUR: &'static str = include_str!("tour.toml");
    const OPENS: Opener = tables::OPENER;
    const OTHER_NAMES: &'static [(&'static str, &'static str)] = presets::OTHER_NAMES;
    const COLUMNS: &'static [&'static str] = &["x", "y"];
    const MIGRATION: Option<Migration> = Some(migration::MIGRATION);

    fn prepare(setup: &mut Setup) -> Result<Self, SettingError> {
        let system = MapSystem::read(setup)?;
        let growth = Growth::read(setup)?;
        // The scene's own stream of the shared generator. The same seed plays the same game.
        let game = ChaosGame { rng: setup.rng().clone(), count: 0, final_count: growth.total };
        let timeline = match &system.attractor {
            AnyAttractor::Space(attractor) => InSpace::attach(setup, attractor, growth),
            AnyAttractor::Plane(attractor) if setup.motion().is_on() => {
                Living::attach(setup, &system, attractor, growth)?
            }
            AnyAttractor::Plane(attractor) => {
                setup.attach(Still(attractor.clone()));
                Timeline::resting_from(growth.finished()).with_dive_if(true)
            }
        };
        Ok(Self { system, growth, game, timeline, shows_every_point: true })
    }

    fn timeline(&self) -> Timeline {
        self.timeline
    }

    fn build_steps(&self) -> Vec<BuildStep> {
        BuildStep::powers_of_ten("point", self.growth.finished(), |time| self.growth.points_at(time))
    }

    fn vary(variation: &mut Variation) {
        presets::vary(variation);
    }

    fn invent(variation: &mut Variation) {
        presets::invent(variation);
    }

    fn columns(&self) -> &'static [&'static str] {
        if matches!(self.system.attractor, AnyAttractor::Space(_)) { &["x", "y", "z"] } else { Self::COLUMNS }
    }

    fn table(&self, time: f64, row: &mut dyn FnMut(&[f64])) {
        self.system.attractor.play(&self.game.rng, self.growth.rows_at(time), row);
    }
}

/// The count is a function of the time alone, so the fern can be paused, wound back and filmed.
fn gain_points(mut fern: Single<&mut Fern>, mut stage: Stage) {
    fern.game.count = fern.growth.points_at(stage.time());
    stage.set_title(fern.system.title);
}

fn draw_still(scene: Single<(&mut Fern, &Still)>, mut stage: Stage) {
    let (mut fern, Still(attractor)) = scene.into_inner();
    let time = stage.time();
    let framed = stage.framed(attractor.bounds()).follow_shot(|_| system::points_of(attractor.ifs()));
    // In an endless zoom, the roots are the small copies of the fern that are in view.
    let (ready, roots) = framed.follow_dive(attractor.as_ref(), [attractor.root()]);
    // The key `()` never changes, so the renderer keeps the points that it has, and plays only the new ones.
    let points = Figure::attractor((), attractor, roots, fern.game.clone());
    let figure = first_points::lay_over(points, ready.lens(), fern.game.count, attractor, &fern, time);
    fern.show(ready, figure);
}

impl Fern {
    fn show(&mut self, stage: ReadyStage, figure: Figure) {
        self.shows_every_point = figure.shows_every_point(stage.lens());
        stage.draw(figure);
    }
}

fn caption(fern: Single<&Fern>, mut stage: Stage) {
    stage.caption(if fern.shows_every_point {
        counted(fern.game.count, "point")
    } else if fern.game.count < fern.game.final_count {
        "the points run together".into()
    } else {
        "the limit".into()
    });
}
