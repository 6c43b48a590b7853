//! Keeps the pictures that the gallery has got, and orders those that it lacks.

use std::{collections::HashMap, sync::Arc, time::Duration};

use bevy::prelude::*;
use bevy_egui::egui;
use fiddlehead_show::{
    FramePacing, MomentKey, NamedMoment, PicturePainter, PictureRequest, gallery::pictures::PictureOrders,
};

/// The pixels that are kept besides those in view, while the gallery is open and once it is closed.
const KEPT_PIXELS: usize = 12_000_000;
const KEPT_PIXELS_WHEN_CLOSED: usize = 2_000_000;

#[derive(Clone)]
pub enum TilePicture {
    Waiting,
    Ready(egui::TextureHandle),
    /// With the reason, if that lies in the figure.
    Missing(String),
}

impl TilePicture {
    fn size(&self) -> Option<[usize; 2]> {
        if let Self::Ready(texture) = self { Some(texture.size()) } else { None }
    }
}

#[derive(Default)]
pub struct Textures {
    /// Each with the frame in which it was last used.
    known: HashMap<MomentKey, (TilePicture, u64)>,
    frame: u64,
    /// In this frame, the most urgent first.
    missing: Vec<PictureRequest>,
    orders: Option<PictureOrders>,
}

impl Textures {
    pub fn receive(&mut self, context: &egui::Context) {
        self.keep_at_most(KEPT_PIXELS, self.frame);
        self.frame += 1;
        while let Some((key, picture)) = self.orders.as_ref().and_then(PictureOrders::receive) {
            let picture = picture.map_or_else(TilePicture::Missing, |picture| {
                let image = egui::ColorImage::from_rgb(
                    picture.size.as_usizevec2().into(),
                    picture.pixels.as_flattened(),
                );
                TilePicture::Ready(context.load_texture("gallery", image, egui::TextureOptions::LINEAR))
            });
            self.known.insert(key, (picture, self.frame));
        }
        self.orders.take_if(|orders| orders.has_stopped());
    }

    /// A picture of quite another size stands in until the right one has come.
    pub fn get(&mut self, figure: &Arc<NamedMoment>, pixels: egui::Vec2) -> TilePicture {
        const MAX_WIDTH: f32 = 720.0;

        let size = (pixels * (MAX_WIDTH / pixels.x).min(1.0)).round().max(egui::Vec2::splat(16.0));
        let picture = self.known.get_mut(&figure.picture).map_or(TilePicture::Waiting, |(picture, used)| {
            *used = self.frame;
            picture.clone()
        });
        let is_unfit = |[width, _]: [usize; 2]| !(0.9..1.5).contains(&(width as f32 / size.x));
        let is_ordered = self.missing.iter().any(|request| request.figure.picture == figure.picture);
        if (matches!(picture, TilePicture::Waiting) || picture.size().is_some_and(is_unfit)) && !is_ordered {
            self.missing
                .push(PictureRequest { figure: figure.clone(), size: Vec2::new(size.x, size.y).as_uvec2() });
        }
        picture
    }

    pub fn order_missing(&mut self, painter: &PicturePainter, pacing: &mut FramePacing) {
        const POLL_INTERVAL: Duration = Duration::from_millis(100);

        if !self.missing.is_empty() {
            self.orders.get_or_insert_with(|| painter.start());
            pacing.request_frame_in(POLL_INTERVAL);
        }
        let missing = std::mem::take(&mut self.missing);
        if let Some(orders) = &self.orders {
            orders.want(missing.into_iter());
        }
    }

    /// Ends the painter. The last pictures stay, for the next time.
    pub fn close(&mut self) {
        self.orders = None;
        self.keep_at_most(KEPT_PIXELS_WHEN_CLOSED, u64::MAX);
    }

    /// Drops the oldest of those that were last used before a frame.
    fn keep_at_most(&mut self, pixels: usize, before_frame: u64) {
        let mut older: Vec<_> = self.known.iter().filter(|(_, (_, used))| *used < before_frame).collect();
        older.sort_unstable_by_key(|(_, (_, used))| std::cmp::Reverse(*used));
        let mut total = 0;
        let beyond = older.into_iter().skip_while(|(_, (picture, _))| {
            total += picture.size().map_or(0, |[width, height]| width * height);
            total <= pixels
        });
        beyond.map(|(key, _)| *key).collect::<Vec<_>>().iter().for_each(|key| _ = self.known.remove(key));
    }
}
