//! Reductions that follow from the rows: empty, parallel, redundant and forcing ones.

use super::round::{Bound, ColumnState, PostsolveRecord, Round, RowKind, direction_hash, is_multiple, sort_repeated};
use super::tuning::EQUALITY_TOLERANCE;

impl Round<'_> {
    fn first_value(&self, row: usize) -> f64 {
        self.rows.values[self.rows.span(row).start]
    }

    /// Keeps the tightest of the rows along one direction, and finds the bounds. Rows that conflict are left for the
    /// method, which makes their certificate.
    pub fn merge_parallel_rows(&mut self) {
        let mut hashed = Vec::with_capacity(self.rows.cols());
        for row in 0..self.rows.cols() {
            let b = self.data.b[row];
            match self.length(row) {
                0 if b.abs() <= EQUALITY_TOLERANCE || (b > 0.0 && self.row_kinds[row] == RowKind::Inequality) => {
                    self.drop_row(row)
                }
                0 => {}
                1 => {
                    let col = self.rows.index[self.rows.span(row).start] as usize;
                    self.bounds[col] = self.tighten(self.bounds[col], row);
                }
                length => {
                    // Long rows may begin alike.
                    let last = u64::from(self.rows.index[self.rows.span(row).end - 1]);
                    let hash = direction_hash(self.rows.column(row), self.first_value(row));
                    hashed.push((hash ^ (last << 32 | length as u64), row));
                }
            }
        }
        (0..self.bounds.len()).for_each(|col| self.merge_opposite_rows(self.bounds[col]));
        sort_repeated(&mut hashed);
        for run in hashed.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
            let (model, mut limits) = (run[0].1, Bound::NONE);
            for &(_, row) in run {
                if is_multiple(
                    self.rows.column(model),
                    self.rows.column(row),
                    self.first_value(row) / self.first_value(model),
                ) {
                    limits = self.tighten(limits, row);
                }
            }
            self.merge_opposite_rows(limits);
        }
    }

    /// Adds a row to the bounds of its direction, and drops what has become redundant.
    fn tighten(&mut self, limits: [Bound; 2], row: usize) -> [Bound; 2] {
        let new = Bound { value: -self.data.b[row] / self.first_value(row), row };
        let slack = EQUALITY_TOLERANCE * new.value.abs();
        let fits = [new.value >= limits[0].value - slack, new.value <= limits[1].value + slack];
        let is_fixed = limits[0].row == limits[1].row && limits[0].row != usize::MAX;
        let side = usize::from(self.first_value(row) < 0.0);
        match self.row_kinds[row] {
            RowKind::Equality if fits != [true; 2] => limits,
            RowKind::Equality if !is_fixed => {
                limits.iter().filter(|limit| limit.row != usize::MAX).for_each(|limit| self.drop_row(limit.row));
                [new; 2]
            }
            RowKind::Inequality if !fits[1 - side] => limits,
            RowKind::Inequality if fits[side] && !is_fixed => {
                if limits[side].row != usize::MAX {
                    self.drop_row(limits[side].row);
                }
                if side == 0 { [new, limits[1]] } else { [limits[0], new] }
            }
            _ => {
                self.drop_row(row);
                limits
            }
        }
    }

    /// Turns two inequalities that leave no room into an equality.
    fn merge_opposite_rows(&mut self, [lower, upper]: [Bound; 2]) {
        if lower.row != upper.row
            && upper.value - lower.value <= EQUALITY_TOLERANCE * lower.value.abs().min(upper.value.abs())
        {
            self.row_kinds[lower.row] = RowKind::Equality;
            self.drop_row(upper.row);
            let ratio = -self.first_value(lower.row) / self.first_value(upper.row);
            self.records.push(PostsolveRecord::OppositeRows { row: lower.row, other: upper.row, ratio });
        }
    }

    /// Substitutes out each variable that an equality holds alone.
    pub fn fix_variables(&mut self) {
        for col in 0..self.bounds.len() {
            let row = self.bounds[col][0].row;
            if self.row_kinds.get(row) == Some(&RowKind::Equality) {
                self.pivot(row, col);
            }
        }
    }

    /// Drops the inequalities that the bounds imply, and fixes the variables of rows that the bounds barely allow.
    pub fn remove_redundant_and_forcing_rows(&mut self) {
        for row in 0..self.rows.cols() {
            if self.length(row) < 2 || !matches!(self.row_kinds[row], RowKind::Equality | RowKind::Inequality) {
                continue;
            }
            let ([least, most], size) = self.activity(row, usize::MAX);
            let is_zero = |value: f64| value.is_finite() && value.abs() <= EQUALITY_TOLERANCE * size;
            if self.row_kinds[row] == RowKind::Inequality && least >= 0.0 {
                self.drop_row(row);
            } else if is_zero(most) {
                self.force(row, 1.0);
            } else if is_zero(least) && self.row_kinds[row] == RowKind::Equality {
                self.force(row, -1.0);
            }
        }
    }

    /// Fixes each variable of `row` at the bound that makes `sign` times the row largest.
    fn force(&mut self, row: usize, sign: f64) {
        if self.rows.column(row).any(|(col, _)| self.column_states[col] != ColumnState::Available) {
            return;
        }
        let mut bounds = Vec::with_capacity(self.length(row));
        for (col, value) in self.rows.column(row).collect::<Vec<_>>() {
            let bound = self.bounds[col][usize::from(sign * value > 0.0)].row;
            bounds.push((bound, value / self.first_value(bound)));
            self.pivot(bound, col);
        }
        self.drop_row(row);
        self.records.push(PostsolveRecord::ForcingRow { row, bounds });
    }
}
