//! Sparse matrices, their factorisation, and the dense and vector kernels that faer lacks.

mod congruence;
pub(crate) mod dense;
mod dense_columns;
mod indices;
mod lanczos;
pub(crate) mod lanes;
pub(crate) mod ldl;
mod parallel_vector;
mod partial_eigen;
mod partitioned;
mod pivoted_cholesky;
mod rank_one;
pub(crate) mod scalar;
mod sorted_columns;
mod sparse;
mod stacking;
pub(crate) mod vector;

pub(crate) use congruence::Congruence;
pub(crate) use dense_columns::add_dense_product;
pub(crate) use indices::Indices;
pub(crate) use lanczos::Lanczos;
pub(crate) use partial_eigen::{Eigenpairs, eigenpairs_of_rarer_sign};
pub(crate) use partitioned::Partitioned;
pub(crate) use pivoted_cholesky::PivotedCholesky;
pub(crate) use rank_one::RankOne;
pub(crate) use sparse::Sparse;
