//! Sizes and points, as the command line and links give them.

use bevy::math::{DVec2, UVec2};
use fiddlehead_draw::camera::view::{COORDINATE_RANGE, SIDE_RANGE};

use crate::{Number, SettingKind};

const NAMED_SIZES: [(&str, UVec2); 5] = [
    ("720p", UVec2::new(1280, 720)),
    ("1080p", UVec2::new(1920, 1080)),
    ("1440p", UVec2::new(2560, 1440)),
    ("4k", UVec2::new(3840, 2160)),
    ("8k", UVec2::new(7680, 4320)),
];

pub fn size(text: &str) -> Result<UVec2, String> {
    if let Some(&(_, size)) = NAMED_SIZES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())) {
        return Ok(size);
    }
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDE_RANGE.contains(side));
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    sides.ok_or_else(|| {
        format!(
            "expected WIDTHxHEIGHT, such as 1920x1080, each from {} to {}; or one of {}",
            SIDE_RANGE.start(),
            SIDE_RANGE.end(),
            NAMED_SIZES.map(|(name, _)| name).join(", ")
        )
    })
}

pub fn point(text: &str) -> Result<DVec2, String> {
    let coordinate = |text: &str| Number(COORDINATE_RANGE).parse(text.trim()).ok();
    let point = text.split_once(',').and_then(|(x, y)| Some(DVec2::new(coordinate(x)?, coordinate(y)?)));
    point.ok_or_else(|| "expected two numbers from -1e12 to 1e12 and a comma, such as 0.5,-0.25".into())
}
