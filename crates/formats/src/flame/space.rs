//! The camera in space, and whether a flame has any use for its heights.

use fiddlehead_maths::flame::{
    Channel, Dialect, Flame, FlameCamera, FlameMap, Routines, SpaceCamera, Tailoring, Variation,
    WeightedVariation, variations::WhenFlat,
};
use glam::DMat2;

use super::{ANY, account::Attributes, inert};

pub fn read_camera(attributes: &mut Attributes, dialect: Dialect) -> SpaceCamera {
    let names = [
        "cam_pitch",
        "cam_yaw",
        "cam_roll",
        "cam_zpos",
        "cam_persp|cam_perspective",
        "cam_dof",
        "blur_curve",
    ];
    let [pitch, yaw, roll, level, perspective, depth_of_field, blur_curve] =
        names.map(|name| attributes.number(name, ANY).unwrap_or(0.0));
    if depth_of_field != 0.0 {
        attributes.expect(inert::USUAL_BLUR);
    }
    let (height, focus) = if dialect == Dialect::JWildfire { (0.0, Some(level)) } else { (level, None) };
    SpaceCamera { pitch, yaw, roll, height, perspective, depth_of_field, blur_curve, focus, flatness: 0.0 }
}

/// From a camera's centre to the file's. In space, JWildfire turns the picture before it takes the centre away.
pub fn turn_of_center(camera: FlameCamera) -> DMat2 {
    let is_turned = camera.space.is_some_and(|space| space.focus.is_some() && !space.is_plain());
    if is_turned { DMat2::from_angle(camera.degrees.to_radians()) } else { DMat2::IDENTITY }
}

/// Takes all that concerns heights out of a flame in which they cannot be seen. It then morphs and is saved as any
/// flat one is.
pub fn settle(flame: &mut Flame) {
    let Some(camera) = flame.camera.space.take_if(|camera| camera.is_plain()) else { return };
    let may_read_height = |map: &FlameMap| {
        map.tilts != [None; 2] || map.variations.iter().any(|used| used.variation.is_in_space())
    };
    if flame.all_maps().any(may_read_height)
        && Routines::of(flame, 1.0, Tailoring::ToTheseNumbers).needs(Channel::Height)
    {
        flame.camera.space = Some(camera);
        return;
    }
    // An oscillation knows a variation by its place in the list.
    for map in flame.maps.iter_mut().chain(&mut flame.final_map).filter(|map| map.oscillations.is_empty()) {
        map.variations.retain(|used| used.variation.when_flat != WhenFlat::Vanishes);
        for used in &mut map.variations {
            let usual = (used.variation.when_flat == WhenFlat::IsUsual)
                .then(|| Variation::named(used.variation.name));
            let mut flat = WeightedVariation::placed(
                usual.flatten().unwrap_or(used.variation),
                used.place,
                Dialect::Flam3,
            );
            flat.parameters[..used.parameters.len()].copy_from_slice(&used.parameters);
            *used = WeightedVariation { weight: used.weight, is_added: used.is_added, ..flat };
        }
    }
}
