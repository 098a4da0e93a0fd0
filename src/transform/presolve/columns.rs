//! Reductions that remove variables: dominated columns, split free variables, and substitution.

use super::round::{ColumnState, PostsolveRecord, Round, RowKind, direction_hash, is_multiple, sort_repeated};
use super::tuning::{
    EQUALITY_TOLERANCE, MAX_COST_GROWTH, MAX_IMPLYING_ROW, MAX_SHORT_ROW, MAX_SUBSTITUTED_COLUMN, PIVOT_SIZE_WEIGHT,
    PIVOT_THRESHOLD, SMALL_SET_PIVOT_THRESHOLD,
};
use crate::linalg::vector::largest;

impl Round<'_> {
    /// If a variable can move at no loss and one inequality alone stops it, that one is tight at some optimum. If none
    /// does and the move is free, the variable satisfies all its rows.
    pub fn remove_dominated_columns(&mut self) {
        for col in 0..self.column_states.len() {
            if self.column_states[col] != ColumnState::Available || self.quadratic[col] {
                continue;
            }
            // The up-locks and the down-locks: how many inequalities a move lowers, or `None` if another set stops it.
            let (cost, mut locks, mut in_sets) = (self.data.c[col], [Some(0); 2], false);
            for (row, value) in self.active_entries(col) {
                let lowering = usize::from(value > 0.0);
                match self.row_kinds[row] {
                    RowKind::Inequality => locks[lowering] = locks[lowering].map(|count| count + 1),
                    RowKind::Increasable => (locks[lowering], in_sets) = (None, true),
                    RowKind::Decreasable => (locks[1 - lowering], in_sets) = (None, true),
                    _ => locks = [None; 2],
                }
                if locks.iter().all(|count| count.is_none_or(|count| count > 1)) {
                    break;
                }
            }
            let moves = [1.0, -1.0].into_iter().zip(locks).filter(|(sign, _)| sign * cost <= 0.0);
            match moves.filter_map(|(sign, count)| Some((count?, sign))).min_by_key(|&(count, _)| count) {
                Some((0, _)) if cost == 0.0 && !in_sets => self.remove_slack(col),
                Some((1, sign)) => {
                    let stop = self
                        .active_entries(col)
                        .find(|&(row, value)| self.row_kinds[row] == RowKind::Inequality && sign * value < 0.0);
                    if let Some((row, value)) = stop
                        && self.may_substitute(row, col)
                        && self.is_untouched(row)
                        && self.score(row, col, value).is_some()
                    {
                        self.pivot(row, col);
                    }
                }
                _ => {}
            }
        }
    }

    fn remove_slack(&mut self, col: usize) {
        let rows: Vec<usize> = self.active_entries(col).map(|(row, _)| row).collect();
        if rows.iter().all(|&row| self.is_untouched(row)) {
            for &row in &rows {
                self.lock_columns(row);
                self.drop_row(row);
            }
            let rows = rows.into_iter().map(|row| (self.data.b[row], self.rows.column(row).collect())).collect();
            self.records.push(PostsolveRecord::Slack { col, rows });
            self.column_states[col] = ColumnState::Removed;
            self.changes += 1;
        }
    }

    /// Two variables with one bound each, whose columns and costs are parallel, are one free variable if their bounds
    /// point apart. Left in, they would both grow without limit.
    pub fn join_split_variables(&mut self) {
        let one_side = |round: &Self, col: usize| match round.bounds[col]
            .map(|limit| round.row_kinds.get(limit.row) == Some(&RowKind::Inequality))
        {
            [lower, upper]
                if lower != upper && round.column_states[col] == ColumnState::Available && !round.quadratic[col] =>
            {
                Some(usize::from(upper))
            }
            _ => None,
        };
        let first = |round: &Self, col: usize| round.entries_and_cost(col).next().map(|entry| entry.1);
        let hash = |col: usize| Some((direction_hash(self.entries_and_cost(col), first(self, col)?), col));
        let mut hashed: Vec<_> =
            (0..self.column_states.len()).filter(|&col| one_side(self, col).is_some()).filter_map(hash).collect();
        sort_repeated(&mut hashed);
        for pair in hashed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (col, other) = (pair[0].1, pair[1].1);
            let (Some(side), Some(other_side)) = (one_side(self, col), one_side(self, other)) else { continue };
            let Some(ratio) = first(self, other).zip(first(self, col)).map(|(other, own)| other / own) else {
                continue;
            };
            if (ratio < 0.0) == (side == other_side)
                && is_multiple(self.entries_and_cost(col), self.entries_and_cost(other), ratio)
            {
                let limit = self.bounds[col][side];
                self.drop_row(limit.row);
                self.column_states[col] = ColumnState::Locked;
                self.pivot(self.bounds[other][other_side].row, other);
                let side = if side == 0 { 1.0 } else { -1.0 };
                self.records.push(PostsolveRecord::SplitVariable { col, other, ratio, bound: limit.value, side });
            }
        }
    }

    /// A column's entries outside its bounds, and last its cost.
    fn entries_and_cost(&self, col: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let cost = Some((u32::MAX as usize, self.data.c[col])).filter(|cost| cost.1 != 0.0);
        self.active_entries(col).filter(|&(row, _)| !self.is_bound(row)).chain(cost)
    }

    /// Substitutes variables out through equalities, where that adds no entries.
    pub fn substitute(&mut self) {
        if !self.row_kinds[..self.rows.cols()].contains(&RowKind::Equality) {
            return;
        }
        // A quick test for long rows, with the columns in their order.
        let last_kind =
            |col: usize| self.data.a.column(col).next_back().map_or(RowKind::Dropped, |(row, _)| self.row_kinds[row]);
        let last_kinds: Vec<RowKind> = (0..self.column_states.len()).map(last_kind).collect();
        for row in 0..self.rows.cols() {
            if self.row_kinds[row] != RowKind::Equality || !self.is_untouched(row) {
                continue;
            }
            let open = self.rows.column(row).filter(|&(col, _)| {
                (!last_kinds[col].is_small() || self.length(row) <= MAX_SHORT_ROW)
                    && self.column_states[col] == ColumnState::Available
                    && !self.quadratic[col]
                    && self.may_substitute(row, col)
            });
            let size = largest(&self.rows.values[self.rows.span(row)]);
            let scored = open.filter_map(|(col, value)| {
                Some((self.fill(row, col, value, size)? - PIVOT_SIZE_WEIGHT * value.abs() / size, col, value))
            });
            // An entry of a matrix goes first, so that the other columns stand in that matrix whole and keep their rank.
            let stays = |col: usize| !matches!(last_kinds[col], RowKind::LowerTriangle | RowKind::UpperTriangle);
            if let Some((_, col, value)) = scored.min_by(|a, b| stays(a.1).cmp(&stays(b.1)).then(a.0.total_cmp(&b.0))) {
                for (side, implied) in self.implied_bounds(row, col, value).into_iter().enumerate() {
                    if implied {
                        self.drop_row(self.bounds[col][side].row);
                    }
                }
                self.pivot(row, col);
            }
        }
    }

    /// Which bounds of `col` the equality `row` and the other variables' bounds imply.
    fn implied_bounds(&self, row: usize, col: usize, value: f64) -> [bool; 2] {
        let present = self.bounds[col].map(|limit| self.row_kinds.get(limit.row) == Some(&RowKind::Inequality));
        // A bound that was dropped in this round can imply no other.
        let keeps_bounds = |(other, _): (usize, f64)| {
            self.bounds[other].iter().all(|limit| self.row_kinds.get(limit.row) != Some(&RowKind::Dropped))
        };
        if present == [false; 2] || self.row_kinds[row] != RowKind::Equality || self.length(row) > MAX_IMPLYING_ROW {
            return [false; 2];
        }
        let [a, b] = self.activity(row, col).0.map(|rest| -rest / value);
        let [lower, upper] = self.bounds[col].map(|limit| limit.value);
        let implied = [
            present[0] && a.min(b) >= lower - EQUALITY_TOLERANCE * lower.abs(),
            present[1] && a.max(b) <= upper + EQUALITY_TOLERANCE * upper.abs(),
        ];
        if implied != [false; 2] && self.rows.column(row).all(keeps_bounds) { implied } else { [false; 2] }
    }

    fn score(&self, row: usize, col: usize, value: f64) -> Option<f64> {
        self.fill(row, col, value, largest(&self.rows.values[self.rows.span(row)]))
    }

    /// A quick test that [`Round::fill`] needs. In a small set a long row would stand once for each of the set's rows, and
    /// leave its block singular. A short equality may take the place of an epigraph's or exponential cone's variable, unless
    /// it would put that row out of scale with the others.
    fn may_substitute(&self, row: usize, col: usize) -> bool {
        let is_monotone =
            |&row: &u32| matches!(self.row_kinds[row as usize], RowKind::Increasable | RowKind::Decreasable);
        let is_small = |row: &u32| self.row_kinds[*row as usize].is_small();
        match &self.data.a.index[self.data.a.span(col)] {
            _ if self.length(row) <= 2 => true,
            [_, last] if is_monotone(last) => {
                self.row_kinds[row] == RowKind::Equality
                    && self.length(row) <= MAX_SHORT_ROW
                    && self.rows.get(col, row).abs()
                        >= SMALL_SET_PIVOT_THRESHOLD * largest(&self.rows.values[self.rows.span(row)])
            }
            rows => rows.len() <= MAX_SUBSTITUTED_COLUMN && !rows.iter().rev().any(is_small),
        }
    }

    /// The entries that substituting `col` through `row` would add, if that is a good pivot; `size` is the row's largest.
    fn fill(&self, row: usize, col: usize, value: f64, size: f64) -> Option<f64> {
        let length = self.length(row);
        let (mut count, mut bounds) = (0, 0);
        for other in self.data.a.index[self.data.a.span(col)].iter().map(|&other| other as usize) {
            if other != row && !matches!(self.row_kinds[other], RowKind::Dropped | RowKind::UpperTriangle) {
                (count, bounds) = (count + 1, bounds + usize::from(self.is_bound(other)));
            }
        }
        // A variable that stands nowhere else can be found from the row, whatever its entry.
        if value.abs()
            < size * if count == 0 { PIVOT_THRESHOLD * PIVOT_THRESHOLD * PIVOT_THRESHOLD } else { PIVOT_THRESHOLD }
        {
            return None;
        }
        let added = |count: usize| (count * (length - 1)) as f64 - (count + length) as f64;
        let fill = if length <= 2 {
            count as f64
        } else if added(count - bounds) > 0.0 {
            return None;
        } else {
            // A bound becomes a general row, which pays only if the variable was that row's slack.
            let lasting = bounds - self.implied_bounds(row, col, value).iter().filter(|&&implied| implied).count();
            match (lasting, count - bounds) {
                (0, rest) => added(rest),
                (1, 0) => length as f64,
                _ => return None,
            }
        };
        // A large cost, such as a penalty, would round the row's other costs away. This test is last, since it reads the
        // whole row.
        let (costs, spread) = (&self.data.c, (self.data.c[col] / value).abs());
        let is_rounded_away = |(other, entry): (usize, f64)| {
            costs[other] != 0.0 && spread * entry.abs() > MAX_COST_GROWTH * costs[other].abs()
        };
        (spread == 0.0 || !self.rows.column(row).any(is_rounded_away)).then_some(fill)
    }
}
