//! When a run ends, and with what.
//!
//! Cheap measures in the scaled problem say when an iterate is worth a check on the caller's data, as a solution or as
//! a certificate. One that passes is kept, and ends the run unless a better one is within cheap reach. A run also ends at
//! a limit, and when it makes no more progress.

mod certificates;
mod check;
mod context;
mod hidden_descent;
mod log;
mod progress;
mod reason;
mod solutions;
mod stall;
mod tuning;

pub(super) use check::{Outcome, Termination};
pub(super) use context::{Context, Proof};
pub(super) use reason::Reason;
