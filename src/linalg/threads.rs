//! The threads of one solve: started when first needed, and joined when the solve ends.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Work, in nanoseconds of one core, below which waking another thread costs more than it saves.
const WORTH_SHARING: f64 = 1.5e5;
/// The threads start once this much of such work has been done without them.
const WORTH_STARTING: usize = 3_000_000;
/// How long a thread stays awake for more work. An iteration shares many short pieces, and waking takes longer than most.
const LINGER: Duration = Duration::from_micros(700);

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
    workers: OnceLock<Workers>,
}

struct Workers {
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    /// How many times work was shared.
    round: Arc<AtomicUsize>,
}

impl Threads {
    /// `count` threads, the caller's among them; 0 means one for each core.
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Shared {
            count: if count > 0 { OnceLock::from(count) } else { OnceLock::new() },
            busy: AtomicBool::new(false),
            forgone: AtomicUsize::new(0),
            workers: OnceLock::new(),
        }))
    }

    pub fn count(&self) -> usize {
        *self.0.count.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// The address space that the threads and faer's packing buffers take, beside work on this many `bytes`.
    pub fn reserve(&self, bytes: f64) -> f64 {
        /// A problem smaller than this starts no thread.
        const SMALL: f64 = 1e5;
        const FOR_EACH_THREAD: f64 = 1.5e8;
        FOR_EACH_THREAD
            * if bytes < 1e3 {
                0.0
            } else if bytes < SMALL {
                1.0
            } else {
                self.0.count.get().copied().or_else(allowed_cores).unwrap_or_else(|| self.count()) as f64
            }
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
        let items = Mutex::new(items);
        self.share(helpers, &|| {
            loop {
                let next = items.lock().unwrap_or_else(PoisonError::into_inner).next();
                let Some(item) = next else { break };
                task(item);
            }
        });
    }

    /// Runs `drain` here and on `helpers` other threads.
    fn share(&self, helpers: usize, drain: &(dyn Fn() + Sync)) {
        self.0.busy.store(true, Ordering::Relaxed);
        let workers = self.0.workers.get_or_init(|| Workers::start(self.count() - 1));
        match &workers.pool {
            Some(pool) => {
                let (finished, next_round) = (AtomicUsize::new(0), workers.round.load(Ordering::Relaxed) + 2);
                pool.in_place_scope(|scope| {
                    for _ in 0..helpers {
                        scope.spawn(|_| {
                            drain();
                            let round = workers.round.clone();
                            pool.spawn(move || linger(|| round.load(Ordering::Relaxed) >= next_round));
                            finished.fetch_add(1, Ordering::Relaxed);
                        });
                    }
                    workers.round.fetch_add(1, Ordering::Relaxed);
                    drain();
                    linger(|| finished.load(Ordering::Relaxed) == helpers);
                });
            }
            None => drain(),
        }
        self.0.busy.store(false, Ordering::Relaxed);
    }
}

/// A quick upper bound on the number of cores.
#[cfg(target_os = "linux")]
fn allowed_cores() -> Option<usize> {
    rustix::thread::sched_getaffinity(None).ok().map(|cores| cores.count() as usize)
}

#[cfg(not(target_os = "linux"))]
fn allowed_cores() -> Option<usize> {
    None
}

#[cfg(target_os = "linux")]
fn current_core() -> usize {
    rustix::thread::sched_getcpu()
}

/// Moves this thread off `core`, once. Linux may leave a new thread beside its parent for a tenth of a second, in which
/// the two would only take turns. A refusal costs speed and nothing else.
#[cfg(target_os = "linux")]
fn leave_core(core: usize) {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
    if let Some(allowed) = sched_getaffinity(None).ok().filter(|_| core < CpuSet::MAX_CPU) {
        let mut others = allowed;
        others.unset(core);
        let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
    }
}

#[cfg(not(target_os = "linux"))]
fn current_core() -> usize {
    0
}

#[cfg(not(target_os = "linux"))]
fn leave_core(_core: usize) {}

/// Stays awake until `done`, or for [`LINGER`].
fn linger(done: impl Fn() -> bool) {
    let started = Instant::now();
    while !done() && started.elapsed() < LINGER {
        std::thread::yield_now();
    }
}

impl Workers {
    /// Where the system refuses threads there is no pool, and the caller does the work alone.
    fn start(count: usize) -> Self {
        let mut handles = Vec::new();
        let home = current_core();
        let spawn = |thread: rayon::ThreadBuilder| {
            handles.push(std::thread::Builder::new().name("dds".into()).spawn(move || {
                leave_core(home);
                thread.run();
            })?);
            Ok(())
        };
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build().ok();
        Self { pool, handles, round: Arc::default() }
    }
}

impl Drop for Workers {
    /// No thread outlives the solve, so the host may fork or unload the library.
    fn drop(&mut self) {
        self.round.fetch_add(1, Ordering::Relaxed);
        self.pool = None;
        self.handles.drain(..).for_each(|handle| drop(handle.join()));
    }
}
