//! Measures of an answer on the caller's own data. No claim is made without them.

use super::slices::Slices;
use crate::linalg::vector::{dot, largest};
use crate::model::{Problem, Residuals, Set};

/// A margin or a slope below this part of the terms that it sums may be rounding error, and proves nothing.
const SIGNIFICANT: f64 = 1e-12;
/// The weight in the gap of `x'(A'y + c + Px)`, the part of it that the dual residual causes. Counting it apart stops
/// a gap from closing by cancellation, as it can when the objective falls like a logarithm.
const RESIDUAL_IN_GAP: f64 = 1e-3;

/// The part of `b` that the rounding of `Ax` may reach in a proof of feasibility.
const HIDDEN: f64 = 1e-6;

/// What a pair `(x, y)` amounts to.
#[derive(Clone)]
pub(super) struct Measures {
    pub residuals: Residuals,
    pub objective: f64,
    /// A bound on the rounding error of `objective`.
    pub objective_error: f64,
    pub dual_objective: f64,
    /// `b'y - S(y)`.
    pub margin: f64,
    /// The distance of `Ax + b` from the sets, not made relative.
    pub violation: f64,
    /// Whether `x` is so large that the rounding of `Ax` could hide what `b` does.
    is_far: bool,
}

impl Measures {
    /// Whether `x` proves the problem feasible.
    pub fn shows_feasibility(&self, tol: f64) -> bool {
        self.violation <= tol && !self.is_far
    }
}

impl Residuals {
    /// The worst of the three measures of a solution.
    pub(super) fn worst(&self) -> f64 {
        largest(&[self.primal, self.dual, self.gap])
    }
}

/// Measures `(x, y)`, after moving `y` to where the support function is finite.
pub(super) fn measure(problem: &Problem, slices: &Slices, x: &[f64], y: &mut [f64]) -> Measures {
    let (n, m) = (problem.variables(), problem.rows());
    let (mut rows, mut row_terms) = (vec![0.0; m], vec![0.0; m]);
    problem.a.entries().for_each(|(row, col, value)| {
        rows[row] += value * x[col];
        row_terms[row] += (value * x[col]).abs();
    });
    let row_terms = largest(&std::mem::take(&mut row_terms));
    let (slope, falls) = (dot(&problem.c, x), absolute_dot(&problem.c, x));
    let is_ray = slope < -SIGNIFICANT * falls;
    let (mut violation, mut off_ray, mut margin, mut margin_terms) = (0.0_f64, 0.0_f64, 0.0, 0.0);
    for (set, span) in problem.spans() {
        let sign = if matches!(set, Set::LessEqual(_)) { -1.0 } else { 1.0 };
        let slice = slices.at(span.start);
        let (z, b, y) = (&mut rows[span.clone()], &problem.b[span.clone()], &mut y[span]);
        if is_ray && off_ray < -slope {
            off_ray = off_ray
                .max(slice.map_or_else(|| set.distance_from_receding(z), |slice| slice.distance_from_receding(z)));
        }
        z.iter_mut().zip(b).for_each(|(z, b)| *z += sign * b);
        violation = violation.max(slice.map_or_else(|| set.distance_above(z, violation), |slice| slice.distance(z)));
        let support = match slice {
            Some(slice) => slice.support(y),
            None => set.support(y),
        };
        margin += sign * dot(b, y) - support;
        margin_terms += absolute_dot(b, y) + support_terms(set, y, support);
    }
    let mut curvature = vec![0.0; n];
    problem.p.iter().for_each(|p| p.add_symmetric_product(1.0, x, &mut curvature));
    let (mut pulled, mut column_terms, mut residual, mut weighted) = (0.0, 0.0_f64, 0.0, 0.0);
    for col in 0..n {
        let terms = problem.a.column(col).map(|(row, value)| value * y[row]);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        let own = sum + problem.c[col] + curvature[col];
        (pulled, residual) = (largest(&[pulled, sum]), largest(&[residual, own]));
        (column_terms, weighted) = (column_terms.max(size), weighted + x[col] * own);
    }
    let half = 0.5 * dot(x, &curvature);
    let (objective, dual_objective) = (slope + half, margin - half);
    let gap = largest(&[objective - dual_objective, RESIDUAL_IN_GAP * weighted]);
    let ratio =
        |top: f64, bottom: f64| if top.is_finite() && bottom.is_finite() { top / bottom } else { f64::INFINITY };
    let residuals = Residuals {
        primal: ratio(violation, 1.0 + row_terms),
        dual: ratio(residual, 1.0 + largest(&problem.c).max(largest(&curvature)).max(column_terms)),
        gap: ratio(gap, 1.0 + objective.abs()),
        infeasibility: if margin > SIGNIFICANT * margin_terms { ratio(pulled, margin) } else { f64::INFINITY },
        unboundedness: if is_ray { ratio(off_ray.max(largest(&curvature)), -slope) } else { f64::INFINITY },
    };
    let bent: f64 =
        problem.p.iter().flat_map(|p| p.entries()).map(|(row, col, value)| (value * x[row] * x[col]).abs()).sum();
    let (objective_error, is_far) =
        (SIGNIFICANT * (falls + bent), f64::EPSILON * row_terms > HIDDEN * largest(&problem.b));
    Measures { residuals, objective, objective_error, dual_objective, margin, violation, is_far }
}

fn absolute_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

/// The size of the terms that a set's support sums.
fn support_terms(set: &Set, y: &[f64], support: f64) -> f64 {
    let Set::Intervals(bounds) = set else { return support.abs() };
    bounds
        .iter()
        .zip(y)
        .filter(|(_, y)| **y != 0.0)
        .map(|(bound, &y)| (y * if y > 0.0 { bound.1 } else { bound.0 }).abs())
        .sum()
}
