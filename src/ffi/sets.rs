//! One entry for each kind of set. Each gives the next rows of `Ax + b` to its sets.

use super::data::{dds_z, length};
use super::dds_error;
use super::pointers::{borrow, size, slice, vector};
use super::problem::{change, dds_problem};
use crate::model::Set;

/// Gives the next rows to the sets of Z. Like every dds_problem_add_ function, it may be called any number of times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_z(problem: *mut dds_problem, Z: *const dds_z) -> dds_error {
    unsafe { change(problem, |problem| borrow("Z", Z)?.add_to(problem)) }
}

/// Adds count rows with lower <= z <= upper. A bound may be infinite, and the two may be equal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_intervals(
    problem: *mut dds_problem,
    count: i64,
    lower: *const f64,
    upper: *const f64,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            let count = length("count", count)?;
            let (lower, upper) = (slice("lower", lower, count)?, slice("upper", upper, count)?);
            problem.add(Set::Intervals(lower.iter().copied().zip(upper.iter().copied()).collect()))
        })
    }
}

/// Adds 2 + m rows (s, t, v) with v'v <= 2st and s, t >= 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_rotated_cone(problem: *mut dds_problem, m: i64) -> dds_error {
    unsafe { change(problem, |problem| problem.add(Set::Rotated(size("m", m)?))) }
}

/// Adds count cones of 3 rows (t, s, r) with t >= s exp(r/s).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_exponential_cones(problem: *mut dds_problem, count: i64) -> dds_error {
    unsafe { change(problem, |problem| problem.add(Set::Exponential(size("count", count)?))) }
}

/// Adds k + m rows (s, v) with norm(v) <= product of s_i^alpha_i. The k alphas are nonnegative and sum to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_power_cone(
    problem: *mut dds_problem,
    k: i64,
    alpha: *const f64,
    m: i64,
) -> dds_error {
    unsafe {
        change(problem, |problem| {
            problem.add(Set::Power { alpha: vector("alpha", alpha, length("k", k)?)?, m: size("m", m)? })
        })
    }
}

/// Adds 1 + 2l rows (w, u, v) with w + sum of u_i ln(u_i / v_i) <= 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dds_problem_add_relative_entropy(problem: *mut dds_problem, l: i64) -> dds_error {
    unsafe { change(problem, |problem| problem.add(Set::RelativeEntropy(size("l", l)?))) }
}
