//! The wallpaper under KWin, which runs in a window of a private X server, with a stand-in for Plasma's desktop.

use std::{
    io::Write,
    os::{fd::AsFd, unix::net::UnixStream},
    process::Stdio,
    thread,
};

use smithay_client_toolkit::reexports::{
    client::{
        Connection, Dispatch, QueueHandle, delegate_noop,
        globals::{GlobalListContents, registry_queue_init},
        protocol::{
            wl_buffer::WlBuffer,
            wl_compositor::WlCompositor,
            wl_registry::{self, WlRegistry},
            wl_shm::{Format, WlShm},
            wl_shm_pool::WlShmPool,
            wl_surface::WlSurface,
        },
    },
    protocols_wlr::layer_shell::v1::client::{
        zwlr_layer_shell_v1::{Layer, ZwlrLayerShellV1},
        zwlr_layer_surface_v1::{self as layer, Anchor, KeyboardInteractivity, ZwlrLayerSurfaceV1},
    },
};

use super::{MONITORS, MOVING, OLD_BACKGROUND, shows_old_background, wait_for_motion};
use crate::{
    desktop::{Desktop, Running, eventually, wait_until},
    sandbox::refusal,
};

const SIZE: (usize, usize) = MONITORS[0];

/// One surface with the background and the icons, which takes clicks.
struct PlasmaDesktop {
    surface: WlSurface,
    picture: WlBuffer,
}

impl PlasmaDesktop {
    /// It lasts as long as the compositor.
    fn show(socket: UnixStream) {
        let (globals, mut events) = registry_queue_init(&Connection::from_socket(socket).unwrap()).unwrap();
        let queue = &events.handle();
        let compositor: WlCompositor = globals.bind(queue, 1..=4, ()).unwrap();
        let shell: ZwlrLayerShellV1 = globals.bind(queue, 1..=4, ()).unwrap();
        let memory: WlShm = globals.bind(queue, 1..=1, ()).unwrap();

        let [red, green, blue] = OLD_BACKGROUND;
        let mut pixels = tempfile::tempfile().unwrap();
        pixels.write_all(&[blue, green, red, u8::MAX].repeat(SIZE.0 * SIZE.1)).unwrap();
        let (width, height) = (SIZE.0 as i32, SIZE.1 as i32);
        let pool = memory.create_pool(pixels.as_fd(), 4 * width * height, queue, ());
        let picture = pool.create_buffer(0, width, height, 4 * width, Format::Xrgb8888, queue, ());

        let surface = compositor.create_surface(queue, ());
        let layer = shell.get_layer_surface(&surface, None, Layer::Background, "desktop".into(), queue, ());
        layer.set_anchor(Anchor::all());
        layer.set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
        surface.commit();
        let mut desktop = Self { surface, picture };
        thread::spawn(move || while events.blocking_dispatch(&mut desktop).is_ok() {});
    }
}

impl Dispatch<ZwlrLayerSurfaceV1, ()> for PlasmaDesktop {
    fn event(
        desktop: &mut Self,
        layer: &ZwlrLayerSurfaceV1,
        event: layer::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let layer::Event::Configure { serial, .. } = event {
            layer.ack_configure(serial);
            desktop.surface.attach(Some(&desktop.picture), 0, 0);
            desktop.surface.damage(0, 0, i32::MAX, i32::MAX);
            desktop.surface.commit();
        }
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for PlasmaDesktop {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(PlasmaDesktop: WlCompositor);
delegate_noop!(PlasmaDesktop: WlShmPool);
delegate_noop!(PlasmaDesktop: ZwlrLayerShellV1);
delegate_noop!(PlasmaDesktop: ignore WlBuffer);
delegate_noop!(PlasmaDesktop: ignore WlShm);
delegate_noop!(PlasmaDesktop: ignore WlSurface);

#[test]
fn it_hides_plasmas_icons_only_when_told_to_and_then_a_click_on_the_desktop_does_not_hide_it() {
    let (width, height) = SIZE;
    let desktop = Desktop::with_screen(&format!("{width}x{height}"));
    let sandbox = &desktop.sandbox;
    // The installed file asks for a capability that a container may not grant, and KWin does not need it.
    sandbox.run_tool("cp", "/usr/bin/kwin_wayland .");
    let options =
        format!("--socket kwin --width {width} --height {height} --no-lockscreen --no-global-shortcuts");
    let mut kwin = desktop.tool(sandbox.path("kwin_wayland").to_str().unwrap(), &options);
    kwin.env("KWIN_COMPOSE", "Q").env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
    let _kwin = Running::start(kwin.stdout(Stdio::null()).stderr(Stdio::null()));
    PlasmaDesktop::show(eventually("KWin", || UnixStream::connect(sandbox.path("kwin")).ok()));
    let look = || desktop.screenshot(desktop.root());
    wait_until("the desktop", || shows_old_background(&look()));

    let mut command = sandbox.command(MOVING);
    command.env("WAYLAND_DISPLAY", "kwin");
    let wallpaper =
        Running::start(sandbox.command(MOVING).arg("--over-icons").env("WAYLAND_DISPLAY", "kwin"));
    wait_for_motion("a figure", look);
    desktop.click((20, 20));
    wait_for_motion("a figure after a click", look);
    drop(wallpaper);
    wait_until("the desktop again", || shows_old_background(&look()));

    let message = refusal(&command.output().unwrap(), 1);
    assert!(
        message.contains("KDE Plasma draws the desktop's icons") && message.contains("--over-icons"),
        "{message}"
    );
}
