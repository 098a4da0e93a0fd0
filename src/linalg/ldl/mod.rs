//! A supernodal `LDL'` of a quasi-definite matrix, on faer's dense kernels.
//!
//! It stands in for faer's sparse one for three things that an interior-point method needs: each pivot is judged
//! against the size of the terms that made it; the many short columns of a Newton system run from a list, and single
//! dense ones as one matrix product; and values are assembled straight into the factor.

mod core;
mod factor;
mod fringe;
mod graph;
mod halves;
mod numeric;
mod order;
mod peel;
mod products;
mod small;
mod solve;
mod structure;
mod symbolic;
mod tree;
mod update;

pub(crate) use factor::Factor;
pub(crate) use order::Pattern;
pub(crate) use symbolic::{Symbolic, analyse};

#[cfg(test)]
mod tests;
