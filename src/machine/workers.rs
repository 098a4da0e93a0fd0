//! The threads that help the caller's, and the judgement of whether they can just now.
//!
//! Whoever hands out work must wait until each helper has come and gone. On a busy machine that can take far longer
//! than the work, so the helpers are watched. That decides who does the pieces, and never what they are.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::tuning::{BACKOFF_FACTOR, HEARTBEAT_TIMEOUT, MAX_BACKOFF, MAX_TIME_SAVED, SPIN_TIME};
use super::{memory, packing, prefault};

pub(super) struct Workers {
    pool: Option<ThreadPool>,
    handles: Vec<JoinHandle<()>>,
    heartbeat: Arc<Heartbeat>,
    time_saved: AtomicI64,
    backoff_until: AtomicI64,
}

/// What the caller and the helpers tell each other.
struct Heartbeat {
    started: Instant,
    /// How many times work was handed out.
    round: AtomicUsize,
    /// When a helper was last seen waiting for work.
    last_seen: AtomicI64,
    /// Whether helpers have been woken and are yet to come.
    are_waking: AtomicBool,
}

impl Heartbeat {
    fn now(&self) -> i64 {
        self.started.elapsed().as_nanos() as i64
    }

    /// Stays awake until `done`, which is told the time, or for [`SPIN_TIME`].
    fn spin(&self, done: impl Fn(i64) -> bool) {
        let until = self.now() + SPIN_TIME;
        loop {
            let now = self.now();
            if now >= until || done(now) {
                return;
            }
            std::thread::yield_now();
        }
    }

    /// Keeps a helper awake until the `round`.
    fn wait_for(&self, round: usize) {
        self.are_waking.store(false, Relaxed);
        self.spin(|now| {
            self.last_seen.store(now, Relaxed);
            self.round.load(Relaxed) >= round
        });
    }
}

impl Workers {
    /// Where there is no room for threads, or the system refuses them, there is no pool and the caller works alone.
    pub fn start(count: usize) -> Self {
        let mut handles = Vec::new();
        // Nothing is sent: the channel closes when the last thread has dropped its end.
        let (starting, all_started) = mpsc::channel::<()>();
        let spawn = |thread: rayon::ThreadBuilder| {
            let starting = starting.clone();
            handles.push(std::thread::Builder::new().name("dds".into()).spawn(move || {
                packing::allocate_packing_buffer();
                drop(starting);
                thread.run();
            })?);
            Ok(())
        };
        let pool = (count > 0).then(|| ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build().ok());
        let pool = pool.flatten();
        drop(starting);
        if memory::is_address_space_limited() {
            // A thread maps its heap and its buffer as it starts. That must not happen between a later stage's request
            // for memory and its allocation.
            let _ = all_started.recv();
        }
        let heartbeat = Heartbeat {
            started: Instant::now(),
            round: 0.into(),
            last_seen: (-HEARTBEAT_TIMEOUT).into(),
            are_waking: false.into(),
        };
        Self {
            pool,
            handles,
            heartbeat: Arc::new(heartbeat),
            time_saved: MAX_TIME_SAVED.into(),
            backoff_until: 0.into(),
        }
    }

    /// Runs `drain` here and on `helpers` other threads. Uneven pieces may cause a wait of `slack`, which is not held
    /// against the helpers.
    pub fn share(&self, helpers: usize, slack: i64, drain: &(dyn Fn() + Sync)) {
        let (heartbeat, Some(pool)) = (&self.heartbeat, &self.pool) else { return drain() };
        let helpers = helpers.min(pool.current_num_threads());
        let (finished, helped) = (AtomicUsize::new(0), AtomicI64::new(0));
        let (next_round, began) = (heartbeat.round.load(Relaxed) + 2, heartbeat.now());
        let drained = pool.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    let came = heartbeat.now();
                    drain();
                    let left = heartbeat.now();
                    heartbeat.last_seen.store(left, Relaxed);
                    helped.fetch_max(left - came, Relaxed);
                    let heartbeat = heartbeat.clone();
                    pool.spawn(move || heartbeat.wait_for(next_round));
                    finished.fetch_add(1, Relaxed);
                });
            }
            heartbeat.round.fetch_add(1, Relaxed);
            drain();
            let drained = heartbeat.now();
            heartbeat.spin(|_| finished.load(Relaxed) == helpers);
            drained
        });
        let (now, saved) = (heartbeat.now(), helped.into_inner().min(drained - began));
        let time_saved = self.time_saved.load(Relaxed) + saved - (now - drained - slack).max(0);
        self.time_saved.store(time_saved.clamp(0, MAX_TIME_SAVED), Relaxed);
        if time_saved < 0 {
            self.backoff_until.store(now + (-BACKOFF_FACTOR * time_saved).min(MAX_BACKOFF), Relaxed);
        }
    }

    /// The same for even pieces that may be brief, but only if the helpers are awake. If not, they wake for the next.
    pub fn offer(&self, helpers: usize, drain: &(dyn Fn() + Sync)) {
        let (heartbeat, now) = (&self.heartbeat, self.heartbeat.now());
        if self.is_backing_off() {
            return drain();
        }
        if now - heartbeat.last_seen.load(Relaxed) > HEARTBEAT_TIMEOUT {
            if let Some(pool) = &self.pool
                && !heartbeat.are_waking.swap(true, Relaxed)
            {
                let next_round = heartbeat.round.load(Relaxed) + 1;
                for _ in 0..helpers.min(pool.current_num_threads()) {
                    let heartbeat = heartbeat.clone();
                    pool.spawn(move || heartbeat.wait_for(next_round));
                }
            }
            return drain();
        }
        self.share(helpers, 0, drain);
    }

    /// Has a helper [touch](prefault) the `blocks` whenever it has nothing else to do.
    pub fn prefault(&self, blocks: Vec<Vec<u8>>) {
        let Some(pool) = &self.pool else { return };
        pool.spawn(move || {
            for block in blocks {
                prefault::touch(block);
                rayon::yield_now();
            }
        });
    }

    /// Whether the helpers have lately cost more time than they saved.
    pub fn is_backing_off(&self) -> bool {
        self.heartbeat.now() < self.backoff_until.load(Relaxed)
    }
}

impl Drop for Workers {
    /// No thread outlives the solve, so the host may fork or unload the library.
    fn drop(&mut self) {
        self.heartbeat.round.fetch_add(1, Relaxed);
        self.pool = None;
        self.handles.drain(..).for_each(|handle| drop(handle.join()));
    }
}
