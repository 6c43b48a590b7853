//! The wallpaper's app: a slow, dim tour on a small budget.

use bevy::{prelude::*, tasks::block_on, window::ExitCondition};
use fiddlehead_draw::{FrameBudget, RenderMode};
use fiddlehead_show::{FigureShare, ShowClock, present::transition};
use fiddlehead_ui::Captions;

use super::{WallpaperOptions, frames, visits, windows};
use crate::{
    Launch,
    engine::{self, adapter::Adapter, memory},
    live::{
        battery::Battery,
        followers, light_tour, lost_device, mirror_edges,
        remote::{self, Listener},
        unattended,
    },
};

/// The speed of calm motion here, as a share of the usual. It is slow enough to look smooth at few frames a second.
const CALM_PACE: f64 = 0.3;

pub fn build(mut launch: Launch, options: WallpaperOptions, adapter: &Adapter, battery: Battery) -> App {
    let budget = FrameBudget::for_wallpaper(light_tour::prepare(&mut launch, adapter));
    launch.has_ui = launch.preferences.shows_captions();

    let mut app = App::new();
    let no_window =
        WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
    app.add_plugins((engine::offscreen_plugins(adapter).set(no_window), memory::plugin))
        .insert_resource(options.dimming);
    launch.add_show_to(&mut app, RenderMode::Live(budget));
    app.world_mut().resource_mut::<ShowClock>().calm_pace = CALM_PACE;
    app.insert_resource(Captions::Brief)
        .insert_resource(battery)
        .insert_resource(options.visit_length)
        .add_plugins((unattended::plugin, windows::plugin, mirror_edges::plugin))
        .add_plugins((frames::plugin, visits::plugin))
        .add_systems(Startup, transition::start_from_black)
        .add_systems(First, share_budget.with_input(budget));
    lost_device::watch(&mut app, |handover| {
        followers::leave(&handover);
        engine::say("warning: the graphics device was lost");
        engine::exit_now(1)
    });
    // Its loop looks for commands by itself.
    remote::listen(&mut app, Listener::Wallpaper, || {});
    engine::use_single_threaded_executors(&mut app);
    block_on(engine::finish(&mut app));
    app
}

/// On battery only the held picture is left to finish. Doing that quickly takes less energy than many slow frames.
fn share_budget(
    InMut(usual): InMut<FrameBudget>,
    battery: Res<Battery>,
    share: Res<FigureShare>,
    mut render_mode: ResMut<RenderMode>,
) {
    let budget = if battery.is_in_use() { FrameBudget::for_window(usual.quality) } else { *usual };
    *render_mode = RenderMode::Live(budget.divided_by(share.count));
}
