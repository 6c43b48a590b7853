//! Tests of the whole show that need more than its public face.

#![expect(clippy::unwrap_used, reason = "a panic is how a test's helper fails")]

mod declarations;
mod fuzz;
mod headless;
mod links;
mod odd_values;
mod rendering;

/// How many rounds a randomised test makes: `usual`, unless `FIDDLEHEAD_ROUNDS` multiplies that.
fn rounds(usual: u64) -> u64 {
    usual * std::env::var("FIDDLEHEAD_ROUNDS").map_or(1, |times| times.parse().unwrap())
}

fn scenes() -> fiddlehead::hosts::scene_set::SceneSet {
    fiddlehead::hosts::scene_set::SceneSet::new(fiddlehead::scenes::plugin)
}
