//! The show as a plugin in another Bevy app, behind that app's own sprite.

use bevy::prelude::*;
use fiddlehead::ShowPlugin;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, ShowPlugin::default().starting_on("monster").with_seed(7)))
        .add_systems(Startup, spawn_satellite)
        .add_systems(Update, orbit)
        .run();
}

#[derive(Component)]
struct Satellite;

/// The show's camera has one world unit to the pixel, and its layers lie below z = 2.
fn spawn_satellite(mut commands: Commands) {
    commands.spawn((Satellite, Sprite::from_color(Color::WHITE, Vec2::splat(24.0))));
}

fn orbit(time: Res<Time>, mut satellite: Single<&mut Transform, With<Satellite>>) {
    satellite.translation = (Vec2::from_angle(time.elapsed_secs_wrapped()) * 300.0).extend(10.0);
}
