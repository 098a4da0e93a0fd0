//! The face that a pencil exposes.
//!
//! Cholesky's method on the exposing matrix `W` picks as many pivots as its rank. The basis `V` of its kernel is the identity
//! on the other rows. With `E` for the pivots' unit vectors and `T = [V E]`, the matrix `T'ST` has `V'SV` as its leading
//! block, and `T'WT` has a trailing block alone.

use faer::c64;

use super::exposing::exposing_combination;
use super::pencil::Pencil;
use super::tuning::{REDUNDANT, ZERO_PIVOT};
use crate::linalg::scalar::Scalar;
use crate::linalg::vector::{largest, norm, rescale};
use crate::linalg::{Congruence, PivotedCholesky, Sparse, dense};
use crate::machine::Threads;
use crate::model::has_memory;

pub(super) struct Face {
    pub pencil: Pencil,
    /// The rows that are no pivots.
    pub kept: Vec<usize>,
    /// By `V`, by `T`, and by the inverse of `T'`.
    pub compress: Congruence,
    pub rotate: Congruence,
    pub rotate_paired: Congruence,
    /// The coefficients of `W`, whose largest entry is 1.
    pub exposing: Vec<f64>,
    /// Its diagonal on the kept rows, and the Cholesky factor of its real form on the pivots.
    pub diagonal: Vec<f64>,
    pub factor: Vec<f64>,
    /// The matrices that others make up on the face, with their costs.
    pub is_redundant: Vec<bool>,
    /// Combinations that vanish on the face and cost nothing, but change the off-diagonal block; and their `T'MT`.
    pub neutral: Sparse,
    pub neutral_matrices: Sparse,
}

impl Face {
    /// A face that is neither the whole cone nor its apex, if the search finds one within its budget.
    pub fn find(pencil: Pencil, budget: f64, threads: &Threads) -> Option<Self> {
        let (mut exposing, n, m) = (exposing_combination(&pencil, budget, threads)?, pencil.order, pencil.costs.len());
        has_memory(16.0 * (m * m + 12 * n * n) as f64).then_some(())?;
        rescale(1.0 / largest(&pencil.combination(&exposing)), &mut exposing);
        let w = pencil.combination(&exposing);
        let entry = |i: usize, j: usize| c64::from_stored(w[j * n + i], w[i * n + j]);
        let cholesky = PivotedCholesky::new(n, entry, ZERO_PIVOT);
        let (kept, pivots) = (&cholesky.others, &cholesky.pivots);
        (!kept.is_empty() && !pivots.is_empty() && cholesky.is_exact(entry, ZERO_PIVOT)).then_some(())?;
        let units = |rows: &[usize]| rows.iter().map(|&row| vec![(row, c64::ONE)]).collect::<Vec<_>>();
        let (basis, mut range): (Vec<_>, _) =
            (kept.iter().map(|&row| cholesky.kernel_vector(row)).collect(), units(pivots));
        let mut place = vec![0; n];
        pivots.iter().enumerate().for_each(|(k, &pivot)| place[pivot] = k);
        for (column, &row) in basis.iter().zip(kept) {
            column[1..].iter().for_each(|&(pivot, value)| range[place[pivot]].push((row, -value.conj())));
        }
        let congruence = |columns: &[Vec<_>]| Congruence::new(n, columns, pencil.is_complex);
        let order = pencil.width() * pivots.len();
        let mut factor = vec![0.0; order * order];
        for (j, i) in (0..pivots.len()).flat_map(|j| (0..pivots.len()).map(move |i| (j, i))) {
            pencil.real_entries(i, j, w[pivots[j] * n + pivots[i]], |i, j, value| factor[j * order + i] += value);
        }
        dense::cholesky(&mut factor, order).then_some(())?;
        Some(Self {
            compress: congruence(&basis),
            rotate: congruence(&[basis, units(pivots)].concat()),
            rotate_paired: congruence(&[units(kept), range].concat()),
            diagonal: kept.iter().map(|&row| w[row * (n + 1)]).collect(),
            kept: cholesky.others,
            exposing,
            factor,
            is_redundant: vec![false; m],
            neutral: Sparse::zeros(m, 0),
            neutral_matrices: Sparse::zeros(n * n, 0),
            pencil,
        })
    }

    /// Finds the redundant matrices, and returns the pencil on the face, in which those are 0.
    pub fn reduce_pencil(&mut self) -> Pencil {
        let Pencil { order, is_complex, ref matrices, ref costs } = self.pencil;
        let (images, m, kept) = (self.compress.of_columns(matrices), costs.len(), self.kept.len());
        // A matrix is measured by what it was, since its image may be mere rounding. The costs are one more row.
        let length = |matrices: &Sparse, col: usize| norm(&matrices.values[matrices.span(col)]);
        let units: Vec<f64> = (0..m)
            .map(|col| length(matrices, col).max(length(&images, col)))
            .map(|l| if l > 0.0 { 1.0 / l } else { 1.0 })
            .collect();
        let most = costs.iter().zip(&units).fold(f64::MIN_POSITIVE, |most, (cost, unit)| most.max((cost * unit).abs()));
        let of_costs = Sparse::from_entries(1, m, || costs.iter().enumerate().map(|(col, cost)| (0, col, cost / most)));
        let mut scaled = Sparse::stacked(&[&images, &of_costs]);
        scaled.scale(&vec![1.0; scaled.rows], &units);
        self.neutral = Sparse::with_capacity(m, 0, 0);
        for mut combination in dependencies(&scaled) {
            self.is_redundant[combination[0].0] = true;
            combination.iter_mut().for_each(|(col, value)| *value *= units[*col]);
            combination.into_iter().for_each(|(col, value)| self.neutral.push(col, value));
            self.neutral.end_column();
        }
        let rotated = self.rotate.of_columns(&matrices.times(&self.neutral));
        let is_across = |k: usize| (k % order < kept) != (k / order < kept);
        let crosses = |col: usize| {
            let size = self.neutral.column(col).map(|(k, value)| (value / units[k]).abs()).fold(0.0, f64::max);
            rotated.column(col).any(|(k, value)| is_across(k) && value.abs() > REDUNDANT * size)
        };
        let useful: Vec<usize> = (0..rotated.cols()).filter(|&col| crosses(col)).collect();
        let count = if has_memory(8.0 * (useful.len() * order * order) as f64) { useful.len() } else { 0 };
        let choice = Sparse::from_entries(rotated.cols(), count, || (0..count).map(|k| (useful[k], k, 1.0)));
        (self.neutral, self.neutral_matrices) = (self.neutral.times(&choice), rotated.times(&choice));
        Pencil {
            order: kept,
            is_complex,
            matrices: images.filtered(|_, col| !self.is_redundant[col]),
            costs: costs.iter().zip(&self.is_redundant).map(|(&cost, &is)| if is { 0.0 } else { cost }).collect(),
        }
    }
}

/// For columns of at most about unit length: combinations that vanish. Each begins with a column that is in no other.
fn dependencies(columns: &Sparse) -> Vec<Vec<(usize, f64)>> {
    let (m, mut sum) = (columns.cols(), vec![0.0; columns.rows]);
    let mut gram = vec![0.0; m * m];
    for col in 0..m {
        columns.add_column(col, 1.0, &mut sum);
        // Of each pair, the sparser column is the one that is read.
        for other in (0..m).filter(|&other| columns.span(other).len() <= columns.span(col).len()) {
            let product = columns.column_dot(other, &sum);
            (gram[col * m + other], gram[other * m + col]) = (product, product);
        }
        columns.column(col).for_each(|(row, _)| sum[row] = 0.0);
    }
    let cholesky = PivotedCholesky::new(m, |i, j| gram[j * m + i], ZERO_PIVOT);
    let vanishes = |combination: &Vec<(usize, f64)>| {
        combination.iter().for_each(|&(col, value)| columns.add_column(col, value, &mut sum));
        let rows = combination.iter().flat_map(|&(col, _)| columns.column(col));
        rows.map(|(row, _)| std::mem::take(&mut sum[row]).abs()).fold(0.0, f64::max) <= REDUNDANT
    };
    cholesky.others.iter().map(|&other| cholesky.kernel_vector(other)).filter(vanishes).collect()
}
