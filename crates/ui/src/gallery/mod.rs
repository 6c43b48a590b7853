//! The gallery: a grid of pictures of every figure, over the whole window.

mod grid;
mod header;
mod listing;
mod marks;
mod textures;
mod tile;

use bevy::{ecs::system::SystemParam, input::keyboard::Key, prelude::*};
use bevy_egui::{EguiContexts, egui};
use fiddlehead_formats::excerpt;
use fiddlehead_show::{
    FocusedKey, Keeper, KeyFocus, PicturePainter, PlaylistReloaded, SceneConfig, SceneRegistry, ShelfId,
    ShowAction, Showing, ShowingSource, StartConfig, UiRequest, scene::registry::PRESET,
};

use self::{
    grid::Grid,
    header::Button,
    listing::{Listing, Page, Source},
    marks::Marks,
    textures::Textures,
    tile::TileAction,
};
use crate::{Overlays, WebPage, web_page::BUTTON_CORNER};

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
    page: Page,
    listing: Listing,
    /// Of the page's shelf, when it was listed.
    revision: u64,
    marks: Marks,
    query: String,
    /// A place among the tiles that are listed.
    selected: usize,
    /// The grid has to scroll to the selected tile.
    follows_selection: bool,
    /// How far, once it has been shown.
    scrolled: Option<f32>,
    /// The button to which Tab has taken the keys from the grid.
    focused: Option<Button>,
    wants_text: bool,
    /// The entry that plays as an approximation if the viewer chooses it again.
    offered: Option<usize>,
}

#[derive(SystemParam)]
pub struct GalleryLinks<'w> {
    registry: Res<'w, SceneRegistry>,
    keeper: Keeper<'w>,
    overlays: ResMut<'w, Overlays>,
    actions: MessageWriter<'w, ShowAction>,
    requests: MessageWriter<'w, UiRequest>,
}

pub fn show(
    mut contexts: EguiContexts,
    mut gallery: ResMut<Gallery>,
    mut links: GalleryLinks,
    mut keys: MessageReader<FocusedKey>,
    (mut reloads, start_config): (MessageReader<PlaylistReloaded>, Res<StartConfig>),
    source: ShowingSource,
    painter: Res<PicturePainter>,
    page: Option<Res<WebPage>>,
) -> Result {
    const SCRIM_OPACITY: f32 = 0.988;

    let Gallery { open, textures } = &mut *gallery;
    let has_new_playlist = reloads.read().count() > 0 || start_config.is_changed();
    if open.take_if(|_| !links.overlays.gallery || has_new_playlist).is_some() {
        textures.close();
    }
    let Some(showing) = links.overlays.gallery.then(|| source.current()).flatten() else {
        keys.clear();
        return Ok(());
    };
    let open = open.get_or_insert_with(|| OpenGallery::on(&showing, &links));
    open.follow_shelves(&links);

    let context = contexts.ctx_mut()?;
    let screen = context.content_rect();
    let grid = |open: &OpenGallery| Grid::new(screen.size(), &open.listing);
    for FocusedKey { key, has_shift, .. } in keys.read().filter(|key| key.focus == KeyFocus::Gallery) {
        open.press(key, *has_shift, &grid(open), &mut links);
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
    textures.order_missing(&painter, &mut links.keeper.pacing);
    if !links.overlays.gallery {
        links.keeper.pacing.request_frame();
    }
    Ok(())
}

impl OpenGallery {
    /// It opens on the figure that is playing.
    fn on(showing: &Showing, links: &GalleryLinks) -> Self {
        let (page, playback) = (Page::Figures, &links.keeper.playback);
        let listing = links.listing(page);
        let entry = playback.item_index.filter(|_| playback.loose_item.is_none()).map(Source::Entry);
        let own = showing.named.moment.figure();
        let is_alike = |other: SceneConfig| {
            let is_same = other.settings == own.settings
                || other.settings.get(PRESET).is_some_and(|preset| own.settings.get(PRESET) == Some(preset));
            other.scene.id == own.scene.id && is_same
        };
        let selected = (listing.place_of(|source, _| Some(source) == entry)).or_else(|| {
            listing.place_of(|_, figure| figure.is_some_and(|figure| is_alike(figure.moment.figure())))
        });
        Self {
            page,
            listing,
            revision: links.revision(page),
            marks: default(),
            query: String::new(),
            selected: selected.unwrap_or(0),
            follows_selection: true,
            scrolled: None,
            focused: None,
            wants_text: false,
            offered: None,
        }
    }

    fn follow_shelves(&mut self, links: &GalleryLinks) {
        self.marks.follow(&links.keeper.shelves);
        if self.revision != links.revision(self.page) {
            let key = self.listing.key_at(self.selected);
            self.list(self.page, links);
            let same = self
                .listing
                .place_of(|_, figure| key.is_some() && figure.map(|figure| figure.picture) == key);
            let nearest = (0..=self.selected).rfind(|&place| self.listing.get(place).is_some());
            self.selected = same.or(nearest).unwrap_or(0);
        }
    }

    fn list(&mut self, page: Page, links: &GalleryLinks) {
        (self.page, self.listing, self.revision) = (page, links.listing(page), links.revision(page));
        self.listing.search(&self.query);
    }

    fn push(&mut self, button: Button, links: &mut GalleryLinks) {
        match button {
            Button::PlayStarred => links.tour_stars(),
            Button::ClearRecent => {
                let clearing = links.keeper.shelves[ShelfId::Recent].clearing();
                links.keeper.change(ShelfId::Recent, clearing);
            }
            Button::Show(page) => {
                self.list(page, links);
                (self.selected, self.follows_selection, self.focused) = (0, true, None);
                links.keeper.pacing.request_frame();
            }
        }
    }

    fn press(&mut self, key: &Key, has_shift: bool, grid: &Grid, links: &mut GalleryLinks) {
        let before = self.query.clone();
        match key {
            Key::Enter | Key::Space if let Some(button) = self.focused => return self.push(button, links),
            Key::Enter => return self.act(self.selected, TileAction::Play, links),
            Key::Character(text) if text == "*" => return self.act(self.selected, TileAction::Star, links),
            Key::Delete if self.query.is_empty() => return self.act(self.selected, TileAction::Hide, links),
            Key::Tab => {
                let stops: Vec<_> = [None].into_iter().chain(Button::all_on(self.page).map(Some)).collect();
                let place = stops.iter().position(|&stop| stop == self.focused).unwrap_or(0);
                return self.focused =
                    stops[(place + if has_shift { stops.len() - 1 } else { 1 }) % stops.len()];
            }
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
        (self.follows_selection, self.focused) = (true, None);
    }

    fn search(&mut self) {
        self.listing.search(&self.query);
        (self.selected, self.follows_selection) = (0, true);
    }

    fn act(&mut self, place: usize, action: TileAction, links: &mut GalleryLinks) {
        let Some(listed) = self.listing.get(place) else { return };
        self.selected = place;
        if let (TileAction::Play, Source::Entry(index)) = (action, listed.source)
            && let playlist = &mut links.keeper.playback.playlist
            && let Some(item) = playlist.items.get(index)
            && let Some(shortfall) = playlist.shortfall(item)
        {
            if self.offered.replace(index) != Some(index) {
                let name = excerpt(&listed.name);
                return links
                    .keeper
                    .notices
                    .warn(format!("{name}: {shortfall}. Choose it again to see what can be drawn"));
            }
            playlist.items[index] = item.clone().approximated();
            links.keeper.notices.clear();
        }
        let playlist = &links.keeper.playback.playlist;
        let figure = match (listed.figure(playlist), listed.source) {
            (Some(Ok(figure)), _) => figure.clone(),
            (Some(Err(error)), Source::Entry(index)) => {
                let error = playlist.items[index].locate(error);
                return links.keeper.notices.warn(error);
            }
            _ => return,
        };
        match (action, listed.source) {
            (TileAction::Star, _) => {
                _ = links.keeper.toggle(ShelfId::Stars, &figure, |star| star.picture == figure.picture)
            }
            (TileAction::Hide, _) => _ = links.keeper.toggle_hidden(&figure),
            (TileAction::Play, Source::Entry(index)) => {
                _ = links.actions.write(ShowAction::ChooseItem(index))
            }
            (TileAction::Play, Source::Shelf) => _ = links.requests.write(UiRequest::ShowKept(figure)),
            (TileAction::Play, Source::Catalogue) => _ = links.requests.write(UiRequest::ShowFigure(figure)),
        }
        if action == TileAction::Play {
            links.close_and_play();
        }
    }
}

impl GalleryLinks<'_> {
    fn listing(&self, page: Page) -> Listing {
        Listing::new(page, &self.registry, &self.keeper.playback.playlist, &self.keeper.shelves)
    }

    /// The viewer's own stars do not move the tiles, so that a slip can be put right with another click.
    fn revision(&self, page: Page) -> u64 {
        match page {
            Page::Figures => self.keeper.shelves[ShelfId::Stars].outside_revision,
            Page::Recent => self.keeper.shelves[ShelfId::Recent].revision,
            Page::Hidden => self.keeper.shelves[ShelfId::Hidden].revision,
        }
    }

    /// In a pause, a new figure would stay at its bare beginning.
    fn close_and_play(&mut self) {
        self.overlays.gallery = false;
        self.actions.write(ShowAction::SetPaused(false));
    }

    fn tour_stars(&mut self) {
        if self.keeper.shelves[ShelfId::Stars].is_empty() {
            return self.keeper.notices.info("No figure has a star yet");
        }
        self.requests.write(UiRequest::TourStars);
        self.close_and_play();
    }
}
