//! Checks of an answer on the caller's own data. No claim is made without them.
//!
//! Every row and every column is held to its own terms, so that a large one cannot hide a small one.

mod certificate;
mod checker;
mod cleaning;
mod floors;
mod growth;
mod optimality;
mod polish;
mod sizes;
mod tuning;

pub(crate) use certificate::Quality;
pub(crate) use checker::Checker;
use checker::{Sum, Sums, sign_of_b};
pub(crate) use optimality::Optimality;
