//! One window on each monitor, as monitors come and go.
//!
//! The picture is painted once, for the largest. The others have cameras of their own on the
//! same layers, so a second monitor costs no second painting.

use bevy::{
    camera::RenderTarget,
    prelude::*,
    window::{
        Monitor, MonitorSelection, PrimaryWindow, RawHandleWrapper, WindowLevel, WindowMode, WindowRef,
        WindowResolution,
    },
};

use crate::show::present::Mirror;

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, (follow_monitors, fill_monitor, choose_primary).chain());
}

/// A saver's window and the monitor that it covers: none, if the system names no monitor at all.
#[derive(Component)]
struct Cover {
    monitor: Option<Entity>,
    camera: Entity,
}

fn follow_monitors(
    mut commands: Commands,
    monitors: Query<(Entity, &Monitor)>,
    covers: Query<(Entity, &Cover)>,
    cameras: Query<Entity, With<Mirror>>,
) {
    let mut uncovered: Vec<_> = monitors.iter().map(Some).collect();
    if uncovered.is_empty() {
        uncovered.push(None);
    }
    for (window, cover) in &covers {
        match uncovered.iter().position(|monitor| monitor.map(|(entity, _)| entity) == cover.monitor) {
            Some(index) => _ = uncovered.swap_remove(index),
            None => commands.entity(window).despawn(),
        }
    }
    for camera in cameras.iter().filter(|&camera| covers.iter().all(|(_, cover)| cover.camera != camera)) {
        commands.entity(camera).despawn();
    }
    for monitor in uncovered {
        let mut window = Window {
            title: "Fiddlehead".into(),
            name: Some("fiddlehead".into()),
            decorations: false,
            window_level: WindowLevel::AlwaysOnTop,
            ..default()
        };
        if let Some((_, monitor)) = monitor {
            let size = (monitor.physical_size().as_dvec2() / monitor.scale_factor).ceil().as_uvec2();
            (window.position, window.resolution) =
                (WindowPosition::At(monitor.physical_position), WindowResolution::new(size.x, size.y));
        }
        let window = commands.spawn((window, super::no_cursor())).id();
        let camera = commands.spawn((Mirror, RenderTarget::Window(WindowRef::Entity(window)))).id();
        commands.entity(window).insert(Cover { monitor: monitor.map(|(entity, _)| entity), camera });
    }
}

/// Bevy ignores the size of a window that starts fullscreen, and with no window manager the size is
/// all that counts. So a window starts as large as its monitor, and asks for fullscreen afterwards.
fn fill_monitor(mut created: Query<(&mut Window, &Cover), Added<RawHandleWrapper>>) {
    for (mut window, cover) in &mut created {
        window.mode = WindowMode::BorderlessFullscreen(
            cover.monitor.map_or(MonitorSelection::Current, MonitorSelection::Entity),
        );
    }
}

/// The primary window has the show's own camera, and the captions.
fn choose_primary(
    mut commands: Commands,
    covers: Query<(Entity, &Cover, &Window, Has<PrimaryWindow>)>,
    mut cameras: Query<&mut Camera>,
) {
    let largest = covers
        .iter()
        .max_by_key(|&(_, _, window, is_primary)| (window.physical_size().element_product(), is_primary));
    for (window, cover, _, was_primary) in &covers {
        let is_primary = largest.is_some_and(|largest| largest.0 == window);
        if is_primary && !was_primary {
            commands.entity(window).insert(PrimaryWindow);
        } else if was_primary && !is_primary {
            commands.entity(window).remove::<PrimaryWindow>();
        }
        if let Ok(mut camera) = cameras.get_mut(cover.camera) {
            camera.is_active = !is_primary;
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::window::OnMonitor;

    use super::*;

    fn plug_in(app: &mut App, width: u32) -> Entity {
        let monitor = Monitor {
            name: None,
            physical_height: 1_000,
            physical_width: width,
            physical_position: IVec2::ZERO,
            refresh_rate_millihertz: None,
            scale_factor: 1.0,
            video_modes: Vec::new(),
        };
        app.world_mut().spawn(monitor).id()
    }

    /// The width of each window and whether it is the primary, and then the number of active mirrors.
    fn survey(app: &mut App) -> (Vec<(u32, bool)>, usize) {
        app.update();
        app.update();
        let world = app.world_mut();
        let mut windows: Vec<_> = world
            .query::<(&Window, Has<PrimaryWindow>)>()
            .iter(world)
            .map(|(window, is_primary)| (window.physical_width(), is_primary))
            .collect();
        windows.sort_unstable();
        (windows, world.query::<&Camera>().iter(world).filter(|camera| camera.is_active).count())
    }

    #[test]
    fn windows_follow_the_monitors_and_one_always_remains() {
        let mut app = App::new();
        app.add_plugins(plugin);
        let small = plug_in(&mut app, 1_500);
        assert_eq!(survey(&mut app), (vec![(1_500, true)], 0));
        let large = plug_in(&mut app, 3_000);
        assert_eq!(survey(&mut app), (vec![(1_500, false), (3_000, true)], 1));
        app.world_mut().despawn(large);
        assert_eq!(survey(&mut app), (vec![(1_500, true)], 0));
        app.world_mut().despawn(small);
        assert_eq!(survey(&mut app).0.len(), 1);
    }

    #[test]
    fn a_window_outlives_the_monitor_that_it_was_on() {
        let mut app = App::new();
        app.add_observer(crate::hosts::engine::untie_from_monitor);
        let monitor = plug_in(&mut app, 1_500);
        app.world_mut().spawn((Window::default(), OnMonitor(monitor)));
        app.update();
        app.world_mut().despawn(monitor);
        assert_eq!(survey(&mut app).0.len(), 1);
    }
}
