//! The gallery: a grid of pictures of every figure, over the whole window.

mod grid;
mod header;
mod listing;
mod textures;
mod tile;

use bevy::{ecs::system::SystemParam, input::keyboard::Key, prelude::*};
use bevy_egui::{EguiContexts, egui};

use self::{grid::Grid, listing::Listing, textures::Textures, tile::TileAction};
use super::{
    overlays::Overlays,
    web_page::{BUTTON_CORNER, WebPage},
};
use crate::show::{
    action::ShowAction,
    gallery::{
        pictures::PicturePainter,
        stars::{self, Stars},
    },
    input::claims::{FocusedKey, KeyFocus},
    notices::Notices,
    playback::{
        actions::PlaylistReloaded,
        requests::UiRequest,
        start_config::StartConfig,
        state::{CurrentScene, Playback},
    },
    scene::registry::SceneRegistry,
    stage::status::SceneStatus,
    time::pacing::FramePacing,
};

const MAX_QUERY_LENGTH: usize = 60;

#[derive(Resource, Default)]
pub struct Gallery {
    open: Option<OpenGallery>,
    textures: Textures,
}

impl Gallery {
    /// Whether the viewer has tapped the search field.
    pub fn wants_text(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.wants_text)
    }
}

struct OpenGallery {
    listing: Listing,
    query: String,
    /// A place among the tiles that are listed.
    selected: usize,
    /// The grid has to scroll to the selected tile.
    follows_selection: bool,
    /// How far, once it has been shown.
    scrolled: Option<f32>,
    /// Tab has taken the keys from the grid to the button.
    is_on_button: bool,
    wants_text: bool,
}

#[derive(SystemParam)]
pub struct GalleryLinks<'w> {
    registry: Res<'w, SceneRegistry>,
    playback: Res<'w, Playback>,
    stars: ResMut<'w, Stars>,
    overlays: ResMut<'w, Overlays>,
    notices: ResMut<'w, Notices>,
    actions: MessageWriter<'w, ShowAction>,
    requests: MessageWriter<'w, UiRequest>,
}

pub fn show(
    mut contexts: EguiContexts,
    mut gallery: ResMut<Gallery>,
    mut links: GalleryLinks,
    mut keys: MessageReader<FocusedKey>,
    (mut reloads, start_config): (MessageReader<PlaylistReloaded>, Res<StartConfig>),
    (current_scene, status): (Res<CurrentScene>, Res<SceneStatus>),
    painter: Res<PicturePainter>,
    page: Option<Res<WebPage>>,
    mut pacing: ResMut<FramePacing>,
) -> Result {
    const SCRIM_OPACITY: f32 = 0.988;

    let Gallery { open, textures } = &mut *gallery;
    let has_new_playlist = reloads.read().count() > 0 || start_config.is_changed();
    if open.take_if(|_| !links.overlays.gallery || has_new_playlist).is_some() {
        textures.close();
    }
    let Some(active) = current_scene.active().filter(|_| links.overlays.gallery) else {
        keys.clear();
        return Ok(());
    };
    let open = open.get_or_insert_with(|| {
        let listing = Listing::new(&links.registry, &links.playback.playlist, &links.stars);
        let entry = links.playback.item_index.filter(|_| links.playback.loose_item.is_none());
        let selected = listing.place_of(entry, stars::current_figure(active, &status).key).unwrap_or(0);
        OpenGallery {
            listing,
            query: String::new(),
            selected,
            follows_selection: true,
            scrolled: None,
            is_on_button: false,
            wants_text: false,
        }
    });

    let context = contexts.ctx_mut()?;
    let screen = context.content_rect();
    let grid = |open: &OpenGallery| Grid::new(screen.size(), &open.listing);
    for FocusedKey { key, .. } in keys.read().filter(|key| key.focus == KeyFocus::Gallery) {
        open.press(key, &grid(open), &mut links);
    }
    textures.receive(context);
    let area = egui::Area::new("gallery".into()).fixed_pos(screen.min).order(egui::Order::Foreground);
    area.fade_in(false).constrain(false).show(context, |ui| {
        ui.set_min_size(screen.size());
        ui.set_max_size(screen.size());
        let scrim = ui.visuals().panel_fill.gamma_multiply(SCRIM_OPACITY);
        let whole = context.viewport_rect();
        egui::Painter::new(context.clone(), ui.layer_id(), whole).rect_filled(whole, 0.0, scrim);
        let taken = page.as_ref().map_or(0.0, |_| BUTTON_CORNER / ui.zoom_factor());
        let is_touch = page.as_ref().is_some_and(|page| page.is_touch);
        header::show(ui, open, &mut links, grid(open).margin, taken, is_touch);
        let grid = grid(open);
        if let Some((place, action)) = grid.show(ui, open, &links, textures, is_touch) {
            open.act(place, action, &mut links);
        }
    });
    textures.order_missing(&painter, &mut pacing);
    if !links.overlays.gallery {
        pacing.request_frame();
    }
    Ok(())
}

impl OpenGallery {
    fn press(&mut self, key: &Key, grid: &Grid, links: &mut GalleryLinks) {
        let before = self.query.clone();
        match key {
            Key::Enter | Key::Space if self.is_on_button => return links.tour_stars(),
            Key::Enter => return self.act(self.selected, TileAction::Play, links),
            Key::Character(text) if text == "*" => return self.act(self.selected, TileAction::Star, links),
            Key::Tab => return self.is_on_button = !self.is_on_button,
            Key::Character(text) => self.query.extend(text.chars().filter(|letter| !letter.is_control())),
            Key::Space => self.query.push(' '),
            Key::Backspace => _ = self.query.pop(),
            Key::Delete => self.query.clear(),
            _ => match grid.moved(self.selected, key) {
                Some(place) => self.selected = place,
                None => return,
            },
        }
        self.query.truncate(self.query.floor_char_boundary(MAX_QUERY_LENGTH));
        if self.query != before {
            self.search();
        }
        (self.follows_selection, self.is_on_button) = (true, false);
    }

    fn search(&mut self) {
        self.listing.search(&self.query);
        (self.selected, self.follows_selection) = (0, true);
    }

    fn act(&mut self, place: usize, action: TileAction, links: &mut GalleryLinks) {
        let Some(listed) = self.listing.get(place) else { return };
        let Some(figure) = listed.figure(&links.playback.playlist) else { return };
        self.selected = place;
        if let Some(error) = figure.item.parse_error() {
            return links.notices.warn(figure.item.locate(error));
        }
        match (action, listed.entry_index) {
            (TileAction::Star, _) => {
                links.stars.toggle(figure);
                return;
            }
            (TileAction::Play, Some(index)) => _ = links.actions.write(ShowAction::ChooseItem(index)),
            (TileAction::Play, None) => {
                links.requests.write(UiRequest::ShowFigure(Box::new(figure.item.clone()), figure.seed));
            }
        }
        links.close_and_play();
    }
}

impl GalleryLinks<'_> {
    /// In a pause, a new figure would stay at its bare beginning.
    fn close_and_play(&mut self) {
        self.overlays.gallery = false;
        self.actions.write(ShowAction::SetPaused(false));
    }

    fn tour_stars(&mut self) {
        if self.stars.figures().next().is_none() {
            return self.notices.info("No figure has a star yet");
        }
        self.requests.write(UiRequest::TourStars);
        self.close_and_play();
    }
}
