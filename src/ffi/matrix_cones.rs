//! The sets of real symmetric or complex Hermitian matrices.

use std::ffi::c_char;

use super::data::{dds_matrix, indices, length, matrix};
use super::dds_error;
use super::pointers::{size, slice, text};
use super::problem::{change, dds_problem};
use crate::frontend::matrix_set;
use crate::model::{KrausOperator, MatrixCone, MatrixFunction, Result, Set, SparsePattern, invalid};

/// Adds count rows, which are entries of a positive semidefinite matrix of order n that is 0 elsewhere. Row k is the
/// entry (row[k], column[k]), counted from 0, and also its mirror image. No entry may be given twice. y has these rows
/// alone, so off the diagonal it holds twice the entry of the dual matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_sparse_semidefinite(
    problem: *mut dds_problem,
    n: i64,
    count: i64,
    row: *const i64,
    column: *const i64,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            let count = length("count", count)?;
            let (row, column) = (indices("row", row, count)?, indices("column", column, count)?);
            let entries: Vec<_> = row.iter().copied().zip(column.iter().copied()).collect();
            let pattern =
                SparsePattern::new(size("n", n)?, &entries).map_err(|error| error.within("row and column"))?;
            problem.add(Set::SparseSemidefinite(pattern))
        })
    }
}

/// Adds 1 + n * n rows (t, X), X by columns, with trace(X ln X) <= t and X positive semidefinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_quantum_entropy(problem: *mut dds_problem, n: i64) -> dds_error {
    unsafe { change(problem, |problem| problem.add(Set::QuantumEntropy(size("n", n)?))) }
}

/// Adds 1 + 2 * n * n rows (t, X, Y) with trace(X ln X - X ln Y) <= t, and X and Y positive semidefinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_quantum_relative_entropy(problem: *mut dds_problem, n: i64) -> dds_error {
    unsafe { change(problem, |problem| problem.add(Set::QuantumRelativeEntropy(size("n", n)?))) }
}

/// Adds a set of matrices of order n. Each matrix takes n * n rows, by columns, and X and Y are positive semidefinite.
///
///   kind             rows       set
///   "SDP"            X          X is positive semidefinite
///   "QE"             (t, X)     trace(X ln X) <= t
///   "QRE"            (t, X, Y)  trace(X ln X - X ln Y) <= t
///   "LOGDET"         (t, u, X)  t <= u ln det(X / u)
///   "ROOTDET"        (t, X)     t <= det(X)^(1/n)
///   "QEP"            (t, u, X)  trace(X ln(X / u)) <= t
///   "ORE"            (T, X, Y)  X^(1/2) ln(X^(1/2) Y^-1 X^(1/2)) X^(1/2) <= T in the semidefinite order
///   "GEOMEAN"        (T, X, Y)  T <= X^(1/2) (X^(-1/2) Y X^(-1/2))^power X^(1/2) for a power from 0 to 1,
///                               and >= for one from -1 to below 0 or from above 1 to 2
///   "TRACE_ORE", "TRACE_GEOMEAN"  (t, X, Y): the same with t for T, and the trace of the other side
///
/// power is 0 for the kinds that have none. If is_complex is not 0, the matrices are complex Hermitian. The rows then
/// hold each entry's real part plus its imaginary part, so that their symmetric part is the matrix's real part and their
/// skew part its imaginary part. y holds its matrices in the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_matrix_cone(
    problem: *mut dds_problem,
    kind: *const c_char,
    n: i64,
    power: f64,
    is_complex: i32,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            let real = matrix_set(text("kind", kind)?, size("n", n)?, power)?;
            problem.add(real.hermitian_form().filter(|_| is_complex != 0).unwrap_or(real))
        })
    }
}

/// Adds rows (t, X) with -S(X) + S(partial trace of X) <= t, where S(X) = -trace(X ln X). X acts on the Kronecker product
/// of subsystems with these dimensions, and traced lists those that are traced out, counted from 0. is_complex is as in
/// dds_problem_add_matrix_cone().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_conditional_entropy(
    problem: *mut dds_problem,
    n_dimensions: i64,
    dimensions: *const i64,
    n_traced: i64,
    traced: *const i64,
    is_complex: i32,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            let dimensions = indices("dimensions", dimensions, length("n_dimensions", n_dimensions)?)?.into_owned();
            let traced = indices("traced", traced, length("n_traced", n_traced)?)?.into_owned();
            let order = dimensions.iter().fold(1usize, |product, &dimension| product.saturating_mul(dimension));
            let function = MatrixFunction::ConditionalEntropy { dimensions, traced };
            problem.add(Set::MatrixCone(MatrixCone { function, order, is_complex: is_complex != 0 }))
        })
    }
}

/// Adds rows (t, X) with -S(G(X)) + S(Z(G(X))) <= t. G(X) is the sum of K X K' over n_G Kraus operators K of one shape,
/// whose columns give the order of X. The n_Z operators of the pinching Z are orthogonal projections that sum to the
/// identity. G_imaginary and Z_imaginary are NULL, or hold the imaginary part of each operator. is_complex is as in
/// dds_problem_add_matrix_cone(), and complex operators need it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_key_distribution(
    problem: *mut dds_problem,
    n_G: i64,
    G: *const dds_matrix,
    G_imaginary: *const dds_matrix,
    n_Z: i64,
    Z: *const dds_matrix,
    Z_imaginary: *const dds_matrix,
    is_complex: i32,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            let (g, z) = (kraus_operators("G", n_G, G, G_imaginary)?, kraus_operators("Z", n_Z, Z, Z_imaginary)?);
            let Some(order) = g.first().map(|operator| operator.real.cols()) else {
                invalid!("n_G is 0, but must be at least 1");
            };
            let function = MatrixFunction::KeyDistribution { g, z };
            problem.add(Set::MatrixCone(MatrixCone { function, order, is_complex: is_complex != 0 }))
        })
    }
}

unsafe fn kraus_operators(
    name: &str,
    count: i64,
    real: *const dds_matrix,
    imaginary: *const dds_matrix,
) -> Result<Vec<KrausOperator>> {
    let count = length(&format!("n_{name}"), count)?;
    let part = |name: &str, parts, k: usize| unsafe { matrix(&format!("{name}[{k}]"), &slice(name, parts, count)?[k]) };
    let operator = |k: usize| {
        let imaginary = (!imaginary.is_null()).then(|| part(&format!("{name}_imaginary"), imaginary, k)).transpose()?;
        Ok(KrausOperator { real: part(name, real, k)?, imaginary })
    };
    (0..count).map(operator).collect()
}
