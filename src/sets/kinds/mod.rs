//! The caller's sets, one file for each kind, behind the trait [`Kind`].
//!
//! These files use the definitions of the sets and none of their barriers, so they check the methods independently.

mod determinant;
mod distance;
mod eigenvalues;
mod exponential;
mod intervals;
mod kind;
mod linear;
mod list;
mod matrix_norm;
mod power;
mod primal_only;
mod quadratic;
mod relative_entropy;
mod rotated;
mod row_map;
mod second_order;
mod semidefinite;
mod sparse_semidefinite;
mod univariate;

pub(super) use distance::least_shift;
pub(crate) use distance::relative;
pub(crate) use eigenvalues::indefiniteness;
pub(crate) use kind::{Class, Kind, RecessionCone};
pub(crate) use row_map::RowMap;
pub(crate) use univariate::least_value;
