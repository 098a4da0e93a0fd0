//! DDS, the Domain-Driven Solver: minimise `c'x + x'Px/2` subject to `Ax + b` in a product of convex sets.
//!
//! ```
//! use dds::{Matrix, Options, Problem, Set, Status};
//!
//! // Minimise x1 + x2 over the unit disc: the rows are (1, x1, x2).
//! let a = Matrix::from_triplets(3, 2, [(1, 0, 1.0), (2, 1, 1.0)])?;
//! let mut problem = Problem::new(vec![1.0, 1.0], a, vec![1.0, 0.0, 0.0])?;
//! problem.add(Set::SecondOrder(2))?;
//! let solution = dds::solve(&problem, &Options::default())?;
//! assert_eq!(solution.status, Status::Solved);
//! assert!((solution.objective + 2f64.sqrt()).abs() < 1e-7);
//! # Ok::<(), dds::Error>(())
//! ```
#![warn(missing_docs)]
#![deny(unsafe_code)]

mod certify;
mod ffi;
mod formats;
mod frontend;
mod linalg;
mod machine;
mod methods;
mod model;
mod newton;
mod sets;
mod solve;
mod transform;

pub use formats::{read, read_sparse_blocks, write_cbf};
pub use model::{Barrier, Custom, Operation, Polynomial, Step};
pub use model::{Error, Function, Matrix, NamedValue, Options, Problem, Residuals, Set, Solution, Status, Term, Z};
pub use model::{KrausOperator, MatrixCone, MatrixFunction, SparsePattern};
pub use solve::{Workspace, analytic_centre, check, solve, trade_off};
