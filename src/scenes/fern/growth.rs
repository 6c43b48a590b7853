//! How many points the figure has at any time.

use fiddlehead::{Opening, SettingError, Setup};

use super::{
    living::UNFURLED_AT,
    settings::{PACE, POINTS, Pace},
};

const GROWTH_SECONDS: f64 = 20.0;
const PLAIN_GROWTH_SECONDS: f64 = 15.0;
const TICKS_PER_SECOND: f64 = 60.0;
const CLASSIC_TICKS_PER_SECOND: f64 = 5.0;
const CLASSIC_BATCH: u64 = 500;
/// What `points=auto` means at the classic pace, and at most in a table.
const FEW_POINTS: u64 = 100_000;
/// `points=auto` gives this many for each pixel of a square as tall as the stage.
const POINTS_PER_PIXEL: u64 = 20;

#[derive(Debug, Clone, Copy)]
pub struct Growth {
    pace: Pace,
    pub opening: Opening,
    /// The points of the finished figure.
    pub total: u64,
    max_rows: u64,
}

impl Growth {
    pub fn read(setup: &mut Setup) -> Result<Self, SettingError> {
        const MIN_AUTO_POINTS: u64 = 2_000_000;

        let (pace, points) = (setup.get(&PACE)?, setup.get(&POINTS)?.map(u64::from));
        let total = points.unwrap_or_else(|| match pace {
            Pace::Classic => FEW_POINTS,
            Pace::Accelerating => {
                (POINTS_PER_PIXEL * u64::from(setup.stage_size().min_element()).pow(2)).max(MIN_AUTO_POINTS)
            }
        });
        setup.report(&POINTS, total);
        Ok(Self { pace, opening: setup.opening()?, total, max_rows: points.unwrap_or(FEW_POINTS) })
    }

    pub fn rows_at(self, time: f64) -> u64 {
        self.points_at(time).min(self.max_rows)
    }

    fn growth_seconds(self) -> f64 {
        match self.opening {
            Opening::Brisk => UNFURLED_AT,
            Opening::Plain => PLAIN_GROWTH_SECONDS,
            _ => GROWTH_SECONDS,
        }
    }

    pub fn finished(self) -> f64 {
        match self.pace {
            Pace::Accelerating => self.growth_seconds(),
            Pace::Classic => self.total.div_ceil(CLASSIC_BATCH) as f64 / CLASSIC_TICKS_PER_SECOND,
        }
    }

    pub fn points_at(self, time: f64) -> u64 {
        const ROUNDING_MARGIN: f64 = 1e-6;
        const GROWTH_EASING: f64 = 1.5;
        /// In a brisk opening, the first picture has enough points to show the figure.
        const BRISK_POINTS: f64 = 2_500.0;
        const BRISK_EASING: f64 = 2.5;
        const FIRST_POINTS: f64 = 12.0;
        const POINTS_PER_SECOND: f64 = 60.0;
        const POINTS_PER_SECOND_SQUARED: f64 = 14.0;
        /// A plain opening shows the figure's shape sooner.
        const PLAIN_POINTS_PER_SECOND_SQUARED: f64 = 85.0;

        let ticks = |rate: f64| (time * rate + ROUNDING_MARGIN).floor();
        let seconds = ticks(TICKS_PER_SECOND) / TICKS_PER_SECOND;
        let left = (1.0 - seconds / self.growth_seconds()).max(0.0);
        let total = self.total as f64;
        let count = match self.pace {
            Pace::Classic => ticks(CLASSIC_TICKS_PER_SECOND) * CLASSIC_BATCH as f64,
            Pace::Accelerating if self.opening == Opening::Brisk => {
                total * (BRISK_POINTS.min(total.sqrt()) / total).powf(left.powf(BRISK_EASING))
            }
            Pace::Accelerating => {
                let is_plain = self.opening == Opening::Plain;
                let quickening =
                    if is_plain { PLAIN_POINTS_PER_SECOND_SQUARED } else { POINTS_PER_SECOND_SQUARED };
                // A trickle that can be counted, overtaken by growth that multiplies.
                total.powf(1.0 - left.powf(GROWTH_EASING))
                    + FIRST_POINTS
                    + POINTS_PER_SECOND * seconds
                    + quickening * seconds * seconds
            }
        };
        (count as u64).min(self.total)
    }
}
