//! What a caller states and gets back, and its validation.

mod custom;
mod custom_check;
mod error;
mod hyperbolic;
mod matrix;
mod matrix_blocks;
mod matrix_cone;
mod names;
mod options;
mod problem;
mod set;
mod solution;
mod sparse_pattern;
mod z;

pub use custom::{Barrier, Custom};
pub use error::Error;
pub(crate) use error::{Result, has_memory, invalid, require_dense_products, require_finite, require_memory};
pub use hyperbolic::{Operation, Polynomial, Step};
pub(crate) use matrix::MAX_DIMENSION;
pub use matrix::Matrix;
pub(crate) use matrix_blocks::{MatrixBlock, MatrixBlocks, Symmetry};
pub use matrix_cone::{KrausOperator, MatrixCone, MatrixFunction};
pub use names::NamedValue;
pub(crate) use names::{Annotations, ConstraintRows, NameId, Names, QuadraticForm};
pub(crate) use options::Method;
pub use options::Options;
pub use problem::Problem;
pub use set::{Function, Set, Term};
pub use solution::{Residuals, Solution, Status};
pub(crate) use sparse_pattern::Clique;
pub use sparse_pattern::SparsePattern;
pub use z::Z;
pub(crate) use z::ZView;
