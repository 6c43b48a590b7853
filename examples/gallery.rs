//! A living fractal on a wall: the show draws into an image, and the app keeps its own camera and keys.
//!
//! Space asks for the next scene. The window's title follows the show.

use bevy::{prelude::*, sprite::Anchor};
use fiddlehead::prelude::*;

const PAINTING_SIZE: UVec2 = UVec2::new(640, 400);
const PAINTING_HEIGHT: f32 = 80.0;
const FLOOR_HEIGHT: f32 = -190.0;
const WALL: Color = Color::srgb(0.36, 0.13, 0.14);
const FLOOR: Color = Color::srgb(0.11, 0.08, 0.07);
const REFLECTION: Color = Color::srgba(1.0, 1.0, 1.0, 0.12);
/// From the outside in: the width beyond the painting, and the colour.
const FRAME: [(f32, Color); 4] = [
    (38.0, Color::srgb(0.2, 0.07, 0.08)),
    (34.0, Color::srgb(0.76, 0.6, 0.28)),
    (26.0, Color::srgb(0.44, 0.32, 0.13)),
    (20.0, Color::srgb(0.93, 0.9, 0.82)),
];

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, ShowPlugin::default().drawing_into_image(PAINTING_SIZE).without_keys()))
        .insert_resource(ClearColor(WALL))
        .add_systems(Startup, spawn_room)
        .add_systems(Update, (next_scene_on_space, show_title))
        .run();
}

fn spawn_room(mut commands: Commands, image: Res<ShowImage>) {
    commands.spawn(Camera2d);

    let size = PAINTING_SIZE.as_vec2();
    let on_wall = |depth: usize| Transform::from_xyz(0.0, PAINTING_HEIGHT, depth as f32);
    for (depth, (margin, colour)) in FRAME.into_iter().enumerate() {
        commands.spawn((Name::new("Frame"), Sprite::from_color(colour, size + 2.0 * margin), on_wall(depth)));
    }
    commands.spawn((Name::new("Painting"), Sprite::from_image(image.handle()), on_wall(FRAME.len())));

    // The image is an ordinary texture, so it can be used twice.
    commands.spawn((
        Name::new("Floor"),
        Sprite::from_color(FLOOR, Vec2::splat(10_000.0)),
        Anchor::TOP_CENTER,
        Transform::from_xyz(0.0, FLOOR_HEIGHT, 0.0),
        children![(
            Name::new("Reflection"),
            Sprite { flip_y: true, color: REFLECTION, ..Sprite::from_image(image.handle()) },
            Transform::from_xyz(0.0, FLOOR_HEIGHT - PAINTING_HEIGHT, 1.0),
        )],
    ));
}

fn next_scene_on_space(keys: Res<ButtonInput<KeyCode>>, mut actions: MessageWriter<ShowAction>) {
    if keys.just_pressed(KeyCode::Space) {
        actions.write(ShowAction::NextScene);
    }
}

fn show_title(mut changes: MessageReader<SceneChanged>, mut window: Single<&mut Window>) {
    for change in changes.read() {
        window.title = format!("Gallery: {}", change.title);
    }
}
