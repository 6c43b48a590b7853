//! The app that both kinds of screensaver run.

use bevy::{
    prelude::*,
    window::{CursorOptions, ExitCondition},
};
use fiddlehead_draw::{FrameBudget, RenderMode};
use fiddlehead_show::{FigureShare, present::transition};
use fiddlehead_ui::Captions;

use crate::{
    HostError, Launch,
    engine::{self, adapter::Adapter},
    live::{
        battery::Battery,
        frames::{self, DefaultFrameCap, Waker},
        light_tour,
        remote::{self, Listener},
        unattended::{self, FRAME_CAP},
    },
};

/// Frames a second on battery, unless the user's settings say otherwise.
const BATTERY_FRAME_CAP: u32 = 20;

pub fn no_cursor() -> CursorOptions {
    CursorOptions { visible: false, ..default() }
}

pub fn build(mut launch: Launch, window: Option<Window>) -> Result<App, HostError> {
    engine::save_before_signals();
    let adapter = Adapter::for_window()?;
    let budget = FrameBudget::for_screensaver(light_tour::prepare(&mut launch, &adapter));
    let windows = WindowPlugin {
        primary_window: window,
        primary_cursor_options: Some(no_cursor()),
        exit_condition: ExitCondition::DontExit,
        ..default()
    };
    let mut app = engine::start_windowed(engine::plugins(&adapter).set(windows))?;
    launch.add_show_to(&mut app, RenderMode::Live(budget));
    app.insert_resource(Captions::Brief)
        .add_systems(Startup, transition::start_from_black)
        .insert_resource(DefaultFrameCap { on_cpu: Some(FRAME_CAP), on_gpu: Some(FRAME_CAP) })
        .insert_resource(Battery::watch())
        .add_systems(First, share_budget.with_input(budget))
        .add_plugins((unattended::plugin, frames::plugin));
    let waker = Waker::of(app.world());
    remote::listen(&mut app, Listener::Screensaver, move || waker.wake());
    Ok(app)
}

/// On battery it takes half as much. With a process for each monitor, they all share one budget.
fn share_budget(
    InMut(budget): InMut<FrameBudget>,
    battery: Res<Battery>,
    share: Res<FigureShare>,
    mut render_mode: ResMut<RenderMode>,
    mut cap: ResMut<DefaultFrameCap>,
) {
    let (frame_cap, divisor) = if battery.is_in_use() { (BATTERY_FRAME_CAP, 2) } else { (FRAME_CAP, 1) };
    *cap = DefaultFrameCap { on_cpu: Some(frame_cap), on_gpu: Some(frame_cap) };
    *render_mode = RenderMode::Live(budget.divided_by(divisor * share.count));
}

#[cfg(test)]
mod tests {
    use fiddlehead_draw::Quality;

    use super::*;

    #[test]
    fn a_battery_halves_the_budget_and_monitors_share_it() {
        let mut app = App::new();
        app.init_resource::<RenderMode>()
            .insert_resource(DefaultFrameCap { on_cpu: None, on_gpu: None })
            .add_systems(First, share_budget.with_input(FrameBudget::for_screensaver(Quality::Low)));
        for (is_on_battery, count, fps, parts) in
            [(false, 1, 30, 3.0), (true, 1, 20, 6.0), (false, 3, 30, 9.0)]
        {
            app.insert_resource(Battery::fixed(is_on_battery))
                .insert_resource(FigureShare { index: 0, count });
            app.update();
            let RenderMode::Live(budget) = *app.world().resource() else { panic!("the saver is live") };
            assert!((budget.busy_share * parts - 1.0).abs() < 1e-9, "{budget:?}");
            assert_eq!(app.world().resource::<DefaultFrameCap>().on_gpu, Some(fps));
        }
    }
}
