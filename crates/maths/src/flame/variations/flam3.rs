//! The 99 variations of flam3, in the order of their numbers.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LOG10_E, PI, TAU};

use super::{EPSILON, Input, Parameters, Variation, in_space, plain, with};
use crate::flame::formula::{Complex, Real, xy};

pub static VARIATIONS: [Variation; 99] = [
    plain("linear", |v| v.z),
    plain("sinusoidal", |v| xy(v.x.sin(), v.y.sin())),
    plain("spherical", spherical),
    plain("swirl", |v| v.z.times(v.r2().cis().swapped())),
    plain("horseshoe", |v| v.z.times(v.z) / (v.r() + EPSILON)),
    plain("polar", |v| xy(v.theta() * (1.0 / PI), v.r() - 1.0)),
    plain("handkerchief", |v| xy((v.theta() + v.r()).sin(), (v.theta() - v.r()).cos()) * v.r()),
    plain("heart", |v| (v.theta() * v.r()).cis().swapped().conjugate() * v.r()),
    plain("disc", |v| (PI * v.r()).cis().swapped() * (v.theta() * (1.0 / PI))),
    plain("spiral", |v| {
        let (r, unit) = (v.r() + EPSILON, v.z / v.r());
        xy(unit.y + r.sin(), unit.x - r.cos()) / r
    }),
    plain("hyperbolic", |v| xy(v.x / (v.r() + EPSILON), v.y * (v.r() + EPSILON)) / v.r()),
    plain("diamond", |v| xy(v.x * v.r().cos(), v.y * v.r().sin()) / v.r()),
    plain("ex", |v| {
        let [p, q] = [(v.theta() + v.r()).sin(), (v.theta() - v.r()).cos()].map(|wave| wave.squared() * wave);
        xy(p + q, p - q) * v.r()
    }),
    plain("julia", |v| (v.theta() * 0.5).cis() * (v.r().sqrt() * (v.random() - 0.5).sign())),
    plain("bent", |v| bent(v, v.number(2.0), v.number(0.5))),
    plain("waves", |v| {
        let (height, shift) = (v.affine.y_axis, v.affine.translation);
        let frequency = 1.0 / (shift * shift + EPSILON);
        v.z + xy(height.x * (v.y * frequency.x).sin(), height.y * (v.x * frequency.y).sin())
    }),
    plain("fisheye", |v| eyefish(v).swapped()),
    plain("popcorn", |v| {
        popcorn(v, [v.affine.translation.x, v.affine.translation.y, 3.0].map(|number| v.number(number)))
    }),
    plain("exponential", |v| xy(v.x - 1.0, PI * v.y).exp()),
    plain("power", |v| (v.z / v.r()).swapped() * v.r().pow((v.z / v.r()).x)),
    plain("cosine", |v| xy(PI * v.x, v.y).cos()),
    plain("rings", |v| rings(v, v.number(v.affine.translation.x)).swapped()),
    plain("fan", |v| fan(v, v.affine.translation.to_array().map(|number| v.number(number)))),
    with("blob", &[("low", 0.0), ("high", 1.0), ("waves", 1.0)], |v| {
        let [low, high, waves] = v.parameters();
        v.z * (low + (high - low) * 0.5 * (1.0 + (waves * v.theta()).sin()))
    }),
    with("pdj", &[("a", 0.0), ("b", 0.0), ("c", 0.0), ("d", 0.0)], |v| {
        let [a, b, c, d] = v.parameters();
        xy((a * v.y).sin() - (b * v.x).cos(), (c * v.x).sin() - (d * v.y).cos())
    }),
    with("fan2", &[("x", 0.0), ("y", 0.0)], |v| fan(v, v.parameters()).swapped()),
    with("rings2", &[("val", 0.0)], |v| rings(v, v.parameters::<1>()[0])),
    plain("eyefish", eyefish),
    in_space("bubble", &[], |v| bubble(v).at(8.0 / (v.r2() + 4.0) - 1.0)),
    in_space("cylinder", &[], |v| cylinder(v).at(v.x.cos())),
    with("perspective", &[("angle", 0.0), ("dist", 0.0)], |v| {
        let [angle, distance] = v.parameters();
        let tilt = (angle * FRAC_PI_2).cis();
        xy(v.x, v.y * tilt.x) * (distance / (distance - v.y * tilt.y))
    }),
    plain("noise", |v| {
        let direction = v.random().turned();
        xy(v.x * direction.x, v.y * direction.y) * v.random()
    }),
    with("julian", &[("power", 1.0), ("dist", 1.0)], |v| root(v, v.parameters(), |angle| angle)),
    with("juliascope", &[("power", 1.0), ("dist", 1.0)], |v| {
        let [power, distance] = v.parameters();
        let branch = (power.abs() * v.random()).floor();
        let mirror = 1.0 - 4.0 * (branch * 0.5 - (branch * 0.5).floor());
        ((mirror * v.phi() + TAU * branch) * (1.0 / power)).cis() * v.r2().pow(distance / power * 0.5)
    }),
    plain("blur", |v| v.random().turned() * v.random()).scattering(),
    plain("gaussian_blur", gaussian_blur).scattering(),
    with("radial_blur", &[("angle", 0.0)], |v| {
        let blur = (v.parameters::<1>()[0] * FRAC_PI_2).cis() * (v.weight * v.bell());
        v.z.times(blur.y.cis().plus(blur.x - 1.0))
    })
    .including_weight(),
    with("pie", &[("slices", 6.0), ("rotation", 0.0), ("thickness", 0.5)], |v| {
        let [slices, rotation, thickness] = v.parameters();
        let slice = (slices * v.random() + 0.5).trunc();
        (rotation + (slice + thickness * v.random()) * (TAU / slices)).cis() * v.random()
    })
    .scattering(),
    with("ngon", &[("sides", 5.0), ("power", 3.0), ("circle", 1.0), ("corners", 2.0)], |v| {
        let [sides, power, circle, corners] = v.parameters();
        let side = TAU / sides;
        let along = v.phi() - side * (v.phi() / side).floor();
        let from_middle = along.above(side * 0.5).select(along - side, along);
        v.z * ((corners * (1.0 / (from_middle.cos() + EPSILON) - 1.0) + circle)
            / (v.r2().pow(power * 0.5) + EPSILON))
    }),
    with("curl", CURL_PARAMETERS, |v| curl(v, v.parameters())),
    with("rectangles", &[("x", 1.0), ("y", 1.0)], |v| {
        each_axis(v, v.parameters(), |at, side| {
            side.select((2.0 * (at / side).floor() + 1.0) * side - at, at)
        })
    }),
    plain("arch", |v| {
        let angle = PI * v.weight * v.random();
        xy(angle.sin(), angle.sin() * angle.tan())
    })
    .scattering(),
    plain("tangent", |v| xy(v.x.sin(), v.y.sin()) / v.y.cos()),
    plain("square", |v| xy(v.random() - 0.5, v.random() - 0.5)).scattering(),
    plain("rays", |v| {
        xy(v.x.cos(), v.y.sin()) * (v.weight * (PI * v.weight * v.random()).tan() / (v.r2() + EPSILON))
    }),
    plain("blade", |v| {
        let turn = (v.weight * v.r() * v.random()).cis();
        xy(turn.x + turn.y, turn.x - turn.y) * v.x
    }),
    plain("secant2", |v| {
        let cosine = (v.weight * v.r()).cos();
        xy(v.x, 1.0 / cosine - cosine.sign())
    }),
    plain("twintrian", |v| {
        let turn = (v.weight * v.r() * v.random()).cis();
        let spread = turn.y.select(turn.y.squared().ln() * LOG10_E + turn.x, -30.0);
        xy(spread, spread - PI * turn.y) * v.x
    }),
    plain("cross", |v| v.z / ((v.x.squared() - v.y.squared()).squared() + EPSILON).sqrt()),
    with("disc2", &[("rot", 0.0), ("twist", 0.0)], |v| {
        let [rotation, twist] = v.parameters();
        let stretch = twist.abs().above(TAU).select(1.0 + twist - TAU * twist.sign(), 1.0);
        ((PI * rotation * (v.x + v.y)).cis().swapped() + twist.cis().plus(-1.0) * stretch)
            * (v.theta() * (1.0 / PI))
    }),
    with(
        "super_shape",
        &[("rnd", 0.0), ("m", 0.0), ("n1", 1.0), ("n2", 1.0), ("n3", 1.0), ("holes", 0.0)],
        |v| super_shape(v, v.number(v.parameters[0].clamp(0.0, 1.0))),
    ),
    with("flower", &[("petals", 0.0), ("holes", 0.0)], |v| {
        let [petals, holes] = v.parameters();
        v.z * ((v.random() - holes) * (petals * v.phi()).cos() / v.r())
    }),
    with("conic", &[("eccentricity", 1.0), ("holes", 0.0)], |v| {
        let [eccentricity, holes] = v.parameters();
        v.z * ((v.random() - holes) * eccentricity / (v.r() + eccentricity * v.x))
    }),
    with("parabola", &[("height", 0.0), ("width", 0.0)], |v| {
        let [height, width] = v.parameters();
        xy(height * v.r().sin().squared() * v.random(), width * v.r().cos() * v.random())
    }),
    with("bent2", &[("x", 1.0), ("y", 1.0)], |v| {
        let [x, y] = v.parameters();
        bent(v, x, y)
    }),
    with("bipolar", &[("shift", 0.0)], |v| {
        let angle = (2.0 * v.y).atan2(v.r2() - 1.0) - PI * v.parameters::<1>()[0];
        let ratio = v.z.plus(1.0).length_squared() / v.z.plus(-1.0).length_squared();
        xy(ratio.ln() * 0.5, angle - TAU * (angle * (1.0 / TAU)).round()) * (1.0 / PI)
    }),
    plain("boarders", |v| {
        let middle = xy(v.x.round(), v.y.round());
        let offset = v.z - middle;
        middle
            + offset * (0.5 + v.random().below(0.75).select(0.25 / offset.x.abs().max(offset.y.abs()), 0.0))
    }),
    plain("butterfly", |v| {
        let stretched = xy(v.x, 2.0 * v.y);
        stretched
            * (((v.x * v.y).abs() / (stretched.length_squared() + EPSILON)).sqrt()
                * (4.0 / (3.0 * PI).sqrt()))
    }),
    with("cell", &[("size", 1.0)], |v| {
        let [size] = v.parameters();
        let moved = each_axis(v, [size; 2], |at, size| {
            let cell = (at / size).floor();
            at + size * ((2.0 * cell + 0.5).abs() - 0.5 - cell)
        });
        moved.conjugate()
    }),
    with("cpow", &[("r", 1.0), ("i", 0.0), ("power", 1.0)], |v| {
        let [real, imaginary, power] = v.parameters();
        let exponent = (xy(real, imaginary) / power).times(v.z.ln());
        xy(exponent.x, exponent.y + (power * v.random()).floor() * (TAU / power)).exp()
    }),
    with("curve", &[("xamp", 0.0), ("yamp", 0.0), ("xlength", 1.0), ("ylength", 1.0)], |v| {
        let [x_height, y_height, x_length, y_length] = v.parameters();
        let [x, y] = [(v.y, x_length), (v.x, y_length)]
            .map(|(at, length)| (at.squared() * (-1.0 / length.squared().max(EPSILON * EPSILON))).exp());
        v.z + xy(x_height * x, y_height * y)
    }),
    plain("edisc", |v| {
        const SHRINKING: f64 = 11.570_346_32;

        let (axis, height) = elliptic_coordinates(v);
        let along = (v.x / axis).acos();
        xy(along.cosh() * height.cos(), v.y.strict_sign() * along.sinh() * height.sin()) * (1.0 / SHRINKING)
    }),
    plain("elliptic", elliptic),
    with("escher", &[("beta", 0.0)], |v| v.z.ln().times(v.parameters::<1>()[0].cis().plus(1.0) * 0.5).exp()),
    plain("foci", |v| xy(v.x.sinh(), v.y.sin()) / (v.x.cosh() - v.y.cos())),
    with("lazysusan", LAZYSUSAN_PARAMETERS, |v| {
        let (centre, offset) = lazysusan(v);
        centre + offset * v.weight
    })
    .including_weight(),
    plain("loonie", |v| {
        v.z * v.r2().below(v.weight.squared()).select((v.weight.squared() / v.r2() - 1.0).sqrt(), 1.0)
    }),
    plain("pre_blur", gaussian_blur).scattering(),
    with("modulus", &[("x", 0.0), ("y", 0.0)], |v| {
        each_axis(v, v.parameters(), |at, half| {
            let if_low = at.below(-half).select(half - (half - at).remainder(2.0 * half), at);
            at.above(half).select((at + half).remainder(2.0 * half) - half, if_low)
        })
    }),
    with(
        "oscilloscope",
        &[("separation", 1.0), ("frequency", PI), ("amplitude", 1.0), ("damping", 0.0)],
        |v| {
            let [separation, frequency, amplitude, damping] = v.parameters();
            let wave = separation + amplitude * (-damping * v.x.abs()).exp() * (TAU * frequency * v.x).cos();
            xy(v.x, v.y.abs().above(wave).select(v.y, -v.y))
        },
    ),
    plain("polar2", |v| xy(v.theta(), v.r2().ln() * 0.5) * (1.0 / PI)),
    with("popcorn2", &[("x", 0.0), ("y", 0.0), ("c", 0.0)], |v| popcorn(v, v.parameters())),
    plain("scry", |v| v.z / (v.r() * (v.r2() + 1.0 / (v.weight + EPSILON)))).including_weight(),
    with("separation", &[("x", 0.0), ("y", 0.0), ("xinside", 0.0), ("yinside", 0.0)], |v| {
        let [x, y, x_inside, y_inside] = v.parameters();
        each_axis(v, [x, y], |at, gap| at.strict_sign() * xy(at, gap).length())
            - xy(x_inside * v.x, y_inside * v.y)
    }),
    with("split", &[("xsize", 0.0), ("ysize", 0.0)], |v| {
        let signs = each_axis(v, v.parameters(), |at, size| (PI * size * at).cos().sign());
        xy(v.x * signs.y, v.y * signs.x)
    }),
    with("splits", &[("x", 0.0), ("y", 0.0)], splits),
    with("stripes", STRIPES_PARAMETERS, |v| stripes(v, v.parameters())),
    with("wedge", WEDGE_PARAMETERS, |v| wedge(v, v.r())),
    with("wedge_julia", &[("angle", 0.0), ("count", 1.0), ("power", 1.0), ("dist", 0.0)], |v| {
        let [gap, count, power, distance] = v.parameters();
        root(v, [power, distance], |angle| wedged(angle, gap, count))
    }),
    with("wedge_sph", WEDGE_PARAMETERS, |v| wedge(v, 1.0 / (v.r() + EPSILON))),
    with("whorl", &[("inside", 0.0), ("outside", 0.0)], |v| {
        let [inside, outside] = v.parameters();
        v.z.times((v.r().below(v.weight).select(inside, outside) / (v.weight - v.r())).cis())
    }),
    in_space(
        "waves2",
        &[("scalex", 0.0), ("scaley", 0.0), ("freqx", 0.0), ("freqy", 0.0), ("scalez", 0.0), ("freqz", 0.0)],
        |v| {
            let [_, _, _, _, height, frequency] = v.parameters();
            waves2(v).at(v.height + height * (frequency * v.r()).sin())
        },
    ),
    plain("exp", |v| v.z.exp()),
    with("log", &[("base", std::f64::consts::E)], |v| xy(v.z.ln().x * (1.0 / v.parameters[0].ln()), v.phi())),
    plain("sin", |v| v.z.sin()),
    plain("cos", |v| v.z.cos()),
    plain("tan", |v| v.z.tan()),
    plain("sec", |v| v.z.cos().inverse()),
    plain("csc", |v| v.z.sin().inverse()),
    plain("cot", |v| v.z.cos().over(v.z.sin())),
    plain("sinh", |v| v.z.sinh()),
    plain("cosh", |v| v.z.cosh()),
    plain("tanh", |v| v.z.tanh()),
    plain("sech", |v| v.z.cosh().inverse()),
    plain("csch", |v| v.z.sinh().inverse()),
    // flam3 has the conjugate of the true function.
    plain("coth", |v| v.z.cosh().over(v.z.sinh()).conjugate()),
    with("auger", &[("freq", 1.0), ("weight", 0.5), ("sym", 0.0), ("scale", 1.0)], |v| {
        let [frequency, strength, symmetry, scale] = v.parameters();
        let heights =
            each_axis(v, [symmetry * strength, strength], |at, strength| strength * (scale * 0.5 + at.abs()));
        v.z + xy(heights.x * (frequency * v.y).sin(), heights.y * (frequency * v.x).sin())
    }),
    with("flux", &[("spread", 0.0)], flux),
    with(
        "mobius",
        &[
            ("re_a", 0.0),
            ("im_a", 0.0),
            ("re_b", 0.0),
            ("im_b", 0.0),
            ("re_c", 0.0),
            ("im_c", 0.0),
            ("re_d", 0.0),
            ("im_d", 0.0),
        ],
        |v| {
            let parts: [_; 8] = v.parameters();
            let [a, b, c, d] = [0, 2, 4, 6].map(|index| xy(parts[index], parts[index + 1]));
            (a.times(v.z) + b).over(c.times(v.z) + d)
        },
    ),
];

pub(super) const CURL_PARAMETERS: Parameters = &[("c1", 1.0), ("c2", 0.0)];
pub(super) const LAZYSUSAN_PARAMETERS: Parameters =
    &[("x", 0.0), ("y", 0.0), ("spin", 0.0), ("twist", 0.0), ("space", 0.0)];
pub(super) const STRIPES_PARAMETERS: Parameters = &[("space", 0.0), ("warp", 0.0)];
const WEDGE_PARAMETERS: Parameters = &[("angle", 0.0), ("hole", 0.0), ("count", 1.0), ("swirl", 0.0)];

pub(super) fn each_axis<'a>(
    v: &Input<'a, '_>,
    [x, y]: [Real<'a>; 2],
    map: impl Fn(Real<'a>, Real<'a>) -> Real<'a>,
) -> Complex<'a> {
    xy(map(v.x, x), map(v.y, y))
}

fn spherical<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    v.z / (v.r2() + EPSILON)
}

/// One of the roots at random, whose angle may then be bent.
fn root<'a>(
    v: &Input<'a, '_>,
    [power, distance]: [Real<'a>; 2],
    bend: impl Fn(Real<'a>) -> Real<'a>,
) -> Complex<'a> {
    let branch = (power.abs() * v.random()).floor();
    bend((v.phi() + TAU * branch) * (1.0 / power)).cis() * v.r2().pow(distance / power * 0.5)
}

pub(super) fn bubble<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    v.z * (4.0 / (v.r2() + 4.0))
}

pub(super) fn cylinder<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    xy(v.x.sin(), v.y)
}

pub(super) fn curl<'a>(v: &Input<'a, '_>, [c1, c2]: [Real<'a>; 2]) -> Complex<'a> {
    v.z.over((v.z * c1 + v.z.times(v.z) * c2).plus(1.0))
}

pub(super) fn super_shape<'a>(v: &Input<'a, '_>, randomness: Real<'a>) -> Complex<'a> {
    let [_, m, n1, n2, n3, holes] = v.parameters();
    let turn = ((m * v.phi() + PI) * 0.25).cis();
    let outline = (turn.x.abs().pow(n2) + turn.y.abs().pow(n3)).pow(-1.0 / n1);
    v.z * ((randomness * v.random() + (1.0 - randomness) * v.r() - holes) * outline / v.r())
}

pub(super) fn elliptic<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    let (axis, height) = elliptic_coordinates(v);
    xy((v.x / axis).min(1.0).max(-1.0).asin(), v.y.strict_sign() * axis.below(1.0).select(0.0, height))
        * FRAC_2_PI
}

/// Its centre, and the way from there.
pub(super) fn lazysusan<'a>(v: &Input<'a, '_>) -> (Complex<'a>, Complex<'a>) {
    let [x, y, spin, twist, space] = v.parameters();
    let offset = v.z - xy(x, -y);
    let distance = offset.length();
    let turned = offset.times((spin + twist * (v.weight - distance)).cis());
    (xy(x, -y), distance.below(v.weight).select_point(turned, offset * (1.0 + space / distance)))
}

pub(super) fn splits<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    each_axis(v, v.parameters(), |at, gap| at + at.sign() * gap)
}

pub(super) fn stripes<'a>(v: &Input<'a, '_>, [space, warp]: [Real<'a>; 2]) -> Complex<'a> {
    let offset = v.x - (v.x + 0.5).floor();
    xy(v.x - space * offset, v.y + warp * offset.squared())
}

pub(super) fn waves2<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    let [x_height, y_height, x_frequency, y_frequency] = v.parameters();
    v.z + xy(x_height * (x_frequency * v.y).sin(), y_height * (y_frequency * v.x).sin())
}

pub(super) fn flux<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    let [left, right] = [v.z.plus(v.weight), v.z.plus(-v.weight)];
    ((right.angle() - left.angle()) * 0.5).cis()
        * ((2.0 + v.parameters[0]) * (left.length() / right.length()).sqrt())
}

fn eyefish<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    v.z * (2.0 / (v.r() + 1.0))
}

fn gaussian_blur<'a>(v: &Input<'a, '_>) -> Complex<'a> {
    v.random().turned() * v.bell()
}

fn bent<'a>(v: &Input<'a, '_>, x: Real<'a>, y: Real<'a>) -> Complex<'a> {
    each_axis(v, [x, y], |at, factor| at.below(0.0).select(at * factor, at))
}

fn popcorn<'a>(v: &Input<'a, '_>, [x, y, frequency]: [Real<'a>; 3]) -> Complex<'a> {
    v.z + xy(x * (frequency * v.y).tan().sin(), y * (frequency * v.x).tan().sin())
}

fn rings<'a>(v: &Input<'a, '_>, size: Real<'a>) -> Complex<'a> {
    let width = size.squared() + EPSILON;
    v.z * (((v.r() + width).remainder(2.0 * width) - width + v.r() * (1.0 - width)) / v.r())
}

pub(super) fn fan<'a>(v: &Input<'a, '_>, [size, phase]: [Real<'a>; 2]) -> Complex<'a> {
    let half = FRAC_PI_2 * (size.squared() + EPSILON);
    (v.theta() + (v.theta() + phase).remainder(2.0 * half).above(half).select(-half, half)).cis() * v.r()
}

/// Half the long axis of the ellipse through the point with foci at ±1, and flam3's measure of its height.
fn elliptic_coordinates<'a>(v: &Input<'a, '_>) -> (Real<'a>, Real<'a>) {
    let axis = (v.z.plus(1.0).length() + v.z.plus(-1.0).length()) * 0.5;
    (axis, (axis + (axis - 1.0).sqrt()).ln())
}

/// An angle after `count` wedges of the angle `gap` have been put into the circle.
fn wedged<'a>(angle: Real<'a>, gap: Real<'a>, count: Real<'a>) -> Real<'a> {
    angle * (1.0 - gap * count / TAU) + gap * ((count * angle + PI) * (1.0 / TAU)).floor()
}

fn wedge<'a>(v: &Input<'a, '_>, radius: Real<'a>) -> Complex<'a> {
    let [gap, hole, count, swirl] = v.parameters();
    wedged(v.phi() + swirl * radius, gap, count).cis() * (radius + hole)
}
