//! Data that are nothing but the rounding errors of whoever computed them.

use std::borrow::Cow;

use super::tuning::{MAX_NOISE, RELATIVE_NOISE};
use crate::linalg::Sparse;
use crate::linalg::vector::vectorised;
use crate::model::{Problem, Set};

/// Whether `value` has at most 20 significant bits, as the difference of two nearly equal numbers has. A number that is
/// merely in small units has 53.
fn has_few_bits(value: f64) -> bool {
    value.to_bits().trailing_zeros() >= 33
}

/// The equalities that are noise, such as the imaginary part of `trace(AX) = 1` for Hermitian matrices: all their entries are
/// negligible beside their columns, some show that they came of cancellation, and the constant is 0 or of the same kind.
fn noise_rows(problem: &Problem) -> Vec<usize> {
    let a = &problem.a;
    // Unlike a search that stops early, this compiles to vector instructions.
    if !vectorised(|| {
        a.values.iter().fold(false, |any, &value| any | ((value.abs() <= MAX_NOISE) & has_few_bits(value)))
    }) {
        return Vec::new();
    }
    let (mut own, mut column_size, mut has_cancelled) =
        (vec![0.0_f64; a.rows], vec![0.0_f64; a.rows], vec![false; a.rows]);
    for col in 0..a.cols() {
        let most = a.column(col).map(|(_, value)| value.abs()).fold(0.0, f64::max);
        for (row, value) in a.column(col) {
            (own[row], column_size[row]) = (own[row].max(value.abs()), column_size[row].max(most));
            has_cancelled[row] |= has_few_bits(value);
        }
    }
    let is_noise = |&row: &usize| {
        let (limit, b) = ((RELATIVE_NOISE * column_size[row]).min(MAX_NOISE), problem.b[row]);
        has_cancelled[row] && own[row] <= limit && b.abs() <= limit && has_few_bits(b)
    };
    problem
        .spans()
        .filter(|(set, _)| matches!(set, Set::Equal(_)))
        .flat_map(|(_, rows)| rows)
        .filter(is_noise)
        .collect()
}

/// `P` without the rows and columns that are noise and may keep it from being convex; and the first of those.
pub(crate) fn denoised_quadratic(p: &Sparse) -> Option<(Sparse, usize)> {
    let diagonal = p.diagonal();
    let limit = RELATIVE_NOISE * diagonal.iter().copied().fold(0.0, f64::max);
    diagonal.iter().any(|entry| entry.abs() <= limit).then_some(())?;
    // The largest entry of each column, and the least diagonal entry that the others would allow if they were independent.
    let (mut most, mut needed) = (vec![0.0_f64; p.cols()], vec![0.0; p.cols()]);
    for (row, col, value) in p.entries() {
        for (own, other) in [(row, col), (col, row)] {
            most[own] = most[own].max(value.abs());
            needed[own] += if diagonal[other] > limit { value * value / diagonal[other] } else { 0.0 };
        }
    }
    let is_noise =
        |k: usize| most[k] > 0.0 && most[k] <= limit && (diagonal[k] <= 0.0 || diagonal[k] <= 2.0 * needed[k]);
    let first = (0..p.cols()).find(|&k| is_noise(k))?;
    Some((p.filtered(|row, col| !is_noise(row) && !is_noise(col)), first))
}

/// Empties the equalities that are noise, with a warning.
pub(crate) fn remove_noise_rows(problem: &mut Cow<'_, Problem>, warnings: &mut Vec<String>) {
    let rows = noise_rows(problem);
    if let Some(first) = rows.first() {
        let problem = problem.to_mut();
        problem.a = problem.a.filtered(|row, _| rows.binary_search(&row).is_err());
        rows.iter().for_each(|&row| problem.b[row] = 0.0);
        let others = if rows.len() > 1 { format!(", as are {} more", rows.len() - 1) } else { String::new() };
        warnings.push(format!(
            "the equality in row {} holds nothing but rounding errors, and is ignored{others}",
            first + 1
        ));
    }
}
