//! The limits on iterations and time, and the caller's wish to stop.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::machine::Watcher;
use crate::model::{Method, Options, Status};

/// The limits of one solve, which all its runs share.
pub(super) struct Budget<'a> {
    pub options: &'a Options,
    pub method: Method,
    pub started: Instant,
    pub iterations: usize,
    /// Set once the time is up or the caller has asked to stop, which it need say only once.
    ended: Arc<OnceLock<Status>>,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, method: options.method, started: Instant::now(), iterations: 0, ended: Arc::default() }
    }

    /// The same budget for a run with other `options`.
    pub fn with_options<'b>(&self, options: &'b Options) -> Budget<'b> {
        let Self { method, started, iterations, .. } = *self;
        Budget { options, method, started, iterations, ended: self.ended.clone() }
    }

    /// The time limit or the interruption, if one has been seen.
    pub fn ended(&self) -> Option<Status> {
        self.ended.get().copied()
    }

    /// Whether the iterations are at their limit, and the caller has set none.
    pub fn has_spent_default_iterations(&self) -> bool {
        self.options.max_iterations.is_none() && self.iterations >= self.options.max_iterations()
    }

    /// The limit that is reached with `more` iterations, if any.
    pub fn exhausted(&self, more: usize) -> Option<Status> {
        let is_spent = self.iterations + more >= self.options.max_iterations();
        stop_or_time_limit(self.options, self.started, &self.ended).or(is_spent.then_some(Status::IterationLimit))
    }

    /// For long factorisations and searches: tests the caller's wish and the time within them.
    pub fn watcher(&self) -> Watcher {
        const BETWEEN_TESTS: Duration = Duration::from_millis(50);
        const BETWEEN_LINES: Duration = Duration::from_secs(10);
        let (options, started, ended) = (self.options.clone(), self.started, self.ended.clone());
        let (mut tested, mut written) = (started, Instant::now());
        Box::new(move || {
            if tested.elapsed() < BETWEEN_TESTS {
                return false;
            }
            tested = Instant::now();
            if written.elapsed() >= BETWEEN_LINES {
                written = tested;
                options.say(format_args!("still working, at {:.0} s", started.elapsed().as_secs_f64()));
            }
            stop_or_time_limit(&options, started, &ended).is_some()
        })
    }
}

fn stop_or_time_limit(options: &Options, started: Instant, ended: &OnceLock<Status>) -> Option<Status> {
    if ended.get().is_none() {
        if options.stop.as_ref().is_some_and(|stop| stop()) {
            ended.get_or_init(|| Status::Interrupted);
        } else if started.elapsed().as_secs_f64() >= options.time_limit {
            ended.get_or_init(|| Status::TimeLimit);
        }
    }
    ended.get().copied()
}
