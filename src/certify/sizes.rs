//! The size beside which the residual of a row or of a column is measured: its own terms, and a floor.
//!
//! There are two standards. That of the residuals is what "solved" promises. The target is stricter where terms vanish or
//! cancel, and a run goes on towards it for as long as that is cheap.

use super::floors::Sizes;
use super::tuning::{
    CANCELLED, CANCELLING_BY_LEAST, CANCELLING_BY_MOST, FLOOR, LARGE_FLOOR, NEIGHBOUR_FLOOR, ROUNDING_FLOOR,
    SEMIDEFINITE_TERMS, TARGET_FLOOR, TARGET_FLOOR_WITH_CONES, TARGET_TERMS,
};
use super::{Checker, Sums};
use crate::linalg::vector::largest;
use crate::model::Set;
use crate::sets::Kind;

impl Sizes {
    /// The floor of the entry `k`. Its `normwise` size is its largest coefficient times the largest entry of the point in its
    /// component.
    fn floor(&self, k: usize, normwise: f64) -> f64 {
        (FLOOR * self.least[k]).max(ROUNDING_FLOOR * normwise).min(1.0).max(LARGE_FLOOR * self.least[k].min(normwise))
    }

    /// The part of the `terms` of the entry `k` that counts, if no more than `limit` may.
    fn counted(&self, k: usize, terms: f64, limit: f64) -> f64 {
        let by_constants = (CANCELLING_BY_LEAST * self.least[k]).max(CANCELLING_BY_MOST * self.most[k]);
        terms.min(by_constants.min(limit).max(CANCELLED * terms))
    }

    fn target_floor(&self, k: usize, multiple: f64) -> f64 {
        (multiple * self.least[k]).max(ROUNDING_FLOOR * self.most[k].min(1.0)).min(1.0)
    }
}

impl Checker<'_> {
    /// The part of each row's `terms` that counts, up to `limit`, and its `floor`. A row under a norm needs no floor.
    fn by_row(&self, terms: &[f64], limit: f64, floor: impl Fn(usize) -> f64) -> Vec<f64> {
        let (rows, mut sizes) = (&self.floors().rows, Vec::with_capacity(terms.len()));
        for (set, span) in self.problem.spans() {
            let norm_rows = set.properties().norm_rows;
            let size =
                |(k, row)| rows.counted(row, terms[row], limit) + if norm_rows.contains(&k) { 0.0 } else { floor(row) };
            sizes.extend(span.enumerate().map(size));
        }
        sizes
    }

    /// The largest term of each row if each variable were as large as fills the largest of its rows. A variable that is
    /// found from such a row has that row's rounding.
    fn sizes_by_neighbours(&self, terms: &[f64]) -> Vec<f64> {
        let (a, b, mut sizes) = (&self.problem.a, &self.problem.b, vec![0.0_f64; terms.len()]);
        for col in 0..a.cols() {
            let size = a.column(col).map(|(row, value)| (terms[row] - b[row].abs()) / value.abs()).fold(0.0, f64::max);
            a.column(col).for_each(|(row, value)| sizes[row] = sizes[row].max(size * value.abs()));
        }
        sizes
    }

    /// The size of each row at `x`, where it has these `terms`.
    pub(super) fn row_sizes(&self, x: &[f64], terms: &[f64]) -> Vec<f64> {
        let (floors, components) = (self.floors(), self.components());
        let lengths = components.largest(&components.of_column, x.iter().copied());
        let empty = floors.empty_row();
        let normwise = |row: usize| normwise(floors.row_norms[row], lengths[components.of_row[row] as usize], empty);
        let is_large = NEIGHBOUR_FLOOR * largest(&floors.row_norms) * largest(x) > 1.0;
        let neighbours = if is_large { self.sizes_by_neighbours(terms) } else { Vec::new() };
        self.by_row(terms, f64::INFINITY, |row| {
            let by_neighbours = neighbours.get(row).filter(|_| self.problem.b[row] == 0.0);
            floors
                .rows
                .floor(row, normwise(row))
                .max(by_neighbours.map_or(0.0, |size| NEIGHBOUR_FLOOR * size.min(normwise(row))))
        })
    }

    /// The size of each entry of the dual residual at `y`, where it has these `terms`.
    pub(super) fn column_sizes(&self, y: &[f64], terms: &[f64]) -> Vec<f64> {
        let (floors, components) = (self.floors(), self.components());
        let lengths = components.largest(&components.of_row, y.iter().copied());
        let normwise =
            |col: usize| normwise(floors.column_norms[col], lengths[components.of_column[col] as usize], 0.0);
        let mut sizes: Vec<f64> =
            terms.iter().enumerate().map(|(col, terms)| terms + floors.columns.floor(col, normwise(col))).collect();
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
        self.by_row(&rows.terms, TARGET_TERMS, |row| {
            if floors.row_norms[row] > 0.0 { floors.rows.target_floor(row, floor) } else { 1.0 }
        })
    }

    pub(super) fn target_column_sizes(&self, columns: &Sums) -> Vec<f64> {
        let (floors, floor) = (self.floors(), self.target_floor());
        columns
            .terms
            .iter()
            .enumerate()
            .map(|(col, &terms)| {
                floors.columns.counted(col, terms, TARGET_TERMS) + floors.columns.target_floor(col, floor)
            })
            .collect()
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
