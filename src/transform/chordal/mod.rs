//! Chordal decomposition of a semidefinite block: by its diagonal blocks, and by the cliques of its pattern.
//!
//! A sparse matrix is positive semidefinite just when it is a sum of such matrices on the cliques of a chordal graph
//! that holds its pattern (Agler and others). New variables share out the entries in which two cliques overlap. The
//! multiplier then comes back on the cliques only, and is completed to a semidefinite matrix.

mod cliques;
mod decomposition;
mod expansion;
mod matrix;
mod tuning;

pub(super) use decomposition::{Split, add_sparse_block};
pub(crate) use expansion::Expansion;
pub(super) use matrix::Matrix;
