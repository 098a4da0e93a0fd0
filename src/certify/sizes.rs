//! The size beside which the residual of a row or of a column is measured: its own terms, and a floor.
//!
//! There are two standards. That of the residuals is what "solved" promises. The target is stricter where terms vanish or
//! cancel, and a run goes on towards it for as long as that is cheap.

use super::floors::Size;
use super::tuning::{
    CANCELLED, CANCELLING_BY_LEAST, CANCELLING_BY_MOST, FLOOR, LARGE_FLOOR, NEIGHBOUR_FLOOR, ROUNDING_FLOOR,
    SEMIDEFINITE_TERMS, TARGET_FLOOR, TARGET_FLOOR_WITH_CONES, TARGET_TERMS,
};
use super::{Checker, Sums};
use crate::linalg::vector::{greater, largest, lesser};
use crate::model::Set;
use crate::sets::Kind;

impl Size {
    /// The floor of a row or a column. Its `normwise` size is its largest coefficient times the largest entry of the point in
    /// its component.
    #[inline(always)]
    fn floor(self, normwise: f64) -> f64 {
        let usual = lesser(greater(ROUNDING_FLOOR * normwise, FLOOR * self.least), 1.0);
        greater(LARGE_FLOOR * lesser(normwise, self.least), usual)
    }

    /// The part of its `terms` that counts, if no more than `limit` may.
    #[inline(always)]
    fn counted(self, terms: f64, limit: f64) -> f64 {
        let by_constants = greater(CANCELLING_BY_LEAST * self.least, CANCELLING_BY_MOST * self.most);
        lesser(terms, greater(CANCELLED * terms, lesser(by_constants, limit)))
    }

    #[inline(always)]
    fn target_floor(self, multiple: f64) -> f64 {
        lesser(greater(multiple * self.least, ROUNDING_FLOOR * lesser(self.most, 1.0)), 1.0)
    }
}

impl Checker<'_> {
    /// Adds to each row's floor the part of its `terms` that counts, up to `limit`. A row under a norm needs no floor.
    fn add_counted(&self, mut floors: Vec<f64>, terms: &[f64], limit: f64) -> Vec<f64> {
        for (set, span) in self.problem.spans() {
            floors[span][set.properties().norm_rows].fill(0.0);
        }
        let rows = self.floors().rows.each().zip(terms);
        floors.iter_mut().zip(rows).for_each(|(floor, (size, &terms))| *floor += size.counted(terms, limit));
        floors
    }

    /// The largest term of each row if each variable were as large as fills the largest of its rows. A variable that is
    /// found from such a row has that row's rounding.
    fn sizes_by_neighbours(&self, terms: &[f64]) -> Vec<f64> {
        let (a, b, mut sizes) = (&self.problem.a, &self.problem.b, vec![0.0_f64; terms.len()]);
        for col in 0..a.cols() {
            let size = a
                .column(col)
                .map(|(row, value)| (terms[row] - b[row].abs()) / value.abs())
                .fold(0.0, |most, size| greater(size, most));
            a.column(col).for_each(|(row, value)| sizes[row] = greater(size * value.abs(), sizes[row]));
        }
        sizes
    }

    /// The size of each row at `x`, where it has these `terms`.
    pub(super) fn row_sizes(&self, x: &[f64], terms: &[f64]) -> Vec<f64> {
        let (floors, components) = (self.floors(), self.components());
        let lengths = components.largest(&components.of_column, x.iter().copied());
        let (empty, rows) = (floors.empty_row(), floors.row_norms.iter().zip(&components.of_row));
        let mut sizes: Vec<f64> =
            rows.map(|(&norm, &component)| normwise(norm, lengths[component as usize], empty)).collect();
        if NEIGHBOUR_FLOOR * largest(&floors.row_norms) * largest(x) > 1.0 {
            let rows = floors.rows.each().zip(self.sizes_by_neighbours(terms)).zip(&self.problem.b);
            for (normwise, ((size, neighbours), &b)) in sizes.iter_mut().zip(rows) {
                let by_neighbours = if b == 0.0 { NEIGHBOUR_FLOOR * neighbours.min(*normwise) } else { 0.0 };
                *normwise = greater(by_neighbours, size.floor(*normwise));
            }
        } else {
            sizes.iter_mut().zip(floors.rows.each()).for_each(|(normwise, size)| *normwise = size.floor(*normwise));
        }
        self.add_counted(sizes, terms, f64::INFINITY)
    }

    /// The size of each entry of the dual residual at `y`, where it has these `terms`.
    pub(super) fn column_sizes(&self, y: &[f64], terms: &[f64]) -> Vec<f64> {
        let (floors, components) = (self.floors(), self.components());
        let lengths = components.largest(&components.of_row, y.iter().copied());
        let normwise =
            |col: usize| normwise(floors.column_norms[col], lengths[components.of_column[col] as usize], 0.0);
        let mut sizes: Vec<f64> =
            terms.iter().enumerate().map(|(col, terms)| terms + floors.columns.at(col).floor(normwise(col))).collect();
        let is_block = |set: &Set| matches!(set, Set::Semidefinite(_) | Set::Hermitian(_) | Set::SparseSemidefinite(_));
        if self.problem.sets.iter().any(is_block) {
            let mut by_cones = y.to_vec();
            for (_, span) in self.problem.spans().filter(|(set, _)| is_block(set)) {
                by_cones[span.clone()].fill(largest(&y[span]));
            }
            for (col, size) in sizes.iter_mut().enumerate() {
                let own = self.column_at(col, y, y).terms;
                *size += (self.column_at(col, y, &by_cones).terms - own).min(SEMIDEFINITE_TERMS * *size);
            }
        }
        sizes
    }

    fn target_floor(&self) -> f64 {
        if self.problem.sets.iter().all(Set::is_linear) { TARGET_FLOOR } else { TARGET_FLOOR_WITH_CONES }
    }

    pub(super) fn target_row_sizes(&self, rows: &Sums) -> Vec<f64> {
        let (floors, floor) = (self.floors(), self.target_floor());
        // No iteration changes a row without entries.
        let own = |(size, &norm): (Size, &f64)| if norm > 0.0 { size.target_floor(floor) } else { 1.0 };
        self.add_counted(floors.rows.each().zip(&floors.row_norms).map(own).collect(), &rows.terms, TARGET_TERMS)
    }

    pub(super) fn target_column_sizes(&self, columns: &Sums) -> Vec<f64> {
        let (floors, floor) = (self.floors(), self.target_floor());
        let own = |(size, &terms): (Size, &f64)| size.counted(terms, TARGET_TERMS) + size.target_floor(floor);
        floors.columns.each().zip(&columns.terms).map(own).collect()
    }

    /// The normwise size of each row at a point as large as the constants of its component suggest.
    pub(super) fn normwise_by_constants(&self) -> Vec<f64> {
        let floors = self.floors();
        self.normwise_by(&floors.constants, &floors.row_norms, &self.components().of_row, floors.empty_row())
    }

    fn normwise_by(&self, constants: &[f64], norms: &[f64], names: &[u32], empty: f64) -> Vec<f64> {
        let needed =
            constants.iter().zip(norms).map(|(constant, &norm)| if norm > 0.0 { constant / norm } else { 0.0 });
        let lengths = self.components().largest(names, needed);
        norms.iter().zip(names).map(|(&norm, &name)| normwise(norm, lengths[name as usize], empty)).collect()
    }

    /// `|y|'` times the floors that the rows have for rounding alone.
    pub(super) fn rounding_of_margin(&self, y: &[f64]) -> f64 {
        weighted_rounding(y, self.normwise_by_constants())
    }

    /// The same for `|x|'` and the columns.
    pub(super) fn rounding_of_slope(&self, x: &[f64]) -> f64 {
        weighted_rounding(
            x,
            self.normwise_by(&self.problem.c, &self.floors().column_norms, &self.components().of_column, 0.0),
        )
    }
}

/// The size of a row or column with this `norm` at a point of this `length`. One without entries has the size `empty`.
fn normwise(norm: f64, length: f64, empty: f64) -> f64 {
    if norm > 0.0 { norm * length } else { empty }
}

fn weighted_rounding(weights: &[f64], normwise: Vec<f64>) -> f64 {
    weights.iter().zip(normwise).map(|(weight, size)| weight.abs() * (ROUNDING_FLOOR * size).min(1.0)).sum()
}
