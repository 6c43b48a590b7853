//! An X11 desktop with two monitors, a background and a window manager.

use std::process::Stdio;

use x11rb::{
    connection::Connection,
    properties::{WmSizeHints, WmSizeHintsSpecification},
    protocol::{
        randr::{ConnectionExt as _, MonitorInfo},
        xproto::{
            AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ColormapAlloc, ConnectionExt,
            CreateWindowAux, EventMask, PropMode, WindowClass,
        },
    },
    wrapper::ConnectionExt as _,
};

use super::{MONITORS, OLD_BACKGROUND};
use crate::{
    desktop::{Desktop, Running, eventually, wait_until},
    sandbox::Picture,
};

/// The left, top, width and height of a window.
pub type Area = [u16; 4];

pub fn area_of(monitor: usize) -> Area {
    let (width, height) = MONITORS[monitor];
    [monitor * MONITORS[0].0, 0, width, height].map(|number| number as u16)
}

impl Desktop {
    pub fn with_two_monitors() -> Self {
        let desktop = Self::with_screen(&format!("{}x{}", MONITORS[0].0 + MONITORS[1].0, MONITORS[0].1));
        (0..2).for_each(|monitor| desktop.plug_in(monitor, area_of(monitor)));
        let [red, green, blue] = OLD_BACKGROUND;
        let background =
            ChangeWindowAttributesAux::new().background_pixel(u32::from_be_bytes([0, red, green, blue]));
        desktop.connection.change_window_attributes(desktop.root(), &background).unwrap();
        desktop.connection.clear_area(false, desktop.root(), 0, 0, 0, 0).unwrap().check().unwrap();
        desktop
    }

    pub fn start_openbox(&self) -> Running {
        let openbox = Running::start(
            self.tool("openbox", "--sm-disable --startup")
                .arg("touch managing")
                .stdout(Stdio::null())
                .stderr(Stdio::null()),
        );
        wait_until("Openbox", || self.sandbox.path("managing").exists());
        openbox
    }

    /// The first takes over the server's one output, which would otherwise be a monitor too.
    pub fn plug_in(&self, monitor: usize, [left, top, width, height]: Area) {
        let outputs =
            self.connection.randr_get_screen_resources(self.root()).unwrap().reply().unwrap().outputs;
        let info = MonitorInfo {
            name: self.atom(&format!("monitor {monitor}")),
            primary: monitor == 1,
            x: left as i16,
            y: top as i16,
            width,
            height,
            outputs: if monitor == 0 { outputs } else { Vec::new() },
            ..Default::default()
        };
        self.connection.randr_set_monitor(self.root(), info).unwrap().check().unwrap();
    }

    pub fn unplug(&self, monitor: usize) {
        let name = self.atom(&format!("monitor {monitor}"));
        self.connection.randr_delete_monitor(self.root(), name).unwrap().check().unwrap();
    }

    pub fn monitor(&self, monitor: usize) -> Picture {
        let [left, top, width, height] = area_of(monitor).map(usize::from);
        self.screenshot(self.root()).crop((left, top), (width, height))
    }

    pub fn atom(&self, name: &str) -> u32 {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    pub fn property(&self, window: u32, name: &str) -> Vec<u32> {
        let request =
            self.connection.get_property(false, window, self.atom(name), AtomEnum::ANY, 0, 1_000).unwrap();
        request.reply().ok().and_then(|reply| Some(reply.value32()?.collect())).unwrap_or_default()
    }

    /// The window manager's windows, from the bottom up.
    pub fn stack(&self) -> Vec<u32> {
        self.property(self.root(), "_NET_CLIENT_LIST_STACKING")
    }

    /// The wallpaper's window on each monitor, from the left.
    pub fn wallpapers(&self) -> [u32; 2] {
        let mut windows: [u32; 2] = eventually("two windows", || self.windows().try_into().ok());
        windows.sort_by_key(|&window| std::cmp::Reverse(self.size(window)));
        windows
    }

    /// Asks the window manager for something, as a task bar does.
    pub fn ask(&self, window: u32, name: &str, data: [u32; 5]) {
        let message = ClientMessageEvent::new(32, window, self.atom(name), data);
        let mask = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        self.connection.send_event(false, self.root(), mask, message).unwrap().check().unwrap();
    }

    /// Opens a window of one colour, which has an alpha channel if `alpha` is given.
    pub fn open_window(&self, kind: &str, [left, top, width, height]: Area, alpha: Option<u8>) -> u32 {
        const BLUE: u32 = 0x50;

        let connection = &self.connection;
        let depth = if alpha.is_some() { 32 } else { 24 };
        let depths = &connection.setup().roots[0].allowed_depths;
        let visual = depths.iter().find(|allowed| allowed.depth == depth).unwrap().visuals[0].visual_id;
        let [window, colours] = [(); 2].map(|()| connection.generate_id().unwrap());
        connection.create_colormap(ColormapAlloc::NONE, colours, self.root(), visual).unwrap();
        let attributes = CreateWindowAux::new()
            .background_pixel(alpha.map_or(BLUE, |alpha| u32::from(alpha) << 24))
            .border_pixel(0)
            .colormap(colours)
            .override_redirect(u32::from(kind == "unmanaged"));
        let class = WindowClass::INPUT_OUTPUT;
        connection
            .create_window(
                depth,
                window,
                self.root(),
                left as i16,
                top as i16,
                width,
                height,
                0,
                class,
                visual,
                &attributes,
            )
            .unwrap();
        let kind_atom = self.atom(&format!("_NET_WM_WINDOW_TYPE_{}", kind.to_uppercase()));
        connection
            .change_property32(
                PropMode::REPLACE,
                window,
                self.atom("_NET_WM_WINDOW_TYPE"),
                AtomEnum::ATOM,
                &[kind_atom],
            )
            .unwrap();
        connection
            .change_property8(
                PropMode::REPLACE,
                window,
                AtomEnum::WM_CLASS,
                AtomEnum::STRING,
                b"files\0Files\0",
            )
            .unwrap();
        // Otherwise Openbox chooses the place.
        let position = Some((WmSizeHintsSpecification::UserSpecified, left.into(), top.into()));
        WmSizeHints { position, ..WmSizeHints::new() }.set_normal_hints(connection, window).unwrap();
        connection.map_window(window).unwrap().check().unwrap();
        wait_until("a window", || kind == "unmanaged" || self.stack().contains(&window));
        window
    }

    /// Opens a window on a monitor, and makes it fullscreen or maximised.
    pub fn cover(&self, monitor: usize, is_fullscreen: bool) -> u32 {
        const ADD: u32 = 1;

        let window = self.open_window("normal", [0, 0, 100, 80], None);
        self.xdotool(&format!("windowmove --sync {window} {} 50", area_of(monitor)[0] + 50));
        let states = if is_fullscreen { ["FULLSCREEN"; 2] } else { ["MAXIMIZED_HORZ", "MAXIMIZED_VERT"] };
        let [first, second] = states.map(|state| self.atom(&format!("_NET_WM_STATE_{state}")));
        self.ask(window, "_NET_WM_STATE", [ADD, first, second, 0, 0]);
        wait_until("the window to fill its monitor", || self.size(window).0 == area_of(monitor)[2]);
        window
    }
}
