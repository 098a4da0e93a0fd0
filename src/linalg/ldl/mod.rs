//! A supernodal `LDL'` of a quasi-definite matrix, on faer's dense kernels.
//!
//! It stands in for faer's sparse one for three things that an interior-point method needs: each pivot is judged
//! against the size of the terms that made it; the many short columns of a Newton system run from a list, and single
//! dense ones as one matrix product; and values are assembled straight into the factor.

mod core;
mod fringe;
mod graph;
mod numeric;
mod order;
mod peel;
mod products;
mod small;
mod solve;
mod symbolic;
mod tree;
mod update;

pub(crate) use numeric::Factor;
pub(crate) use order::{Pattern, analyse};
pub(crate) use symbolic::Symbolic;

#[cfg(test)]
mod tests;
