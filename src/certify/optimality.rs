//! The measures of a pair as a solution.

use std::cell::OnceCell;

use super::tuning::{
    DUAL_TERMS, FAR_TERMS, LEAST_CONSTANT, NEAR_CERTIFICATE, NOISE_CONSTANT, NONZERO_OBJECTIVE, RESIDUAL_IN_GAP,
    TARGET_GAP, VANISHING_OBJECTIVE, WIDE_MARGIN,
};
use super::{Checker, Sum, Sums, sign_of_b};
use crate::linalg::vector::{absolute_dot, dot, greater, largest};
use crate::model::Set;
use crate::sets::{Kind, relative};

/// What a pair `(x, y)` amounts to as a solution.
#[derive(Clone)]
pub(crate) struct Optimality {
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
    pub objective: f64,
    pub dual_objective: f64,
    /// The sum of the magnitudes of the objective's terms.
    pub objective_terms: f64,
    /// The worse of the two residuals by the standard of the target, but at least `tol`.
    pub target_residual: f64,
    /// The size beside which the target measures the gap, and the same for an objective that cannot be told from 0.
    target_objective: f64,
    target_zero: f64,
    /// The sum of the magnitudes of the terms of `x'(A'y + c + Px)`, over that of the objective's.
    pub cancellation: f64,
    /// Whether `x` is so large that its terms could hide a conflict of the constants.
    pub hides_constants: bool,
    pub(super) margin: Sum,
}

impl Optimality {
    pub fn worst(&self) -> f64 {
        largest(&[self.primal, self.dual, self.gap])
    }

    /// Whether the objective is so many times `gap` that it is not 0.
    pub fn is_resolved(&self, gap: f64) -> bool {
        self.objective.abs() > NONZERO_OBJECTIVE * gap
    }

    /// The largest error, for an absolute `gap`, by the standard of the target. That is stricter than a claim's.
    pub fn target_error(&self, gap: f64) -> f64 {
        largest(&[self.worst(), self.target_residual, self.target_gap(gap)])
    }

    /// An absolute `gap` by the standard of the target.
    pub fn target_gap(&self, gap: f64) -> f64 {
        relative(gap, self.target_objective + if self.is_resolved(gap) { 0.0 } else { self.target_zero })
    }
}

/// What the rows say of `x`. The fields are as in [`Optimality`].
struct PrimalSide {
    residual: f64,
    target_residual: f64,
    hides_constants: bool,
}

/// What the columns say of a pair.
struct DualSide {
    residual: f64,
    target_residual: f64,
    margin: Sum,
    /// `x'Px`.
    quadratic: Sum,
    /// `x'(A'y + c + Px)`.
    weighted: Sum,
}

impl Checker<'_> {
    /// `Ax + b`.
    pub(super) fn slacks_at(&self, x: &[f64]) -> Sums {
        let mut rows = self.rows_at(x);
        for (set, span) in self.problem.spans() {
            for row in span {
                rows.values[row] += sign_of_b(set) * self.problem.b[row];
                rows.terms[row] += self.problem.b[row].abs();
            }
        }
        rows
    }

    /// Whether one of the rows that `matter` has terms so far beyond its constants, by more than `factor`, that their
    /// rounding or that of the data could be what meets it. An inequality that holds by a wide margin is safe from that.
    pub(super) fn is_far(&self, rows: &Sums, factor: f64, matters: impl Fn(usize) -> bool) -> bool {
        let floors = self.floors();
        let least = LEAST_CONSTANT * largest(&floors.constants).min(1.0);
        self.problem.spans().any(|(set, span)| {
            span.filter(|&row| rows.terms[row] > factor * greater(floors.rows.most[row], least) && matters(row))
                .any(|row| !set.is_linear() || rows.values[row].abs() < WIDE_MARGIN * rows.terms[row])
        })
    }

    /// Whether `x` is too far for a row whose entry of `b` is more than rounding beside the others of its component.
    fn hides_constants(&self, rows: &Sums) -> bool {
        let (components, most) = (self.components(), OnceCell::new());
        let beside = || components.largest(&components.of_row, self.floors().constants.iter().copied());
        self.is_far(rows, FAR_TERMS, |row| {
            self.problem.b[row].abs() > NOISE_CONSTANT * most.get_or_init(beside)[components.of_row[row] as usize]
        })
    }

    /// `A'y + c + Px`, for the given `Px`.
    fn dual_residuals(&self, y: &[f64], mut curvature: Sums) -> Sums {
        for (col, c) in self.problem.c.iter().enumerate() {
            let Sum { value, terms } = self.column_at(col, y, y);
            curvature.values[col] += value + c;
            curvature.terms[col] += terms + c.abs();
        }
        curvature
    }

    fn primal_side(&self, x: &[f64], tol: f64) -> PrimalSide {
        let rows = self.slacks_at(x);
        let residual = self.largest_distance(&rows.values, &self.row_sizes(x, &rows.terms), 0.0);
        let mut target_residual = residual.max(tol);
        if residual > 0.0 && residual <= tol {
            target_residual = self.largest_distance(&rows.values, &self.target_row_sizes(&rows), tol);
        }
        PrimalSide { residual, target_residual, hides_constants: self.hides_constants(&rows) }
    }

    /// Moves `y` to where the support function is finite.
    fn dual_side(&self, x: &[f64], y: &mut [f64]) -> DualSide {
        let (margin, curvature) = (self.margin(y), self.curvature_at(x));
        let quadratic = Sum { value: dot(x, &curvature.values), terms: absolute_dot(x, &curvature.terms) };
        let columns = self.dual_residuals(y, curvature);
        DualSide {
            residual: columns.errors(self.column_sizes(y, &columns.terms)).fold(0.0, f64::max),
            target_residual: columns.errors(self.target_column_sizes(&columns)).fold(0.0, f64::max),
            margin,
            quadratic,
            weighted: Sum { value: dot(x, &columns.values), terms: absolute_dot(x, &columns.terms) },
        }
    }

    /// Measures `(x, y)`, after moving `y` to where the support function is finite.
    pub fn optimality(&self, x: &[f64], y: &mut [f64], tol: f64) -> Optimality {
        let (of_rows, of_columns) = self.threads.join(|| self.primal_side(x, tol), || self.dual_side(x, y));
        let PrimalSide { residual: primal, mut hides_constants, .. } = of_rows;
        let DualSide { residual: dual, margin, quadratic, weighted, .. } = of_columns;
        let (floors, half) = (self.floors(), 0.5 * quadratic.value);
        let (linear, linear_terms) = (dot(&self.problem.c, x), absolute_dot(&self.problem.c, x));
        let objective_terms = linear_terms + quadratic.terms;
        let (objective, dual_objective) = (linear + half, margin.value - half);
        let by_residual = weighted.value.abs() - f64::EPSILON * weighted.terms;
        // The terms of c'x that cancel leave their rounding in it.
        let rounding = 0.25 * f64::EPSILON * (linear_terms - linear.abs()).max(0.0);
        let gap = largest(&[objective - dual_objective, RESIDUAL_IN_GAP * by_residual.max(0.0), rounding]);
        // Without an objective, a y that nearly proves infeasibility tells what the primal residual is made of.
        hides_constants |=
            objective_terms == 0.0 && primal > 0.0 && self.quality_of_multiplier(y, margin).error <= NEAR_CERTIFICATE;
        let size = objective.abs().min((objective + self.problem.constant).abs());
        Optimality {
            primal,
            dual,
            gap: relative(
                gap,
                objective.abs() + floors.objective.max(objective_terms).max(DUAL_TERMS * margin.terms).min(1.0),
            ),
            objective,
            dual_objective,
            objective_terms,
            target_residual: of_rows.target_residual.max(of_columns.target_residual),
            target_objective: TARGET_GAP * size + VANISHING_OBJECTIVE * objective_terms,
            target_zero: VANISHING_OBJECTIVE * floors.objective.min(1.0),
            cancellation: weighted.terms / objective_terms,
            hides_constants,
            margin,
        }
    }

    /// The constraints and the variables whose residuals are above `tol`, the worst first. A constraint is named by its
    /// first row.
    pub fn worst_residuals(&self, x: &[f64], y: &[f64], tol: f64, most: usize) -> [Vec<usize>; 2] {
        let rows = self.slacks_at(x);
        let (sizes, mut constraints) = (self.row_sizes(x, &rows.terms), Vec::new());
        for (set, span) in self.problem.spans() {
            let length = set.rows_per_constraint();
            for first in span.clone().step_by(length) {
                let own = if let Set::Intervals(bounds) = set {
                    &Set::Intervals(vec![bounds[first - span.start]])
                } else {
                    set
                };
                constraints.push((first, self.distance(own, first..first + length, &rows.values, &sizes, tol)));
            }
        }
        let columns = self.dual_residuals(y, self.curvature_at(x));
        let variables = columns.errors(self.column_sizes(y, &columns.terms)).enumerate().collect();
        [constraints, variables].map(|mut errors: Vec<(usize, f64)>| {
            errors.retain(|&(_, error)| error > tol);
            errors.sort_by(|a, b| b.1.total_cmp(&a.1));
            errors.into_iter().take(most).map(|(index, _)| index).collect()
        })
    }
}
