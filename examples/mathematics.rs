//! The mathematics alone: no window, no graphics adapter, and a fern in the terminal.

use std::error::Error;

use fiddlehead::{
    Bounds, Curve, Ifs, Map,
    glam::{DVec2, UVec2},
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const BARNSLEY: [[f64; 7]; 4] = [
    [0.0, 0.0, 0.0, 0.16, 0.0, 0.0, 0.01],
    [0.85, 0.04, -0.04, 0.85, 0.0, 1.6, 0.85],
    [0.2, -0.26, 0.23, 0.22, 0.0, 1.6, 0.07],
    [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44, 0.07],
];
const COLUMNS: u32 = 56;

fn main() -> Result<(), Box<dyn Error>> {
    let fern = Ifs::new(&BARNSLEY.map(Map::from_row))?;
    let area = Bounds::around([DVec2::new(-2.4, 0.0), DVec2::new(2.8, 10.0)]);
    let counts = fern.histogram(&ChaCha8Rng::seed_from_u64(1), 1_000_000, area, UVec2::new(COLUMNS, 44));
    for row in counts.chunks(COLUMNS as usize) {
        let shade = |&count: &u64| [' ', '.', ':', '*', '#'][(count / 20 + 1).ilog(4).min(4) as usize];
        println!("{}", row.iter().map(shade).collect::<String>());
    }

    let dragon = Curve::new(&"45,-45".parse()?).vertices(16);
    println!(
        "The dragon's {} vertices span {:.3}.",
        dragon.len(),
        Bounds::around(dragon.iter().copied()).size()
    );
    Ok(())
}
