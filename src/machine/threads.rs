//! The threads of one solve: started when first needed, and joined when the solve ends.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::ThreadId;

use super::tuning::{PREFAULTED_BYTES, WORTH_SHARING, WORTH_STARTING, WORTH_WAITING};
use super::workers::Workers;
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
    /// A block above the prefaulted ones, without which the allocator would give those back to the system.
    heap_top: OnceLock<Vec<u8>>,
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
            heap_top: OnceLock::new(),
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
            self.count().min(((nanoseconds / WORTH_SHARING) as usize).saturating_add(1))
        }
    }

    /// Runs `task` on every item, in parallel if the whole takes enough `nanoseconds`.
    pub fn each<T: Send>(&self, nanoseconds: f64, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
        let helpers = self.pieces(nanoseconds).min(items.size_hint().1.unwrap_or(usize::MAX)).saturating_sub(1);
        if helpers == 0 {
            items.for_each(task);
            if nanoseconds > WORTH_SHARING && self.0.workers.get().is_none() {
                self.0.forgone.fetch_add((nanoseconds as usize).min(WORTH_STARTING), Ordering::Relaxed);
            }
            return;
        }
        self.dispatch(items, task, &|workers, drain| {
            if nanoseconds < WORTH_WAITING && workers.is_backing_off() {
                drain();
            } else {
                workers.share(helpers, nanoseconds as i64, drain);
            }
        });
    }

    /// Runs `task` on every item, in parallel if threads are awake. The items should take equally long, which may be
    /// as little as ten microseconds.
    pub fn each_briefly<T: Send>(&self, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync) {
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        if most > 1 && self.are_ready() {
            self.dispatch(items, task, &|workers, drain| workers.offer(most.min(self.count()) - 1, drain));
        } else {
            items.for_each(task);
        }
    }

    /// Has another thread [map the pages](prefault) of the `bytes` that this one is sure to allocate, if they are many.
    pub fn prefault(&self, bytes: f64) {
        if bytes >= PREFAULTED_BYTES.start && self.count() > 1 {
            let (workers, mut blocks) = (self.workers(), prefault::blocks(bytes));
            self.0.heap_top.get_or_init(|| blocks.pop().unwrap_or_default());
            workers.prefault(blocks);
        }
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

    /// `run` is to call its second argument on each thread that takes part.
    fn dispatch<T: Send>(&self, items: impl Iterator<Item = T> + Send, task: impl Fn(T) + Sync, run: &Dispatcher<'_>) {
        let items = Mutex::new(items);
        self.0.busy.store(true, Ordering::Relaxed);
        run(self.workers(), &|| {
            loop {
                let next = items.lock().unwrap_or_else(PoisonError::into_inner).next();
                let Some(item) = next else { break };
                task(item);
            }
        });
        self.0.busy.store(false, Ordering::Relaxed);
    }
}

pub(crate) type Watcher = Box<dyn FnMut() -> bool + Send>;

type Dispatcher<'a> = dyn Fn(&Workers, &(dyn Fn() + Sync)) + 'a;
