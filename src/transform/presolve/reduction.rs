//! Applying a round's reductions, and undoing it.

use super::round::{ColumnState, PostsolveRecord, Round, RowKind};
use super::tuning::{CANCELLATION_TOLERANCE, DEPENDENT_ROW_TOLERANCE};
use crate::linalg::Sparse;
use crate::methods::UserStart;
use crate::sets::{Part, StandardForm};

const REMOVED: u32 = u32::MAX;

struct Pivot {
    row: usize,
    col: usize,
    value: f64,
    b: f64,
    c: f64,
}

/// What undoes one round.
pub(in crate::transform) struct Reduction {
    /// The new place of each variable and row, or [`REMOVED`].
    columns: Vec<u32>,
    rows: Vec<u32>,
    pivots: Vec<Pivot>,
    /// For each pivot: its row of `A`, its column of `A`, and its column of `P`.
    pivot_rows: Sparse,
    pivot_columns: Sparse,
    pivot_curvature: Sparse,
    records: Vec<PostsolveRecord>,
}

/// A sum that knows the size of its terms.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    size: f64,
}

impl Sum {
    fn of(value: f64) -> Self {
        Self { value, size: value.abs() }
    }

    fn add(&mut self, term: f64) {
        (self.value, self.size) = (self.value + term, self.size + term.abs());
    }

    fn total(self) -> f64 {
        if self.value.abs() <= CANCELLATION_TOLERANCE * self.size { 0.0 } else { self.value }
    }
}

/// The columns `chosen` of a matrix.
fn select(matrix: &Sparse, chosen: impl ExactSizeIterator<Item = usize> + Clone) -> Sparse {
    let (mut start, mut end) = (Vec::with_capacity(chosen.len() + 1), 0);
    start.push(0);
    start.extend(chosen.clone().map(|col| {
        end += matrix.span(col).len() as u32;
        end
    }));
    let (mut index, mut values, mut next) = (vec![0; end as usize], vec![0.0; end as usize], 0);
    // Most are too short for a call that copies.
    for col in chosen {
        matrix.column(col).for_each(|(row, value)| (index[next], values[next], next) = (row as u32, value, next + 1));
    }
    Sparse { rows: matrix.rows, start, index, values }
}

impl Reduction {
    /// The smaller problem with its linear parts alone, and what undoes the round.
    pub(super) fn new(round: Round<'_>) -> (StandardForm, Self) {
        let Round { data, rows: linear_rows, row_kinds, column_states, pivots, records, bounds, .. } = round;
        drop(bounds);
        let (mut rows, mut next, mut parts) = (vec![REMOVED; row_kinds.len()], 0, Vec::new());
        let mut place = |row: &mut u32| (*row, next) = (next, next + 1);
        let linear = linear_rows.cols();
        for (kind, part) in [(RowKind::Equality, Part::Zero as fn(usize) -> Part), (RowKind::Inequality, Part::Orthant)]
        {
            parts
                .push(part((0..linear).filter(|&row| row_kinds[row] == kind).map(|row| place(&mut rows[row])).count()));
        }
        rows[linear..].iter_mut().for_each(place);
        let (mut columns, mut kept) = (vec![REMOVED; column_states.len()], 0);
        for (column, _) in columns.iter_mut().zip(column_states).filter(|(_, state)| *state != ColumnState::Removed) {
            (*column, kept) = (kept, kept + 1);
        }
        let is_curved = pivots.iter().any(|&(_, col)| !data.p.span(col).is_empty());
        let pivot_curvature = match is_curved {
            true => select(&data.p.symmetric(), pivots.iter().map(|pivot| pivot.1)),
            false => Sparse::zeros(data.c.len(), pivots.len()),
        };
        let reduction = Self {
            columns,
            rows,
            pivot_rows: select(&linear_rows, pivots.iter().map(|pivot| pivot.0)),
            pivot_columns: select(&data.a, pivots.iter().map(|pivot| pivot.1)),
            pivot_curvature,
            pivots: pivots
                .iter()
                .map(|&(row, col)| Pivot { row, col, value: linear_rows.get(col, row), b: data.b[row], c: data.c[col] })
                .collect(),
            records,
        };
        drop(linear_rows);
        (reduction.substituted(data, parts, kept as usize, next as usize), reduction)
    }

    /// `data` with each pivot's variable replaced by `-(b + rest of its row) / value`.
    fn substituted(&self, data: &StandardForm, parts: Vec<Part>, n: usize, m: usize) -> StandardForm {
        let (mut b, mut c): (Vec<Sum>, Vec<Sum>) =
            (data.b.iter().map(|&b| Sum::of(b)).collect(), data.c.iter().map(|&c| Sum::of(c)).collect());
        let mut constant = data.constant;
        for (k, pivot) in self.pivots.iter().enumerate() {
            let offset = -pivot.b / pivot.value;
            self.pivot_columns.column(k).for_each(|(row, value)| b[row].add(value * offset));
            self.pivot_rows
                .column(k)
                .filter(|entry| entry.0 != pivot.col)
                .for_each(|(col, value)| c[col].add(-pivot.c * value / pivot.value));
            // Only fixed variables have curvature. Their cost holds by now the cross terms with those before them.
            constant += offset * (c[pivot.col].value + 0.5 * offset * self.pivot_curvature.get(pivot.col, k));
            self.pivot_curvature.column(k).for_each(|(col, value)| c[col].add(value * offset));
        }
        let is_nearly_cancelled =
            |sum: &Sum| f64::from(sum.total() != 0.0 && sum.value.abs() <= DEPENDENT_ROW_TOLERANCE * sum.size);
        let mut nearly_cancelled = b
            .iter()
            .any(|sum| is_nearly_cancelled(sum) > 0.0)
            .then(|| kept(&self.rows, m, b.iter().map(is_nearly_cancelled)));
        let (c, mut b) =
            (kept(&self.columns, n, c.into_iter().map(Sum::total)), kept(&self.rows, m, b.into_iter().map(Sum::total)));
        let a = self.substituted_matrix(&data.a, n, m);
        if let Some(nearly_cancelled) = &mut nearly_cancelled {
            a.index.iter().for_each(|&row| nearly_cancelled[row as usize] = 0.0);
            let equalities = parts.first().map_or(0, Part::rows);
            b[..equalities]
                .iter_mut()
                .zip(nearly_cancelled)
                .filter(|(_, nearly_cancelled)| **nearly_cancelled > 0.0)
                .for_each(|(b, _)| *b = 0.0);
        }
        let mut p = Sparse::zeros(n, n);
        if data.p.nonzeros() > 0 {
            p = Sparse::with_capacity(n, n, data.p.nonzeros());
            for col in self.kept_columns() {
                let entries = data.p.column(col).filter(|&(row, _)| self.columns[row] != REMOVED);
                entries.for_each(|(row, value)| p.push(self.columns[row] as usize, value));
                p.end_column();
            }
        }
        StandardForm { c, a, b, p, constant, parts }
    }

    fn kept_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|&col| self.columns[col] != REMOVED)
    }

    /// The same for `A` alone, of which `n` columns and `m` rows stay.
    fn substituted_matrix(&self, old: &Sparse, n: usize, m: usize) -> Sparse {
        // The place of a row that stays, or `m` more than the number of its pivot.
        let mut places = self.rows.clone();
        (m as u32..).zip(&self.pivots).for_each(|(place, pivot)| places[pivot.row] = place);
        let (mut a, mut terms) = (Sparse::with_capacity(m, n, old.nonzeros()), Vec::new());
        for col in self.kept_columns() {
            let (first, span) = (a.nonzeros(), old.span(col));
            let (mut index, mut values) = (&old.index[span.clone()], &old.values[span]);
            while !index.is_empty() {
                // Rows that stay come in runs, each of which is copied at once.
                let count = index.iter().position(|&row| places[row as usize] as usize >= m).unwrap_or(index.len());
                if count > 0 {
                    a.index.extend(index[..count].iter().map(|&row| places[row as usize]));
                    a.values.extend_from_slice(&values[..count]);
                }
                let Some(&row) = index.get(count) else { break };
                let k = places[row as usize] as usize - m;
                if let Some(pivot) = self.pivots.get(k) {
                    let factor = -values[count] / pivot.value;
                    let added = self.pivot_columns.column(k).map(|(row, entry)| (self.rows[row], factor * entry));
                    added.filter(|term| term.0 != REMOVED).for_each(|term| terms.push(term));
                }
                (index, values) = (&index[count + 1..], &values[count + 1..]);
            }
            // What the pivots add often lies below the column's own entries, and then needs no merge.
            let rows = a.index[first..].last().into_iter().chain(terms.iter().map(|term| &term.0));
            let is_in_order = |own: &[u32]| own.is_sorted() && rows.is_sorted_by(|a, b| a < b);
            if terms.is_empty() || is_in_order(&a.index[first..]) {
                terms.iter().for_each(|&(row, value)| a.push(row as usize, value));
            } else {
                terms.extend(a.index.drain(first..).zip(a.values.drain(first..)));
                terms.sort_by_key(|term| term.0);
                for run in terms.chunk_by(|a, b| a.0 == b.0) {
                    let mut sum = Sum::default();
                    run.iter().for_each(|term| sum.add(term.1));
                    a.push(run[0].0 as usize, sum.total());
                }
            }
            terms.clear();
            a.end_column();
        }
        a
    }

    /// Carries a start into the smaller problem.
    pub fn apply(&self, guess: &mut UserStart) {
        let moved = |places: &[u32], values: &[f64]| {
            kept(places, places.iter().filter(|&&place| place != REMOVED).count(), values.iter().copied())
        };
        for record in &self.records {
            match (record, &mut guess.y) {
                (&PostsolveRecord::OppositeRows { row, other, ratio }, Some(y)) => y[row] -= y[other] / ratio,
                (&PostsolveRecord::SplitVariable { col, other, ratio, .. }, _) => {
                    let pivot = self.pivots.iter().find(|pivot| pivot.col == other);
                    guess.x[col] += pivot.map_or(0.0, |pivot| ratio * (guess.x[other] + pivot.b / pivot.value));
                }
                _ => {}
            }
        }
        guess.x = moved(&self.columns, &guess.x);
        guess.y = guess.y.as_ref().map(|y| moved(&self.rows, y));
    }

    /// Restores `x` and `y`. `weight` is 1 for a solution, and 0 for a ray and a certificate, which ignore `b` and `c`.
    pub fn undo(&self, x: &mut Vec<f64>, y: &mut Vec<f64>, weight: f64) {
        let spread = |places: &[u32], values: &[f64]| {
            places.iter().map(|&place| values.get(place as usize).copied().unwrap_or(0.0)).collect()
        };
        *x = spread(&self.columns, x);
        *y = spread(&self.rows, y);
        for (k, pivot) in self.pivots.iter().enumerate() {
            x[pivot.col] = -(weight * pivot.b + self.pivot_rows.column_dot(k, x)) / pivot.value;
        }
        for (k, pivot) in self.pivots.iter().enumerate() {
            let curvature =
                if self.pivot_curvature.nonzeros() > 0 { self.pivot_curvature.column_dot(k, x) } else { 0.0 };
            let cost = weight * (pivot.c + curvature);
            y[pivot.row] = -(cost + self.pivot_columns.column_dot(k, y)) / pivot.value;
        }
        for record in self.records.iter().rev() {
            match *record {
                PostsolveRecord::OppositeRows { row, other, ratio } if y[row] > 0.0 => {
                    (y[other], y[row]) = (-ratio * y[row], 0.0)
                }
                PostsolveRecord::OppositeRows { .. } => {}
                PostsolveRecord::ForcingRow { row, ref bounds } => {
                    let needed = bounds.iter().map(|&(bound, ratio)| y[bound].max(0.0) / ratio);
                    y[row] = needed.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
                    bounds.iter().for_each(|&(bound, ratio)| y[bound] -= y[row] * ratio);
                }
                PostsolveRecord::Slack { col, ref rows } => {
                    for (b, entries) in rows {
                        let value = entries.iter().fold(weight * b, |sum, &(col, entry)| sum + entry * x[col]);
                        x[col] -=
                            entries.iter().find(|entry| entry.0 == col).map_or(0.0, |entry| value.min(0.0) / entry.1);
                    }
                }
                PostsolveRecord::SplitVariable { col, other, ratio, bound, side } => {
                    let shift = side * (side * (weight * bound - x[col])).max(0.0);
                    (x[col], x[other]) = (x[col] + shift, x[other] - shift / ratio);
                }
            }
        }
    }
}

/// The `count` values that have a new place, each in it.
fn kept(places: &[u32], count: usize, values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut moved = vec![0.0; count];
    places
        .iter()
        .zip(values)
        .filter(|(place, _)| **place != REMOVED)
        .for_each(|(&place, value)| moved[place as usize] = value);
    moved
}
