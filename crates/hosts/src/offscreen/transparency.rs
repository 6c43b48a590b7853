//! Takes the ground out of a picture.
//!
//! The show blends in linear light and adds its glow, while the programs that lay one picture over another blend
//! sRGB values. So the layers' own alpha will not do. Each pixel is instead solved for a colour and an alpha that
//! give it back when they are blended over the ground in sRGB.

use bevy::prelude::*;
use fiddlehead_show::CurrentScene;

/// Clears to the ground with an alpha of 0. The colours stay as they are, and alpha tells what the figure covers.
pub fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, |mut clear_colour: ResMut<ClearColor>| clear_colour.0.set_alpha(0.0));
}

/// Colours are sRGB, from 0 to 255.
pub struct GroundRemover {
    ground: Vec3,
    /// The least alpha that the palette's dimmest stop needs. What is dimmer has been faded into the ground.
    dimmest_stop: f32,
    /// For pixels with no alpha, whose colour still leaks into their neighbours when a picture is scaled or encoded.
    filler: Vec3,
}

fn levels(colour: impl Into<Srgba>) -> Vec3 {
    (colour.into().to_vec3() * 255.0).round()
}

impl GroundRemover {
    pub fn of(world: &World) -> Self {
        let scene = world.resource::<CurrentScene>().active();
        let stops = scene.map_or(&[][..], |active| active.config.palette.colours().1);
        Self::new(world.resource::<ClearColor>().0.into(), stops)
    }

    fn new(ground: Srgba, stops: &[Srgba]) -> Self {
        /// A stop that is nearly the ground would otherwise make all dark shading opaque.
        const DIMMEST_COUNTED: f32 = 0.3;

        let ground = levels(ground);
        let dimmest_stop = stops.iter().map(|&stop| least_alpha(levels(stop), ground)).fold(1.0, f32::min);
        let filler = stops.get(stops.len() / 2).map_or(ground, |&stop| levels(stop));
        Self { ground, dimmest_stop: dimmest_stop.max(DIMMEST_COUNTED), filler }
    }

    pub fn remove_from(&self, [red, green, blue, covered]: [u8; 4]) -> [u8; 4] {
        let pixel = Vec3::from([red, green, blue].map(f32::from));
        let least = least_alpha(pixel, self.ground) * 255.0;
        // The least alpha gives the brightest colour, which suits glow and edges but would leave solid marks see-through.
        let alpha = f32::from(covered).min(least / self.dimmest_stop).max(least).ceil();
        let colour =
            if alpha > 0.0 { self.ground + (pixel - self.ground) * 255.0 / alpha } else { self.filler };
        colour.round().extend(alpha).to_array().map(|level| level as u8)
    }
}

/// The least alpha, from 0 to 1, with which some colour over the ground gives this pixel.
fn least_alpha(pixel: Vec3, ground: Vec3) -> f32 {
    /// A difference of one level may be only rounding, and on a dark ground would call for much alpha.
    const IGNORED_LEVELS: f32 = 1.0;

    let room = Vec3::select(pixel.cmpgt(ground), 255.0 - ground, ground);
    (((pixel - ground).abs() - IGNORED_LEVELS) / (room - IGNORED_LEVELS).max(Vec3::ONE))
        .max_element()
        .max(0.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(2_000))]

        #[test]
        fn any_pixel_comes_back_over_its_ground(ground: [u8; 3], pixel: [u8; 4]) {
            let remover = GroundRemover::new(Srgba::from_u8_array_no_alpha(ground), &[Srgba::RED]);
            let figure = remover.remove_from(pixel).map(f32::from);
            let alpha = figure[3] / 255.0;
            for channel in 0..3 {
                let blended = figure[channel] * alpha + f32::from(ground[channel]) * (1.0 - alpha);
                prop_assert!((blended - f32::from(pixel[channel])).abs() < 1.5);
            }
        }
    }

    #[test]
    fn a_solid_mark_is_opaque_and_the_ground_is_clear_however_it_got_there() {
        let remover = GroundRemover::new(Srgba::rgb_u8(4, 4, 8), &[Srgba::rgb_u8(10, 140, 120)]);
        assert_eq!(remover.remove_from([10, 140, 120, 255]), [10, 140, 120, 255]);
        assert_eq!([0, 255].map(|covered| remover.remove_from([4, 4, 8, covered])[3]), [0, 0]);
    }
}
