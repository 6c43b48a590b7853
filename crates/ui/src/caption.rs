//! The text over the picture: the caption, the opening hint and notices.

use bevy::{ecs::system::SystemParam, prelude::*, state::state::StateTransitionEvent};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, RichText},
};
use fiddlehead_draw::View;
use fiddlehead_formats::printable;
use fiddlehead_show::{
    ActivePreferences, CurrentScene, FramePacing, FrameTime, InputOptions, NoticeKind, Notices, Playback,
    SceneId, SceneStatus, Seed, ShowClock, ShownRule,
};
use rand::RngExt;

use crate::{Overlays, WebPage, fading::Fading, style, time_bar::TimeBar, web_page::BUTTON_CORNER};

const FADE: f64 = 0.8;
const HEADING_SECONDS: f64 = 8.0;
/// The figures stay for this long after they last changed.
const READOUT_SECONDS: f64 = 4.0;
const HINT_SECONDS: f64 = 7.0;
const MARGIN: f32 = 28.0;
/// In a lower window, the rule's card leaves no room for the caption.
const HEIGHT_FOR_RULE: f32 = 700.0;

/// Which captions are shown.
#[derive(Resource, Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Captions {
    #[default]
    WithHints,
    /// For a screensaver: no hints, soon gone, and never twice in one place.
    Brief,
    Off,
}

#[derive(Default)]
pub struct CaptionState {
    heading: Fading,
    readout: Fading,
    hint: Option<Fading>,
    last_title: String,
    last_readout: String,
}

#[derive(SystemParam)]
pub struct CaptionSources<'w, 's> {
    current_scene: Res<'w, CurrentScene>,
    status: Res<'w, SceneStatus>,
    clock: Res<'w, ShowClock>,
    preferences: Res<'w, ActivePreferences>,
    rule: Res<'w, ShownRule>,
    bar: Res<'w, TimeBar>,
    changes: MessageReader<'w, 's, StateTransitionEvent<SceneId>>,
}

pub fn show(
    mut contexts: EguiContexts,
    mut sources: CaptionSources,
    captions: Res<Captions>,
    input: Res<InputOptions>,
    overlays: Res<Overlays>,
    page: Option<Res<WebPage>>,
    frame: Res<FrameTime>,
    mut pacing: ResMut<FramePacing>,
    mut state: Local<CaptionState>,
) -> Result {
    const MAX_WIDTH: f32 = 310.0;
    /// Room for all the lines.
    const MAX_HEIGHT: f32 = 190.0;
    const SEED_SIZE: f32 = 12.5;
    const READOUT_SIZE: f32 = 15.5;
    const RULE_SIZE: f32 = 15.0;
    const TITLE_SIZE: f32 = 30.0;
    const TITLE_WIDENING: f32 = 1.5;
    const LINE_GAP: f32 = 6.0;

    let context = contexts.ctx_mut()?;
    let screen = context.content_rect();
    let Some(config) = sources.current_scene.active().map(|active| &active.config) else { return Ok(()) };
    if *captions == Captions::Off
        || !sources.preferences.shows_captions()
        || sources.status.hides_caption
        || screen.size().min_elem() < style::SMALLEST_SIDE
    {
        return Ok(());
    }
    let title = printable(sources.status.title_of(config));
    let pace = match *sources.clock {
        ShowClock { is_paused: true, .. } => "  ·  paused".into(),
        clock if clock.is_held() => "  ·  held while you look".into(),
        ShowClock { speed: 1.0, .. } => String::new(),
        ShowClock { speed, .. } => format!("  ·  speed {}×", (speed * 1e3).round() / 1e3),
    };
    let readout = format!("{}{pace}", sources.status.readout);

    let CaptionState { heading, readout: readout_fading, hint, last_title, last_readout } = &mut *state;
    let hint = hint.get_or_insert(Fading::for_seconds(HINT_SECONDS));
    for fading in [&mut *heading, &mut *readout_fading, &mut *hint] {
        fading.age(&frame);
    }
    if sources.changes.read().count() > 0 || *last_title != title {
        *heading = Fading::for_seconds(HEADING_SECONDS);
        readout_fading.hold_for(HEADING_SECONDS);
    }
    let is_brief = *captions == Captions::Brief;
    if *last_readout != readout && !is_brief {
        readout_fading.hold_for(READOUT_SECONDS);
    }
    if context.input(|input| input.pointer.delta() != egui::Vec2::ZERO) && !is_brief {
        heading.hold_for(READOUT_SECONDS);
        readout_fading.hold_for(READOUT_SECONDS);
    }
    if overlays.help || overlays.panel || overlays.gallery || sources.rule.is_wanted {
        hint.release();
    }
    if overlays.gallery || sources.rule.is_wanted {
        heading.release();
    }
    if overlays.gallery || sources.rule.is_wanted && screen.height() < HEIGHT_FOR_RULE {
        readout_fading.release();
    }

    let visuals = context.global_style().visuals.clone();
    let painter = CaptionPainter {
        painter: context.layer_painter(egui::LayerId::background()),
        ground: style::colour(config.palette.ground()),
    };
    let width = (screen.width() - 2.0 * MARGIN).min(MAX_WIDTH);
    let free = screen.size() - egui::vec2(width, MAX_HEIGHT) - egui::Vec2::splat(2.0 * MARGIN);
    let offset =
        if is_brief { place_by_edge(config.seed, free.max(egui::Vec2::ZERO)) } else { egui::Vec2::ZERO };
    let lift = sources.bar.opacity * (overlays.bar_height - MARGIN / 2.0);
    let mut corner = screen.left_bottom() + egui::vec2(MARGIN, -MARGIN - lift) + offset;
    let room = screen.right() - MARGIN - corner.x;
    let heading_opacity = heading.opacity(FADE, &frame, &mut pacing);
    let readout_opacity = readout_fading.opacity(FADE, &frame, &mut pacing);
    let lines = [
        (
            format!("{}  ·  seed {}", config.scene.id.0, config.seed),
            SEED_SIZE,
            visuals.weak_text_color(),
            readout_opacity,
            width,
        ),
        (readout.clone(), READOUT_SIZE, visuals.hyperlink_color, readout_opacity, room),
        (config.scene.rule.to_owned(), RULE_SIZE, visuals.text_color(), heading_opacity, width),
        (
            title.clone(),
            TITLE_SIZE,
            visuals.strong_text_color(),
            heading_opacity,
            (width * TITLE_WIDENING).min(room),
        ),
    ];
    for (text, size, colour, opacity, width) in lines {
        let galley = painter.painter.layout(text, egui::FontId::proportional(size), colour, width);
        corner.y -= galley.size().y;
        painter.write(corner, &galley, colour, opacity);
        corner.y -= LINE_GAP;
    }
    if *captions == Captions::WithHints && input.keys {
        let is_touch = page.as_ref().is_some_and(|page| page.is_touch);
        let galley = painter.painter.layout_no_wrap(
            if is_touch {
                "Tap for controls  ·  Swipe for more"
            } else {
                "Enter for the gallery  ·  H for help"
            }
            .into(),
            egui::FontId::proportional(14.0),
            visuals.text_color(),
        );
        let button = BUTTON_CORNER / context.zoom_factor();
        let inset = if page.is_some() {
            egui::vec2(button + MARGIN / 2.0, (button - galley.size().y) / 2.0)
        } else {
            egui::Vec2::splat(MARGIN)
        };
        let corner = screen.right_top() + egui::vec2(-inset.x - galley.size().x, inset.y);
        painter.write(corner, &galley, visuals.text_color(), hint.opacity(FADE, &frame, &mut pacing));
    }
    *last_title = title;
    *last_readout = readout;
    Ok(())
}

/// How far a caption stands from the lower left corner: anywhere up the left or the right side.
fn place_by_edge(seed: Seed, free: egui::Vec2) -> egui::Vec2 {
    /// The share of the free width within which it keeps to a side.
    const BY_SIDE: f32 = 0.05;

    let (is_right, inward, up): (bool, f32, f32) = seed.stream("caption").random();
    free * egui::vec2((f32::from(is_right) - BY_SIDE * inward).abs(), -up)
}

struct CaptionPainter {
    painter: egui::Painter,
    ground: egui::Color32,
}

impl CaptionPainter {
    /// A rectangle of ground behind the text keeps it legible over a bright figure.
    fn write(
        &self,
        corner: egui::Pos2,
        galley: &std::sync::Arc<egui::Galley>,
        colour: egui::Color32,
        opacity: f32,
    ) {
        const BACKGROUND_OPACITY: f32 = 0.94;

        if opacity > 0.0 && !galley.is_empty() {
            let background = egui::Rect::from_min_size(corner, galley.size()).expand2(egui::vec2(8.0, 3.0));
            self.painter.rect_filled(
                background,
                5.0,
                self.ground.gamma_multiply(BACKGROUND_OPACITY * opacity.sqrt()),
            );
            self.painter.galley_with_override_text_color(
                corner,
                galley.clone(),
                colour.gamma_multiply(opacity),
            );
        }
    }
}

/// Says how to go on, whenever a picture has been opened paused.
pub fn hint_at_playing(
    clock: Res<ShowClock>,
    playback: Res<Playback>,
    page: Option<Res<WebPage>>,
    mut notices: ResMut<Notices>,
    mut hinted_visit: Local<Option<u64>>,
) {
    const HINTS: [&str; 2] =
        ["Paused on this picture. Space plays it.", "Paused on this picture. Tap for the play button."];

    if !clock.holds_picture {
        notices.retain(|text| !HINTS.contains(&text));
    } else if hinted_visit.replace(playback.visit) != Some(playback.visit) {
        notices.hint(HINTS[usize::from(page.is_some_and(|page| page.is_touch))]);
    }
}

pub fn show_notices(
    mut contexts: EguiContexts,
    notices: Res<Notices>,
    view: Res<View>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    const TOP_MARGIN: f32 = 14.0;
    const MAX_NOTICE_WIDTH: f32 = 560.0;

    let context = contexts.ctx_mut()?;
    let Some(soonest) = notices.current().iter().map(|notice| notice.time_left).min() else { return Ok(()) };
    pacing.request_frame_in(soonest);
    if context.content_rect().size().min_elem() < style::SMALLEST_SIDE {
        return Ok(());
    }
    let room = style::room(context, &view).width();
    let area = egui::Area::new("notices".into())
        .anchor(Align2::CENTER_TOP, [(room - context.content_rect().width()) / 2.0, TOP_MARGIN])
        .order(egui::Order::Tooltip);
    area.interactable(false).show(context, |ui| {
        ui.set_max_width((room - 2.0 * MARGIN).min(MAX_NOTICE_WIDTH));
        ui.vertical_centered(|ui| {
            for notice in notices.current() {
                let colour = if notice.kind == NoticeKind::Warning {
                    ui.visuals().warn_fg_color
                } else {
                    ui.visuals().text_color()
                };
                style::card(context)
                    .inner_margin(egui::Margin::symmetric(16, 9))
                    .show(ui, |ui| ui.label(RichText::new(printable(&notice.text)).color(colour)));
            }
        });
    });
    Ok(())
}
