//! The threads that help the caller's, and the judgement of whether they can just now.
//!
//! Whoever hands out work must wait for each helper that has begun a piece. On a busy machine that can take far longer
//! than the work, so the helpers are watched. That decides who does the pieces, and never what they are.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Instant;

use super::helper::{Helper, Job};
use super::prefault;
use super::tuning::{BACKOFF_FACTOR, MAX_BACKOFF, MAX_TIME_SAVED};

pub(super) struct Workers {
    helpers: Vec<Helper>,
    /// The times below are nanoseconds from this one.
    started: Instant,
    time_saved: AtomicI64,
    backoff_until: AtomicI64,
}

/// Which thread takes a piece of shared work.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Caller,
    Helper,
}

/// Runs `main`, and meanwhile lends `job` to each of the `helpers`.
fn lend_to_all(helpers: &[Helper], job: &Job<'_>, main: &mut dyn FnMut()) {
    match helpers.split_first() {
        Some((first, others)) => first.lend(job, || lend_to_all(others, job, main)),
        None => main(),
    }
}

impl Workers {
    /// Where the system refuses threads there are fewer, and without any the caller works alone.
    pub fn start(count: usize) -> Self {
        prefault::drop_inherited_pages();
        Self {
            helpers: std::iter::from_fn(Helper::start).take(count).collect(),
            started: Instant::now(),
            time_saved: MAX_TIME_SAVED.into(),
            backoff_until: 0.into(),
        }
    }

    fn now(&self) -> i64 {
        self.started.elapsed().as_nanos() as i64
    }

    /// Runs `drain` here as [`Role::Caller`], and on as many as `helpers` other threads if they come in time. Uneven pieces
    /// may cause a wait of `slack`, which is not held against the helpers.
    pub fn share(&self, helpers: usize, slack: i64, drain: &(dyn Fn(Role) + Sync)) {
        let (helped, began, mut drained) = (AtomicI64::new(0), self.now(), 0);
        let timed = || {
            let came = self.now();
            drain(Role::Helper);
            helped.fetch_max(self.now() - came, Relaxed);
        };
        lend_to_all(&self.helpers[..helpers.min(self.helpers.len())], &timed, &mut || {
            drain(Role::Caller);
            drained = self.now();
        });
        let (now, saved) = (self.now(), helped.into_inner().min(drained - began));
        let time_saved = self.time_saved.load(Relaxed) + saved - (now - drained - slack).max(0);
        self.time_saved.store(time_saved.clamp(0, MAX_TIME_SAVED), Relaxed);
        if time_saved < 0 {
            self.backoff_until.store(now + (-BACKOFF_FACTOR * time_saved).min(MAX_BACKOFF), Relaxed);
        }
    }

    /// Runs `main`. Meanwhile the last helper, which shared work needs least, may run `job` once it is free.
    pub fn beside<T>(&self, job: &Job<'_>, main: impl FnOnce() -> T) -> T {
        match self.helpers.last() {
            Some(helper) => helper.lend(job, main),
            None => main(),
        }
    }

    /// Whether the helpers have lately cost more time than they saved.
    pub fn is_backing_off(&self) -> bool {
        self.now() < self.backoff_until.load(Relaxed)
    }
}

impl Drop for Workers {
    /// The helpers end side by side.
    fn drop(&mut self) {
        self.helpers.iter().for_each(Helper::close);
    }
}
