//! How long a parametric L-system takes to become a figure, at two sizes ten times apart.

use std::{fmt, time::Instant};

use bevy::tasks::{AsyncComputeTaskPool, TaskPool, block_on};
use fiddlehead_maths::{
    PathHash,
    lsystem::{
        Notation, Reading, Source,
        error::{LSystemError, MAX_MODULES},
        system::LSystem,
    },
};
use serde::Serialize;

use super::report::percentile;

const PAIRS: usize = 9;
/// Each module has a parameter, and each rewrite makes ten of one. So the word of order n has 10^n modules.
const RULES: &str = "axiom: F(1)
F(s) : s > 0 → F(s*.4)F(s*.3)F(s*.2)F(s*.1)+(s*30)F(s/2)&(s+20)F(s/3)/(137.5-s)F(s^1.1)
+(a) → +(a/10)+(a/10)+(a/10)+(a/10)+(a/10)+(a/10)+(a/10)+(a/10)+(a/10)+(a/10)
&(a) → &(a/10)&(a/10)&(a/10)&(a/10)&(a/10)&(a/10)&(a/10)&(a/10)&(a/10)&(a/10)
/(a) → /(a/10)/(a/10)/(a/10)/(a/10)/(a/10)/(a/10)/(a/10)/(a/10)/(a/10)/(a/10)";
const ORDERS: [u32; 2] = [5, 6];

#[derive(Debug, Serialize)]
pub struct RewritingReport {
    modules: [usize; 2],
    /// Medians, for the rewriting alone and with the turtle and the layout of the figure.
    rewriting_seconds: [f64; 2],
    figure_seconds: [f64; 2],
    /// The medians of the larger's time against the smaller's in each pair.
    ratio: f64,
    figure_ratio: f64,
}

struct Timing {
    modules: usize,
    rewriting: f64,
    figure: f64,
}

fn time(order: u32) -> Result<Timing, LSystemError> {
    let source = Source::parse(&format!("order: {order}\n{RULES}"))?;
    let system = LSystem::read(&source, source.options.clone(), Some(Notation::Book))?;
    let Reading::Book(book) = &system.reading else { return Err(LSystemError::NeedsBook("a parameter")) };
    let started = Instant::now();
    let modules = book.derive(order, MAX_MODULES, PathHash(0))?.word.modules.len();
    let rewriting = started.elapsed();
    system.grow(PathHash(0))?;
    Ok(Timing {
        modules,
        rewriting: rewriting.as_secs_f64(),
        figure: (started.elapsed() - rewriting).as_secs_f64(),
    })
}

/// Runs on the pool that a live show uses.
pub fn run() -> Result<RewritingReport, LSystemError> {
    let pair = |_| Ok([time(ORDERS[0])?, time(ORDERS[1])?]);
    let task = AsyncComputeTaskPool::get_or_init(TaskPool::default)
        .spawn(async move { (0..PAIRS).map(pair).collect() });
    let pairs: Vec<[Timing; 2]> = block_on::<Result<_, LSystemError>>(task)?;
    let median = |value: &dyn Fn(&[Timing; 2]) -> f64| percentile(pairs.iter().map(value), 0.5);
    Ok(RewritingReport {
        modules: [0, 1].map(|size| pairs[0][size].modules),
        rewriting_seconds: [0, 1].map(|size| median(&|pair| pair[size].rewriting)),
        figure_seconds: [0, 1].map(|size| median(&|pair| pair[size].figure)),
        ratio: median(&|[small, large]| large.rewriting / small.rewriting),
        figure_ratio: median(&|[small, large]| large.figure / small.figure),
    })
}

impl fmt::Display for RewritingReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  modules   rewriting   whole figure")?;
        for (size, modules) in self.modules.iter().enumerate() {
            let [rewriting, figure] =
                [self.rewriting_seconds[size], self.figure_seconds[size]].map(|seconds| seconds * 1e3);
            writeln!(f, "{modules:>9} {rewriting:>8.1} ms {figure:>11.1} ms")?;
        }
        writeln!(f, "    ratio {:>10.1}x {:>13.1}x", self.ratio, self.figure_ratio)
    }
}
