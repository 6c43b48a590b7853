//! Measurements of the running show.

pub mod bench;
pub mod check;
mod runner;
pub mod soak;

pub use self::runner::StageHost;

/// The figures by which a program is measured.
pub struct Yardsticks {
    /// The scene on which the soak test takes its readings. It has to come to rest.
    pub checkpoint: fiddlehead_show::scene::SceneId,
    pub kernels: &'static [bench::kernels::KernelCase],
}
