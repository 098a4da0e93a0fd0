//! Setting the negligible entries of a certificate to 0.
//!
//! An iterate is inside the sets, so the entries that a certificate does not need are small, but not 0. An equation in
//! which only such entries stand is then not met by its own terms. Which entries are negligible must not depend on
//! their units, so it is found from the margin: an entry is kept if it adds to the margin, or if its term is not
//! negligible in an equation that holds a kept one.

use std::ops::Range;

use super::tuning::NEGLIGIBLE_TERMS;
use super::{Checker, sign_of_b};
use crate::linalg::Sparse;
use crate::linalg::vector::largest;
use crate::model::Set;
use crate::sets::Kind;

/// The terms of the equations that a certificate must meet.
struct Terms<'a> {
    /// Matrices with a column for each entry of the certificate, and their transposes.
    matrices: Vec<(&'a Sparse, &'a Sparse)>,
    certificate: &'a [f64],
    /// What each entry adds to the margin.
    gains: &'a [f64],
}

impl Terms<'_> {
    /// The entries that are kept. `linked_entries` and `linked_equations` name what else is needed with an entry, and with
    /// an equation of the first matrix.
    fn kept(
        &self,
        negligible: f64,
        linked_entries: impl Fn(usize) -> [Range<usize>; 2],
        linked_equations: impl Fn(usize) -> Range<usize>,
    ) -> Vec<bool> {
        let (values, most) = (self.certificate, self.gains.iter().copied().fold(0.0, f64::max));
        let mut kept: Vec<bool> = self.gains.iter().map(|&gain| gain > negligible * most).collect();
        let mut waiting: Vec<usize> = (0..kept.len()).filter(|&entry| kept[entry]).collect();
        let mut seen: Vec<Vec<bool>> = self.matrices.iter().map(|(matrix, _)| vec![false; matrix.rows]).collect();
        let mut latest_links = [0..0, 0..0];
        while let Some(entry) = waiting.pop() {
            let mut keep = |entry: usize| waiting.extend((!std::mem::replace(&mut kept[entry], true)).then_some(entry));
            let links = linked_entries(entry);
            if links != latest_links {
                links.iter().cloned().flatten().for_each(&mut keep);
                latest_links = links;
            }
            for (k, ((matrix, transposed), seen)) in self.matrices.iter().zip(&mut seen).enumerate() {
                for (first, _) in matrix.column(entry) {
                    if seen[first] {
                        continue;
                    }
                    let equations = if k == 0 { linked_equations(first) } else { first..first + 1 };
                    seen[equations.clone()].fill(true);
                    let terms = equations.flat_map(|equation| transposed.column(equation));
                    let terms = terms.map(|(entry, factor)| (entry, (factor * values[entry]).abs()));
                    let least = negligible * terms.clone().map(|(_, term)| term).fold(0.0, f64::max);
                    terms.filter(|&(_, term)| term > least).for_each(|(entry, _)| keep(entry));
                }
            }
        }
        kept
    }
}

/// The distinct vectors that are left of `values` by `kept(negligible, whole)`, with and without whole sets.
fn candidates(values: Vec<f64>, kept: impl Fn(&[f64], f64, bool) -> Vec<bool>) -> impl Iterator<Item = Vec<f64>> {
    let mut tried = vec![vec![true; values.len()]];
    let choices = NEGLIGIBLE_TERMS.into_iter().flat_map(|negligible| [(negligible, true), (negligible, false)]);
    choices.filter_map(move |(negligible, whole)| {
        let kept = kept(&values, negligible, whole);
        (!tried.contains(&kept) && largest(&values).is_finite()).then_some(())?;
        let cleaned = values.iter().zip(&kept).map(|(&value, &is_kept)| if is_kept { value } else { 0.0 }).collect();
        tried.push(kept);
        Some(cleaned)
    })
}

impl Checker<'_> {
    /// Finds the set of a row, with the rows of its constraint.
    fn constraint_finder<'a>(&'a self) -> impl Fn(usize) -> (&'a Set, Range<usize>) {
        let spans: Vec<(&Set, Range<usize>)> = self.problem.spans().collect();
        move |row| {
            let (set, span) = &spans[spans.partition_point(|(_, span)| span.end <= row)];
            let first = row - (row - span.start) % set.rows_per_constraint();
            (*set, first..first + set.rows_per_constraint())
        }
    }

    /// What each entry of `y` adds to `b'y - S(y)`. A set that is not linear adds its whole share with each entry that has a
    /// large part in it.
    fn gains_of_multiplier(&self, y: &[f64]) -> Vec<f64> {
        let mut gains = vec![0.0; y.len()];
        for (set, span) in self.problem.spans() {
            span.clone().for_each(|row| gains[row] = sign_of_b(set) * self.problem.b[row] * y[row]);
            set.subtract_support(&y[span.clone()], &mut gains[span]);
        }
        gains
    }

    pub(super) fn cleaned_multipliers(&self, y: Vec<f64>) -> impl Iterator<Item = Vec<f64>> {
        let (gains, constraint_of) = (self.gains_of_multiplier(&y), self.constraint_finder());
        candidates(y, move |y, negligible, whole| {
            let terms = Terms { matrices: vec![(self.transposed(), &self.problem.a)], certificate: y, gains: &gains };
            let needs = |row: usize| {
                let (set, rows) = constraint_of(row);
                set.multiplier_needs(row - rows.start, whole).map(|own| rows.start + own.start..rows.start + own.end)
            };
            let mut kept = terms.kept(negligible, needs, |col| col..col + 1);
            // A principal submatrix of a semidefinite matrix is semidefinite, while one with holes need not be.
            for (set, span) in self.problem.spans() {
                for (first, n) in set.symmetric_blocks().into_iter().chain(set.hermitian_blocks()) {
                    let block = &mut kept[span.start + first..][..n * n];
                    (0..n * n).for_each(|k| block[k] = block[k % n * (n + 1)] && block[k / n * (n + 1)]);
                }
                if let Set::SparseSemidefinite(pattern) = set {
                    let diagonal = pattern.diagonal(&kept[span.clone()]);
                    pattern.places().zip(&mut kept[span]).for_each(|((i, j), kept)| *kept = diagonal[i] && diagonal[j]);
                }
            }
            kept
        })
    }

    pub(super) fn cleaned_rays(&self, x: Vec<f64>) -> impl Iterator<Item = Vec<f64>> {
        let gains: Vec<f64> = self.problem.c.iter().zip(&x).map(|(c, x)| -c * x).collect();
        let (p, constraint_of) = (self.problem.p.as_ref().map(Sparse::symmetric), self.constraint_finder());
        candidates(x, move |x, negligible, whole| {
            let matrices = [(&self.problem.a, self.transposed())].into_iter().chain(p.iter().map(|p| (p, p))).collect();
            let linked = |row: usize| if whole { constraint_of(row).1 } else { row..row + 1 };
            Terms { matrices, certificate: x, gains: &gains }.kept(negligible, |_| [0..0, 0..0], linked)
        })
    }
}
