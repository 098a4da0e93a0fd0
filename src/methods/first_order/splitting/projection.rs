//! Euclidean projections on the sets. A real symmetric matrix is packed: only its lower triangle is stored, by columns and
//! times the root of 2 off the diagonal.

use std::f64::consts::FRAC_1_SQRT_2;

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par, c64};

use super::smooth_sets::{project_on_epigraph, project_on_log_cone, project_on_power_cone, project_on_quadratic};
use crate::linalg::scalar::Scalar;
use crate::linalg::vector::{norm, rescale};
use crate::linalg::{Sparse, dense};
use crate::methods::first_order::tuning::{EIGEN_ENTRY_COST, EIGEN_PRODUCTS, ROOT_COST};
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
            Some(EIGEN_PRODUCTS * part.matrix_cost()? + EIGEN_ENTRY_COST * rows)
        }
        Part::MatrixNorm(..) | Part::PrimalOnly(_) => None,
    }
}

/// Projects the packed rows of a part that has a [`cost`].
pub(super) fn project(part: &Part, z: &mut [f64]) {
    let mut nonnegative = |z: &mut [f64]| z.iter_mut().for_each(|z| *z = z.max(0.0));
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
        (Part::Semidefinite(n), z) => project_eigenvalues::<f64>(z, *n, &mut nonnegative),
        (Part::Hermitian(n), z) => project_eigenvalues::<c64>(z, *n, &mut nonnegative),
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

/// Projects a matrix on a set that depends only on its eigenvalues, given the projection of those.
fn project_eigenvalues<T: Scalar>(z: &mut [f64], n: usize, project: &mut dyn FnMut(&mut [f64])) {
    let lower = || (0..n).flat_map(|j| (j..n).map(move |i| (i, j)));
    let (mut matrix, mut vectors) = (Mat::<T>::zeros(n, n), Mat::<T>::zeros(n, n));
    for (k, (i, j)) in lower().enumerate() {
        matrix[(i, j)] = match T::IS_COMPLEX {
            true => T::from_stored(z[j * n + i], z[i * n + j]),
            false => T::from(if i == j { z[k] } else { FRAC_1_SQRT_2 * z[k] }),
        };
    }
    let old = dense::eigen(matrix.as_ref(), Some(vectors.as_mut()));
    let mut new = old.clone();
    project(&mut new);
    // Either the eigenvectors that stay are summed, or those that change are added to the matrix, whichever are fewer.
    let change: Vec<f64> = new.iter().zip(&old).map(|(new, old)| new - old).collect();
    let nonzero = |values: &[f64]| (0..n).filter(|&k| values[k] != 0.0).collect::<Vec<_>>();
    let (values, accum) =
        if nonzero(&change).len() < nonzero(&new).len() { (change, Accum::Add) } else { (new, Accum::Replace) };
    let kept = nonzero(&values);
    let left = Mat::from_fn(n, kept.len(), |i, k| vectors[(i, kept[k])] * values[kept[k]]);
    let right = Mat::from_fn(n, kept.len(), |i, k| vectors[(i, kept[k])].conjugated());
    let (triangle, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let (left, right) = (left.as_ref(), right.transpose());
    triangular::matmul(matrix.as_mut(), triangle, accum, left, whole, right, whole, T::from(1.0), Par::Seq);
    for (k, (i, j)) in lower().enumerate() {
        let entry = matrix[(i, j)];
        match T::IS_COMPLEX {
            true => (z[j * n + i], z[i * n + j]) = (entry.stored(), entry.conjugated().stored()),
            false => z[k] = if i == j { entry.re() } else { entry.re() / FRAC_1_SQRT_2 },
        }
    }
}
