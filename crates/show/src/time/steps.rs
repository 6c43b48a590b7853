//! The steps of a build-up, which the time bar marks.
#![warn(missing_docs)]

/// A time at which a figure has made one more step of its build-up, such as a fold. The time bar marks it.
#[derive(Debug, Clone, PartialEq)]
pub struct BuildStep {
    #[doc(hidden)]
    pub time: f64,
    #[doc(hidden)]
    pub name: String,
}

impl BuildStep {
    /// The step that is done so many seconds after the scene began. The viewer reads its name, such as "fold 3".
    pub fn new(time: f64, name: impl Into<String>) -> Self {
        Self { time, name: name.into() }
    }

    /// The steps of a count that never falls, at each power of ten that it reaches by the time `finished`.
    pub fn powers_of_ten(noun: &str, finished: f64, count_at: impl Fn(f64) -> u64) -> Vec<Self> {
        const HALVINGS: u32 = 40;

        let time_of = |count: u64| {
            let halve = |(before, after): (f64, f64), _| {
                let middle = before.midpoint(after);
                if count_at(middle) < count { (middle, after) } else { (before, middle) }
            };
            (0..HALVINGS).fold((0.0, finished), halve).1
        };
        std::iter::successors(Some(10), |count: &u64| count.checked_mul(10))
            .filter(|count| (count_at(0.0) + 1..=count_at(finished)).contains(count))
            .map(|count| Self::new(time_of(count), fiddlehead_formats::text::counted(count, noun)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_is_marked_at_each_power_of_ten_that_it_passes() {
        let steps = BuildStep::powers_of_ten("point", 60.0, |time| 50 + (time * 50.0) as u64);
        let found: Vec<_> = steps.iter().map(|step| ((step.time * 1e6).round() / 1e6, &*step.name)).collect();
        assert_eq!(found, [(1.0, "100 points"), (19.0, "1,000 points")]);
    }
}
