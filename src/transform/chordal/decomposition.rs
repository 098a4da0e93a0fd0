//! Adds the blocks of a decomposed matrix to the standard form, and completes their multiplier.

use faer::{Accum, Mat, c64};

use super::cliques::paying_cliques;
use super::matrix::Matrix;
use super::tuning::{COMPLETION_ROUNDING, COMPLETION_SHIFT};
use crate::linalg::dense::{self, square};
use crate::linalg::scalar::{Scalar, reals};
use crate::linalg::vector::largest;
use crate::model::{Clique, SparsePattern};
use crate::sets::Part;
use crate::sets::indefiniteness;
use crate::transform::lift::Source::{Row, Variable};
use crate::transform::lift::{Builder, Source};

/// A connected part of a matrix that was split into cliques, children first.
pub(in crate::transform) struct Split {
    first: usize,
    n: usize,
    is_complex: bool,
    cliques: Vec<Clique>,
}

impl Matrix<'_> {
    fn row(&self, i: usize, j: usize) -> Source {
        Row(self.first + j * self.n + i, 1.0)
    }

    /// Adds the matrix. With `variables`, the problem's number of them, its cliques may overlap.
    pub fn split(&self, builder: &mut Builder<'_>, variables: Option<usize>, splits: &mut Vec<Split>) {
        let mut seen = vec![false; self.n];
        for root in 0..self.n {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let (mut members, mut next) = (vec![root], 0);
            while let Some(&j) = members.get(next).filter(|_| members.len() < self.n) {
                next += 1;
                members.extend((0..self.n).filter(|&i| self.has(i, j) && !std::mem::replace(&mut seen[i], true)));
            }
            members.sort_unstable();
            match variables.and_then(|variables| paying_cliques(self, &members, variables)) {
                Some(cliques) => {
                    add_cliques(builder, self.n, self.is_complex, &cliques, |i, j| Some(self.row(i, j)));
                    splits.push(Split { first: self.first, n: self.n, is_complex: self.is_complex, cliques });
                }
                None => add_block(builder, members.len(), self.is_complex, |i, j| [self.row(members[i], members[j])]),
            }
        }
    }
}

/// Adds the cliques of a sparse block whose rows begin at `first`. Its multiplier needs no completion.
pub(in crate::transform) fn add_sparse_block(builder: &mut Builder<'_>, first: usize, pattern: &SparsePattern) {
    add_cliques(builder, pattern.order, false, &pattern.cliques, |i, j| Some(Row(first + pattern.row(i, j)?, 1.0)));
}

/// Adds a block for each clique of a matrix of order `n`, whose entries are in the caller's rows `row(i, j)`.
fn add_cliques(
    builder: &mut Builder<'_>,
    n: usize,
    is_complex: bool,
    cliques: &[Clique],
    row: impl Fn(usize, usize) -> Option<Source>,
) {
    // For each clique: the variables that its children took out of it, as (row, column, variable).
    let mut from_children: Vec<Vec<(usize, usize, usize)>> = vec![Vec::new(); cliques.len()];
    let mut place = vec![0; n];
    for (k, clique @ Clique { own, shared, parent }) in cliques.iter().enumerate() {
        let members = clique.members();
        let size = members.len();
        members.iter().enumerate().for_each(|(local, &member)| place[member] = local);
        let mut sources = vec![Vec::new(); size * size];
        let mut add = |i: usize, j: usize, source: Source| {
            sources[place[j] * size + place[i]].push(source);
            if i != j && !is_complex {
                sources[place[i] * size + place[j]].push(source);
            }
        };
        for (index, &j) in shared.iter().enumerate() {
            for &i in &shared[if is_complex { 0 } else { index }..] {
                let variable = builder.variable(|_| 0.0);
                add(i, j, Variable(variable, 1.0));
                from_children[*parent].push((i, j, variable));
            }
        }
        from_children[k].iter().for_each(|&(i, j, variable)| add(i, j, Variable(variable, -1.0)));
        add_block(builder, size, is_complex, |i, j| {
            let data = (i.min(j) < own.len()).then(|| row(members[i], members[j])).flatten();
            sources[j * size + i].iter().copied().chain(data)
        });
    }
}

/// Adds a semidefinite block; one of order 1 or 2 is a linear row or a second-order cone.
fn add_block<I: IntoIterator<Item = Source>>(
    builder: &mut Builder<'_>,
    order: usize,
    is_complex: bool,
    entry: impl Fn(usize, usize) -> I,
) {
    if order == 2 {
        let rows = 3 + usize::from(is_complex);
        builder.part(Part::SecondOrder(rows));
        let pairs = [((0, 0), (1, 1)), ((1, 0), (0, 1))];
        for (a, b, sign) in pairs.into_iter().flat_map(|(a, b)| [(a, b, 1.0), (a, b, -1.0)]).take(rows) {
            let half = |(i, j): (usize, usize), factor: f64| {
                entry(i, j).into_iter().map(move |source| source.times(0.5 * factor))
            };
            builder.row(half(a, 1.0).chain(half(b, sign)));
        }
    } else {
        let matrix = if is_complex { Part::Hermitian } else { Part::Semidefinite };
        builder.part(if order == 1 { Part::Orthant(1) } else { matrix(order) });
        (0..order).for_each(|j| (0..order).for_each(|i| builder.row(entry(i, j))));
    }
}

impl Split {
    /// Fills the entries of `y` outside the cliques, by the completion of largest determinant.
    pub fn complete(&self, y: &mut [f64]) {
        let y = &mut y[self.first..self.first + self.n * self.n];
        if self.is_complex { self.complete_as::<c64>(y) } else { self.complete_as::<f64>(y) }
    }

    fn complete_as<T: Scalar>(&self, y: &mut [f64]) {
        let n = self.n;
        let entry = |y: &[f64], i: usize, j: usize| T::from_stored(y[j * n + i], y[i * n + j]);
        let negated = |y: &[f64], members: &[usize]| -> Vec<T> {
            members.iter().flat_map(|&j| members.iter().map(move |&i| -entry(y, i, j))).collect()
        };
        // Two cliques agree on their overlap only up to the dual residual, which a shift of the diagonal makes up for.
        let shortfall = |clique: &Clique| {
            let block = negated(y, &clique.members());
            COMPLETION_SHIFT * indefiniteness(&block, clique.own.len() + clique.shared.len())
                + COMPLETION_ROUNDING * largest(reals(&block))
        };
        let shift = self.cliques.iter().map(shortfall).fold(0.0, f64::max);
        self.cliques.iter().flat_map(|clique| &clique.own).for_each(|&i| y[i * n + i] -= shift);
        let mut done: Vec<usize> = Vec::new();
        for Clique { own, shared, .. } in self.cliques.iter().rev() {
            let mut factor = negated(y, shared);
            if !shared.is_empty() && dense::cholesky(&mut factor, shared.len()) {
                let rest: Vec<usize> = done.iter().copied().filter(|member| !shared.contains(member)).collect();
                let [left, right] = [own, &rest].map(|others| {
                    let mut part = Mat::from_fn(shared.len(), others.len(), |i, j| entry(y, shared[i], others[j]));
                    dense::solve_lower(square(&factor, shared.len()), part.as_mut());
                    part
                });
                let mut filled = Mat::<T>::zeros(rest.len(), own.len());
                dense::multiply(filled.as_mut(), Accum::Replace, -1.0, right.adjoint(), left.as_ref());
                for (column, &j) in own.iter().enumerate() {
                    for (&i, value) in rest.iter().zip(filled.col_as_slice(column)) {
                        (y[j * n + i], y[i * n + j]) = (value.stored(), value.conjugated().stored());
                    }
                }
            }
            done.extend(own);
        }
    }
}
