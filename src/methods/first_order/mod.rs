//! Methods for large semidefinite blocks that need no Schur complement. The driver tries one before the interior-point
//! method if an iteration of that would cost as much as many of its steps.

mod cost;
mod interface;
mod low_rank;
mod splitting;
mod tuning;

pub(crate) use cost::{Candidate, interior_point_cost, low_rank, may_be_low_rank, splitting};
pub(crate) use interface::Progress;
pub(crate) use tuning::INTERIOR_POINT_ITERATIONS;
