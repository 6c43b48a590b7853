//! Bevy's window and camera for each of the wallpaper's surfaces.
//!
//! The picture is drawn once, for the largest window. Each of the others has a camera of its own on the same layers.

use bevy::{
    camera::RenderTarget,
    prelude::*,
    window::{PrimaryWindow, RawHandleWrapper, WindowRef},
};
use fiddlehead_show::{MirrorCamera, ShowSystems, StageCamera, StageRegion};

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, assign_cameras.before(ShowSystems::Tick));
}

#[derive(Component)]
pub struct WallpaperWindow {
    /// A window that is not seen is not drawn on.
    pub is_seen: bool,
    /// Its part of a stage that spans several.
    pub region: Option<Rect>,
    mirror: Entity,
}

pub fn spawn(world: &mut World, window: Window, handle: RawHandleWrapper) -> Entity {
    let window = world.spawn((Name::new("Wallpaper window"), window, handle)).id();
    let mirror = world.spawn((MirrorCamera, RenderTarget::Window(WindowRef::Entity(window)))).id();
    world.entity_mut(window).insert(WallpaperWindow { is_seen: false, region: None, mirror });
    window
}

pub fn despawn(world: &mut World, window: Entity) {
    if let Some(&WallpaperWindow { mirror, .. }) = world.get(window) {
        world.despawn(mirror);
    }
    world.despawn(window);
}

/// The primary window has the show's own camera, and with it any captions.
fn assign_cameras(
    mut commands: Commands,
    windows: Query<(Entity, &WallpaperWindow, &Window, Has<PrimaryWindow>)>,
    own_camera: Single<Entity, (With<StageCamera>, Without<MirrorCamera>)>,
    mut cameras: Query<&mut Camera>,
) {
    let largest = windows
        .iter()
        .max_by_key(|&(_, _, window, is_primary)| (window.physical_size().element_product(), is_primary));
    cameras.iter_mut().for_each(|mut camera| camera.is_active = false);
    for (entity, window, _, was_primary) in &windows {
        let is_primary = largest.is_some_and(|largest| largest.0 == entity);
        if is_primary && !was_primary {
            commands.entity(entity).insert(PrimaryWindow);
        } else if was_primary && !is_primary {
            commands.entity(entity).remove::<PrimaryWindow>();
        }
        let camera = if is_primary { *own_camera } else { window.mirror };
        if let Ok(mut camera) = cameras.get_mut(camera) {
            camera.is_active = window.is_seen;
        }
        if let Some(region) = window.region {
            commands.entity(camera).insert(StageRegion(region));
        }
    }
}
