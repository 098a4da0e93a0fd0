//! The tuned numbers of the scheduler.
//!
//! Those that say what is worth sharing, starting, preparing and trimming were tuned on two cores, on the problems of
//! Netlib, Maros and Meszaros, CBLIB and SDPLIB that take 10 to 100 ms. What the others were tuned on is not on record.

use std::time::Duration;

/// How long a thread spins for more work: waking takes longer than most pieces of an iteration.
/// Without it, large second-order cone programs take 18% longer on two cores, and semidefinite ones 11%.
pub(super) const SPIN_TIME: Duration = Duration::from_micros(700);
/// The most nanoseconds saved by the helpers that may be set against later waits for them.
pub(super) const MAX_TIME_SAVED: i64 = 3_000_000;
/// After a wait beyond that, the caller works alone for this many times as long.
pub(super) const BACKOFF_FACTOR: i64 = 20;
/// The longest such back-off, in nanoseconds.
pub(super) const MAX_BACKOFF: i64 = 500_000_000;
/// Work, in nanoseconds of one core, below which handing it to another thread costs more than it saves.
pub(super) const WORTH_SHARING: f64 = 2e4;
/// One more helper is called on for each so many nanoseconds of work. Less would not pay for waking it.
pub(super) const PIECE_TIME: f64 = 1.5e5;
/// The helpers start once the caller has spent so many nanoseconds alone on work that it could have shared.
pub(super) const WORTH_STARTING: usize = 1_500_000;
/// A helper starts at once for a solve that needs this many bytes, and maps their pages. On smaller problems, starting it
/// costs as much as it saves.
pub(super) const WORTH_PREPARING: f64 = 1.3e6;
/// A new array of this many bytes has its pages mapped in one call, which takes 40% less time than their faults.
pub(super) const WORTH_MAPPING: usize = 32 << 10;
/// From this many bytes on, the child of a fork gains by dropping the free pages that it has inherited.
pub(super) const WORTH_TRIMMING: f64 = 1e6;
/// Work of fewer nanoseconds is not shared during a back-off.
pub(super) const WORTH_WAITING: f64 = 2e7;
