//! One window on each monitor, as monitors come and go.
//!
//! The picture is drawn once. Each monitor has a camera of its own on the same layers, so a second
//! monitor costs no second drawing.

use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    prelude::*,
    window::{
        Monitor, MonitorSelection, PrimaryMonitor, PrimaryWindow, RawHandleWrapper, WindowLevel, WindowMode,
        WindowRef, WindowResolution,
    },
    winit::WinitMonitors,
};
use fiddlehead_formats::{MonitorChoice, MonitorMode};
use fiddlehead_show::{MirrorCamera, ShowSystems, StageCamera, StageRegion};
use winit::raw_window_handle::RawWindowHandle;

use super::app::no_cursor;
use crate::{
    live::{
        followers::{self, Followers},
        span::{self, MonitorArea},
    },
    plugin::window_target::FixedStageSize,
};

pub fn plugin(app: &mut App) {
    let spans = |chosen: Res<ChosenMonitors>| chosen.mode == MonitorMode::Span;
    app.init_resource::<ChosenMonitors>().add_systems(Startup, warn_of_absent_monitors).add_systems(
        PreUpdate,
        (follow_monitors, fill_monitor, show_once_drawn, choose_primary, assign_stage_regions.run_if(spans))
            .chain()
            .before(ShowSystems::Control),
    );
}

#[derive(Resource, Default, Deref)]
pub struct ChosenMonitors(pub MonitorChoice);

/// A screensaver's window and the monitor that it covers: none, if the system names no monitor at all.
#[derive(Component)]
struct MonitorWindow {
    monitor: Option<Entity>,
    /// A monitor that the user has left out stays black.
    is_chosen: bool,
    camera: Entity,
    hidden_frames: u32,
}

/// The camera leaves with this window.
#[derive(Component)]
#[relationship(relationship_target = WindowCameras)]
struct CameraOf(Entity);

#[derive(Component)]
#[relationship_target(relationship = CameraOf, linked_spawn)]
struct WindowCameras(Vec<Entity>);

fn name_of(monitor: &Monitor) -> &str {
    monitor.name.as_deref().unwrap_or_default()
}

fn warn_of_absent_monitors(monitors: Query<&Monitor>, chosen: Res<ChosenMonitors>) {
    let names: Vec<_> = monitors.iter().map(name_of).collect();
    chosen
        .absentees(&names)
        .filter(|_| followers::own_index().is_none())
        .inspect(|warning| warn!("{warning}"));
}

fn follow_monitors(
    mut commands: Commands,
    monitors: Query<(Entity, &Monitor)>,
    windows: Query<(Entity, &MonitorWindow)>,
    choice: Res<ChosenMonitors>,
    followers: Option<ResMut<Followers>>,
) {
    let (mut chosen, mut others): (Vec<_>, Vec<_>) = monitors
        .iter()
        .map(Some)
        .partition(|found| found.is_some_and(|(_, monitor)| choice.includes(name_of(monitor))));
    // A screen that is all black would look switched off.
    if chosen.is_empty() {
        chosen = if others.is_empty() { vec![None] } else { std::mem::take(&mut others) };
    }
    if choice.mode == MonitorMode::Each {
        chosen.sort_by_key(|found| {
            found.map(|(_, monitor)| (&monitor.name, monitor.physical_position.to_array()))
        });
        match followers {
            Some(mut followers) => followers.keep(1..chosen.len()),
            None => others.clear(),
        }
        let (own, share) = followers::own_monitor(chosen);
        commands.insert_resource(share);
        chosen = own.into_iter().collect();
    }
    let marked = |monitors: Vec<_>, is_chosen| monitors.into_iter().map(move |monitor| (monitor, is_chosen));
    let mut uncovered: Vec<_> = marked(chosen, true).chain(marked(others, false)).collect();
    for (window, link) in &windows {
        let is_its_own = |&(monitor, is_chosen): &(Option<(Entity, _)>, bool)| {
            (monitor.map(|(entity, _)| entity), is_chosen) == (link.monitor, link.is_chosen)
        };
        match uncovered.iter().position(is_its_own) {
            Some(index) => _ = uncovered.swap_remove(index),
            None => commands.entity(window).despawn(),
        }
    }
    for (monitor, is_chosen) in uncovered {
        let mut window = Window {
            title: "Fiddlehead".into(),
            name: Some("fiddlehead".into()),
            decorations: false,
            // Windows shows a window as white until its first frame.
            visible: !cfg!(windows),
            window_level: WindowLevel::AlwaysOnTop,
            ..default()
        };
        // On Wayland a monitor that is plugged in has no size at first, and a window of none is fatal.
        if let Some((_, monitor)) = monitor.filter(|(_, monitor)| monitor.physical_size().min_element() > 0) {
            let size = (monitor.physical_size().as_dvec2() / monitor.scale_factor).ceil().as_uvec2();
            window.position = WindowPosition::At(monitor.physical_position);
            window.resolution = WindowResolution::new(size.x, size.y);
        }
        let window = commands.spawn((Name::new("Screensaver window"), window, no_cursor())).id();
        let mut camera = commands.spawn((RenderTarget::Window(WindowRef::Entity(window)), CameraOf(window)));
        if is_chosen && choice.mode != MonitorMode::Primary {
            camera.insert(MirrorCamera);
        } else {
            let black = Camera { clear_color: Color::BLACK.into(), ..default() };
            camera.insert((Camera2d, black, Msaa::Off, RenderLayers::none()));
        }
        let camera = camera.id();
        commands.entity(window).insert(MonitorWindow {
            monitor: monitor.map(|(entity, _)| entity),
            is_chosen,
            camera,
            hidden_frames: 0,
        });
    }
}

/// Bevy ignores the size of a window that starts fullscreen, and with no window manager the size is
/// all that counts. So a window starts as large as its monitor, and asks for fullscreen afterwards.
fn fill_monitor(mut created: Query<(&mut Window, &MonitorWindow), Added<RawHandleWrapper>>) {
    for (mut window, link) in &mut created {
        window.mode = WindowMode::BorderlessFullscreen(
            link.monitor.map_or(MonitorSelection::Current, MonitorSelection::Entity),
        );
    }
}

fn show_once_drawn(mut windows: Query<(&mut Window, &mut MonitorWindow), With<RawHandleWrapper>>) {
    /// The render world is a frame behind, and the swap chain another.
    const HIDDEN_FRAMES: u32 = 3;

    for (mut window, mut link) in windows.iter_mut().filter(|(window, _)| !window.visible) {
        link.hidden_frames += 1;
        if link.hidden_frames > HIDDEN_FRAMES {
            window.visible = true;
        }
    }
}

/// The primary window has the show's own camera, and the captions. It is the largest, unless only the
/// primary monitor is to show anything.
fn choose_primary(
    mut commands: Commands,
    windows: Query<(Entity, &MonitorWindow, &Window, Has<PrimaryWindow>)>,
    mut cameras: Query<&mut Camera>,
    choice: Res<ChosenMonitors>,
    primary_monitors: Query<(), With<PrimaryMonitor>>,
) {
    let is_wanted = |link: &MonitorWindow| {
        choice.mode == MonitorMode::Primary
            && link.monitor.is_some_and(|monitor| primary_monitors.contains(monitor))
    };
    let largest = windows.iter().max_by_key(|&(_, link, window, is_primary)| {
        (link.is_chosen, is_wanted(link), window.physical_size().element_product(), is_primary)
    });
    for (window, link, _, was_primary) in &windows {
        let is_primary = largest.is_some_and(|largest| largest.0 == window);
        if is_primary && !was_primary {
            commands.entity(window).insert(PrimaryWindow);
        } else if was_primary && !is_primary {
            commands.entity(window).remove::<PrimaryWindow>();
        }
        if let Ok(mut camera) = cameras.get_mut(link.camera) {
            camera.is_active = !is_primary;
        }
    }
}

/// Gives each camera its monitor's part of one stage.
fn assign_stage_regions(
    mut commands: Commands,
    windows: Query<(&MonitorWindow, &Window, &RawHandleWrapper, Has<PrimaryWindow>)>,
    monitors: Res<WinitMonitors>,
    own_camera: Single<Entity, (With<StageCamera>, Without<MirrorCamera>)>,
) {
    let mut screens = Vec::new();
    let mut cameras = Vec::new();
    for (link, window, handle, is_primary) in windows.iter().filter(|(link, ..)| link.is_chosen) {
        // Bevy's `Monitor` keeps its first values, which may date from before the monitor was placed.
        let Some(monitor) = link.monitor.and_then(|monitor| monitors.find_entity(monitor)) else { continue };
        let corner = IVec2::from(<[i32; 2]>::from(monitor.position())).as_vec2();
        let scale_factor = window.scale_factor();
        // The window knows a fractional scale and a rotation, where the monitor may not.
        let is_logical =
            matches!(handle.get_window_handle(), RawWindowHandle::Wayland(_) | RawWindowHandle::AppKit(_));
        let (corner, size, units_per_logical) = if is_logical {
            (corner / monitor.scale_factor() as f32, window.size(), 1.0)
        } else {
            (corner, window.physical_size().as_vec2(), scale_factor)
        };
        screens.push(MonitorArea {
            area: Rect::from_corners(corner, corner + size.max(Vec2::ONE)),
            units_per_logical,
            scale_factor,
        });
        cameras.push(if is_primary { *own_camera } else { link.camera });
    }
    if screens.is_empty() {
        return;
    }
    let (size, parts) = span::lay_out(&screens);
    commands.insert_resource(FixedStageSize(size));
    for (camera, part) in cameras.into_iter().zip(parts) {
        commands.entity(camera).try_insert(StageRegion(part));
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
    fn a_monitor_with_no_size_yet_gets_a_window_with_one() {
        let mut app = App::new();
        app.add_plugins(plugin);
        plug_in(&mut app, 0);
        assert_eq!(survey(&mut app).0, [(Window::default().physical_width(), true)]);
    }

    #[test]
    fn in_primary_mode_the_primary_monitor_has_the_show_however_small_and_the_others_see_nothing() {
        let mut app = App::new();
        app.insert_resource(ChosenMonitors(MonitorMode::Primary.into())).add_plugins(plugin);
        let small = plug_in(&mut app, 1_500);
        app.world_mut().entity_mut(small).insert(PrimaryMonitor);
        plug_in(&mut app, 3_000);
        assert_eq!(survey(&mut app), (vec![(1_500, true), (3_000, false)], 1));
        let world = app.world_mut();
        assert_eq!(
            world.query::<&RenderLayers>().iter(world).collect::<Vec<_>>(),
            [&RenderLayers::none(); 2]
        );
    }

    #[test]
    fn a_window_outlives_the_monitor_that_it_was_on() {
        let mut app = App::new();
        app.add_observer(crate::engine::detach_from_monitor);
        let monitor = plug_in(&mut app, 1_500);
        app.world_mut().spawn((Window::default(), OnMonitor(monitor)));
        app.update();
        app.world_mut().despawn(monitor);
        assert_eq!(survey(&mut app).0.len(), 1);
    }
}
