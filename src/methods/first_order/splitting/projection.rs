//! Euclidean projections on the sets. A real symmetric matrix is packed: only its lower triangle is stored, by columns and
//! times the root of 2 off the diagonal.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par, c64};

use super::smooth_sets::{project_on_epigraph, project_on_log_cone, project_on_power_cone, project_on_quadratic};
use crate::linalg::scalar::Scalar;
use crate::linalg::vector::{norm, rescale};
use crate::linalg::{Eigenpairs, Sparse, dense, eigenpairs_of_rarer_sign};
use crate::methods::first_order::tuning::{
    EIGEN_ENTRY_COST, EIGEN_PRODUCTS, LEAST_PARTIAL_ORDER, PARTIAL_SHARE, ROOT_COST,
};
use crate::sets::{Curve, Part, StandardForm};

/// The order of the real symmetric matrix that ends the part's rows, or 0.
fn packed_order(part: &Part) -> usize {
    if let Part::Semidefinite(n) | Part::RootDet { order: n, is_complex: false } = *part { n } else { 0 }
}

pub(super) fn packed_rows(part: &Part) -> usize {
    part.rows() - packed_order(part) * packed_order(part).saturating_sub(1) / 2
}

/// The isometry from the packed rows to those of the standard form.
pub(super) fn unpacking(data: &StandardForm) -> Sparse {
    let mut matrix = Sparse::with_capacity(data.b.len(), data.b.len(), data.b.len());
    for (part, rows) in data.spans() {
        let n = packed_order(part);
        let first = rows.end - n * n;
        let lower = (0..n).flat_map(|j| (j..n).map(move |i| (first + j * n + i, first + i * n + j)));
        for (row, mirror) in (rows.start..first).map(|row| (row, row)).chain(lower) {
            matrix.push(row, if row == mirror { 1.0 } else { FRAC_1_SQRT_2 });
            matrix.push(mirror, if row == mirror { 0.0 } else { FRAC_1_SQRT_2 });
            matrix.end_column();
        }
    }
    matrix
}

/// About how many nanoseconds a projection takes; `None` if the part has none.
pub(super) fn cost(part: &Part) -> Option<f64> {
    let rows = part.rows() as f64;
    match part {
        Part::Zero(_) | Part::Orthant(_) | Part::Interval(_) | Part::SecondOrder(_) | Part::Quadratic(_) => Some(rows),
        Part::Epigraph(_) | Part::Sum(_) | Part::Power(_) => Some(ROOT_COST * rows),
        Part::Exponential => Some(5.0 * ROOT_COST * rows),
        Part::Semidefinite(_) | Part::Hermitian(_) | Part::RootDet { .. } => {
            let is_partial = part.semidefinite_order().is_some_and(|n| n >= LEAST_PARTIAL_ORDER);
            let whole = EIGEN_PRODUCTS * part.matrix_cost()? + EIGEN_ENTRY_COST * rows;
            Some(if is_partial { PARTIAL_SHARE * whole } else { whole })
        }
        Part::MatrixNorm(..) | Part::PrimalOnly(_) => None,
    }
}

fn nonnegative(z: &mut [f64]) {
    z.iter_mut().for_each(|z| *z = z.max(0.0));
}

/// Projects the packed rows of a part that has a [`cost`].
pub(super) fn project(part: &Part, z: &mut [f64]) {
    match (part, z) {
        (Part::Orthant(_), z) => nonnegative(z),
        (Part::Interval(width), [z]) => *z = z.clamp(0.0, *width),
        (Part::SecondOrder(_), [t, v @ ..]) => {
            let length = norm(v);
            if length > *t {
                *t = 0.5 * (*t + length).max(0.0);
                rescale(if *t > 0.0 { *t / length } else { 0.0 }, v);
            }
        }
        (Part::Semidefinite(n), z) => project_on_semidefinite::<f64>(z, *n),
        (Part::Hermitian(n), z) => project_on_semidefinite::<c64>(z, *n),
        (&Part::RootDet { order, is_complex }, [t, z @ ..]) => {
            let mut below_mean = |values: &mut [f64]| project_on_power_cone(t, values, |_| 1.0 / order as f64);
            let project = if is_complex { project_eigenvalues::<c64> } else { project_eigenvalues::<f64> };
            project(z, order, &mut below_mean);
        }
        (Part::Epigraph(curve), [z @ .., t]) => project_on_epigraph(t, z, |_| (1.0, *curve)),
        (Part::Sum(sum), [t, z @ ..]) => project_on_epigraph(t, z, |i| match sum.curve {
            Curve::Power(_) => (sum.weights[i], Curve::Power(sum.exponents[i])),
            curve => (sum.weights[i], curve),
        }),
        (Part::Exponential, [z @ .., u, t]) => project_on_log_cone(t, u, z),
        (Part::Power(alpha), [z @ .., v]) => {
            let mut height = v.abs();
            project_on_power_cone(&mut height, z, |i| if i == 0 { *alpha } else { 1.0 - alpha });
            *v = height.copysign(*v);
        }
        (Part::Quadratic(_), [w, v @ ..]) => project_on_quadratic(w, v),
        (_, z) => z.fill(0.0),
    }
}

/// The smoothed projection of Chen, Harker, Kanzow and Smale: the `s` that minimises `mu Phi(s) + |s - z|^2 / 2`. `None`
/// unless the part is a symmetric cone with an interior.
pub(super) fn project_smoothly(part: &Part, z: &mut [f64], mu: f64) -> Option<()> {
    // The positive root of s (s - z) = mu, without cancellation.
    let root = |z: f64, mu: f64| {
        let larger = 0.5 * (z.abs() + z.hypot(2.0 * mu.sqrt()));
        if z > 0.0 { larger } else { mu / larger }
    };
    let mut roots = |z: &mut [f64]| z.iter_mut().for_each(|z| *z = root(*z, mu));
    match (part, z) {
        (Part::Orthant(_), z) => roots(z),
        (Part::SecondOrder(_), [t, v @ ..]) => {
            let length = norm(v);
            let [high, low] = [*t + length, *t - length].map(|eigenvalue| root(eigenvalue, 2.0 * mu));
            *t = 0.5 * (high + low);
            rescale(if length > 0.0 { 0.5 * (high - low) / length } else { 0.0 }, v);
        }
        (Part::Semidefinite(n), z) => project_eigenvalues::<f64>(z, *n, &mut roots),
        (Part::Hermitian(n), z) => project_eigenvalues::<c64>(z, *n, &mut roots),
        _ => return None,
    }
    Some(())
}

/// Either the positive eigenpairs are summed, or the negative ones are taken out of the matrix, whichever are fewer.
fn project_on_semidefinite<T: Scalar>(z: &mut [f64], n: usize) {
    let matrix = unpack::<T>(z, n);
    match (n >= LEAST_PARTIAL_ORDER).then(|| eigenpairs_of_rarer_sign(matrix.as_ref())).flatten() {
        Some((positive, true)) => pack(matrix, Accum::Replace, &positive, z),
        Some((mut negative, false)) => {
            rescale(-1.0, &mut negative.values);
            pack(matrix, Accum::Add, &negative, z);
        }
        None => project_eigenvalues::<T>(z, n, &mut nonnegative),
    }
}

/// Projects a matrix on a set that depends only on its eigenvalues, given the projection of those.
fn project_eigenvalues<T: Scalar>(z: &mut [f64], n: usize, project: &mut dyn FnMut(&mut [f64])) {
    let (matrix, mut vectors) = (unpack::<T>(z, n), Mat::<T>::zeros(n, n));
    let mut values = dense::eigen(matrix.as_ref(), Some(vectors.as_mut()));
    project(&mut values);
    pack(matrix, Accum::Replace, &Eigenpairs { values, vectors }, z);
}

/// The lower triangle of the matrix in the packed rows `z`.
fn unpack<T: Scalar>(z: &[f64], n: usize) -> Mat<T> {
    let (mut matrix, mut packed) = (Mat::<T>::zeros(n, n), z.iter());
    for j in 0..n {
        let column = &mut matrix.col_as_slice_mut(j)[j..];
        if T::IS_COMPLEX {
            (j..).zip(column).for_each(|(i, entry)| *entry = T::from_stored(z[j * n + i], z[i * n + j]));
        } else {
            let factors = std::iter::once(1.0).chain(std::iter::repeat(FRAC_1_SQRT_2));
            column
                .iter_mut()
                .zip(&mut packed)
                .zip(factors)
                .for_each(|((entry, z), factor)| *entry = T::from(factor * z));
        }
    }
    matrix
}

/// Packs into `z` the matrix that has these eigenpairs, or with `Accum::Add` its sum with `matrix`.
fn pack<T: Scalar>(mut matrix: Mat<T>, accum: Accum, Eigenpairs { values, vectors }: &Eigenpairs<T>, z: &mut [f64]) {
    let (n, triangle, whole) = (matrix.nrows(), BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let left = Mat::from_fn(n, values.len(), |i, k| vectors[(i, k)] * values[k]);
    let right = Mat::from_fn(n, values.len(), |i, k| vectors[(i, k)].conjugated());
    let (left, right) = (left.as_ref(), right.transpose());
    triangular::matmul(matrix.as_mut(), triangle, accum, left, whole, right, whole, T::from(1.0), Par::Seq);
    let mut first = 0;
    for j in 0..n {
        let column = &matrix.col_as_slice(j)[j..];
        if T::IS_COMPLEX {
            for (i, entry) in (j..).zip(column) {
                (z[j * n + i], z[i * n + j]) = (entry.stored(), entry.conjugated().stored());
            }
        } else {
            z[first..].iter_mut().zip(column).for_each(|(z, entry)| *z = SQRT_2 * entry.re());
            z[first] = column[0].re();
            first += column.len();
        }
    }
}
