//! Keeps the page's title, address and keyboard in step with the show, and passes on what only the page can do.

use bevy::prelude::*;
use fiddlehead_platform::page::Request;
use fiddlehead_show::{CurrentScene, InputClaims, KeyFocus, Moment, Notices, Playback, ShowAction};
use fiddlehead_ui::gesture_controls::GestureControls;

pub fn plugin(app: &mut App) {
    app.init_resource::<ShownFragment>().add_systems(
        Last,
        (
            pass_on_actions,
            follow_title,
            follow_scene,
            follow_notices,
            follow_typing,
            follow_focus,
            follow_controls.run_if(resource_changed::<GestureControls>),
        ),
    );
}

/// The link to what was last shown. It is `None` when a link has just been opened, which then stays as it was typed.
#[derive(Resource, Default)]
pub struct ShownFragment(Option<String>);

fn pass_on_actions(mut actions: MessageReader<ShowAction>) {
    for action in actions.read() {
        match action {
            ShowAction::PickFile => Request::PickFile.send(),
            ShowAction::ToggleFullscreen => Request::ToggleFullscreen.send(),
            _ => {}
        }
    }
}

fn follow_title(window: Single<&Window>, mut title: Local<String>) {
    if *title != window.title {
        title.clone_from(&window.title);
        Request::SetTitle(&title).send();
    }
}

/// The address names the scene that the viewer has chosen, so that reloading stays there. It leaves out the time and
/// the view, which change in every frame.
fn follow_scene(current_scene: Res<CurrentScene>, playback: Res<Playback>, mut shown: ResMut<ShownFragment>) {
    let Some(active) = current_scene.active() else { return };
    let moment = Moment::at_start(active.config.clone());
    let fragment = if playback.is_touring { String::new() } else { moment.link_fragment() };
    if shown.0.replace(fragment.clone()).is_some_and(|before| before != fragment) {
        Request::SetFragment(&fragment).send();
    }
}

fn follow_notices(notices: Res<Notices>, mut announced: Local<String>) {
    let text = notices.current().iter().map(|notice| &*notice.text).collect::<Vec<_>>().join("\n");
    if !text.is_empty() && text != *announced {
        Request::Announce(&text).send();
    }
    *announced = text;
}

fn follow_typing(claims: Res<InputClaims>, mut is_typing: Local<bool>) {
    if std::mem::replace(&mut *is_typing, claims.wants_text) != claims.wants_text {
        Request::WantText(claims.wants_text).send();
    }
}

fn follow_controls(controls: Res<GestureControls>) {
    Request::SetGestureControls(&serde_json::to_string(&*controls).unwrap_or_default()).send();
}

fn follow_focus(claims: Res<InputClaims>, mut is_inside: Local<bool>) {
    let now = claims.focus != KeyFocus::Show;
    if std::mem::replace(&mut *is_inside, now) != now {
        Request::KeepTab(now).send();
    }
}
