//! A supernodal `LDL'` of a quasi-definite matrix, on faer's dense kernels: [`ordering`], [`symbolic`] analysis, and
//! [`numeric`] factorisation.
//!
//! It replaces faer's sparse `LDL'` for three things that an interior-point method needs. Each pivot is regularised
//! relative to the terms that were summed into it. The many short columns of a Newton system are factored without the
//! overhead of supernodes, and dense single columns as one matrix product. And the matrix is assembled directly into
//! the factor's storage.
//!
//! A *node* is a row and column of the matrix as the caller numbers them. Its *place* is its index after the
//! permutation. A *slot* is the index of an entry in the factor's array of values.

mod graph;
mod merging;
mod numeric;
mod ordering;
mod pattern;
mod symbolic;
mod tree;

pub(crate) use numeric::Factor;
pub(crate) use pattern::Pattern;
pub(crate) use symbolic::{Slots, Symbolic, analyse};
pub(crate) use tree::Fill;

#[cfg(test)]
mod tests;
