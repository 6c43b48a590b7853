mod accounting;
#[cfg(unix)]
mod against_flam3;
#[cfg(unix)]
mod against_flam3_genome;
mod dialects;
mod light;
mod packs;
mod saving;

use fiddlehead_maths::flame::{Flame, FlamePicture, FlameShot, Vectors};

use super::{entries, read};

const PACK: &str = include_str!("../../../../../tests/fixtures/samples.flame");

const APOPHYSIS: &str = "version='Apophysis 7x' new_linear='1'";
const FRACTORIUM: &str = "version='EMBER-WIN-1.0.0.19'";
const LATE_FRACTORIUM: &str = "version='EMBER-WIN-23.23.8.102'";
const JWILDFIRE: &str = "version='JWildfire V8.50'";

fn paint(flame: &Flame) -> Vec<[u8; 4]> {
    FlamePicture::painted(flame, FlameShot::of(flame, 1))
}

fn with_map(attributes: &str, map: &str) -> String {
    format!("<flame {attributes}>\n<xform weight='1' {map}/>\n<color index='0' rgb='9 9 9'/></flame>")
}

/// One that is drawn truly.
fn true_flame(text: &str) -> Flame {
    let file = read(text).unwrap();
    assert_eq!(file.account.shortfall(), None, "{text}");
    file.flame
}

/// It has much of what JWildfire adds.
const IN_SPACE: &str = "<flame name='Shell' version='JWildfire V8.50' size='40 30' scale='9' cam_zoom='1.5' center='0.2 0.1'
    rotate='20' oversample='2' cam_pitch='0.7' cam_roll='0.1' cam_persp='0.2' cam_dof='0.2' cam_zpos='0.5' preserve_z='1'
    saturation='1.1' background_type='GRADIENT_2X2' background_ul='0 0 0.3' gammaCurve_enabled='false' gammaCurve_x0='1'>
  <xform weight='4' symmetry='0.5' linear3D='0.9' coefs='0.9 0.4 -0.4 0.9 0 0' yzCoefs='0.9 0.2 -0.2 0.9 0 0'/>
  <xform weight='1' color_type='TARGET' targetcolor='1 0.5 0' bubble='0.5' pre_blur='0.2' post='1 0 0 1 1 0'/>
  <xform weight='1' color_type='DISTANCE' color='0.3' julia3D='0.6' julia3D_power='3' elliptic='0.1'/>
  <finalxform linear3D='1' post_curl3D='0.5' post_curl3D_cx='0.1' post_curl3D_cy='0' post_curl3D_cz='0.2'/>
  <palette count='2' format='RGB'>2040FF 80FF40</palette>
</flame>";

#[test]
fn a_picture_is_the_same_whatever_the_vectors_the_order_and_the_bands() {
    for (text, quality) in [(PACK, 400.0), (IN_SPACE, 4_000.0)] {
        let flame = Flame { quality, ..true_flame(text) };
        let expected = paint(&flame);
        for vectors in Vectors::available() {
            let shot = FlameShot::of(&flame, 1);
            let (picture, samples) = (FlamePicture::new(&flame, shot, vectors), shot.samples);
            assert!(picture.group_count() > 1);
            for count in [7, samples / 3, samples] {
                (0..picture.group_count()).rev().for_each(|group| picture.play(group, count));
            }
            assert!(
                [0..13, 13..shot.size.y].map(picture.developer(f64::INFINITY)).concat() == expected,
                "{vectors:?}"
            );
        }
    }
}
