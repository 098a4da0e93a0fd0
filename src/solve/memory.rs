//! The memory that a solve asks for before it begins.

use crate::machine::Threads;
use crate::model::{Problem, Result, Set, require_dense_products, require_memory};

/// Checks that the stages before the Newton system, which asks for itself, will find their memory. Returns those bytes,
/// which is about what a whole solve with a sparse factor uses.
pub(super) fn require_room(problem: &Problem, threads: &Threads) -> Result<f64> {
    let entries = problem.a.nonzeros() + problem.p.as_ref().map_or(0, |p| p.nonzeros());
    let bytes = 100.0 * entries as f64 + 250.0 * problem.rows() as f64 + 150.0 * problem.variables() as f64;
    require_memory("preparing the problem", bytes + threads.reserve(bytes))?;
    if problem.sets.iter().any(Set::has_dense_algebra) {
        require_dense_products("preparing the problem", bytes)?;
    }
    Ok(bytes)
}

/// A copy of the problem, if there is memory for it.
pub(super) fn copy_problem(problem: &Problem) -> Result<Problem> {
    let entries = problem.a.nonzeros() + problem.p.as_ref().map_or(0, |p| p.nonzeros());
    require_memory(
        "a copy of the problem",
        12.0 * entries as f64 + 40.0 * (problem.rows() + problem.variables()) as f64,
    )?;
    Ok(problem.clone())
}
