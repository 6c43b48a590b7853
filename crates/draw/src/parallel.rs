//! Shares short jobs among the threads of the frame.

use std::sync::atomic::{AtomicUsize, Ordering};

use bevy::tasks::{ComputeTaskPool, TaskPool};

/// The results are in the order of the jobs. The calling thread works too, and wakes another only for each
/// further `jobs_per_thread`, since that takes as long as a short job.
pub fn map<J: Sync, T: Send + 'static>(
    jobs: &[J],
    jobs_per_thread: usize,
    work: impl Fn(&J) -> T + Sync,
) -> Vec<T> {
    map_on(ComputeTaskPool::get_or_init(TaskPool::default), jobs, jobs_per_thread, work)
}

/// The same with the threads of any pool.
pub fn map_on<J: Sync, T: Send + 'static>(
    pool: &TaskPool,
    jobs: &[J],
    jobs_per_thread: usize,
    work: impl Fn(&J) -> T + Sync,
) -> Vec<T> {
    let threads = pool.thread_num().min(jobs.len() / jobs_per_thread);
    if threads <= 1 {
        return jobs.iter().map(work).collect();
    }
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < jobs.len());
    let work_on =
        || -> Vec<_> { std::iter::from_fn(take).map(|index| (index, work(&jobs[index]))).collect() };
    let mut results = Vec::new();
    let others = pool.scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(async { work_on() }));
        results = work_on();
    });
    results.extend(others.into_iter().flatten());
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
