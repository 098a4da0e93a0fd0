//! The entries that solve a problem, or check an answer to it.

use std::ffi::c_char;

use super::data::{dds_matrix, dds_z};
use super::options::{dds_options, or_default};
use super::pointers::{borrow, borrow_mut, create, size, slice, text, write};
use super::problem::{self, dds_problem};
use super::result::{RESIDUALS, dds_result, residual};
use super::{dds_error, guard};
use crate::model::{Result, invalid};

/// The thesis's call: minimises c'x subject to Ax + b in the sets of Z. c has A->cols entries and b has A->rows.
/// options may be NULL. DDS_OK means that there is a result, whatever its status; free it with dds_result_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_solve(
    c: *const f64,
    A: *const dds_matrix,
    b: *const f64,
    Z: *const dds_z,
    options: *const dds_options,
    result: *mut *mut dds_result,
) -> dds_error {
    guard(|| unsafe {
        create("result", result, || {
            let mut problem = problem::read(c, A, b)?;
            borrow("Z", Z)?.add_to(&mut problem)?;
            Ok(crate::solve(&problem, &or_default(options)?)?.into())
        })
    })
}

/// Solves a problem, which may then be changed and solved again. options may be NULL. DDS_OK means that there is a
/// result, whatever its status; free it with dds_result_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_solve(
    problem: *mut dds_problem,
    options: *const dds_options,
    result: *mut *mut dds_result,
) -> dds_error {
    guard(|| unsafe {
        create("result", result, || {
            let handle = borrow_mut("problem", problem)?;
            // Out of the handle for the solve, so that a panic leaves no half-made analysis behind.
            let mut workspace = std::mem::take(&mut handle.workspace);
            let solution = or_default(options).and_then(|options| workspace.solve(&handle.problem, &options));
            handle.workspace = workspace;
            Ok(solution?.into())
        })
    })
}

/// Measures any x and y against a problem, from its data alone. For each of the count names, which are those of the
/// residuals in dds_result_value(), it stores that residual in values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_check(
    problem: *const dds_problem,
    x: *const f64,
    y: *const f64,
    count: i64,
    names: *const *const c_char,
    values: *mut f64,
) -> dds_error {
    guard(|| unsafe {
        let problem = &borrow("problem", problem)?.problem;
        let names = slice("names", names, size("count", count)?)?;
        let residuals = crate::check(problem, slice("x", x, problem.variables())?, slice("y", y, problem.rows())?)?;
        let measure = |&name: &*const c_char| {
            let name = text("an entry of names", name)?;
            let Some(value) = residual(&residuals, name) else {
                invalid!("unknown residual \"{name}\": the residuals are {RESIDUALS}");
            };
            Ok(value)
        };
        write("values", values, &names.iter().map(measure).collect::<Result<Vec<f64>>>()?)
    })
}
