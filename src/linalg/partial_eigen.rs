//! The eigenpairs of one sign, which are all that a projection on the semidefinite cone needs.
//!
//! faer reduces the matrix to tridiagonal form, but then offers only all eigenvectors, which takes three times as long as
//! the reduction. Here the wanted eigenvalues come from bisection on Sturm counts, and their vectors from inverse
//! iteration.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::tridiag::{tridiag_in_place, tridiag_in_place_scratch};
use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_left_in_place_scratch as reflection_scratch,
    apply_block_householder_sequence_on_the_left_in_place_with_conj as reflect,
};
use faer::linalg::qr::no_pivoting::factor::recommended_block_size;
use faer::{Conj, Mat, MatRef, Par};

use super::scalar::Scalar;
use super::vector::{add, dot, largest, norm, rescale, vectorised};

// These are relative to a bound on the norm of the matrix.

/// Bisection ends within this, and smaller eigenvalues count as 0.
const RESOLUTION: f64 = 1e-14;
/// The vectors of eigenvalues that are nearer than this are made orthogonal explicitly.
const CLUSTER_GAP: f64 = 1e-3;
/// The largest residual of an eigenpair.
const MAX_RESIDUAL: f64 = 2e-13;
/// Inverse iteration takes at least the first number of steps, and gives up before the second.
const STEPS: std::ops::Range<usize> = 2..6;
/// So many eigenvalues are bisected side by side, which hides the latency of the divisions.
const SIDE_BY_SIDE: usize = 16;

/// Eigenvalues with their vectors as columns.
pub(crate) struct Eigenpairs<T> {
    pub values: Vec<f64>,
    pub vectors: Mat<T>,
}

/// The positive eigenpairs of a self-adjoint matrix of order 2 or more, or the negative ones if those are fewer; and whether
/// they are the positive. Only the lower triangle is read. `None` if they could not be found to full accuracy.
pub(crate) fn eigenpairs_of_rarer_sign<T: Scalar>(matrix: MatRef<'_, T>) -> Option<(Eigenpairs<T>, bool)> {
    let (n, mut reduced) = (matrix.nrows(), matrix.to_owned());
    let block = recommended_block_size::<T>(n, n);
    let mut householder = Mat::<T>::zeros(block, n - 1);
    let scratch = tridiag_in_place_scratch::<T>(n, Par::Seq, Default::default());
    let mut memory = MemBuffer::new(scratch.or(reflection_scratch::<T>(n - 1, block, n)));
    let stack = MemStack::new(&mut memory);
    tridiag_in_place(reduced.as_mut(), householder.as_mut(), Par::Seq, stack, Default::default());
    let below = |i: usize| if i + 1 < n { reduced[(i + 1, i)] } else { T::default() };
    let mut tridiagonal = Tridiagonal {
        diagonal: (0..n).map(|i| reduced[(i, i)].re()).collect(),
        beside: (0..n).map(|i| below(i).re().hypot(below(i).im())).collect(),
    };
    let size = largest(&tridiagonal.diagonal) + 2.0 * largest(&tridiagonal.beside);
    (size.is_normal() && size.recip().is_normal()).then_some(())?;
    [&mut tridiagonal.diagonal, &mut tridiagonal.beside].into_iter().for_each(|part| rescale(size.recip(), part));
    let [negative, not_positive] = tridiagonal.counts_below([-RESOLUTION, RESOLUTION]).map(|count| count as usize);
    let is_positive = n - not_positive <= negative;
    let mut values = tridiagonal.eigenvalues(if is_positive { not_positive..n } else { 0..negative });
    let real = tridiagonal.eigenvectors(&mut values)?;
    rescale(size, &mut values);
    // A diagonal matrix of phases makes the tridiagonal one real.
    let mut phases = vec![T::from(1.0); n];
    for i in 1..n {
        let product = below(i - 1) * phases[i - 1];
        let length = product.re().hypot(product.im());
        phases[i] = if length.is_normal() { product / length } else { phases[i - 1] };
    }
    let mut vectors = Mat::from_fn(n, values.len(), |i, k| phases[i] * real[k * n + i]);
    if !values.is_empty() {
        let (reflectors, rest) = (reduced.submatrix(1, 0, n - 1, n - 1), vectors.subrows_mut(1, n - 1));
        reflect(reflectors, householder.as_ref(), Conj::No, rest, Par::Seq, stack);
    }
    Some((Eigenpairs { values, vectors }, is_positive))
}

/// A real symmetric matrix of norm at most 1. `beside[i]` joins `i` and `i + 1`, and the last is 0.
struct Tridiagonal {
    diagonal: Vec<f64>,
    beside: Vec<f64>,
}

/// One step of Gaussian elimination with partial pivoting: the row of `U`, whose pivot is inverted, and the multiplier.
#[derive(Clone, Copy)]
struct Elimination {
    upper: [f64; 3],
    multiplier: f64,
    is_swapped: bool,
}

impl Tridiagonal {
    /// How many eigenvalues lie below each of the `bounds`: the negative pivots of the shifted matrix.
    #[inline(always)]
    fn counts_below<const N: usize>(&self, bounds: [f64; N]) -> [f64; N] {
        let (mut pivots, mut counts, mut square) = ([1.0; N], [0.0; N], 0.0);
        for (entry, beside) in self.diagonal.iter().zip(&self.beside) {
            for k in 0..N {
                pivots[k] = (entry - bounds[k]) - square / pivots[k];
                counts[k] += if pivots[k] < 0.0 { 1.0 } else { 0.0 };
            }
            // After a pivot of 0 comes an infinite one, which does no harm, but 0 / 0 would.
            square = beside * beside + f64::MIN_POSITIVE;
        }
        counts
    }

    /// The eigenvalues with these ranks, counted from the least.
    fn eigenvalues(&self, ranks: std::ops::Range<usize>) -> Vec<f64> {
        let mut values = Vec::with_capacity(ranks.len());
        for first in ranks.clone().step_by(SIDE_BY_SIDE) {
            let (mut middles, mut radius) = ([0.0; SIDE_BY_SIDE], 1.0);
            while radius > 0.25 * RESOLUTION {
                radius *= 0.5;
                let counts = vectorised(
                    #[inline(always)]
                    || self.counts_below(middles),
                );
                for (rank, (middle, count)) in (first..).zip(middles.iter_mut().zip(counts)) {
                    *middle += if count as usize > rank { -radius } else { radius };
                }
            }
            values.extend(middles.iter().take(ranks.end - first));
        }
        values
    }

    /// The factors of the matrix less `shift` on its diagonal.
    fn factorise(&self, shift: f64, steps: &mut Vec<Elimination>) {
        let mut row = [self.diagonal[0] - shift, self.beside[0], 0.0];
        steps.clear();
        steps.extend((0..self.diagonal.len()).map(|i| {
            let next =
                self.diagonal.get(i + 1).map_or([0.0; 3], |entry| [self.beside[i], entry - shift, self.beside[i + 1]]);
            let is_swapped = next[0].abs() > row[0].abs();
            let (upper, lower) = if is_swapped { (next, row) } else { (row, next) };
            let inverse = upper[0].abs().max(f64::EPSILON).copysign(upper[0]).recip();
            let multiplier = lower[0] * inverse;
            row = [lower[1] - multiplier * upper[1], lower[2] - multiplier * upper[2], 0.0];
            Elimination { upper: [inverse, upper[1], upper[2]], multiplier, is_swapped }
        }));
    }

    /// The vectors of the ascending `values`, one after another. Each value becomes its vector's Rayleigh quotient.
    fn eigenvectors(&self, values: &mut [f64]) -> Option<Vec<f64>> {
        let n = self.diagonal.len();
        let (mut vectors, mut factors, mut residual) = (vec![0.0; n * values.len()], Vec::new(), vec![0.0; n]);
        let (mut cluster, mut random) = (0, 1u64);
        for k in 0..values.len() {
            if k > 0 && values[k] - values[k - 1] > CLUSTER_GAP {
                cluster = k;
            }
            let (earlier, vector) = vectors[cluster * n..(k + 1) * n].split_at_mut((k - cluster) * n);
            for entry in vector.iter_mut() {
                random = random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
                *entry = random as i64 as f64 / i64::MAX as f64;
            }
            // Beside a multiple eigenvalue, and not on it, the shift amplifies all its vectors alike.
            self.factorise(values[k] + RESOLUTION, &mut factors);
            (1..STEPS.end).find(|&step| {
                solve(&factors, vector);
                earlier.chunks_exact(n).for_each(|other| add(-dot(other, vector), other, vector));
                rescale(norm(vector).recip(), vector);
                step >= STEPS.start && {
                    self.multiply(vector, &mut residual);
                    values[k] = dot(vector, &residual);
                    add(-values[k], vector, &mut residual);
                    norm(&residual) <= MAX_RESIDUAL
                        && earlier.chunks_exact(n).all(|other| dot(other, vector).abs() <= MAX_RESIDUAL)
                }
            })?;
        }
        Some(vectors)
    }

    fn multiply(&self, v: &[f64], out: &mut [f64]) {
        out.iter_mut().zip(&self.diagonal).zip(v).for_each(|((out, entry), v)| *out = entry * v);
        out.iter_mut().zip(&self.beside).zip(&v[1..]).for_each(|((out, entry), v)| *out += entry * v);
        out[1..].iter_mut().zip(&self.beside).zip(v).for_each(|((out, entry), v)| *out += entry * v);
    }
}

/// Solves in place with the factors of a tridiagonal matrix.
fn solve(factors: &[Elimination], v: &mut [f64]) {
    for (i, step) in factors[..v.len() - 1].iter().enumerate() {
        let (upper, lower) = if step.is_swapped { (v[i + 1], v[i]) } else { (v[i], v[i + 1]) };
        (v[i], v[i + 1]) = (upper, lower - step.multiplier * upper);
    }
    let (mut next, mut after) = (0.0, 0.0);
    for (entry, Elimination { upper, .. }) in v.iter_mut().zip(factors).rev() {
        *entry = (*entry - upper[2] * after - upper[1] * next) * upper[0];
        (next, after) = (*entry, next);
    }
}

#[cfg(test)]
mod tests {
    use faer::c64;

    use super::*;
    use crate::linalg::dense;

    /// A matrix with this spectrum, whose eigenvectors are random or else those of the identity.
    fn finds<T: Scalar>(spectrum: &[f64], is_diagonal: bool) {
        let (n, mut random) = (spectrum.len(), fastrand::Rng::with_seed(spectrum.len() as u64));
        let mut basis = Mat::<T>::identity(n, n);
        if !is_diagonal {
            let any = Mat::from_fn(n, n, |i, j| T::from_parts(random.f64() - 0.5, f64::from(i != j) * random.f64()));
            dense::eigen(any.as_ref(), Some(basis.as_mut()));
        }
        let sum = |vectors: &Mat<T>, values: &[f64]| {
            let term = |i, j, k: usize| vectors[(i, k)] * vectors[(j, k)].conjugated() * values[k];
            Mat::from_fn(n, n, |i, j| (0..values.len()).fold(T::default(), |sum, k| sum + term(i, j, k)))
        };
        let (found, is_positive) = eigenpairs_of_rarer_sign(sum(&basis, spectrum).as_ref()).unwrap();
        assert!(2 * found.values.len() <= n);
        let side: Vec<f64> =
            spectrum.iter().map(|&value| if is_positive { value.max(0.0) } else { value.min(0.0) }).collect();
        let (found, expected) = (sum(&found.vectors, &found.values), sum(&basis, &side));
        let error =
            (0..n * n).map(|k| (found[(k % n, k / n)] - expected[(k % n, k / n)]).magnitude()).fold(0.0, f64::max);
        assert!(error <= 1e-12 * largest(spectrum), "{error:e} for {spectrum:?}");
    }

    #[test]
    fn the_part_of_one_sign_is_found_whatever_the_spectrum() {
        let spectra: [fn(usize) -> f64; 7] = [
            |i| (i as f64).sin(),
            |i| if i % 3 == 0 { 2.0 } else { -1.0 },
            |i| if i % 4 == 0 { -1e9 * (1.0 + 1e-13 * i as f64) } else { 1e8 * i as f64 },
            |i| (-0.6_f64).powi(i as i32),
            |i| if i < 2 { 1e-9 } else { 0.0 },
            |i| if i < 3 { 1.0 + 1e-7 * i as f64 } else { -1e-5 * i as f64 },
            |i| -1.0 - i as f64,
        ];
        for (spectrum, n) in spectra.into_iter().flat_map(|spectrum| [2, 3, 17, 70].map(|n| (spectrum, n))) {
            for is_diagonal in [false, true] {
                let values: Vec<f64> = (0..n).map(spectrum).collect();
                finds::<f64>(&values, is_diagonal);
                finds::<c64>(&values, is_diagonal);
            }
        }
    }

    #[test]
    fn a_matrix_that_is_zero_or_not_finite_is_left_to_the_full_decomposition() {
        for entry in [0.0, f64::NAN, f64::INFINITY] {
            assert!(eigenpairs_of_rarer_sign(Mat::from_fn(5, 5, |_, _| entry).as_ref()).is_none());
        }
    }
}
