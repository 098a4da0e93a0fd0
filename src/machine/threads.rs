//! The threads of one solve: started when first needed, and joined when the solve ends.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::ThreadId;

use super::tuning::{PIECE_TIME, WORTH_PREPARING, WORTH_SHARING, WORTH_STARTING, WORTH_TRIMMING, WORTH_WAITING};
use super::workers::{Role, Workers};
use super::{memory, prefault};

/// A handle to a solve's threads. Results never depend on which thread does which piece.
#[derive(Clone)]
pub(crate) struct Threads(Arc<Shared>);

struct Shared {
    /// Asking the system for the cores that it grants takes as long as a small solve, so it waits until they are needed.
    count: OnceLock<usize>,
    /// Set while work is being shared, so that nested calls run in place.
    busy: AtomicBool,
    /// The nanoseconds of work, as predicted, that could have been shared so far.
    forgone: AtomicUsize,
    /// The most helpers for which the stages so far have left memory. The work is cut for `count` threads however few
    /// start, so the result does not depend on the free memory.
    most_helpers: AtomicUsize,
    workers: OnceLock<Workers>,
    /// What [`Threads::poll`] asks, on the thread that set it; and whether that has said to give up.
    watcher: Mutex<Option<(ThreadId, Watcher)>>,
    is_cancelled: AtomicBool,
}

impl Threads {
    /// `count` threads, the caller's among them; 0 means one for each core that the affinity mask and the cgroup's
    /// quota allow.
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Shared {
            count: if count > 0 { OnceLock::from(count) } else { OnceLock::new() },
            busy: AtomicBool::new(false),
            forgone: AtomicUsize::new(0),
            most_helpers: AtomicUsize::new(usize::MAX),
            workers: OnceLock::new(),
            watcher: Mutex::new(None),
            is_cancelled: AtomicBool::new(false),
        }))
    }

    /// Lets `watcher` cancel long computations. It is called on this thread only, since it may call the host.
    pub fn watch(&self, watcher: Watcher) {
        *self.0.watcher.lock().unwrap_or_else(PoisonError::into_inner) = Some((std::thread::current().id(), watcher));
    }

    /// For a long computation to call now and then. True if it is to give up, and may leave its result unfinished.
    pub fn poll(&self) -> bool {
        if let Some((thread, watcher)) = &mut *self.0.watcher.lock().unwrap_or_else(PoisonError::into_inner)
            && *thread == std::thread::current().id()
            && !self.is_cancelled()
            && watcher()
        {
            self.0.is_cancelled.store(true, Ordering::Relaxed);
        }
        self.is_cancelled()
    }

    /// Whether a computation has been told to give up.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Ordering::Relaxed)
    }

    pub fn count(&self) -> usize {
        *self.0.count.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Keeps threads that are yet to start out of the `bytes` that a stage is about to allocate. Returns the bytes to
    /// ask for beside them.
    pub fn reserve(&self, bytes: f64) -> f64 {
        /// Scratch arrays and the gaps in the heap, which no stage counts, take up to this many bytes.
        const UNCOUNTED: f64 = 1.6e7;
        self.0.most_helpers.fetch_min(memory::threads_beside(bytes), Ordering::Relaxed);
        UNCOUNTED.min(4.0 * bytes)
    }

    /// Into how many pieces to cut work of about `nanoseconds`.
    pub fn pieces(&self, nanoseconds: f64) -> usize {
        let is_early = self.0.forgone.load(Ordering::Relaxed).saturating_add(nanoseconds as usize) < WORTH_STARTING;
        if nanoseconds < WORTH_SHARING
            || self.0.busy.load(Ordering::Relaxed)
            || is_early && self.0.workers.get().is_none()
        {
            1
        } else {
            self.count().min(((nanoseconds / PIECE_TIME) as usize).saturating_add(1).max(2))
        }
    }

    /// Runs `task` on every item, in parallel if the whole takes enough `nanoseconds`.
    pub fn each<T: Send>(&self, nanoseconds: f64, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
        self.each_taken_by(|items, _| items.next(), nanoseconds, items, task);
    }

    /// The same for many short items that recur in call after call. The caller takes them from the front and the helpers from
    /// the back, so that most find their data in the cache of the core that had them last.
    pub fn each_from_both_ends<T: Send>(
        &self,
        nanoseconds: f64,
        items: impl DoubleEndedIterator<Item = T> + Send,
        task: impl Fn(T) + Sync,
    ) {
        self.each_taken_by(
            |items, role| match role {
                Role::Caller => items.next(),
                Role::Helper => items.next_back(),
            },
            nanoseconds,
            items,
            task,
        );
    }

    fn each_taken_by<T: Send, I: Iterator<Item = T> + Send>(
        &self,
        take: impl Fn(&mut I, Role) -> Option<T> + Sync,
        nanoseconds: f64,
        items: I,
        task: impl Fn(T) + Sync,
    ) {
        let helpers = self.pieces(nanoseconds).min(items.size_hint().1.unwrap_or(usize::MAX)).saturating_sub(1);
        if helpers == 0 {
            items.for_each(task);
            if nanoseconds > WORTH_SHARING && self.0.workers.get().is_none() {
                self.0.forgone.fetch_add((nanoseconds as usize).min(WORTH_STARTING), Ordering::Relaxed);
            }
            return;
        }
        self.dispatch(helpers, nanoseconds, take, items, task);
    }

    /// Runs `task` on every item, in parallel if threads have started. The items should take equally long, which may be
    /// as little as ten microseconds.
    pub fn each_briefly<T: Send>(&self, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        if most > 1 && self.are_ready() {
            self.dispatch(most.min(self.count()) - 1, 0.0, |items, _| items.next(), items, task);
        } else {
            items.for_each(task);
        }
    }

    /// Runs `main`, which is to allocate about `bytes`. If those are many, a helper meanwhile [maps their
    /// pages](prefault) and then runs `preparation`, which `main` must be able to do without.
    pub fn with_preparation<T>(&self, bytes: f64, preparation: impl Fn() + Sync, main: impl FnOnce() -> T) -> T {
        if bytes >= WORTH_TRIMMING {
            prefault::drop_inherited_pages();
        }
        if bytes < WORTH_PREPARING || self.count() == 1 {
            return main();
        }
        let addresses = prefault::free_heap(bytes);
        let task = || {
            addresses.iter().for_each(prefault::populate);
            preparation();
        };
        self.workers().beside(&task, main)
    }

    /// Runs `main` on this thread, and `task` meanwhile if a helper comes free, or else after it. `main` may share its work,
    /// but `task` must not.
    pub fn beside<A, B: Send + Sync>(&self, main: impl FnOnce() -> A, task: impl Fn() -> B + Sync) -> (A, B) {
        let result = OnceLock::new();
        let own = match self.0.workers.get() {
            Some(workers) => workers.beside(&|| drop(result.set(task())), main),
            None => main(),
        };
        (own, result.into_inner().unwrap_or_else(task))
    }

    /// Runs two tasks that should take equally long, in parallel if threads have started.
    pub fn join<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
        let tasks: [&mut (dyn FnMut() + Send); 2] =
            [&mut || a = first.take().map(|task| task()), &mut || b = second.take().map(|task| task())];
        self.each_briefly(tasks.into_iter(), |task| task());
        a.zip(b).expect("each task runs once")
    }

    /// Starts the other threads now, if there are any.
    pub fn start(&self) {
        if self.count() > 1 {
            self.workers();
        }
    }

    fn workers(&self) -> &Workers {
        let wanted = || (self.count() - 1).min(self.0.most_helpers.load(Ordering::Relaxed));
        self.0.workers.get_or_init(|| Workers::start(memory::threads_that_fit(wanted())))
    }

    /// Whether other threads have started, and have no work.
    pub fn are_ready(&self) -> bool {
        self.0.workers.get().is_some() && !self.0.busy.load(Ordering::Relaxed)
    }

    /// Shares the `items` with so many `helpers`. All take about `nanoseconds`, which is 0 for brief ones of equal length.
    fn dispatch<T: Send, I: Iterator<Item = T> + Send>(
        &self,
        helpers: usize,
        nanoseconds: f64,
        take: impl Fn(&mut I, Role) -> Option<T> + Sync,
        items: I,
        task: impl Fn(T) + Sync,
    ) {
        let (items, workers) = (Mutex::new(items), self.workers());
        let drain = |role| {
            loop {
                let next = take(&mut items.lock().unwrap_or_else(PoisonError::into_inner), role);
                let Some(item) = next else { break };
                task(item);
            }
        };
        self.0.busy.store(true, Ordering::Relaxed);
        if nanoseconds < WORTH_WAITING && workers.is_backing_off() {
            drain(Role::Caller);
        } else {
            workers.share(helpers, nanoseconds as i64, &drain);
        }
        self.0.busy.store(false, Ordering::Relaxed);
    }
}

pub(crate) type Watcher = Box<dyn FnMut() -> bool + Send>;
