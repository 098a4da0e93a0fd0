//! The search for a semidefinite combination of a pencil that costs nothing.
//!
//! First each matrix is tried by itself, as in Sieve-SDP (Zhu, Pataki and Tran-Dinh). Then Newton's method maximises
//! `ln det(I + W)` over the combinations `W` without cost. If the maximum exists, a few steps show that there is an interior.
//! If not, `W` grows along an exposing matrix of the largest rank, which is then refined to working precision. A matrix
//! that is only nearly semidefinite fails in that refinement, so a thin interior is never cut.

use faer::{Accum, Mat, MatRef, c64};

use super::pencil::Pencil;
use super::tuning::{
    CLEAR_RANK, DENSE_WORK, INTERIOR_GROWTH, MAX_EIGENVALUE, MAX_REFINEMENTS, MAX_SEARCH_STEPS, MAX_STEP,
    REGULARISATIONS, SEPARATION, STEP_TO_BOUNDARY, ZERO_EIGENVALUE, ZERO_PIVOT,
};
use crate::linalg::dense::{self, product, square, square_mut};
use crate::linalg::scalar::{Scalar, pack};
use crate::linalg::vector::{add, dot, largest};
use crate::linalg::{PivotedCholesky, Sparse};
use crate::machine::Threads;
use crate::model::has_memory;

/// The coefficients of an exposing matrix. The search may take about `budget` multiply-adds, and more once it sees one.
/// It gives up if the `threads` are cancelled.
pub(super) fn exposing_combination(pencil: &Pencil, budget: f64, threads: &Threads) -> Option<Vec<f64>> {
    let sign = |col: usize| (pencil.costs[col] == 0.0).then(|| definite_sign(pencil, col)).flatten();
    let single: Vec<f64> = (0..pencil.costs.len()).map(|col| sign(col).map_or(0.0, |s| s / pencil.size(col))).collect();
    if largest(&single) > 0.0 { Some(single) } else { Search::new(pencil, budget, threads)?.run() }
}

/// 1 or -1, if that multiple of a matrix is semidefinite and not 0.
fn definite_sign(pencil: &Pencil, col: usize) -> Option<f64> {
    let (n, matrices) = (pencil.order, &pencil.matrices);
    let mut diagonal = matrices.column(col).filter(|(k, _)| k % (n + 1) == 0).map(|(_, value)| value.signum());
    let sign = diagonal.clone().next()?;
    (diagonal.clone().count().pow(2) >= matrices.span(col).len() && diagonal.all(|other| other == sign))
        .then_some(())?;
    let rows = pencil.support([col].into_iter());
    let stored = |i: usize, j: usize| sign * matrices.get(rows[j] * n + rows[i], col);
    let (entry, least) = (|i, j| c64::from_stored(stored(i, j), stored(j, i)), ZERO_EIGENVALUE * pencil.size(col));
    let has_small_minors =
        |j| (0..j).all(|i| entry(i, j).norm_sqr() <= (1.0 + ZERO_PIVOT) * stored(i, i) * stored(j, j));
    ((0..rows.len()).all(has_small_minors) && PivotedCholesky::new(rows.len(), entry, least).is_exact(entry, least))
        .then_some(sign)
}

/// Solves with the lower triangle of a Gram matrix, which is singular where matrices repeat others.
pub(super) fn solve_normal_equations<const N: usize>(gram: &[f64], sides: [Vec<f64>; N]) -> Option<[Vec<f64>; N]> {
    let m = gram.len().isqrt();
    let factor = REGULARISATIONS.into_iter().find_map(|part| {
        let mut factor = gram.to_vec();
        factor.iter_mut().step_by(m + 1).for_each(|entry| *entry *= 1.0 + part);
        dense::cholesky(&mut factor, m).then_some(factor)
    })?;
    Some(sides.map(|mut side| {
        dense::forward_substitute(&factor, &mut side);
        dense::backward_substitute(&factor, &mut side);
        side
    }))
}

/// The pencil in its real form, on the rows in which it has entries.
struct Search {
    n: usize,
    matrices: Sparse,
    costs: Vec<f64>,
    sizes: Vec<f64>,
    /// The steps that the budget pays for.
    steps: f64,
    threads: Threads,
}

/// `U diag(f(values)) U'`.
fn with_spectrum(vectors: MatRef<'_, f64>, values: &[f64], f: impl Fn(f64) -> f64) -> Mat<f64> {
    let scaled = Mat::from_fn(vectors.nrows(), values.len(), |i, j| vectors[(i, j)] * f(values[j]));
    product(scaled.as_ref(), vectors.transpose())
}

/// `A'BA`.
fn congruent(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    product(a.transpose(), product::<f64>(b, a).as_ref())
}

impl Search {
    fn new(pencil: &Pencil, budget: f64, threads: &Threads) -> Option<Self> {
        let (m, order) = (pencil.costs.len(), pencil.order);
        let has_diagonal = pencil.matrices.index.iter().any(|&k| (k as usize).is_multiple_of(order + 1));
        (m > 1 && has_diagonal && (m as f64).powi(3) / 3.0 <= budget).then_some(())?;
        let rows = pencil.support(0..m);
        let (n, entries) = (pencil.width() * rows.len(), pencil.width().pow(2) * pencil.matrices.nonzeros());
        let work = (m as f64).powi(3) / 3.0
            + DENSE_WORK * (n as f64).powi(3)
            + (n as f64).powi(2) * entries.min(m * n) as f64
            + 0.5 * (m + n) as f64 * entries as f64;
        (work <= budget && has_memory(8.0 * (2 * m * m + 12 * n * n + 3 * entries) as f64)).then_some(())?;
        let (mut matrices, place) =
            (Sparse::with_capacity(n * n, m, entries), |i| rows.partition_point(|&row| row < i));
        for col in 0..m {
            for (k, value) in pencil.matrices.column(col) {
                pencil.real_entries(place(k % order), place(k / order), value, |i, j, v| matrices.push(j * n + i, v));
            }
            matrices.end_column();
        }
        let sizes: Vec<f64> = (0..m).map(|col| pencil.size(col)).collect();
        // A matrix without entries must not pay for the others.
        let costs = pencil.costs.iter().zip(&sizes).map(|(&cost, &size)| if size > 0.0 { cost } else { 0.0 }).collect();
        Some(Self { n, matrices, costs, sizes, steps: budget / work, threads: threads.clone() })
    }

    fn combination(&self, z: &[f64]) -> Mat<f64> {
        let mut sum = vec![0.0; self.n * self.n];
        self.matrices.add_product(1.0, z, &mut sum);
        square(&sum, self.n).to_owned()
    }

    /// The eigenvalues of a combination, and its eigenvectors.
    fn spectrum(&self, z: &[f64]) -> (Vec<f64>, Mat<f64>) {
        let mut vectors = Mat::zeros(self.n, self.n);
        (dense::eigen(self.combination(z).as_ref(), Some(vectors.as_mut())), vectors)
    }

    /// The step from `z` to a combination without cost whose matrix `D` minimises `trace(PDPD) / 2 - trace(GD)`.
    fn step(&self, z: &[f64], p: &Mat<f64>, g: &Mat<f64>) -> Option<Vec<f64>> {
        let (n, m) = (self.n, z.len());
        let (mut hessian, mut image) = (vec![0.0; m * m], vec![0.0; n * n]);
        let (mut left, mut right) = (Mat::zeros(n, n), Mat::zeros(n, n));
        for col in 0..m {
            (!self.threads.poll()).then_some(())?;
            // Only the columns in which the matrix has entries take part in its product.
            let (entries, mut used): (Vec<_>, _) = (self.matrices.column(col).collect(), 0);
            for run in entries.chunk_by(|a, b| a.0 / n == b.0 / n) {
                left.col_as_slice_mut(used).fill(0.0);
                run.iter().for_each(|&(k, value)| add(value, p.col_as_slice(k % n), left.col_as_slice_mut(used)));
                right.col_as_slice_mut(used).copy_from_slice(p.col_as_slice(run[0].0 / n));
                used += 1;
            }
            let (left, right) = (left.subcols(0, used), right.subcols(0, used));
            dense::multiply(square_mut(&mut image, n), Accum::Replace, 1.0, left, right.transpose());
            (col..m).for_each(|row| hessian[col * m + row] = self.matrices.column_dot(row, &image));
            hessian[col * (m + 1)] += if used == 0 { 1.0 } else { 0.0 };
        }
        pack(g.as_ref(), &mut image);
        let gradient = (0..m).map(|col| self.matrices.column_dot(col, &image)).collect();
        let [mut step, across] = solve_normal_equations(&hessian, [gradient, self.costs.clone()])?;
        if largest(&self.costs) > 0.0 {
            add(-(dot(&self.costs, z) + dot(&self.costs, &step)) / dot(&self.costs, &across), &across, &mut step);
        }
        Some(step)
    }

    fn run(mut self) -> Option<Vec<f64>> {
        let (n, mut z) = (self.n, vec![0.0; self.costs.len()]);
        for _ in 0..MAX_SEARCH_STEPS {
            let (values, vectors) = self.spectrum(&z);
            let inverse = with_spectrum(vectors.as_ref(), &values, |value| 1.0 / (1.0 + value));
            let step = self.step(&z, &inverse, &inverse)?;
            let root = Mat::from_fn(n, n, |i, j| vectors[(i, j)] / (1.0 + values[j]).sqrt());
            // The parts of themselves by which the eigenvalues of I + W grow: in the end 1 for some, and 0 for the rest.
            let growth = dense::eigen(congruent(root.as_ref(), self.combination(&step).as_ref()).as_ref(), None);
            (growth[n - 1] > INTERIOR_GROWTH).then_some(())?;
            let doubt = growth.iter().map(|part| part.abs().min((part - 1.0).abs())).fold(0.0, f64::max);
            let kernel = growth.partition_point(|&part| part < 0.5);
            if doubt >= CLEAR_RANK {
                self.steps -= 1.0;
            } else if values[kernel] > SEPARATION * (1.0 + largest(&values[..kernel])) {
                let paired = with_spectrum(vectors.subcols(0, kernel), &values[..kernel], |value| 1.0 / (1.0 + value));
                if let Some(z) = self.refined(z.clone(), paired, kernel) {
                    return Some(z);
                }
            }
            (self.steps >= 1.0 && values[n - 1] < MAX_EIGENVALUE).then_some(())?;
            let length =
                (CLEAR_RANK / doubt).clamp(1.0, MAX_STEP).min(STEP_TO_BOUNDARY / (-growth[0]).max(f64::MIN_POSITIVE));
            add(length, &step, &mut z);
        }
        None
    }

    /// Brings the least `kernel` eigenvalues of the combination to 0, by the method of multipliers. The multiplier is the
    /// `paired` matrix on the face. Without it the kernel would be known only to the square root of the rounding.
    fn refined(&self, mut z: Vec<f64>, mut paired: Mat<f64>, kernel: usize) -> Option<Vec<f64>> {
        let mut last = f64::INFINITY;
        for _ in 0..MAX_REFINEMENTS {
            let (values, vectors) = self.spectrum(&z);
            let terms = z.iter().zip(&self.sizes).fold(values[self.n - 1], |most, (z, size)| most.max(z.abs() * size));
            let error = largest(&values[..kernel]) / terms;
            if error >= 0.5 * last || error.is_nan() {
                let significant =
                    |(z, size): (&f64, &f64)| if z.abs() * size > f64::EPSILON * terms { *z } else { 0.0 };
                return (error <= ZERO_EIGENVALUE).then(|| z.iter().zip(&self.sizes).map(significant).collect());
            }
            last = error;
            let (inside, outside) = vectors.split_at_col(kernel);
            let reduced = congruent(inside, paired.as_ref());
            let scaling = congruent(inside.transpose(), reduced.as_ref());
            let change = |z: &[f64]| congruent(scaling.as_ref(), self.combination(z).as_ref());
            let whole = &scaling + with_spectrum(outside, &values[kernel..], f64::recip);
            add(1.0, &self.step(&z, &whole, &(&scaling - change(&z)))?, &mut z);
            paired = &scaling - change(&z);
        }
        None
    }
}
