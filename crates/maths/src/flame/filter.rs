//! The *spatial filter*, which weighs the cells round a pixel.

use std::f64::consts::PI;

use glam::DVec2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Filter {
    /// In pixels.
    pub radius: f64,
    pub shape: FilterShape,
}

impl Default for Filter {
    fn default() -> Self {
        Self { radius: 0.5, shape: FilterShape::Gaussian }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FilterShape {
    Gaussian,
    Box,
    Triangle,
    Hermite,
    Quadratic,
    BSpline,
    Mitchell,
    CatmullRom,
    Blackman,
    Hann,
    Hamming,
    Lanczos3,
    Lanczos2,
    /// JWildfire's, which go by the distance and not by each axis in turn.
    RoundGaussian,
    RoundMitchell,
}

impl FilterShape {
    /// The names in files. In flam3, the last seven select another shape than they say.
    pub const NAMES: [(&str, Self); 14] = [
        ("gaussian", Self::Gaussian),
        ("box", Self::Box),
        ("triangle", Self::Triangle),
        ("hermite", Self::Hermite),
        ("bell", Self::Quadratic),
        ("quadratic", Self::Quadratic),
        ("bspline", Self::BSpline),
        ("lanczos3", Self::Mitchell),
        ("mitchell", Self::CatmullRom),
        ("lanczos2", Self::Blackman),
        ("blackman", Self::Hann),
        ("catrom", Self::Hamming),
        ("hamming", Self::Lanczos3),
        ("hanning", Self::Lanczos2),
    ];

    fn reach(self) -> f64 {
        match self {
            Self::Box => 0.5,
            Self::Triangle | Self::Hermite | Self::Blackman | Self::Hann | Self::Hamming => 1.0,
            Self::Gaussian | Self::RoundGaussian | Self::Quadratic => 1.5,
            Self::BSpline | Self::Mitchell | Self::RoundMitchell | Self::CatmullRom | Self::Lanczos2 => 2.0,
            Self::Lanczos3 => 3.0,
        }
    }

    /// `t` is not negative.
    fn at(self, t: f64) -> f64 {
        let sinc = |t: f64| if t == 0.0 { 1.0 } else { (PI * t).sin() / (PI * t) };
        let windowed = |[flat, first, second]: [f64; 3]| {
            sinc(t) * (flat + first * (PI * t).cos() + second * (2.0 * PI * t).cos())
        };
        // The family of Mitchell and Netravali.
        let cubic = |b: f64, c: f64| match t {
            ..1.0 => ((12.0 - 9.0 * b - 6.0 * c) * t + (12.0 * b + 6.0 * c - 18.0)) * t * t + 6.0 - 2.0 * b,
            _ => (((-b - 6.0 * c) * t + 6.0 * b + 30.0 * c) * t - 12.0 * b - 48.0 * c) * t + 8.0 * b + 24.0 * c,
        } / 6.0;
        match self {
            Self::Gaussian | Self::RoundGaussian => (-2.0 * t * t).exp(),
            Self::Blackman => windowed([0.42, 0.5, 0.08]),
            Self::Hann => windowed([0.5, 0.5, 0.0]),
            Self::Hamming => windowed([0.54, 0.46, 0.0]),
            _ if t > self.reach() => 0.0,
            Self::Box => 1.0,
            Self::Triangle => 1.0 - t,
            Self::Hermite => 1.0 - (3.0 - 2.0 * t) * t * t,
            Self::Quadratic if t < 0.5 => 0.75 - t * t,
            Self::Quadratic => 0.5 * (1.5 - t).powi(2),
            Self::BSpline => cubic(1.0, 0.0),
            Self::Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0),
            Self::RoundMitchell => cubic(0.42, 0.29),
            Self::CatmullRom => cubic(0.0, 0.5),
            Self::Lanczos3 | Self::Lanczos2 => sinc(t) * sinc(t / self.reach()).powi(2),
        }
    }
}

impl Filter {
    pub fn is_round(self) -> bool {
        matches!(self.shape, FilterShape::RoundGaussian | FilterShape::RoundMitchell)
    }

    /// Of a round filter, the weights for colour and for light of the cells round one, row by row, and how far they
    /// reach.
    pub(super) fn disc(self, supersample: u32) -> (Vec<DVec2>, i32) {
        const FOR_MITCHELLS_LIGHT: Filter = Filter { radius: 0.75, shape: FilterShape::RoundGaussian };

        let filters =
            [self, if self.shape == FilterShape::RoundMitchell { FOR_MITCHELLS_LIGHT } else { self }];
        let width =
            |filter: Self| (2.0 * filter.shape.reach() * f64::from(supersample) * filter.radius).floor();
        let reach = |filter| (width(filter) / 2.0).ceil() as i32;
        let weight = |filter: Self, x: i32, y: i32| {
            let t = 2.0 * filter.shape.reach() * f64::from(x).hypot(y.into()) / width(filter).max(1.0);
            if x.abs().max(y.abs()) <= reach(filter) { filter.shape.at(t) } else { 0.0 }
        };
        let reach = reach(filters[0]).max(reach(filters[1]));
        let cells = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (x, y)));
        let weights: Vec<_> =
            cells.map(|(x, y)| DVec2::from(filters.map(|filter| weight(filter, x, y)))).collect();
        let sum: DVec2 = weights.iter().sum();
        (weights.into_iter().map(|weight| weight / sum).collect(), reach)
    }

    /// How far it spreads a point along an axis, in square pixels, where a pixel has one cell.
    pub fn variance(self) -> f64 {
        let weights = if self.is_round() {
            let (disc, reach) = self.disc(1);
            disc.chunks(2 * reach as usize + 1).map(|row| row.iter().sum::<DVec2>().x).collect()
        } else {
            self.weights(1)
        };
        let middle = (weights.len() - 1) as f64 / 2.0;
        (0u32..)
            .zip(weights)
            .map(|(cell, weight)| weight * (f64::from(cell) - middle).powi(2))
            .sum::<f64>()
            .max(0.0)
    }

    /// The weights of the cells along one axis, centred on a pixel of `supersample` cells. They add up to 1.
    pub(super) fn weights(self, supersample: u32) -> Vec<f64> {
        let radius = self.radius * f64::from(supersample);
        let count = (2.0 * self.shape.reach() * radius) as u32 + 1;
        let count = count + (count + supersample) % 2;
        let weight =
            |cell: u32| self.shape.at((f64::from(cell) + 0.5 - f64::from(count) / 2.0).abs() / radius);
        let sum: f64 = (0..count).map(weight).sum();
        // A radius of 0, or nearly, leaves no weight to share out.
        (0..count).map(|cell| if sum > 0.0 { weight(cell) / sum } else { 1.0 / f64::from(count) }).collect()
    }
}
