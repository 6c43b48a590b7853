//! Lights up what one part of the rule makes, by laying a veil over all the rest of the figure.

use std::time::Duration;

use bevy::{
    asset::RenderAssetUsages,
    camera::visibility::NoFrustumCulling,
    image::ImageSampler,
    math::DVec2,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use fiddlehead_draw::{Lens, View};
use fiddlehead_show::{CurrentScene, FramePacing, FrameTime, RulePart, ShowClock, StageRenderLayers};

use super::{OfRule, RuleState, layout::is_inside};

const DEPTH: f32 = 1.7;
/// Blending is in linear light, where these leave about a third of the contrast that the eye sees.
const OPACITY_ON_DARK: f32 = 0.9;
const OPACITY_ON_LIGHT: f32 = 0.62;
const FADE_SECONDS: f32 = 0.15;
/// The cells of the veil along the stage's shorter side.
const CELLS: f64 = 300.0;
/// The veil follows a figure that is still building this often.
const REFRESH: Duration = Duration::from_millis(150);

#[derive(Component)]
pub(super) struct Veil {
    strength: f32,
    material: Handle<ColorMaterial>,
    /// The part and the scene's generation that it was made for.
    made_for: Option<(usize, u64)>,
    /// With the show time, and the real time since.
    made_at: (Option<Lens>, f64, Duration),
}

pub(super) fn draw(
    mut commands: Commands,
    state: Res<RuleState>,
    (current_scene, clock, view, frame): (Res<CurrentScene>, Res<ShowClock>, Res<View>, Res<FrameTime>),
    render_layers: Res<StageRenderLayers>,
    veil: Option<Single<(&mut Veil, &mut Transform, &mut Visibility)>>,
    mut images: ResMut<Assets<Image>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<ColorMaterial>>,
    mut pacing: ResMut<FramePacing>,
) {
    let Some(active) = current_scene.active() else { return };
    let Some((mut veil, mut transform, mut visibility)) = veil.map(Single::into_inner) else {
        let material = materials.add(ColorMaterial::default());
        let veil = Veil { strength: 0.0, material: material.clone(), made_for: None, made_at: default() };
        // A `Sprite` would bring Bevy's sprite and tile map renderers into the web page's download.
        let parts = (
            Mesh2d(meshes.add(Rectangle::from_length(1.0))),
            MeshMaterial2d(material),
            NoFrustumCulling,
            Visibility::Hidden,
            Transform::from_xyz(0.0, 0.0, DEPTH),
            render_layers.0.clone(),
        );
        commands.spawn((Name::new("Rule's veil"), OfRule, veil, parts));
        return;
    };
    let Some(mut material) = materials.get_mut(&veil.material) else { return };
    let lit = state.layout.as_ref().zip(state.lit).filter(|_| !state.is_dragged());
    let lit = lit.map(|(layout, index)| (index, &layout.rule.parts[index]));
    let lit = lit.filter(|(_, part)| part.points.is_some() || !part.area.is_empty());

    veil.made_at.2 += frame.passed;
    if let Some((index, part)) = lit {
        let (lens, time, age) = veil.made_at;
        let is_stale = (lens, time) != (Some(view.lens()), clock.seconds());
        if veil.made_for != Some((index, active.generation)) || is_stale && age >= REFRESH {
            material.texture = Some(images.add(Mask::of(part, view.lens()).into_image()));
            veil.made_for = Some((index, active.generation));
            veil.made_at = (Some(view.lens()), clock.seconds(), Duration::ZERO);
        } else if is_stale {
            pacing.request_frame();
        }
    }
    let step = frame.animated.as_secs_f32() / FADE_SECONDS;
    veil.strength = (veil.strength + if lit.is_some() { step } else { -step }).clamp(0.0, 1.0);
    if veil.strength != f32::from(lit.is_some()) {
        pacing.request_frame();
    }
    let opacity = if active.config.palette.is_dark() { OPACITY_ON_DARK } else { OPACITY_ON_LIGHT };
    material.color = active.config.palette.ground().with_alpha(opacity * veil.strength).into();
    transform.set_if_neq(transform.with_scale(view.size.as_vec2().extend(1.0)));
    visibility.set_if_neq(if veil.strength > 0.0 { Visibility::Visible } else { Visibility::Hidden });
}

/// For each cell of the stage, row by row from the top, how much of it is lit.
struct Mask {
    size: UVec2,
    lit: Vec<f32>,
}

impl Mask {
    fn of(part: &RulePart, lens: Lens) -> Self {
        const MIN_CELLS: f64 = 24.0;

        // From close by, the points lie far apart.
        let cells =
            if part.points.is_some() { (CELLS / lens.zoom.max(1.0)).max(MIN_CELLS) } else { 2.0 * CELLS };
        let size = (lens.size * cells / lens.short_side()).ceil();
        let per_cell = lens.size / size * DVec2::new(1.0, -1.0) / lens.scale;
        let corner = lens.center - size / 2.0 * per_cell;
        let in_cells = |point: DVec2| (point - corner) / per_cell;
        let mut mask = Self { size: size.as_uvec2(), lit: vec![0.0; size.element_product() as usize] };
        match &part.points {
            Some(points) => {
                points().into_iter().for_each(|(point, share)| mask.light(in_cells(point), share));
                // Widening closes the gaps between the points, and blurring then softens the edge.
                mask.filter(|[before, own, after]| before.max(own).max(after));
            }
            None => {
                let corners: Vec<_> = part.area.iter().copied().map(in_cells).collect();
                let low = corners.iter().fold(size, |low, &corner| low.min(corner)).as_uvec2();
                let high = corners
                    .iter()
                    .fold(DVec2::ZERO, |high, &corner| high.max(corner))
                    .min(size)
                    .ceil()
                    .as_uvec2();
                let cells = (low.y..high.y)
                    .flat_map(|y| (low.x..high.x).map(move |x| UVec2::new(x, y).as_dvec2() + 0.5));
                cells.filter(|&cell| is_inside(&corners, cell)).for_each(|cell| mask.light(cell, 1.0));
            }
        }
        mask.filter(|[before, own, after]| (before + 2.0 * own + after) / 4.0);
        mask
    }

    fn light(&mut self, at: DVec2, share: f32) {
        if at.cmpge(DVec2::ZERO).all() && at.cmplt(self.size.as_dvec2()).all() {
            self.lit[at.y as usize * self.size.x as usize + at.x as usize] = share;
        }
    }

    /// Combines each cell with its neighbours along the rows, and then along the columns.
    fn filter(&mut self, combine: impl Fn([f32; 3]) -> f32) {
        let (width, count) = (self.size.x as usize, self.lit.len());
        let along_row = |row: &[f32]| -> Vec<_> {
            (0..width)
                .map(|x| combine([row[x.saturating_sub(1)], row[x], row[(x + 1).min(width - 1)]]))
                .collect()
        };
        let rows: Vec<_> = self.lit.chunks(width).flat_map(along_row).collect();
        for (index, lit) in self.lit.iter_mut().enumerate() {
            let below = if index + width < count { index + width } else { index };
            *lit = combine([rows[index.checked_sub(width).unwrap_or(index)], rows[index], rows[below]]);
        }
    }

    fn into_image(self) -> Image {
        let texel = |lit: &f32| [u8::MAX, u8::MAX, u8::MAX, ((1.0 - lit * lit) * 255.0) as u8];
        let size = Extent3d { width: self.size.x, height: self.size.y, depth_or_array_layers: 1 };
        let texels = self.lit.iter().flat_map(texel).collect();
        let mut image = Image::new(
            size,
            TextureDimension::D2,
            texels,
            TextureFormat::Rgba8UnormSrgb,
            RenderAssetUsages::default(),
        );
        image.sampler = ImageSampler::linear();
        image
    }
}
