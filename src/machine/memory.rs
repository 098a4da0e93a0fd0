//! How much more memory this process may take. A failed allocation aborts the host, and so does a cgroup whose limit is
//! passed, so large ones are tried here first.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// A request below this many bytes is not worth reading the system's files for.
const WORTH_READING: f64 = 1e7;

/// The memory of one more thread, in bytes: its stack, and faer's packing buffer.
const THREAD: f64 = 8e6;
/// Its address space, which also holds the heap that glibc maps for each thread.
const THREAD_ADDRESS_SPACE: f64 = THREAD + (64 << 20) as f64;
/// The part of the free memory that threads may take. The rest is for their scratch arrays, and for later stages.
const THREADS_SHARE: f64 = 0.25;

/// The helpers of all solves that have yet to map their heap and their buffer.
static STARTING_THREADS: AtomicUsize = AtomicUsize::new(0);

/// Counts a helper among those for as long as it lives.
pub(super) struct StartingThread(());

impl StartingThread {
    pub fn new() -> Self {
        STARTING_THREADS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for StartingThread {
    fn drop(&mut self) {
        STARTING_THREADS.fetch_sub(1, Ordering::Release);
    }
}

/// A helper must not take the room for `bytes` between a stage's request and its allocation. So this waits while it could.
fn wait_for_starting_threads(bytes: f64) {
    /// In the child of a fork, a thread of the parent never arrives.
    const LONGEST_WAIT: Duration = Duration::from_secs(1);
    let could_collide = || {
        // glibc first maps twice a thread's heap, to align it.
        let needed = 2.0 * THREAD_ADDRESS_SPACE * STARTING_THREADS.load(Ordering::Acquire) as f64;
        needed > 0.0 && bytes + needed > limits::address_space_left()
    };
    let began = Instant::now();
    while could_collide() && began.elapsed() < LONGEST_WAIT {
        std::thread::yield_now();
    }
}

/// Whether `bytes` more can be allocated and used.
pub(crate) fn can_allocate(bytes: f64) -> bool {
    wait_for_starting_threads(bytes);
    can_allocate_now(bytes)
}

/// The same without regard to helpers that are starting.
pub(super) fn can_allocate_now(bytes: f64) -> bool {
    if bytes >= WORTH_READING && bytes > limits::memory_left() {
        return false;
    }
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes as usize).is_ok();
    // Without this the optimiser may remove the allocation and assume that it succeeded.
    std::hint::black_box(&mut probe);
    granted
}

/// How many threads the limits of the process leave room for, once `bytes` more are allocated.
pub(super) fn threads_beside(bytes: f64) -> usize {
    if bytes < WORTH_READING { usize::MAX } else { threads_within_limits(bytes) }
}

/// How many of the `wanted` threads there is room for now.
pub(super) fn threads_that_fit(wanted: usize) -> usize {
    let mut count = wanted.min(threads_within_limits(0.0));
    // An allocation also meets the limits that are not read.
    while count > 0 && !can_allocate(count as f64 * THREAD / THREADS_SHARE) {
        count /= 2;
    }
    count
}

fn threads_within_limits(bytes: f64) -> usize {
    let by_memory = (limits::memory_left() - bytes) / THREAD;
    let by_address_space = (limits::address_space_left() - bytes) / THREAD_ADDRESS_SPACE;
    (THREADS_SHARE * by_memory.min(by_address_space)) as usize
}

#[cfg(target_os = "linux")]
mod limits {
    use rustix::process::{Resource, getrlimit};

    pub use crate::machine::cgroup::memory_left;

    /// The bytes that `ulimit -v` leaves.
    pub fn address_space_left() -> f64 {
        let Some(limit) = getrlimit(Resource::As).current else { return f64::INFINITY };
        let sizes = crate::machine::kernel_file::read("/proc/self/statm").unwrap_or_default();
        let pages: f64 = sizes.split(' ').next().and_then(|pages| pages.parse().ok()).unwrap_or(0.0);
        limit as f64 - pages * rustix::param::page_size() as f64
    }
}

#[cfg(not(target_os = "linux"))]
mod limits {
    pub fn memory_left() -> f64 {
        f64::INFINITY
    }

    pub fn address_space_left() -> f64 {
        f64::INFINITY
    }
}
