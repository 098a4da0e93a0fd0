//! The tuned numbers of the scheduler.
//!
//! The problems on which they were tuned are not on record, so each says only what it does.

/// Nanoseconds for which a thread spins for more work: waking takes longer than most pieces of an iteration.
/// Without it, large second-order cone programs take 18% longer on two cores, and semidefinite ones 11%.
pub(super) const SPIN_TIME: i64 = 700_000;
/// A helper without a heartbeat for this many nanoseconds is asleep, or has lost its core.
pub(super) const HEARTBEAT_TIMEOUT: i64 = 30_000;
/// The most nanoseconds saved by the helpers that may be set against later waits for them.
pub(super) const MAX_TIME_SAVED: i64 = 3_000_000;
/// After a wait beyond that, the caller works alone for this many times as long.
pub(super) const BACKOFF_FACTOR: i64 = 20;
/// The longest such back-off, in nanoseconds.
pub(super) const MAX_BACKOFF: i64 = 500_000_000;
/// Work, in nanoseconds of one core, below which waking another thread costs more than it saves.
pub(super) const WORTH_SHARING: f64 = 1.5e5;
/// The threads start once this much of such work has been done without them.
pub(super) const WORTH_STARTING: usize = 3_000_000;
/// A helper maps the pages of a solve that needs at least the first of these many bytes, and of no more than the second.
/// On smaller problems of the exponential cone, starting it cost more than it saved. The second is what a helper is sure to
/// find free, should the pages go unused.
/// Logistic regression and entropy with 20,000 to 50,000 terms gain about 7% on two cores.
pub(super) const PREFAULTED_BYTES: std::ops::Range<f64> = 1e7..3.2e7;
/// It does so in blocks of this many, which is below the size that glibc maps and unmaps by itself.
pub(super) const PREFAULTED_BLOCK: usize = 120 << 10;
/// Work of fewer nanoseconds is not shared during a back-off.
pub(super) const WORTH_WAITING: f64 = 2e7;
