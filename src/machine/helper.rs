//! One thread that runs the jobs that the caller lends it.
//!
//! The pieces of an iteration take tens of microseconds, so handing one over must take less than one. A job is therefore only
//! borrowed, and the caller takes it back when it has finished its own part. If the helper has not begun by then, nobody
//! waits for it. A general pool must wait for each job that it spawns, even if the thread has yet to wake.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::tuning::SPIN_TIME;
use super::{affinity, memory, packing};

pub(super) type Job<'a> = dyn Fn() + Sync + 'a;

pub(super) struct Helper {
    /// With two, a job can wait for the helper while that still runs an earlier one.
    mailboxes: Arc<[Mailbox; 2]>,
    handle: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Mailbox {
    /// The helper holds this lock for as long as it runs the job.
    slot: Mutex<Slot>,
    /// Whether the slot may have changed. The helper watches this, and leaves the lock to the caller.
    has_news: AtomicBool,
}

#[derive(Default)]
struct Slot {
    job: Option<&'static Job<'static>>,
    /// That of a job, for the caller to raise again.
    panic: Option<Box<dyn Any + Send>>,
    is_closed: bool,
}

impl Mailbox {
    /// Waking takes longer than most jobs, so this spins before it sleeps.
    fn lock(&self) -> MutexGuard<'_, Slot> {
        spin(|| self.slot.try_lock().ok()).unwrap_or_else(|| self.slot.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The life of a helper.
fn serve(mailboxes: &[Mailbox]) {
    loop {
        let Some(mailbox) = spin(|| mailboxes.iter().find(|mailbox| mailbox.has_news.load(Relaxed))) else {
            // A short job is over before the helper wakes for it. It spins again then, or it would miss the next too.
            thread::park();
            continue;
        };
        let mut slot = mailbox.lock();
        mailbox.has_news.store(false, Relaxed);
        if slot.is_closed {
            return;
        }
        if let Some(Err(payload)) = slot.job.take().map(|job| panic::catch_unwind(AssertUnwindSafe(job))) {
            slot.panic = Some(payload);
        }
    }
}

/// Repeats an `attempt` until it succeeds, or for [`SPIN_TIME`]. Other threads that wait for this core go first.
fn spin<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    const ATTEMPTS_BETWEEN_YIELDS: usize = 64;
    let mut began = None;
    loop {
        for _ in 0..ATTEMPTS_BETWEEN_YIELDS {
            match attempt() {
                None => std::hint::spin_loop(),
                success => return success,
            }
        }
        (began.get_or_insert_with(Instant::now).elapsed() < SPIN_TIME).then_some(())?;
        thread::yield_now();
    }
}

impl Helper {
    /// `None` if the system refuses a thread.
    pub fn start() -> Option<Self> {
        let (mailboxes, starting) = (Arc::<[Mailbox; 2]>::default(), memory::StartingThread::new());
        let own = mailboxes.clone();
        let life = move || {
            packing::allocate_packing_buffer();
            drop(starting);
            serve(&*own);
        };
        let handle = thread::Builder::new().name("dds".into()).spawn(life).ok()?;
        affinity::keep_off_this_core(&handle);
        Some(Self { mailboxes, handle: Some(handle) })
    }

    /// Runs `main`. Meanwhile the helper may run `job` once, unless it has two others. A panic of that is raised here.
    #[allow(unsafe_code)]
    pub fn lend<T>(&self, job: &Job<'_>, main: impl FnOnce() -> T) -> T {
        let vacant = self.mailboxes.iter().find_map(|mailbox| {
            mailbox.slot.try_lock().ok().filter(|slot| slot.job.is_none()).map(|slot| (mailbox, slot))
        });
        let Some((mailbox, mut slot)) = vacant else { return main() };
        // SAFETY: the helper uses a job only while it holds the lock. Below, the job is taken out under that lock before this
        // function returns or unwinds.
        slot.job = Some(unsafe { std::mem::transmute::<&Job<'_>, &'static Job<'static>>(job) });
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
            self.notify(mailbox, slot);
            main()
        }));
        let mut slot = mailbox.lock();
        let (_, panic) = (slot.job.take(), slot.panic.take());
        mailbox.has_news.store(false, Relaxed);
        drop(slot);
        match (outcome, panic) {
            (Ok(value), None) => value,
            (Err(payload), _) | (_, Some(payload)) => panic::resume_unwind(payload),
        }
    }

    /// Releases the `slot` of a `mailbox`, which has changed, and wakes the helper if it sleeps.
    fn notify(&self, mailbox: &Mailbox, slot: MutexGuard<'_, Slot>) {
        drop(slot);
        mailbox.has_news.store(true, Relaxed);
        self.handle.iter().for_each(|handle| handle.thread().unpark());
    }

    /// Tells the thread to end. Dropping the helper waits for that.
    pub fn close(&self) {
        let mailbox = &self.mailboxes[0];
        let mut slot = mailbox.lock();
        slot.is_closed = true;
        self.notify(mailbox, slot);
    }
}

impl Drop for Helper {
    /// No thread outlives the solve, so the host may fork or unload the library.
    fn drop(&mut self) {
        self.close();
        self.handle.take().into_iter().for_each(|handle| drop(handle.join()));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;

    /// Lends `job` until the helper has begun it, and runs `main` then.
    fn once_begun(helper: &Helper, job: impl Fn() + Sync, main: impl Fn()) {
        let has_begun = AtomicBool::new(false);
        let marked = || {
            has_begun.store(true, Relaxed);
            job();
        };
        while !has_begun.load(Relaxed) {
            helper.lend(&marked, || spin(|| has_begun.load(Relaxed).then(&main)));
        }
    }

    #[test]
    fn no_job_runs_after_its_loan_has_ended() {
        let (helper, steps) = (Helper::start().unwrap(), AtomicUsize::new(0));
        let job = || {
            steps.fetch_add(1, Relaxed);
            thread::yield_now();
            steps.fetch_add(1, Relaxed);
        };
        let mut before = 0;
        for round in 0..20_000 {
            assert_eq!(steps.load(Relaxed), before);
            helper.lend(&job, || (0..round % 50).for_each(|_| std::hint::spin_loop()));
            let after = steps.load(Relaxed);
            assert!(after == before || after == before + 2);
            before = after;
        }
    }

    #[test]
    fn a_job_waits_for_a_helper_that_is_busy() {
        let (helper, steps) = (Helper::start().unwrap(), AtomicUsize::new(0));
        let wait_for = |step: usize| {
            while steps.load(Relaxed) < step {
                thread::yield_now();
            }
        };
        let first = || {
            steps.store(1, Relaxed);
            wait_for(2);
        };
        helper.lend(&first, || {
            wait_for(1);
            helper.lend(&|| steps.store(3, Relaxed), || {
                assert_eq!(steps.swap(2, Relaxed), 1);
                wait_for(3);
            });
        });
    }

    #[test]
    fn a_sleeping_helper_wakes_for_a_job() {
        let (helper, ran_on) = (Helper::start().unwrap(), Mutex::new(None));
        thread::sleep(20 * SPIN_TIME);
        once_begun(&helper, || *ran_on.lock().unwrap() = thread::current().name().map(String::from), || ());
        assert_eq!(ran_on.into_inner().unwrap().as_deref(), Some("dds"));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_helper_has_all_cores_but_one_and_the_caller_keeps_its_own() {
        let cores = || {
            let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed:")).unwrap();
            mask.chars().filter_map(|digit| digit.to_digit(16)).map(u32::count_ones).sum::<u32>()
        };
        let (before, helper, theirs) = (cores(), Helper::start().unwrap(), Mutex::new(0));
        once_begun(&helper, || *theirs.lock().unwrap() = cores(), || ());
        assert_eq!((cores(), theirs.into_inner().unwrap()), (before, (before - 1).max(1)));
    }

    #[test]
    fn the_panic_of_a_job_reaches_the_caller_and_the_helper_lives_on() {
        let helper = Helper::start().unwrap();
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| once_begun(&helper, || panic!("in a job"), || ())));
        assert_eq!(outcome.unwrap_err().downcast_ref::<&str>(), Some(&"in a job"));
        once_begun(&helper, || (), || ());
    }

    #[test]
    fn a_panic_of_the_caller_waits_for_the_job() {
        let (helper, has_ended) = (Helper::start().unwrap(), AtomicBool::new(false));
        let job = || {
            thread::sleep(20 * SPIN_TIME);
            has_ended.store(true, Relaxed);
        };
        let _ = panic::catch_unwind(AssertUnwindSafe(|| once_begun(&helper, job, || panic!("in the caller"))));
        assert!(has_ended.load(Relaxed));
    }
}
